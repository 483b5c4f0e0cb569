//! From text to Core: the tokens are parsed to a tree, and the tree is lowered.

mod code;
mod definitions;
mod error;
mod expression;
mod names;
mod parse;

use std::ops::Range;

use logos::Logos;
use modc_ir::report::Report;
use modc_ir::{Diagnostic, Members, Module, SourceMap};

use crate::Header;
use crate::lexer::Token;
use parse::Parser;

/// One module of a file.
pub struct ModuleText {
    /// Its bytes. Those of the first include the file's version.
    pub span: Range<usize>,
    /// As much of it as could be read.
    pub header: Header,
}

pub struct Read {
    /// There is none after an error, or if an import has failed.
    pub code: Option<(Module, SourceMap)>,
    /// There are none after a syntax error.
    pub members: Option<Members>,
    pub diagnostics: Vec<Diagnostic>,
}

/// The modules of a file, of which there is at least one. What is wrong with them is left for [`read`] to say.
pub fn outline(text: &str) -> Vec<ModuleText> {
    let mut starts: Vec<usize> =
        Token::lexer(text).spanned().filter(|(token, _)| *token == Ok(Token::Module)).map(|it| it.1.start).collect();
    // Text of an unknown version is not cut, so that it gets one error.
    starts.truncate(if Parser::new(text, 0..text.len()).version().is_ok() { usize::MAX } else { 0 });
    let bounds: Vec<usize> = [0].into_iter().chain(starts.into_iter().skip(1)).chain([text.len()]).collect();
    let part = |bounds: &[usize]| {
        let mut parser = Parser::new(text, bounds[0]..bounds[1]);
        let _ = parser.header();
        ModuleText { span: bounds[0]..bounds[1], header: parser.header }
    };
    bounds.windows(2).map(part).collect()
}

/// Reads the module at a [`ModuleText::span`], and names it `identity`. Each of its imports has its members, unless it
/// has failed.
pub fn read(text: &str, span: Range<usize>, identity: &str, imports: &[Option<&Members>]) -> Read {
    let (mut parser, mut report) = (Parser::new(text, span), Report::default());
    let (code, members) = match parser.header().and_then(|()| parser.items()) {
        Ok(items) => definitions::lower(text, identity, &parser.header, &items, imports, &mut report),
        Err(error) => {
            error.into_iter().for_each(|error| _ = report.error(error.span, error.message).maybe_help(error.help));
            (None, None)
        }
    };
    Read { code, members, diagnostics: report.diagnostics().to_vec() }
}
