//! The mapping that holds the old objects, and the one for their marks. Neither ever moves or grows.

use core::ops::Range;

use super::super::limits;
use super::super::platform::memory::{self, HUGE_PAGE, PAGE};
use super::marks::{Block, Marks};
use super::nursery;
use super::object::OVERRUN;

pub struct OldSpace {
    start: usize,
    end: usize,
    /// The end of the objects.
    pub next: usize,
    marks: Range<usize>,
}

impl OldSpace {
    /// A space for `bytes`, or for as much as the system allows.
    pub fn new(bytes: usize) -> OldSpace {
        let mut sizes = core::iter::successors(Some(bytes), |&size| (size > PAGE).then_some(size / 4 * 3));
        let space = sizes.find_map(|size| {
            let size = size.next_multiple_of(PAGE);
            let all = memory::map(size + (Marks::blocks_for(size) * size_of::<Block>()).next_multiple_of(PAGE))?;
            Some(OldSpace {
                start: all.start,
                end: all.start + size,
                next: all.start,
                marks: all.start + size..all.end,
            })
        });
        let space = space.filter(|space| !nursery::overlaps(&(space.start..space.end)));
        let space = space.unwrap_or_else(|| limits::out_of_memory());
        // A program that promotes little is spared a huge page.
        memory::prefer_huge_pages(space.start + 2 * HUGE_PAGE, space.end);
        memory::prefer_huge_pages(space.marks.start + HUGE_PAGE, space.marks.end);
        space
    }

    pub fn objects(&self) -> Range<usize> {
        self.start..self.next
    }

    pub fn has_room_for(&self, bytes: usize) -> bool {
        bytes + OVERRUN <= self.end - self.next
    }

    pub fn marks(&mut self) -> Marks<'_> {
        let count = Marks::blocks_for(self.objects().len());
        // SAFETY: the table has blocks for the whole space, and zeros make a block.
        Marks { blocks: unsafe { core::slice::from_raw_parts_mut(self.marks.start as *mut Block, count) } }
    }

    /// Returns to the system the pages beyond the first `bytes` and beyond the objects, with their marks.
    pub fn release_beyond(&self, bytes: usize) {
        let end = self.next.max(self.start + bytes).next_multiple_of(HUGE_PAGE);
        let marks = self.marks.start + Marks::blocks_for(end - self.start) * size_of::<Block>();
        // SAFETY: no object is there, and the marks are zeros.
        unsafe {
            memory::release(end..self.end);
            memory::release(marks.next_multiple_of(HUGE_PAGE)..self.marks.end);
        }
    }
}

impl Drop for OldSpace {
    fn drop(&mut self) {
        // SAFETY: this is what `new` mapped, and the objects go with the heap.
        unsafe { memory::unmap(self.start..self.marks.end) };
    }
}
