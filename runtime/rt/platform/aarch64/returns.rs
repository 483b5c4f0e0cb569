//! The routines whose addresses replace return addresses on the stack.

use core::arch::naked_asm;
use core::mem::offset_of;

use modc_abi::layout::{MARK_NOTE_OFFSET, MARK_SIGN};

use super::super::super::context::StackMark;
use super::super::super::heap::segment;
use super::super::offsets::{FRAME, MARK, NEXT, REST};

/// Stands in for the return address of a marked frame: removes the [`StackMark`], and returns. A note for debuggers
/// follows.
#[unsafe(naked)]
pub unsafe extern "C" fn pass_mark() {
    naked_asm!(
        "2:", find_context!(),
        "ldr x17, [x16, {mark}]; ldr x30, [x17, {address}]; sub x17, x17, {size}; str x17, [x16, {mark}]; br x30",
        ".org 2b + {note}; .long {sign}; .long modc_rt_context + {mark} - .",
        mark = const MARK, size = const size_of::<StackMark>(), address = const offset_of!(StackMark, return_address),
        note = const MARK_NOTE_OFFSET, sign = const MARK_SIGN,
    )
}

/// Stands in for the return address of the last frame on the stack, while its callers are in the heap.
#[unsafe(naked)]
pub unsafe extern "C" fn underflow() {
    naked_asm!(
        "mov x19, sp", find_context!(), "ldr x16, [x16, {rest}]; ldur x16, [x16, {start}]; mov sp, x16; bl {refill}",
        "ldp x29, x30, [sp]; mov sp, x19; br x30",
        rest = const REST, start = const segment::START, refill = sym refill,
    )
}

#[unsafe(naked)]
unsafe extern "C" fn refill() {
    preserving!(segment::refill)
}
