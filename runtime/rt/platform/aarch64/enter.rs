//! Starts compiled code on the empty stack.

use core::arch::naked_asm;
use core::mem::offset_of;

use modc_abi::layout::Handler;

use super::super::super::end;
use super::super::super::value::Value;
use super::super::offsets::{HANDLER, NEXT};

/// Calls compiled `code` on another stack, under a handler that reports, and gives its result to `then`. A frame
/// pointer of zero ends the chain of frames. The handler's is above them all, so that raising removes every mark.
///
/// # Safety
/// `stack` is the aligned end of a stack, and the heap is ready.
#[unsafe(naked)]
pub unsafe extern "C" fn enter(
    stack: usize,
    then: extern "C" fn(Value) -> !,
    code: usize,
    closure: Value,
    argument: Value,
) -> ! {
    naked_asm!(
        ".cfi_startproc; .cfi_undefined x30",
        "sub x0, x0, {size} + 16; mov sp, x0; str x1, [sp, {size}]",
        find_context!(), "mov x29, xzr; ldr x21, [x16, {next}]",
        "str x0, [sp, {frame_pointer}]; str x0, [sp, {stack_pointer}]",
        "adr x1, 2f; str x1, [sp, {landing}]; str x0, [x16, {handler}]",
        "mov x1, x2; mov x2, x3; mov x3, x4; blr x1",
        find_context!(), "str x21, [x16, {next}]; mov x0, x2; ldr x1, [sp, {size}]; blr x1",
        "2:", find_context!(), "str x21, [x16, {next}]; bl {uncaught}; .cfi_endproc",
        size = const size_of::<Handler>(), frame_pointer = const offset_of!(Handler, frame_pointer),
        stack_pointer = const offset_of!(Handler, stack_pointer), landing = const offset_of!(Handler, landing),
        next = const NEXT, handler = const HANDLER, uncaught = sym end::uncaught,
    )
}
