//! What can go wrong.

use std::fmt;

use modc_ir::Position;

/// Why a step failed. It displays as a sentence for the front end's user or author.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    /// The source and the position in it.
    place: Option<(String, Position)>,
    message: String,
}

/// What a caller can do about an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The description of a module or a program breaks a rule, or a text does not name an analysis or a place.
    Invalid,
    /// Saved bytes are cut short, altered, or of something else. Compile the module again.
    Damaged,
    /// Saved bytes come from another release. Compile the module again.
    OtherVersion,
    /// A module was not given, or does not export a name.
    Missing,
    /// A module was compiled against another version of an import, or with another analysis or control. Compile it
    /// again.
    Stale,
    /// The C compiler is missing or failed, or a file cannot be read or written.
    System,
    /// A fault in modc.
    Internal,
    /// A `Compiler` found errors in the program. They are this one's message, each with its lines of source.
    Source,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Error {
        Error { kind, place: None, message: message.into() }
    }

    pub(crate) fn at(kind: ErrorKind, source: &str, position: Position, message: &str) -> Error {
        Error { place: Some((source.to_owned(), position)), ..Error::new(kind, message) }
    }

    /// Its category.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The line and column of a mistake in a module's description, as [`Builder::at`](crate::Builder::at) gave them, or
    /// in its text.
    pub fn position(&self) -> Option<(u32, u32)> {
        self.place.as_ref().map(|(_, position)| (position.line, position.column))
    }

    /// The text that it displays as, without the source file and the position before that.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((source, Position { line, column })) = &self.place {
            write!(f, "{source}:{line}:{column}: ")?;
        }
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
