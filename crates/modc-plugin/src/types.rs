//! Machine types, and what a typed front end can promise.

use std::fmt;

use modc_ir::Kind;
use serde::{Deserialize, Serialize};

/// A type of the processor. It displays as it is spelled in the names of [operations](crate::Operation), such as `i32`.
///
/// An integer has no sign of its own: each operation says how it takes it. Only an `F64` can be told from other values
/// at run time. So a module that is not trusted can use the others only to pass the result of one operation to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Machine {
    /// An integer of 8 bits.
    I8,
    /// An integer of 16 bits.
    I16,
    /// An integer of 32 bits.
    I32,
    /// An integer of 64 bits.
    I64,
    /// An IEEE single.
    F32,
    /// An IEEE double, which is also the type of a [`Constant::Float`](crate::Constant::Float).
    F64,
    /// An address outside the heap. It has the operations of `I64`.
    Address,
}

impl Machine {
    /// How it displays.
    pub const fn name(self) -> &'static str {
        self.to_core().name()
    }

    /// Its size.
    pub const fn bits(self) -> u32 {
        self.to_core().bits()
    }

    /// Whether it is `F32` or `F64`.
    pub const fn is_float(self) -> bool {
        self.to_core().is_float()
    }

    pub(crate) const fn to_core(self) -> modc_ir::Machine {
        modc_ir::Machine::ALL[self as usize]
    }

    pub(crate) fn of(core: modc_ir::Machine) -> Machine {
        use Machine::*;
        [I8, I16, I32, I64, F32, F64, Address][core as usize]
    }
}

impl fmt::Display for Machine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// What an array or a [constructor](crate::Constructor::unboxed) can hold without a box: one machine value, or a small
/// tuple of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Columns(pub(crate) modc_ir::Columns);

impl Columns {
    /// One value.
    pub const fn single(ty: Machine) -> Columns {
        Columns(modc_ir::Columns::single(ty.to_core()))
    }

    /// A tuple, if it has from two to [`MAX_COLUMNS`](crate::limits::MAX_COLUMNS) fields.
    pub fn tuple(fields: &[Machine]) -> Option<Columns> {
        modc_ir::Columns::of_tuple(fields.iter().map(|ty| Some(ty.to_core()))).map(Columns)
    }

    /// The types, in order.
    pub fn types(self) -> impl ExactSizeIterator<Item = Machine> {
        self.0.types().map(Machine::of)
    }
}

/// What a typed front end knows of all the values of a variable, for [`Builder::promise`](crate::Builder::promise).
///
/// A variable of a polymorphic type gets none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Promise {
    /// An integer of 63 bits, which the collector need not see.
    Int,
    /// A boolean.
    Bool,
    /// A machine value, which can stay in a register.
    Machine(Machine),
    /// An array of such elements, which is packed.
    Array(Columns),
    /// Likewise, for one that `vector_make` made.
    Vector(Columns),
    /// A tuple, whose fields may all be machine values.
    Tuple,
    /// Neither a machine value nor a tuple of them, so nothing holds it unboxed.
    Other,
}

impl Promise {
    pub(crate) fn to_core(self) -> modc_ir::Promise {
        use modc_ir::Promise as Core;
        match self {
            Promise::Int => Core::Kind(Kind::Int),
            Promise::Bool => Core::Kind(Kind::Bool),
            Promise::Machine(ty) => Core::Kind(Kind::Machine(ty.to_core())),
            Promise::Array(element) => Core::Packed { element: element.0, is_vector: false },
            Promise::Vector(element) => Core::Packed { element: element.0, is_vector: true },
            Promise::Tuple => Core::Tuple,
            Promise::Other => Core::Other,
        }
    }
}
