//! One step of a build file, in no tool's format yet.

use std::path::Path;

use modc_driver::{Error, Result};

/// One run of modc.
pub(super) struct Action {
    /// An identity, or `link`.
    pub name: String,
    /// The compiler and its arguments, each quoted for `sh`.
    pub words: Vec<String>,
    pub inputs: Vec<String>,
    /// It is written on every run.
    pub output: String,
    /// A module's summary, or the header of a link. It keeps its time if it comes out the same.
    pub summary: Option<String>,
}

impl Action {
    /// Linux takes 128 KB for one command of a shell. Longer arguments go in a file, for `modc @FILE`.
    pub(super) fn needs_file(&self) -> bool {
        const MAX_BYTES: usize = 100_000;
        self.words.iter().map(|word| word.len() + 1).sum::<usize>() > MAX_BYTES
    }

    pub(super) fn arguments(&self) -> &[String] {
        &self.words[1..]
    }

    /// For `sh`. If it needs a file for its arguments, that is `file`.
    pub(super) fn command(&self, file: &str) -> String {
        match self.needs_file() {
            true => format!("{} {}", self.words[0], quote(&format!("@{file}"))),
            false => self.words.join(" "),
        }
    }
}

pub(super) const HEADING: &str = "# Made by `modc deps`. Run that again when a file starts to use another.\n";

/// One word for `sh`.
pub(super) fn quote(word: &str) -> String {
    match !word.is_empty() && word.chars().all(|c| c.is_ascii_alphanumeric() || "_./-=:".contains(c)) {
        true => word.to_owned(),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    }
}

pub(super) fn unwritable(format: &str, path: &str, reason: &str) -> Error {
    Error::with_help(format!("{format} cannot name {path:?}: {reason}"), "rename it, or use `modc build`")
}

pub(super) fn word(path: &Path) -> Result<&str> {
    let text = path.to_str().ok_or_else(|| unwritable("a build file", &path.to_string_lossy(), "it is not UTF-8"))?;
    if text.contains(char::is_control) {
        return Err(unwritable("a build file", text, "it has a control character"));
    }
    Ok(text)
}

/// A path as text that cannot be taken for a flag.
pub(super) fn text(path: &Path) -> Result<String> {
    word(path).map(|text| if text.starts_with('-') { format!("./{text}") } else { text.to_owned() })
}
