//! The program's start.

use core::cell::Cell;
use core::ffi::{CStr, c_char, c_int};
use core::ops::Range;

use super::context::CONTEXT;
use super::entry::Entry;
use super::limits::{self, Limits};
use super::platform::memory::{self, PAGE};
use super::platform::{image, overflow, process, processor, signal_stack};
use super::value::Value;
use super::{backtrace, end, exception, gate, heap, output, profile};

/// More than any frame takes without probing it.
pub const GUARD: usize = 1 << 20;
const SIGNAL_STACK: usize = signal_stack::SIZE;

pub struct Start {
    arguments: Cell<&'static [*const c_char]>,
    /// Where the mapping that holds the stack starts.
    mapping: Cell<usize>,
    stack_start: Cell<usize>,
    stack_end: Cell<usize>,
}

impl Start {
    pub const fn new() -> Start {
        Start { arguments: Cell::new(&[]), mapping: Cell::new(0), stack_start: Cell::new(0), stack_end: Cell::new(0) }
    }
}

/// The program's name comes first.
pub fn argument(index: usize) -> Option<&'static [u8]> {
    // SAFETY: each is a C string that lasts as long as the program runs.
    CONTEXT.start.arguments.get().get(index).map(|&text| unsafe { CStr::from_ptr(text) }.to_bytes())
}

pub fn stack() -> Range<usize> {
    CONTEXT.start.stack_start.get()..stack_end()
}

pub fn stack_end() -> usize {
    CONTEXT.start.stack_end.get()
}

#[cfg_attr(not(clippy), unsafe(no_mangle))]
#[cfg_attr(clippy, expect(dead_code))]
unsafe extern "C" fn main(count: c_int, arguments: *const *const c_char) -> c_int {
    CONTEXT.output.outlives_pipe.set(process::take_over());
    gate::open_for_this_thread();
    // SAFETY: C passes that many pointers.
    prepare(unsafe { core::slice::from_raw_parts(arguments, count as usize) });
    let (entry, mapping) = (Entry::new(), CONTEXT.start.mapping.get());
    // SAFETY: the mapping starts with room for the handler. A process has one `main`, and it never returns.
    unsafe {
        signal_stack::install(mapping..mapping + SIGNAL_STACK);
        image::relocate();
        entry.link();
    }
    profile::start();
    let program = image::address(image::directory().main);
    // SAFETY: the stack is mapped and the heap is ready.
    unsafe { processor::enter(stack_end(), end::finish, program, Value::UNIT, Value::UNIT) }
}

/// Makes the context ready for compiled code.
pub fn prepare(arguments: &'static [*const c_char]) {
    CONTEXT.start.arguments.set(arguments);
    output::start();
    exception::start();
    backtrace::start();
    let limits = Limits::read();
    let stack = map_stack(limits.stack);
    CONTEXT.start.stack_start.set(stack.start);
    CONTEXT.start.stack_end.set(stack.end);
    heap::start(&limits, stack);
}

/// Unmaps the stack.
///
/// # Safety
/// Nothing runs there again.
pub unsafe fn release() {
    // SAFETY: the caller's promise.
    unsafe { memory::unmap(CONTEXT.start.mapping.get()..stack_end()) }
}

/// Maps a stack of up to `size` bytes. Below it come a guard, and a stack for the handler that reports reaching it.
fn map_stack(size: usize) -> Range<usize> {
    let sizes = core::iter::successors(Some(size), |&size| (size > GUARD).then_some(size / 2));
    let stack = sizes.into_iter().find_map(|size| {
        let all = memory::reserve(SIGNAL_STACK + GUARD + size.next_multiple_of(PAGE))?;
        let guard = all.start + SIGNAL_STACK..all.start + SIGNAL_STACK + GUARD;
        let (signal_stack, stack) = (all.start..guard.start, guard.end..all.end);
        if !(memory::open(signal_stack) && memory::open(stack.clone())) {
            // SAFETY: nothing knows of these addresses yet.
            unsafe { memory::unmap(all) };
            return None;
        }
        CONTEXT.start.mapping.set(all.start);
        overflow::watch(guard);
        Some(stack)
    });
    let stack = stack.unwrap_or_else(|| limits::out_of_memory());
    // Most programs stay near the end, where a huge page would be wasted.
    memory::prefer_huge_pages(stack.start, stack.end.saturating_sub(GUARD));
    stack
}
