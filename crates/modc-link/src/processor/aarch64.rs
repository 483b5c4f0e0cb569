//! aarch64, whose instructions hold parts of addresses, and whose calls reach 128 MB.
//!
//! In a large program the code of each object starts with a *veneer* for each of its targets. A call that cannot reach
//! its target goes to that:
//!
//! ```text
//! bl far      =>      bl veneer       veneer: adrp x16, far; add x16, x16, :lo12:far; br x16
//! ```

use object::{Architecture, elf};

use super::description::{ExternalCall, Processor};
use crate::parts::RelocationKind;

const REACH: i64 = 128 << 20;
pub const VENEER_BYTES: u64 = 12;

pub static PROCESSOR: Processor = Processor {
    architecture: Architecture::Aarch64,
    machine: elf::EM_AARCH64,
    relocations: &[
        (elf::R_AARCH64_CALL26, RelocationKind::Branch),
        (elf::R_AARCH64_ADR_PREL_PG_HI21, RelocationKind::Page),
        (elf::R_AARCH64_ADD_ABS_LO12_NC, RelocationKind::InPage),
        (elf::R_AARCH64_PREL32, RelocationKind::Distance),
        (elf::R_AARCH64_ABS64, RelocationKind::Address),
        (elf::R_AARCH64_ABS32, RelocationKind::Offset),
    ],
    is_transfer: |relocation, _| relocation.kind == RelocationKind::Branch,
    // `b`. GNU ld has no relocation for data that leads to a function in a shared library.
    external_call: ExternalCall::Jump(0x1400_0000_u32.to_le_bytes(), elf::R_AARCH64_JUMP26),
    reach: Some(REACH as u64),
    // `ldr x16, .+8; br x16`
    far_jump: [0x50, 0, 0, 0x58, 0, 0x02, 0x1f, 0xd6],
    // `udf`
    padding: 0,
    code_alignment: 4,
    return_column: 30,
    // `sp`
    first_base: [31, 0],
    // The return address is in `x30` until `stp x29, x30, [sp, #-16]!`, and then follows the common rule. `mov x29, sp`
    prologue: &[0x08, 30, 0x41, 0x0e, 16, 0x9d, 2, 0xde, 0x41, 0x0d, 29, 0, 0, 0, 0, 0],
};

pub fn reaches(from: u64, to: u64) -> bool {
    (-REACH..REACH).contains(&(to.wrapping_sub(from) as i64))
}

// Each of these completes the instruction at the start of `code`, whose address is `from`.

/// `b` or `bl`, which [`reaches`] its target.
pub fn set_branch(code: &mut [u8], from: u64, to: u64) {
    set_bits(code, (to.wrapping_sub(from) >> 2) as u32 & 0x3ff_ffff);
}

/// `adrp`, which reaches 4 GB.
pub fn set_page(code: &mut [u8], from: u64, to: u64) {
    let pages = (to >> 12).wrapping_sub(from >> 12) as u32;
    set_bits(code, (pages & 3) << 29 | (pages >> 2 & 0x7_ffff) << 5);
}

/// `add`
pub fn set_in_page(code: &mut [u8], to: u64) {
    set_bits(code, (to as u32 & 0xfff) << 10);
}

fn set_bits(code: &mut [u8], bits: u32) {
    code.iter_mut().zip(bits.to_le_bytes()).for_each(|(byte, bits)| *byte |= bits);
}

pub fn write_veneer(code: &mut [u8], from: u64, to: u64) {
    let instructions = [0x9000_0010_u32, 0x9100_0210, 0xd61f_0200].map(u32::to_le_bytes);
    code[..VENEER_BYTES as usize].copy_from_slice(instructions.as_flattened());
    set_page(code, from, to);
    set_in_page(&mut code[4..], to);
}
