//! From text to a tree.

pub mod ast;

use std::ops::Range;

use modc_ir::Diagnostic;

use crate::Dialect;
use ast::{Fixity, Functor, Program};

/// Parses a file. `outer` gives the fixity that earlier files declared for an identifier; it is asked once for each.
/// After an error the program holds the declarations that could be read.
pub fn parse(
    _source: &str,
    _dialect: Dialect,
    _outer: &mut dyn FnMut(&str) -> Option<Fixity>,
) -> (Program, Vec<Diagnostic>) {
    (Program::default(), Vec::new())
}

/// A functor's binding as text that stays the same when comments and layout change.
pub struct Normalized {
    /// Its tokens, with one space between them.
    pub text: String,
    /// The offset of each token in `text` and in the source, in order.
    pub offsets: Vec<(u32, u32)>,
}

/// `span` is that of a [`Functor`] which was parsed without errors.
pub fn normalize(_source: &str, _span: Range<usize>, _dialect: Dialect) -> Normalized {
    Normalized { text: String::new(), offsets: Vec::new() }
}

/// Parses a [`Normalized`] text again, given the functor's [`fixities`](Functor::fixities).
pub fn parse_functor(_text: &str, _dialect: Dialect, _fixities: &[(ast::Symbol, Fixity)]) -> Option<Functor> {
    None
}
