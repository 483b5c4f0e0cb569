//! Why linking failed.

use std::io;
use std::path::Path;

/// How many lines of a linker's messages, or how many missing functions, an error lists.
pub(crate) const MAX_LISTED: usize = 20;

/// Why there is no executable.
#[derive(Debug)]
pub struct Error {
    pub message: String,
    pub help: Option<String>,
}

impl Error {
    pub(crate) fn new(cause: String, help: Option<&str>) -> Error {
        Error { message: format!("cannot link: {cause}"), help: help.map(str::to_owned) }
    }

    pub(crate) fn io(path: &Path, cause: &io::Error) -> Error {
        Error::new(format!("cannot write {}: {cause}", path.display()), None)
    }
}
