//! The kinds of value that an operation can require or test for.

use modc_abi::fault::Fault;
use serde::{Deserialize, Serialize};

use crate::Machine;

/// A kind of value that an operation may require.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Kind {
    Int,
    /// Only [`Kind::FLOAT`] can be tested for. The others need a typed front end.
    Machine(Machine),
    Bool,
    String,
    Ref,
    Array,
    /// It can be tested for, but neither expected nor trusted.
    Function,
}

impl Kind {
    pub const FLOAT: Kind = Kind::Machine(Machine::F64);

    pub fn all() -> impl Iterator<Item = Kind> {
        [Kind::Int, Kind::Bool, Kind::String, Kind::Ref, Kind::Array, Kind::Function]
            .into_iter()
            .chain(Machine::ALL.map(Kind::Machine))
    }

    /// Whether code can tell its values from all others.
    pub fn is_testable(self) -> bool {
        self == Kind::FLOAT || !matches!(self, Kind::Machine(_))
    }

    /// What a value of another kind raises.
    pub fn fault(self) -> Fault {
        match self {
            Kind::Int => Fault::NotInt,
            Kind::Machine(_) => Fault::NotFloat,
            Kind::Bool => Fault::NotBool,
            Kind::String => Fault::NotString,
            Kind::Ref => Fault::NotRef,
            Kind::Array => Fault::NotArray,
            Kind::Function => Fault::NotFunction,
        }
    }
}
