//! The first half of a major collection: finds the live old objects, depth first.

use alloc::vec::Vec;
use core::ops::Range;

use modc_abi::value::Header;

use super::super::platform::processor;
use super::marks::Marks;
use super::object::{self, Space};

/// How many objects are being fetched from memory while an earlier one is scanned.
const AHEAD: usize = 8;
/// A longer array is scanned in slices of this length, which keeps the stack short.
const SLICE: usize = 512;

/// Objects are named by the indices of their first words.
pub struct Marker<'a> {
    start: *mut u64,
    space: Space,
    marks: Marks<'a>,
    /// Objects that were reached, and may be marked already.
    stack: Vec<usize>,
    /// Long arrays, each with the elements that are still to be scanned.
    arrays: Vec<(usize, Range<*mut u64>)>,
}

impl<'a> Marker<'a> {
    pub fn new(objects: Range<usize>, marks: Marks<'a>) -> Self {
        let (start, space) = (objects.start as *mut u64, Space::new(objects));
        Marker { start, space, marks, stack: Vec::new(), arrays: Vec::new() }
    }

    /// Marks an old object, and all that it reaches, sooner or later.
    ///
    /// # Safety
    /// The word is a value.
    #[inline(always)]
    pub unsafe fn add_root(&mut self, word: u64) {
        self.stack.extend(self.space.index(word));
        if self.stack.len() >= SLICE {
            // SAFETY: the stack holds objects.
            unsafe { self.drain() };
        }
    }

    /// Marks all that is left.
    ///
    /// # Safety
    /// As for [`Marker::add_root`].
    pub unsafe fn finish(mut self) -> Marks<'a> {
        loop {
            // SAFETY: the stack holds objects, and each slice is part of an array of values.
            unsafe {
                self.drain();
                let Some((array, rest)) = self.arrays.pop() else { return self.marks };
                let middle = rest.start.add(rest.end.offset_from_unsigned(rest.start).min(SLICE));
                self.arrays.extend((middle < rest.end).then_some((array, middle..rest.end)));
                let mut highest = 0;
                object::scan_elements(rest.start..middle, |element| {
                    if let Some(child) = self.space.index(*element) {
                        highest = highest.max(child);
                        self.stack.push(child);
                    }
                });
                self.marks.block(array).add_exit(array, highest);
            }
        }
    }

    /// Empties the stack. Objects wait in a short queue between it and their scan, while they are fetched.
    #[inline(never)]
    unsafe fn drain(&mut self) {
        let (start, space, mut marks) = (self.start, self.space, Marks { blocks: &mut *self.marks.blocks });
        let (mut queue, mut entered, mut left) = ([0; AHEAD], 0, 0);
        let mut stack = core::mem::take(&mut self.stack);
        // SAFETY: each index is that of an object, and the stack is given room for a slice before each scan.
        unsafe {
            let mut depth = stack.len();
            loop {
                while entered - left < AHEAD && depth > 0 {
                    depth -= 1;
                    let index = *stack.as_ptr().add(depth);
                    processor::prefetch(start.add(index).addr());
                    queue[entered % AHEAD] = index;
                    entered += 1;
                }
                if entered == left {
                    break;
                }
                let index = queue[left % AHEAD];
                left += 1;
                if marks.is_live(index) {
                    continue;
                }
                let object = start.add(index);
                let (header, words) = (Header(*object), object::words(*object));
                marks.set_live(index, words);
                if words > SLICE && header.is_sequence() {
                    self.arrays.extend(header.holds_values().then(|| (index, object.add(1)..object.add(words))));
                    marks.block(index).add_exit(index, 0);
                    continue;
                }
                if stack.capacity() - depth < words {
                    stack = grown(stack, depth, words);
                }
                let (items, mut highest) = (stack.as_mut_ptr(), 0);
                object::scan(object, |field| {
                    if let Some(child) = space.index(*field) {
                        highest = highest.max(child);
                        items.add(depth).write(child);
                        depth += 1;
                    }
                });
                marks.block(index).add_exit(index, highest);
            }
        }
        stack.clear();
        self.stack = stack;
    }
}

/// # Safety
/// The first `depth` items are written.
#[cold]
unsafe fn grown(mut stack: Vec<usize>, depth: usize, more: usize) -> Vec<usize> {
    // SAFETY: as the caller promises.
    unsafe { stack.set_len(depth) };
    stack.reserve(more);
    stack
}
