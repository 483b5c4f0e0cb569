//! Reading half-typed text for an editor, which needs the declaration at the cursor and no errors.
//!
//! A tolerant parser takes a missing token as read, and a missing expression, type or module for the empty name, which
//! is never in scope. So `fun f x = let val y = x in (y +` gives a whole function. Valid text gives the usual tree.

use super::ast::{Path, Span, Symbol};
use super::parser::{Parsed, Parser};
use crate::lexer::token::Kind;

/// How many tokens are searched for a closer.
const MOST_SKIPPED: usize = 200;

impl Parser<'_> {
    /// An empty name, if the parser is tolerant. If not, it fails because `what` should stand here.
    #[cold]
    pub fn gap(&mut self, what: &str) -> Parsed<Path> {
        if !self.is_tolerant || self.position == 0 {
            return Err(self.expected(what));
        }
        let at = self.tokens[self.position - 1].span.end;
        Ok(Path { structures: Vec::new(), name: Symbol::default(), span: Span { start: at, end: at } })
    }

    /// Skips stray tokens and the `closer` after them, if that comes before the next declaration.
    #[cold]
    pub fn skip_past(&mut self, closer: Kind) {
        use Kind::*;
        let mut depth = 0_usize;
        for (index, token) in self.tokens.iter().enumerate().skip(self.position).take(MOST_SKIPPED) {
            match token.kind {
                kind if depth == 0 && kind == closer => return self.position = index + 1,
                OpenParen | OpenBracket | OpenVector | OpenBrace | Let | Local | Struct | Sig => depth += 1,
                CloseParen | CloseBracket | CloseBrace | End if depth > 0 => depth -= 1,
                CloseParen | CloseBracket | CloseBrace | End => return,
                kind if depth == 0 && (kind.begins_declaration() || matches!(kind, In | Bar)) => return,
                _ => {}
            }
        }
    }
}
