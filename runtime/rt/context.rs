//! All of the runtime's state.
//!
//! It is hidden in the executable or library that the runtime is linked into. Code finds it by its distance, so it
//! costs no register, and two libraries in one process have one each.

use core::cell::{Cell, UnsafeCell};

use modc_abi::layout::Shared;

use super::platform::overflow::Watch;
use super::{
    backtrace, end, entry, exception, gate, heap, interrupt, library, output, profile, service, session, start, tables,
};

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
    pub interrupts: interrupt::Interrupts,
    pub entries: entry::Entries,
    pub library: library::Library,
    pub backtraces: backtrace::Backtraces,
    pub profile: profile::Profile,
    pub session: session::Session,
}

// SAFETY: the gate lets one thread in at a time. Signal handlers touch only atomic words, or else end the program.
unsafe impl Sync for Context {}

#[unsafe(export_name = "modc_rt_context")]
pub static CONTEXT: Context = Context::new();

impl Context {
    const fn new() -> Context {
        Context {
            shared: UnsafeCell::new(Shared {
                handler: 0,
                counts: [0; _],
                stage: [0; _],
                interrupted: 0,
                traced: 0,
                passed: 0,
                faults: [0; _],
            }),
            heap: heap::Heap::new(),
            output: output::Output::new(),
            services: service::Services::new(),
            messages: exception::Messages::new(),
            shapes: tables::Shapes::new(),
            start: start::Start::new(),
            ending: end::Ending::new(),
            interrupts: interrupt::Interrupts::new(),
            entries: entry::Entries::new(),
            library: library::Library::new(),
            backtraces: backtrace::Backtraces::new(),
            profile: profile::Profile::new(),
            session: session::Session::new(),
        }
    }
}

/// Drops all that the context holds, and leaves it as it was at first.
///
/// # Safety
/// Nothing refers to what it holds.
pub unsafe fn reset() {
    // SAFETY: the caller's promise. Every field is a cell, so the variable is writable.
    drop(unsafe { (&raw const CONTEXT).cast_mut().replace(Context::new()) });
}

/// What outlasts a library's end.
pub struct Lasting {
    pub gate: gate::Gate,
    pub overflow: Watch,
    pub is_relocated: Cell<bool>,
}

// SAFETY: as for the context.
unsafe impl Sync for Lasting {}

pub static LASTING: Lasting =
    Lasting { gate: gate::Gate::new(), overflow: Watch::new(), is_relocated: Cell::new(false) };
