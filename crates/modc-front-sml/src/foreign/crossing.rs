//! Which C type stands for each of Standard ML's, and how values get there and back.

use std::sync::Arc;

use modc_abi::service::Service;
use modc_ir::{
    Arith, Builder, CType, Columns, Compare, Constant, Kind, Machine, MachineOp, MachineTest, Op, Operands, Prim,
    Promise, Sign, Var,
};
use serde::{Deserialize, Serialize};

use super::prim;
use crate::types::{Base, Head, Type};

/// A type of which C has values.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Scalar {
    Machine(Machine, Sign),
    /// An `int32_t`, which is true unless it is zero.
    Bool,
    /// An unsigned integer of this size.
    Char(Machine),
    /// The 63 bits of `int` or `word`, as 64.
    Long(Sign),
}

/// How values of a type are passed to C. For all but a scalar, C gets the address of the contents.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Crossing {
    Scalar(Scalar),
    /// A string or bytes.
    Buffer,
    Ref(Scalar),
    Sequence {
        element: Scalar,
        is_vector: bool,
    },
}

/// What C needs to know of the type that an abstract one hides.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) enum Hidden {
    Value(Crossing),
    /// With its parameters, and its result unless that is `unit`.
    Function(Arc<[Crossing]>, Option<Scalar>),
}

impl Hidden {
    /// `None` for a type that C has no counterpart of.
    pub fn of(ty: &Type) -> Option<Hidden> {
        let ty = ty.without_alias();
        let (Head::Function, [from, to]) = (ty.head(), ty.args()) else {
            return Crossing::of(ty).map(Hidden::Value).or_else(|| ty.tycon()?.hidden.get().cloned());
        };
        let (from, to) = (from.without_alias(), to.without_alias());
        let params = if *from.head() == Head::Tuple { from.args() } else { std::slice::from_ref(from) };
        let result = if *to.head() == Head::Tuple && to.args().is_empty() { None } else { Some(Scalar::of(to)?) };
        Some(Hidden::Function(params.iter().map(Crossing::of).collect::<Option<_>>()?, result))
    }
}

impl Scalar {
    pub const POINTER: Scalar = Scalar::Machine(Machine::Address, Sign::Unsigned);

    pub fn of(ty: &Type) -> Option<Scalar> {
        if let Crossing::Scalar(scalar) = Crossing::of(ty)? { Some(scalar) } else { None }
    }

    fn in_c(self) -> (Machine, Sign) {
        match self {
            Scalar::Machine(ty, sign) => (ty, sign),
            Scalar::Bool => (Machine::I32, Sign::Signed),
            Scalar::Char(ty) => (ty, Sign::Unsigned),
            Scalar::Long(sign) => (Machine::I64, sign),
        }
    }

    pub(super) fn machine(self) -> Machine {
        self.in_c().0
    }

    pub(super) fn c_type(self) -> CType {
        CType::Machine(self.in_c().0, self.in_c().1)
    }

    fn promise(self, b: &mut Builder, value: Var) {
        let kind = match self {
            Scalar::Machine(ty, _) => Kind::Machine(ty),
            Scalar::Bool => Kind::Bool,
            Scalar::Char(_) | Scalar::Long(_) => Kind::Int,
        };
        b.promise(value, Promise::Kind(kind));
    }

    pub(super) fn pass(self, b: &mut Builder, value: Var) -> Var {
        self.promise(b, value);
        match self {
            Scalar::Machine(..) => value,
            Scalar::Char(_) | Scalar::Long(Sign::Signed) => prim(b, Prim::FromInt(self.machine()), [value]),
            Scalar::Long(Sign::Unsigned) => {
                let extended = prim(b, Prim::FromInt(Machine::I64), [value]);
                let mask = b.constant(Constant::Machine(Machine::I64, u64::MAX >> 1));
                prim(b, Prim::Machine(Machine::I64, MachineOp::And), [extended, mask])
            }
            Scalar::Bool => {
                let (yes, no) = (b.label(), b.label());
                b.branch(value, yes, no);
                let (done, result) = b.join(1);
                for (label, bits) in [(yes, 1), (no, 0)] {
                    b.enter(label);
                    let number = b.constant(Constant::Machine(Machine::I32, bits));
                    b.jump(done, &[number]);
                }
                b.enter(done);
                result[0]
            }
        }
    }

    pub(super) fn receive(self, b: &mut Builder, value: Var) -> Var {
        let received = match self {
            Scalar::Machine(..) => value,
            Scalar::Char(ty) => prim(b, Prim::ToInt(ty, Sign::Unsigned), [value]),
            Scalar::Long(_) => prim(b, Prim::ToInt(Machine::I64, Sign::Signed), [value]),
            Scalar::Bool => {
                let zero = b.constant(Constant::Machine(Machine::I32, 0));
                prim(b, Prim::MachineTest(Machine::I32, MachineTest::Below), [zero, value])
            }
        };
        self.promise(b, received);
        received
    }

    /// The bytes that so many take.
    fn size(self, b: &mut Builder, count: Var) -> Var {
        let each = b.constant(Constant::Int(self.machine().bytes() as i64));
        prim(b, Prim::Arith(Arith::Mul, Operands::Int), [count, each])
    }

    fn store(self, b: &mut Builder, bytes: Var, index: Var, value: Var) {
        let (offset, value) = (self.size(b, index), self.pass(b, value));
        prim(b, Prim::WriteBytes(self.machine()), [bytes, offset, value]);
    }

    fn load(self, b: &mut Builder, bytes: Var, index: Var) -> Var {
        let offset = self.size(b, index);
        let value = prim(b, Prim::ReadBytes(self.machine()), [bytes, offset]);
        self.receive(b, value)
    }
}

impl Crossing {
    /// `None` for a type that C has no counterpart of. An abstract type crosses as the one that it hides.
    pub fn of(ty: &Type) -> Option<Crossing> {
        let ty = ty.without_alias();
        let Some(base) = Base::of(ty) else {
            return if let Hidden::Value(crossing) = ty.tycon()?.hidden.get()? { Some(*crossing) } else { None };
        };
        let sequence = |is_vector| Some(Crossing::Sequence { element: Scalar::of(&ty.args()[0])?, is_vector });
        Some(Crossing::Scalar(match base {
            Base::Int8 => Scalar::Machine(Machine::I8, Sign::Signed),
            Base::Int16 => Scalar::Machine(Machine::I16, Sign::Signed),
            Base::Int32 => Scalar::Machine(Machine::I32, Sign::Signed),
            Base::Int64 => Scalar::Machine(Machine::I64, Sign::Signed),
            Base::Word8 => Scalar::Machine(Machine::I8, Sign::Unsigned),
            Base::Word16 => Scalar::Machine(Machine::I16, Sign::Unsigned),
            Base::Word32 => Scalar::Machine(Machine::I32, Sign::Unsigned),
            Base::Word64 => Scalar::Machine(Machine::I64, Sign::Unsigned),
            Base::Real32 => Scalar::Machine(Machine::F32, Sign::Signed),
            Base::Real => Scalar::Machine(Machine::F64, Sign::Signed),
            Base::Pointer => Scalar::POINTER,
            Base::Int => Scalar::Long(Sign::Signed),
            Base::Word => Scalar::Long(Sign::Unsigned),
            Base::Bool => Scalar::Bool,
            Base::Char => Scalar::Char(Machine::I8),
            Base::WideChar => Scalar::Char(Machine::I32),
            Base::String | Base::Bytes => return Some(Crossing::Buffer),
            Base::Ref => return Scalar::of(&ty.args()[0]).map(Crossing::Ref),
            Base::Array => return sequence(false),
            Base::Vector => return sequence(true),
            _ => return None,
        }))
    }

    pub(super) fn c_type(self) -> CType {
        match self {
            Crossing::Scalar(scalar) => scalar.c_type(),
            Crossing::Sequence { element: Scalar::Machine(..), .. } => CType::Elements,
            _ => CType::Buffer,
        }
    }

    /// What is not laid out as C expects is copied into bytes.
    pub(super) fn pass(self, b: &mut Builder, value: Var) -> Var {
        let room = |b: &mut Builder, element: Scalar, count| {
            let size = element.size(b, count);
            prim(b, Prim::Service(Service::BytesMake), [size])
        };
        match self {
            Crossing::Scalar(scalar) => scalar.pass(b, value),
            Crossing::Buffer => value,
            Crossing::Sequence { element: Scalar::Machine(ty, _), is_vector } => {
                b.promise(value, Promise::Packed { element: Columns::single(ty), is_vector });
                value
            }
            Crossing::Ref(element) => {
                let [zero, one] = [0, 1].map(|n| b.constant(Constant::Int(n)));
                let (bytes, contents) = (room(b, element, one), prim(b, Prim::RefGet, [value]));
                element.store(b, bytes, zero, contents);
                bytes
            }
            Crossing::Sequence { element, .. } => {
                let length = prim(b, Prim::ArrayLength, [value]);
                let bytes = room(b, element, length);
                for_each_below(b, length, |b, index| {
                    let item = prim(b, Prim::ArrayGet, [value, index]);
                    element.store(b, bytes, index, item);
                });
                bytes
            }
        }
    }

    /// Takes back what C wrote to a copy that [`Crossing::pass`] made.
    pub(super) fn restore(self, b: &mut Builder, value: Var, passed: Var) {
        match self {
            Crossing::Ref(element) => {
                let zero = b.constant(Constant::Int(0));
                let contents = element.load(b, passed, zero);
                prim(b, Prim::RefSet, [value, contents]);
            }
            Crossing::Sequence { element, is_vector: false } if passed != value => {
                let length = prim(b, Prim::ArrayLength, [value]);
                for_each_below(b, length, |b, index| {
                    let item = element.load(b, passed, index);
                    prim(b, Prim::ArraySet, [value, index, item]);
                });
            }
            _ => {}
        }
    }
}

fn for_each_below(b: &mut Builder, count: Var, body: impl FnOnce(&mut Builder, Var)) {
    let again = b.declare_group(["copy"])[0];
    let index = b.begin_member(again, 1)[0];
    b.promise(index, Promise::Kind(Kind::Int));
    let is_within = prim(b, Prim::Compare(Compare::Less, Operands::Int), [index, count]);
    let (within, beyond, (done, result)) = (b.label(), b.label(), b.join(1));
    b.branch(is_within, within, beyond);
    b.enter(within);
    body(b, index);
    let one = b.constant(Constant::Int(1));
    let next = prim(b, Prim::Arith(Arith::Add, Operands::Int), [index, one]);
    let rest = b.emit(Op::Apply(again, vec![next]));
    b.jump(done, &[rest]);
    b.enter(beyond);
    let unit = b.unit();
    b.jump(done, &[unit]);
    b.enter(done);
    b.end(result[0]);
    let zero = b.constant(Constant::Int(0));
    b.emit(Op::Apply(again, vec![zero]));
}
