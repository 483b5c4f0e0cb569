//! Random multi-module programs, in `.mod` and Standard ML, for testing `modc` against its interpreter.
//!
//! [`generate`] or [`generate_sml`] makes a [`Program`] from a seed, [`Modc::judge`] compares its compiled and
//! interpreted behaviour, and [`shrink`] cuts a failing one down. Most of what is generated is written as templates in
//! `rules/`, `kits/` and `sml/`. [`Functors`] is a project of functors that knows its own output.
//! [`Layers`] is a project of any size, in either language.
//!
//! This crate is internal to modc and may change in any release. The stable interface is `modc-plugin`.

mod code;
mod edit;
mod functors;
mod generate;
mod layers;
mod oracle;
mod program;
mod reference;
mod rule;
mod shrink;
mod sml;
mod template;
mod ty;

pub use functors::{Edit, Functors};
pub use generate::{Mode, generate, generate_sml};
pub use layers::{Language, Layers};
pub use oracle::{ANALYSES, Behaviour, EMULATED_MEMORY, Fault, Modc, Setting, Verdict};
pub use program::{Program, Source};
pub use shrink::shrink;
