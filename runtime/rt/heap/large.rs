//! Large objects, which come from `malloc` and never move. A word before the header holds the mark.

use alloc::vec::Vec;

use super::super::platform::memory;
use super::copy;

/// The runtime allocates an object of this size or more as a large one.
pub const MIN_BYTES: usize = 64 << 10;

pub struct LargeObjects {
    all: Vec<*mut u64>,
    /// To be scanned whole: during a major collection those just marked, and otherwise new ones with young fields.
    pending: Vec<*mut u64>,
    bytes: usize,
}

impl LargeObjects {
    pub fn new() -> LargeObjects {
        LargeObjects { all: Vec::new(), pending: Vec::new(), bytes: 0 }
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn allocate(&mut self, bytes: usize, may_point: bool) -> Option<*mut u64> {
        let block = memory::allocate(8 + bytes).cast::<u64>();
        if block.is_null() {
            return None;
        }
        memory::prefer_huge_pages(block as usize, block as usize + bytes);
        // SAFETY: the block has a word for the mark, and then the object.
        let object = unsafe {
            block.write(0);
            block.add(1)
        };
        self.all.push(object);
        self.bytes += bytes;
        if may_point {
            self.pending.push(object);
        }
        Some(object)
    }

    /// # Safety
    /// It is a large object.
    #[inline(never)]
    pub unsafe fn mark(&mut self, object: *mut u64) {
        // SAFETY: the mark comes before the object.
        if unsafe { object.sub(1).replace(1) } == 0 {
            self.pending.push(object);
        }
    }

    pub fn next_pending(&mut self) -> Option<*mut u64> {
        self.pending.pop()
    }

    /// Frees the objects that are not marked, and clears the other marks.
    pub fn sweep(&mut self) {
        // SAFETY: each came from `allocate`, and nothing reaches one that is not marked.
        self.all.retain(|&object| unsafe {
            let is_live = object.sub(1).replace(0) != 0;
            if !is_live {
                self.bytes -= 8 * copy::words(*object);
                memory::free(object.sub(1).cast());
            }
            is_live
        });
    }
}
