//! The processors that modc generates code for, and what differs between them.

use std::fmt;
use std::str::FromStr;

use cranelift_codegen::isa::TargetIsa;
use cranelift_object::object::elf;
use serde::{Deserialize, Serialize};
use target_lexicon::{Aarch64Architecture, Architecture, BinaryFormat, Environment, OperatingSystem, Triple, Vendor};

use crate::translate::Checks;
use crate::x64;

/// A processor, under Linux. Parses from, and displays as, a target triple.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Target {
    #[default]
    X86_64,
    Aarch64,
}

pub(crate) struct Machine {
    pub triple: Triple,
    pub checks: Checks,
    pub function_alignment: u32,
    /// The ELF relocations that change nothing, and that give a 32-bit address, a 64-bit one and a 32-bit distance.
    pub relocate_none: u32,
    pub relocate_address: u32,
    pub relocate_pointer: u32,
    pub relocate_distance: u32,
    /// A DWARF common information entry, after its length and id: version 1, augmentation `zR`, data alignment -8
    /// and 32-bit relative addresses.
    pub unwind_common: [u8; 16],
    /// The rest of each function's entry, after its address and size. It describes how all of them start.
    pub unwind_function: [u8; 16],
}

/// Its code stays as Cranelift emits it.
const AARCH64: Machine = Machine {
    triple: linux(Architecture::Aarch64(Aarch64Architecture::Aarch64)),
    checks: Checks::Branches,
    function_alignment: 16,
    relocate_none: elf::R_AARCH64_NONE,
    relocate_address: elf::R_AARCH64_ABS32,
    relocate_pointer: elf::R_AARCH64_ABS64,
    relocate_distance: elf::R_AARCH64_PREL32,
    // Code alignment 4, and the return address in `x30`. On entry the frame's base is `sp`.
    unwind_common: [1, b'z', b'R', 0, 4, 0x78, 30, 1, 0x1b, 0x0c, 31, 0, 0, 0, 0, 0],
    // `stp x29, x30, [sp, #-16]!; mov x29, sp`
    unwind_function: [0, 0x41, 0x0e, 16, 0x9d, 2, 0x9e, 1, 0x41, 0x0d, 29, 0, 0, 0, 0, 0],
};

pub(crate) const fn linux(architecture: Architecture) -> Triple {
    Triple {
        architecture,
        vendor: Vendor::Unknown,
        operating_system: OperatingSystem::Linux,
        environment: Environment::Gnu,
        binary_format: BinaryFormat::Elf,
    }
}

impl Target {
    const ALL: [Target; 2] = [Target::X86_64, Target::Aarch64];

    pub(crate) fn machine(self) -> &'static Machine {
        static MACHINES: [Machine; 2] = [x64::MACHINE, AARCH64];
        &MACHINES[self as usize]
    }

    pub(crate) fn of(isa: &dyn TargetIsa) -> Target {
        let found = Target::ALL.into_iter().find(|target| target.machine().triple == *isa.triple());
        found.expect("Cranelift was set up for one of these")
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.machine().triple.fmt(f)
    }
}

impl FromStr for Target {
    type Err = String;

    /// Also takes the shorter names that C compilers use, such as `aarch64-linux-gnu`.
    fn from_str(text: &str) -> Result<Target, String> {
        let (processor, system) = text.split_at(text.find('-').unwrap_or(text.len()));
        let is_linux = matches!(system, "" | "-linux" | "-linux-gnu" | "-unknown-linux-gnu" | "-pc-linux-gnu");
        let found =
            Target::ALL.into_iter().find(|it| is_linux && it.machine().triple.architecture.into_str() == processor);
        found.ok_or_else(|| format!("modc does not know `{text}`; choose {} or {}", Target::X86_64, Target::Aarch64))
    }
}
