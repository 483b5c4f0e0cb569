//! The first-order IR between modc's optimiser and its code generator.
//!
//! A [`Program`] is what one object file holds. Its functions are graphs of blocks in SSA form over tagged words
//! and unboxed floats. There are no closures here, only objects with headers, and no currying.
//!
//! This crate is internal to modc and may change in any release. The stable interface is `modc-plugin`.

mod code;
pub mod flow;
mod origin;
mod print;
mod program;
mod verify;

pub use code::*;
pub use origin::{Derivation, Origin, OriginId, Origins};
pub use print::ClosureNames;
pub use program::*;
pub use verify::verify;
