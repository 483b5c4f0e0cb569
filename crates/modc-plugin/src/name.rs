//! The names by which modules know each other's definitions.

use std::borrow::Cow;
use std::fmt;

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

/// A function, top-level value or data type: its module, and its name there.
///
/// A module's name has letters, digits, `_`, `'` and `.`. A definition's name has any characters but white space,
/// control characters and `. / # $ @`. Neither is empty. The analysis also names nested functions, as in `map/loop`.
///
/// A [trusted](crate::Builder::trusted) module may use any character but NUL in both. A symbol is the two with a dot
/// between them, so its front end sees to it that no two symbols are equal, and avoids `@`, which linkers read.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Name(pub(crate) modc_ir::Name);

impl Name {
    /// The modules of a standard library have names that begin with this and a dot, as `Std.List`.
    ///
    /// No edit of a program changes them, so the analysis may see further into them, and reports prefer the user's
    /// places. Outside a driver, giving a module such a name is how a front end says so. A driver knows which modules
    /// it took from a library, and goes by that: a user's `std/a.mod` is named `Std.A` too.
    pub const LIBRARY: &str = "Std";

    /// Whether a module is named as one of a [standard library](Name::LIBRARY).
    pub fn is_library(module: &str) -> bool {
        module.split_once('.').is_some_and(|(first, _)| first == Name::LIBRARY)
    }

    /// The definition `name` of `module`.
    pub fn new(module: &str, name: &str) -> Name {
        Name(modc_ir::Name::new(module, name))
    }

    /// The module that defines it.
    pub fn module(&self) -> &str {
        self.0.module()
    }

    /// Its name in that module.
    pub fn name(&self) -> &str {
        self.0.path()
    }

    /// A hash of it that is the same in every run.
    pub fn digest(&self) -> u64 {
        self.0.digest()
    }

    /// Checks it for a definition.
    pub(crate) fn check(&self, rules: Rules) -> Result<(), String> {
        self.check_with(rules, |c| rules.reserves(c))
    }

    /// Checks it for a use, which may also be of a fresh name or of a member of an inner module.
    pub(crate) fn check_use(&self, rules: Rules) -> Result<(), String> {
        self.check_with(rules, |c| rules.reserves(c) && !matches!(c, '.' | '#'))
    }

    fn check_with(&self, rules: Rules, is_reserved: impl Fn(char) -> bool) -> Result<(), String> {
        check_module(self.module(), rules)?;
        match self.name().is_empty() || self.name().contains(is_reserved) {
            true => Err(format!("{:?} cannot name a definition", self.name())),
            false => Ok(()),
        }
    }
}

/// Which characters a module may use in names.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Rules {
    /// None with which the compiler and the linker make their own symbols.
    Strict,
    Loose,
}

impl Rules {
    fn reserves(self, c: char) -> bool {
        c == '\0' || self == Rules::Strict && (c.is_whitespace() || c.is_control() || "./#$@".contains(c))
    }

    /// Makes any text fit to be part of a name.
    pub fn label(self, text: &str) -> Cow<'_, str> {
        match text {
            "" => "_".into(),
            _ if text.contains(|c| self.reserves(c)) => text.replace(|c| self.reserves(c), "_").into(),
            _ => text.into(),
        }
    }
}

// The reference shows the constant as it is written.
const _: () = assert!(matches!(modc_ir::LIBRARY.as_bytes(), b"Std"));

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

pub(crate) fn check_module(name: &str, rules: Rules) -> Result<(), String> {
    let is_allowed = |c: char| if rules == Rules::Loose { c != '\0' } else { c.is_alphanumeric() || "_'.".contains(c) };
    match !name.is_empty() && name.chars().all(is_allowed) {
        true => Ok(()),
        false => Err(format!("{name:?} cannot name a module")),
    }
}

/// Checks the fields of a record or of its pattern.
pub(crate) fn check_fields(names: &[&str]) -> Result<(), String> {
    // The runtime finds a field by its place in a table of names, which NUL separates.
    if let Some(name) = names.iter().find(|name| name.contains('\0')) {
        return Err(format!("{name:?} cannot name a field"));
    }
    if names.is_empty() || names.iter().collect::<FxHashSet<_>>().len() < names.len() {
        return Err("a record needs at least one field, and each only once".to_owned());
    }
    Ok(())
}
