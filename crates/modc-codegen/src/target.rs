//! The processors that modc generates code for, and what differs between them.

use std::fmt;
use std::str::FromStr;

use cranelift_codegen::isa::TargetIsa;
use modc_platform::Platform;
use serde::{Deserialize, Serialize};
use target_lexicon::{Architecture, BinaryFormat, Environment, OperatingSystem, Triple, Vendor};

use crate::translate::Checks;
use crate::{aarch64, x64};

/// A processor, under Linux. Parses from, and displays as, a target triple. The default is the one that modc runs on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Target {
    X86_64,
    Aarch64,
}

pub(crate) struct Machine {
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

impl Target {
    pub const ALL: [Target; 2] = [Target::X86_64, Target::Aarch64];

    pub fn platform(self) -> Platform {
        match self {
            Target::X86_64 => Platform::X86_64Linux,
            Target::Aarch64 => Platform::Aarch64Linux,
        }
    }

    pub(crate) fn machine(self) -> &'static Machine {
        static MACHINES: [Machine; 2] = [x64::MACHINE, aarch64::MACHINE];
        &MACHINES[self as usize]
    }

    pub(crate) fn of(isa: &dyn TargetIsa) -> Target {
        let found = Target::ALL.into_iter().find(|target| target.machine().triple == *isa.triple());
        found.expect("Cranelift was set up for one of these")
    }
}

impl Default for Target {
    fn default() -> Target {
        Target::ALL.into_iter().find(|target| target.platform() == Platform::HOST).expect("every platform is a target")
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
