//! Noticing that the stack has reached its guard. Any other `SIGSEGV` goes where it would have gone without the runtime.

use core::cell::{Cell, OnceCell};
use core::ffi::{c_int, c_void};
use core::ops::Range;
use core::{mem, ptr};

use super::super::context::CONTEXT;
use super::super::{limits, output};

type Informed = extern "C" fn(c_int, *mut libc::siginfo_t, *mut c_void);

pub struct Watch {
    guard: Cell<(usize, usize)>,
    previous: OnceCell<libc::sigaction>,
}

impl Watch {
    pub const fn new() -> Watch {
        Watch { guard: Cell::new((0, 0)), previous: OnceCell::new() }
    }
}

/// Has a touch of `guard` reported, from a handler that runs on `stack`.
///
/// # Safety
/// `stack` is mapped, and has no other use.
pub unsafe fn watch(guard: Range<usize>, stack: Range<usize>) {
    CONTEXT.overflow.guard.set((guard.start, guard.end));
    let stack = libc::stack_t { ss_sp: stack.start as *mut c_void, ss_flags: 0, ss_size: stack.len() };
    // SAFETY: zeros are an action with an empty mask, and the handler has the form that `SA_SIGINFO` asks for.
    unsafe {
        let [mut action, mut previous]: [libc::sigaction; 2] = mem::zeroed();
        action.sa_sigaction = on_signal as Informed as usize;
        // The report does not return, and what it goes on to may overflow again.
        action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK | libc::SA_NODEFER | libc::SA_RESTART;
        libc::sigaltstack(&stack, ptr::null_mut());
        libc::sigaction(libc::SIGSEGV, &action, &mut previous);
        _ = CONTEXT.overflow.previous.set(previous);
    }
}

extern "C" fn on_signal(signal: c_int, info: *mut libc::siginfo_t, registers: *mut c_void) {
    // SAFETY: the system passes the information, and it has an address unless a process sent the signal.
    let fault = unsafe { ((*info).si_code > 0).then(|| (*info).si_addr() as usize) };
    let (start, end) = CONTEXT.overflow.guard.get();
    if fault.is_some_and(|address| (start..end).contains(&address)) {
        limits::stack_exhausted();
    }
    let previous = CONTEXT.overflow.previous.get();
    let (handler, flags) = previous.map_or((libc::SIG_DFL, 0), |action| (action.sa_sigaction, action.sa_flags));
    // SAFETY: a handler has the form that its flags say, and the default action needs none.
    unsafe {
        match handler {
            // The fault ends the process when it happens again.
            libc::SIG_DFL | libc::SIG_IGN if fault.is_some() => {
                output::flush();
                libc::signal(signal, libc::SIG_DFL);
            }
            libc::SIG_DFL => {
                libc::signal(signal, libc::SIG_DFL);
                libc::raise(signal);
            }
            libc::SIG_IGN => {}
            _ if flags & libc::SA_SIGINFO != 0 => mem::transmute::<usize, Informed>(handler)(signal, info, registers),
            _ => mem::transmute::<usize, extern "C" fn(c_int)>(handler)(signal),
        }
    }
}
