//! The program's command line.

use core::cell::Cell;
use core::ffi::{CStr, c_char};

use super::global::Global;

globals! {
    static ARGUMENTS: Cell<&'static [*const c_char]> = Cell::new(&[]);
}

pub fn set(arguments: &'static [*const c_char]) {
    ARGUMENTS.set(arguments);
}

/// The program's name comes first.
pub fn get(index: usize) -> Option<&'static [u8]> {
    // SAFETY: each is a C string that lasts as long as the program runs.
    ARGUMENTS.get().get(index).map(|&text| unsafe { CStr::from_ptr(text) }.to_bytes())
}
