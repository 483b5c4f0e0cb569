//! Rust's allocator for the runtime.

use core::alloc::{GlobalAlloc, Layout};

use super::super::limits;
use super::memory::{allocate, free, keeping_errno};

/// The allocator of the runtime's own tables and buffers, none of which is aligned to more than `malloc` gives.
pub struct Malloc;

fn or_exhausted(memory: *mut u8) -> *mut u8 {
    if memory.is_null() { limits::out_of_memory() } else { memory }
}

// SAFETY: the C library's allocator keeps this contract, for alignments up to 16.
unsafe impl GlobalAlloc for Malloc {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        or_exhausted(allocate(layout.size()))
    }

    unsafe fn dealloc(&self, memory: *mut u8, _: Layout) {
        // SAFETY: the memory came from `malloc`.
        unsafe { free(memory) }
    }

    unsafe fn realloc(&self, memory: *mut u8, _: Layout, size: usize) -> *mut u8 {
        // SAFETY: the memory came from `malloc`.
        or_exhausted(keeping_errno(|| unsafe { libc::realloc(memory.cast(), size) }).cast())
    }
}
