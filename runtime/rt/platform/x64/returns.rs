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
        "2: mov r11, [rip + modc_rt_context + {mark}]; sub qword ptr [rip + modc_rt_context + {mark}], {size}",
        "jmp [r11 + {address}]",
        ".org 2b + {note}, 0xcc; .long {sign}; .long modc_rt_context + {mark} - .",
        mark = const MARK, size = const size_of::<StackMark>(), address = const offset_of!(StackMark, return_address),
        note = const MARK_NOTE_OFFSET, sign = const MARK_SIGN,
    )
}

/// Stands in for the return address of the last frame on the stack, while its callers are in the heap.
#[unsafe(naked)]
pub unsafe extern "C" fn underflow() {
    naked_asm!(
        "mov rbx, rsp; mov r11, [rip + modc_rt_context + {rest}]; mov rsp, [r11 + {start}]; call {refill}",
        "pop rbp; pop r11; mov rsp, rbx; jmp r11",
        rest = const REST, start = const segment::START, refill = sym refill,
    )
}

#[unsafe(naked)]
unsafe extern "C" fn refill() {
    preserving!(segment::refill)
}
