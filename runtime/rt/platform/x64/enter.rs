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
        ".cfi_startproc; .cfi_undefined rip",
        "lea rsp, [rdi - {size} - 16]; mov [rsp + {size}], rsi",
        "xor ebp, ebp; mov r15, [rip + modc_rt_context + {next}]",
        "mov [rsp + {frame_pointer}], rsp; mov [rsp + {stack_pointer}], rsp",
        "lea rax, [rip + 2f]; mov [rsp + {landing}], rax; mov [rip + modc_rt_context + {handler}], rsp",
        "mov rdi, rcx; mov rsi, r8; call rdx",
        "mov [rip + modc_rt_context + {next}], r15; mov rdi, rax; call [rsp + {size}]",
        "2: mov [rip + modc_rt_context + {next}], r15; mov rdi, rax; mov rsi, rdx; call {uncaught}; .cfi_endproc",
        size = const size_of::<Handler>(), frame_pointer = const offset_of!(Handler, frame_pointer),
        stack_pointer = const offset_of!(Handler, stack_pointer), landing = const offset_of!(Handler, landing),
        next = const NEXT, handler = const HANDLER, uncaught = sym end::uncaught,
    )
}
