//! The assembly between compiled code and Rust.
//!
//! Compiled code keeps the allocation pointer in `r15` and a frame pointer in `rbp`. While Rust runs, they are in the
//! context. Each function here is safe to call only as compiled code does.

#[macro_use]
mod macros;

mod cpu;
mod enter;
mod returns;
mod routines;
mod switch;

pub use super::offsets::{FRAME, NEXT};
pub use super::registers::Registers;
pub use cpu::{Rounding, has_left_code, prefetch, unlinked_return};
pub use enter::enter;
pub use returns::{pass_mark, underflow};
pub use routines::raise_from_service;
pub use switch::{INTEGER_REGISTERS, call_c, call_compiled};
