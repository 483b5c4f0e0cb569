//! Making strings, and converting floats to and from them.

use alloc::vec::Vec;
use core::cmp::Ordering;
use core::fmt;

use modc_abi::fault::Fault;
use modc_abi::value::{Builtin, Class, MAX_LENGTH};

use super::super::exception::{self, Outcome};
use super::super::heap;
use super::super::platform::memory;
use super::super::value::Value;

const MAX_DIGITS: i64 = 1000;
/// Up to so many bytes are compared without the C library.
const MAX_SHORT: usize = 64;

/// Copies without the C library if there are few bytes.
///
/// # Safety
/// As for [`core::ptr::copy`]: the two may overlap.
#[inline(always)]
unsafe fn move_bytes(from: *const u8, to: *mut u8, count: usize) {
    /// Copies from one to two times the size of `T`, as two pieces that may overlap.
    unsafe fn ends<T>(from: *const u8, to: *mut u8, count: usize) {
        let last = count - size_of::<T>();
        // SAFETY: both pieces are within the count.
        unsafe {
            let (head, tail) = (from.cast::<T>().read_unaligned(), from.add(last).cast::<T>().read_unaligned());
            to.cast::<T>().write_unaligned(head);
            to.add(last).cast::<T>().write_unaligned(tail);
        }
    }
    // SAFETY: the caller's promise.
    unsafe {
        match count {
            0 => {}
            1 => *to = *from,
            2..4 => ends::<u16>(from, to, count),
            4..8 => ends::<u32>(from, to, count),
            8..=16 => ends::<u64>(from, to, count),
            _ => to.copy_from(from, count),
        }
    }
}

/// Copies a string, and gives the end of the copy. A short one goes as whole words, with the zeros after it.
///
/// # Safety
/// It is a string, and there is room for it and for a word more.
#[inline(always)]
unsafe fn put(to: *mut u8, text: Value) -> *mut u8 {
    // SAFETY: a string is padded to the end of the word after its bytes.
    unsafe {
        let (from, length) = (text.contents() as *const u8, text.header().unwrap_unchecked().length());
        match length {
            ..8 => to.copy_from_nonoverlapping(from, 8),
            8..16 => to.copy_from_nonoverlapping(from, 16),
            _ => copy_long(from, to, length),
        }
        to.add(length)
    }
}

/// Apart, or the compiler would make all three of its caller's copies one call of `memcpy`.
///
/// # Safety
/// As for [`core::ptr::copy_nonoverlapping`].
#[inline(never)]
unsafe fn copy_long(from: *const u8, to: *mut u8, count: usize) {
    // SAFETY: the caller's promise.
    unsafe { to.copy_from_nonoverlapping(from, count) }
}

/// Empty if the range is invalid.
pub fn between(text: &Value, from: Value, below: Value) -> &[u8] {
    text.bytes().get(from.to_int() as usize..below.to_int() as usize).unwrap_or_default()
}

pub fn search(pattern: Value, text: Value, from: Value, below: Value) -> Value {
    let (part, pattern) = (between(&text, from, below), pattern.bytes());
    let found = match pattern {
        // Even the empty pattern is not found in an invalid range.
        _ if part.is_empty() => None,
        // The C library would first make a table.
        [first, _, ..] if part.len() <= MAX_SHORT => {
            part.windows(pattern.len()).position(|window| window[0] == *first && window.iter().eq(pattern))
        }
        _ => memory::find(part, pattern),
    };
    found.map_or(below, |index| Value::int(from.to_int() + index as i64))
}

pub fn fill(target: Value, byte: u8) {
    // SAFETY: nothing else looks at the bytes meanwhile.
    unsafe { &mut *target.writable_bytes() }.fill(byte);
}

/// By words, since most strings are too short to repay a call of `memcmp`. The padding is zeros, so it sorts first.
pub fn compare(left: Value, right: Value) -> Ordering {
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
        (a, b) => heap::string(a + b, &mut [left, right], |parts, text| {
            // SAFETY: the text has room for both strings, and the heap has a word more.
            unsafe { put(put(text.as_mut_ptr(), parts[0]), parts[1]) };
        }),
    }
}

pub fn slice(text: Value, from: i64, below: i64) -> Outcome {
    let range = from as usize..below as usize;
    let length = text.bytes().get(range.clone()).ok_or_else(|| exception::fault(Fault::OutOfBounds))?.len();
    Ok(heap::string(length, &mut [text], |roots, part| {
        // SAFETY: the range was checked, and the part is as long.
        unsafe { move_bytes((roots[0].contents() + range.start) as *const u8, part.as_mut_ptr(), length) }
    }))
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
    Ok(heap::string(length.saturating_sub(gap), &mut [separator, list], |roots, text| {
        let (mut next, mut end) = (roots[1].as_cons(), text.as_mut_ptr());
        while let Some((head, tail)) = next {
            next = tail.as_cons();
            // SAFETY: these are the strings that were measured, and the heap has room for a word more.
            unsafe {
                end = put(end, head);
                if gap > 0 && next.is_some() {
                    end = put(end, roots[0]);
                }
            }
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
    // The heap clears the last word, so a short string needs no call of `memset`.
    Ok(heap::bytes(class, length as usize, &mut [], |_, bytes| match length {
        ..8 => {}
        8..16 => bytes[..8].fill(0),
        16..24 => bytes[..16].fill(0),
        _ => bytes.fill(0),
    }))
}

pub fn copy(source: Value, from: i64, target: Value, to: i64, count: i64) -> Outcome {
    let (source, target) = (source.writable_bytes(), target.writable_bytes());
    if from | to | count < 0 || from + count > source.len() as i64 || to + count > target.len() as i64 {
        return Err(exception::fault(Fault::OutOfBounds));
    }
    // SAFETY: both ranges are within their strings, and the copy allows them to overlap.
    unsafe { move_bytes(source.cast::<u8>().add(from as usize), target.cast::<u8>().add(to as usize), count as usize) };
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
