//! What code generation needs to know of a processor. `x64` and `aarch64` each fill it in.

use target_lexicon::{Architecture, BinaryFormat, Environment, OperatingSystem, Triple, Vendor};

pub(crate) struct Processor {
    pub triple: Triple,
    pub checks: Checks,
    /// How many integers a function can return in their own registers.
    pub integer_results: usize,
    /// Whether code takes the address of a handler as that of [`crate::reference::Reference::Landing`].
    pub names_landings: bool,
    pub function_alignment: u32,
    /// The ELF relocations that change nothing, and that give a 32-bit distance.
    pub relocate_none: u32,
    pub relocate_distance: u32,
    /// A DWARF common information entry, after its length and id: version 1, augmentation `zR`, data alignment -8
    /// and 32-bit relative addresses.
    pub unwind_common: [u8; 16],
    /// The rest of each function's entry, after its address and size. It describes how all of them start.
    pub unwind_function: [u8; 16],
}

pub(crate) const fn linux(architecture: Architecture) -> Triple {
    Triple {
        architecture,
        vendor: Vendor::Unknown,
        operating_system: OperatingSystem::Linux,
        environment: Environment::Gnu,
        binary_format: BinaryFormat::Elf,
    }
}

/// How checks outside any handler are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Checks {
    /// As branches to cold blocks, which any target can compile.
    Branches,
    /// As traps, which need no blocks. Each [`crate::translate::InstMark::Check`] is then connected to code that raises
    /// its fault.
    Traps,
}
