//! x86-64, whose code reaches the whole program by distances of 32 bits.

use object::{Architecture, elf};

use super::description::{ExternalCall, Processor};
use crate::parts::{Relocation, RelocationKind};

pub static PROCESSOR: Processor = Processor {
    architecture: Architecture::X86_64,
    machine: elf::EM_X86_64,
    relocations: &[
        (elf::R_X86_64_PC32, RelocationKind::Distance),
        (elf::R_X86_64_PLT32, RelocationKind::Distance),
        (elf::R_X86_64_64, RelocationKind::Address),
        (elf::R_X86_64_32, RelocationKind::Offset),
    ],
    is_transfer,
    external_call: ExternalCall::Distance(elf::R_X86_64_PLT32),
    reach: None,
    // `jmp [rip + 2]`
    far_jump: [0xff, 0x25, 2, 0, 0, 0, 0xcc, 0xcc],
    // `int3`
    padding: 0xcc,
    code_alignment: 1,
    return_column: 16,
    // `rsp + 8`
    first_base: [7, 8],
    // `push rbp; mov rbp, rsp`
    prologue: &[0x41, 0x0e, 16, 0x86, 2, 0x43, 0x0d, 6],
};

/// No instruction but `call` and `jmp` has one of these bytes just before a distance.
fn is_transfer(relocation: &Relocation, bytes: &[u8]) -> bool {
    relocation.kind == RelocationKind::Distance && matches!(bytes[..relocation.offset as usize], [.., 0xe8 | 0xe9])
}
