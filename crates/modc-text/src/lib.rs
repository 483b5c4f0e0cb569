//! Core as text, the format of `.core` files that `docs/core.md` defines.
//!
//! [`outline`] finds the modules of a file and their imports. [`read`] parses one of them and gives it to Core's builder,
//! with the checks that make it safe unless it is trusted. [`Printer`] writes modules so that they read back the same.
//!
//! The text has its functions nested, as front ends write them, so how closures are converted is no part of the format.
//! Reading and printing recurse on that nesting, up to [`MAX_NESTING`] levels.
//!
//! This crate is internal to modc and may change in any release. The stable interface is `modc-plugin`.

mod ast;
mod lexer;
mod print;
mod read;

pub use ast::Header;
pub use print::{Printer, Surroundings};
pub use read::{ModuleText, Read, outline, read};

/// The version that is printed. Every earlier one must stay readable.
pub const VERSION: u32 = 1;
pub const EXTENSION: &str = "core";
pub const MAX_NESTING: usize = 25_000;
