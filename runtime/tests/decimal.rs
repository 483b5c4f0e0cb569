//! The runtime's short way to a float's digits, against Rust's formatting.

#[path = "../rt/service/decimal.rs"]
mod decimal;

use fastrand::Rng;

/// As C writes it.
fn expected(number: f64, places: usize, has_exponent: bool) -> String {
    if !has_exponent {
        return format!("{number:.places$}");
    }
    let text = format!("{number:.places$e}");
    let (digits, exponent) = text.split_once('e').unwrap();
    format!("{digits}e{:+03}", exponent.parse::<i32>().unwrap())
}

/// Many are ties, or next to a power of ten.
fn random(rng: &mut Rng) -> f64 {
    let size = match rng.u8(..5) {
        0 => f64::from_bits(rng.u64(..)),
        1 => f64::from(rng.u32(..4000)) / f64::from(1 << rng.u8(..12)),
        2 => f64::from(rng.u32(..2000)) * 5.0 * 10_f64.powi(rng.i32(0..15)),
        3 => f64::from_bits(10_f64.powi(rng.i32(-25..40)).to_bits() - 3 + rng.u64(..7)),
        _ => rng.f64() * 10_f64.powi(rng.i32(-25..40)),
    };
    if rng.bool() { size } else { -size }
}

#[test]
fn digits_are_exact() {
    let (mut rng, mut covered) = (Rng::with_seed(1), 0);
    for _ in 0..200_000 {
        let (number, places, has_exponent) = (random(&mut rng), rng.usize(..21), rng.bool());
        if let Some(text) = decimal::format(number, places as i64, has_exponent, &mut [0; _]) {
            assert_eq!(str::from_utf8(text).unwrap(), expected(number, places, has_exponent), "{number:e}");
            covered += 1;
        }
    }
    assert!(covered > 90_000, "{covered}");
}
