//! The mapping that compiled code has for its stack. From its start it holds a stack for the handler that reports an
//! overflow, a guard, and the stack itself.

use core::cell::Cell;
use core::ops::Range;

use super::global::Global;
use super::limits;
use super::platform::memory::{self, PAGE};
use super::platform::signal_stack;

/// More than any frame takes without probing it.
pub const GUARD: usize = 1 << 20;

globals! {
    static START: Cell<usize> = Cell::new(0);
    static END: Cell<usize> = Cell::new(0);
}

pub fn range() -> Range<usize> {
    START.get()..end()
}

pub fn end() -> usize {
    END.get()
}

pub fn guard() -> Range<usize> {
    START.get() - GUARD..START.get()
}

pub fn for_signals() -> Range<usize> {
    guard().start - signal_stack::SIZE..guard().start
}

/// Maps a stack of up to `size` bytes.
pub fn map(size: usize) {
    let sizes = core::iter::successors(Some(size), |&size| (size > GUARD).then_some(size / 2));
    let stack = sizes.into_iter().find_map(|size| {
        let all = memory::reserve(signal_stack::SIZE + GUARD + size.next_multiple_of(PAGE))?;
        let guard = all.start + signal_stack::SIZE;
        let stack = guard + GUARD..all.end;
        if !(memory::open(all.start..guard) && memory::open(stack.clone())) {
            // SAFETY: nothing knows of these addresses yet.
            unsafe { memory::unmap(all) };
            return None;
        }
        Some(stack)
    });
    let stack = stack.unwrap_or_else(|| limits::out_of_memory());
    // Most programs stay near the end, where a huge page would be wasted.
    memory::prefer_huge_pages(stack.start, stack.end.saturating_sub(GUARD));
    START.set(stack.start);
    END.set(stack.end);
}

/// # Safety
/// Nothing runs there again.
pub unsafe fn unmap() {
    // SAFETY: the caller's promise.
    unsafe { memory::unmap(for_signals().start..end()) }
}
