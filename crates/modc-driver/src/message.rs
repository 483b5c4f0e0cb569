//! Errors and warnings, as plain data.

use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use modc_ir::{Diagnostic, Severity};

use crate::SourceFile;

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a command stopped.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The errors are among the driver's messages.
    #[error("the program has errors")]
    Source,
    /// A file or tool is missing, damaged or cannot be written.
    #[error("{message}")]
    Input { message: String, help: Option<String> },
    /// A file is no longer what the command took it for.
    #[error("{} changed while it was in use", .0.display())]
    Changed(PathBuf),
    /// The flags do not go together.
    #[error("{0}")]
    Usage(String),
    /// [`Progress::is_cancelled`](crate::Progress::is_cancelled) has said so.
    #[error("the work was cancelled")]
    Cancelled,
    /// A fault in modc itself.
    #[error("{0}")]
    Internal(String),
}

impl Error {
    pub fn new(message: impl Into<String>) -> Error {
        Error::Input { message: message.into(), help: None }
    }

    pub fn with_help(message: impl Into<String>, help: impl Into<String>) -> Error {
        Error::Input { message: message.into(), help: Some(help.into()) }
    }

    /// "cannot `action` `path`: `cause`"
    pub fn io(action: &str, path: &Path, cause: &io::Error) -> Error {
        let cause = cause.to_string();
        let cause = cause.split(" (os error").next().unwrap_or_default();
        Error::new(format!("cannot {action} {}: {cause}", path.display()))
    }
}

/// Something to tell the user.
#[derive(Clone, Debug)]
pub enum Message {
    /// An error or warning about a place in a file, with more places that explain it.
    Located(Arc<SourceFile>, Diagnostic, Vec<Related>),
    Warning(String),
    Note(String),
}

impl Message {
    pub fn located(file: &Arc<SourceFile>, diagnostic: Diagnostic) -> Message {
        Message::Located(file.clone(), diagnostic, Vec::new())
    }

    pub fn is_error(&self) -> bool {
        matches!(self, Message::Located(_, diagnostic, _) if diagnostic.severity == Severity::Error)
    }
}

/// A place in any file, and what it has to do with an error.
#[derive(Clone, Debug)]
pub struct Related {
    pub file: Arc<SourceFile>,
    pub span: Range<usize>,
    pub label: String,
}

/// An error about the import at `span`.
pub fn import_error(span: Range<usize>, error: Error) -> Diagnostic {
    let (message, help) = match error {
        Error::Input { message, help } => (message, help),
        other => (other.to_string(), None),
    };
    Diagnostic { severity: Severity::Error, message, span, related: Vec::new(), help }
}
