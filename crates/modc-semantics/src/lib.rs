//! The reference interpreter of Core, with [`trace`]s of its calls, and the papers' own semantics: [`calculus`] and
//! [`cps`].
//!
//! The interpreter is the oracle for compiled code, so it shares nothing with the middle end or the runtime. Each
//! function is laid out as instructions over the slots of a frame (`load`, `slots`), and run on a stack of its own
//! (`machine`). Values are reference counted, so a cycle through a reference or an array is freed only when the process
//! ends.
//!
//! This crate is internal to modc and may change in any release. The stable interface is `modc-plugin`.

mod big;
pub mod calculus;
mod control;
pub mod cps;
mod datum;
mod host;
mod load;
mod machine;
mod memory;
mod prim;
mod service;
mod show;
mod slots;
mod system;
pub mod trace;
mod value;

use modc_ir::Module;

pub use host::{Host, Outcome};

/// Runs the initializers of each module in turn, and flushes standard output.
///
/// # Panics
///
/// If a module fails [`modc_ir::verify`] or breaks one of Core's promises as it runs, as by giving a trusting
/// primitive the wrong kind of value, or by reading a global that none of the modules has set.
pub fn interpret(modules: &[&Module], host: &mut Host<'_>) -> Outcome {
    run(modules, host, None)
}

/// Like [`interpret`], and tells `observer` of each call and return. Tail calls then take space. If the observer
/// gives `false`, the program exits with status 1 at its next call.
pub fn interpret_traced(modules: &[&Module], host: &mut Host<'_>, observer: &mut trace::Observer<'_>) -> Outcome {
    run(modules, host, Some(observer))
}

fn run(modules: &[&Module], host: &mut Host<'_>, observer: Option<&mut trace::Observer<'_>>) -> Outcome {
    let program = load::load(modules);
    let outcome = machine::run(&program, host, observer.map(|observer| trace::Tracer::new(&program, observer)));
    // The program is over, so nothing is left to tell of a failure.
    let _ = host.stdout.flush();
    outcome
}
