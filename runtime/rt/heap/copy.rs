//! A minor collection: copies the live young objects, in the order of a [`Worklist`] of the fields that point to them.
//!
//! The newest objects go to a survivor space, and the others to the old space. A field of an old object that is left
//! pointing to a survivor is remembered for the next collection.

use modc_abi::value::Header;

use super::super::value;
use super::nursery::Young;
use super::object::{self, ListCell, SMALL, TAG};
use super::remembered;
use super::worklist::{Storage, Worklist};

/// The roots may add so many fields before those are followed.
const BATCH: usize = 64;

/// What the idle item of the worklist points to.
static NOTHING: u64 = 0;

struct Spaces {
    young: Young,
    /// Objects at this address or above stay young.
    newest: usize,
    /// Where the next copy goes, by whether it stays young.
    next: [*mut u64; 2],
}

pub struct Copier<'a> {
    spaces: Spaces,
    fields: Worklist<'a>,
}

impl<'a> Copier<'a> {
    /// Takes the addresses for the first copy of each kind. It starts by promoting every object.
    pub fn new(survivors: usize, promoted: usize, storage: &'a mut Storage) -> Self {
        let spaces = Spaces { young: Young::new(), newest: usize::MAX, next: [promoted, survivors].map(|it| it as _) };
        Copier { spaces, fields: Worklist::new(storage, (&raw const NOTHING).expose_provenance()) }
    }

    pub fn keep_young_from(&mut self, newest: usize) {
        self.spaces.newest = newest;
    }

    /// Copies the young object that a root points to, unless that was done, and updates the root. Tells whether it is
    /// still young.
    ///
    /// # Safety
    /// The root holds a value and was not forwarded to a survivor yet, and the destinations have room.
    #[inline(always)]
    pub unsafe fn forward(&mut self, root: *mut u64) -> bool {
        // SAFETY: as the caller promises.
        unsafe {
            if self.fields.depth() > BATCH {
                self.drain();
            }
            let young = self.spaces.young;
            young.holds(*root) && young.holds(self.spaces.forward(young, root, &mut self.fields))
        }
    }

    /// Copies all that the copies reach. Gives the ends of the survivors and of the old objects.
    ///
    /// # Safety
    /// The destinations have room.
    pub unsafe fn finish(mut self) -> (usize, usize) {
        // SAFETY: as the caller promises.
        unsafe { self.drain() };
        (self.spaces.next[1].addr(), self.spaces.next[0].addr())
    }

    #[inline(never)]
    unsafe fn drain(&mut self) {
        let (young, spaces) = (self.spaces.young, &mut self.spaces);
        // SAFETY: each item is the idle one, or a field of a copy that points to a young object.
        self.fields.lend(|fields| unsafe {
            while let Some(field) = fields.next(|field| object::prefetch(*(field as *const usize))) {
                let mut field = field as *mut u64;
                if fields.is_short() {
                    field = spaces.copy_cells(field);
                }
                let moved = spaces.forward(young, field, fields);
                if young.holds(moved) & !young.holds(field as u64 + TAG) {
                    remembered::add(field);
                }
            }
        });
    }
}

impl Spaces {
    /// [`Copier::forward`], for a field that points to a young object. Gives the field's new value.
    #[inline(always)]
    unsafe fn forward(&mut self, young: Young, field: *mut u64, fields: &mut Worklist<'_>) -> u64 {
        // SAFETY: a young pointer leads to a header, or to the odd address of the object's copy.
        unsafe {
            let object = (*field - TAG) as *mut u64;
            let header = Header(*object);
            if header.0 & TAG != 0 {
                *field = header.0;
                return header.0;
            }
            let next = &mut self.next[usize::from(object.addr() >= self.newest)];
            let copy = *next;
            *object = copy as u64 + TAG;
            *field = copy as u64 + TAG;
            *copy = header.0;
            if object::is_plain(header) {
                let (words, values) = (1 + header.fields(), header.fields() - header.raw_fields());
                *next = copy.add(words);
                fields.reserve(words + SMALL);
                let mut copy_word = |index| {
                    let word = *object.add(index);
                    // A wider load would stall if it covered the forwarding address of the next object.
                    copy.add(index).write_volatile(word);
                    fields.push_if((index <= values) & young.holds(word), copy.add(index).addr());
                };
                // The last comes first, so that the worklist gives a list's head before its tail.
                (SMALL..words).rev().for_each(&mut copy_word);
                (1..SMALL).rev().for_each(copy_word);
            } else {
                let words = value::words(header.0);
                *next = copy.add(words);
                copy_contents(object, copy, words);
                if header.holds_values() || header.has_unboxed() || header.holds_frames() {
                    fields.reserve(words);
                    object::scan(copy, |field| fields.push_if(young.holds(*field), field.addr()));
                }
            }
            copy as u64 + TAG
        }
    }

    /// Copies the cells of a list that a field points to, for as long as they are of one age, without the worklist.
    /// Gives the field that points to the rest.
    #[inline(never)]
    unsafe fn copy_cells(&mut self, mut field: *mut u64) -> *mut u64 {
        // SAFETY: the field points to a young object, and so does the last value of each cell.
        unsafe {
            let mut object = (*field - TAG) as *mut u64;
            let Some(link) = ListCell::of(*object) else { return field };
            // Cells go where the field is, so no field needs remembering.
            let (young, newest) = (self.young, self.newest);
            let stays_young = young.holds(field as u64 + TAG);
            let mut copy = self.next[usize::from(stays_young)];
            while (object.addr() >= newest) == stays_young
                && let Some(next) = link.next(object, |word| young.holds(word))
            {
                (0..SMALL).for_each(|index| copy.add(index).write_volatile(*object.add(index)));
                *object = copy as u64 + TAG;
                *field = copy as u64 + TAG;
                (field, copy, object) = (copy.add(link.last), copy.add(link.words), next);
            }
            self.next[usize::from(stays_young)] = copy;
            field
        }
    }
}

/// Copies all but the header.
///
/// # Safety
/// Both objects have so many words, and may be overrun.
#[inline(always)]
unsafe fn copy_contents(object: *const u64, copy: *mut u64, words: usize) {
    // SAFETY: as the caller promises.
    unsafe {
        if words <= SMALL {
            (1..SMALL).for_each(|index| copy.add(index).write_volatile(*object.add(index)));
        } else {
            copy.add(1).copy_from_nonoverlapping(object.add(1), words - 1);
        }
    }
}
