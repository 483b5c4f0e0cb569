//! The types of the processor, and what their operations compute.
//!
//! A value of any of them is written here as 64 bits: its own, with zeros above.

use std::fmt;

use modc_abi::packing::MAX_COLUMNS;
use serde::{Deserialize, Serialize};

/// An integer has no sign of its own: the operations say how they take it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Machine {
    I8,
    I16,
    I32,
    I64,
    F32,
    F64,
    /// Of memory outside the heap. It has the operations of `I64`.
    Address,
}

impl Machine {
    /// Every type, in the order of its discriminant.
    pub const ALL: [Machine; 7] =
        [Machine::I8, Machine::I16, Machine::I32, Machine::I64, Machine::F32, Machine::F64, Machine::Address];

    pub const fn name(self) -> &'static str {
        ["i8", "i16", "i32", "i64", "f32", "f64", "address"][self as usize]
    }

    pub const fn bytes(self) -> usize {
        [1, 2, 4, 8, 4, 8, 8][self as usize]
    }

    pub const fn bits(self) -> u32 {
        8 * self.bytes() as u32
    }

    pub const fn is_float(self) -> bool {
        matches!(self, Machine::F32 | Machine::F64)
    }

    /// Whether it takes an object to hold one as a tagged word. The others are immediates.
    pub const fn is_boxed(self) -> bool {
        self.bytes() == 8
    }

    /// Keeps the bits that it has.
    pub const fn wrap(self, bits: u64) -> u64 {
        bits & u64::MAX >> (64 - self.bits())
    }

    pub const fn signed(self, bits: u64) -> i64 {
        ((bits << (64 - self.bits())) as i64) >> (64 - self.bits())
    }

    /// The number that the bits of a float stand for.
    pub fn float(self, bits: u64) -> f64 {
        if self == Machine::F32 { f32::from_bits(bits as u32).into() } else { f64::from_bits(bits) }
    }

    /// The bits of the nearest float.
    pub fn nearest(self, number: f64) -> u64 {
        if self == Machine::F32 { (number as f32).to_bits().into() } else { number.to_bits() }
    }

    /// The low bits of an integer, or the nearest float.
    pub fn of_int(self, n: i64) -> u64 {
        match self {
            Machine::F32 => (n as f32).to_bits().into(),
            Machine::F64 => (n as f64).to_bits(),
            _ => self.wrap(n as u64),
        }
    }

    /// An integer of this type as one of 63 bits, which it wraps to.
    pub const fn to_int(self, sign: Sign, bits: u64) -> i64 {
        let wide = if matches!(sign, Sign::Signed) { self.signed(bits) } else { bits as i64 };
        wide << 1 >> 1
    }

    /// A constant as the IRs print it: `1.5`, `7_i32`.
    pub fn show(self, bits: u64) -> impl fmt::Display {
        fmt::from_fn(move |f| match self {
            Machine::F64 => write!(f, "{:?}", f64::from_bits(bits)),
            Machine::F32 => write!(f, "{:?}_{self}", f32::from_bits(bits as u32)),
            _ => write!(f, "{bits}_{self}"),
        })
    }
}

impl fmt::Display for Machine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Sign {
    Signed,
    Unsigned,
}

/// An operation whose operands and result have one machine type. On integers it wraps, unless it is checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum MachineOp {
    Add,
    Sub,
    Mul,
    /// Integers are unsigned, and their divisor is not 0.
    Div,
    Neg,
    /// This and the next are for floats only, and all that follow for integers only.
    Abs,
    Sqrt,
    /// These three are signed, and raise `Overflow`.
    CheckedAdd,
    CheckedSub,
    CheckedMul,
    /// Unsigned. The divisor is not 0.
    Mod,
    /// Signed and toward zero, like `Rem`. The divisor is neither 0 nor -1.
    Quot,
    Rem,
    And,
    Or,
    Xor,
    /// A shift or a rotation takes its count modulo the type's bits.
    ShiftLeft,
    ShiftRight,
    ShiftRightSigned,
    RotateLeft,
    SwapBytes,
}

impl MachineOp {
    pub const ALL: [MachineOp; 21] = {
        use MachineOp::*;
        [
            Add,
            Sub,
            Mul,
            Div,
            Neg,
            Abs,
            Sqrt,
            CheckedAdd,
            CheckedSub,
            CheckedMul,
            Mod,
            Quot,
            Rem,
            And,
            Or,
            Xor,
            ShiftLeft,
            ShiftRight,
            ShiftRightSigned,
            RotateLeft,
            SwapBytes,
        ]
    };

    pub fn arity(self) -> usize {
        if matches!(self, MachineOp::Neg | MachineOp::Abs | MachineOp::Sqrt | MachineOp::SwapBytes) { 1 } else { 2 }
    }

    pub fn exists_for(self, ty: Machine) -> bool {
        use MachineOp::*;
        matches!(self, Add | Sub | Mul | Div | Neg) || matches!(self, Abs | Sqrt) == ty.is_float()
    }

    pub fn is_checked(self) -> bool {
        matches!(self, MachineOp::CheckedAdd | MachineOp::CheckedSub | MachineOp::CheckedMul)
    }

    /// `None` for an overflow, or a divisor that is not allowed. Floats round to the nearest.
    pub fn apply(self, ty: Machine, a: u64, b: u64) -> Option<u64> {
        use MachineOp::*;
        let (x, y, count) = (ty.signed(a), ty.signed(b), b as u32 % ty.bits());
        let fitting = |n: Option<i64>| n.filter(|n| ty.signed(*n as u64) == *n).map(|n| n as u64);
        // An `f64` has over twice the digits of an `f32`, so rounding twice gives what rounding once would.
        let (p, q, sign_bit) = (ty.float(a), ty.float(b), 1 << (ty.bits() - 1));
        Some(ty.wrap(match self {
            Add if ty.is_float() => ty.nearest(p + q),
            Sub if ty.is_float() => ty.nearest(p - q),
            Mul if ty.is_float() => ty.nearest(p * q),
            Div if ty.is_float() => ty.nearest(p / q),
            Neg if ty.is_float() => a ^ sign_bit,
            Abs => a & !sign_bit,
            Sqrt => ty.nearest(p.sqrt()),
            Add => a.wrapping_add(b),
            Sub => a.wrapping_sub(b),
            Mul => a.wrapping_mul(b),
            Div => a.checked_div(b)?,
            Neg => a.wrapping_neg(),
            CheckedAdd => fitting(x.checked_add(y))?,
            CheckedSub => fitting(x.checked_sub(y))?,
            CheckedMul => fitting(x.checked_mul(y))?,
            Mod => a.checked_rem(b)?,
            Quot | Rem if y == -1 => return None,
            Quot => x.checked_div(y)? as u64,
            Rem => x.checked_rem(y)? as u64,
            And => a & b,
            Or => a | b,
            Xor => a ^ b,
            ShiftLeft => a << count,
            ShiftRight => a >> count,
            ShiftRightSigned => (x >> count) as u64,
            RotateLeft => a << count | a.unbounded_shr(ty.bits() - count),
            SwapBytes => a.swap_bytes() >> (64 - ty.bits()),
        }))
    }
}

/// A comparison of two values of one machine type. None holds of a NaN.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum MachineTest {
    Equal,
    /// This and the next take integers as signed.
    Less,
    LessOrEqual,
    /// For integers only, as unsigned.
    Below,
}

impl MachineTest {
    pub const ALL: [MachineTest; 4] =
        [MachineTest::Equal, MachineTest::Less, MachineTest::LessOrEqual, MachineTest::Below];

    pub fn exists_for(self, ty: Machine) -> bool {
        self != MachineTest::Below || !ty.is_float()
    }

    pub fn holds(self, ty: Machine, a: u64, b: u64) -> bool {
        let order = match self {
            _ if ty.is_float() => ty.float(a).partial_cmp(&ty.float(b)),
            MachineTest::Below => Some(a.cmp(&b)),
            _ => Some(ty.signed(a).cmp(&ty.signed(b))),
        };
        order.is_some_and(|order| match self {
            MachineTest::Equal => order.is_eq(),
            MachineTest::Less | MachineTest::Below => order.is_lt(),
            MachineTest::LessOrEqual => order.is_le(),
        })
    }
}

/// From one machine type to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Conversion {
    pub from: Machine,
    pub to: Machine,
    pub keeps: Keeps,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Keeps {
    /// The low bits, with zeros above them.
    Bits,
    /// The number, as far as it can: a signed integer wraps, and a float rounds. Both types are floats, or neither.
    Number,
}

impl Conversion {
    pub const fn bits(from: Machine, to: Machine) -> Conversion {
        Conversion { from, to, keeps: Keeps::Bits }
    }

    pub fn exists(self) -> bool {
        self.keeps == Keeps::Bits || self.from.is_float() == self.to.is_float()
    }

    /// Whether its result may depend on the rounding mode.
    pub fn rounds(self) -> bool {
        self.keeps == Keeps::Number && self.to == Machine::F32
    }

    pub fn apply(self, bits: u64) -> u64 {
        match self.keeps {
            Keeps::Number if self.from == self.to => bits,
            Keeps::Number if self.from.is_float() => self.to.nearest(self.from.float(bits)),
            Keeps::Number => self.to.wrap(self.from.signed(bits) as u64),
            Keeps::Bits => self.to.wrap(bits),
        }
    }
}

impl fmt::Display for Conversion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}_{}_{}", self.from, crate::text::snake_case(self.keeps), self.to)
    }
}

/// What can be stored without a box: one machine value, or a tuple of two to [`MAX_COLUMNS`] of them.
///
/// It has three bits for each type, the first lowest, which are not zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Columns(u32);

impl Columns {
    pub const fn single(ty: Machine) -> Columns {
        Columns(ty as u32 + 1)
    }

    /// `None` unless a tuple with these fields can be stored so.
    pub fn of_tuple(fields: impl ExactSizeIterator<Item = Option<Machine>>) -> Option<Columns> {
        let fields = Columns::suit_tuple(fields.len()).then_some(fields)?;
        fields
            .enumerate()
            .map(|(index, ty)| Some(Columns::single(ty?).0 << (3 * index)))
            .sum::<Option<_>>()
            .map(Columns)
    }

    /// Whether a tuple of so many machine values can be stored so.
    pub fn suit_tuple(fields: usize) -> bool {
        (2..=MAX_COLUMNS).contains(&fields)
    }

    pub fn types(self) -> impl ExactSizeIterator<Item = Machine> + Clone {
        let count = (32 - self.0.leading_zeros()).div_ceil(3).clamp(1, MAX_COLUMNS as u32);
        (0..count).map(move |index| Machine::ALL[(self.0 >> (3 * index) & 7).saturating_sub(1) as usize])
    }

    /// A number that no other has.
    pub fn code(self) -> u32 {
        self.0
    }
}

impl fmt::Display for Columns {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.types().map(Machine::name).collect::<Vec<_>>().join(" * "))
    }
}
