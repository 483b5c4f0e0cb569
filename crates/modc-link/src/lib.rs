//! Links objects into an executable, by running the system's C compiler.
//!
//! When that fails, its messages are read to tell the user what is missing: the compiler, a library or a C function.
//!
//! This crate is internal to modc and may change in any release. The stable interface is `modc-plugin`.

mod c_source;
mod compiler;
mod libraries;

use std::path::{Path, PathBuf};

pub use c_source::{TYPES_HEADER, is_source};
pub use libraries::Libraries;
pub use modc_runtime::ARCHIVE as RUNTIME;

/// How many lines of a linker's messages, or how many missing functions, an error lists.
const MAX_LISTED: usize = 20;

/// Why there is no executable.
#[derive(Debug)]
pub struct Error {
    pub message: String,
    pub help: Option<String>,
}

impl Error {
    fn new(cause: String, help: Option<&str>) -> Error {
        Error { message: format!("cannot link: {cause}"), help: help.map(str::to_owned) }
    }
}

/// Links `inputs`, which are the merged object, the user's own objects and archives, and a file that holds [`RUNTIME`].
/// A failure may leave a part of `output`, so that should be a scratch file. Once it is in its place, call
/// [`Libraries::place_aliases`].
pub fn link(inputs: &[PathBuf], libraries: &Libraries, output: &Path) -> Result<(), Error> {
    let mut command = libraries.command();
    command.arg("-o").arg(output).args(inputs);
    if !libraries.is_static() && !libraries.links_with(&["-no-pie"]) {
        command.arg("-pie");
    }
    let ended = compiler::run(command.args(libraries.arguments()).args(modc_runtime::LINK_FLAGS))?;
    let name = command.get_program().display();
    if ended.status.success() {
        if output.exists() {
            return Ok(());
        }
        return Err(Error::new(format!("`{name}` succeeded but wrote no executable"), Some(compiler::HOW_TO_GET)));
    }
    let said = String::from_utf8_lossy(&ended.stderr);
    Err(libraries.explain(&said).unwrap_or_else(|| {
        let said = compiler::listed(&said);
        let lacks_libc = said.contains("crt1.o") || ["c", "m"].iter().any(|it| said.contains(&format!("find -l{it}:")));
        let help = lacks_libc.then_some("install the C library's development files (`apt install libc6-dev`)");
        Error::new(format!("`{name}` failed with {}{said}", ended.status), help)
    }))
}
