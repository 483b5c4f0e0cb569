//! The assembly between compiled code and Rust.
//!
//! Compiled code keeps the allocation pointer in `r15` and a frame pointer in `rbp`. While Rust runs, they are in the
//! context. Each function here is safe to call only as compiled code does.

use core::arch::x86_64::{__cpuid_count, CpuidResult};
use core::arch::{asm, naked_asm};
use core::ffi::c_long;
use core::mem::offset_of;

use modc_abi::layout::{Global, Handler, MARK_NOTE_OFFSET, MARK_SIGN, YOUNG_BYTES};
use modc_abi::value::FALSE;

use super::super::context::Context;
use super::super::heap::continuation;
use super::super::heap::stack::Mark;
use super::super::value::Value;
use super::super::{backtrace, end};
use super::image;
pub use super::stubs::{FRAME, NEXT, Registers};
use super::stubs::{HANDLER, MARK, REST, TRACED, refill, refill_for_raise, remember_when_full};

/// Exports the Rust function `$name` for compiled code, which expects that it may collect. `processor` must be in scope.
macro_rules! collecting_entry {
    ($name:ident) => {
        const _: () = {
            #[unsafe(naked)]
            #[unsafe(export_name = concat!("modc_rt_", stringify!($name)))]
            unsafe extern "C" fn entry() {
                core::arch::naked_asm!(
                    ".cfi_startproc; push rbp; mov rbp, rsp; .cfi_def_cfa rbp, 16; .cfi_offset rbp, -16",
                    "mov [rip + modc_rt_context + {frame}], rbp; mov [rip + modc_rt_context + {next}], r15",
                    "call {function}",
                    "mov r15, [rip + modc_rt_context + {next}]; pop rbp; ret; .cfi_endproc",
                    frame = const processor::FRAME, next = const processor::NEXT, function = sym $name,
                )
            }
        };
    };
}

/// The body of a function that calls `$function` with its first argument, and preserves every register but `r15`.
macro_rules! preserving {
    ($function:path) => {
        naked_asm!(
            ".cfi_startproc; push rbp; mov rbp, rsp; .cfi_def_cfa rbp, 16; .cfi_offset rbp, -16",
            ".irp r, rax, rcx, rdx, rsi, rdi, r8, r9, r10, r11", "push \\r", ".endr",
            "sub rsp, 136",
            ".irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15", "movsd [rsp + 8 * \\n], xmm\\n", ".endr",
            "mov [rip + modc_rt_context + {frame}], rbp; mov [rip + modc_rt_context + {next}], r15",
            "call {function}",
            "mov r15, [rip + modc_rt_context + {next}]",
            ".irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15", "movsd xmm\\n, [rsp + 8 * \\n]", ".endr",
            "add rsp, 136",
            ".irp r, r11, r10, r9, r8, rdi, rsi, rdx, rcx, rax", "pop \\r", ".endr",
            "pop rbp; ret; .cfi_endproc",
            frame = const FRAME, next = const NEXT, function = sym $function,
        )
    };
}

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
        next = const offset_of!(Context, heap.remembered.next), end = const offset_of!(Context, heap.remembered.end),
    )
}

/// Stands in for the return address of a marked frame: removes the [`Mark`], and returns. A note for debuggers
/// follows.
#[unsafe(naked)]
pub unsafe extern "C" fn pass_mark() {
    naked_asm!(
        "2: mov r11, [rip + modc_rt_context + {mark}]; sub qword ptr [rip + modc_rt_context + {mark}], {size}",
        "jmp [r11 + {address}]",
        ".org 2b + {note}, 0xcc; .long {sign}; .long modc_rt_context + {mark} - .",
        mark = const MARK, size = const size_of::<Mark>(), address = const offset_of!(Mark, return_address),
        note = const MARK_NOTE_OFFSET, sign = const MARK_SIGN,
    )
}

/// Stands in for the return address of the last frame on the stack, while its callers are in the heap.
#[unsafe(naked)]
pub unsafe extern "C" fn underflow() {
    naked_asm!(
        "mov rbx, rsp; mov r11, [rip + modc_rt_context + {rest}]; mov rsp, [r11 + {start}]; call {refill}",
        "pop rbp; pop r11; mov rsp, rbx; jmp r11",
        rest = const REST, start = const continuation::START, refill = sym refill,
    )
}

/// Returns from the call that captured a segment.
#[unsafe(naked)]
#[unsafe(export_name = "modc_rt_resume")]
unsafe extern "C" fn resume() {
    naked_asm!(
        "mov rsp, [rdi + {start}]; call {reinstate}; pop rbp; pop r11; mov eax, {result}; jmp r11",
        start = const continuation::START, reinstate = sym continuation::reinstate, result = const FALSE,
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
        rest = const REST, rest_handler = const offset_of!(Context, heap.frames.rest.handler),
        start = const continuation::START, refill = sym refill_for_raise,
        handler = const HANDLER, mark = const MARK, size = const size_of::<Mark>(), marked = const offset_of!(Mark, frame),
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

impl Registers {
    pub fn of(context: &libc::ucontext_t) -> Registers {
        let get = |register: i32| context.uc_mcontext.gregs[register as usize] as usize;
        Registers { instruction: get(libc::REG_RIP), frame: get(libc::REG_RBP), stack: get(libc::REG_RSP), link: None }
    }
}

/// The return address of a function that has not yet linked its frame, or has unlinked it.
///
/// # Safety
/// The registers are those of compiled code, which has other code or padding on either side.
pub unsafe fn unlinked_return(registers: &Registers) -> Option<usize> {
    // SAFETY: the caller's promise.
    let depth = match unsafe { ((registers.instruction - 1) as *const [u8; 4]).read() } {
        // `push rbp`, `ret`, or the jump of a tail call after `pop rbp`
        [_, 0x55 | 0xc2 | 0xc3, ..]
        | [0x5d, 0xe9, ..]
        | [0x5d, 0xff, 0xe0..0xe8, _]
        | [0x5d, 0x41, 0xff, 0xe0..0xe8] => 0,
        // `mov rbp, rsp`
        [_, 0x48, 0x89, 0xe5] => 1,
        _ => return None,
    };
    // SAFETY: a return address lies there, or something else of the frame.
    Some(unsafe { (registers.stack as *const usize).add(depth).read() })
}

/// Whether this is the return address of a call from compiled code to the runtime or to C.
pub fn has_left_code(address: usize) -> bool {
    let code = image::code();
    // SAFETY: the bytes are code.
    let call =
        (code.start + 5..=code.end).contains(&address).then(|| unsafe { ((address - 5) as *const [u8; 5]).read() });
    matches!(call, Some([0xe8, distance @ ..]) if !code.contains(&address.wrapping_add_signed(i32::from_le_bytes(distance) as isize)))
}

#[inline(always)]
pub fn prefetch(address: usize) {
    // SAFETY: a prefetch cannot fault, and every x86-64 has the instruction.
    unsafe { core::arch::x86_64::_mm_prefetch::<{ core::arch::x86_64::_MM_HINT_T0 }>(address as *const i8) }
}

/// The control word of the x87 unit, which the C library's conversions take the rounding mode from.
/// Calling `fegetround` would have every program load the library of mathematics.
#[derive(Clone, Copy, PartialEq)]
pub struct Rounding(u16);

impl Rounding {
    const MODE: u16 = 0xc00;

    pub fn current() -> Rounding {
        let mut word = 0_u16;
        // SAFETY: it writes only the word.
        unsafe { asm!("fnstcw [{}]", in(reg) &raw mut word, options(nostack, preserves_flags)) };
        Rounding(word)
    }

    pub fn nearest(self) -> Rounding {
        Rounding(self.0 & !Rounding::MODE)
    }

    /// Sets the mode of the SSE unit too, which has it three bits higher.
    pub fn set(self) {
        let mut status = 0_u32;
        // SAFETY: these change only the rounding mode, as `fesetround` does.
        unsafe {
            asm!("fldcw [{}]; stmxcsr [{}]", in(reg) &raw const self.0, in(reg) &raw mut status, options(nostack));
            status = status & !(u32::from(Rounding::MODE) << 3) | u32::from(self.0 & Rounding::MODE) << 3;
            asm!("ldmxcsr [{}]", in(reg) &raw const status, options(nostack));
        }
    }
}

/// What GMP asks to choose its routines: it gives `eax`, and stores the other three registers.
///
/// GMP goes by a list of models, and gives any newer one its most basic code. So every processor with
/// the instructions `mulx` and `adx` is described as Intel's Skylake, whose code uses both.
#[unsafe(export_name = "modc_gmpn_cpuid")]
extern "C" fn describe_processor(others: &mut [u8; 12], leaf: u32) -> c_long {
    const BMI2_AND_ADX: u32 = 1 << 8 | 1 << 19;
    const SKYLAKE: u32 = 0x506e3;
    let is_recent = __cpuid_count(0, 0).eax >= 7 && __cpuid_count(7, 0).ebx & BMI2_AND_ADX == BMI2_AND_ADX;
    let CpuidResult { eax, ebx, ecx, edx } = __cpuid_count(leaf, 0);
    others.copy_from_slice([ebx, edx, ecx].map(u32::to_le_bytes).as_flattened());
    match leaf {
        0 if is_recent => *others = *b"GenuineIntel",
        1 if is_recent => return SKYLAKE.into(),
        // GMP 6.3.0 looks for a Skylake's `mulx` in this leaf, where no processor reports it.
        0x8000_0001 if is_recent => others[..4].copy_from_slice(&BMI2_AND_ADX.to_le_bytes()),
        _ => {}
    }
    eax.into()
}
