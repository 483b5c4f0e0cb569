//! The routines that compiled code calls to record a write, to resume a continuation and to raise.

use core::arch::naked_asm;
use core::mem::offset_of;

use modc_abi::layout::{Global, Handler, YOUNG_BYTES};
use modc_abi::value::FALSE;

use super::super::super::backtrace;
use super::super::super::context::{Context, StackMark};
use super::super::super::heap::segment;
use super::super::super::value::Value;
use super::super::offsets::{FRAME, HANDLER, MARK, NEXT, REST, TRACED};
use super::super::stubs::{refill_for_raise, remember_when_full};

/// A field that holds a young pointer is remembered already.
#[unsafe(naked)]
#[unsafe(export_name = "modc_rt_remember")]
unsafe extern "C" fn remember() {
    naked_asm!(
        "ldr x16, [x0]; eor x16, x16, x21; tst x16, {old}; b.eq 2f",
        find_context!(), "ldr x17, [x16, {next}]; ldr x16, [x16, {end}]; cmp x17, x16; b.eq 3f",
        "str x0, [x17], 8", find_context!(), "str x17, [x16, {next}]",
        "2: ret",
        "3: b {when_full}",
        old = const !(YOUNG_BYTES as i64 - 8), when_full = sym remember_when_full,
        next = const offset_of!(Context, remembered.next), end = const offset_of!(Context, remembered.end),
    )
}

/// Returns from the call that captured a segment.
#[unsafe(naked)]
#[unsafe(export_name = "modc_rt_resume")]
unsafe extern "C" fn resume() {
    naked_asm!(
        "ldur x16, [x0, {start}]; mov sp, x16; bl {reinstate}; ldp x29, x30, [sp], 16; mov x0, {result}; br x30",
        start = const segment::START, reinstate = sym segment::reinstate, result = const FALSE,
    )
}

/// Resumes at the innermost handler with the value in `x0` and its place in `x1`. It removes the marks on the
/// frames that it leaves or enters. It restores no other register, since compiled code keeps none across a call.
#[unsafe(naked)]
#[unsafe(export_name = "modc_rt_raise")]
unsafe extern "C" fn raise() {
    naked_asm!(
        find_context!(), "ldr x2, [x16, {traced}]; tst x1, x2; b.ne 7f",
        "6: ldr x2, [x16, {handler}]; ldr x3, [x16, {rest_handler}]; cmp x2, x3; b.eq 5f",
        "4: ldr x29, [x2, {frame_pointer}]; ldr x3, [x16, {mark}]",
        "2: ldr x4, [x3, {marked}]; cmp x29, x4; b.hs 3f",
        "str x3, [x16, {mark}]; ldr x3, [x2, {outer}]; str x3, [x16, {handler}]",
        "ldr x3, [x2, {landing}]; ldr x4, [x2, {stack_pointer}]; mov sp, x4; br x3",
        "3: sub x3, x3, {size}; b 2b",
        "5: ldr x3, [x16, {rest}]; ldur x3, [x3, {start}]; mov sp, x3; bl {refill}", find_context!(), "b 4b",
        "7: mov x19, x0; mov x0, x1; mov x1, x29; bl {note}; mov x1, x0; mov x0, x19", find_context!(), "b 6b",
        traced = const TRACED, note = sym backtrace::note_raise,
        rest = const REST, rest_handler = const offset_of!(Context, frames.rest.handler),
        start = const segment::START, refill = sym refill_for_raise,
        handler = const HANDLER, mark = const MARK, size = const size_of::<StackMark>(), marked = const offset_of!(StackMark, frame),
        outer = const offset_of!(Handler, outer), frame_pointer = const offset_of!(Handler, frame_pointer),
        stack_pointer = const offset_of!(Handler, stack_pointer), landing = const offset_of!(Handler, landing),
    )
}

#[unsafe(naked)]
#[unsafe(export_name = "modc_rt_fault")]
unsafe extern "C" fn fault() {
    naked_asm!(
        find_context!(), "add x16, x16, x0, lsl 3; ldr x0, [x16, {faults}]; b {raise}",
        faults = const Global::Faults.offset(), raise = sym raise,
    )
}

/// Raises from a service.
///
/// # Safety
/// The Rust frames that it leaves must hold nothing to drop.
#[unsafe(naked)]
pub unsafe extern "C" fn raise_from_service(value: Value, place: Value) -> ! {
    naked_asm!(
        find_context!(), "ldr x21, [x16, {next}]; ldr x17, [x16, {frame}]; mov sp, x17",
        "ldp x29, x30, [sp], 16; b {raise}",
        next = const NEXT, frame = const FRAME, raise = sym raise,
    )
}
