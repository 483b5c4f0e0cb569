//! What a file declares, as later files see it.

use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Namespace {
    /// Variables, constructors and exceptions.
    Value,
    Type,
    Structure,
    Signature,
    Functor,
    /// What `infix`, `infixr` and `nonfix` say of an identifier.
    Fixity,
}

/// The top-level declarations of one file. Its encoding holds no source places, and is cheap to decode.
#[derive(Debug, Serialize, Deserialize)]
pub struct Interface {
    module: SmolStr,
    /// Sorted by namespace and name.
    exports: Vec<Export>,
}

/// One name that a file declares.
#[derive(Debug, Serialize, Deserialize)]
pub struct Export {
    pub namespace: Namespace,
    pub name: SmolStr,
    /// Whether it is a constructor or an exception, which a pattern does not bind.
    pub is_constructor: bool,
    /// Changes if anything does that a client can learn through this name, even from other files.
    pub digest: u128,
}

impl Interface {
    pub(crate) fn new(module: SmolStr, exports: Vec<Export>) -> Interface {
        Interface { module, exports }
    }

    /// The identity of the file's module.
    pub fn module(&self) -> &SmolStr {
        &self.module
    }

    pub fn exports(&self) -> &[Export] {
        &self.exports
    }

    pub fn find(&self, namespace: Namespace, name: &str) -> Option<&Export> {
        let index = self.exports.binary_search_by(|it| (it.namespace, it.name.as_str()).cmp(&(namespace, name)));
        index.ok().map(|index| &self.exports[index])
    }
}
