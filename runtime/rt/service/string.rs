//! Making strings, and converting floats to and from them.

use alloc::vec::Vec;
use core::cmp::Ordering;
use core::fmt;

use modc_abi::fault::Fault;
use modc_abi::value::{Builtin, Class, MAX_LENGTH};

use super::super::value::Value;
use super::super::{exception, heap};
use super::Outcome;

const MAX_DIGITS: i64 = 1000;
/// Up to so many bytes are compared without the C library.
const MAX_SHORT: usize = 64;

/// Fills the start of `rest` with some bytes, and moves it past them.
#[inline(always)]
fn put(rest: &mut &mut [u8], bytes: &[u8]) {
    /// Copies from `N` to `2 * N` bytes as two pieces that may overlap.
    fn ends<const N: usize>(to: &mut [u8], from: &[u8]) {
        let last = from.len() - N;
        to[..N].copy_from_slice(&from[..N]);
        to[last..last + N].copy_from_slice(&from[last..last + N]);
    }
    let Some(start) = rest.split_off_mut(..bytes.len()) else { return };
    match bytes.len() {
        0 => {}
        1 => start[0] = bytes[0],
        2..4 => ends::<2>(start, bytes),
        4..8 => ends::<4>(start, bytes),
        8..=16 => ends::<8>(start, bytes),
        _ => start.copy_from_slice(bytes),
    }
}

/// By words, since most strings are too short to repay a call of `memcmp`. The padding is zeros, so it sorts first.
#[inline(always)]
pub fn compare(left: Value, right: Value) -> Ordering {
    // SAFETY: a service's caller has checked its arguments.
    let (a, b) = unsafe { (left.first_string_word(), right.first_string_word()) };
    if a != b { a.to_be().cmp(&b.to_be()) } else { compare_in_full(left, right) }
}

#[inline(never)]
fn compare_in_full(left: Value, right: Value) -> Ordering {
    let (a, b) = (left.string_words(), right.string_words());
    if a.len().min(b.len()) > MAX_SHORT / 8 {
        return left.bytes().cmp(right.bytes());
    }
    match a.iter().zip(b).find(|(a, b)| a != b) {
        Some((a, b)) => a.to_be().cmp(&b.to_be()),
        None => left.bytes().len().cmp(&right.bytes().len()),
    }
}

pub fn concat(left: Value, right: Value) -> Value {
    match (left.bytes().len(), right.bytes().len()) {
        (0, _) => right,
        (_, 0) => left,
        (a, b) => heap::string(a + b, &mut [left, right], |parts, mut text| {
            parts.iter().for_each(|part| put(&mut text, part.bytes()));
        }),
    }
}

pub fn slice(text: Value, from: i64, below: i64) -> Outcome {
    let range = from as usize..below as usize;
    let length = text.bytes().get(range.clone()).ok_or_else(|| exception::fault(Fault::OutOfBounds))?.len();
    Ok(heap::string(length, &mut [text], |roots, mut part| put(&mut part, &roots[0].bytes()[range])))
}

pub fn join(separator: Value, list: Value) -> Outcome {
    let not_strings = || exception::fault(Fault::NotStringList);
    let (mut rest, mut length, gap) = (list, 0, separator.bytes().len());
    while let Some((head, tail)) = rest.as_cons() {
        length += gap + head.as_string().ok_or_else(not_strings)?.len();
        rest = tail;
    }
    if rest.word() != Builtin::Nil.word() {
        return Err(not_strings());
    }
    Ok(heap::string(length.saturating_sub(gap), &mut [separator, list], |roots, mut text| {
        let (mut rest, mut before) = (roots[1], &[][..]);
        while let Some((head, tail)) = rest.as_cons() {
            put(&mut text, before);
            put(&mut text, head.bytes());
            (rest, before) = (tail, roots[0].bytes());
        }
    }))
}

pub fn from_byte(byte: i64) -> Outcome {
    let byte = u8::try_from(byte).map_err(|_| exception::fault(Fault::OutOfBounds))?;
    Ok(heap::string(1, &mut [], |_, text| text[0] = byte))
}

pub fn zeros(class: Class, length: i64) -> Outcome {
    if !(0..=MAX_LENGTH).contains(&length) {
        return Err(exception::fault(Fault::OutOfBounds));
    }
    // The heap clears the last word, which is all of a short string.
    Ok(heap::bytes(class, length as usize, &mut [], |_, bytes| {
        if length >= 8 {
            bytes.fill(0)
        }
    }))
}

pub fn copy(source: Value, from: i64, target: Value, to: i64, count: i64) -> Outcome {
    let (source, target) = (source.writable_bytes(), target.writable_bytes());
    if from | to | count < 0 || from + count > source.len() as i64 || to + count > target.len() as i64 {
        return Err(exception::fault(Fault::OutOfBounds));
    }
    // SAFETY: both ranges are within their strings, and the copy allows them to overlap.
    unsafe { target.cast::<u8>().add(to as usize).copy_from(source.cast::<u8>().add(from as usize), count as usize) };
    Ok(Value::UNIT)
}

pub fn append(text: &mut Vec<u8>, arguments: fmt::Arguments<'_>) {
    struct Bytes<'a>(&'a mut Vec<u8>);
    impl fmt::Write for Bytes<'_> {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            self.0.extend_from_slice(text.as_bytes());
            Ok(())
        }
    }
    // Writing to memory does not fail.
    _ = fmt::write(&mut Bytes(text), arguments);
}

pub fn format_float(number: f64, digits: i64) -> Outcome {
    if !(0..=MAX_DIGITS).contains(&digits) {
        return Err(exception::fault(Fault::OutOfBounds));
    }
    let mut text = Vec::new();
    append(&mut text, format_args!("{number:.*}", digits as usize));
    Ok(heap::copy_string(&text))
}

pub fn parse_float(text: &[u8]) -> f64 {
    str::from_utf8(text).ok().and_then(|text| text.parse().ok()).unwrap_or(f64::NAN)
}
