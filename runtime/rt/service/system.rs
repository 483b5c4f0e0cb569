//! System calls, other programs, the environment and the time zone.

use alloc::vec::Vec;
use core::ffi::{CStr, c_char, c_int, c_long};

use super::super::output;
use super::super::platform::file::Error;
use super::super::value::Value;

/// C's `struct tm`.
#[repr(C)]
struct BrokenTime {
    fields: [c_int; 8],
    is_summer: c_int,
    offset: c_long,
    zone: *const c_char,
}

unsafe extern "C" {
    static environ: *const *const c_char;
    fn syscall(number: c_long, ...) -> c_long;
    fn system(command: *const c_char) -> c_int;
    fn execve(path: *const c_char, arguments: *const *const u8, environment: *const *const u8) -> c_int;
    fn execvpe(name: *const c_char, arguments: *const *const u8, environment: *const *const u8) -> c_int;
    safe fn localtime_r(seconds: &i64, time: &mut BrokenTime) -> *mut BrokenTime;
}

fn or_error(result: i64) -> i64 {
    if result == -1 { -i64::from(Error::last().0) } else { result }
}

/// # Safety
/// The arguments suit the call: each string is as long as the call takes it to be.
pub unsafe fn call(number: i64, arguments: [Value; 4]) -> i64 {
    output::flush();
    let [a, b, c, d] = arguments
        .map(|value| if value.header().is_some() { value.writable_bytes().addr() as i64 } else { value.to_int() });
    loop {
        // SAFETY: the caller's promise. Nothing moves meanwhile.
        let result = or_error(unsafe { syscall(number, a, b, c, d, 0_i64, 0_i64) });
        if result != -i64::from(libc::EINTR) {
            return result;
        }
    }
}

/// Another program must see all earlier output, and must not inherit that `SIGPIPE` is ignored.
fn start_program(path: Value, start: impl FnOnce(&CStr) -> c_int) -> i64 {
    let Some(path) = path.as_c_string() else { return -i64::from(libc::EINVAL) };
    output::flush();
    // SAFETY: this installs no handler.
    unsafe { libc::signal(libc::SIGPIPE, libc::SIG_DFL) };
    let result = or_error(start(path).into());
    // SAFETY: nor does this.
    unsafe { libc::signal(libc::SIGPIPE, libc::SIG_IGN) };
    result
}

pub fn run(command: Value) -> i64 {
    // SAFETY: the command is a C string.
    start_program(command, |command| unsafe { system(command.as_ptr()) })
}

pub fn execute(path: Value, arguments: Value, environment: Value, searches: bool) -> i64 {
    let [arguments, environment] = [arguments, environment].map(|items| -> Vec<*const u8> {
        items.bytes().split_inclusive(|&byte| byte == 0).map(<[u8]>::as_ptr).chain([core::ptr::null()]).collect()
    });
    let start = if searches { execvpe } else { execve };
    // SAFETY: a zero follows every string, and both lists end in a null pointer.
    start_program(path, |path| unsafe { start(path.as_ptr(), arguments.as_ptr(), environment.as_ptr()) })
}

pub fn environment_entry(index: i64) -> Option<&'static [u8]> {
    // SAFETY: it is a list of C strings, which is not read past the null pointer that ends it.
    unsafe {
        let mut entries = (0..).map(|index| *environ.add(index)).take_while(|entry| !entry.is_null());
        entries.nth(usize::try_from(index).ok()?).map(|entry| CStr::from_ptr(entry).to_bytes())
    }
}

fn local_time(seconds: i64) -> BrokenTime {
    let mut time = BrokenTime { fields: [0; 8], is_summer: 0, offset: 0, zone: c"UTC".as_ptr() };
    localtime_r(&seconds, &mut time);
    time
}

pub fn local_offset(seconds: i64) -> i64 {
    let time = local_time(seconds);
    2 * time.offset + i64::from(time.is_summer > 0)
}

pub fn local_zone(seconds: i64) -> &'static [u8] {
    // SAFETY: the name is a C string that lasts as long as the process.
    unsafe { CStr::from_ptr(local_time(seconds).zone) }.to_bytes()
}
