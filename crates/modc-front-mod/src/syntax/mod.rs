//! From text to a syntax tree.

pub(crate) mod ast;
mod declaration;
mod expression;
mod foreign;
mod hint;
mod lexer;
mod literal;
mod parser;
mod pattern;
mod span;
mod token;

use std::ops::Range;

use modc_source::Diagnostic;
use modc_source::report::Report;
use smol_str::SmolStr;

pub use parser::MAX_NESTING;
use parser::Parser;
pub(crate) use span::Span;
use token::Token;

/// Whether a word is a keyword.
pub fn is_reserved(word: &str) -> bool {
    word.bytes().all(|byte| byte.is_ascii_lowercase())
        && matches!(lexer::lex(word, |_| false).0[..], [(token, _), _] if token != Token::Lower)
}

/// One `import`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Import {
    /// `["Geo", "WordCount"]` for `Geo.WordCount`.
    pub path: Vec<SmolStr>,
    /// The bytes of the path.
    pub span: Range<usize>,
}

/// A parsed file. Declarations with syntax errors are left out, so the others can still be checked.
#[derive(Debug)]
pub struct Parsed {
    pub(crate) imports: Vec<Import>,
    /// The name that each import binds.
    pub(crate) import_names: Vec<ast::Ident>,
    pub(crate) declarations: Vec<ast::Declaration>,
    pub(crate) report: Report,
}

impl Parsed {
    pub fn imports(&self) -> &[Import] {
        &self.imports
    }

    /// The syntax errors.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        self.report.diagnostics()
    }
}

pub fn parse(source: &str) -> Parsed {
    let (tokens, report) = lexer::lex(source, |_| false);
    parse_with(Parser::new(source, tokens, report))
}

/// Makes as much as it can of half-typed text, for an editor. Its errors mean nothing.
pub(crate) fn parse_tolerantly(source: &str) -> Parsed {
    let (mut tokens, _) = lexer::lex(source, |_| false);
    tokens.retain(|(token, _)| *token != Token::Invalid);
    let mut parser = Parser::new(source, tokens, Report::default());
    parser.is_tolerant = true;
    parse_with(parser)
}

fn parse_with(mut parser: Parser<'_>) -> Parsed {
    let (imports, import_names, declarations) = parser.file();
    let mut report = parser.report;
    report.sort();
    Parsed { imports, import_names, declarations, report }
}

/// The imports that [`parse`] would find, from the head of the file alone. After a syntax error there, the last
/// ones may be missing.
pub fn imports(source: &str) -> Vec<Import> {
    let (tokens, report) = lexer::lex(source, |token| token != Token::Import && token.begins_declaration());
    Parser::new(source, tokens, report).file().0
}
