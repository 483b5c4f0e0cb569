//! The mapping that holds the old objects.
//!
//! A fresh page costs the system about as much as copying a page of objects, so pages are reused. A major collection
//! copies the live objects to just past the last one, already with the addresses that they will have, and then
//! slides them down to the start. Only when the mapping is too small for that does it copy to a new one.

use core::ops::Range;

use super::super::limits;
use super::super::platform::memory::{self, HUGE_PAGE, PAGE};
use super::copy;
use super::policy::Policy;

pub struct OldSpace {
    start: usize,
    end: usize,
    /// The end of the objects.
    pub next: usize,
}

impl OldSpace {
    /// A space that [has room for](OldSpace::has_room_for) `bytes`, and is far larger if the system allows.
    pub fn new(bytes: usize, policy: &Policy) -> OldSpace {
        let least = bytes + policy.slack() + copy::OVERRUN;
        let sizes = [policy.reservation(), policy.reservation().min(4 * least), least];
        let mapped = sizes.into_iter().find_map(|size| memory::map(size.max(least).next_multiple_of(PAGE)));
        let Range { start, end } = mapped.unwrap_or_else(|| limits::out_of_memory());
        // A program that promotes little is spared a huge page.
        memory::prefer_huge_pages(start + HUGE_PAGE / 2, end);
        OldSpace { start, end, next: start }
    }

    /// A new space to copy the objects to. This one first gives up its spare addresses, which may be scarce.
    pub fn successor(&mut self, bytes: usize, policy: &Policy) -> OldSpace {
        let end = (self.next + copy::OVERRUN).next_multiple_of(PAGE).min(self.end);
        // SAFETY: no object is there, and no more are added.
        unsafe { memory::unmap(end..core::mem::replace(&mut self.end, end)) };
        OldSpace::new(bytes, policy)
    }

    pub fn objects(&self) -> Range<usize> {
        self.start..self.next
    }

    /// Whether it can hold `bytes`, and then a whole nursery more.
    pub fn has_room_for(&self, bytes: usize, policy: &Policy) -> bool {
        bytes + policy.slack() + copy::OVERRUN <= self.end - self.start
    }

    /// Makes the copies, which follow the objects up to `end`, the only objects.
    ///
    /// # Safety
    /// Nothing points to the former objects, and the copies' addresses allow for the move.
    pub unsafe fn slide_down(&mut self, end: usize) {
        let bytes = end - self.next;
        // SAFETY: both ranges are in the mapping.
        unsafe { (self.start as *mut u8).copy_from(self.next as *const u8, bytes) };
        self.next = self.start + bytes;
    }

    /// Returns to the system the pages beyond the first `bytes`, and beyond the objects.
    pub fn release_beyond(&self, bytes: usize) {
        // SAFETY: no object is there.
        unsafe { memory::release(self.next.max(self.start + bytes).next_multiple_of(HUGE_PAGE)..self.end) };
    }
}

impl Drop for OldSpace {
    fn drop(&mut self) {
        // SAFETY: a space is dropped once its live objects have been copied out.
        unsafe { memory::unmap(self.start..self.end) };
    }
}
