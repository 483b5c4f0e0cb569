//! The facts that each processor's file supplies.

use object::Architecture;

use crate::parts::{Relocation, RelocationKind};

pub struct Processor {
    pub architecture: Architecture,
    /// ELF's number for it.
    pub machine: u16,
    /// The types of ELF relocation that modc's objects have. The first of a kind is the one that linking asks for.
    pub relocations: &'static [(u32, RelocationKind)],
    /// Whether a relocation in these bytes is that of a call or a jump, which takes no address.
    pub is_transfer: fn(&Relocation, &[u8]) -> bool,
    /// How the placeholder has the system's linker find a function, which may be in a shared library.
    pub external_call: ExternalCall,
    /// The bytes of code that a call can pass over, where that may be fewer than a program has.
    pub reach: Option<u64>,
    /// Code of 8 bytes that jumps to the address in the word after it.
    pub far_jump: [u8; 8],
    /// What lies between functions. Running it traps.
    pub padding: u8,
    /// What DWARF counts instructions in, and its column for the return address.
    pub code_alignment: u8,
    pub return_column: u8,
    /// The register and the offset that give a frame's base on entry.
    pub first_base: [u8; 2],
    /// The DWARF instructions for the start of every function, in whole words.
    pub prologue: &'static [u8],
}

pub enum ExternalCall {
    /// This type of relocation gives a distance to call.
    Distance(u32),
    /// Calls go through this instruction, with this type of relocation.
    Jump([u8; 4], u32),
}

impl Processor {
    pub fn kind_of(&self, r_type: u32) -> Option<RelocationKind> {
        self.relocations.iter().find(|(known, _)| *known == r_type).map(|&(_, kind)| kind)
    }

    pub fn type_of(&self, kind: RelocationKind) -> u32 {
        self.relocations.iter().find(|(_, known)| *known == kind).expect("every processor has this kind").0
    }
}
