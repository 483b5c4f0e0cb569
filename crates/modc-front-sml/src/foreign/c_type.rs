//! The types that C has counterparts of.

use std::sync::Arc;

use modc_plugin::Machine;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Sign {
    Signed,
    Unsigned,
}

/// A type of which C has values.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Scalar {
    Machine(Machine, Sign),
    /// An `int32_t`, which is true unless it is zero.
    Bool,
    /// An unsigned integer of this size.
    Char(Machine),
    /// The 63 bits of `int` or `word`, as 64.
    Long(Sign),
}

/// How values of a type are passed to C. For all but a scalar, C gets the address of the contents.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Crossing {
    Scalar(Scalar),
    /// A string or bytes.
    Buffer,
    Ref(Scalar),
    Sequence {
        element: Scalar,
        is_vector: bool,
    },
}

/// What C needs to know of the type that an abstract one hides.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) enum Hidden {
    Value(Crossing),
    /// With its parameters, and its result unless that is `unit`.
    Function(Arc<[Crossing]>, Option<Scalar>),
}
