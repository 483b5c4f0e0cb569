//! Parses patterns.

use super::Span;
use super::ast::{Ident, Pattern, PatternKind};
use super::parser::Parser;
use super::token::Token;

fn begins_atom(token: Token) -> bool {
    use Token::*;
    matches!(token, Lower | Upper | Number | Character | String | True | False | OpenParen | OpenBracket | OpenBrace)
}

fn variable(name: Ident) -> PatternKind {
    if name.text == "_" { PatternKind::Any } else { PatternKind::Variable(name) }
}

impl Parser<'_> {
    pub fn pattern(&mut self) -> Pattern {
        let start = self.span();
        match <[Pattern; 1]>::try_from(self.nested(|p| p.separated(Token::Bar, Self::alternative))) {
            Ok([only]) => only,
            Err(alternatives) => self.finish_pattern(start, PatternKind::Or(alternatives)),
        }
    }

    /// One or more.
    pub fn parameters(&mut self) -> Vec<Pattern> {
        let mut params = vec![self.pattern_atom()];
        while begins_atom(self.peek()) {
            params.push(self.pattern_atom());
        }
        params
    }

    fn finish_pattern(&self, start: Span, kind: PatternKind) -> Pattern {
        Pattern { kind, span: self.since(start) }
    }

    fn alternative(&mut self) -> Pattern {
        let (start, mut items, mut pattern) = (self.span(), Vec::new(), self.applied());
        while self.eat(Token::Cons) {
            items.push(std::mem::replace(&mut pattern, self.applied()));
        }
        if !items.is_empty() {
            pattern = self.finish_pattern(start, PatternKind::List(items, Some(Box::new(pattern))));
        }
        if self.eat(Token::As) {
            let mut names = self.separated(Token::As, |p| p.lower("a name"));
            names.retain(|name| name.text != "_");
            pattern = self.finish_pattern(start, PatternKind::As(Box::new(pattern), names));
        }
        pattern
    }

    fn applied(&mut self) -> Pattern {
        let start = self.span();
        let kind = match self.peek() {
            Token::Minus => PatternKind::Literal(self.negative_number()),
            Token::Upper => {
                let path = self.path("a constructor", false);
                PatternKind::Constructor(path, if begins_atom(self.peek()) { self.parameters() } else { Vec::new() })
            }
            _ => return self.pattern_atom(),
        };
        self.finish_pattern(start, kind)
    }

    fn pattern_atom(&mut self) -> Pattern {
        let start = self.span();
        let kind = match self.peek() {
            Token::Lower => variable(self.ident()),
            Token::Upper => PatternKind::Constructor(self.path("a constructor", false), Vec::new()),
            Token::OpenBracket => PatternKind::List(self.pattern_items(Token::CloseBracket, "]"), None),
            Token::OpenParen => match <[Pattern; 1]>::try_from(self.pattern_items(Token::CloseParen, ")")) {
                Ok([only]) => return only,
                Err(items) => PatternKind::Tuple(items),
            },
            Token::OpenBrace => {
                self.advance();
                let fields = self.separated(Token::Comma, |p| {
                    let name = p.lower("a field's name");
                    let pattern = if p.eat(Token::Is) {
                        p.pattern()
                    } else {
                        p.finish_pattern(name.span, variable(name.clone()))
                    };
                    (name, pattern)
                });
                self.close(Token::CloseBrace, "}", start);
                PatternKind::Record(fields)
            }
            _ => self.literal().map(PatternKind::Literal).unwrap_or_else(|| {
                let help = self.keyword_help();
                self.expected("a pattern").maybe_help(help);
                PatternKind::Any
            }),
        };
        self.finish_pattern(start, kind)
    }

    fn pattern_items(&mut self, closer: Token, spelling: &str) -> Vec<Pattern> {
        let open = self.advance();
        let items = if self.peek() == closer { Vec::new() } else { self.separated(Token::Comma, Self::pattern) };
        self.close(closer, spelling, open);
        items
    }
}
