//! The assembly that moves between C's stack and the runtime's, on aarch64.

use core::arch::naked_asm;
use core::ffi::c_void;
use core::mem::offset_of;

use modc_abi::layout::Handler;

use super::super::super::entry;
use super::super::super::value::Value;
use super::super::offsets::NEXT;

/// How many integers a C function takes in registers.
pub const INTEGER_REGISTERS: usize = 8;

/// Calls the C `function` with `data` on another stack. `left` gets the end of what is free of this one.
///
/// # Safety
/// `stack` is the aligned end of a free stack.
#[unsafe(naked)]
pub unsafe extern "C" fn call_c(
    stack: usize,
    left: *mut usize,
    function: unsafe extern "C" fn(*mut c_void),
    data: *mut c_void,
) {
    naked_asm!(
        push_frame!(),
        "str x29, [x1]; mov sp, x0; mov x0, x3; blr x2",
        "mov sp, x29; ldp x29, x30, [sp], 16; ret; .cfi_endproc",
    )
}

/// Stores or loads, by `stp` or `ldp`, the registers that C expects a call to preserve.
macro_rules! each_preserved_pair {
    ($op:literal) => {
        each_volatile_pair!($op: x29 x30 0, x19 x20 16, x21 x22 32, x23 x24 48, x25 x26 64, x27 x28 80,
            d8 d9 96, d10 d11 112, d12 d13 128, d14 d15 144)
    };
}

/// Calls compiled `code` just below `handler`, whose landing it sets, as if from `frame`. `left` gets the end of what
/// is free of this stack. A raise restores no register, so this saves all that C expects.
///
/// # Safety
/// `handler` is the innermost, and lies at the aligned end of the free part of the runtime's stack, with two words
/// after it, of which this takes the second. The heap is ready.
#[unsafe(naked)]
pub unsafe extern "C" fn call_compiled(
    handler: *mut Handler,
    left: *mut usize,
    code: usize,
    closure: Value,
    argument: Value,
    frame: usize,
) {
    naked_asm!(
        ".cfi_startproc; .cfi_undefined x30",
        "sub sp, sp, 160", each_preserved_pair!("stp"),
        "mov x6, sp; str x6, [x1]; str x6, [x0, {host}]; mov sp, x0",
        "adr x6, 2f; str x6, [sp, {landing}]",
        find_context!(), "mov x29, x5; ldr x21, [x16, {next}]",
        "mov x1, x2; mov x2, x3; mov x3, x4; blr x1",
        find_context!(), "str x21, [x16, {next}]; ldr x6, [sp, {host}]; mov sp, x6",
        each_preserved_pair!("ldp"), "add sp, sp, 160; ret",
        "2:", find_context!(), "str x21, [x16, {next}]; bl {uncaught}; .cfi_endproc",
        host = const size_of::<Handler>() + 8, landing = const offset_of!(Handler, landing),
        next = const NEXT, uncaught = sym entry::uncaught,
    )
}
