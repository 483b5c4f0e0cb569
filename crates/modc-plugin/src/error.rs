//! What can go wrong.

use std::fmt;

/// Why a step failed. It displays as a sentence for the front end's user or author.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// What a caller can do about an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The description of a module or a program breaks a rule, or a name is no analysis.
    Invalid,
    /// Saved bytes are cut short, altered, or of something else. Compile the module again.
    Damaged,
    /// Saved bytes come from another release. Compile the module again.
    OtherVersion,
    /// A module was not given, or does not export a name.
    Missing,
    /// A module was compiled against another version of an import, or with another analysis. Compile it again.
    Stale,
    /// The C compiler is missing or failed, or a file cannot be written.
    System,
    /// A fault in modc.
    Internal,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Error {
        Error { kind, message: message.into() }
    }

    /// Its category.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
