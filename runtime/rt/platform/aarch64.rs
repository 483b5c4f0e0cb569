//! The assembly between compiled code and Rust, on aarch64.
//!
//! Compiled code keeps the allocation pointer in `x21` and a frame pointer in `x29`. While Rust runs, they are in the
//! context. It passes its own arguments and results from `x2` on, and keeps nothing in `x16` and `x17`, which any call
//! may change on its way. Each function here is safe to call only as compiled code does.

use core::arch::{asm, naked_asm};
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

/// Puts the context's address in `x16`.
macro_rules! find_context {
    () => {
        "adrp x16, modc_rt_context; add x16, x16, :lo12:modc_rt_context"
    };
}

/// Starts a function that has a frame.
macro_rules! push_frame {
    () => {
        ".cfi_startproc; stp x29, x30, [sp, -16]!; mov x29, sp; .cfi_def_cfa x29, 16; .cfi_offset x29, -16; .cfi_offset x30, -8"
    };
}

/// Exports the Rust function `$name` for compiled code, which expects that it may collect. `processor` must be in scope.
macro_rules! collecting_entry {
    ($name:ident) => {
        const _: () = {
            #[unsafe(naked)]
            #[unsafe(export_name = concat!("modc_rt_", stringify!($name)))]
            unsafe extern "C" fn entry() {
                core::arch::naked_asm!(
                    push_frame!(),
                    find_context!(), "str x29, [x16, {frame}]; str x21, [x16, {next}]",
                    "bl {function}",
                    find_context!(), "ldr x21, [x16, {next}]; ldp x29, x30, [sp], 16; ret; .cfi_endproc",
                    frame = const processor::FRAME, next = const processor::NEXT, function = sym $name,
                )
            }
        };
    };
}

/// Stores or loads, by `stp` or `ldp`, the registers that compiled code uses and Rust may change.
macro_rules! each_volatile_pair {
    ($op:literal) => {
        each_volatile_pair!($op: x0 x1 0, x2 x3 16, x4 x5 32, x6 x7 48, x8 x9 64, x10 x11 80, x12 x13 96, x14 x15 112,
            d0 d1 128, d2 d3 144, d4 d5 160, d6 d7 176, d16 d17 192, d18 d19 208, d20 d21 224, d22 d23 240,
            d24 d25 256, d26 d27 272, d28 d29 288, d30 d31 304)
    };
    ($op:literal: $($first:ident $second:ident $offset:literal),*) => {
        concat!($($op, " ", stringify!($first, $second), ", [sp, ", $offset, "];"),*)
    };
}

/// The body of a function that calls `$function` with its first argument, and preserves every register but `x21`.
macro_rules! preserving {
    ($function:path) => {
        naked_asm!(
            push_frame!(), "sub sp, sp, 320", each_volatile_pair!("stp"),
            find_context!(), "str x29, [x16, {frame}]; str x21, [x16, {next}]",
            "bl {function}",
            find_context!(), "ldr x21, [x16, {next}]",
            each_volatile_pair!("ldp"), "mov sp, x29; ldp x29, x30, [sp], 16; ret; .cfi_endproc",
            frame = const FRAME, next = const NEXT, function = sym $function,
        )
    };
}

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
        next = const offset_of!(Context, heap.remembered.next), end = const offset_of!(Context, heap.remembered.end),
    )
}

/// Stands in for the return address of a marked frame: removes the [`Mark`], and returns. A note for debuggers
/// follows.
#[unsafe(naked)]
pub unsafe extern "C" fn pass_mark() {
    naked_asm!(
        "2:", find_context!(),
        "ldr x17, [x16, {mark}]; ldr x30, [x17, {address}]; sub x17, x17, {size}; str x17, [x16, {mark}]; br x30",
        ".org 2b + {note}; .long {sign}; .long modc_rt_context + {mark} - .",
        mark = const MARK, size = const size_of::<Mark>(), address = const offset_of!(Mark, return_address),
        note = const MARK_NOTE_OFFSET, sign = const MARK_SIGN,
    )
}

/// Stands in for the return address of the last frame on the stack, while its callers are in the heap.
#[unsafe(naked)]
pub unsafe extern "C" fn underflow() {
    naked_asm!(
        "mov x19, sp", find_context!(), "ldr x16, [x16, {rest}]; ldur x16, [x16, {start}]; mov sp, x16; bl {refill}",
        "ldp x29, x30, [sp]; mov sp, x19; br x30",
        rest = const REST, start = const continuation::START, refill = sym refill,
    )
}

/// Returns from the call that captured a segment.
#[unsafe(naked)]
#[unsafe(export_name = "modc_rt_resume")]
unsafe extern "C" fn resume() {
    naked_asm!(
        "ldur x16, [x0, {start}]; mov sp, x16; bl {reinstate}; ldp x29, x30, [sp], 16; mov x0, {result}; br x30",
        start = const continuation::START, reinstate = sym continuation::reinstate, result = const FALSE,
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

impl Registers {
    pub fn of(context: &libc::ucontext_t) -> Registers {
        let libc::mcontext_t { pc, sp, ref regs, .. } = context.uc_mcontext;
        Registers {
            instruction: pc as usize,
            frame: regs[29] as usize,
            stack: sp as usize,
            link: Some(regs[30] as usize),
        }
    }
}

/// The return address of a function that has not yet linked its frame, or has unlinked it.
///
/// # Safety
/// The registers are those of compiled code, which has other code or padding on either side.
pub unsafe fn unlinked_return(registers: &Registers) -> Option<usize> {
    /// `stp x29, x30, [sp, -16]!`, `mov x29, sp` and `ret`
    const UNLINKED: [u32; 3] = [0xa9bf_7bfd, 0x9100_03fd, 0xd65f_03c0];
    /// `ldp x29, x30, [sp], 16`
    const POP: u32 = 0xa8c1_7bfd;
    // SAFETY: the caller's promise.
    let [last, next] = unsafe { ((registers.instruction - 4) as *const [u32; 2]).read() };
    registers.link.filter(|_| last == POP || UNLINKED.contains(&next))
}

/// Whether this is the return address of a call from compiled code to the runtime or to C.
pub fn has_left_code(address: usize) -> bool {
    const BL: u32 = 0b10_0101;
    let (code, at) = (image::code(), address.wrapping_sub(4));
    // SAFETY: the word is code.
    let call = (code.contains(&at) && at.is_multiple_of(4)).then(|| unsafe { (at as *const u32).read() });
    call.is_some_and(|call| {
        call >> 26 == BL && !code.contains(&at.wrapping_add_signed(((call << 6) as i32 >> 4) as isize))
    })
}

#[inline(always)]
pub fn prefetch(address: usize) {
    // SAFETY: a prefetch cannot fault.
    unsafe { asm!("prfm pldl1keep, [{}]", in(reg) address, options(nomem, nostack, preserves_flags)) }
}

/// The control register of the floating-point unit. Calling `fegetround` would have every program load the library of
/// mathematics.
#[derive(Clone, Copy, PartialEq)]
pub struct Rounding(u64);

impl Rounding {
    const MODE: u64 = 3 << 22;

    pub fn current() -> Rounding {
        let register;
        // SAFETY: it only reads the register.
        unsafe { asm!("mrs {}, fpcr", out(reg) register, options(nostack, preserves_flags)) };
        Rounding(register)
    }

    pub fn nearest(self) -> Rounding {
        Rounding(self.0 & !Rounding::MODE)
    }

    pub fn set(self) {
        // SAFETY: this changes only the rounding mode, as `fesetround` does.
        unsafe { asm!("msr fpcr, {}", in(reg) self.0, options(nostack)) };
    }
}
