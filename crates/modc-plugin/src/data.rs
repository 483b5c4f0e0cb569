//! Constants and constructors.

use modc_ir::Shape;
use serde::{Deserialize, Serialize};

use crate::limits::{MAX_FIELDS, MAX_INT, MIN_INT};
use crate::{Columns, Machine, Name};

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
    /// A machine value, by its bits. Those above the type's size are ignored.
    Machine(Machine, u64),
}

impl Constant {
    pub(crate) fn to_core(&self) -> Result<modc_ir::Constant, String> {
        Ok(match *self {
            Constant::Int(value @ MIN_INT..=MAX_INT) => modc_ir::Constant::Int(value),
            Constant::Int(value) => return Err(format!("{value} does not fit in 63 bits")),
            Constant::Float(value) => modc_ir::Constant::float(value),
            Constant::Bool(value) => modc_ir::Constant::Bool(value),
            Constant::String(ref bytes) => modc_ir::Constant::String(bytes[..].into()),
            Constant::Machine(ty, bits) => modc_ir::Constant::Machine(ty.to_core(), ty.to_core().wrap(bits)),
        })
    }

    /// A test for a machine value other than an `f64` trusts that it is given one.
    pub(crate) fn to_test(&self, is_trusted: bool) -> Result<modc_ir::Constant, String> {
        match self {
            Constant::Machine(ty, _) if *ty != Machine::F64 && !is_trusted => {
                Err(format!("only a trusted module may test for an {ty}"))
            }
            _ => self.to_core(),
        }
    }
}

/// One case of a data type.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Constructor(pub(crate) modc_ir::Constructor);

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

    /// One of those alone: the case at `index`, from 0.
    pub fn new(data: &Name, index: u32, name: &str, fields: u32) -> Constructor {
        Constructor(modc_ir::Constructor::new(&data.0, index, name, fields))
    }

    /// Like [`new`](Constructor::new), for typed modules. Each field that is given columns holds its value without a
    /// box, as far as an object has room for such fields.
    pub fn unboxed(data: &Name, index: u32, name: &str, fields: &[Option<Columns>]) -> Constructor {
        let fields: Vec<_> = fields.iter().map(|columns| Some((*columns)?.0)).collect();
        Constructor(modc_ir::Constructor::typed(&data.0, index, name, &fields))
    }

    /// The same case with fields that [`set_field`](crate::Builder::set_field) can change, and none without a box. Each of
    /// its values is equal only to itself. A [`Test`](crate::Test) can ask for it, but a [`Pattern`](crate::Pattern) cannot.
    /// A [`Builtin`] stays as it is, and so does a case without fields.
    pub fn mutable(self) -> Constructor {
        if self.0.as_builtin().is_some() { self } else { Constructor(self.0.into_mutable()) }
    }

    /// The name by which its values are shown.
    pub fn name(&self) -> &str {
        self.0.name()
    }

    /// How many fields it has.
    pub fn fields(&self) -> usize {
        self.0.fields()
    }

    /// Its shape, if it has so many fields.
    pub(crate) fn shape(&self, fields: usize, is_trusted: bool) -> Result<Shape, String> {
        let (name, shape) = (self.name(), Shape::Constructor(self.0.clone()));
        if self.fields() != fields {
            Err(format!("{name} has {} fields, but is given {fields}", self.fields()))
        } else if !is_trusted && (0..fields).any(|field| shape.columns(field).is_some()) {
            Err(format!("{name} has unboxed fields, which only a trusted module may use"))
        } else {
            tuple_shape(fields).and(Ok(shape))
        }
    }
}

pub(crate) fn tuple_shape(fields: usize) -> Result<Shape, String> {
    match fields <= MAX_FIELDS {
        true => Ok(Shape::Tuple(fields as u32)),
        false => Err(format!("this has {fields} fields, but the limit is {MAX_FIELDS}")),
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
    /// The absent optional value.
    None,
    /// An optional value that is there.
    Some,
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
            Builtin::None => Core::None,
            Builtin::Some => Core::Some,
        };
        Constructor(builtin.into())
    }
}
