//! Primitive operations.

use modc_abi::service::{Service, Type};
use serde::{Deserialize, Serialize};

use crate::{CType, Conversion, Foreign, Kind, Machine, MachineOp, MachineTest, Sign};

/// What the front end knows of an overloaded operation's operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Operands {
    /// Nothing: the operation looks at their kinds, and raises `TypeError` if they do not suit.
    Any,
    Int,
    /// For comparisons only.
    String,
}

/// On integers these raise `Overflow` and `DivideByZero`, and division rounds toward minus infinity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Arith {
    Add,
    Sub,
    Mul,
    Div,
}

/// All are false if either side is NaN.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Compare {
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

/// How two values are known to compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Relation {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Relation {
    /// The relation of the second operand to the first.
    pub fn swapped(self) -> Relation {
        match self {
            Relation::Equal | Relation::NotEqual => self,
            Relation::Less => Relation::Greater,
            Relation::LessOrEqual => Relation::GreaterOrEqual,
            Relation::Greater => Relation::Less,
            Relation::GreaterOrEqual => Relation::LessOrEqual,
        }
    }

    /// The relation that holds of two integers where this one does not.
    pub fn negated(self) -> Relation {
        match self {
            Relation::Equal => Relation::NotEqual,
            Relation::NotEqual => Relation::Equal,
            Relation::Less => Relation::GreaterOrEqual,
            Relation::LessOrEqual => Relation::Greater,
            Relation::Greater => Relation::LessOrEqual,
            Relation::GreaterOrEqual => Relation::Less,
        }
    }
}

impl From<Compare> for Relation {
    fn from(compare: Compare) -> Relation {
        match compare {
            Compare::Less => Relation::Less,
            Compare::LessOrEqual => Relation::LessOrEqual,
            Compare::Greater => Relation::Greater,
            Compare::GreaterOrEqual => Relation::GreaterOrEqual,
        }
    }
}

/// Shifts wrap to 63 bits. A count that is negative or above 62 shifts every bit out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum BitOp {
    And,
    Or,
    Xor,
    ShiftLeft,
    /// Keeps the sign.
    ShiftRight,
}

/// An operation on the 63 bits of two integers, taken as unsigned. It wraps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum WordOp {
    Add,
    Sub,
    Mul,
    /// Like `Mod`, it may raise `DivideByZero`.
    Div,
    Mod,
    /// Shifts zeros in, and takes its count as a [`BitOp`] does.
    ShiftRight,
}

/// A primitive operation. Except where noted, it trusts that its operands have the right kinds: an untyped front
/// end passes each through [`Prim::Expect`] first, and the analysis removes the checks that cannot fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Prim {
    /// Gives its operand, or raises [`Kind::fault`].
    Expect(Kind),
    /// Gives its operand, which a typed front end promises is of this kind.
    Trust(Kind),
    /// Gives its first operand, with a promise: if that is an integer, it has this relation to the second.
    Assume(Relation),
    /// With [`Operands::Any`], may raise `Fault::NotNumbers`.
    Arith(Arith, Operands),
    /// Whether the sum, difference or product of two integers is free of overflow.
    Fits(Arith),
    /// The remainder of two integers, with the divisor's sign.
    Modulo,
    /// Like [`Arith::Div`] on integers, but toward zero.
    Quot,
    /// The remainder of two integers, with the dividend's sign.
    Rem,
    /// With [`Operands::Any`], may raise `Fault::NotNumber`.
    Negate(Operands),
    /// With [`Operands::Any`], may raise `Fault::NotOrdered`.
    Compare(Compare, Operands),
    /// Structural equality of any two values, with floats compared as IEEE does; or `Fault::ComparedFunction`.
    Equal,
    /// Structural equality of two values of one type, which holds no function. Floats compare by their bits, vectors
    /// by their contents, and references, arrays and bytes by identity.
    Alike,
    /// Whether two values are the same integer, immediate or mutable object. Any other value differs from those, and
    /// may or may not differ from its like. Closures of two functions always differ.
    Identical,
    Not,
    Bit(BitOp),
    Word(WordOp),
    /// Whether one integer is less than another, both taken as unsigned.
    Below,
    Machine(Machine, MachineOp),
    MachineTest(Machine, MachineTest),
    Convert(Conversion),
    /// The low bits of an integer, with its sign extended; or the float that it rounds to.
    FromInt(Machine),
    /// A machine integer as an integer. One of 64 bits loses its highest.
    ToInt(Machine, Sign),
    /// Takes an `f64` toward zero. Raises `Overflow` for NaN and for what does not fit.
    FloatToInt,
    RefNew,
    RefGet,
    /// Takes the reference and the value.
    RefSet,
    /// A new array without elements.
    ArrayEmpty,
    /// Takes the length and the element. Raises `OutOfBounds` for a length that is negative or too large.
    ArrayMake,
    /// Like `ArrayEmpty` and `ArrayMake`, for a vector: an array that is filled before anything compares it. The
    /// element only decides the layout, so each is set before it is read. Only `VectorEmpty` may make one without any.
    VectorEmpty,
    VectorMake,
    ArrayLength,
    /// Takes the array and the index. Like `ArraySet` and `StringGet`, it may raise `OutOfBounds`.
    ArrayGet,
    ArraySet,
    /// These three also work on bytes.
    StringLength,
    StringGet,
    /// Takes bytes or a new string, the index, and an integer of which it stores the low byte.
    StringSet,
    /// Like `StringGet` and `StringSet`, for a machine value at any offset, with its least significant byte first.
    ReadBytes(Machine),
    WriteBytes(Machine),
    /// Likewise at an address, which nothing checks.
    ReadMemory(Machine),
    WriteMemory(Machine),
    Service(#[serde(with = "service_index")] Service),
    /// Calls a C function, with operands and a result as [`CType`](crate::CType) describes them. It never raises.
    Foreign(Foreign),
}

impl Prim {
    pub const INT_TO_FLOAT: Prim = Prim::FromInt(Machine::F64);
    pub const FLOAT_ABS: Prim = Prim::Machine(Machine::F64, MachineOp::Abs);
    pub const SQRT: Prim = Prim::Machine(Machine::F64, MachineOp::Sqrt);

    /// Whether its parts make sense together.
    pub fn exists(self) -> bool {
        match self {
            Prim::Arith(_, operands) | Prim::Negate(operands) => operands != Operands::String,
            Prim::Fits(op) => op != Arith::Div,
            Prim::Expect(Kind::Function) | Prim::Trust(Kind::Function) => false,
            Prim::Expect(kind) => kind.is_testable(),
            Prim::Machine(ty, op) => op.exists_for(ty),
            Prim::MachineTest(ty, test) => test.exists_for(ty),
            Prim::Convert(conversion) => conversion.exists(),
            Prim::ToInt(ty, _) => !ty.is_float(),
            _ => true,
        }
    }

    /// The machine type that it trusts an operand to have.
    pub fn machine_operand(self, index: usize) -> Option<Machine> {
        match (self, index) {
            (Prim::Machine(ty, _) | Prim::MachineTest(ty, _) | Prim::ToInt(ty, _), _) => Some(ty),
            (Prim::WriteBytes(ty), 2) | (Prim::WriteMemory(ty), 1) => Some(ty),
            (Prim::ReadMemory(_) | Prim::WriteMemory(_), 0) => Some(Machine::Address),
            (Prim::Convert(conversion), _) => Some(conversion.from),
            (Prim::FloatToInt, _) => Some(Machine::F64),
            (Prim::Foreign(function), _) => function.params().get(index)?.machine(),
            _ => None,
        }
    }

    /// The machine type of its result, if that has one whatever its operands are.
    pub fn machine_result(self) -> Option<Machine> {
        match self {
            Prim::Machine(ty, _) | Prim::FromInt(ty) | Prim::ReadBytes(ty) | Prim::ReadMemory(ty) => Some(ty),
            Prim::Convert(conversion) => Some(conversion.to),
            Prim::Foreign(function) => function.result().machine(),
            _ => None,
        }
    }

    /// Those of its operands that the runtime keeps and may call, and the arrays that C may read or write.
    pub fn kept<T: Copy>(self, operands: &[T]) -> impl Iterator<Item = T> {
        let is_kept = move |index| match self {
            Prim::Service(service) => service.params().get(index) == Some(&Type::Function),
            Prim::Foreign(function) => function.params().get(index) == Some(&CType::Elements),
            _ => false,
        };
        operands.iter().enumerate().filter(move |(index, _)| is_kept(*index)).map(|(_, operand)| *operand)
    }

    /// Whether it makes a reference, an array or a vector. Its last operand, if it has any, is the contents.
    pub fn makes_cell(self) -> bool {
        use Prim::*;
        matches!(self, RefNew | ArrayEmpty | ArrayMake | VectorEmpty | VectorMake)
    }

    /// Whether it stores its last operand in the cell that is its first.
    pub fn writes_cell(self) -> bool {
        matches!(self, Prim::RefSet | Prim::ArraySet)
    }

    /// How many operands it takes.
    pub fn arity(self) -> usize {
        use Prim::*;
        match self {
            ArrayEmpty | VectorEmpty => 0,
            Expect(_) | Trust(_) | Negate(_) | Not => 1,
            Convert(_) | FromInt(_) | ToInt(..) | FloatToInt | ReadMemory(_) => 1,
            RefNew | RefGet | ArrayLength | StringLength => 1,
            Arith(..) | Fits(_) | Modulo | Quot | Rem | Bit(_) | Word(_) => 2,
            Assume(_) | Compare(..) | Equal | Alike | Identical | Below | MachineTest(..) => 2,
            RefSet | ArrayMake | VectorMake | ArrayGet | StringGet | ReadBytes(_) | WriteMemory(_) => 2,
            ArraySet | StringSet | WriteBytes(_) => 3,
            Machine(_, op) => op.arity(),
            Service(service) => service.params().len(),
            Foreign(function) => function.params().len(),
        }
    }
}

mod service_index {
    use modc_abi::service::Service;
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serializer};

    pub fn serialize<S: Serializer>(service: &Service, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_u32(*service as u32)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Service, D::Error> {
        let index = u32::deserialize(deserializer)?;
        Service::ALL.get(index as usize).copied().ok_or_else(|| D::Error::custom("unknown service"))
    }
}
