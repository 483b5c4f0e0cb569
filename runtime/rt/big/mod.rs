//! Arithmetic on big integers, as a sign and a magnitude. It knows nothing of the heap, so it is tested on its own.
//!
//! An operation leaves its magnitude, perhaps with leading zeros, in a buffer that it is given, and tells whether the
//! result is negative.

mod divide;
pub mod limbs;
mod multiply;
pub mod radix;

use alloc::vec::Vec;
use core::cmp::Ordering;

/// The magnitude is trimmed, and zero is not negative.
#[derive(Clone, Copy)]
pub struct Big<'a> {
    pub is_negative: bool,
    pub magnitude: &'a [u64],
}

pub fn compare(a: Big<'_>, b: Big<'_>) -> Ordering {
    let order = || limbs::compare(a.magnitude, b.magnitude);
    b.is_negative.cmp(&a.is_negative).then_with(|| if a.is_negative { order().reverse() } else { order() })
}

pub fn add(out: &mut Vec<u64>, a: Big<'_>, b: Big<'_>) -> bool {
    let (greater, lesser) = if limbs::compare(a.magnitude, b.magnitude).is_ge() { (a, b) } else { (b, a) };
    out.clear();
    out.extend_from_slice(greater.magnitude);
    if a.is_negative != b.is_negative {
        limbs::subtract(out, lesser.magnitude);
    } else if limbs::add(out, lesser.magnitude) {
        out.push(1);
    }
    greater.is_negative
}

pub fn subtract(out: &mut Vec<u64>, a: Big<'_>, b: Big<'_>) -> bool {
    add(out, a, Big { is_negative: !b.is_negative, ..b })
}

pub fn multiply(out: &mut Vec<u64>, a: Big<'_>, b: Big<'_>) -> bool {
    out.resize(a.magnitude.len() + b.magnitude.len(), 0);
    multiply::multiply(out, a.magnitude, b.magnitude);
    a.is_negative != b.is_negative
}

/// Toward zero. As for [`remainder`], the divisor is not zero.
pub fn quotient(out: &mut Vec<u64>, a: Big<'_>, b: Big<'_>) -> bool {
    match divide::short_quotient(a.magnitude, b.magnitude) {
        Some(quotient) => out.clone_from(&quotient),
        None => divide::divide(out, &mut Vec::new(), a.magnitude, b.magnitude),
    }
    a.is_negative != b.is_negative
}

pub fn remainder(out: &mut Vec<u64>, a: Big<'_>, b: Big<'_>) -> bool {
    divide::divide(&mut Vec::new(), out, a.magnitude, b.magnitude);
    a.is_negative
}

/// Combines the two's complements, word by word.
pub fn bitwise(out: &mut Vec<u64>, a: Big<'_>, b: Big<'_>, combine: fn(u64, u64) -> u64) -> bool {
    let length = a.magnitude.len().max(b.magnitude.len()) + 1;
    let mut other = Vec::new();
    for (words, number) in [(&mut *out, a), (&mut other, b)] {
        words.clear();
        words.extend_from_slice(number.magnitude);
        words.resize(length, 0);
        if number.is_negative {
            limbs::negate(words);
        }
    }
    out.iter_mut().zip(other).for_each(|(word, other)| *word = combine(*word, other));
    let is_negative = out[length - 1] >> 63 == 1;
    if is_negative {
        limbs::negate(out);
    }
    is_negative
}

/// To the left, or by a negative count to the right, rounding down.
pub fn shift(out: &mut Vec<u64>, a: Big<'_>, count: i64) -> bool {
    let (words, bits) = ((count.unsigned_abs() / 64) as usize, (count.unsigned_abs() % 64) as u32);
    out.clear();
    if count >= 0 && !a.magnitude.is_empty() {
        out.resize(words, 0);
        out.extend_from_slice(a.magnitude);
        out.push(0);
        limbs::shift_left(&mut out[words..], bits);
        return a.is_negative;
    }
    let (lost, kept) = a.magnitude.split_at(words.min(a.magnitude.len()));
    out.extend_from_slice(kept);
    out.push(0);
    let rounds = a.is_negative && (out[0].trailing_zeros() < bits || lost.iter().any(|word| *word != 0));
    limbs::shift_right(out, bits);
    limbs::add(out, &[rounds.into()]);
    a.is_negative
}
