//! modc's first-order IR to object files, through Cranelift.
#![allow(unused_variables)]

use modc_ir::Position;
use modc_low::{Place, Program};

/// What goes into an object besides its program.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options<'a> {
    /// The module's source file, as an uncaught exception names it.
    pub source: &'a str,
    /// Where the module's own places are, whichever object's code raises from them.
    pub places: &'a [(Place, Position)],
    /// Bytes for [`read_metadata`]. They stay out of the executable.
    pub metadata: &'a [u8],
    /// Run Cranelift's verifier.
    pub verify: bool,
}

#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

/// Compiles a program to an object file. Functions are compiled in parallel on the current rayon pool.
pub fn emit_object(program: &Program, options: &Options<'_>) -> Result<Vec<u8>, Error> {
    unimplemented!()
}

/// The metadata of an object that [`emit_object`] made; `None` for any other file.
pub fn read_metadata(object: &[u8]) -> Option<&[u8]> {
    unimplemented!()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Listing {
    Clif,
    Assembly,
}

/// The text of the functions whose symbols `wanted` accepts.
pub fn listing(program: &Program, listing: Listing, wanted: &dyn Fn(&str) -> bool) -> Result<String, Error> {
    unimplemented!()
}
