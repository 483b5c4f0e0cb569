//! Which C type stands for each of Standard ML's, and how values get there and back.

use modc_plugin::{Builder, CType, Columns, Constant, Machine, Promise, Var};
use smol_str::{SmolStr, format_smolstr};

use super::c_type::{Crossing, Hidden, Scalar, Sign};
use crate::types::{Base, Head, Type};

/// The operation that makes a machine value of an integer.
pub(crate) fn from_int(ty: Machine) -> SmolStr {
    format_smolstr!("{ty}_from_int")
}

/// The reverse.
pub(crate) fn to_int(ty: Machine, sign: Sign) -> SmolStr {
    format_smolstr!("{ty}_{}_to_int", if sign == Sign::Signed { "signed" } else { "unsigned" })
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
        match self.in_c() {
            (ty, Sign::Signed) => CType::Machine(ty),
            (ty, Sign::Unsigned) => CType::Unsigned(ty),
        }
    }

    fn promise(self, b: &mut Builder, value: Var) {
        let promise = match self {
            Scalar::Machine(ty, _) => Promise::Machine(ty),
            Scalar::Bool => Promise::Bool,
            Scalar::Char(_) | Scalar::Long(_) => Promise::Int,
        };
        b.promise(value, promise);
    }

    pub(super) fn pass(self, b: &mut Builder, value: Var) -> Var {
        self.promise(b, value);
        match self {
            Scalar::Machine(..) => value,
            Scalar::Char(_) | Scalar::Long(Sign::Signed) => b.operate(&from_int(self.machine()), &[value]),
            Scalar::Long(Sign::Unsigned) => {
                let extended = b.operate("i64_from_int", &[value]);
                let mask = b.constant(Constant::Machine(Machine::I64, u64::MAX >> 1));
                b.operate("i64_and", &[extended, mask])
            }
            Scalar::Bool => {
                b.begin_if(value);
                let one = b.constant(Constant::Machine(Machine::I32, 1));
                b.begin_else(one);
                let zero = b.constant(Constant::Machine(Machine::I32, 0));
                b.end_if(zero)
            }
        }
    }

    pub(super) fn receive(self, b: &mut Builder, value: Var) -> Var {
        let received = match self {
            Scalar::Machine(..) => value,
            Scalar::Char(ty) => b.operate(&to_int(ty, Sign::Unsigned), &[value]),
            Scalar::Long(_) => b.operate("i64_signed_to_int", &[value]),
            Scalar::Bool => {
                let zero = b.constant(Constant::Machine(Machine::I32, 0));
                b.operate("i32_below", &[zero, value])
            }
        };
        self.promise(b, received);
        received
    }

    /// The bytes that so many take.
    fn size(self, b: &mut Builder, count: Var) -> Var {
        let each = b.constant(Constant::Int((self.machine().bits() / 8).into()));
        b.operate("int_mul", &[count, each])
    }

    fn store(self, b: &mut Builder, bytes: Var, index: Var, value: Var) {
        let (offset, value) = (self.size(b, index), self.pass(b, value));
        b.operate(&format!("{}_write_bytes", self.machine()), &[bytes, offset, value]);
    }

    fn load(self, b: &mut Builder, bytes: Var, index: Var) -> Var {
        let offset = self.size(b, index);
        let value = b.operate(&format!("{}_read_bytes", self.machine()), &[bytes, offset]);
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
            _ => CType::String,
        }
    }

    /// What is not laid out as C expects is copied into bytes.
    pub(super) fn pass(self, b: &mut Builder, value: Var) -> Var {
        let room = |b: &mut Builder, element: Scalar, count| {
            let size = element.size(b, count);
            b.operate("bytes_make", &[size])
        };
        match self {
            Crossing::Scalar(scalar) => scalar.pass(b, value),
            Crossing::Buffer => value,
            Crossing::Sequence { element: Scalar::Machine(ty, _), is_vector } => {
                let packed = if is_vector { Promise::Vector } else { Promise::Array };
                b.promise(value, packed(Columns::single(ty)));
                value
            }
            Crossing::Ref(element) => {
                let [zero, one] = [0, 1].map(|n| b.constant(Constant::Int(n)));
                let (bytes, contents) = (room(b, element, one), b.operate("ref_get", &[value]));
                element.store(b, bytes, zero, contents);
                bytes
            }
            Crossing::Sequence { element, .. } => {
                let length = b.operate("array_length", &[value]);
                let bytes = room(b, element, length);
                for_each_below(b, length, |b, index| {
                    let item = b.operate("array_get", &[value, index]);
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
                b.operate("ref_set", &[value, contents]);
            }
            Crossing::Sequence { element, is_vector: false } if passed != value => {
                let length = b.operate("array_length", &[value]);
                for_each_below(b, length, |b, index| {
                    let item = element.load(b, passed, index);
                    b.operate("array_set", &[value, index, item]);
                });
            }
            _ => {}
        }
    }
}

fn for_each_below(b: &mut Builder, count: Var, body: impl FnOnce(&mut Builder, Var)) {
    let again = b.declare_group(&["copy"])[0];
    let index = b.begin_member(1)[0];
    b.promise(index, Promise::Int);
    let is_within = b.operate("int_less", &[index, count]);
    b.begin_if(is_within);
    body(b, index);
    let one = b.constant(Constant::Int(1));
    let next = b.operate("int_add", &[index, one]);
    let rest = b.apply(again, &[next]);
    b.begin_else(rest);
    let unit = b.unit();
    let result = b.end_if(unit);
    b.end_lambda(result);
    let zero = b.constant(Constant::Int(0));
    b.apply(again, &[zero]);
}
