//! Why no object could be made.

#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

impl Error {
    pub(crate) fn new(cause: impl ToString) -> Error {
        Error(cause.to_string())
    }
}
