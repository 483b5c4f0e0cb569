//! The assembly that moves between C's stack and the runtime's.

use core::arch::naked_asm;
use core::ffi::c_void;
use core::mem::offset_of;

use modc_abi::layout::Handler;

use super::super::super::entry;
use super::super::super::value::Value;
use super::super::offsets::NEXT;

/// How many integers a C function takes in registers.
pub const INTEGER_REGISTERS: usize = 6;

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
        ".cfi_startproc; push rbp; mov rbp, rsp; .cfi_def_cfa rbp, 16; .cfi_offset rbp, -16",
        "mov [rsi], rsp; mov rsp, rdi; mov rdi, rcx; call rdx",
        "leave; ret; .cfi_endproc",
    )
}

/// Calls compiled `code` just below `handler`, whose landing it sets, as if from `frame`. `left` gets the end of what
/// is free of this stack. Compiled code saves no register, so this saves all that C expects.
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
        ".cfi_startproc; .cfi_undefined rip",
        ".irp r, rbp, rbx, r12, r13, r14, r15, rax", "push \\r", ".endr",
        "mov [rsi], rsp; mov [rdi + {host}], rsp; mov rsp, rdi",
        "lea rax, [rip + 2f]; mov [rsp + {landing}], rax",
        "mov rbp, r9; mov r15, [rip + modc_rt_context + {next}]",
        "mov rdi, rcx; mov rsi, r8; call rdx",
        "mov [rip + modc_rt_context + {next}], r15; mov rsp, [rsp + {host}]",
        ".irp r, rax, r15, r14, r13, r12, rbx, rbp", "pop \\r", ".endr",
        "ret",
        "2: mov [rip + modc_rt_context + {next}], r15; mov rdi, rax; mov rsi, rdx; call {uncaught}; .cfi_endproc",
        host = const size_of::<Handler>() + 8, landing = const offset_of!(Handler, landing),
        next = const NEXT, uncaught = sym entry::uncaught,
    )
}
