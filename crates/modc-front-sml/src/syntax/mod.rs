//! From text to a tree.
//!
//! The lexer makes all tokens first. The parser is recursive descent, with one file for each part of the grammar.

pub mod ast;
mod declaration;
mod directive;
mod expression;
mod extension;
mod fixity;
mod function;
mod hint;
mod lexer;
mod literal;
mod parser;
mod pattern;
mod recovery;
mod restriction;
mod signature;
mod structure;
mod token;
mod types;

use std::ops::Range;

use modc_ir::Diagnostic;
use rustc_hash::FxHashSet;

use crate::Dialect;
use ast::{Fixity, Functor, Program};
pub use directive::line_directives;
pub(crate) use hint::foreign_comment;
use parser::Parser;
use token::Kind;

/// Parses a file. `outer` gives the fixity that earlier files declared for an identifier; it is asked once for each.
/// After an error the program holds the declarations that could be read.
pub fn parse(
    source: &str,
    dialect: Dialect,
    outer: &mut dyn FnMut(&str) -> Option<Fixity>,
) -> (Program, Vec<Diagnostic>) {
    let mut parser = Parser::new(source, dialect, outer);
    (parser.program(), parser.finish())
}

pub fn is_reserved(word: &str) -> bool {
    Kind::reserved(word).is_some()
}

/// Where each of `names` first stands as an identifier, or at the start of a long one.
pub(crate) fn first_places<'a>(
    source: &'a str,
    dialect: Dialect,
    names: &[ast::Symbol],
) -> Vec<(&'a str, Range<usize>)> {
    let mut wanted: FxHashSet<&str> = names.iter().map(ast::Symbol::as_str).collect();
    let place = |token: &token::Token| {
        let range = token.span.range();
        let name = source[range.clone()].split('.').next()?;
        wanted.remove(name).then(|| (name, range.start..range.start + name.len()))
    };
    lexer::lex(source, dialect).tokens.iter().filter_map(place).collect()
}

/// A functor's binding as text that stays the same when comments and layout change.
pub struct Normalized {
    /// Its tokens, with one space between them.
    pub text: String,
    /// The offset of each token in `text` and in the source, in order.
    pub offsets: Vec<(u32, u32)>,
}

/// `span` is that of a [`Functor`] which was parsed without errors.
pub fn normalize(source: &str, span: Range<usize>, dialect: Dialect) -> Normalized {
    let (start, source) = (span.start as u32, &source[span]);
    let (mut text, mut offsets) = (String::new(), Vec::new());
    for token in lexer::lex(source, dialect).tokens.iter().filter(|token| token.kind != Kind::EndOfFile) {
        if !text.is_empty() {
            text.push(' ');
        }
        offsets.push((text.len() as u32, start + token.span.start));
        text.push_str(&source[token.span.range()]);
    }
    Normalized { text, offsets }
}

/// Parses a [`Normalized`] text again, given the functor's [`fixities`](Functor::fixities).
pub fn parse_functor(text: &str, dialect: Dialect, fixities: &[(ast::Symbol, Fixity)]) -> Option<Functor> {
    let mut outer = |name: &str| {
        let index = fixities.binary_search_by(|(other, _)| other.as_str().cmp(name)).ok()?;
        Some(fixities[index].1)
    };
    let mut parser = Parser::new(text, dialect, &mut outer);
    let functor = parser.functor().ok()?;
    (parser.at(Kind::EndOfFile) && parser.finish().is_empty()).then_some(functor)
}
