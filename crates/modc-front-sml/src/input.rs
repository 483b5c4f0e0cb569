//! A file as the front end gets it.

use crate::Dialect;

/// A file to check.
#[derive(Clone, Copy)]
pub struct InputFile<'a> {
    pub identity: &'a str,
    /// What compiled code calls it.
    pub label: &'a str,
    pub source: &'a str,
    pub dialect: Dialect,
}
