//! From text to a tree.
//!
//! The lexer makes all tokens first. The parser is recursive descent, with one file for each part of the grammar.

pub mod ast;
mod declaration;
mod declared;
mod directive;
mod expression;
mod extension;
mod fixities;
mod fixity;
mod function;
mod hint;
mod prescan;

mod parser;
mod pattern;
mod phrases;
mod recovery;
mod restriction;
mod signature;
mod structure;

mod tolerance;
mod types;

use std::ops::Range;

use modc_source::Diagnostic;
use rustc_hash::FxHashSet;

use crate::lexer::token::{Kind, Token};
use crate::{Dialect, lexer};
use ast::{Fixity, Program};
pub use directive::line_directives;
pub(crate) use hint::foreign_comment;
use parser::Parser;
pub use phrases::{Phrase, phrases};
pub use prescan::{Prescan, prescan};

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

/// Makes as much as it [can](tolerance) of text with errors, and reports none.
pub(crate) fn parse_tolerantly(
    source: &str,
    dialect: Dialect,
    outer: &mut dyn FnMut(&str) -> Option<Fixity>,
) -> Program {
    let mut parser = Parser::new(source, dialect, outer);
    parser.is_tolerant = true;
    parser.tokens.retain(|token| token.kind != Kind::Invalid);
    parser.program()
}

/// The first symbolic identifier without `op` that `is_wanted`, unless the file declares fixities of its own.
pub(crate) fn first_operator(
    source: &str,
    dialect: Dialect,
    mut is_wanted: impl FnMut(&str) -> bool,
) -> Option<Range<usize>> {
    let tokens = lexer::lex(source, dialect).tokens;
    let declares = tokens.iter().any(|token| matches!(token.kind, Kind::Infix | Kind::Infixr | Kind::Nonfix));
    let symbols =
        tokens.windows(2).filter(|pair| pair[0].kind != Kind::Op && pair[1].kind == Kind::Symbol && !declares);
    let mut seen = FxHashSet::default();
    symbols
        .map(|pair| pair[1].span.range())
        .find(|range| seen.insert(&source[range.clone()]) && is_wanted(&source[range.clone()]))
}

/// Whether a byte is neither white space nor in a comment.
pub(crate) fn is_in_token(source: &str, dialect: Dialect, offset: usize) -> bool {
    lexer::lex(source, dialect).tokens.iter().any(|token| token.span.range().contains(&offset))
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
    let place = |token: &Token| {
        let range = token.span.range();
        let name = source[range.clone()].split('.').next()?;
        wanted.remove(name).then(|| (name, range.start..range.start + name.len()))
    };
    lexer::lex(source, dialect).tokens.iter().filter_map(place).collect()
}
