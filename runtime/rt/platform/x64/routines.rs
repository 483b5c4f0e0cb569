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
        "push rax; mov rax, [rdi]; xor rax, r15; ror rax, 3; cmp rax, {words}; jb 2f",
        "mov rax, [rip + modc_rt_context + {next}]; cmp rax, [rip + modc_rt_context + {end}]; je 3f",
        "mov [rax], rdi; add rax, 8; mov [rip + modc_rt_context + {next}], rax",
        "2: pop rax; ret",
        "3: pop rax; jmp {when_full}",
        words = const YOUNG_BYTES / 8, when_full = sym remember_when_full,
        next = const offset_of!(Context, remembered.next), end = const offset_of!(Context, remembered.end),
    )
}

/// Returns from the call that captured a segment.
#[unsafe(naked)]
#[unsafe(export_name = "modc_rt_resume")]
unsafe extern "C" fn resume() {
    naked_asm!(
        "mov rsp, [rdi + {start}]; call {reinstate}; pop rbp; pop r11; mov eax, {result}; jmp r11",
        start = const segment::START, reinstate = sym segment::reinstate, result = const FALSE,
    )
}

/// Resumes at the innermost handler with the value in `rax` and its place in `rdx`. It removes the marks on the
/// frames that it leaves or enters.
#[unsafe(naked)]
#[unsafe(export_name = "modc_rt_raise")]
unsafe extern "C" fn raise() {
    naked_asm!(
        "test [rip + modc_rt_context + {traced}], rsi; jnz 7f",
        "6: mov rax, rdi; mov rdx, rsi; mov rcx, [rip + modc_rt_context + {handler}]",
        "cmp rcx, [rip + modc_rt_context + {rest_handler}]; je 5f",
        "4: mov rbp, [rcx + {frame_pointer}]",
        "mov rsi, [rip + modc_rt_context + {mark}]; cmp rbp, [rsi + {marked}]; jae 3f",
        "2: mov rsi, [rcx + {outer}]; mov [rip + modc_rt_context + {handler}], rsi",
        "mov rdi, [rcx + {landing}]; mov rsp, [rcx + {stack_pointer}]; jmp rdi",
        "3: sub rsi, {size}; cmp rbp, [rsi + {marked}]; jae 3b",
        "mov [rip + modc_rt_context + {mark}], rsi; jmp 2b",
        "5: mov rsi, [rip + modc_rt_context + {rest}]; mov rsp, [rsi + {start}]; call {refill}; jmp 4b",
        "7: mov rbx, rdi; mov rdi, rsi; mov rsi, rbp; and rsp, -16; call {note}; mov rdi, rbx; mov rsi, rax; jmp 6b",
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
        "lea rax, [rip + modc_rt_context + {faults}]; mov rdi, [rax + 8 * rdi]; jmp {raise}",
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
        "mov r15, [rip + modc_rt_context + {next}]; mov rsp, [rip + modc_rt_context + {frame}]; pop rbp",
        "jmp {raise}",
        next = const NEXT, frame = const FRAME, raise = sym raise,
    )
}
