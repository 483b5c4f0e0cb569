//! modc's first-order IR to object files, through Cranelift.
//!
//! Each function goes through these steps, in parallel with the others:
//!
//! 1. `plan` orders its blocks, and finds cold blocks, loops, live variables, and the stages of code that runs once.
//! 2. `translate` selects Cranelift instructions, and keeps roots where the collector finds them.
//! 3. `compile` runs Cranelift, without its optimiser, and `x64` or `aarch64` finishes the machine code.
//!
//! Then `object` writes them, the static data and the runtime's tables to one ELF file. `reuse` spares
//! step 3 after an edit, and `listing` prints the result of step 2 or 3.
//!
//! This crate is internal to modc and may change in any release. The stable interface is `modc-plugin`.

mod aarch64;
mod code;
mod compile;
mod error;
#[cfg(feature = "listing")]
mod listing;
mod object;
mod plan;
mod processor;
mod reference;
mod reuse;
mod target;
mod translate;
mod x64;

use modc_low::Program;

pub use error::Error;
#[cfg(feature = "listing")]
pub use listing::{Listing, listing};
pub use object::Options;
use plan::Schedule;
pub use reuse::KeptCode;
pub use target::Target;

/// Compiles a program to an object file. Functions are compiled in parallel on the current rayon pool.
pub fn emit_object(program: &Program, options: &Options<'_>) -> Result<Vec<u8>, Error> {
    let (isa, schedule) = (compile::isa(options.target, options.verify)?, Schedule::new(program));
    let (functions, _) = compile::all_functions(program, &schedule, &*isa, None)?;
    object::write(program, &schedule, &functions, options, isa)
}

/// Gives the same object as [`emit_object`], sooner if `kept` has some of its functions. Leaves this one's in `kept`.
pub fn emit_object_reusing(program: &Program, options: &Options<'_>, kept: &mut KeptCode) -> Result<Vec<u8>, Error> {
    let (isa, schedule) = (compile::isa(options.target, options.verify)?, Schedule::new(program));
    let functions;
    (functions, *kept) = compile::all_functions(program, &schedule, &*isa, Some(kept))?;
    object::write(program, &schedule, &functions, options, isa)
}

/// The bytes of machine code of each function that the program defines.
pub fn function_sizes(program: &Program, target: Target) -> Result<Vec<(modc_low::FunctionId, usize)>, Error> {
    let (functions, _) =
        compile::all_functions(program, &Schedule::new(program), &*compile::isa(target, false)?, None)?;
    Ok(functions.into_iter().map(|(id, code)| (id, code.bytes.len())).collect())
}

/// The same by symbol, from an object that [`emit_object`] made.
pub fn read_function_sizes(object: &[u8]) -> Option<Vec<(&[u8], u64)>> {
    object::read_function_sizes(object)
}

/// The metadata of an object that [`emit_object`] made; `None` for any other file.
pub fn read_metadata(object: &[u8]) -> Option<&[u8]> {
    object::read_metadata(object)
}
