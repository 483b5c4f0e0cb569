//! What the collector reads from a header, and how it recognises pointers.

use core::ops::Range;

use modc_abi::value::{Header, POINTER_TAG};

use super::super::platform::processor;
use super::super::value::words;

/// A small object is copied as [`SMALL`] words, which may read and write this many bytes past the end of a space.
pub const OVERRUN: usize = 8 * SMALL;

pub const TAG: u64 = POINTER_TAG as u64;
/// Most objects have at most this many words. They are all handled alike, which spares a branch on their size.
pub const SMALL: usize = 4;

/// How many elements of an array are tested for pointers at once.
const GROUP: usize = 16;
/// How far along a list memory is fetched.
const CELLS_AHEAD: u64 = 64;

/// Whether the object is some values and then some raw fields.
#[inline(always)]
pub fn is_plain(header: Header) -> bool {
    !header.is_sequence() && !header.has_unboxed()
}

/// Visits the fields of an object that may hold pointers, and gives its end.
///
/// # Safety
/// There is a whole object at the address.
#[inline(always)]
pub unsafe fn scan(object: *mut u64, mut visit: impl FnMut(*mut u64)) -> *mut u64 {
    // SAFETY: the header says which fields hold values.
    unsafe {
        let (header, first) = (Header(*object), object.add(1));
        if header.is_sequence() {
            if header.holds_values() {
                scan_elements(first..first.add(header.length()), visit);
            } else if header.holds_frames() {
                super::segment::values_of(object).0.iter().copied().for_each(visit);
            }
            return object.add(words(header.0));
        }
        if header.has_unboxed() {
            (0..header.fields()).filter(|index| !header.is_raw(*index)).for_each(|index| visit(first.add(index)));
        } else {
            (0..header.fields() - header.raw_fields()).for_each(|index| visit(first.add(index)));
        }
        first.add(header.fields())
    }
}

/// Like [`scan`], but it may also visit words up to [`SMALL`] from the start that are not fields, and tells which are.
///
/// # Safety
/// There is a whole object at the address, in a space that may be overrun.
#[inline(always)]
pub unsafe fn scan_ahead(object: *mut u64, mut visit: impl FnMut(bool, *mut u64)) {
    // SAFETY: as the caller promises.
    unsafe {
        let header = Header(*object);
        if !is_plain(header) {
            scan(object, |field| visit(true, field));
            return;
        }
        // The last comes first, so that a stack gives a list's head before its tail.
        let values = header.fields() - header.raw_fields();
        (SMALL..values + 1).rev().for_each(|index| visit(true, object.add(index)));
        (1..SMALL).rev().for_each(|index| visit(index <= values, object.add(index)));
    }
}

/// The shape of the cells of a list: a small object in which only the last value is to be followed.
#[derive(Clone, Copy)]
pub struct ListCell {
    header: u64,
    pub words: usize,
    /// The index of that value's word.
    pub last: usize,
}

impl ListCell {
    #[inline(always)]
    pub fn of(header: u64) -> Option<ListCell> {
        let (fields, raw) = (Header(header).fields(), Header(header).raw_fields());
        (header & TAG == 0 && is_plain(Header(header)) && raw < fields && fields < SMALL).then(|| ListCell {
            header,
            words: 1 + fields,
            last: fields - raw,
        })
    }

    /// The next cell, if the object is such a cell.
    ///
    /// # Safety
    /// There is an object or a forwarding address there.
    #[inline(always)]
    pub unsafe fn next(self, object: *mut u64, is_followed: impl Fn(u64) -> bool) -> Option<*mut u64> {
        // SAFETY: with this header, the object has these values.
        unsafe {
            let is_end = |index| index < self.last && is_followed(*object.add(index));
            if *object != self.header || (1..SMALL - 1).any(is_end) {
                return None;
            }
            let next = *object.add(self.last);
            // A list that was built in one go has its cells at equal distances.
            processor::prefetch(object.addr().wrapping_add(next.wrapping_sub(TAG).wrapping_sub(object as u64).wrapping_mul(CELLS_AHEAD) as usize));
            is_followed(next).then(|| (next - TAG) as *mut u64)
        }
    }
}

/// Starts to fetch the first [`SMALL`] words of an object, which may lie in two cache lines.
#[inline(always)]
pub fn prefetch(object: usize) {
    processor::prefetch(object);
    processor::prefetch(object.wrapping_add(8 * (SMALL - 1)));
}

/// Visits the elements that may hold pointers. Many arrays hold only integers, which are passed over in groups.
///
/// # Safety
/// The range holds values.
#[inline(always)]
pub unsafe fn scan_elements(elements: Range<*mut u64>, mut visit: impl FnMut(*mut u64)) {
    let mut next = elements.start;
    // SAFETY: each group lies in the range.
    unsafe {
        while next < elements.end {
            let count = elements.end.offset_from_unsigned(next).min(GROUP);
            if count < GROUP || (*next.cast::<[u64; GROUP]>()).iter().fold(0, |all, word| all | word) & TAG != 0 {
                (0..count).for_each(|index| visit(next.add(index)));
            }
            next = next.add(count);
        }
    }
}

/// A range of addresses, in the form that tests words quickly.
#[derive(Clone, Copy)]
pub struct Space {
    first: u64,
    words: usize,
}

impl Space {
    pub const fn new(range: Range<usize>) -> Space {
        Space { first: range.start as u64 + TAG, words: (range.end - range.start).div_ceil(8) }
    }

    pub fn start(self) -> usize {
        (self.first - TAG) as usize
    }

    /// How many words into the range a pointer leads. The rotation moves any other tag to the top, far out of range.
    #[inline(always)]
    pub fn index(self, word: u64) -> usize {
        word.wrapping_sub(self.first).rotate_right(3) as usize
    }

    #[inline(always)]
    pub fn holds(self, word: u64) -> bool {
        self.index(word) < self.words
    }
}
