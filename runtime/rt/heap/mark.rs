//! The first half of a major collection: finds the live old objects, depth first.

use alloc::vec::Vec;
use core::ops::Range;

use modc_abi::value::Header;

use super::super::platform::processor;
use super::super::value;
use super::marks::{BLOCK_WORDS, Marks};
use super::object::{self, ListCell, SMALL, Space};
use super::worklist::{Storage, Worklist};

/// A longer array is scanned in slices of this length, which keeps the worklist short.
const SLICE: usize = 512;

/// Objects are named by the indices of their first words.
pub struct Marker<'a, 'b> {
    space: Space,
    marks: Marks<'a>,
    /// Objects that were reached, and may be marked already.
    objects: Worklist<'b>,
    /// Long arrays, each with the elements that are still to be scanned.
    arrays: Vec<(usize, Range<*mut u64>)>,
}

impl<'a, 'b> Marker<'a, 'b> {
    pub fn new(objects: Range<usize>, marks: Marks<'a>, storage: &'b mut Storage) -> Self {
        Marker { space: Space::new(objects), marks, objects: Worklist::new(storage, 0), arrays: Vec::new() }
    }

    /// Marks an old object, and all that it reaches, sooner or later.
    ///
    /// # Safety
    /// The word is a value.
    #[inline(always)]
    pub unsafe fn add_root(&mut self, word: u64) {
        self.objects.reserve(1);
        // SAFETY: there is room, and a pointer into the space leads to an object.
        unsafe {
            self.objects.push_if(self.space.holds(word), self.space.index(word));
            if self.objects.depth() >= SLICE {
                self.drain();
            }
        }
    }

    /// Marks all that is left.
    ///
    /// # Safety
    /// As for [`Marker::add_root`].
    pub unsafe fn finish(mut self) -> Marks<'a> {
        loop {
            // SAFETY: the worklist holds objects, and each slice is part of an array of values.
            unsafe {
                self.drain();
                let Some((array, rest)) = self.arrays.pop() else { return self.marks };
                let middle = rest.start.add(rest.end.offset_from_unsigned(rest.start).min(SLICE));
                self.arrays.extend((middle < rest.end).then_some((array, middle..rest.end)));
                self.objects.reserve(SLICE);
                let (space, mut bound) = (self.space, 0);
                object::scan_elements(rest.start..middle, |element| {
                    bound = bound.max(reach(space, true, *element, &mut self.objects));
                });
                self.marks.block(array).note_object(array, bound);
            }
        }
    }

    #[inline(never)]
    unsafe fn drain(&mut self) {
        let (space, mut marks) = (self.space, Marks { blocks: &mut *self.marks.blocks });
        let (start, blocks) = (space.start() as *mut u64, marks.blocks.as_ptr());
        let fetch = |index: usize| {
            processor::prefetch(blocks.wrapping_add(index / BLOCK_WORDS).addr());
            object::prefetch(start.wrapping_add(index).addr());
        };
        // SAFETY: each index is that of an object, and the worklist is given room before each scan.
        self.objects.lend(|objects| unsafe {
            while let Some(mut index) = objects.next(fetch) {
                // The cells of a list need no worklist.
                if objects.is_short()
                    && let Some(link) = ListCell::of(*start.add(index))
                {
                    while !marks.is_live(index)
                        && let Some(next) = link.next(start.add(index), |word| space.holds(word))
                    {
                        let next = next.offset_from_unsigned(start);
                        marks.set_live(index, link.words);
                        marks.block(index).note_object(index, next + 1);
                        index = next;
                    }
                }
                if marks.is_live(index) {
                    continue;
                }
                let object = start.add(index);
                let (header, words, mut bound) = (Header(*object), value::words(*object), 0);
                marks.set_live(index, words);
                if words > SLICE && header.is_sequence() && !header.holds_frames() {
                    self.arrays.extend(header.holds_values().then(|| (index, object.add(1)..object.add(words))));
                } else {
                    objects.reserve(words + SMALL);
                    object::scan_ahead(object, |is_value, field| {
                        bound = bound.max(reach(space, is_value, *field, objects));
                    });
                }
                marks.block(index).note_object(index, bound);
            }
        });
    }
}

/// Adds the old object that a word points to, if any, and gives one more than its index or else zero.
///
/// # Safety
/// The worklist has room.
#[inline(always)]
unsafe fn reach(space: Space, is_value: bool, word: u64, objects: &mut Worklist<'_>) -> usize {
    let is_old = is_value & space.holds(word);
    // SAFETY: as the caller promises.
    unsafe { objects.push_if(is_old, space.index(word)) };
    core::hint::select_unpredictable(is_old, space.index(word).wrapping_add(1), 0)
}
