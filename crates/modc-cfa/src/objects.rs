//! The objects that one node holds.

use std::ops::{Deref, Range};
use std::sync::Arc;

use modc_ir::{Encoding, Kind, Op, Prim, Shape, Test};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use crate::facts::{NodeId, ObjectId, ObjectKind};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Objects {
    /// In the order in which they arrived.
    Listed(SmallVec<[ObjectId; 4]>),
    /// Too many to list at each node.
    Class(Arc<Class>),
}

/// A set that outgrew its bound, shared by all the nodes that it reached. It has each function itself, and for each
/// shape of data and each kind of cell one object that the others were merged into.
#[derive(Debug, Serialize, Deserialize)]
pub struct Class {
    /// A node that lists the same objects, and so names the class.
    pub node: NodeId,
    pub(crate) members: Vec<ObjectId>,
    pub(crate) sorts: FxHashMap<Sort, Range<usize>>,
}

/// Groups objects by the statements that may look inside them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Sort {
    Function,
    Tuple,
    Record,
    Constructor(Encoding),
    Ref,
    /// Vectors too.
    Array,
}

impl Sort {
    pub fn of_shape(shape: &Shape) -> Sort {
        match shape {
            Shape::Tuple(_) => Sort::Tuple,
            Shape::Record(_) => Sort::Record,
            Shape::Constructor(_) => Sort::Constructor(shape.encoding()),
        }
    }

    pub fn of_object(kind: &ObjectKind) -> Sort {
        match kind {
            ObjectKind::Closure(_) | ObjectKind::Partial { .. } => Sort::Function,
            ObjectKind::Data(shape) => Sort::of_shape(shape),
            ObjectKind::Ref => Sort::Ref,
            ObjectKind::Array | ObjectKind::Vector => Sort::Array,
        }
    }

    /// That of the objects which a statement looks inside, if it looks inside any. They are its first operand.
    pub fn inspected_by(op: &Op) -> Option<Sort> {
        match op {
            Op::Field(_, shape, _) | Op::SetField(_, shape, ..) => Some(Sort::of_shape(shape)),
            Op::Select(..) | Op::Replace(..) => Some(Sort::Record),
            Op::Prim(Prim::Expect(kind) | Prim::Trust(kind), _) => Sort::passing(&Test::Kind(*kind)),
            Op::Prim(Prim::RefGet | Prim::RefSet, _) => Some(Sort::Ref),
            Op::Prim(Prim::ArrayGet | Prim::ArraySet | Prim::ArrayLength, _) => Some(Sort::Array),
            _ => None,
        }
    }

    /// That of the objects which may pass a test, if any may.
    pub fn passing(test: &Test) -> Option<Sort> {
        match test {
            Test::Shape(shape) => Some(Sort::of_shape(shape)),
            Test::HasField(_) => Some(Sort::Record),
            Test::Kind(Kind::Ref) => Some(Sort::Ref),
            Test::Kind(Kind::Array) => Some(Sort::Array),
            Test::Kind(Kind::Function) => Some(Sort::Function),
            Test::Kind(_) | Test::Constant(_) => None,
        }
    }
}

impl Objects {
    pub fn class(&self) -> Option<&Class> {
        if let Objects::Class(class) = self { Some(class) } else { None }
    }

    /// All those of a sort, and perhaps a few others. It spares a search through a class.
    pub fn candidates(&self, sort: Sort) -> &[ObjectId] {
        match self {
            Objects::Listed(objects) => objects,
            Objects::Class(class) => class.sorts.get(&sort).map_or(&[], |range| &class.members[range.clone()]),
        }
    }

    pub(crate) fn listed_mut(&mut self) -> &mut SmallVec<[ObjectId; 4]> {
        match self {
            Objects::Listed(objects) => objects,
            Objects::Class(_) => unreachable!("nodes are given their classes once the solver is done"),
        }
    }
}

impl Default for Objects {
    fn default() -> Objects {
        Objects::Listed(SmallVec::new())
    }
}

impl Deref for Objects {
    type Target = [ObjectId];

    fn deref(&self) -> &[ObjectId] {
        match self {
            Objects::Listed(objects) => objects,
            Objects::Class(class) => &class.members,
        }
    }
}

impl<'a> IntoIterator for &'a Objects {
    type Item = &'a ObjectId;
    type IntoIter = std::slice::Iter<'a, ObjectId>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}
