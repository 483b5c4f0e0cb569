//! C's mathematics.

use modc_ir::{CType, Machine};
use smallvec::SmallVec;

use super::call::Call;
use crate::value::Value;

/// `None` unless the function is known, and was declared as pure and with its own type.
pub(super) fn call(call: &Call<'_>) -> Option<Value> {
    let function = call.function;
    if !function.is_pure() || function.params().iter().chain([&function.result()]).any(|ty| *ty != CType::DOUBLE) {
        return None;
    }
    let args: SmallVec<[f64; 3]> =
        call.args.iter().filter_map(|arg| arg.bits(Machine::F64)).map(f64::from_bits).collect();
    Some(Value::Float(match (function.name(), &args[..]) {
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
    }))
}
