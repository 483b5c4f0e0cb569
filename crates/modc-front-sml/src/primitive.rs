//! The operations that the Basis Library names with `_prim`.

use std::sync::LazyLock;

use modc_ir::{
    Arith, BitOp, Builder, Compare, Constant, Conversion, Keeps, Kind, Machine, MachineOp, MachineTest, Op, Operands,
    Prim, Service, Sign, Test, Var, WordOp,
};
use rustc_hash::FxHashMap;
use smol_str::{SmolStr, format_smolstr};

use crate::foreign::Scalar;
use crate::types::{Base, Head, Inference, Representation, Type};

/// What a name expands to.
#[derive(Clone, Copy)]
enum Primitive {
    Prim(Prim),
    Identity,
    IsInt,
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
        ("bytes_get", Some(ty)) => format_smolstr!("{}", Prim::ReadBytes(ty)),
        ("bytes_set", Some(ty)) => format_smolstr!("{}", Prim::WriteBytes(ty)),
        (_, first) => {
            // A functor's declaration does not know the type, and each instance asks again.
            let [first, last] = [first, machine(to)].map(|ty| ty.unwrap_or(Machine::I32).name());
            name.replacen("machine", first, 1).replace("machine", last).into()
        }
    }
}

/// These take their machine type and sign from each use, since C's types differ from one target to another.
pub(crate) const C_CASTS: [&str; 2] = ["c_from_int", "c_to_int"];

/// The primitive that one of [`C_CASTS`] is at a use, unless that has no integer or pointer of C.
pub(crate) fn c_cast(name: &str, ty: &Type, types: &Inference) -> Option<Prim> {
    let ([from, to], is_to_c) = (<&[Type; 2]>::try_from(types.resolve(ty).args()).ok()?, name == C_CASTS[0]);
    match Scalar::of(types.resolve(if is_to_c { to } else { from }))? {
        Scalar::Machine(ty, sign) if !ty.is_float() => {
            Some(if is_to_c { Prim::FromInt(ty) } else { Prim::ToInt(ty, sign) })
        }
        _ => None,
    }
}

/// How many operands the primitive of this name takes, if there is one.
pub(crate) fn arity(name: &str) -> Option<usize> {
    if C_CASTS.contains(&name) {
        return Some(1);
    }
    Some(match find(name)? {
        Primitive::Prim(prim) => prim.arity(),
        Primitive::Identity | Primitive::IsInt | Primitive::WeakPointer | Primitive::Unoffered => 1,
    })
}

/// Emits a primitive that [`arity`] knows, other than the [`C_CASTS`].
pub(crate) fn emit(builder: &mut Builder, name: &str, operands: &[Var]) -> Var {
    match find(name).expect("the name was checked") {
        Primitive::Prim(prim) => builder.emit(Op::Prim(prim, operands.to_vec())),
        Primitive::Identity => operands[0],
        Primitive::IsInt => is_int(builder, operands[0]),
        Primitive::WeakPointer => {
            let cell = builder.emit(Op::Prim(Prim::Service(Service::UnknownRef), Vec::new()));
            builder.emit(Op::Prim(Prim::RefSet, vec![cell, operands[0]]));
            builder.emit(Op::Prim(Prim::Service(Service::WeakNew), vec![cell]))
        }
        Primitive::Unoffered => {
            let message = format!("modc does not offer `{}`", unoffered(name).unwrap_or_default());
            let message = builder.constant(Constant::String(message.as_bytes().into()));
            builder.emit(Op::Prim(Prim::Service(Service::Abandon), vec![message]))
        }
    }
}

/// The member of MLton's structures that a name such as `unoffered MLton.World.save` stands in for.
pub(crate) fn unoffered(name: &str) -> Option<&str> {
    name.strip_prefix("unoffered ")
}

pub(crate) fn is_weak_pointer_to_number(name: &str, ty: &Type, types: &Inference) -> bool {
    let is_number = |ty| matches!(types.representation(ty), Representation::Int | Representation::Machine(_));
    let ty = types.resolve(ty);
    name == "weak_pointer" && *ty.head() == Head::Function && ty.args().first().is_some_and(is_number)
}

pub(crate) fn is_allocation(name: &str) -> bool {
    unoffered(name).is_some_and(|member| member.starts_with("Unsafe.Array.alloc"))
}

/// The type of the elements, if this is `Unsafe.Array.alloc` at a type that says how to pack them. Only then is it
/// offered.
pub(crate) fn allocated<'t>(name: &str, ty: &'t Type, types: &'t Inference) -> Option<&'t Type> {
    let function = is_allocation(name).then(|| types.resolve(ty))?;
    let array = types.resolve(function.args().get(1).filter(|_| *function.head() == Head::Function)?);
    let element = array.args().first().filter(|_| Base::of(array) == Some(Base::Array))?;
    (!matches!(types.representation(element), Representation::Any | Representation::Tuple(None))).then_some(element)
}

fn is_int(builder: &mut Builder, value: Var) -> Var {
    let (yes, no) = (builder.label(), builder.label());
    builder.switch(value, vec![(Test::Kind(Kind::Int), yes)], Some(no));
    let (done, result) = builder.join(1);
    for (label, truth) in [(yes, true), (no, false)] {
        builder.enter(label);
        let truth = builder.constant(Constant::Bool(truth));
        builder.jump(done, &[truth]);
    }
    builder.enter(done);
    result[0]
}

fn find(name: &str) -> Option<Primitive> {
    Some(Primitive::Prim(match name {
        "identity" => return Some(Primitive::Identity),
        "is_int" => return Some(Primitive::IsInt),
        "weak_pointer" => return Some(Primitive::WeakPointer),
        _ if unoffered(name).is_some() => return Some(Primitive::Unoffered),
        "trust_int" => Prim::Trust(Kind::Int),
        "identical" => Prim::Identical,
        "not" => Prim::Not,
        "ref_get" => Prim::RefGet,
        "ref_set" => Prim::RefSet,
        "int_mod" => Prim::Modulo,
        "int_quot" => Prim::Quot,
        "int_rem" => Prim::Rem,
        "word_add" => Prim::Word(WordOp::Add),
        "word_sub" => Prim::Word(WordOp::Sub),
        "word_mul" => Prim::Word(WordOp::Mul),
        "word_div" => Prim::Word(WordOp::Div),
        "word_mod" => Prim::Word(WordOp::Mod),
        "word_less" => Prim::Below,
        "word_and" => Prim::Bit(BitOp::And),
        "word_or" => Prim::Bit(BitOp::Or),
        "word_xor" => Prim::Bit(BitOp::Xor),
        "word_shift_left" => Prim::Bit(BitOp::ShiftLeft),
        "word_shift_right" => Prim::Word(WordOp::ShiftRight),
        "word_shift_right_signed" => Prim::Bit(BitOp::ShiftRight),
        "real_to_int" => Prim::FloatToInt,
        "array_make" => Prim::ArrayMake,
        "array_empty" => Prim::ArrayEmpty,
        "array_length" => Prim::ArrayLength,
        "array_get" => Prim::ArrayGet,
        "array_set" => Prim::ArraySet,
        "vector_make" => Prim::VectorMake,
        "vector_empty" => Prim::VectorEmpty,
        "string_length" => Prim::StringLength,
        "string_get" | "bytes_get" => Prim::StringGet,
        "bytes_set" => Prim::StringSet,
        "exception_name" => Prim::Service(Service::ConstructorName),
        _ => overloaded(name)
            .or_else(|| ON_MACHINES.get(name).copied())
            .or_else(|| Service::ALL.iter().find(|it| it.name() == name).map(|it| Prim::Service(*it)))?,
    }))
}

/// By the names with which Core prints them, such as `i32_add` and `i8_bits_i64`.
static ON_MACHINES: LazyLock<FxHashMap<String, Prim>> = LazyLock::new(|| {
    let mut all = Vec::new();
    for ty in Machine::ALL {
        all.extend(MachineOp::ALL.map(|op| Prim::Machine(ty, op)));
        all.extend(MachineTest::ALL.map(|test| Prim::MachineTest(ty, test)));
        all.extend([Prim::FromInt(ty), Prim::ToInt(ty, Sign::Signed), Prim::ToInt(ty, Sign::Unsigned)]);
        all.extend([Prim::ReadBytes(ty), Prim::WriteBytes(ty), Prim::ReadMemory(ty), Prim::WriteMemory(ty)]);
        for keeps in [Keeps::Bits, Keeps::Number] {
            all.extend(Machine::ALL.map(|to| Prim::Convert(Conversion { from: ty, to, keeps })));
        }
    }
    all.into_iter().map(|prim| (prim.to_string(), prim)).collect()
});

/// A name such as `int_add` or `string_less`.
fn overloaded(name: &str) -> Option<Prim> {
    let (operands, operation) = match name.split_once('_')? {
        ("int", operation) => (Operands::Int, operation),
        ("string", operation) => (Operands::String, operation),
        _ => return None,
    };
    Some(match operation {
        "less" => Prim::Compare(Compare::Less, operands),
        "less_or_equal" => Prim::Compare(Compare::LessOrEqual, operands),
        "greater" => Prim::Compare(Compare::Greater, operands),
        "greater_or_equal" => Prim::Compare(Compare::GreaterOrEqual, operands),
        _ if operands == Operands::String => return None,
        "add" => Prim::Arith(Arith::Add, operands),
        "sub" => Prim::Arith(Arith::Sub, operands),
        "mul" => Prim::Arith(Arith::Mul, operands),
        "div" => Prim::Arith(Arith::Div, operands),
        "negate" => Prim::Negate(operands),
        _ => return None,
    })
}
