//! All of the runtime's state.
//!
//! It is the only variable, and is hidden in the file that the runtime is linked into. Code finds it by its distance,
//! so it costs no register, and two such files in one process have one each.

use core::cell::UnsafeCell;

use modc_abi::layout::Shared;

use super::platform::overflow::Watch;
use super::{end, exception, heap, output, service, start, tables};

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
}

// SAFETY: one thread runs the program. Its only signal handler touches the context only to end it.
unsafe impl Sync for Context {}

#[unsafe(export_name = "modc_rt_context")]
pub static CONTEXT: Context = Context {
    shared: UnsafeCell::new(Shared { handler: 0, counts: [0; _], stage: [0; _], faults: [0; _] }),
    heap: heap::Heap::new(),
    output: output::Output::new(),
    services: service::Services::new(),
    messages: exception::Messages::new(),
    shapes: tables::Shapes::new(),
    start: start::Start::new(),
    ending: end::Ending::new(),
    overflow: Watch::new(),
};
