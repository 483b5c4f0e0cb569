//! The fields of old objects that may hold young values. Fields, not objects, so a large array is not scanned whole.

use alloc::vec::Vec;
use core::cell::{Cell, RefCell};
use core::ptr;

use super::super::Global;
use super::YOUNG;
use super::copy::Space;

type Field = *mut u64;

const MIN_CAPACITY: usize = 4096;

/// Its length is stale: the write barrier appends at [`NEXT`] until that reaches [`END`].
static FIELDS: Global<RefCell<Vec<Field>>> = Global(RefCell::new(Vec::new()));
pub static NEXT: Global<Cell<*mut Field>> = Global(Cell::new(ptr::null_mut()));
pub static END: Global<Cell<*mut Field>> = Global(Cell::new(ptr::null_mut()));

#[inline(always)]
fn with_fields(action: impl FnOnce(&mut Vec<Field>)) {
    let mut fields = FIELDS.borrow_mut();
    if !NEXT.get().is_null() {
        // SAFETY: the barrier has filled the buffer up to there.
        unsafe {
            let length = NEXT.get().offset_from_unsigned(fields.as_ptr());
            fields.set_len(length);
        }
    }
    action(&mut fields);
    let spare = fields.spare_capacity_mut().as_mut_ptr_range();
    NEXT.set(spare.start.cast());
    END.set(spare.end.cast());
}

/// Makes room and adds a field. A loop can store young and other values in turn without allocating, so stale and
/// repeated entries are dropped before the buffer grows.
pub extern "C" fn add_when_full(field: Field) {
    with_fields(|fields| {
        // SAFETY: old objects do not move or die while they have entries here.
        fields.retain(|&field| Space::new(YOUNG).holds(unsafe { *field }));
        // There are more entries than this only if they repeat, or many fields share each young object.
        if fields.len() > YOUNG.len() / 64 {
            fields.sort_unstable();
            fields.dedup();
        }
        fields.reserve(fields.len().max(MIN_CAPACITY));
        fields.push(field);
    });
}

/// Whether no change to the set was interrupted.
pub fn is_intact() -> bool {
    FIELDS.try_borrow_mut().is_ok()
}

#[inline(always)]
pub fn drain(visit: impl FnMut(Field)) {
    with_fields(|fields| fields.drain(..).for_each(visit));
}
