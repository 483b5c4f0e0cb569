//! A way in which a program shows the compiler to be wrong.

use std::fmt;

use crate::behaviour::{Behaviour, excerpt};
use crate::setting::Setting;

#[derive(Debug)]
pub struct Fault {
    /// `None` if the interpreter is at fault, or disagrees with another implementation.
    pub setting: Option<Setting>,
    /// What stays the same while a program that shows the fault is shrunk.
    pub kind: String,
    pub detail: String,
}

impl Fault {
    /// A failure of the compiler itself, known by its message without the numbers and names in it.
    pub(crate) fn of_compiler(seen: &Behaviour, setting: Option<Setting>) -> Fault {
        let start = ["panicked at", "error:"].iter().find_map(|word| seen.stderr.find(word));
        let message = &seen.stderr[start.unwrap_or(seen.stderr.len())..];
        let kind = match message.lines().next() {
            None => format!("the compiler ended with {}", seen.status),
            Some(line) if line.starts_with("panicked") => line.to_owned(),
            Some(line) => {
                let is_plain = |word: &&str| word.trim_end_matches([':', ',']).chars().all(|c| c.is_ascii_lowercase());
                line.split_whitespace().filter(is_plain).collect::<Vec<_>>().join(" ")
            }
        };
        Fault { setting, kind, detail: excerpt(message) }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.setting {
            Some(setting) => write!(f, "{setting}: {}\n{}", self.kind, self.detail),
            None => write!(f, "--interpret: {}\n{}", self.kind, self.detail),
        }
    }
}
