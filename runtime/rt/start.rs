//! The program's start.

use core::cell::Cell;
use core::ffi::{CStr, c_char, c_int};

use super::value::Value;
use super::{Global, end, exception, heap, limits, output, sys, x64};

/// More than any frame takes without probing it.
const GUARD: usize = 1 << 20;
const SIGNAL_STACK: usize = 64 << 10;

static ARGUMENTS: Global<Cell<&[*const c_char]>> = Global(Cell::new(&[]));
static STACK_END: Global<Cell<usize>> = Global(Cell::new(0));
static GUARD_START: Global<Cell<usize>> = Global(Cell::new(0));

/// The program's name comes first.
pub fn argument(index: usize) -> Option<&'static [u8]> {
    // SAFETY: each is a C string that lasts as long as the process.
    ARGUMENTS.get().get(index).map(|&text| unsafe { CStr::from_ptr(text) }.to_bytes())
}

#[cfg_attr(not(clippy), unsafe(no_mangle))]
#[cfg_attr(clippy, expect(dead_code))]
unsafe extern "C" fn main(count: c_int, arguments: *const *const c_char) -> c_int {
    // SAFETY: C passes that many pointers.
    ARGUMENTS.set(unsafe { core::slice::from_raw_parts(arguments, count as usize) });
    hold_closed_streams();
    output::start();
    exception::start();
    let limits = limits::Limits::read();
    heap::map_nursery();
    let stack = map_stack(limits.stack);
    STACK_END.set(stack.end);
    heap::start(&limits, stack);
    unsafe extern "C" {
        fn modc_main();
    }
    // SAFETY: the stack is mapped and the heap is ready.
    unsafe { x64::enter(stack_end(), end::finish, modc_main as *const () as usize, Value::UNIT, Value::UNIT) }
}

/// The first file that a program opens would take the number of a closed standard stream, and get its output. So each
/// such number is held by a file that is open in the other direction, where a transfer fails as it would have.
fn hold_closed_streams() {
    for (file, direction) in [(0, sys::O_WRONLY), (1, sys::O_RDONLY), (2, sys::O_RDONLY)] {
        if !sys::is_open(file) {
            // A new file gets the lowest free number. A bare `chroot` has no devices.
            _ = sys::open_file(c"/dev/null", direction).or_else(|_| sys::open_file(c"/", sys::O_RDONLY));
        }
    }
}

pub fn stack_end() -> usize {
    STACK_END.get()
}

/// Maps a stack of up to `size` bytes. Below it come a guard, and the stack of the handler that reports reaching it.
fn map_stack(mut size: usize) -> core::ops::Range<usize> {
    let start = loop {
        size = size.next_multiple_of(SIGNAL_STACK);
        match sys::map(0, SIGNAL_STACK + GUARD + size) {
            Some(start) => break start,
            None if size > GUARD => size /= 2,
            None => limits::out_of_memory(),
        }
    };
    let guard = start + SIGNAL_STACK;
    GUARD_START.set(guard);
    // The handler does not return, and what it goes on to may overflow again.
    let flags = sys::SA_SIGINFO | sys::SA_ONSTACK | sys::SA_NODEFER;
    // SAFETY: both ranges were just mapped, and the handler has the form that `SA_SIGINFO` asks for.
    unsafe {
        sys::mprotect(guard, GUARD, 0);
        sys::sigaltstack(&sys::SignalStack { start, flags: 0, size: SIGNAL_STACK }, 0);
        sys::sigaction(sys::SIGSEGV, &sys::SignalAction { handler: on_fault, mask: [0; 16], flags, restorer: 0 }, 0);
    }
    let stack = guard + GUARD..guard + GUARD + size;
    // Most programs stay near the end, where a huge page would be wasted.
    sys::prefer_huge_pages(stack.start, stack.end.saturating_sub(GUARD));
    stack
}

extern "C" fn on_fault(signal: c_int, info: &sys::SignalInfo) {
    if info.address.wrapping_sub(GUARD_START.get()) < GUARD {
        limits::stack_exhausted();
    }
    output::flush();
    // SAFETY: this restores the default, so the fault ends the process when it happens again.
    unsafe { sys::signal(signal, sys::SIG_DFL) };
}
