//! What a module offers to importers in any language.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use crate::{Constructor, Name};

/// The visible names of a module, and of the modules inside it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Members {
    /// The module's own comes first. They refer to each other by index, since an inner module may have many names.
    pub namespaces: Vec<Namespace>,
    /// Whether its functions trust their arguments, so that only trusted code may call them.
    pub is_typed: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Namespace {
    pub values: BTreeMap<SmolStr, Name>,
    pub constructors: BTreeMap<SmolStr, Constructor>,
    pub modules: BTreeMap<SmolStr, usize>,
}

impl Default for Members {
    fn default() -> Members {
        Members { namespaces: vec![Namespace::default()], is_typed: false }
    }
}

impl Members {
    /// Takes a path such as `Inner.value`.
    pub fn value(&self, path: &str) -> Option<&Name> {
        self.find(path, |namespace| &namespace.values)
    }

    pub fn constructor(&self, path: &str) -> Option<&Constructor> {
        self.find(path, |namespace| &namespace.constructors)
    }

    fn find<T>(&self, mut path: &str, table: fn(&Namespace) -> &BTreeMap<SmolStr, T>) -> Option<&T> {
        let mut namespace = self.namespaces.first()?;
        loop {
            if let Some(found) = table(namespace).get(path) {
                return Some(found);
            }
            let (inner, rest) = path.split_once('.')?;
            (namespace, path) = (self.namespaces.get(*namespace.modules.get(inner)?)?, rest);
        }
    }
}
