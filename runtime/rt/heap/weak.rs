//! The objects whose death the program wants to know of: the targets of weak pointers, and those that it watches.

use alloc::vec::Vec;

use modc_abi::value::{UNIT, is_pointer};

use super::super::interrupt::INTERRUPTS;
use super::super::value::Value;
use super::nursery::Young;
use super::object::TAG;

/// The collector traces neither word.
#[derive(Clone, Copy)]
struct WeakRecord {
    target: u64,
    /// A weak pointer, or the number under which the target is watched.
    holder: u64,
}

#[derive(Default)]
pub struct Weak {
    /// Those with a young object come last.
    entries: Vec<WeakRecord>,
    old: usize,
    /// The numbers of the watched objects that have died.
    pub dead: Vec<Value>,
}

impl Weak {
    pub fn add(&mut self, target: Value, holder: Value) {
        self.entries.push(WeakRecord { target: target.word() as u64, holder: holder.word() as u64 });
    }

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
        let has_young = |entry: &WeakRecord| young.holds(entry.target) || young.holds(entry.holder);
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
                INTERRUPTS.request();
            }
            if let Some(target) = target {
                self.entries[kept] = WeakRecord { target, holder };
                kept += 1;
            }
        }
        self.entries.truncate(kept);
    }
}
