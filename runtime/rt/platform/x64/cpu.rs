//! The processor's registers and instructions, as Rust reads or uses them.

use core::arch::asm;
use core::arch::x86_64::{__cpuid_count, CpuidResult};
use core::ffi::c_long;

use super::super::image;
use super::super::registers::Registers;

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
