//! Random multi-module programs, in `.mod`, Standard ML and Core text, for testing `modc` against its interpreter.
//!
//! A [`Plan`] makes a [`Trial`] of each seed: a [`Batch`] of programs, or a project of [`Functors`] that knows its own
//! output. Running the trial compares the interpreter, the compiled code and perhaps a [`Peer`], and a [`Tally`] counts
//! what was covered. [`generate`] or [`generate_sml`] makes one large [`Program`] for other tests, [`shrink`] cuts a
//! failing one down, and [`Layers`] is a project of any size. Most of what is generated is written as templates in
//! `rules/`, `kits/`, `sml/` and `core/`.
//!
//! This crate is internal to modc and may change in any release. The stable interface is `modc-plugin`.

mod batch;
mod behaviour;
mod code;
mod compiler;
mod core_text;
mod edit;
mod fault;
mod functors;
mod generate;
mod layers;
mod peer;
mod plan;
mod program;
mod recipe;
mod reference;
mod rule;
mod setting;
mod shrink;
mod sml;
mod tally;
mod template;
mod trial;
mod ty;

pub use batch::Batch;
pub use behaviour::Behaviour;
pub use compiler::{EMULATED_MEMORY, Modc};
pub use fault::Fault;
pub use functors::{Edit, Functors};
pub use generate::{Mode, generate, generate_sml};
pub use layers::Layers;
pub use peer::Peer;
pub use plan::{Kind, Plan};
pub use program::{Program, Source};
pub use recipe::{Dialect, Language, Size};
pub use setting::{ANALYSES, Setting};
pub use shrink::shrink;
pub use tally::Tally;
pub use trial::{Trial, Verdict};
