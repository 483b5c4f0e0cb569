//! Places in source text, and diagnostics about them. The front ends, the middle end and the driver all speak of these.
//!
//! This crate is internal to modc and may change in any release. The stable interface is `modc-plugin`.

mod diagnostic;
pub mod index;
mod lines;
mod renumber;
pub mod report;

pub use diagnostic::{Diagnostic, Severity};
pub use lines::{Lines, Position};
pub use renumber::{Directive, Renumbering};
