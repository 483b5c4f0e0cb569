//! The objects whose death the program wants to know of: the targets of weak pointers, and those that it watches.

use alloc::vec::Vec;

use modc_abi::value::{Header, UNIT, is_pointer};

use super::super::context::CONTEXT;
use super::super::value::Value;
use super::nursery::Young;
use super::object::TAG;

/// A weak pointer holds its target in a raw field, or else `()`.
const POINTER: Header = Header::UNBOXED_REF;

/// The collector traces neither word.
#[derive(Clone, Copy)]
struct Entry {
    target: u64,
    /// A weak pointer, or the number under which the target is watched.
    holder: u64,
}

#[derive(Default)]
pub struct Weak {
    /// Those with a young object come last.
    entries: Vec<Entry>,
    old: usize,
    /// The numbers of the watched objects that have died.
    dead: Vec<Value>,
}

impl Weak {
    pub fn points_to(&self, target: u64) -> bool {
        self.entries.iter().any(|entry| entry.target == target && is_pointer(entry.holder as i64))
    }

    /// Follows the copying of a minor collection.
    ///
    /// # Safety
    /// The dead objects are still in place.
    pub unsafe fn after_minor(&mut self) {
        let young = Young::new();
        // SAFETY: a young pointer leads to a header, or to the odd address of the object's copy.
        let forwarded = |word: u64| Some(unsafe { *((word - TAG) as *const u64) }).filter(|header| header & TAG != 0);
        // SAFETY: the copies have their new addresses already.
        unsafe { self.update(self.old, |word| if young.holds(word) { forwarded(word) } else { Some(word) }, true) };
        let has_young = |entry: &Entry| young.holds(entry.target) || young.holds(entry.holder);
        self.old += self.entries[self.old..].iter().take_while(|entry| !has_young(entry)).count();
    }

    /// Follows the marking of a major collection. `moved` gives the new address of a live object.
    ///
    /// # Safety
    /// No object has moved yet.
    pub unsafe fn before_compaction(&mut self, moved: impl Fn(*mut u64) -> Option<*mut u64>) {
        let fate = |word: u64| match is_pointer(word as i64) {
            true => moved((word - TAG) as *mut u64).map(|object| object as u64 + TAG),
            false => Some(word),
        };
        // SAFETY: the caller's promise.
        unsafe { self.update(0, fate, false) };
        self.old = 0;
    }

    /// `fate` gives the new value of a word, unless it points to a dead object.
    unsafe fn update(&mut self, from: usize, fate: impl Fn(u64) -> Option<u64>, has_moved: bool) {
        let mut kept = from;
        for index in from..self.entries.len() {
            let entry = self.entries[index];
            let Some(holder) = fate(entry.holder) else { continue };
            let target = fate(entry.target);
            if is_pointer(holder as i64) {
                let pointer = (if has_moved { holder } else { entry.holder } - TAG) as *mut u64;
                // SAFETY: the weak pointer is there, and has one field.
                unsafe { pointer.add(1).write(target.unwrap_or(UNIT as u64)) };
            } else if target.is_none() {
                self.dead.push(Value::plain(holder as i64));
                CONTEXT.interrupts.request();
            }
            if let Some(target) = target {
                self.entries[kept] = Entry { target, holder };
                kept += 1;
            }
        }
        self.entries.truncate(kept);
    }
}

fn add(target: Value, holder: Value) {
    super::collector().weak.entries.push(Entry { target: target.word() as u64, holder: holder.word() as u64 });
}

/// [`modc_abi::service::Service::WeakNew`]. An integer is kept, since it may be a big one that is small.
pub fn new_pointer(reference: Value) -> Value {
    let mut roots = [reference.fields()[0]];
    let is_immediate = roots[0].word() & 3 == 3;
    let pointer = super::object(POINTER, &mut roots, |roots, _| if is_immediate { Value::UNIT } else { roots[0] });
    if roots[0].header().is_some() {
        add(roots[0], pointer);
    }
    pointer
}

/// [`modc_abi::service::Service::Watch`]
pub fn watch(object: Value, number: Value) {
    add(object, number);
}

/// [`modc_abi::service::Service::TakeDead`]
pub fn take_dead() -> Value {
    super::collector().weak.dead.pop().unwrap_or(Value::int(-1))
}
