//! Exact conversions of floats to and from text.

use alloc::vec::Vec;

use super::super::heap;
use super::super::platform::float;
use super::super::value::Value;
use super::{decimal, string};

/// No float has a digit other than zero after so many.
const MAX_DIGITS: i64 = 1100;

pub fn shortest(number: f64, is_single: bool) -> Value {
    let mut text = Vec::new();
    match is_single {
        true => string::append(&mut text, format_args!("{:e}", number as f32)),
        false => string::append(&mut text, format_args!("{number:e}")),
    }
    heap::copy_string(&text)
}

pub fn rounded(number: f64, digits: i64, has_exponent: bool) -> Value {
    if float::rounds_to_nearest()
        && let Some(text) = decimal::format(number, digits, has_exponent, &mut [0; _])
    {
        return heap::copy_string(text);
    }
    let mut text = [0; MAX_DIGITS as usize + 320];
    heap::copy_string(float::format(number, digits.clamp(0, MAX_DIGITS) as i32, has_exponent, &mut text))
}

pub fn read(text: Value, is_single: bool, wants_nearest: bool) -> f64 {
    let Some(text) = text.as_c_string() else { return f64::NAN };
    let parse = || float::parse(text, is_single);
    if wants_nearest { float::to_nearest(parse) } else { parse() }
}
