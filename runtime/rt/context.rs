//! All of the runtime's state.
//!
//! It is the only variable, and is hidden in the file that the runtime is linked into. Code finds it by its distance,
//! so it costs no register, and two such files in one process have one each.

use core::cell::UnsafeCell;

use modc_abi::layout::Shared;

use super::platform::overflow::Watch;
use super::{end, exception, heap, interrupt, output, service, start, tables};

#[repr(C)]
pub struct Context {
    /// First, where compiled code expects it.
    pub shared: UnsafeCell<Shared>,
    pub heap: heap::Heap,
    pub output: output::Output,
    pub services: service::Services,
    pub messages: exception::Messages,
    pub shapes: tables::Shapes,
    pub start: start::Start,
    pub ending: end::Ending,
    pub overflow: Watch,
    pub interrupts: interrupt::Interrupts,
}

// SAFETY: one thread runs the program. Its signal handlers touch only atomic words, or else end it.
unsafe impl Sync for Context {}

#[unsafe(export_name = "modc_rt_context")]
pub static CONTEXT: Context = Context {
    shared: UnsafeCell::new(Shared { handler: 0, counts: [0; _], stage: [0; _], interrupted: 0, faults: [0; _] }),
    heap: heap::Heap::new(),
    output: output::Output::new(),
    services: service::Services::new(),
    messages: exception::Messages::new(),
    shapes: tables::Shapes::new(),
    start: start::Start::new(),
    ending: end::Ending::new(),
    overflow: Watch::new(),
    interrupts: interrupt::Interrupts::new(),
};
