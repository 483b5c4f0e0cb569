//! All that the runtime knows of the system and the processor. No other module names `libc` or holds assembly.

#[cfg(not(all(any(target_arch = "x86_64", target_arch = "aarch64"), target_os = "linux")))]
compile_error!("modc's runtime needs Linux on x86-64 or aarch64");

#[cfg(target_arch = "x86_64")]
#[macro_use]
#[path = "x64/mod.rs"]
pub mod processor;
#[cfg(target_arch = "aarch64")]
#[macro_use]
#[path = "aarch64/mod.rs"]
pub mod processor;

pub mod call;
pub mod file;
pub mod float;
pub mod image;
pub mod malloc;
pub mod memory;
mod offsets;
pub mod overflow;
pub mod process;
mod registers;
pub mod session;
mod shims;
pub mod signal_stack;
pub mod signals;
mod stubs;
pub mod timer;
