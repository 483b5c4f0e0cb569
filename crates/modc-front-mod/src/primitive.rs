//! The operations that the library names as `@array_get`, and calls of C functions.

use modc_ir::{BitOp, Builder, Constant, Foreign, Kind, Label, Prim, Service, Test, Var};
use serde::{Deserialize, Serialize};

use crate::foreign;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Primitive {
    Prim(Prim),
    /// Whether a value is of a kind.
    Is(Kind),
    /// If its result is `optional`, a null pointer gives `None`.
    Foreign {
        function: Foreign,
        optional: bool,
        is_reentrant: bool,
    },
}

impl Primitive {
    pub fn named(name: &str) -> Option<Primitive> {
        Some(Primitive::Prim(match name {
            "is_string" => return Some(Primitive::Is(Kind::String)),
            "is_float" => return Some(Primitive::Is(Kind::FLOAT)),
            "int" => Prim::Expect(Kind::Int),
            "float" => Prim::Expect(Kind::FLOAT),
            "string" => Prim::Expect(Kind::String),
            "not" => Prim::Not,
            "bit_and" => Prim::Bit(BitOp::And),
            "bit_or" => Prim::Bit(BitOp::Or),
            "bit_xor" => Prim::Bit(BitOp::Xor),
            "shift_left" => Prim::Bit(BitOp::ShiftLeft),
            "shift_right" => Prim::Bit(BitOp::ShiftRight),
            "int_to_float" => Prim::INT_TO_FLOAT,
            "float_to_int" => Prim::FloatToInt,
            "sqrt" => Prim::SQRT,
            "float_abs" => Prim::FLOAT_ABS,
            "ref" => Prim::RefNew,
            "array_empty" => Prim::ArrayEmpty,
            "array_make" => Prim::ArrayMake,
            "array_length" => Prim::ArrayLength,
            "array_get" => Prim::ArrayGet,
            "array_set" => Prim::ArraySet,
            "string_length" => Prim::StringLength,
            "string_get" => Prim::StringGet,
            _ if let Some(function) = foreign::mathematics(name) => {
                return Some(Primitive::Foreign { function, optional: false, is_reentrant: false });
            }
            _ => Prim::Service(*Service::ALL.iter().find(|service| service.name() == name)?),
        }))
    }

    /// One without operands takes an argument, and ignores it.
    pub fn arity(self) -> usize {
        match self {
            Primitive::Prim(prim) => prim.arity().max(1),
            Primitive::Foreign { function, .. } => function.params().len().max(1),
            Primitive::Is(_) => 1,
        }
    }

    pub fn apply(self, b: &mut Builder, args: &[Var]) -> Var {
        match self {
            Primitive::Prim(prim) => b.emit_checked(prim, &args[..prim.arity()]),
            Primitive::Foreign { function, optional, is_reentrant } => {
                foreign::call(b, function, optional, is_reentrant, args)
            }
            Primitive::Is(kind) => {
                let (yes, no) = (b.label(), b.label());
                b.switch(args[0], vec![(Test::Kind(kind), yes)], Some(no));
                boolean(b, yes, no)
            }
        }
    }
}

/// Joins two branches in the boolean that tells them apart.
fn boolean(b: &mut Builder, yes: Label, no: Label) -> Var {
    let (done, result) = b.join(1);
    for (label, truth) in [(yes, true), (no, false)] {
        b.enter(label);
        let truth = b.constant(Constant::Bool(truth));
        b.jump(done, &[truth]);
    }
    b.enter(done);
    result[0]
}
