//! C's mathematics.

use modc_ir::{CType, Machine};
use smallvec::SmallVec;

use super::call::Call;
use crate::value::Value;

/// The function of this name, at either type of float.
macro_rules! evaluate {
    ($name:expr, $args:expr) => {
        match ($name, &$args[..]) {
            ("floor", [x]) => x.floor(),
            ("ceil", [x]) => x.ceil(),
            ("round", [x]) => x.round(),
            ("sin", [x]) => x.sin(),
            ("cos", [x]) => x.cos(),
            ("tan", [x]) => x.tan(),
            ("asin", [x]) => x.asin(),
            ("acos", [x]) => x.acos(),
            ("atan", [x]) => x.atan(),
            ("atan2", [y, x]) => y.atan2(*x),
            ("sinh", [x]) => x.sinh(),
            ("cosh", [x]) => x.cosh(),
            ("tanh", [x]) => x.tanh(),
            ("exp", [x]) => x.exp(),
            ("log", [x]) => x.ln(),
            ("log10", [x]) => x.log10(),
            ("pow", [x, y]) => x.powf(*y),
            ("fmod", [x, y]) => x % y,
            ("fma", [x, y, z]) => x.mul_add(*y, *z),
            _ => return None,
        }
    };
}

/// `None` unless the function is known, and was declared as pure and with its own type.
pub(super) fn call(call: &Call<'_>) -> Option<Value> {
    let (function, result) = (call.function, call.function.result());
    let ty = result.machine().filter(|ty| ty.is_float())?;
    if !function.is_pure() || function.params().iter().any(|param| param.machine() != Some(ty)) {
        return None;
    }
    let bits = call.args.iter().filter_map(|arg| arg.bits(ty));
    Some(if result == CType::DOUBLE {
        let args: SmallVec<[f64; 3]> = bits.map(f64::from_bits).collect();
        Value::Float(evaluate!(function.name(), args))
    } else {
        let args: SmallVec<[f32; 3]> = bits.map(|bits| f32::from_bits(bits as u32)).collect();
        Value::machine(Machine::F32, evaluate!(function.name().strip_suffix('f')?, args).to_bits().into())
    })
}
