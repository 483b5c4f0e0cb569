//! Constants and constructors.

use modc_abi::value::{MAX_INT, MIN_INT};

use crate::Name;

/// A literal.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Constant {
    /// It must fit in 63 bits.
    Int(i64),
    /// An IEEE double.
    Float(f64),
    /// What conditions and comparisons use.
    Bool(bool),
    /// Immutable bytes, in any encoding.
    String(Vec<u8>),
}

impl Constant {
    pub(crate) fn into_core(self) -> Result<modc_ir::Constant, String> {
        Ok(match self {
            Constant::Int(value @ MIN_INT..=MAX_INT) => modc_ir::Constant::Int(value),
            Constant::Int(value) => return Err(format!("{value} does not fit in 63 bits")),
            Constant::Float(value) => modc_ir::Constant::float(value),
            Constant::Bool(value) => modc_ir::Constant::Bool(value),
            Constant::String(bytes) => modc_ir::Constant::String(bytes.into()),
        })
    }
}

/// One case of a data type.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Constructor(modc_ir::Constructor);

impl Constructor {
    /// The constructors of the type `data`, each from its name and its number of fields.
    ///
    /// A data type needs no definition in its module: equal arguments give equal constructors in every module.
    /// Linking refuses modules that use one case under two names. A case with another number of fields is another
    /// constructor.
    ///
    /// ```
    /// use modc_plugin::{Constructor, Name};
    ///
    /// let declare = |module| Constructor::declare(&Name::new(module, "Tree"), &[("Leaf", 0), ("Node", 2)]);
    /// assert_eq!(declare("Trees"), declare("Trees"));
    /// assert_ne!(declare("Trees"), declare("Heaps"));
    /// ```
    pub fn declare(data: &Name, cases: &[(&str, u16)]) -> Vec<Constructor> {
        let case = |(&(name, fields), index): (&(&str, u16), u32)| {
            Constructor(modc_ir::Constructor::new(&data.0, index, name, fields.into()))
        };
        cases.iter().zip(0..).map(case).collect()
    }

    /// Its shape, if it has so many fields.
    pub(crate) fn shape(&self, fields: usize) -> Result<modc_ir::Shape, String> {
        match self.0.fields() == fields {
            true => Ok(modc_ir::Shape::Constructor(self.0.clone())),
            false => Err(format!("{} has {} fields, but is given {fields}", self.0.name(), self.0.fields())),
        }
    }
}

/// The constructors that the runtime knows. Convert one to a [`Constructor`] with `into`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Builtin {
    /// The empty list.
    Nil,
    /// A list's head and tail.
    Cons,
    /// Raised, with a message, by an operation on the wrong kind of value.
    TypeError,
    /// Raised by a match in which no arm takes the value.
    MatchFailure,
    /// Raised by integer division.
    DivideByZero,
    /// Raised when an integer does not fit in 63 bits.
    Overflow,
    /// Raised for a bad index or size.
    OutOfBounds,
    /// Raised, with a message, when input or output fails.
    Failure,
}

impl From<Builtin> for Constructor {
    fn from(builtin: Builtin) -> Constructor {
        use modc_ir::Builtin as Core;
        let builtin = match builtin {
            Builtin::Nil => Core::Nil,
            Builtin::Cons => Core::Cons,
            Builtin::TypeError => Core::TypeError,
            Builtin::MatchFailure => Core::MatchFailure,
            Builtin::DivideByZero => Core::DivideByZero,
            Builtin::Overflow => Core::Overflow,
            Builtin::OutOfBounds => Core::OutOfBounds,
            Builtin::Failure => Core::Failure,
        };
        Constructor(builtin.into())
    }
}
