//! What linking knows of each processor. Each has a file here, and no other module names one.

pub mod aarch64;
mod description;
mod x64;

use modc_platform::Platform;

pub use description::{ExternalCall, Processor};

impl Processor {
    pub fn of(platform: Platform) -> &'static Processor {
        match platform {
            Platform::X86_64Linux => &x64::PROCESSOR,
            Platform::Aarch64Linux => &aarch64::PROCESSOR,
        }
    }
}
