//! Errors and warnings about a source file, as plain data.

use std::ops::Range;

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    /// The bytes of the file that it is about.
    pub span: Range<usize>,
    /// Other places in the same file that explain it.
    pub related: Vec<(Range<usize>, String)>,
    /// What to do about it.
    pub help: Option<String>,
}

impl Diagnostic {
    /// Adds a line to the help.
    pub fn add_help(&mut self, line: &str) {
        self.help = Some(self.help.take().map_or_else(|| line.to_owned(), |help| format!("{help}\n{line}")));
    }
}
