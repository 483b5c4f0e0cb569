//! The flags that say what a link makes: an executable, or a library for C.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use modc_driver::{Error, Libraries, Library, Result};

#[derive(Args)]
pub struct Product {
    /// The executable or library to make
    #[arg(short, long, value_name = "PATH", default_value = "a.out")]
    pub output: PathBuf,
    /// Make a library for C, with a header beside it; a name such as libx.so or libx.a tells the kind
    #[arg(long, value_name = "KIND", num_args = 0..=1, require_equals = true)]
    library: Option<Option<Kind>>,
    /// Name the library's functions NAME_open and NAME_close [default: x for libx.so]
    #[arg(long, value_name = "NAME", requires = "library")]
    library_name: Option<String>,
    /// Write the C header of the exports here [default: libx.h beside a library]
    #[arg(long, value_name = "PATH")]
    export_header: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Kind {
    Shared,
    Static,
}

impl Product {
    /// Tells the linker.
    pub fn describe(&self, libraries: &mut Libraries) -> Result<()> {
        let (output, by_name) = (self.output.display(), Library::is_named_as_shared(&self.output));
        libraries.header.clone_from(&self.export_header);
        let is_shared = match (self.library, by_name) {
            (None, None) => return Ok(()),
            (None, Some(_)) => {
                let advice = "to make one, give `--library`, or `-format library` to `mlton`";
                return Err(Error::Usage(format!("{output} would be an executable with a library's name; {advice}")));
            }
            (Some(Some(kind)), _) => kind == Kind::Shared,
            (Some(None), Some(is_shared)) => is_shared,
            (Some(None), None) => {
                return Err(Error::Usage(format!("`--library` needs `-o libNAME.so` or `-o libNAME.a`, not {output}")));
            }
        };
        let name = self.library_name.clone().unwrap_or_else(|| Library::name_for(&self.output));
        let library = Library { name, is_shared };
        if !library.functions().iter().all(|function| modc_ir::is_valid_c_name(function)) {
            let [open, _] = library.functions();
            return Err(Error::Usage(format!("a library cannot have a function `{open}`; give `--library-name`")));
        }
        libraries.header.get_or_insert_with(|| self.output.with_file_name(Library::stem(&self.output) + ".h"));
        libraries.product = Some(library);
        Ok(())
    }
}
