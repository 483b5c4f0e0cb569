//! The errors of the parser and of lowering.

use crate::ast::Span;

pub(super) struct Error {
    pub span: Span,
    pub message: String,
    pub help: Option<String>,
}

/// An error is `None` if it follows from one that was reported elsewhere.
pub(super) type Result<T> = std::result::Result<T, Option<Box<Error>>>;

pub(super) fn error<T>(span: &Span, message: impl Into<String>) -> Result<T> {
    advise(span, message, None)
}

pub(super) fn advise<T>(span: &Span, message: impl Into<String>, help: Option<String>) -> Result<T> {
    Err(Some(Box::new(Error { span: span.clone(), message: message.into(), help })))
}

pub(super) fn needs_trust<T>(span: &Span, what: &str) -> Result<T> {
    let help = "to vouch for the module yourself, write `trusted` after its name";
    advise(span, format!("only a trusted module may {what}"), Some(help.to_owned()))
}
