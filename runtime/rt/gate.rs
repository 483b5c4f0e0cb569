//! Lets one thread at a time call in from C, and only while the program is open.

use core::cell::Cell;
use core::ffi::CStr;
use core::sync::atomic::{AtomicUsize, Ordering};

use super::global::Global;
use super::platform::file::{self, File};
use super::platform::process;
use super::platform::signal_stack::SIGNAL_STACKS;

const NOBODY: usize = 0;

#[derive(Clone, Copy, PartialEq)]
pub enum GateState {
    Closed,
    Open,
    /// The program is ending the process, whose own exit actions may still call.
    Ended,
}

struct Gate {
    /// The thread that is inside. It alone may touch the runtime's other state.
    owner: AtomicUsize,
    state: Cell<GateState>,
}

/// It outlasts a library's end.
static GATE: Global<Gate> = Global::new(Gate::new());

impl Gate {
    const fn new() -> Gate {
        Gate { owner: AtomicUsize::new(NOBODY), state: Cell::new(GateState::Closed) }
    }
}

/// An executable's first thread is inside for good.
pub fn open_for_this_thread() {
    GATE.owner.store(process::thread(), Ordering::Relaxed);
    set_state(GateState::Open);
}

pub fn is_this_thread_inside() -> bool {
    GATE.owner.load(Ordering::Relaxed) == process::thread()
}

/// Only for the thread that is inside.
pub fn set_state(state: GateState) {
    GATE.state.set(state);
}

/// The current thread is inside for as long as this lasts.
pub struct Turn {
    is_outermost: bool,
}

impl Turn {
    /// Waiting could last for ever, since the thread that is inside may be waiting for this one. So that is refused.
    pub fn take(function: &CStr) -> Turn {
        let (owner, this) = (&GATE.owner, process::thread());
        let is_outermost = owner.load(Ordering::Relaxed) != this;
        if is_outermost && owner.compare_exchange(NOBODY, this, Ordering::Acquire, Ordering::Relaxed).is_err() {
            refuse(function, b"while another thread is running the same program or library");
        }
        Turn { is_outermost }
    }

    pub fn state(&self) -> GateState {
        GATE.state.get()
    }

    /// Comes before compiled code runs, on a thread that may be new to it.
    pub fn prepare_thread(&self) {
        if self.is_outermost {
            SIGNAL_STACKS.provide();
        }
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        if self.is_outermost {
            GATE.owner.store(NOBODY, Ordering::Release);
        }
    }
}

pub fn complaint<'a>(function: &'a CStr, when: &'a [u8]) -> [&'a [u8]; 4] {
    [b"C called `", function.to_bytes(), b"` ", when]
}

/// Ends the process without touching any other state, which may be empty or in another thread's hands.
pub fn refuse(function: &CStr, when: &[u8]) -> ! {
    file::flush_c_streams();
    _ = File::ERROR.write_all(&[&complaint(function, when).concat()[..], b"\n"].concat());
    process::exit_at_once(1)
}
