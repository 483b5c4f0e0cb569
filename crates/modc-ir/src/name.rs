//! Names that stay the same when text moves.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use smol_str::SmolStr;
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

/// The namespace in which the modules of a standard library are named, as `Std.List`. A user's module may be there too,
/// so only [`Module::is_library`](crate::Module::is_library) tells the two apart.
pub const LIBRARY: &str = "Std";

/// A function, top-level value or data type: its module, and a path that is unique within the module.
///
/// The path of a nested function extends that of the function around it, as in `map/loop` or `map/fn2`.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Name(Arc<Parts>);

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Parts {
    module: SmolStr,
    path: SmolStr,
    digest: u64,
}

impl Name {
    pub fn new(module: impl Into<SmolStr>, path: impl Into<SmolStr>) -> Name {
        let (module, path): (SmolStr, SmolStr) = (module.into(), path.into());
        let digest = xxh3_64_with_seed(path.as_bytes(), xxh3_64(module.as_bytes()));
        Name(Arc::new(Parts { module, path, digest }))
    }

    pub fn module(&self) -> &SmolStr {
        &self.0.module
    }

    pub fn path(&self) -> &SmolStr {
        &self.0.path
    }

    /// The rest of its path, if it is that of a function nested in `outer`.
    pub fn within(&self, outer: &Name) -> Option<&str> {
        let rest = self.path().strip_prefix(outer.path().as_str())?.strip_prefix('/');
        rest.filter(|_| self.module() == outer.module())
    }

    /// A hash that is the same in every run.
    pub fn digest(&self) -> u64 {
        self.0.digest
    }
}

impl Hash for Name {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.digest());
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.module(), self.path())
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Serialize for Name {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (self.module(), self.path()).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Name {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        <(SmolStr, SmolStr)>::deserialize(deserializer).map(|(module, path)| Name::new(module, path))
    }
}
