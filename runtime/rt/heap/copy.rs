//! A minor collection, by Cheney's copying: the objects already copied are the queue of those to scan.
//!
//! There are two such queues. The newest objects go to a survivor space, and the others to the old space. A field of
//! an old object that is left pointing to a survivor is remembered for the next collection.

use core::ops::Range;

use super::super::platform::processor;
use super::object::{self, Space, TAG};
use super::remembered;

/// Small objects are copied as this many words, whatever their size.
const SMALL: usize = 4;
/// So a copy may read and write this many bytes past the end of a space.
pub const OVERRUN: usize = 8 * SMALL;

pub struct Copier {
    young: Space,
    /// Objects at this address or above stay young.
    pub newest: usize,
    /// The copies that are still to be scanned.
    survivors: Range<*mut u64>,
    promoted: Range<*mut u64>,
}

impl Copier {
    /// Takes the addresses of all young objects, and those for the first copy of each kind.
    pub fn new(young: Range<usize>, survivors: usize, promoted: usize) -> Copier {
        let [survivors, promoted] = [survivors, promoted].map(|start| start as *mut u64..start as *mut u64);
        Copier { young: Space::new(young), newest: usize::MAX, survivors, promoted }
    }

    /// Copies the young object that a field points to, unless that was done, and updates the field. Tells whether it
    /// is still young.
    ///
    /// # Safety
    /// The field holds a value and was not forwarded to a survivor yet, and the destinations have room.
    #[inline(always)]
    pub unsafe fn forward(&mut self, field: *mut u64) -> bool {
        // SAFETY: a young pointer leads to a header, or to the odd address of the object's copy.
        unsafe {
            let word = *field;
            if !self.young.holds(word) {
                return false;
            }
            let object = (word - TAG) as *mut u64;
            let header = *object;
            if header & TAG != 0 {
                *field = header;
                return self.young.holds(header);
            }
            let (stays_young, words) = (object.addr() >= self.newest, object::words(header));
            let copy;
            if stays_young {
                copy = self.survivors.end;
                self.survivors.end = copy.add(words);
            } else {
                copy = self.promoted.end;
                self.promoted.end = copy.add(words);
            }
            copy.cast::<[u64; SMALL]>().write(object.cast::<[u64; SMALL]>().read());
            if words > SMALL {
                copy_rest(object, copy, words);
            }
            *object = copy as u64 + TAG;
            *field = copy as u64 + TAG;
            // Its fields are scanned when the queue gets there, by which time their objects are in the cache.
            for index in 1..SMALL {
                let word = *copy.add(index);
                let ahead = core::hint::select_unpredictable(self.young.holds(word), word as usize, copy as usize);
                processor::prefetch(ahead);
            }
            stays_young
        }
    }

    /// Like [`Copier::forward`], for a field outside the young objects.
    #[inline(always)]
    pub unsafe fn forward_old(&mut self, field: *mut u64) {
        // SAFETY: as the caller promises.
        if unsafe { self.forward(field) } {
            remembered::add(field);
        }
    }

    /// Copies all that the copies reach. Gives the ends of the survivors and of the old objects.
    ///
    /// # Safety
    /// The destinations have room.
    #[inline(never)]
    pub unsafe fn finish(self) -> (usize, usize) {
        // A local copy stays in registers.
        let mut this = Copier { ..self };
        // SAFETY: whole objects lie from each queue's start to its end.
        unsafe {
            while !this.promoted.is_empty() || !this.survivors.is_empty() {
                while !this.promoted.is_empty() {
                    this.promoted.start = object::scan(
                        this.promoted.start,
                        #[inline(always)]
                        |field| this.forward_old(field),
                    );
                }
                while !this.survivors.is_empty() {
                    this.survivors.start = object::scan(
                        this.survivors.start,
                        #[inline(always)]
                        |field| _ = this.forward(field),
                    );
                }
            }
        }
        (this.survivors.end.addr(), this.promoted.end.addr())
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
