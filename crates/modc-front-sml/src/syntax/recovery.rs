//! Lists of declarations and specifications, which go on after an error in one of them.
//!
//! The rest of the broken one is skipped, with brackets and blocks matched from its start. Those that were open at the
//! error may lack their closers, so a keyword that begins a declaration ends the skipping even inside them:
//!
//! ```text
//! fun f x = let val y = x in y +        the error is at the next token, and the `let` is never closed
//! fun g x = x                           parsing goes on here
//! ```

use super::parser::{Failed, Parsed, Parser};
use crate::lexer::token::Kind;

impl Parser<'_> {
    /// Reads items, with optional semicolons, up to `closer` or to a token that shows it to be missing.
    pub fn each_until(&mut self, closer: Kind, mut item: impl FnMut(&mut Self) -> Parsed<()>) -> Parsed<()> {
        loop {
            while self.eat(Kind::Semicolon) {}
            if self.at(closer) || matches!(self.kind(), Kind::End | Kind::EndOfFile) {
                return Ok(());
            }
            let first = self.position;
            if item(self).is_err() {
                self.recover(first, closer)?;
            }
        }
    }

    /// Skips the rest of the item that began at the token `first`, in a list that `closer` ends.
    pub fn recover(&mut self, first: usize, closer: Kind) -> Parsed<()> {
        if self.has_given_up() {
            return Err(Failed);
        }
        let error = self.position;
        // The closers that are due, innermost last, and whether each can be relied on to come.
        let mut due: Vec<(Kind, bool)> = Vec::new();
        let mut open_blocks = 0_usize;
        self.position = first;
        while !self.at(Kind::EndOfFile) {
            let (kind, is_past) = (self.kind(), self.position >= error);
            let ends_list = match kind {
                Kind::End => open_blocks == 0 && closer != Kind::EndOfFile,
                Kind::In => open_blocks == 0 && closer == Kind::In,
                Kind::Semicolon => due.is_empty() && closer == Kind::EndOfFile,
                _ => due.is_empty() && kind == closer,
            };
            let resumes = due.last().is_none_or(|&(_, is_sure)| !is_sure) && self.begins_item(self.position == error);
            if is_past && self.position > first && (ends_list || resumes) {
                if ends_list && kind != closer {
                    // The closer was likely lost in the same mistake.
                    self.last_failure = Some(self.position);
                }
                break;
            }
            let opened = match kind {
                Kind::Let | Kind::Local | Kind::Struct | Kind::Sig => Some((Kind::End, is_past)),
                Kind::Abstype => Some((Kind::End, true)),
                // The `let` is missing.
                Kind::In if open_blocks == 0 => Some((Kind::End, false)),
                Kind::OpenParen => Some((Kind::CloseParen, is_past)),
                Kind::OpenBracket | Kind::OpenVector => Some((Kind::CloseBracket, false)),
                Kind::OpenBrace => Some((Kind::CloseBrace, false)),
                _ => None,
            };
            if let Some(opened) = opened {
                open_blocks += usize::from(opened.0 == Kind::End);
                due.push(opened);
            } else if kind == Kind::End && open_blocks > 0 {
                while due.pop().is_some_and(|(wanted, _)| wanted != Kind::End) {}
                open_blocks -= 1;
            } else {
                due.pop_if(|(wanted, _)| *wanted == kind);
            }
            self.advance();
        }
        Ok(())
    }

    /// Whether a declaration begins here. The very token that was refused must also begin its line.
    fn begins_item(&self, was_refused: bool) -> bool {
        let Some(previous) = self.position.checked_sub(1).map(|index| self.tokens[index]) else { return false };
        let continues = match self.kind() {
            Kind::Type => matches!(previous.kind, Kind::Where | Kind::And | Kind::Sharing),
            Kind::Datatype => previous.kind == Kind::Equals,
            _ => false,
        };
        self.kind().begins_declaration() && !continues && (!was_refused || self.begins_line())
    }
}
