//! The block that holds the young objects, placed as [`YOUNG_BYTES`] describes.

use core::ops::Range;

use modc_abi::layout::YOUNG_BYTES;
use modc_abi::value::POINTER_TAG;

use super::super::context::CONTEXT;
use super::super::limits;
use super::super::platform::memory::{self, HUGE_PAGE, PAGE};

const TAG: usize = POINTER_TAG as usize;

/// The part in use ends at the block's end, whatever its size.
pub struct Nursery {
    start: usize,
    end: usize,
}

/// The addresses of the block.
pub fn block() -> Range<usize> {
    let start = CONTEXT.heap.next.get() & !(YOUNG_BYTES - 1);
    start..start + YOUNG_BYTES
}

/// Takes room for an object, as compiled code does.
#[inline(always)]
pub fn take(bytes: usize) -> Option<*mut u64> {
    let next = CONTEXT.heap.next.get() + bytes;
    (next & YOUNG_BYTES == 0).then(|| (CONTEXT.heap.next.replace(next) - TAG) as *mut u64)
}

impl Nursery {
    pub fn reserve() -> Nursery {
        // The page after it is for a copy to overrun.
        let block = memory::reserve(YOUNG_BYTES + PAGE, 2 * YOUNG_BYTES).unwrap_or_else(|| limits::out_of_memory());
        Nursery { start: block.start + YOUNG_BYTES, end: block.start + YOUNG_BYTES }
    }

    /// Lets it grow to `bytes`.
    pub(super) fn open(&self, bytes: usize) {
        if !memory::open(self.end - bytes..self.end + PAGE) {
            limits::out_of_memory();
        }
        // The smallest nursery is spared a huge page.
        memory::prefer_huge_pages(self.end - bytes, self.end - HUGE_PAGE);
    }

    /// Makes it empty, of `size` or else with room for just `bytes`. Its last word is never used.
    pub(super) fn reset(&mut self, size: usize, bytes: usize) {
        self.start = self.end - size.max(bytes + 8);
        CONTEXT.heap.next.set(self.start + TAG);
    }

    /// Takes all the room that is left.
    pub(super) fn fill(&self) {
        CONTEXT.heap.next.set(self.end - 8 + TAG);
    }

    pub(super) fn objects(&self) -> Range<usize> {
        self.start..CONTEXT.heap.next.get() - TAG
    }
}
