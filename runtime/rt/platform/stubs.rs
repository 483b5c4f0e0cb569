//! What the assembly of every processor shares: the offsets in the context, and the functions that only call Rust with
//! the registers preserved. Each processor's file defines `preserving!`.

use core::arch::naked_asm;
use core::mem::offset_of;

use modc_abi::layout::Global;

use super::super::backtrace;
use super::super::context::Context;
use super::super::heap::{self, continuation, remembered};

pub const NEXT: usize = offset_of!(Context, heap.next);
pub const FRAME: usize = offset_of!(Context, heap.frames.innermost);
pub const MARK: usize = offset_of!(Context, heap.frames.mark);
pub const REST: usize = offset_of!(Context, heap.frames.rest.segments);
pub const HANDLER: usize = Global::Handler.offset();
pub const TRACED: usize = Global::Traced.offset();

/// Where a signal has stopped a thread.
pub struct Registers {
    pub instruction: usize,
    pub frame: usize,
    pub stack: usize,
    /// The register for a return address, on a processor that has one.
    pub link: Option<usize>,
}

#[unsafe(naked)]
#[unsafe(export_name = "modc_rt_collect")]
unsafe extern "C" fn collect() {
    preserving!(heap::collect_for_caller)
}

#[unsafe(naked)]
#[unsafe(export_name = "modc_rt_add_root")]
unsafe extern "C" fn add_root() {
    preserving!(heap::add_root)
}

#[unsafe(naked)]
#[unsafe(export_name = "modc_rt_pass")]
unsafe extern "C" fn pass() {
    preserving!(backtrace::note_pass)
}

#[unsafe(naked)]
pub unsafe extern "C" fn remember_when_full() {
    preserving!(remembered::add_when_full)
}

#[unsafe(naked)]
pub unsafe extern "C" fn refill() {
    preserving!(continuation::refill)
}

#[unsafe(naked)]
pub unsafe extern "C" fn refill_for_raise() {
    preserving!(continuation::refill_for_raise)
}
