//! The processors that modc generates code for, and what differs between them.

use std::fmt;
use std::str::FromStr;

use cranelift_codegen::isa::TargetIsa;
use modc_platform::Platform;
use serde::{Deserialize, Serialize};

use crate::processor::Processor;
use crate::{aarch64, x64};

/// A processor, under Linux. Parses from, and displays as, a target triple. The default is the one that modc runs on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Target {
    X86_64,
    Aarch64,
}

impl Target {
    pub const ALL: [Target; 2] = [Target::X86_64, Target::Aarch64];

    pub fn platform(self) -> Platform {
        match self {
            Target::X86_64 => Platform::X86_64Linux,
            Target::Aarch64 => Platform::Aarch64Linux,
        }
    }

    pub(crate) fn processor(self) -> &'static Processor {
        static PROCESSORS: [Processor; 2] = [x64::PROCESSOR, aarch64::PROCESSOR];
        &PROCESSORS[self as usize]
    }

    pub(crate) fn of(isa: &dyn TargetIsa) -> Target {
        let found = Target::ALL.into_iter().find(|target| target.processor().triple == *isa.triple());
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
        self.processor().triple.fmt(f)
    }
}

impl FromStr for Target {
    type Err = String;

    /// Also takes the shorter names that C compilers use, such as `aarch64-linux-gnu`.
    fn from_str(text: &str) -> Result<Target, String> {
        let (processor, system) = text.split_at(text.find('-').unwrap_or(text.len()));
        let is_linux = matches!(system, "" | "-linux" | "-linux-gnu" | "-unknown-linux-gnu" | "-pc-linux-gnu");
        let found =
            Target::ALL.into_iter().find(|it| is_linux && it.processor().triple.architecture.into_str() == processor);
        found.ok_or_else(|| format!("modc does not know `{text}`; choose {} or {}", Target::X86_64, Target::Aarch64))
    }
}
