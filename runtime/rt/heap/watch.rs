//! The services that make weak pointers and watch objects. [`super::weak`] is the collector's side of them.

use modc_abi::value::Header;

use super::super::value::Value;

/// A weak pointer holds its target in a raw field, or else `()`.
const POINTER: Header = Header::UNBOXED_REF;

pub fn add(target: Value, holder: Value) {
    super::collector().weak.add(target, holder);
}

/// [`modc_abi::service::Service::WeakNew`]. An integer is kept, since it may be a big one that is small.
pub fn new_pointer(reference: Value) -> Value {
    let mut roots = [reference.fields()[0]];
    let is_immediate = roots[0].word() & 3 == 3;
    let pointer = super::object(POINTER, &mut roots, |roots, _| if is_immediate { Value::UNIT } else { roots[0] });
    if roots[0].header().is_some() {
        add(roots[0], pointer);
    }
    pointer
}

/// [`modc_abi::service::Service::Watch`]
pub fn watch(object: Value, number: Value) {
    add(object, number);
}

/// [`modc_abi::service::Service::TakeDead`]
pub fn take_dead() -> Value {
    super::collector().weak.dead.pop().unwrap_or(Value::int(-1))
}
