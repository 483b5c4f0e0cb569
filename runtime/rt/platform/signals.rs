//! The shims through which a program chooses what its signals do. They fail as `sigaction` does.

use core::ffi::c_int;
use core::{mem, ptr};

use super::super::context::CONTEXT;

fn set_action(signal: c_int, handler: libc::sighandler_t) -> c_int {
    // SAFETY: zeros are an action with an empty mask, and each caller gives a valid handler.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        // Without `SA_RESTART` a blocked call returns, so that the program comes to a poll.
        (action.sa_sigaction, action.sa_flags) = (handler, libc::SA_ONSTACK);
        libc::sigaction(signal, &action, ptr::null_mut())
    }
}

#[unsafe(no_mangle)]
extern "C" fn modc_c_note_signal(signal: c_int) -> c_int {
    extern "C" fn note(signal: c_int) {
        CONTEXT.interrupts.note_signal(signal as u32);
    }
    set_action(signal, note as *const () as libc::sighandler_t)
}

/// Unless it is ignored, it does what it does by default.
#[unsafe(no_mangle)]
extern "C" fn modc_c_ignore_signal(signal: c_int, is_ignored: c_int) -> c_int {
    set_action(signal, if is_ignored != 0 { libc::SIG_IGN } else { libc::SIG_DFL })
}

#[unsafe(no_mangle)]
extern "C" fn modc_c_signal_is_ignored(signal: c_int) -> c_int {
    // SAFETY: zeros are an action, and the call only writes that.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        (libc::sigaction(signal, ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN).into()
    }
}

/// Gives a signal that was noted, or zero.
#[unsafe(no_mangle)]
extern "C" fn modc_c_take_signal() -> c_int {
    CONTEXT.interrupts.take_signal().unwrap_or(0) as c_int
}
