//! Division: Knuth's algorithm D, inside Burnikel and Ziegler's recursion for long divisors.

use alloc::vec;
use alloc::vec::Vec;

use super::limbs;
use super::multiply::multiply;

/// The length of a quotient from which recursion pays.
const RECURSIVE: usize = 48;

/// Möller and Granlund's division of two words by one whose top bit is set, by multiplying.
#[derive(Clone, Copy)]
struct Reciprocal {
    divisor: u64,
    inverse: u64,
}

impl Reciprocal {
    fn new(divisor: u64) -> Reciprocal {
        Reciprocal { divisor, inverse: (pair(!divisor, u64::MAX) / u128::from(divisor)) as u64 }
    }

    /// The quotient and the remainder. `high` is less than the divisor.
    #[inline(always)]
    fn divide(self, high: u64, low: u64) -> (u64, u64) {
        let estimate = (u128::from(self.inverse) * u128::from(high)).wrapping_add(pair(high, low));
        let quotient = ((estimate >> 64) as u64).wrapping_add(1);
        let rest = low.wrapping_sub(quotient.wrapping_mul(self.divisor));
        let lowered = (quotient.wrapping_sub(1), rest.wrapping_add(self.divisor));
        let (quotient, rest) = core::hint::select_unpredictable(rest > estimate as u64, lowered, (quotient, rest));
        if rest >= self.divisor { (quotient + 1, rest - self.divisor) } else { (quotient, rest) }
    }
}

fn pair(high: u64, low: u64) -> u128 {
    u128::from(high) << 64 | u128::from(low)
}

/// Divides in place, and gives the remainder.
pub fn by_word(limbs: &mut [u64], divisor: u64) -> u64 {
    let shift = divisor.leading_zeros();
    let (reciprocal, mut rest) = (Reciprocal::new(divisor << shift), 0);
    for limb in limbs.iter_mut().rev() {
        (*limb, rest) = reciprocal.divide(rest | *limb >> 1 >> (63 - shift), *limb << shift);
    }
    rest >> shift
}

/// The quotient of trimmed magnitudes, if a few of their top words decide it, as they nearly always do for a short one.
pub fn short_quotient(a: &[u64], b: &[u64]) -> Option<Vec<u64>> {
    let kept = a.len().checked_sub(b.len())? + 3;
    let dropped = b.len().checked_sub(kept).filter(|dropped| *dropped > kept)?;
    // What was dropped takes less than the quotient from the remainder, so a greater remainder confirms it.
    let (mut quotient, mut rest) = (Vec::new(), Vec::new());
    divide(&mut quotient, &mut rest, &a[dropped..], &b[dropped..]);
    limbs::compare(limbs::trimmed(&rest), limbs::trimmed(&quotient)).is_ge().then_some(quotient)
}

/// Of trimmed magnitudes, the second not zero. The results may have leading zeros.
pub fn divide(quotient: &mut Vec<u64>, rest: &mut Vec<u64>, a: &[u64], b: &[u64]) {
    quotient.clear();
    rest.clear();
    if a.len() < b.len() {
        return rest.extend_from_slice(a);
    }
    if let [divisor] = *b {
        quotient.extend_from_slice(a);
        return rest.push(by_word(quotient, divisor));
    }
    let shift = b[b.len() - 1].leading_zeros();
    rest.extend_from_slice(a);
    rest.push(0);
    rest.extend_from_slice(b);
    let (dividend, divisor) = rest.split_at_mut(a.len() + 1);
    limbs::shift_left(dividend, shift);
    limbs::shift_left(divisor, shift);
    quotient.resize(a.len() + 1 - b.len(), 0);
    recursively(quotient, dividend, divisor);
    rest.truncate(b.len());
    limbs::shift_right(rest, shift);
}

/// The divisor has two words or more, and its top bit set. The dividend is as long as it and the quotient together,
/// which the quotient fits, and becomes the remainder. The quotient halves at every other level.
fn recursively(quotient: &mut [u64], dividend: &mut [u64], divisor: &[u64]) {
    let (m, n) = (quotient.len(), divisor.len());
    if m.min(n) < RECURSIVE {
        return by_steps(quotient, dividend, divisor);
    }
    if m >= n {
        let (low, high) = quotient.split_at_mut(m / 2);
        recursively(high, &mut dividend[m / 2..], divisor);
        return recursively(low, &mut dividend[..m / 2 + n], divisor);
    }
    // The divisor's top `m` words give a quotient that is at most two too high.
    let (below, top) = divisor.split_at(n - m);
    if dividend[n..] == *top {
        quotient.fill(u64::MAX);
        dividend[n..].fill(0);
        limbs::add(&mut dividend[n - m..], top);
    } else {
        recursively(quotient, &mut dividend[n - m..], top);
    }
    let mut owed = vec![0; n];
    multiply(&mut owed, quotient, below);
    let mut is_negative = limbs::subtract(dividend, &owed);
    while is_negative {
        limbs::subtract(quotient, &[1]);
        is_negative = !limbs::add(dividend, divisor);
    }
}

/// Like [`recursively`], a word at a time.
fn by_steps(quotient: &mut [u64], dividend: &mut [u64], divisor: &[u64]) {
    let n = divisor.len();
    let (first, second) = (divisor[n - 1], divisor[n - 2]);
    let reciprocal = Reciprocal::new(first);
    for (index, digit) in quotient.iter_mut().enumerate().rev() {
        let window = &mut dividend[index..=index + n];
        *digit = u64::MAX;
        if window[n] < first {
            let rest;
            (*digit, rest) = reciprocal.divide(window[n], window[n - 1]);
            *digit -= u64::from(u128::from(*digit) * u128::from(second) > pair(rest, window[n - 2]));
        }
        let owed = limbs::subtract_product(window, divisor, *digit);
        let mut is_negative = limbs::subtract(&mut window[n..], &[owed]);
        while is_negative {
            *digit -= 1;
            is_negative = !limbs::add(window, divisor);
        }
    }
}
