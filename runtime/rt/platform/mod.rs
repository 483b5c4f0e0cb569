//! All that the runtime knows of the system and the processor. No other module names `libc` or holds assembly.

#[cfg(not(all(target_arch = "x86_64", target_os = "linux")))]
compile_error!("modc's runtime needs x86-64 Linux");

#[macro_use]
#[path = "x64.rs"]
pub mod processor;

pub mod file;
pub mod float;
pub mod image;
pub mod memory;
pub mod overflow;
pub mod process;
mod shims;
