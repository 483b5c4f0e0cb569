//! The union-find table of the classes that [`super::classes`] makes.

use modc_ir::{Id, Table};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::rule::Rule;
use crate::facts::{InstanceId, NodeId, ObjectId};
use crate::objects::Sort;

pub(super) type ClassId = Id<ClassState>;

/// A class while the solver runs.
#[derive(Serialize, Deserialize)]
pub(super) struct ClassState {
    /// The class that it was unified with, which stands for it from then on.
    pub parent: Option<ClassId>,
    pub key: u64,
    /// These nodes list its members, all together and by sort.
    pub all: NodeId,
    pub sorts: FxHashMap<Sort, NodeId>,
    /// The rules that depend on its members, each with the node that it hangs on.
    pub watchers: Vec<(Rule, NodeId)>,
    /// The unbounded nodes that it flows to.
    pub outlets: FxHashSet<NodeId>,
    pub dispatchers: FxHashMap<Dispatch, InstanceId>,
}

/// What tells the dispatchers of one class apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) struct Dispatch {
    pub args: usize,
    /// Whether the function may also be unknown.
    pub is_open: bool,
    /// Whether the callers are sure to give it a function.
    pub is_typed: bool,
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Classes {
    pub table: Table<ClassState>,
    /// The class that each object joined. An atom may be in any number.
    pub by_object: FxHashMap<ObjectId, ClassId>,
}

impl Classes {
    pub fn is_empty(&self) -> bool {
        self.table.is_empty()
    }

    pub fn class_of(&self, object: ObjectId) -> Option<ClassId> {
        self.by_object.get(&object).copied()
    }

    pub fn find(&self, mut class: ClassId) -> ClassId {
        while let Some(parent) = self.table[class].parent {
            class = parent;
        }
        class
    }
}
