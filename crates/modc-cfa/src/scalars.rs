//! The part of an abstract value that has no allocation site, and what primitives do to it.

use std::fmt;

use modc_abi::service::Type;
use modc_abi::value::MAX_LENGTH;
use modc_ir::{Arith, CType, Constant, Kind, Operands, Prim, Relation};
use serde::{Deserialize, Serialize};

use crate::ints::Ints;

/// What an array or a string may measure.
pub const LENGTHS: Ints = Ints::between(0, MAX_LENGTH);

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
    pub const UNKNOWN: Scalars = Scalars { kinds: 63, ints: Ints::ANY };

    const fn kinds(kinds: u8) -> Scalars {
        Scalars { kinds, ints: Ints::NONE }
    }

    pub const fn of_ints(ints: Ints) -> Scalars {
        Scalars { kinds: 0, ints }
    }

    pub fn of_constant(constant: &Constant) -> Scalars {
        match constant {
            Constant::Int(n) => Scalars::of_ints(Ints::exactly(*n)),
            Constant::Float(_) => Scalars::FLOAT,
            Constant::Bool(truth) => Scalars::truth(*truth, !*truth),
            Constant::String(_) => Scalars::STRING,
        }
    }

    /// The scalars of a kind: none, for cells.
    pub fn of_kind(kind: Kind) -> Scalars {
        match kind {
            Kind::Int => Scalars::of_ints(Ints::ANY),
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
        let ints = (!self.ints.is_empty()).then(|| self.ints.to_string());
        let names = ["float", "string", "true", "false", "()"].into_iter().enumerate();
        let kinds = names.filter(|(bit, _)| self.kinds >> bit & 1 != 0).map(|(_, name)| name.to_string());
        f.write_str(&ints.into_iter().chain(kinds).collect::<Vec<_>>().join(" | "))
    }
}

/// What a primitive that neither makes nor follows objects may give. `a` and `b` are its first two operands.
/// For the equalities and `Prim::Assume`, the caller passes unknown in place of an operand that may be an object.
pub(crate) fn evaluate(prim: Prim, a: Scalars, b: Scalars) -> Scalars {
    let both = |kind: Kind, operands: Operands, typed: Operands| {
        a.may_be(kind) && b.may_be(kind) && (operands == Operands::Any || operands == typed)
    };
    match prim {
        Prim::Assume(_) if a.is_unknown() => a,
        // An integer differs from all that is no integer.
        Prim::Assume(Relation::NotEqual) if b.kinds != 0 => a,
        Prim::Assume(relation) => Scalars { ints: a.ints.such_that(relation, b.ints), ..a },
        Prim::Arith(op, operands) => {
            let floats = Scalars::FLOAT.only_if(both(Kind::Float, operands, Operands::Float));
            Scalars::of_ints(a.ints.arithmetic(op, b.ints).0).only_if(operands != Operands::Float).join(floats)
        }
        Prim::Modulo => Scalars::of_ints(a.ints.modulo(b.ints)),
        Prim::Quot => Scalars::of_ints(a.ints.quotient(b.ints)),
        Prim::Rem => Scalars::of_ints(a.ints.remainder(b.ints)),
        Prim::Word(op) => Scalars::of_ints(a.ints.unsigned(op, b.ints)),
        Prim::Below if a.ints.is_natural() && b.ints.is_natural() => compare(Relation::Less, a.ints, b.ints),
        Prim::Below | Prim::WideTest(_) => Scalars::BOOL,
        Prim::Negate(operands) => evaluate(Prim::Arith(Arith::Sub, operands), zero_or_float(), a),
        Prim::Compare(op, operands) => {
            let others = both(Kind::Float, operands, Operands::Float) || both(Kind::String, operands, Operands::String);
            let ints = compare(op.into(), a.ints, b.ints).only_if(both(Kind::Int, operands, Operands::Int));
            ints.join(Scalars::BOOL.only_if(others))
        }
        Prim::Equal | Prim::Alike | Prim::Identical if a.is_empty() || b.is_empty() => Scalars::EMPTY,
        Prim::Equal | Prim::Alike | Prim::Identical if a.kinds | b.kinds == 0 => {
            compare(Relation::Equal, a.ints, b.ints)
        }
        Prim::Equal | Prim::Alike | Prim::Identical => Scalars::BOOL,
        Prim::Not => Scalars::truth(a.includes(Scalars::FALSE), a.includes(Scalars::TRUE)),
        Prim::Bit(op) => Scalars::of_ints(a.ints.bitwise(op, b.ints)),
        Prim::IntToFloat | Prim::Sqrt | Prim::FloatAbs | Prim::Wide(_) | Prim::IntToWide => Scalars::FLOAT,
        Prim::FloatToInt | Prim::WideToInt => Scalars::of_ints(Ints::ANY),
        Prim::StringLength => Scalars::of_ints(LENGTHS),
        Prim::StringGet => Scalars::of_ints(Ints::between(0, 255)),
        Prim::RefSet | Prim::ArraySet | Prim::StringSet => Scalars::UNIT,
        Prim::Service(service) => match service.result() {
            Type::Any | Type::Function => Scalars::UNKNOWN,
            Type::Int => Scalars::of_ints(Ints::ANY),
            Type::Float => Scalars::FLOAT,
            Type::Bool => Scalars::BOOL,
            Type::Unit => Scalars::UNIT,
            Type::String => Scalars::STRING,
            Type::OptionalString => Scalars::STRING.join(Scalars::FALSE),
            Type::IntOrString => Scalars::STRING.join(Scalars::of_ints(Ints::ANY)),
            Type::Never => Scalars::EMPTY,
        },
        Prim::Foreign(function) => match function.result() {
            CType::Int => Scalars::of_ints(Ints::between(i32::MIN.into(), i32::MAX.into())),
            CType::Long => Scalars::of_ints(Ints::ANY),
            CType::Double => Scalars::FLOAT,
            CType::String => Scalars::STRING.join(Scalars::FALSE),
            CType::Void => Scalars::UNIT,
        },
        // The solver has rules of its own for these.
        Prim::Expect(_)
        | Prim::Trust(_)
        | Prim::RefNew
        | Prim::RefGet
        | Prim::ArrayEmpty
        | Prim::ArrayMake
        | Prim::TypedArrayMake
        | Prim::VectorEmpty
        | Prim::VectorMake
        | Prim::ArrayLength
        | Prim::ArrayGet => Scalars::EMPTY,
    }
}

fn zero_or_float() -> Scalars {
    Scalars::of_ints(Ints::exactly(0)).join(Scalars::FLOAT)
}

fn compare(relation: Relation, a: Ints, b: Ints) -> Scalars {
    Scalars::truth(!a.such_that(relation, b).is_empty(), !a.such_that(relation.negated(), b).is_empty())
}
