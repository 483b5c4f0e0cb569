//! The runtime's big integers against `num-bigint`, on operands that make carries travel and estimates miss.

extern crate alloc;

#[path = "../rt/big/mod.rs"]
mod big;

use big::Big;
use fastrand::Rng;
use num_bigint::{BigInt, BigUint, Sign};

fn number(is_negative: bool, limbs: &[u64]) -> BigInt {
    let bytes: Vec<u8> = limbs.iter().flat_map(|limb| limb.to_le_bytes()).collect();
    BigInt::from_biguint(if is_negative { Sign::Minus } else { Sign::Plus }, BigUint::from_bytes_le(&bytes))
}

fn random(rng: &mut Rng) -> BigInt {
    let (most, style) = ([3, 8, 70, 330][rng.usize(..4)], rng.u8(..4));
    let limbs: Vec<u64> = (0..rng.usize(..most))
        .map(|_| match style {
            0 => rng.u64(..),
            1 => [u64::MAX, rng.u64(..)][usize::from(rng.u8(..40) == 0)],
            2 => [0, rng.u64(..)][usize::from(rng.u8(..20) == 0)],
            _ => [0, 1, 1 << 63, u64::MAX, u64::MAX - 1][rng.usize(..5)],
        })
        .collect();
    number(rng.bool(), &limbs)
}

fn view<'a>(number: &BigInt, magnitude: &'a [u64]) -> Big<'a> {
    Big { is_negative: number.sign() == Sign::Minus, magnitude }
}

#[test]
fn every_operation_agrees() {
    let (mut rng, mut out) = (Rng::with_seed(1), Vec::new());
    for round in 0..3000 {
        let (b, mut a) = (random(&mut rng), random(&mut rng));
        // A dividend next to a multiple of the divisor is where an estimate is wrong.
        if round % 2 == 0 {
            a = a * &b + rng.i32(-1..=1);
        }
        let (a_limbs, b_limbs) = (a.to_u64_digits().1, b.to_u64_digits().1);
        let (x, y) = (view(&a, &a_limbs), view(&b, &b_limbs));
        let mut check = |name: &str, operation: &dyn Fn(&mut Vec<u64>) -> bool, expected: BigInt| {
            assert_eq!(number(operation(&mut out), &out), expected, "{name} of {a:x} and {b:x}");
        };
        check("sum", &|out| big::add(out, x, y), &a + &b);
        check("difference", &|out| big::subtract(out, x, y), &a - &b);
        check("product", &|out| big::multiply(out, x, y), &a * &b);
        check("and", &|out| big::bitwise(out, x, y, |a, b| a & b), &a & &b);
        check("xor", &|out| big::bitwise(out, x, y, |a, b| a ^ b), &a ^ &b);
        let count = rng.i64(0..200);
        check("left shift", &|out| big::shift(out, x, count), &a << count);
        check("right shift", &|out| big::shift(out, x, -count), &a >> count);
        if !b_limbs.is_empty() {
            check("quotient", &|out| big::quotient(out, x, y), &a / &b);
            check("remainder", &|out| big::remainder(out, x, y), &a % &b);
        }
        assert_eq!(big::compare(x, y), a.cmp(&b));

        let radix = [2, 8, 10, 16][round % 4];
        let digits = big::radix::to_digits(&b_limbs, radix);
        assert_eq!(digits, b.magnitude().to_str_radix(radix as u32).to_uppercase().into_bytes());
        assert_eq!(big::limbs::trimmed(&big::radix::from_digits(&digits, radix)), b_limbs);
    }
}
