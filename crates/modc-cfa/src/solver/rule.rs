//! The constraints that are attached to nodes.

use modc_ir::{BlockId, Shape};
use serde::{Deserialize, Serialize};

use crate::facts::{CallId, Escape, InstanceId, NodeId, ObjectId};

/// What must follow from each value at a node.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) enum Rule {
    Copy(NodeId),
    /// Like `Copy`, but a function becomes unknown on the way.
    CopyData(NodeId),
    /// The node is the length that an array is made with.
    Length(NodeId),
    /// The node is the first operand of this statement of this block, which looks inside it.
    Inspect(InstanceId, BlockId, u32),
    /// The node is an operand of this statement, a primitive on scalars.
    Compute(InstanceId, BlockId, u32),
    /// The node is what this block switches on.
    Switch(InstanceId, BlockId),
    Call(CallId),
    /// The node is the contents of this array, in which unknown code may store more of the same type.
    Overwrite(ObjectId),
    /// The node is a field of a tuple in that array, and this node is the field of the tuples that unknown code stores.
    OverwriteField(ObjectId, NodeId),
    /// The node is a function that the runtime calls.
    Hook,
    /// The node is an array that C may write.
    Lend,
    /// The node is the contents of such an array.
    Widen,
    /// The node is data of which an opaque function gives a field.
    Project(u32),
    Show,
    Escape(Escape),
    Publish,
}

/// A field that an opaque function reads, and the node that gets it.
#[derive(Serialize, Deserialize)]
pub(super) struct Projection {
    pub shape: Shape,
    pub index: usize,
    pub to: NodeId,
}
