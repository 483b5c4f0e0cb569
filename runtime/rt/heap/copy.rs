//! Cheney's copying: the objects already copied are the queue of those to scan.

use core::ops::Range;

use modc_abi::value::{self, Header, POINTER_TAG};

use super::super::platform::{image, processor};
use super::large::LargeObjects;

/// Small objects are copied as this many words, whatever their size.
const SMALL: usize = 4;
/// So a copy may read and write this many bytes past the end of a space.
pub const OVERRUN: usize = 8 * SMALL;

const TAG: u64 = POINTER_TAG as u64;

/// The size of an object, with its header.
#[inline(always)]
pub fn words(header: u64) -> usize {
    let header = Header(header);
    if !header.is_sequence() {
        1 + header.fields()
    } else if header.holds_bytes() {
        2 + header.length() / 8
    } else if header.holds_values() {
        1 + header.length()
    } else {
        packed_words(header)
    }
}

#[inline(never)]
fn packed_words(header: Header) -> usize {
    1 + (header.length() * header.packing().stride()).div_ceil(8)
}

/// How many of an object's first fields are tagged.
#[inline(always)]
fn tagged_fields(header: u64) -> usize {
    let header = Header(header);
    if !header.is_sequence() {
        header.fields() - header.raw_fields()
    } else if header.holds_values() {
        header.length()
    } else {
        0
    }
}

/// Tests a word for being a pointer into a range. The rotation moves any other tag to the top, far out of range.
#[derive(Clone, Copy)]
pub struct Space {
    first: u64,
    words: u64,
}

impl Space {
    pub const fn new(range: Range<usize>) -> Space {
        Space { first: range.start as u64 + TAG, words: ((range.end - range.start) as u64).div_ceil(8) }
    }

    #[inline(always)]
    pub fn holds(self, word: u64) -> bool {
        word.wrapping_sub(self.first).rotate_right(3) < self.words
    }
}

/// Copies the live objects out of a space. A major collection also marks the large objects that it meets.
pub struct Copier<'a, const MAJOR: bool> {
    from: Space,
    statics: Space,
    start: *mut u64,
    next: *mut u64,
    /// How far a major collection will move the copies down afterwards.
    shift: u64,
    large: &'a mut LargeObjects,
}

impl<'a, const MAJOR: bool> Copier<'a, MAJOR> {
    pub fn new(from: Range<usize>, to: usize, shift: usize, large: &'a mut LargeObjects) -> Self {
        let (from, statics) = (Space::new(from), Space::new(image::addresses()));
        Copier { from, statics, start: to as *mut u64, next: to as *mut u64, shift: shift as u64, large }
    }

    /// Copies the object that a field points to, unless that was done, and updates the field.
    ///
    /// # Safety
    /// The field holds a value, and the destination has room. In a major collection it is forwarded only once.
    #[inline(always)]
    pub unsafe fn forward(&mut self, field: *mut u64) {
        // SAFETY: a pointer into the space leads to a header, or to the odd address of the object's copy.
        unsafe {
            let word = *field;
            if !self.from.holds(word) {
                if MAJOR && value::is_pointer(word as i64) && !self.statics.holds(word) {
                    self.large.mark((word - TAG) as *mut u64);
                }
                return;
            }
            let object = (word - TAG) as *mut u64;
            let header = *object;
            if header & TAG != 0 {
                *field = header;
                return;
            }
            let (copy, words) = (self.next, words(header));
            copy.cast::<[u64; SMALL]>().write(object.cast::<[u64; SMALL]>().read());
            if words > SMALL {
                copy_rest(object, copy, words);
            }
            self.next = copy.add(words);
            let moved = copy as u64 + TAG - if MAJOR { self.shift } else { 0 };
            *object = moved;
            *field = moved;
            // Its fields are scanned when the queue gets there, by which time their objects are in the cache.
            for index in 1..SMALL {
                let word = *copy.add(index);
                let ahead = core::hint::select_unpredictable(self.from.holds(word), word as usize, copy as usize);
                processor::prefetch(ahead);
            }
        }
    }

    /// Forwards the fields of an object, and gives its end.
    #[inline(always)]
    unsafe fn scan(&mut self, object: *mut u64) -> *mut u64 {
        // SAFETY: the header says which fields hold values.
        unsafe {
            let header = *object;
            if Header(header).has_unboxed() {
                return self.scan_unboxed(object);
            }
            for index in 0..tagged_fields(header) {
                self.forward(object.add(1 + index));
            }
            object.add(words(header))
        }
    }

    /// [`Copier::scan`], for a tuple that has floats among its values.
    #[inline(always)]
    unsafe fn scan_unboxed(&mut self, object: *mut u64) -> *mut u64 {
        // SAFETY: as for `scan`.
        unsafe {
            let header = Header(*object);
            for index in 0..header.fields() {
                if !header.is_raw(index) {
                    self.forward(object.add(1 + index));
                }
            }
            object.add(1 + header.fields())
        }
    }

    /// Copies all that the copied objects and the pending large ones reach. Gives the end of the copies.
    ///
    /// # Safety
    /// As for [`Copier::forward`].
    #[inline(never)]
    pub unsafe fn finish(self) -> usize {
        let mut this = Copier::<MAJOR> { ..self };
        let mut queue = this.start;
        // SAFETY: whole objects lie from the queue's start to its end, and a pending object is whole too.
        unsafe {
            loop {
                while queue < this.next {
                    queue = this.scan(queue);
                }
                let Some(object) = this.large.next_pending() else { return this.next as usize };
                this.scan(object);
            }
        }
    }
}

/// # Safety
/// Both objects have so many words, and may be overrun.
#[inline(always)]
unsafe fn copy_rest(object: *const u64, copy: *mut u64, words: usize) {
    // SAFETY: as the caller promises.
    unsafe {
        if words <= 2 * SMALL {
            copy.add(SMALL).cast::<[u64; SMALL]>().write(object.add(SMALL).cast::<[u64; SMALL]>().read());
        } else {
            copy.copy_from_nonoverlapping(object, words);
        }
    }
}
