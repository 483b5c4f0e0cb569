//! The analyses that a user can choose.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// How precise an analysis is. Parses from, and displays as, a value of `--cfa`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Analysis {
    /// Null-CFA: every function value is unknown.
    None,
    /// 0CFA: one copy of each function for each module that analyses it.
    Zero,
    /// Polymorphic splitting within a budget: a higher-order function is analysed anew wherever it is named.
    #[default]
    Auto,
}

const NAMES: [(Analysis, &str); 3] = [(Analysis::None, "none"), (Analysis::Zero, "0cfa"), (Analysis::Auto, "auto")];

impl FromStr for Analysis {
    type Err = String;

    fn from_str(text: &str) -> Result<Analysis, String> {
        let found = NAMES.iter().find(|(_, name)| *name == text);
        found
            .map(|(analysis, _)| *analysis)
            .ok_or_else(|| format!("`{text}` is no analysis; choose none, 0cfa or auto"))
    }
}

impl fmt::Display for Analysis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (_, name) = NAMES.iter().find(|(analysis, _)| analysis == self).ok_or(fmt::Error)?;
        f.write_str(name)
    }
}

/// How an analysis of a whole program treats its modules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variance {
    /// Each module has its own copy of the functions that it calls: `--scope program`.
    PerModule,
    /// All modules are one text: `--scope merged`.
    Merged,
}
