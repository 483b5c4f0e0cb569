//! Big integers in the heap, as [`modc_abi::service::Service::BigAdd`] describes them.
//!
//! GMP writes a result straight into a new string, which is then cut to size.

use alloc::vec::Vec;
use core::mem::MaybeUninit;
use core::slice;

use modc_abi::fault::Fault;
use modc_abi::value::{MAX_INT, MAX_LENGTH};

use super::super::exception::{self, Outcome};
use super::super::gmp::{self, Integer, Operation};
use super::super::value::Value;
use super::super::{heap, output};

const ZERO: Value = Value::int(0);
const ONE: Value = Value::int(1);

/// Whether it is negative, and its magnitude. `small` gives room for that of an integer.
#[inline(always)]
fn parts<'a>(value: &'a Value, small: &'a mut u64) -> (bool, &'a [u64]) {
    if value.header().is_none() {
        *small = value.to_int().unsigned_abs();
        return (value.to_int() < 0, &slice::from_ref(small)[..usize::from(*small != 0)]);
    }
    // SAFETY: a big integer is a string of words, with its sign first.
    let (sign, magnitude) = unsafe { value.whole_string_words().split_first().unwrap_unchecked() };
    (*sign != 0, magnitude)
}

#[inline(always)]
fn view<'a>(value: &'a Value, small: &'a mut u64) -> Integer<'a> {
    let (is_negative, magnitude) = parts(value, small);
    Integer::new(is_negative, magnitude)
}

/// At least the limbs that it has.
#[inline(always)]
fn limbs(value: Value) -> usize {
    value.header().map_or(1, |header| header.length() / 8 - 1)
}

/// The number that `compute` leaves in so many limbs, given the updated roots. That gives its size, with its sign.
#[inline(always)]
fn make(room: usize, roots: &mut [Value], compute: impl FnOnce(&[Value], &mut [MaybeUninit<u64>]) -> isize) -> Value {
    if room > gmp::MAX_LIMBS {
        output::die(&[b"out of memory: an integer would take more than 16 GB"]);
    }
    heap::words_at_most(1 + room, roots, |roots, words| {
        let size = compute(roots, &mut words[1..]);
        words[0].write(u64::from(size < 0));
        // SAFETY: a number that is not zero has its first limb.
        let low = if size == 0 { 0 } else { unsafe { words[1].assume_init() } };
        if size.unsigned_abs() <= 1 && low <= MAX_INT as u64 + u64::from(size < 0) {
            return Err(Value::int(low as i64 * size as i64));
        }
        Ok(1 + size.unsigned_abs())
    })
    .unwrap_or_else(|small| small)
}

#[inline(always)]
pub fn apply(a: Value, b: Value, operation: Operation) -> Value {
    make((operation.room)(limbs(a), limbs(b)), &mut [a, b], |roots, room| {
        operation.apply(room, &view(&roots[0], &mut 0), &view(&roots[1], &mut 0))
    })
}

/// Like the next two, it spares a copy where an operand is the result. Sparse data has many such.
pub fn add(a: Value, b: Value) -> Value {
    match (a, b) {
        (ZERO, other) | (other, ZERO) => other,
        _ => apply(a, b, gmp::ADD),
    }
}

pub fn subtract(a: Value, b: Value) -> Value {
    match (a, b) {
        (_, ZERO) => a,
        (ZERO, _) => negate(b),
        _ => apply(a, b, gmp::SUBTRACT),
    }
}

pub fn multiply(a: Value, b: Value) -> Value {
    match (a, b) {
        (ZERO, _) | (_, ZERO) => ZERO,
        (ONE, other) | (other, ONE) => other,
        _ => apply(a, b, gmp::MULTIPLY),
    }
}

/// It is not zero. GMP would copy a limb at a time.
fn negate(a: Value) -> Value {
    make(limbs(a), &mut [a], |roots, room| {
        let small = &mut 0;
        let (is_negative, magnitude) = parts(&roots[0], small);
        room.write_copy_of_slice(magnitude);
        if is_negative { room.len() as isize } else { -(room.len() as isize) }
    })
}

#[inline(always)]
pub fn divide(a: Value, b: Value, operation: Operation) -> Outcome {
    if b == ZERO { Err(exception::fault(Fault::DivideByZero)) } else { Ok(apply(a, b, operation)) }
}

pub fn shift(a: Value, count: i64) -> Outcome {
    if a == ZERO {
        return Ok(a);
    }
    if count > MAX_LENGTH {
        return Err(exception::fault(Fault::Overflow));
    }
    let room = limbs(a).saturating_add_signed((count / 64) as isize) + 1;
    Ok(make(room, &mut [a], |roots, room| gmp::shift(room, &view(&roots[0], &mut 0), count)))
}

/// Without GMP, so that a program which only compares does not carry it.
pub fn compare(a: Value, b: Value) -> Value {
    let (small_a, small_b) = (&mut 0, &mut 0);
    let ((a_is_negative, a), (b_is_negative, b)) = (parts(&a, small_a), parts(&b, small_b));
    let order = || a.len().cmp(&b.len()).then_with(|| a.iter().rev().cmp(b.iter().rev()));
    let order = b_is_negative.cmp(&a_is_negative).then_with(|| if a_is_negative { order().reverse() } else { order() });
    Value::int(order as i64)
}

pub fn is_negative(a: Value) -> bool {
    parts(&a, &mut 0).0
}

/// Also without GMP, since any program may show a value. It takes quadratic time.
pub fn write_decimal(a: Value, text: &mut Vec<u8>) {
    const DIGITS: u32 = 9;
    const BASE: u64 = 10_u64.pow(DIGITS);
    let small = &mut 0;
    let (is_negative, magnitude) = parts(&a, small);
    let mut halves: Vec<u32> = magnitude.iter().flat_map(|limb| [*limb as u32, (limb >> 32) as u32]).collect();
    let start = text.len();
    while !halves.is_empty() {
        let mut rest = 0;
        for half in halves.iter_mut().rev() {
            rest = rest << 32 | u64::from(*half);
            (*half, rest) = ((rest / BASE) as u32, rest % BASE);
        }
        text.extend((0..DIGITS).map(|place| b'0' + (rest / 10_u64.pow(place) % 10) as u8));
        halves.pop_if(|half| *half == 0);
    }
    while text.len() > start + 1 && text.pop_if(|digit| *digit == b'0').is_some() {}
    text.extend(is_negative.then_some(b'-'));
    text[start..].reverse();
}

pub fn to_digits(a: Value, radix: i64) -> Value {
    let digits = gmp::to_digits(parts(&a, &mut 0).1, radix as u32);
    let digits = &digits[digits.iter().position(|digit| *digit != 0).unwrap_or(digits.len() - 1)..];
    heap::string(digits.len(), &mut [], |_, text| {
        text.iter_mut().zip(digits).for_each(|(to, digit)| *to = digit + if *digit < 10 { b'0' } else { b'A' - 10 });
    })
}

pub fn from_digits(text: Value, radix: i64) -> Value {
    let value = |digit: &u8| (digit & 15) + if *digit > b'9' { 9 } else { 0 };
    let digits: Vec<u8> = text.bytes().iter().skip_while(|digit| **digit == b'0').map(value).collect();
    if digits.is_empty() {
        return ZERO;
    }
    let radix = radix as u32;
    make(gmp::room_for_digits(digits.len(), radix), &mut [], |_, room| gmp::from_digits(room, &digits, radix))
}
