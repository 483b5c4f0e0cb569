//! What the collector reads from a header, and how it recognises pointers.

use core::ops::Range;

use modc_abi::value::{Header, POINTER_TAG};

pub const TAG: u64 = POINTER_TAG as u64;

/// How many elements of an array are tested for pointers at once.
const GROUP: usize = 16;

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
    pub fn index(self, word: u64) -> Option<usize> {
        Some(word.wrapping_sub(self.first).rotate_right(3) as usize).filter(|index| *index < self.words)
    }

    #[inline(always)]
    pub fn holds(self, word: u64) -> bool {
        self.index(word).is_some()
    }
}
