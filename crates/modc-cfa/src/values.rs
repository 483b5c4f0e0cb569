//! The abstract value at each node, and how it came to be there.

use std::ops::{Index, IndexMut};

use modc_ir::{Id, Machine, Promise, Table};
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use crate::facts::{CallId, InstanceId, ObjectId, Objects, Scalars};

pub type NodeId = Id<Value>;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Value {
    pub scalars: Scalars,
    pub objects: Objects,
    /// For each listed object, the node that it first came from; this node, if it was put here.
    pub(crate) sources: SmallVec<[NodeId; 4]>,
    /// The first reason why it is unknown.
    pub(crate) cause: Option<Cause>,
    /// Only what the front end has promised gets in.
    pub(crate) promised: Option<Promise>,
}

impl Value {
    /// What it takes of the scalars that flow to it.
    pub(crate) fn admits(&self, scalars: Scalars) -> Scalars {
        match self.promised {
            Some(Promise::Kind(kind)) => scalars.restrict(kind),
            Some(Promise::Packed { .. }) => Scalars::EMPTY,
            _ => scalars,
        }
    }

    pub(crate) fn admits_objects(&self) -> bool {
        !matches!(self.promised, Some(Promise::Kind(_)))
    }

    /// The machine type of all that it holds.
    pub fn machine(&self) -> Option<Machine> {
        self.scalars.machine().filter(|_| self.objects.is_empty())
    }

    /// No value ever gets here.
    pub fn is_empty(&self) -> bool {
        self.scalars.is_empty() && self.objects.is_empty()
    }
}

/// Why a node holds unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Cause {
    /// It came from this node.
    Copied(NodeId),
    /// It is a part or a copy of what this node holds.
    PartOf(NodeId),
    /// It is given or raised by this call, of an unknown or opaque function.
    Call(CallId),
    /// The node is that of a top-level name, in a module whose summary was not consulted.
    Hole,
    /// A summary says so, of a top-level value or of an object's field.
    Summary,
    /// It is the contents of this cell, which unknown code may write.
    EscapedCell(ObjectId),
    /// It is a parameter or a capture of this generic copy.
    Input(InstanceId),
    /// The analysis does not follow functions this far.
    Untracked,
    /// It lies beyond the horizon.
    TooFar,
}

/// Why all that a node holds escapes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Leak {
    /// The node is that of a top-level value which other modules may read.
    Exported,
    /// It is an argument of this call, of an unknown or opaque function.
    Argument(CallId),
    /// It is a field of this object, which has escaped.
    Field(ObjectId),
    /// It is stored in what this node holds, which is unknown.
    StoredIn(NodeId),
    /// This generic copy returns or raises it.
    Output(InstanceId),
    /// The runtime keeps it.
    Kept,
}

/// The values of all nodes. Nodes that were unified share one.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Values {
    table: Table<Value>,
    /// A forest, kept shallow by always hanging the smaller tree under the larger.
    parents: Vec<NodeId>,
}

impl Values {
    pub(crate) fn push(&mut self) -> NodeId {
        let node = self.table.push(Value::default());
        self.parents.push(node);
        node
    }

    pub(crate) fn len(&self) -> usize {
        self.table.len()
    }

    /// The node that stands for all those unified with this one.
    pub(crate) fn root(&self, mut node: NodeId) -> NodeId {
        while self.parents[node.index()] != node {
            node = self.parents[node.index()];
        }
        node
    }

    /// Hangs one root under another, and gives the value that it had.
    pub(crate) fn absorb(&mut self, root: NodeId, other: NodeId) -> Value {
        self.parents[other.index()] = root;
        std::mem::take(&mut self.table[other])
    }
}

impl Index<NodeId> for Values {
    type Output = Value;

    fn index(&self, node: NodeId) -> &Value {
        &self.table[self.root(node)]
    }
}

impl IndexMut<NodeId> for Values {
    fn index_mut(&mut self, node: NodeId) -> &mut Value {
        let root = self.root(node);
        &mut self.table[root]
    }
}
