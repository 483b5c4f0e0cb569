//! The rounding mode, and the C library's conversions that follow it.

use core::ffi::{CStr, c_int};
use core::ptr::null_mut;

use super::processor::Rounding;

pub fn rounds_to_nearest() -> bool {
    Rounding::current() == Rounding::current().nearest()
}

/// Rounds to the nearest while `action` runs.
pub fn to_nearest(action: impl FnOnce() -> f64) -> f64 {
    let mode = Rounding::current();
    mode.nearest().set();
    let result = action();
    mode.set();
    result
}

/// With so many digits after the point. Empty if it does not fit in `buffer`.
pub fn format(number: f64, digits: c_int, has_exponent: bool, buffer: &mut [u8]) -> &[u8] {
    let format = if has_exponent { c"%.*e" } else { c"%.*f" };
    // SAFETY: the arguments suit the format, and the buffer has this size.
    let length = unsafe { libc::snprintf(buffer.as_mut_ptr().cast(), buffer.len(), format.as_ptr(), digits, number) };
    buffer.get(..length as usize).unwrap_or_default()
}

pub fn parse(text: &CStr, is_single: bool) -> f64 {
    let text = text.as_ptr();
    // SAFETY: the text is a C string, and its end is not asked for.
    unsafe { if is_single { libc::strtof(text, null_mut()).into() } else { libc::strtod(text, null_mut()) } }
}
