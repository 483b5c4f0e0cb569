//! The process: its environment, its clock and its end.

use core::ffi::{CStr, c_int};

/// The status by which a shell reports an end by a closed pipe.
pub const BROKEN_PIPE_STATUS: c_int = 128 + libc::SIGPIPE;

/// Changes what the whole process shares, so it is for an executable's `main` alone. Tells whether `SIGPIPE` was
/// ignored already.
pub fn take_over() -> bool {
    super::file::hold_closed_streams();
    // SAFETY: this installs no handler. A write to a closed pipe then fails, and the program ends in good order.
    unsafe { libc::signal(libc::SIGPIPE, libc::SIG_IGN) == libc::SIG_IGN }
}

pub fn environment(name: &CStr) -> Option<&'static [u8]> {
    // SAFETY: `getenv` gives null or a C string, which the caller copies before the environment can change.
    unsafe { libc::getenv(name.as_ptr()).as_ref().map(|text| CStr::from_ptr(text).to_bytes()) }
}

/// Whether a variable is set, and neither empty nor `0`.
pub fn is_switched_on(name: &CStr) -> bool {
    environment(name).is_some_and(|text| !matches!(text, b"" | b"0"))
}

/// It is for an executable's start, when nothing else reads the environment.
pub fn unset(name: &CStr) {
    // SAFETY: the name is a C string.
    unsafe { libc::unsetenv(name.as_ptr()) };
}

/// A number for the current thread, which is not zero.
pub fn thread() -> usize {
    // SAFETY: it only asks.
    unsafe { libc::pthread_self() as usize }
}

/// Since 1970.
pub fn seconds() -> f64 {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: it writes only the time.
    unsafe { libc::clock_gettime(libc::CLOCK_REALTIME, &mut time) };
    time.tv_sec as f64 + time.tv_nsec as f64 / 1e9
}

/// The processor time of the process so far: its own, and the system's on its behalf.
pub fn microseconds_used() -> [usize; 2] {
    // SAFETY: zeros are a valid `rusage`, and the call writes only that.
    let usage = unsafe {
        let mut usage: libc::rusage = core::mem::zeroed();
        libc::getrusage(libc::RUSAGE_SELF, &mut usage);
        usage
    };
    [usage.ru_utime, usage.ru_stime].map(|time| (time.tv_sec * 1_000_000 + time.tv_usec) as usize)
}

/// Runs none of the process's exit actions.
pub fn exit_at_once(status: c_int) -> ! {
    // SAFETY: it touches no memory.
    unsafe { libc::_exit(status) }
}

pub fn exit(status: c_int) -> ! {
    // SAFETY: no other thread is exiting.
    unsafe { libc::exit(status) }
}
