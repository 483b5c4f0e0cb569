//! The fields of old objects that may hold young values. Fields, not objects, so a large array is not scanned whole.

use alloc::vec::Vec;
use core::ptr;

use super::super::context::{CONTEXT, Field, Remembered};
use super::nursery::{self, Young};

const MIN_CAPACITY: usize = 4096;
/// With more entries than this, some repeat, or many fields share each young object.
const MANY: usize = 1 << 20;

#[inline(always)]
fn with_fields(action: impl FnOnce(&mut Vec<Field>)) {
    let Remembered { fields, next, end } = &CONTEXT.remembered;
    let mut fields = fields.borrow_mut();
    if !next.get().is_null() {
        // SAFETY: the barrier has filled the buffer up to there.
        unsafe {
            let length = next.get().offset_from_unsigned(fields.as_ptr());
            fields.set_len(length);
        }
    }
    action(&mut fields);
    let spare = fields.spare_capacity_mut().as_mut_ptr_range();
    next.set(spare.start.cast());
    end.set(spare.end.cast());
}

/// Makes room and adds a field. A loop can store young and other values in turn without allocating, so stale and
/// repeated entries are dropped before the buffer grows.
pub extern "C" fn add_when_full(field: Field) {
    with_fields(|fields| {
        let young = Young::new();
        // SAFETY: old objects do not move or die while they have entries here.
        fields.retain(|&field| young.holds(unsafe { *field }));
        if fields.len() > MANY {
            fields.sort_unstable();
            fields.dedup();
        }
        fields.reserve(fields.len().max(MIN_CAPACITY));
        fields.push(field);
    });
}

/// The write barrier, for so many fields of one object that have just been written.
///
/// # Safety
/// They hold values.
pub unsafe fn add_range(first: Field, count: usize) {
    /// So many are tested together, which needs no branch for each.
    const GROUP: usize = 16;
    let (young, Remembered { next, end, .. }) = (Young::new(), &CONTEXT.remembered);
    if nursery::block().contains(&(first as usize)) {
        return;
    }
    // SAFETY: the caller's promise.
    for group in unsafe { core::slice::from_raw_parts(first, count) }.chunks(GROUP) {
        // No integer has its lowest bit set.
        if group.iter().fold(0, |all, word| all | word) & 1 == 0 {
            continue;
        }
        for field in group.iter().filter(|word| young.holds(**word)).map(|word| ptr::from_ref(word).cast_mut()) {
            if next.get() == end.get() { add_when_full(field) } else { add(field) }
        }
    }
}

/// Whether no change to the set was interrupted.
pub fn is_intact() -> bool {
    CONTEXT.remembered.fields.try_borrow_mut().is_ok()
}

/// Adds a field, as the write barrier does.
#[inline(always)]
pub fn add(field: Field) {
    let Remembered { next, end, .. } = &CONTEXT.remembered;
    if next.get() == end.get() {
        return add_and_grow(field);
    }
    // SAFETY: the buffer has room.
    unsafe {
        next.get().write(field);
        next.set(next.get().add(1));
    }
}

#[cold]
fn add_and_grow(field: Field) {
    with_fields(|fields| fields.push(field));
}

/// Moves the fields to `other`, whose memory takes their place.
pub fn exchange(other: &mut Vec<Field>) {
    other.clear();
    with_fields(|fields| core::mem::swap(fields, other));
}

/// Replaces each field with what `keep` gives for it, if anything.
#[inline(always)]
pub fn filter(mut keep: impl FnMut(Field) -> Option<Field>) {
    with_fields(|fields| fields.retain_mut(|field| keep(*field).map(|kept| *field = kept).is_some()));
}
