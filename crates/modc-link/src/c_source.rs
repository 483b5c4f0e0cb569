//! The C and assembler files that are linked into a program.

use std::ffi::OsStr;
use std::path::Path;

use crate::compiler::listed;
use crate::{Error, Libraries};

/// The names that MLton gives to C's types. A C file finds them in `ml-types.h`.
pub const TYPES_HEADER: &str = include_str!("ml-types.h");

/// As under MLton, whose projects rely on them. The user's own options come later, and win.
const OPTIONS: [&str; 5] = ["-O2", "-std=gnu11", "-fPIC", "-fno-strict-aliasing", "-w"];

/// Whether a file has to be compiled before it is linked.
pub fn is_source(file: &Path) -> bool {
    matches!(file.extension().and_then(OsStr::to_str), Some("c" | "s" | "S"))
}

impl Libraries {
    /// All that the compiler would read for a source file, so what its object depends on. `headers` is a folder with
    /// [`TYPES_HEADER`].
    pub fn preprocess(&self, source: &Path, headers: &Path) -> Result<Vec<u8>, Error> {
        self.translate(source, headers, &["-E".as_ref(), "-P".as_ref()])
    }

    pub fn compile(&self, source: &Path, headers: &Path, object: &Path) -> Result<(), Error> {
        self.translate(source, headers, &["-c".as_ref(), "-o".as_ref(), object.as_ref()]).map(drop)
    }

    fn translate(&self, source: &Path, headers: &Path, mode: &[&OsStr]) -> Result<Vec<u8>, Error> {
        let mut command = self.command();
        command.args(OPTIONS).args(&self.c_options).arg("-idirafter").arg(headers).args(mode);
        if let Some(folder) = self.header.as_deref().and_then(Path::parent) {
            command.arg("-iquote").arg(Path::new(".").join(folder));
        }
        let ended = self.run(command.arg(Path::new(".").join(source)))?;
        if ended.status.success() {
            return Ok(ended.stdout);
        }
        let said = listed(&String::from_utf8_lossy(&ended.stderr));
        Err(Error { message: format!("cannot compile {}{said}", source.display()), help: None })
    }
}
