//! What a module shows to those that import it.

use std::collections::BTreeMap;

use modc_plugin::{Constructor, Name};
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use crate::primitive::Primitive;

/// The visible names of a file and of the modules in it.
///
/// It holds no positions, no code and no hidden names, and it serializes to the same bytes as long as the visible
/// names mean the same. A module that is passed on, as by `mod L = List`, is copied in.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Interface {
    /// The file's own comes first. They refer to each other by index, since one module may have many names.
    pub(crate) signatures: Vec<Signature<Exported>>,
}

impl Interface {
    /// Stands for a module that does not exist yet, and has every name. Its clients can be analysed, but not run.
    pub fn hole(identity: &str) -> Interface {
        let hole = Some(Name::new(identity, ""));
        Interface { signatures: vec![Signature { hole, ..Signature::new(Extent::Everything) }] }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Exported {
    pub name: Name,
    /// What a call with all of its arguments comes to, if the value is a primitive.
    pub primitive: Option<Primitive>,
}

/// The visible names of one module.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Signature<V> {
    pub values: BTreeMap<SmolStr, V>,
    pub constructors: BTreeMap<SmolStr, Constructor>,
    pub modules: BTreeMap<SmolStr, usize>,
    pub extent: Extent,
    /// If the module does not exist yet, what the names of its members begin with.
    pub hole: Option<Name>,
}

/// Why a name may be missing from a signature.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Extent {
    /// It is not defined.
    Everything,
    /// It may also have been left out of an `export`.
    Exported,
    /// An error has been reported, and nothing is known.
    Broken,
}

impl<V> Signature<V> {
    pub fn new(extent: Extent) -> Self {
        Signature {
            values: BTreeMap::new(),
            constructors: BTreeMap::new(),
            modules: BTreeMap::new(),
            extent,
            hole: None,
        }
    }

    /// The same names, with values and indices as another table has them.
    pub fn map<W>(
        &self,
        mut value: impl FnMut(&V) -> Option<W>,
        mut module: impl FnMut(usize) -> usize,
    ) -> Signature<W> {
        Signature {
            values: self.values.iter().filter_map(|(name, old)| Some((name.clone(), value(old)?))).collect(),
            constructors: self.constructors.clone(),
            modules: self.modules.iter().map(|(name, &old)| (name.clone(), module(old))).collect(),
            extent: self.extent,
            hole: self.hole.clone(),
        }
    }
}
