//! The loops over the words of magnitudes, which run from the least word to the greatest.

use core::cmp::Ordering;

/// Without its leading zeros.
pub fn trimmed(mut limbs: &[u64]) -> &[u64] {
    while let [rest @ .., 0] = limbs {
        limbs = rest;
    }
    limbs
}

/// Of two that are trimmed, or of one length.
pub fn compare(a: &[u64], b: &[u64]) -> Ordering {
    a.len().cmp(&b.len()).then_with(|| a.iter().rev().cmp(b.iter().rev()))
}

/// Combines `other` into the start of `target`, and gives the last carry. In blocks, the carry stays in its flag.
#[inline(always)]
fn chain(target: &mut [u64], other: &[u64], step: impl Fn(u64, u64, bool) -> (u64, bool)) -> bool {
    let (low, high) = target.split_at_mut(other.len());
    let ((blocks, rest), (other_blocks, other_rest)) = (low.as_chunks_mut::<8>(), other.as_chunks::<8>());
    let mut carry = false;
    for (block, other) in blocks.iter_mut().zip(other_blocks) {
        for index in 0..8 {
            (block[index], carry) = step(block[index], other[index], carry);
        }
    }
    for (limb, other) in rest.iter_mut().zip(other_rest) {
        (*limb, carry) = step(*limb, *other, carry);
    }
    for limb in high {
        if !carry {
            break;
        }
        (*limb, carry) = step(*limb, 0, true);
    }
    carry
}

/// Gives the carry. The target is not the shorter.
pub fn add(target: &mut [u64], other: &[u64]) -> bool {
    chain(target, other, |a, b, carry| {
        let mut sum = 0;
        let carry = core::arch::x86_64::_addcarry_u64(carry.into(), a, b, &mut sum);
        (sum, carry != 0)
    })
}

/// Gives the borrow. The target is not the shorter.
pub fn subtract(target: &mut [u64], other: &[u64]) -> bool {
    chain(target, other, |a, b, borrow| {
        let mut difference = 0;
        let borrow = core::arch::x86_64::_subborrow_u64(borrow.into(), a, b, &mut difference);
        (difference, borrow != 0)
    })
}

/// Sets the start of `target` to `source * factor`, and gives the word that is left over.
pub fn set_product(target: &mut [u64], source: &[u64], factor: u64) -> u64 {
    let mut carry = 0;
    for (limb, source) in target.iter_mut().zip(source) {
        (*limb, carry) = source.carrying_mul(factor, carry);
    }
    carry
}

/// Like [`set_product`], but adds.
pub fn add_product(target: &mut [u64], source: &[u64], factor: u64) -> u64 {
    let mut carry = 0;
    for (limb, source) in target.iter_mut().zip(source) {
        (*limb, carry) = source.carrying_mul_add(factor, *limb, carry);
    }
    carry
}

/// Like [`set_product`], but subtracts.
pub fn subtract_product(target: &mut [u64], source: &[u64], factor: u64) -> u64 {
    let mut carry = 0;
    for (limb, source) in target.iter_mut().zip(source) {
        // The complement of `a - b` is that of `a`, plus `b`.
        let (sum, high) = source.carrying_mul_add(factor, !*limb, carry);
        (*limb, carry) = (!sum, high);
    }
    carry
}

/// By fewer than 64 bits. What leaves the top is lost.
pub fn shift_left(limbs: &mut [u64], bits: u32) {
    let mut below = 0;
    for limb in limbs.iter_mut().filter(|_| bits > 0) {
        (*limb, below) = (*limb << bits | below, *limb >> (64 - bits));
    }
}

/// By fewer than 64 bits.
pub fn shift_right(limbs: &mut [u64], bits: u32) {
    let mut above = 0;
    for limb in limbs.iter_mut().rev().filter(|_| bits > 0) {
        (*limb, above) = (*limb >> bits | above, *limb << (64 - bits));
    }
}

/// Takes the two's complement.
pub fn negate(limbs: &mut [u64]) {
    limbs.iter_mut().for_each(|limb| *limb = !*limb);
    add(limbs, &[1]);
}
