//! The operations that the Basis Library names with `_prim`.

use modc_ir::{
    Arith, BitOp, Builder, Compare, Constant, Kind, Op, Operands, Prim, Service, Test, Var, WideOp, WideTest, WordOp,
};

/// What a name expands to.
#[derive(Clone, Copy)]
enum Primitive {
    Prim(Prim),
    Identity,
    IsInt,
    RealEqual,
    /// Its count is an `int`.
    WideShift(WideOp),
}

/// How many operands the primitive of this name takes, if there is one.
pub(crate) fn arity(name: &str) -> Option<usize> {
    Some(match find(name)? {
        Primitive::Prim(prim) => prim.arity(),
        Primitive::Identity | Primitive::IsInt => 1,
        Primitive::RealEqual | Primitive::WideShift(_) => 2,
    })
}

/// Emits a primitive that [`arity`] knows.
pub(crate) fn emit(builder: &mut Builder, name: &str, operands: &[Var]) -> Var {
    let mut apply = |prim: Prim, operands: &[Var]| builder.emit(Op::Prim(prim, operands.to_vec()));
    match find(name).expect("the name was checked") {
        Primitive::Prim(prim) => apply(prim, operands),
        Primitive::Identity => operands[0],
        Primitive::IsInt => is_int(builder, operands[0]),
        Primitive::RealEqual => {
            let floats = [0, 1].map(|index| apply(Prim::Trust(Kind::Float), &[operands[index]]));
            apply(Prim::Equal, &floats)
        }
        Primitive::WideShift(op) => {
            let count = apply(Prim::IntToWide, &[operands[1]]);
            apply(Prim::Wide(op), &[operands[0], count])
        }
    }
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
        "real_equal" => return Some(Primitive::RealEqual),
        "word64_shift_left" => return Some(Primitive::WideShift(WideOp::ShiftLeft)),
        "word64_shift_right" => return Some(Primitive::WideShift(WideOp::ShiftRight)),
        "word64_shift_right_signed" => return Some(Primitive::WideShift(WideOp::ShiftRightSigned)),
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
        "word64_add" => Prim::Wide(WideOp::Add),
        "word64_sub" => Prim::Wide(WideOp::Sub),
        "word64_mul" => Prim::Wide(WideOp::Mul),
        "word64_and" => Prim::Wide(WideOp::And),
        "word64_or" => Prim::Wide(WideOp::Or),
        "word64_xor" => Prim::Wide(WideOp::Xor),
        "word64_div" => Prim::Wide(WideOp::Div),
        "word64_mod" => Prim::Wide(WideOp::Mod),
        "int64_quot" => Prim::Wide(WideOp::Quot),
        "int64_rem" => Prim::Wide(WideOp::Rem),
        "word64_mul_high" => Prim::Wide(WideOp::MulHigh),
        "int64_mul_high" => Prim::Wide(WideOp::MulHighSigned),
        "word64_equal" => Prim::WideTest(WideTest::Equal),
        "word64_less" => Prim::WideTest(WideTest::Below),
        "int64_less" => Prim::WideTest(WideTest::Less),
        "word64_from_int" => Prim::IntToWide,
        "word64_to_int" => Prim::WideToInt,
        "real_abs" => Prim::FloatAbs,
        "real_sqrt" => Prim::Sqrt,
        "real_from_int" => Prim::IntToFloat,
        "real_to_int" => Prim::FloatToInt,
        "array_make" => Prim::TypedArrayMake,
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
            .or_else(|| Service::ALL.iter().find(|it| it.name() == name).map(|it| Prim::Service(*it)))?,
    }))
}

/// A name such as `int_add` or `string_less`.
fn overloaded(name: &str) -> Option<Prim> {
    let (operands, operation) = match name.split_once('_')? {
        ("int", operation) => (Operands::Int, operation),
        ("real", operation) => (Operands::Float, operation),
        ("string", operation) => (Operands::String, operation),
        _ => return None,
    };
    Some(match operation {
        "less" => Prim::Compare(Compare::Less, operands),
        "less_equal" => Prim::Compare(Compare::LessOrEqual, operands),
        "greater" => Prim::Compare(Compare::Greater, operands),
        "greater_equal" => Prim::Compare(Compare::GreaterOrEqual, operands),
        _ if operands == Operands::String => return None,
        "add" => Prim::Arith(Arith::Add, operands),
        "sub" => Prim::Arith(Arith::Sub, operands),
        "mul" => Prim::Arith(Arith::Mul, operands),
        "div" => Prim::Arith(Arith::Div, operands),
        "negate" => Prim::Negate(operands),
        _ => return None,
    })
}
