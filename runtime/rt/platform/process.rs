//! The process: its environment, its clock and its end.

use core::ffi::{CStr, c_int};

/// The status by which a shell reports an end by a closed pipe.
pub const BROKEN_PIPE_STATUS: c_int = 128 + libc::SIGPIPE;

/// Changes what the whole process shares, so it is for an executable's `main` alone.
pub fn take_over() {
    super::file::hold_closed_streams();
    // SAFETY: this installs no handler. A write to a closed pipe then fails, and the program ends in good order.
    unsafe { libc::signal(libc::SIGPIPE, libc::SIG_IGN) };
}

pub fn environment(name: &CStr) -> Option<&'static [u8]> {
    // SAFETY: `getenv` gives null or a C string, and nothing changes the environment.
    unsafe { libc::getenv(name.as_ptr()).as_ref().map(|text| CStr::from_ptr(text).to_bytes()) }
}

/// Since 1970.
pub fn seconds() -> f64 {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: it writes only the time.
    unsafe { libc::clock_gettime(libc::CLOCK_REALTIME, &mut time) };
    time.tv_sec as f64 + time.tv_nsec as f64 / 1e9
}

pub fn exit(status: c_int) -> ! {
    // SAFETY: no other thread is exiting.
    unsafe { libc::exit(status) }
}
