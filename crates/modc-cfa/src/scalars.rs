//! The part of an abstract value that has no allocation site, and what primitives do to it.
//!
//! The lattice is finite and every operation is monotone, so the solution does not depend on the order of work.

use std::fmt;

use modc_abi::service::Type;
use modc_abi::value::{MAX_INT, MIN_INT};
use modc_ir::{Arith, BitOp, Compare, Constant, Kind, Operands, Prim};
use serde::{Deserialize, Serialize};

/// A set of integers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Ints {
    #[default]
    None,
    Exactly(i64),
    /// Zero or more.
    Natural,
    Any,
}

impl Ints {
    fn join(self, other: Ints) -> Ints {
        match (self, other) {
            (Ints::None, ints) | (ints, Ints::None) => ints,
            _ if self == other => self,
            _ => Ints::natural_if(self.is_natural() && other.is_natural()),
        }
    }

    fn natural_if(natural: bool) -> Ints {
        if natural { Ints::Natural } else { Ints::Any }
    }

    /// The least and the greatest member, if there are any.
    pub fn bounds(self) -> Option<(i64, i64)> {
        match self {
            Ints::None => None,
            Ints::Exactly(n) => Some((n, n)),
            Ints::Natural => Some((0, MAX_INT)),
            Ints::Any => Some((MIN_INT, MAX_INT)),
        }
    }

    /// Whether no member is negative.
    pub fn is_natural(self) -> bool {
        self.bounds().is_none_or(|(least, _)| least >= 0)
    }

    pub fn contains(self, n: i64) -> bool {
        self.bounds().is_some_and(|(least, greatest)| (least..=greatest).contains(&n))
    }

    /// Applies `exact` to two constants, which gives `None` where the operation raises.
    fn combine(self, other: Ints, exact: impl Fn(i64, i64) -> Option<i64>, natural: bool) -> Ints {
        match (self, other) {
            (Ints::None, _) | (_, Ints::None) => Ints::None,
            (Ints::Exactly(a), Ints::Exactly(b)) => {
                exact(a, b).filter(|n| (MIN_INT..=MAX_INT).contains(n)).map_or(Ints::None, Ints::Exactly)
            }
            _ => Ints::natural_if(natural),
        }
    }
}

/// A set of values that are told apart by kind alone. With [`Scalars::UNKNOWN`], it holds every kind.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Scalars {
    kinds: u8,
    pub ints: Ints,
}

impl Scalars {
    pub const EMPTY: Scalars = Scalars::kinds(0);
    pub const FLOAT: Scalars = Scalars::kinds(1);
    pub const STRING: Scalars = Scalars::kinds(2);
    pub const TRUE: Scalars = Scalars::kinds(4);
    pub const FALSE: Scalars = Scalars::kinds(8);
    pub const BOOL: Scalars = Scalars::kinds(4 | 8);
    pub const UNIT: Scalars = Scalars::kinds(16);
    /// Any scalar, and any object that has escaped or was made by unknown code.
    pub const UNKNOWN: Scalars = Scalars { kinds: 63, ints: Ints::Any };

    const fn kinds(kinds: u8) -> Scalars {
        Scalars { kinds, ints: Ints::None }
    }

    pub const fn of_ints(ints: Ints) -> Scalars {
        Scalars { kinds: 0, ints }
    }

    pub fn of_constant(constant: &Constant) -> Scalars {
        match constant {
            Constant::Int(n) => Scalars::of_ints(Ints::Exactly(*n)),
            Constant::Float(_) => Scalars::FLOAT,
            Constant::Bool(truth) => Scalars::truth(*truth, !*truth),
            Constant::String(_) => Scalars::STRING,
        }
    }

    /// The scalars of a kind: none, for cells.
    pub fn of_kind(kind: Kind) -> Scalars {
        match kind {
            Kind::Int => Scalars::of_ints(Ints::Any),
            Kind::Float => Scalars::FLOAT,
            Kind::Bool => Scalars::BOOL,
            Kind::String => Scalars::STRING,
            Kind::Ref | Kind::Array => Scalars::EMPTY,
        }
    }

    fn truth(may_hold: bool, may_fail: bool) -> Scalars {
        Scalars::TRUE.only_if(may_hold).join(Scalars::FALSE.only_if(may_fail))
    }

    fn only_if(self, condition: bool) -> Scalars {
        if condition { self } else { Scalars::EMPTY }
    }

    pub fn join(self, other: Scalars) -> Scalars {
        Scalars { kinds: self.kinds | other.kinds, ints: self.ints.join(other.ints) }
    }

    pub fn includes(self, other: Scalars) -> bool {
        self.join(other) == self
    }

    pub fn is_empty(self) -> bool {
        self == Scalars::EMPTY
    }

    pub fn is_unknown(self) -> bool {
        self == Scalars::UNKNOWN
    }

    /// The members that have this kind.
    pub fn restrict(self, kind: Kind) -> Scalars {
        match kind {
            Kind::Int => Scalars::of_ints(self.ints),
            Kind::Ref | Kind::Array => self.only_if(self.is_unknown()),
            _ => Scalars::kinds(self.kinds & Scalars::of_kind(kind).kinds),
        }
    }

    pub fn may_be(self, kind: Kind) -> bool {
        !self.restrict(kind).is_empty()
    }

    /// The same kinds, without what an edit inside a function would change.
    pub(crate) fn widened(self) -> Scalars {
        let ints = Scalars::of_kind(Kind::Int).only_if(self.may_be(Kind::Int));
        self.join(ints).join(Scalars::BOOL.only_if(self.may_be(Kind::Bool)))
    }
}

impl fmt::Display for Scalars {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_unknown() {
            return f.write_str("unknown");
        }
        let ints = match self.ints {
            Ints::None => None,
            Ints::Exactly(n) => Some(n.to_string()),
            Ints::Natural => Some("natural".to_string()),
            Ints::Any => Some("int".to_string()),
        };
        let names = ["float", "string", "true", "false", "()"].into_iter().enumerate();
        let kinds = names.filter(|(bit, _)| self.kinds >> bit & 1 != 0).map(|(_, name)| name.to_string());
        f.write_str(&ints.into_iter().chain(kinds).collect::<Vec<_>>().join(" | "))
    }
}

/// What a primitive that neither makes nor follows objects may give. `a` and `b` are its first two operands.
/// `Prim::Equal` also depends on whether they may be objects, which the caller shows by passing unknown.
pub(crate) fn evaluate(prim: Prim, a: Scalars, b: Scalars) -> Scalars {
    let both = |kind: Kind, operands: Operands, typed: Operands| {
        a.may_be(kind) && b.may_be(kind) && (operands == Operands::Any || operands == typed)
    };
    let natural = a.ints.is_natural() && b.ints.is_natural();
    match prim {
        Prim::Arith(op, operands) => {
            let ints = a.ints.combine(b.ints, |x, y| arithmetic(op, x, y), natural && op != Arith::Sub);
            let floats = Scalars::FLOAT.only_if(both(Kind::Float, operands, Operands::Float));
            Scalars::of_ints(ints).only_if(operands != Operands::Float).join(floats)
        }
        Prim::Modulo => Scalars::of_ints(a.ints.combine(b.ints, floor_mod, b.ints.is_natural())),
        Prim::Negate(operands) => evaluate(Prim::Arith(Arith::Sub, operands), zero_or_float(), a),
        Prim::Compare(op, operands) => {
            let others = both(Kind::Float, operands, Operands::Float) || both(Kind::String, operands, Operands::String);
            let ints = compare(op, a.ints, b.ints).only_if(both(Kind::Int, operands, Operands::Int));
            ints.join(Scalars::BOOL.only_if(others))
        }
        Prim::Equal if a.is_empty() || b.is_empty() => Scalars::EMPTY,
        Prim::Equal => match (a.kinds | b.kinds, a.ints, b.ints) {
            (0, Ints::Exactly(x), Ints::Exactly(y)) => Scalars::truth(x == y, x != y),
            _ => Scalars::BOOL,
        },
        Prim::Not => Scalars::truth(a.includes(Scalars::FALSE), a.includes(Scalars::TRUE)),
        Prim::Bit(op) => {
            let natural = match op {
                BitOp::And => a.ints.is_natural() || b.ints.is_natural(),
                BitOp::Or | BitOp::Xor => natural,
                BitOp::ShiftLeft => false,
                BitOp::ShiftRight => a.ints.is_natural(),
            };
            Scalars::of_ints(a.ints.combine(b.ints, |x, y| Some(bitwise(op, x, y)), natural))
        }
        Prim::IntToFloat | Prim::Sqrt | Prim::FloatAbs => Scalars::FLOAT,
        Prim::FloatToInt => Scalars::of_ints(Ints::Any),
        Prim::ArrayLength | Prim::StringLength | Prim::StringGet => Scalars::of_ints(Ints::Natural),
        Prim::RefSet | Prim::ArraySet => Scalars::UNIT,
        Prim::Service(service) => match service.result() {
            Type::Any => Scalars::UNKNOWN,
            Type::Int => Scalars::of_ints(Ints::Any),
            Type::Float => Scalars::FLOAT,
            Type::Bool => Scalars::BOOL,
            Type::Unit => Scalars::UNIT,
            Type::String => Scalars::STRING,
            Type::OptionalString => Scalars::STRING.join(Scalars::FALSE),
            Type::Never => Scalars::EMPTY,
        },
        Prim::Expect(_) | Prim::RefNew | Prim::RefGet | Prim::ArrayEmpty | Prim::ArrayMake | Prim::ArrayGet => {
            Scalars::EMPTY
        }
    }
}

fn zero_or_float() -> Scalars {
    Scalars::of_ints(Ints::Exactly(0)).join(Scalars::FLOAT)
}

fn compare(op: Compare, a: Ints, b: Ints) -> Scalars {
    let (Some(a), Some(b)) = (a.bounds(), b.bounds()) else { return Scalars::EMPTY };
    match op {
        Compare::Less => Scalars::truth(a.0 < b.1, a.1 >= b.0),
        Compare::LessOrEqual => Scalars::truth(a.0 <= b.1, a.1 > b.0),
        Compare::Greater => Scalars::truth(a.1 > b.0, a.0 <= b.1),
        Compare::GreaterOrEqual => Scalars::truth(a.1 >= b.0, a.0 < b.1),
    }
}

/// The exact result, unless the divisor is zero or 64 bits cannot hold it.
pub fn arithmetic(op: Arith, a: i64, b: i64) -> Option<i64> {
    match op {
        Arith::Add => a.checked_add(b),
        Arith::Sub => a.checked_sub(b),
        Arith::Mul => a.checked_mul(b),
        Arith::Div => a.checked_sub(floor_mod(a, b)?)?.checked_div(b),
    }
}

/// The remainder with the divisor's sign, unless the divisor is zero.
pub fn floor_mod(a: i64, b: i64) -> Option<i64> {
    let rest = a.checked_rem(b)?;
    Some(if rest != 0 && (rest < 0) != (b < 0) { rest + b } else { rest })
}

pub fn bitwise(op: BitOp, a: i64, b: i64) -> i64 {
    let count = if (0..63).contains(&b) { b } else { 63 };
    match op {
        BitOp::And => a & b,
        BitOp::Or => a | b,
        BitOp::Xor => a ^ b,
        BitOp::ShiftLeft => a << count << 1 >> 1,
        BitOp::ShiftRight => a >> count,
    }
}
