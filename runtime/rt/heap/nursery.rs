//! The young objects: two survivor spaces and then the nursery, at the end of the block that [`YOUNG_BYTES`] describes.
//!
//! So of two young objects that are not both survivors, the one at the higher address is the newer.

use core::ops::Range;

use modc_abi::layout::YOUNG_BYTES;
use modc_abi::value::{MAX_FIELDS, POINTER_TAG};

use super::super::context::CONTEXT;
use super::super::limits;
use super::super::platform::image;
use super::super::platform::memory::{self, HUGE_PAGE, PAGE};
use super::object::OVERRUN;

const TAG: usize = POINTER_TAG as usize;
/// There is always room for the largest object that compiled code allocates.
const MIN_ROOM: usize = (8 * (MAX_FIELDS + 2)).next_multiple_of(PAGE);

pub struct Nursery {
    /// The part in use ends at the block's end, whatever its size.
    start: usize,
    end: usize,
    pub survivors: Range<usize>,
    /// The start of the other survivor space.
    pub spare: usize,
    /// The size of each survivor space.
    room: usize,
}

/// The addresses of the block.
pub fn block() -> Range<usize> {
    let start = CONTEXT.next.get() & !(YOUNG_BYTES - 1);
    start..start + YOUNG_BYTES
}

/// Tests a word for being a pointer into the block.
#[derive(Clone, Copy)]
pub struct Young(u64);

impl Young {
    pub fn new() -> Young {
        Young((block().start + TAG) as u64)
    }

    #[inline(always)]
    pub fn holds(self, word: u64) -> bool {
        (word ^ self.0) & !(YOUNG_BYTES as u64 - 8) == 0
    }
}

/// Whether any of these addresses would be taken for young.
pub fn overlaps(range: &Range<usize>) -> bool {
    range.start < block().end && block().start < range.end
}

/// Takes room for an object, as compiled code does.
#[inline(always)]
pub fn take(bytes: usize) -> Option<*mut u64> {
    let next = CONTEXT.next.get() + bytes;
    (next & YOUNG_BYTES == 0).then(|| (CONTEXT.next.replace(next) - TAG) as *mut u64)
}

impl Nursery {
    /// One that can grow to `bytes`. Only that much of the block is mapped.
    pub fn new(bytes: usize) -> Nursery {
        let room = (bytes / 2 + OVERRUN).next_multiple_of(PAGE);
        let size = 2 * room + bytes.max(MIN_ROOM);
        // The page after it is for a copy to overrun.
        let mapped = memory::map_apart(size + PAGE, size + YOUNG_BYTES, 2 * YOUNG_BYTES);
        let first = mapped.unwrap_or_else(|| limits::out_of_memory()).start;
        let end = first + size;
        let mut nursery = Nursery { start: end, end, survivors: first..first, spare: first + room, room };
        nursery.reset(0, 0);
        if overlaps(&image::addresses()) {
            limits::out_of_memory();
        }
        // A small nursery and a few survivors are spared huge pages.
        memory::prefer_huge_pages(first + 2 * room, end - HUGE_PAGE);
        for space in [first, first + room] {
            memory::prefer_huge_pages(space + HUGE_PAGE, space + room);
        }
        nursery
    }

    /// Makes it empty, of `size` or else with room for just `bytes`. Its last word is never used.
    pub fn reset(&mut self, size: usize, bytes: usize) {
        self.start = self.end - size.max(bytes + 8);
        CONTEXT.next.set(self.start + TAG);
    }

    /// Takes all the room that is left.
    pub fn fill(&self) {
        CONTEXT.next.set(self.end - 8 + TAG);
    }

    pub fn objects(&self) -> Range<usize> {
        self.start..CONTEXT.next.get() - TAG
    }

    /// The most bytes that a minor collection can promote before the nursery is reset.
    pub fn most_promoted(&self) -> usize {
        self.end - self.start + self.survivors.len()
    }

    /// The address from which on the last `bytes` were allocated, or as many as a survivor space holds.
    pub fn newest(&self, bytes: usize) -> usize {
        (self.objects().end - bytes.min(self.room - OVERRUN)).max(self.start)
    }

    pub fn spare_space(&self) -> Range<usize> {
        self.spare..self.spare + self.room
    }

    /// Makes the copies in the spare space, up to `end`, the survivors.
    pub fn flip(&mut self, end: usize) {
        self.spare = core::mem::replace(&mut self.survivors, self.spare..end).start;
    }

    /// Returns all its pages to the system. It must hold no object.
    pub fn release(&self) {
        // SAFETY: no object is there.
        unsafe { memory::release(self.spare.min(self.survivors.start)..self.end) };
    }
}

impl Drop for Nursery {
    fn drop(&mut self) {
        // SAFETY: this is what `new` mapped, and the objects go with the heap.
        unsafe { memory::unmap(self.spare.min(self.survivors.start)..self.end + PAGE) };
    }
}
