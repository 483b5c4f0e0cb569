//! The .mod language and its library, lowered to Core.
//!
//! [`parse`] turns a file into a syntax tree and lists its imports. Once those have been lowered, [`lower`] resolves
//! names against their [`Interface`]s and builds the module. Both recurse on nested syntax, up to [`MAX_NESTING`]
//! levels, which takes a stack of at most [`STACK_SIZE`] bytes.
//!
//! This crate is internal to modc and may change in any release. The stable interface is `modc-plugin`.

mod foreign;
pub mod index;
mod interface;
mod language;
mod library;
mod lower;
mod primitive;
mod syntax;

pub use interface::Interface;
pub use language::Mod;
pub use library::{LIBRARY, PRELUDE};
pub use lower::{FileContext, Lowered, lower};
pub use syntax::{Import, MAX_NESTING, Parsed, imports, is_reserved, parse};

/// A stack of this many bytes is enough for any input.
pub const STACK_SIZE: usize = 256 << 20;
