//! The operations that the Basis Library names with `_prim`.

use modc_plugin::{Builder, Constant, Machine, Operation, Var};
use smol_str::{SmolStr, format_smolstr};

use crate::foreign::{Scalar, from_int, to_int};
use crate::types::{Base, Head, Inference, Representation, Type};

const UNOFFERED: &str = "unoffered";
/// It makes an array where [`allocated`] finds the type of the elements, and is like [`UNOFFERED`] elsewhere.
const ALLOCATE: &str = "allocate";

/// What a name expands to.
#[derive(Clone, Copy)]
enum Primitive {
    Operation(Operation),
    Identity,
    WeakPointer,
    Unoffered,
}

/// The name of a primitive at the type that it is given, so that one functor can serve every machine type.
///
/// `machine` in a name stands for the first machine type among the operands, or else for that of the result; and a
/// second `machine` for that of the result. `bytes_get` and `bytes_set` move a whole machine value, if given one.
pub(crate) fn at_type(name: &SmolStr, ty: &Type, types: &Inference) -> SmolStr {
    let [from, to] = types.resolve(ty).args() else { return name.clone() };
    let operands =
        if types.resolve(from).is_record() { types.resolve(from).args() } else { std::slice::from_ref(from) };
    let machine = |ty: &Type| types.representation(ty).machine();
    match (name.as_str(), operands.iter().chain([to]).find_map(machine)) {
        ("bytes_get", Some(ty)) => format_smolstr!("{ty}_read_bytes"),
        ("bytes_set", Some(ty)) => format_smolstr!("{ty}_write_bytes"),
        (_, first) => {
            // A functor's declaration does not know the type, and each instance asks again.
            let [first, last] = [first, machine(to)].map(|ty| ty.unwrap_or(Machine::I32).name());
            name.replacen("machine", first, 1).replace("machine", last).into()
        }
    }
}

/// These take their machine type and sign from each use, since C's types differ from one target to another.
pub(crate) const C_CASTS: [&str; 2] = ["c_from_int", "c_to_int"];

/// The operation that one of [`C_CASTS`] is at a use, unless that has no integer or pointer of C.
pub(crate) fn c_cast(name: &str, ty: &Type, types: &Inference) -> Option<SmolStr> {
    let ([from, to], is_to_c) = (<&[Type; 2]>::try_from(types.resolve(ty).args()).ok()?, name == C_CASTS[0]);
    match Scalar::of(types.resolve(if is_to_c { to } else { from }))? {
        Scalar::Machine(ty, sign) if !ty.is_float() => Some(if is_to_c { from_int(ty) } else { to_int(ty, sign) }),
        _ => None,
    }
}

/// How many operands the primitive of this name takes, if there is one.
pub(crate) fn arity(name: &str) -> Option<usize> {
    if C_CASTS.contains(&name) {
        return Some(1);
    }
    // A functor's declaration has `i32` for any machine type, even where only floats have the operation.
    Some(match find(name).or_else(|| find(&format!("f64{}", name.strip_prefix("i32")?)))? {
        Primitive::Operation(operation) => operation.arity(),
        Primitive::Identity | Primitive::WeakPointer | Primitive::Unoffered => 1,
    })
}

/// Emits a primitive that [`arity`] knows, other than the [`C_CASTS`].
pub(crate) fn emit(builder: &mut Builder, name: &str, operands: &[Var]) -> Var {
    match find(name) {
        Some(Primitive::Operation(operation)) => builder.operate(operation.name(), operands),
        Some(Primitive::Identity) => operands[0],
        Some(Primitive::WeakPointer) => {
            let cell = builder.operate("unknown_ref", &[]);
            builder.operate("ref_set", &[cell, operands[0]]);
            builder.operate("weak_new", &[cell])
        }
        Some(Primitive::Unoffered) => {
            let message = format!("modc does not offer `{}`", unoffered(name).unwrap_or_default());
            let message = builder.constant(Constant::String(message.into()));
            builder.operate("abandon", &[message])
        }
        // The builder reports an instance at a type that lacks the operation.
        None => builder.operate(name, operands),
    }
}

/// The member of MLton's structures that a name such as `unoffered MLton.World.save` stands in for. These two
/// primitives have that as an argument, after a space.
pub(crate) fn unoffered(name: &str) -> Option<&str> {
    name.split_once(' ').filter(|(primitive, _)| [UNOFFERED, ALLOCATE].contains(primitive)).map(|(_, member)| member)
}

pub(crate) fn is_weak_pointer_to_number(name: &str, ty: &Type, types: &Inference) -> bool {
    let is_number = |ty| matches!(types.representation(ty), Representation::Int | Representation::Machine(_));
    let ty = types.resolve(ty);
    name == "weak_pointer" && *ty.head() == Head::Function && ty.args().first().is_some_and(is_number)
}

pub(crate) fn is_allocation(name: &str) -> bool {
    name.split_once(' ').is_some_and(|(primitive, _)| primitive == ALLOCATE)
}

/// The type of the elements, if this is [`ALLOCATE`] at a type that says how to pack them. Only then is it
/// offered.
pub(crate) fn allocated<'t>(name: &str, ty: &'t Type, types: &'t Inference) -> Option<&'t Type> {
    let function = is_allocation(name).then(|| types.resolve(ty))?;
    let array = types.resolve(function.args().get(1).filter(|_| *function.head() == Head::Function)?);
    let element = array.args().first().filter(|_| Base::of(array) == Some(Base::Array))?;
    (!matches!(types.representation(element), Representation::Any | Representation::Tuple(None))).then_some(element)
}

/// A name is that of an operation of Core, unless the library has its own for it.
fn find(name: &str) -> Option<Primitive> {
    let name = match name {
        "identity" => return Some(Primitive::Identity),
        "weak_pointer" => return Some(Primitive::WeakPointer),
        _ if unoffered(name).is_some() => return Some(Primitive::Unoffered),
        "int_mod" => "modulo",
        "int_quot" => "quot",
        "int_rem" => "rem",
        "word_less" => "below",
        "word_and" => "bit_and",
        "word_or" => "bit_or",
        "word_xor" => "bit_xor",
        "word_shift_left" => "bit_shift_left",
        "word_shift_right_signed" => "bit_shift_right",
        "real_to_int" => "float_to_int",
        "bytes_get" => "string_get",
        "bytes_set" => "string_set",
        "exception_name" => "constructor_name",
        _ => name,
    };
    Operation::named(name).map(Primitive::Operation)
}
