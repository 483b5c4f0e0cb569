//! Big integers in the heap, as [`modc_abi::service::Service::BigAdd`] describes them.

use alloc::vec::Vec;

use modc_abi::fault::Fault;
use modc_abi::value::{MAX_INT, MAX_LENGTH};

use super::super::big::{self, Big, limbs, radix};
use super::super::context::CONTEXT;
use super::super::value::Value;
use super::super::{exception, heap};
use super::Outcome;

/// `small` gives room for the magnitude of an integer.
#[inline(always)]
fn view(value: Value, small: &mut [u64; 1]) -> Big<'_> {
    if let [sign, magnitude @ .., _] = value.string_words() {
        return Big { is_negative: *sign != 0, magnitude };
    }
    small[0] = value.to_int().unsigned_abs();
    Big { is_negative: value.to_int() < 0, magnitude: limbs::trimmed(small) }
}

fn make(is_negative: bool, magnitude: &[u64]) -> Value {
    match *limbs::trimmed(magnitude) {
        [] => Value::int(0),
        [word] if word <= MAX_INT as u64 + u64::from(is_negative) => {
            Value::int(if is_negative { -(word as i64) } else { word as i64 })
        }
        ref words => heap::string(8 * (1 + words.len()), &mut [], |_, bytes| {
            bytes[..8].copy_from_slice(&u64::from(is_negative).to_le_bytes());
            bytes[8..].as_chunks_mut().0.iter_mut().zip(words).for_each(|(bytes, word)| *bytes = word.to_le_bytes());
        }),
    }
}

#[inline(always)]
pub fn binary(a: Value, b: Value, operation: impl FnOnce(&mut Vec<u64>, Big<'_>, Big<'_>) -> bool) -> Outcome {
    let mut buffer = CONTEXT.services.magnitude.borrow_mut();
    let is_negative = operation(&mut buffer, view(a, &mut [0]), view(b, &mut [0]));
    Ok(make(is_negative, &buffer))
}

pub fn divide(a: Value, b: Value, operation: fn(&mut Vec<u64>, Big<'_>, Big<'_>) -> bool) -> Outcome {
    if b == Value::int(0) { Err(exception::fault(Fault::DivideByZero)) } else { binary(a, b, operation) }
}

pub fn bitwise(a: Value, b: Value, combine: fn(u64, u64) -> u64) -> Outcome {
    binary(a, b, |out, a, b| big::bitwise(out, a, b, combine))
}

pub fn shift(a: Value, count: i64) -> Outcome {
    if count > MAX_LENGTH && a != Value::int(0) {
        return Err(exception::fault(Fault::Overflow));
    }
    binary(a, a, |out, a, _| big::shift(out, a, count))
}

pub fn compare(a: Value, b: Value) -> Value {
    Value::int(big::compare(view(a, &mut [0]), view(b, &mut [0])) as i64)
}

pub fn to_digits(a: Value, radix: i64) -> Value {
    heap::copy_string(&radix::to_digits(view(a, &mut [0]).magnitude, radix as u64))
}

pub fn from_digits(digits: Value, radix: i64) -> Value {
    make(false, &radix::from_digits(digits.bytes(), radix as u64))
}
