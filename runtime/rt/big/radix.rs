//! Digits. A long number is split at a power of the radix, so conversion costs about as much as division.

use alloc::vec;
use alloc::vec::Vec;

use super::multiply::multiply;
use super::{divide, limbs};

/// Up to so many words are converted one at a time.
const SHORT: usize = 24;

struct Radix {
    radix: u64,
    /// How many digits a word holds.
    width: usize,
    /// At index `k`, the radix to the power `width << k`.
    powers: Vec<Vec<u64>>,
}

impl Radix {
    fn new(radix: u64) -> Radix {
        let width = u64::MAX.ilog(radix);
        Radix { radix, width: width as usize, powers: vec![vec![radix.pow(width)]] }
    }

    /// Where to split so many digits: the size of the lower part, and the level of its power.
    fn split(&mut self, digits: usize) -> (usize, usize) {
        let level = ((digits - 1) / self.width).ilog2() as usize;
        while let [.., last] = &self.powers[..]
            && self.powers.len() <= level
        {
            self.powers.push(product(last, last));
        }
        (self.width << level, level)
    }

    /// The number fits in the digits, which start as zeros.
    fn write(&mut self, digits: &mut [u8], mut number: Vec<u64>) {
        number.truncate(limbs::trimmed(&number).len());
        if number.len() > SHORT {
            let (size, level) = self.split(digits.len());
            let (mut quotient, mut rest) = (Vec::new(), Vec::new());
            divide::divide(&mut quotient, &mut rest, &number, &self.powers[level]);
            let (high, low) = digits.split_at_mut(digits.len() - size);
            self.write(high, quotient);
            return self.write(low, rest);
        }
        for group in digits.rchunks_mut(self.width) {
            let mut word = divide::by_word(&mut number, self.powers[0][0]);
            number.pop_if(|top| *top == 0);
            for digit in group.iter_mut().rev() {
                // Division by a constant is much the faster.
                let rest = if self.radix == 10 { word / 10 } else { word / self.radix };
                (*digit, word) = (b"0123456789ABCDEF"[(word - rest * self.radix) as usize], rest);
            }
        }
    }

    fn read(&mut self, digits: &[u8]) -> Vec<u64> {
        if digits.len() <= self.width {
            let value = |digit: u8| u64::from(char::from(digit).to_digit(16).unwrap_or(0));
            return vec![digits.iter().fold(0, |word, &digit| word * self.radix + value(digit))];
        }
        let (size, level) = self.split(digits.len());
        let (high, low) = digits.split_at(digits.len() - size);
        let (high, low) = (self.read(high), self.read(low));
        let mut number = product(&high, &self.powers[level]);
        number.resize(number.len().max(low.len()) + 1, 0);
        limbs::add(&mut number, &low);
        number
    }
}

fn product(a: &[u64], b: &[u64]) -> Vec<u64> {
    let mut product = vec![0; a.len() + b.len()];
    multiply(&mut product, a, b);
    product.truncate(limbs::trimmed(&product).len());
    product
}

pub fn to_digits(magnitude: &[u64], radix: u64) -> Vec<u8> {
    let mut radix = Radix::new(radix);
    let mut digits = vec![b'0'; (radix.width + 1) * magnitude.len() + 1];
    radix.write(&mut digits, magnitude.to_vec());
    digits.drain(..digits.iter().position(|&digit| digit != b'0').unwrap_or(digits.len() - 1));
    digits
}

/// The result may have leading zeros.
pub fn from_digits(digits: &[u8], radix: u64) -> Vec<u64> {
    Radix::new(radix).read(digits)
}
