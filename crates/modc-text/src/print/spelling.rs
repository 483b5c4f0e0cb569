//! How constants, promises and the parts of C are written.

use modc_ir::text::{commas, snake_case};
use modc_ir::{Builtin, CType, Constant, Foreign, ForeignAccess, Machine, Promise, Sign};

use crate::lexer::string;

pub fn builtin_name(builtin: Builtin) -> &'static str {
    match builtin {
        Builtin::Nil => "Nil",
        Builtin::Cons => "Cons",
        other => other.name(),
    }
}

/// The sign of a type of C that is written without one.
pub fn usual_sign(ty: Machine) -> Sign {
    if ty == Machine::Address { Sign::Unsigned } else { Sign::Signed }
}

pub fn constant(constant: &Constant) -> String {
    match *constant {
        Constant::Machine(ty, bits) if ty.is_float() && !ty.float(bits).is_finite() => format!("{ty} {bits:#x}"),
        Constant::Machine(Machine::F32, bits) => format!("f32 {:?}", f32::from_bits(bits as u32)),
        Constant::Machine(ty, bits) if !ty.is_float() => format!("{ty} {}", ty.signed(bits)),
        _ => constant.to_string(),
    }
}

pub fn promise(promise: Promise) -> String {
    match promise {
        Promise::Tuple | Promise::Other => snake_case(promise),
        Promise::Packed { element, is_vector: true } => format!("packed_vector {element}"),
        Promise::Packed { element, is_vector: false } => format!("packed_array {element}"),
        Promise::Kind(kind) => kind.to_string(),
    }
}

fn c_type(ty: &CType) -> String {
    match *ty {
        CType::Machine(ty, sign) if sign == usual_sign(ty) => ty.to_string(),
        CType::Machine(ty, sign) => format!("{} {ty}", snake_case(sign)),
        other => snake_case(other),
    }
}

fn signature(params: Option<&[CType]>, result: CType) -> String {
    let params = params.map(|params| format!("({})", commas(params.iter().map(c_type)))).unwrap_or_default();
    format!("{params} -> {}", c_type(&result))
}

/// Without its operands.
pub fn foreign(function: Foreign) -> String {
    let (name, pure) = (string(function.name().as_bytes()), if function.is_pure() { "pure " } else { "" });
    match (function.export(), function.reach()) {
        (Some(export), _) => {
            let (name, public) = (string(export.name.as_bytes()), if export.is_public { "public " } else { "" });
            format!("define {public}{name}{}", signature(export.params.as_deref(), export.result))
        }
        (_, ForeignAccess::Call) => {
            format!("foreign {pure}{name}{} ", signature(Some(function.params()), function.result()))
        }
        (_, ForeignAccess::Indirect) => {
            format!("foreign {pure}*{} ", signature(Some(&function.params()[1..]), function.result()))
        }
        _ => format!("address_of {name}"),
    }
}
