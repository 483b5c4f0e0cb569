//! The second half of a major collection: slides the live old objects down, in their order.
//!
//! The marks alone give each object's new address, so one pass both moves objects and updates their fields. Objects
//! that have lived long gather at the start. That *dense prefix* stays where it is, with the little garbage in it, and
//! of its blocks only those are read that point beyond it.

use core::ops::Range;

use super::super::value;
use super::marks::{BLOCK_WORDS, Block, Marks};
use super::object::{self, Space, TAG};

/// Longer objects are moved by the C library.
const SHORT: usize = 16;

pub struct Compactor<'a> {
    start: *mut u64,
    marks: Marks<'a>,
    /// The indices of the words beyond the prefix.
    moving: Range<usize>,
    space: Space,
    /// In bytes.
    pub live: usize,
}

impl<'a> Compactor<'a> {
    /// The prefix may hold one dead word in `tolerance`.
    pub fn new(objects: Range<usize>, marks: Marks<'a>, tolerance: usize) -> Self {
        let (start, words) = (objects.start as *mut u64, objects.len() / 8);
        let (mut live, mut prefix) = (0, 0);
        for (number, block) in marks.blocks.iter().enumerate().filter(|(_, block)| block.live != 0) {
            live += block.live.count_ones() as usize;
            let seen = (number + 1) * BLOCK_WORDS;
            if block.live == u64::MAX && (seen - live).saturating_mul(tolerance) <= seen {
                prefix = seen;
            }
        }
        // The last object that starts in the prefix may end beyond it.
        let first = (0..prefix / BLOCK_WORDS)
            .rev()
            .find_map(|number| Some(number * BLOCK_WORDS + marks.blocks[number].first_object()?));
        let mut end = first.unwrap_or(0);
        while let Some(index) = marks.next_live(end, prefix) {
            // SAFETY: the first live word after an object is a header.
            end = index + value::words(unsafe { *start.add(index) });
        }
        let mut next = prefix;
        for block in marks.blocks[prefix / BLOCK_WORDS..].iter_mut().filter(|block| block.live != 0) {
            block.set_destination(next, block.points_beyond(prefix / BLOCK_WORDS));
            next += block.live.count_ones() as usize;
        }
        let space = Space::new(objects.start + 8 * prefix..objects.end);
        Compactor { start, marks, moving: end..words, space, live: 8 * live }
    }

    /// Points a field at the place where its object will be.
    ///
    /// # Safety
    /// The field holds a value that was marked, and is updated only once.
    #[inline(always)]
    pub unsafe fn update(&self, field: *mut u64) {
        // SAFETY: as the caller promises.
        unsafe {
            if self.space.holds(*field) {
                *field = self.destination((*field - TAG) as *mut u64) as u64 + TAG;
            }
        }
    }

    #[inline(always)]
    fn destination(&self, word: *mut u64) -> *mut u64 {
        let index = (word.addr() - self.start.addr()) / 8;
        self.start.wrapping_add(self.marks.blocks[index / BLOCK_WORDS].destination(index))
    }

    /// Where a field will be, unless its object is dead. One outside the old space stays.
    pub fn new_address(&self, field: *mut u64) -> Option<*mut u64> {
        let index = field.addr().wrapping_sub(self.start.addr()) / 8;
        if index < self.moving.end && !self.marks.is_live(index) {
            return None;
        }
        Some(if self.moving.contains(&index) { self.destination(field) } else { field })
    }

    /// Moves the objects, clears the marks, and gives the end of the objects.
    ///
    /// # Safety
    /// All roots have been updated.
    #[inline(never)]
    pub unsafe fn finish(self) -> usize {
        // A local copy stays in registers.
        let this = Compactor { ..self };
        let prefix = (this.space.start() - this.start.addr()) / 8 / BLOCK_WORDS;
        // SAFETY: the first live word after an object is a header. Objects move down in order, so none is overwritten
        // before it has moved.
        unsafe {
            for (number, block) in this.marks.blocks[..prefix].iter().enumerate() {
                let Some(first) = block.first_object().filter(|_| block.points_beyond(prefix)) else { continue };
                let mut next = number * BLOCK_WORDS + first;
                while let Some(index) = this.marks.next_live(next, (number + 1) * BLOCK_WORDS) {
                    next = object::scan(this.start.add(index), |field| this.update(field))
                        .offset_from_unsigned(this.start);
                }
            }
            let (mut next, mut to) = (this.moving.start, this.start.add(this.moving.start));
            while let Some(index) = this.marks.next_live(next, this.moving.end) {
                let from = this.start.add(index);
                let words = value::words(*from);
                if words > SHORT {
                    to.copy_from(from, words);
                } else {
                    (0..words).for_each(|word| to.add(word).write_volatile(*from.add(word)));
                }
                if this.marks.blocks[index / BLOCK_WORDS].needs_update() {
                    object::scan(to, |field| this.update(field));
                }
                (next, to) = (index + words, to.add(words));
            }
            this.marks.blocks.fill(Block::EMPTY);
            to.addr()
        }
    }
}
