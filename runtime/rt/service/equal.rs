//! Structural equality, from left to right, without recursion.
//!
//! An object is not taken to equal itself, since it may hold a function or a NaN.

use alloc::vec::Vec;
use core::cell::RefCell;

use modc_abi::fault::Fault;
use modc_abi::value::{Builtin, Class, Header};

use super::super::exception::{self, Outcome};
use super::super::global::Global;
use super::super::value::Value;
use super::string;

/// The fields of two objects that remain to compare. The last `raw` are unboxed floats.
#[derive(Clone, Copy, Default)]
pub(super) struct Uncompared {
    left: &'static [Value],
    right: &'static [Value],
    raw: usize,
}

globals! {
    /// Kept between calls, so that comparing does not call `malloc`.
    pub(super) static PENDING: RefCell<Vec<Uncompared>> = RefCell::new(Vec::new());
}

#[inline(always)]
fn is(header: Header, class: Class) -> bool {
    let (bits, mask) = class.bits_and_mask();
    header.0 as u8 & mask == bits
}

pub fn equal(mut left: Value, mut right: Value) -> Outcome {
    let mut pending = PENDING.borrow_mut();
    pending.clear();
    let mut rest = Uncompared::default();
    loop {
        let (a, b) = (left.header(), right.header());
        if a.is_some_and(|a| is(a, Class::Closure)) || b.is_some_and(|b| is(b, Class::Closure)) {
            return Err(exception::fault(Fault::ComparedFunction));
        }
        let same = match a {
            Some(_) if a != b => false,
            Some(header) if is(header, Class::String) => string::compare(left, right).is_eq(),
            Some(header) if header == Builtin::Int64.header() => left.fields() == right.fields(),
            Some(header) if header.is_immutable() => {
                if !rest.left.is_empty() {
                    pending.push(rest);
                }
                // SAFETY: comparing allocates nothing, and the next call starts by clearing what is pending.
                let (left, right) = unsafe { (Value::detach(left.fields()), Value::detach(right.fields())) };
                rest = Uncompared { left, right, raw: header.raw_fields() };
                true
            }
            _ => left == right,
        };
        if !same {
            return Ok(Value::FALSE);
        }
        (left, right) = loop {
            let is_raw = rest.left.len() <= rest.raw;
            match (rest.left.split_off_first(), rest.right.split_off_first()) {
                (Some(&a), Some(&b)) if !is_raw => break (a, b),
                (Some(a), Some(b)) if a.to_float() != b.to_float() => return Ok(Value::FALSE),
                (Some(_), Some(_)) => {}
                _ => match pending.pop() {
                    Some(outer) => rest = outer,
                    None => return Ok(Value::boolean(true)),
                },
            }
        };
    }
}
