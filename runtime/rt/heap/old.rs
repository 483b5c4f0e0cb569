//! The mapping that holds the old objects.
//!
//! A fresh page costs the system about as much as copying a page of objects, so pages are reused. A major collection
//! copies the live objects to just past the last one, already with the addresses that they will have, and then
//! slides them down to the start. Only when the mapping is too small for that does it copy to a new one.

use core::ops::Range;

use super::super::{limits, sys};
use super::policy::Policy;
use super::{YOUNG, copy};

pub struct OldSpace {
    start: usize,
    size: usize,
    /// The end of the objects.
    pub next: usize,
}

impl OldSpace {
    /// A space that [has room for](OldSpace::has_room_for) `bytes`, and is far larger if the system allows.
    pub fn new(bytes: usize, policy: &Policy) -> OldSpace {
        let least = bytes + YOUNG.len() + copy::OVERRUN;
        let sizes = [(4 * least).max(policy.reservation()), least].map(|size| size.next_multiple_of(sys::HUGE_PAGE));
        let mapped = sizes.into_iter().find_map(|size| Some((sys::map(0, size)?, size)));
        let (start, size) = mapped.unwrap_or_else(|| limits::out_of_memory());
        // A program that promotes little is spared a huge page.
        sys::prefer_huge_pages(start + sys::HUGE_PAGE / 2, start + size);
        OldSpace { start, size, next: start }
    }

    pub fn objects(&self) -> Range<usize> {
        self.start..self.next
    }

    /// Whether it can hold `bytes`, and then a whole nursery more.
    pub fn has_room_for(&self, bytes: usize) -> bool {
        bytes + YOUNG.len() + copy::OVERRUN <= self.size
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
        let (start, end) = (self.next.max(self.start + bytes).next_multiple_of(sys::HUGE_PAGE), self.start + self.size);
        if start < end {
            // SAFETY: no object is there.
            unsafe { sys::madvise(start, end - start, sys::MADV_DONTNEED) };
        }
    }
}

impl Drop for OldSpace {
    fn drop(&mut self) {
        // SAFETY: a space is dropped once its live objects have been copied out.
        unsafe { sys::munmap(self.start, self.size) };
    }
}
