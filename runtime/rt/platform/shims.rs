//! Plain functions for the parts of the C library that compiled code cannot call: variadic functions, whose convention
//! differs, and macros and variables. Their names begin with [`modc_abi::service::SHIM_PREFIX`].

use core::ffi::{c_char, c_int, c_void};

unsafe extern "C" {
    static mut environ: *const *const c_char;
}

/// # Safety
/// `path` is a C string.
#[unsafe(no_mangle)]
unsafe extern "C" fn modc_c_open(path: *const c_char, flags: c_int, mode: libc::mode_t) -> c_int {
    // SAFETY: the caller's promise.
    unsafe { libc::open(path, flags, mode) }
}

/// # Safety
/// The command takes an integer, or nothing.
#[unsafe(no_mangle)]
unsafe extern "C" fn modc_c_fcntl(file: c_int, command: c_int, argument: c_int) -> c_int {
    // SAFETY: the caller's promise.
    unsafe { libc::fcntl(file, command, argument) }
}

/// # Safety
/// The command takes a `struct flock`.
#[unsafe(no_mangle)]
unsafe extern "C" fn modc_c_fcntl_lock(file: c_int, command: c_int, lock: *mut libc::flock) -> c_int {
    // SAFETY: the caller's promise.
    unsafe { libc::fcntl(file, command, lock) }
}

/// # Safety
/// `argument` points to what the request takes.
#[unsafe(no_mangle)]
unsafe extern "C" fn modc_c_ioctl(file: c_int, request: c_int, argument: *mut c_void) -> c_int {
    // SAFETY: the caller's promise.
    unsafe { libc::ioctl(file, request as _, argument) }
}

/// # Safety
/// `message` is a C string.
#[unsafe(no_mangle)]
unsafe extern "C" fn modc_c_syslog(priority: c_int, message: *const c_char) {
    // SAFETY: the caller's promise, and the format takes one string.
    unsafe { libc::syslog(priority, c"%s".as_ptr(), message) }
}

#[unsafe(no_mangle)]
extern "C" fn modc_c_environ() -> *const *const c_char {
    // SAFETY: no other thread sets it.
    unsafe { environ }
}

#[unsafe(export_name = "modc_c_errno")]
pub extern "C" fn errno() -> c_int {
    // SAFETY: each thread has an `errno`.
    unsafe { *libc::__errno_location() }
}

#[unsafe(export_name = "modc_c_set_errno")]
pub extern "C" fn set_errno(error: c_int) {
    // SAFETY: each thread has an `errno`.
    unsafe { *libc::__errno_location() = error }
}
