//! Multiplication: by rows, and by Karatsuba's method for long factors.

use alloc::vec;

use super::limbs;

/// The length of the shorter factor from which splitting pays.
const KARATSUBA: usize = 32;

/// `product` is as long as both factors together.
pub fn multiply(product: &mut [u64], a: &[u64], b: &[u64]) {
    let (long, short) = if a.len() >= b.len() { (a, b) } else { (b, a) };
    if short.len() < KARATSUBA {
        return by_rows(product, long, short);
    }
    split(product, long, short, &mut vec![0; 8 * short.len().min(long.len().div_ceil(2)) + 1024]);
}

fn by_rows(product: &mut [u64], long: &[u64], short: &[u64]) {
    let Some((&first, rest)) = short.split_first() else { return product.fill(0) };
    product[long.len()] = limbs::set_product(product, long, first);
    for (row, &factor) in (1..).zip(rest) {
        product[row + long.len()] = limbs::add_product(&mut product[row..], long, factor);
    }
}

/// Each level at least nearly halves the longer factor, so the depth is logarithmic.
fn split(product: &mut [u64], long: &[u64], short: &[u64], scratch: &mut [u64]) {
    if short.len() < KARATSUBA {
        return by_rows(product, long, short);
    }
    let half = long.len().div_ceil(2);
    if short.len() <= half {
        product.fill(0);
        for (index, piece) in long.chunks(short.len()).enumerate() {
            let (part, scratch) = scratch.split_at_mut(short.len() + piece.len());
            split(part, short, piece, scratch);
            limbs::add(&mut product[index * short.len()..], part);
        }
        return;
    }
    let ((a0, a1), (b0, b1)) = (long.split_at(half), short.split_at(half));
    let (low, high) = product.split_at_mut(2 * half);
    split(low, a0, b0, scratch);
    split(high, a1, b1, scratch);

    // The middle term is `low + high - (a0 - a1) * (b0 - b1)`.
    let (cross, rest) = scratch.split_at_mut(2 * half);
    let (middle, rest) = rest.split_at_mut(2 * half + 1);
    let (a, b) = middle[..2 * half].split_at_mut(half);
    let is_negative = distance(a, a0, a1) != distance(b, b0, b1);
    split(cross, a, b, rest);
    middle[..2 * half].copy_from_slice(low);
    middle[2 * half] = 0;
    limbs::add(middle, high);
    _ = if is_negative { limbs::add(middle, cross) } else { limbs::subtract(middle, cross) };
    limbs::add(&mut product[half..], limbs::trimmed(middle));
}

/// Sets `target` to the distance between `a` and `b`, and tells if `b` is greater. Only `b` may be shorter.
fn distance(target: &mut [u64], a: &[u64], b: &[u64]) -> bool {
    target.copy_from_slice(a);
    let is_negative = limbs::subtract(target, b);
    if is_negative {
        limbs::negate(target);
    }
    is_negative
}
