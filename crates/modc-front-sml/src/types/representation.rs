//! What the values of a type are at run time, as far as comparing and unboxing them needs to know.

use modc_plugin::{Columns, Machine};
use serde::{Deserialize, Serialize};

/// An abstract type keeps that of the type which it hides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Representation {
    /// It may be any of the others.
    Any,
    Int,
    Machine(Machine),
    String,
    /// Equal only to itself: a cell, or a constructor of a type in which none has an argument.
    Identity,
    /// A tuple that arrays and constructors hold as these columns, or that may be such a one.
    Tuple(Option<Columns>),
    /// An array or a vector of machine values, or of such tuples.
    Packed {
        element: Columns,
        is_vector: bool,
    },
    /// Anything else that is neither a machine value nor such a tuple.
    Other,
}

impl Representation {
    /// That of the integers and the words of so many bits, up to 32.
    pub fn of_width(bits: u32) -> Representation {
        let machine = [Machine::I8, Machine::I16, Machine::I32].into_iter().find(|ty| ty.bits() == bits);
        machine.map_or(Representation::Int, Representation::Machine)
    }

    pub fn machine(self) -> Option<Machine> {
        if let Representation::Machine(ty) = self { Some(ty) } else { None }
    }

    /// How it is stored without a box, if it surely can be.
    pub fn columns(self) -> Option<Columns> {
        if let Representation::Tuple(columns) = self { columns } else { self.machine().map(Columns::single) }
    }
}
