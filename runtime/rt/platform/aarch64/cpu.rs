//! The processor's registers and instructions, as Rust reads or uses them.

use core::arch::asm;

use super::super::image;
use super::super::registers::Registers;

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
