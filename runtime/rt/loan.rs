//! The shims by which objects cross to C where callbacks may move them. Each takes the address of an object's contents.

use core::ffi::c_char;

use super::limits;
use super::platform::memory;
use super::value::Value;

/// # Safety
/// `contents` are those of a string or of a packed array.
unsafe fn object(contents: *mut u8) -> *mut [u8] {
    // SAFETY: the header comes just before them.
    let object = unsafe { Value::object(contents.cast::<u64>().sub(1)) };
    if object.as_string().is_some() { object.writable_bytes() } else { object.writable_packed_bytes() }
}

/// A copy outside the heap, with a zero after it. A second copy follows, which shows later what C has changed.
///
/// # Safety
/// As for [`object`].
#[unsafe(no_mangle)]
unsafe extern "C" fn modc_c_lend(contents: *mut u8) -> *mut u8 {
    // SAFETY: the caller's promise, and the block has room for both copies and the zero.
    unsafe {
        let length = object(contents).len();
        let copy = memory::allocate(2 * length + 1);
        if copy.is_null() {
            limits::out_of_memory();
        }
        copy.copy_from_nonoverlapping(contents, length);
        copy.add(length).write(0);
        copy.add(length + 1).copy_from_nonoverlapping(contents, length);
        copy
    }
}

/// Ends a loan. Only the elements that C has changed go back, so what a callback has written to others stays, and
/// nothing is written to a constant.
///
/// # Safety
/// `copy` is what [`modc_c_lend`] gave for this object.
#[unsafe(no_mangle)]
unsafe extern "C" fn modc_c_take_back(contents: *mut u8, copy: *mut u8) {
    // SAFETY: the caller's promise.
    unsafe {
        let length = object(contents).len();
        let header = Value::object(contents.cast::<u64>().sub(1)).header();
        let width = header.filter(|it| !it.holds_bytes()).map_or(1, |it| it.packing().stride());
        let [now, before] = [0, length + 1].map(|at| core::slice::from_raw_parts(copy.add(at), length));
        if now != before {
            let elements = now.chunks(width).zip(before.chunks(width)).enumerate();
            for (index, (now, _)) in elements.filter(|(_, (now, before))| now != before) {
                contents.add(index * width).copy_from_nonoverlapping(now.as_ptr(), width);
            }
        }
        memory::free(copy);
    }
}

/// Makes an object's contents the result of an export. Compiled code never holds that address, so nothing that it
/// allocates for one can move the object.
#[unsafe(no_mangle)]
extern "C" fn modc_c_give(result: &mut *mut u8, contents: *mut u8) {
    *result = contents;
}

/// Compiled code copies a string that a C function gives, so this is how it reads one at an address.
#[unsafe(no_mangle)]
extern "C" fn modc_c_string_at(text: *const c_char) -> *const c_char {
    text
}
