//! Noticing that the stack has reached its guard, or that callbacks have filled the host's. Any other
//! `SIGSEGV` goes where it would have gone without the runtime.

use core::cell::Cell;
use core::ffi::{c_int, c_void};
use core::ops::Range;
use core::{mem, ptr};

use super::super::global::Global;
use super::super::heap::callers::Callers;
use super::super::{backtrace, entry, limits, output};
use super::processor::Registers;

type Informed = extern "C" fn(c_int, *mut libc::siginfo_t, *mut c_void);

struct Watch {
    guard: Cell<(usize, usize)>,
    /// The action that the handler took the place of, for as long as anything may call the handler.
    previous: Cell<Option<libc::sigaction>>,
}

/// It outlasts a library's end, as the handler may.
static WATCH: Global<Watch> = Global::new(Watch::new());

impl Watch {
    const fn new() -> Watch {
        Watch { guard: Cell::new((0, 0)), previous: Cell::new(None) }
    }
}

fn current_action() -> libc::sigaction {
    // SAFETY: zeros are an action, and the call writes only that.
    unsafe {
        let mut action = mem::zeroed();
        libc::sigaction(libc::SIGSEGV, ptr::null(), &mut action);
        action
    }
}

/// Has a touch of `guard` reported, on any thread that has a [signal stack](super::signal_stack).
pub fn watch(guard: Range<usize>) {
    WATCH.guard.set((guard.start, guard.end));
    // A handler that was left in another's chain must not come before that too, or the chain would be a cycle.
    let current = current_action();
    if WATCH.previous.get().is_some() && !matches!(current.sa_sigaction, libc::SIG_DFL | libc::SIG_IGN) {
        return;
    }
    WATCH.previous.set(Some(current));
    // SAFETY: zeros are an action with an empty mask, and the handler has the form that `SA_SIGINFO` asks for.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        action.sa_sigaction = on_signal as Informed as usize;
        // The report does not return, and what it goes on to may overflow again.
        action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK | libc::SA_NODEFER | libc::SA_RESTART;
        libc::sigaction(libc::SIGSEGV, &action, ptr::null_mut());
    }
}

/// Puts the earlier action back. If a later handler has taken over, it may still call this one, which then only passes
/// signals on.
pub fn unwatch() {
    WATCH.guard.set((0, 0));
    if current_action().sa_sigaction == on_signal as Informed as usize
        && let Some(previous) = WATCH.previous.take()
    {
        // SAFETY: the action is as the system gave it.
        unsafe { libc::sigaction(libc::SIGSEGV, &previous, ptr::null_mut()) };
    }
}

extern "C" fn on_signal(signal: c_int, info: *mut libc::siginfo_t, registers: *mut c_void) {
    // SAFETY: the system passes the information, and it has an address unless a process sent the signal.
    let fault = unsafe { ((*info).si_code > 0).then(|| (*info).si_addr() as usize) };
    let (start, end) = WATCH.guard.get();
    if fault.is_some_and(|address| (start..end).contains(&address)) {
        // SAFETY: the system passes the thread's context.
        let registers = Registers::of(unsafe { &*registers.cast() });
        limits::stack_exhausted(backtrace::of_stack(Callers::interrupted(&registers).1));
    }
    if fault.is_some_and(entry::is_beyond_host_stack) {
        limits::host_stack_exhausted(backtrace::of_caller());
    }
    let previous = WATCH.previous.get();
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
