//! The shims through which a program chooses what its signals do. They fail as `sigaction` does.

use alloc::vec::Vec;
use core::cell::RefCell;
use core::ffi::c_int;
use core::{mem, ptr};

use super::super::global::Global;
use super::super::interrupt::INTERRUPTS;

/// What each signal did before the program first changed that.
pub struct EarlierActions(RefCell<Vec<(c_int, libc::sigaction)>>);

globals! {
    pub static EARLIER_ACTIONS: EarlierActions = EarlierActions::new();
}

impl EarlierActions {
    const fn new() -> EarlierActions {
        EarlierActions(RefCell::new(Vec::new()))
    }

    fn note(&self, signal: c_int, action: libc::sigaction) {
        let mut all = self.0.borrow_mut();
        if all.iter().all(|(noted, _)| *noted != signal) {
            all.push((signal, action));
        }
    }

    /// For a library's end.
    pub fn restore(&self) {
        for (signal, action) in self.0.take() {
            // SAFETY: the action is as the system gave it.
            unsafe { libc::sigaction(signal, &action, ptr::null_mut()) };
        }
    }
}

fn set_action(signal: c_int, handler: libc::sighandler_t) -> c_int {
    // SAFETY: zeros are an action with an empty mask, and each caller gives a valid handler.
    unsafe {
        let [mut action, mut earlier]: [libc::sigaction; 2] = mem::zeroed();
        // Without `SA_RESTART` a blocked call returns, so that the program comes to a poll.
        (action.sa_sigaction, action.sa_flags) = (handler, libc::SA_ONSTACK);
        let status = libc::sigaction(signal, &action, &mut earlier);
        if status == 0 {
            EARLIER_ACTIONS.note(signal, earlier);
        }
        status
    }
}

#[unsafe(no_mangle)]
extern "C" fn modc_c_note_signal(signal: c_int) -> c_int {
    extern "C" fn note(signal: c_int) {
        INTERRUPTS.note_signal(signal as u32);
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
    INTERRUPTS.take_signal().unwrap_or(0) as c_int
}
