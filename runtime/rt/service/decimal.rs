//! A float's decimal digits, rounded to the nearest, where 128 bits can work them out exactly.
//!
//! That covers most that are printed, and is several times faster than the C library, which takes the others.

/// No more digits than these fit a word.
const MAX_PLACES: i64 = 18;
const ROOM: usize = 32;

/// As C's `%.*e` or `%.*f` writes it, at the end of `buffer`.
pub fn format(number: f64, places: i64, has_exponent: bool, buffer: &mut [u8; ROOM]) -> Option<&[u8]> {
    if !number.is_normal() && number != 0.0 || !(0..=MAX_PLACES).contains(&places) {
        return None;
    }
    let (places, mut text) = (places as i32, Backwards { buffer, start: ROOM });
    let digits = if has_exponent {
        let (digits, exponent) = significant(number, places)?;
        text.number(exponent.unsigned_abs().into(), 2);
        text.byte(if exponent < 0 { b'-' } else { b'+' });
        text.byte(b'e');
        digits
    } else {
        scaled(number, places)?
    };
    let unit = 10_u64.pow(places as u32);
    if places > 0 {
        text.number(digits % unit, places);
        text.byte(b'.');
    }
    text.number(digits / unit, 1);
    if number.is_sign_negative() {
        text.byte(b'-');
    }
    Some(&text.buffer[text.start..])
}

/// The size of a normal float or zero, as an integer and a power of two to multiply it by.
fn parts(number: f64) -> (u64, i32) {
    let (fraction, field) = (number.to_bits() & ((1 << 52) - 1), (number.to_bits() >> 52) as i32 & 0x7ff);
    if field == 0 { (0, 0) } else { (fraction | 1 << 52, field - 1075) }
}

/// One digit and so many more, and the power of ten of the first.
fn significant(number: f64, places: i32) -> Option<(u64, i32)> {
    if number == 0.0 {
        return Some((0, 0));
    }
    // The factor is log10(2) in 18 bits, so this is the power or one less. Rounding up may add a digit too.
    let least = ((parts(number).1 + 52) * 78913) >> 18;
    let digits = scaled(number, places - least)?;
    if digits < 10_u64.pow(places as u32 + 1) {
        return Some((digits, least));
    }
    Some((scaled(number, places - least - 1)?, least + 1))
}

/// The size times a power of ten, rounded to the nearest integer and a tie to the even one.
fn scaled(number: f64, power: i32) -> Option<u64> {
    let ((mantissa, twos), fives) = (parts(number), 5_u128.checked_pow(power.unsigned_abs())?);
    let (above, below) = if power < 0 { (mantissa.into(), fives) } else { (fives.checked_mul(mantissa.into())?, 1) };
    let shift = (twos + power).unsigned_abs();
    let shifted = |value: u128| (shift < value.leading_zeros()).then(|| value << shift);
    let (above, below) = if twos + power < 0 { (above, shifted(below)?) } else { (shifted(above)?, below) };
    let whole = if power < 0 { above / below } else { above >> below.trailing_zeros() };
    let is_up = 2 * (above - whole * below) + (whole & 1) > below;
    u64::try_from(whole + u128::from(is_up)).ok()
}

struct Backwards<'a> {
    buffer: &'a mut [u8; ROOM],
    start: usize,
}

impl Backwards<'_> {
    fn byte(&mut self, byte: u8) {
        self.start -= 1;
        self.buffer[self.start] = byte;
    }

    /// With at least `width` digits.
    fn number(&mut self, mut number: u64, mut width: i32) {
        while number > 0 || width > 0 {
            self.byte(b'0' + (number % 10) as u8);
            (number, width) = (number / 10, width - 1);
        }
    }
}
