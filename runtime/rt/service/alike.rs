//! Structural equality for typed languages, without recursion. Floats compare by their bits.

use alloc::vec::Vec;
use core::cell::RefCell;

use modc_abi::value::{Class, Header};

use super::super::global::Global;
use super::super::value::Value;

/// The parts of two objects that remain to compare.
type Uncompared = (&'static [Value], &'static [Value]);

globals! {
    /// Kept between calls, to spare calls of `malloc`. A last part leaves nothing here, so a list needs no room.
    pub(super) static PENDING: RefCell<Vec<Uncompared>> = RefCell::new(Vec::new());
}

/// Up to so many words of a string are compared without the C library.
const MAX_SHORT: usize = 8;

#[inline(always)]
fn is(header: Header, class: Class) -> bool {
    header.0 as u8 == class.bits_and_mask().0
}

/// Of two strings of one length.
#[inline(always)]
fn same_bytes(left: Value, right: Value) -> bool {
    let (a, b) = (left.string_words(), right.string_words());
    if a.len() > MAX_SHORT { a == b } else { a.iter().zip(b).all(|(a, b)| a == b) }
}

/// The two are not the same word.
#[inline(always)]
pub fn alike(left: Value, right: Value) -> bool {
    match left.header() {
        header if header != right.header() => false,
        Some(header) if is(header, Class::String) => same_bytes(left, right),
        _ => walk(left, right),
    }
}

#[inline(never)]
fn walk(mut left: Value, mut right: Value) -> bool {
    let mut pending = PENDING.borrow_mut();
    pending.clear();
    let mut rest: Uncompared = (&[], &[]);
    loop {
        let Some(header) = left.header().filter(|header| Some(*header) == right.header()) else { return false };
        let parts: (&[Value], &[Value]) = if header.is_immutable() {
            let tagged = header.fields() - header.raw_fields();
            let ((a, raw_a), (b, raw_b)) = (left.fields().split_at(tagged), right.fields().split_at(tagged));
            if raw_a.iter().zip(raw_b).any(|(a, b)| a != b) {
                return false;
            }
            (a, b)
        } else if is(header, Class::Vector) {
            (left.elements(), right.elements())
        } else if is(header, Class::String) && same_bytes(left, right)
            || header.is_packed_vector() && left.packed_bytes() == right.packed_bytes()
        {
            (&[], &[])
        } else {
            return false;
        };
        if !parts.0.is_empty() {
            if !rest.0.is_empty() {
                pending.push(rest);
            }
            // SAFETY: comparing allocates nothing, and the next call starts by clearing what is pending.
            rest = unsafe { (Value::detach(parts.0), Value::detach(parts.1)) };
        }
        (left, right) = loop {
            match (rest.0.split_off_first(), rest.1.split_off_first()) {
                (Some(a), Some(b)) if a == b => {}
                (Some(&a), Some(&b)) => break (a, b),
                _ => match pending.pop() {
                    Some(outer) => rest = outer,
                    None => return true,
                },
            }
        };
    }
}
