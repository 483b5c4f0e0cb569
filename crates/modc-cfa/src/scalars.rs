//! The part of an abstract value that has no allocation site, and what primitives do to it.

use std::fmt;

use modc_abi::service::Type;
use modc_abi::value::MAX_LENGTH;
use modc_ir::{Arith, CType, Constant, Kind, Machine, Operands, Prim, Relation, Sign};
use serde::{Deserialize, Serialize};

use crate::ints::Ints;

/// What an array or a string may measure.
pub const LENGTHS: Ints = Ints::between(0, MAX_LENGTH);

/// A set of values that are told apart by kind alone. With [`Scalars::UNKNOWN`], it holds every kind.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Scalars {
    kinds: u16,
    /// Whether it has just one machine value, whose bits are `bits`. Otherwise those are zero.
    is_exact: bool,
    bits: u64,
    pub ints: Ints,
}

/// The bit of the first machine type, and those of all of them.
const FIRST_MACHINE: u16 = 32;
const MACHINES: u16 = ((1 << Machine::ALL.len()) - 1) * FIRST_MACHINE;

impl Scalars {
    pub const EMPTY: Scalars = Scalars::kinds(0);
    pub const FLOAT: Scalars = Scalars::of_machine(Machine::F64);
    pub const STRING: Scalars = Scalars::kinds(2);
    pub const TRUE: Scalars = Scalars::kinds(4);
    pub const FALSE: Scalars = Scalars::kinds(8);
    pub const BOOL: Scalars = Scalars::kinds(4 | 8);
    pub const UNIT: Scalars = Scalars::kinds(16);
    /// Any scalar, and any object that has escaped or was made by unknown code.
    pub const UNKNOWN: Scalars = Scalars { ints: Ints::ANY, ..Scalars::kinds(31 | MACHINES) };

    const fn kinds(kinds: u16) -> Scalars {
        Scalars { kinds, is_exact: false, bits: 0, ints: Ints::NONE }
    }

    pub const fn of_ints(ints: Ints) -> Scalars {
        Scalars { ints, ..Scalars::EMPTY }
    }

    pub const fn of_machine(ty: Machine) -> Scalars {
        Scalars::kinds(FIRST_MACHINE << ty as u16)
    }

    fn exactly(ty: Machine, bits: u64) -> Scalars {
        Scalars { is_exact: true, bits, ..Scalars::of_machine(ty) }
    }

    /// The machine types of its members.
    pub fn machines(self) -> impl Iterator<Item = Machine> {
        Machine::ALL.into_iter().filter(move |ty| self.kinds & Scalars::of_machine(*ty).kinds != 0)
    }

    /// The machine type that all of its members have.
    pub fn machine(self) -> Option<Machine> {
        let is_one = self.kinds.is_power_of_two() && self.kinds & MACHINES != 0 && self.ints.is_empty();
        is_one.then(|| Machine::ALL[(self.kinds / FIRST_MACHINE).ilog2() as usize])
    }

    /// Its only member, if that is a machine value.
    pub fn machine_constant(self) -> Option<(Machine, u64)> {
        self.machine().filter(|_| self.is_exact).map(|ty| (ty, self.bits))
    }

    /// All the values of its machine types, if it has no other members.
    pub(crate) fn as_machines(self) -> Option<Scalars> {
        (self.kinds & !MACHINES == 0 && self.ints.is_empty()).then_some(Scalars::kinds(self.kinds))
    }

    pub fn of_constant(constant: &Constant) -> Scalars {
        match constant {
            Constant::Int(n) => Scalars::of_ints(Ints::exactly(*n)),
            Constant::Machine(ty, bits) => Scalars::exactly(*ty, *bits),
            Constant::Bool(truth) => Scalars::truth(*truth, !*truth),
            Constant::String(_) => Scalars::STRING,
        }
    }

    /// The scalars of a kind: none, for cells and functions.
    pub fn of_kind(kind: Kind) -> Scalars {
        match kind {
            Kind::Int => Scalars::of_ints(Ints::ANY),
            Kind::Machine(ty) => Scalars::of_machine(ty),
            Kind::Bool => Scalars::BOOL,
            Kind::String => Scalars::STRING,
            Kind::Ref | Kind::Array | Kind::Function => Scalars::EMPTY,
        }
    }

    fn truth(may_hold: bool, may_fail: bool) -> Scalars {
        Scalars::TRUE.only_if(may_hold).join(Scalars::FALSE.only_if(may_fail))
    }

    fn only_if(self, condition: bool) -> Scalars {
        if condition { self } else { Scalars::EMPTY }
    }

    pub fn join(self, other: Scalars) -> Scalars {
        let part = |it: Scalars| (it.kinds & MACHINES, it.is_exact, it.bits);
        let (is_exact, bits) = match (part(self), part(other)) {
            ((0, ..), (_, is_exact, bits)) | ((_, is_exact, bits), (0, ..)) => (is_exact, bits),
            (a, b) if a == b => (self.is_exact, self.bits),
            _ => (false, 0),
        };
        Scalars { kinds: self.kinds | other.kinds, is_exact, bits, ints: self.ints.join(other.ints) }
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
            Kind::Ref | Kind::Array | Kind::Function => self.only_if(self.is_unknown()),
            Kind::Machine(ty) if self.is_exact && self.kinds & MACHINES == Scalars::of_machine(ty).kinds => {
                Scalars::exactly(ty, self.bits)
            }
            _ => Scalars::kinds(self.kinds & Scalars::of_kind(kind).kinds),
        }
    }

    pub fn may_be(self, kind: Kind) -> bool {
        !self.restrict(kind).is_empty()
    }

    /// The same kinds, without what an edit inside a function would change.
    pub(crate) fn widened(self) -> Scalars {
        let ints = Scalars::of_kind(Kind::Int).only_if(self.may_be(Kind::Int));
        Scalars::kinds(self.kinds).join(ints).join(Scalars::BOOL.only_if(self.may_be(Kind::Bool)))
    }
}

impl fmt::Display for Scalars {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_unknown() {
            return f.write_str("unknown");
        }
        let ints = (!self.ints.is_empty()).then(|| self.ints.to_string());
        let machines = self.machines().map(|ty| Kind::Machine(ty).to_string());
        let names = (1..).zip(["string", "true", "false", "()"]);
        let kinds = names.filter(|(bit, _)| self.kinds >> bit & 1 != 0).map(|(_, name)| name.to_string());
        f.write_str(&ints.into_iter().chain(machines).chain(kinds).collect::<Vec<_>>().join(" | "))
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
            let floats = Scalars::FLOAT.only_if(both(Kind::FLOAT, operands, Operands::Any));
            Scalars::of_ints(a.ints.arithmetic(op, b.ints).0).join(floats)
        }
        Prim::Fits(_) if a.ints.is_empty() || b.ints.is_empty() => Scalars::EMPTY,
        Prim::Fits(op) => Scalars::truth(true, !a.ints.arithmetic(op, b.ints).1),
        Prim::Modulo => Scalars::of_ints(a.ints.modulo(b.ints)),
        Prim::Quot => Scalars::of_ints(a.ints.quotient(b.ints)),
        Prim::Rem => Scalars::of_ints(a.ints.remainder(b.ints)),
        Prim::Word(op) => Scalars::of_ints(a.ints.unsigned(op, b.ints)),
        Prim::Below if a.ints.is_natural() && b.ints.is_natural() => compare(Relation::Less, a.ints, b.ints),
        Prim::Below => Scalars::BOOL,
        Prim::Machine(ty, op) => on_machine(ty, a, if op.arity() == 1 { a } else { b }, |known| {
            // What floats give depends on the rounding mode.
            let bits = known.filter(|_| !ty.is_float()).and_then(|(x, y)| op.apply(ty, x, y));
            bits.map_or(Scalars::of_machine(ty), |bits| Scalars::exactly(ty, bits))
        }),
        Prim::MachineTest(ty, test) => on_machine(ty, a, b, |known| {
            known.map_or(Scalars::BOOL, |(x, y)| Scalars::of_constant(&Constant::Bool(test.holds(ty, x, y))))
        }),
        Prim::Convert(conversion) => on_machine(conversion.from, a, a, |known| match known {
            Some((bits, _)) if !conversion.rounds() => Scalars::exactly(conversion.to, conversion.apply(bits)),
            _ => Scalars::of_machine(conversion.to),
        }),
        Prim::ToInt(ty, sign) => on_machine(ty, a, a, |known| {
            Scalars::of_ints(known.map_or(range_of(ty, sign), |(bits, _)| Ints::exactly(ty.to_int(sign, bits))))
        }),
        Prim::FromInt(ty) => match a.ints.constant() {
            Some(n) if !ty.is_float() => Scalars::exactly(ty, ty.of_int(n)),
            _ => Scalars::of_machine(ty).only_if(a.may_be(Kind::Int)),
        },
        Prim::ReadBytes(ty) | Prim::ReadMemory(ty) => Scalars::of_machine(ty),
        Prim::Negate(operands) => evaluate(Prim::Arith(Arith::Sub, operands), zero_or_float(), a),
        Prim::Compare(op, operands) => {
            let others = both(Kind::FLOAT, operands, Operands::Any) || both(Kind::String, operands, Operands::String);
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
        Prim::FloatToInt => Scalars::of_ints(Ints::ANY),
        Prim::StringLength => Scalars::of_ints(LENGTHS),
        Prim::StringGet => Scalars::of_ints(Ints::between(0, 255)),
        Prim::RefSet | Prim::ArraySet | Prim::StringSet | Prim::WriteBytes(_) | Prim::WriteMemory(_) => Scalars::UNIT,
        Prim::Service(service) => match service.result() {
            Type::Any | Type::Function | Type::Sequence => Scalars::UNKNOWN,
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
            CType::Machine(ty, _) => Scalars::of_machine(ty),
            CType::Buffer => Scalars::STRING.join(Scalars::FALSE),
            CType::Elements | CType::Void => Scalars::UNIT,
        },
        // The solver has rules of its own for these.
        Prim::Expect(_)
        | Prim::Trust(_)
        | Prim::RefNew
        | Prim::RefGet
        | Prim::ArrayEmpty
        | Prim::ArrayMake
        | Prim::VectorEmpty
        | Prim::VectorMake
        | Prim::ArrayLength
        | Prim::ArrayGet => Scalars::EMPTY,
    }
}

/// What `result` says of two operands of a machine type, given their bits if both are known.
fn on_machine(ty: Machine, a: Scalars, b: Scalars, result: impl FnOnce(Option<(u64, u64)>) -> Scalars) -> Scalars {
    let [a, b] = [a, b].map(|operand| operand.restrict(Kind::Machine(ty)));
    result((a.is_exact && b.is_exact).then_some((a.bits, b.bits))).only_if(!a.is_empty() && !b.is_empty())
}

/// What [`Prim::ToInt`] can give.
pub fn range_of(ty: Machine, sign: Sign) -> Ints {
    match sign {
        _ if ty.is_boxed() => Ints::ANY,
        Sign::Signed => Ints::between(-1 << (ty.bits() - 1), (1 << (ty.bits() - 1)) - 1),
        Sign::Unsigned => Ints::between(0, (1 << ty.bits()) - 1),
    }
}

fn zero_or_float() -> Scalars {
    Scalars::of_ints(Ints::exactly(0)).join(Scalars::FLOAT)
}

fn compare(relation: Relation, a: Ints, b: Ints) -> Scalars {
    Scalars::truth(!a.such_that(relation, b).is_empty(), !a.such_that(relation.negated(), b).is_empty())
}
