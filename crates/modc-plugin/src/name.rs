//! The names by which modules know each other's definitions.

use std::fmt;

use rustc_hash::FxHashSet;

/// A function, top-level value or data type: its module, and its name there.
///
/// A module's name has letters, digits, `_`, `'` and `.`. A definition's name has any characters but white space,
/// control characters and `. / # $ @`. Neither is empty. The analysis also names nested functions, as in `map/loop`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name(pub(crate) modc_ir::Name);

impl Name {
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

    pub(crate) fn check(&self) -> Result<(), String> {
        check_module(self.module())?;
        match self.name().is_empty() || self.name().contains(is_reserved) {
            true => Err(format!("{:?} cannot name a definition", self.name())),
            false => Ok(()),
        }
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

pub(crate) fn check_module(name: &str) -> Result<(), String> {
    match !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "_'.".contains(c)) {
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

/// The compiler and the linker make their own symbols with these.
pub(crate) fn is_reserved(c: char) -> bool {
    c.is_whitespace() || c.is_control() || "./#$@".contains(c)
}
