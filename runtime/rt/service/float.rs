//! The rounding mode, and exact conversions of floats to and from text.

use alloc::vec::Vec;
use core::ffi::{c_char, c_int};
use core::ptr::null_mut;

use super::super::heap;
use super::super::value::Value;
use super::string;

/// No float has a digit other than zero after so many.
const MAX_DIGITS: i64 = 1100;
/// Where the mode lies in the processor's control word, whose numbers are the services' own.
const MODE_SHIFT: u32 = 10;

unsafe extern "C" {
    safe fn fegetround() -> c_int;
    safe fn fesetround(mode: c_int) -> c_int;
    fn snprintf(buffer: *mut u8, size: usize, format: *const c_char, ...) -> c_int;
    fn strtod(text: *const c_char, end: *mut *mut c_char) -> f64;
    fn strtof(text: *const c_char, end: *mut *mut c_char) -> f32;
}

pub fn rounding_mode() -> i64 {
    (fegetround() >> MODE_SHIFT).into()
}

pub fn set_rounding_mode(mode: i64) {
    fesetround((mode as c_int & 3) << MODE_SHIFT);
}

pub fn shortest(number: f64, is_single: bool) -> Value {
    let mut text = Vec::new();
    match is_single {
        true => string::append(&mut text, format_args!("{:e}", number as f32)),
        false => string::append(&mut text, format_args!("{number:e}")),
    }
    heap::copy_string(&text)
}

pub fn rounded(number: f64, digits: i64, has_exponent: bool) -> Value {
    let mut text = [0; MAX_DIGITS as usize + 320];
    let (format, digits) = (if has_exponent { c"%.*e" } else { c"%.*f" }, digits.clamp(0, MAX_DIGITS) as c_int);
    // SAFETY: the arguments suit the format, and the buffer has this size.
    let length = unsafe { snprintf(text.as_mut_ptr(), text.len(), format.as_ptr(), digits, number) };
    heap::copy_string(text.get(..length as usize).unwrap_or_default())
}

pub fn read(text: Value, is_single: bool, wants_nearest: bool) -> f64 {
    let (Some(text), mode) = (text.as_c_string(), rounding_mode()) else { return f64::NAN };
    set_rounding_mode(if wants_nearest { 0 } else { mode });
    // SAFETY: the text is a C string, and its end is not asked for.
    let number =
        unsafe { if is_single { strtof(text.as_ptr(), null_mut()).into() } else { strtod(text.as_ptr(), null_mut()) } };
    set_rounding_mode(mode);
    number
}
