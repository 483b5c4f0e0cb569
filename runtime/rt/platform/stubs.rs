//! The routines that only call Rust with the registers preserved. Each processor defines `preserving!`.

use core::arch::naked_asm;

use super::super::backtrace;
use super::super::heap::{self, remembered, segment};
use super::offsets::{FRAME, NEXT};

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
pub unsafe extern "C" fn refill_for_raise() {
    preserving!(segment::refill_for_raise)
}
