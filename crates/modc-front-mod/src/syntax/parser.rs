//! The parser's cursor.
//!
//! The parser descends recursively. At its first error in a declaration it is *stuck*: it sees only the end of the
//! file and reports nothing, so every rule returns at once. The loop over declarations then frees it, drops that
//! declaration, and goes on from the next.
//!
//! A *tolerant* parser, which is for an editor, does not get stuck. It takes what is missing as read, and a missing
//! name for the empty one, so the declaration that is being typed keeps its variables.

use modc_plugin::Constant;
use modc_source::report::{Report, Reported, quote};

use super::ast::{Ident, Path};
use super::token::Token;
use super::{Span, hint, literal};

pub(super) struct Parser<'a> {
    pub source: &'a str,
    pub tokens: Vec<(Token, Span)>,
    /// The index of the next token.
    pub next: usize,
    pub report: Report,
    pub stuck: bool,
    /// Stuck for good.
    pub gave_up: bool,
    pub is_tolerant: bool,
    /// The token of the last error. Rules around the one that failed often fail there too.
    blamed: Option<usize>,
    depth: usize,
}

impl<'a> Parser<'a> {
    pub fn new(source: &'a str, tokens: Vec<(Token, Span)>, report: Report) -> Self {
        Parser {
            source,
            tokens,
            next: 0,
            report,
            stuck: false,
            gave_up: false,
            is_tolerant: false,
            blamed: None,
            depth: 0,
        }
    }

    pub fn peek(&self) -> Token {
        self.ahead(0)
    }

    pub fn ahead(&self, distance: usize) -> Token {
        self.tokens.get(self.next + distance).filter(|_| !self.stuck).map_or(Token::EndOfFile, |(token, _)| *token)
    }

    /// The span of the next token.
    pub fn span(&self) -> Span {
        self.tokens[self.next].1
    }

    pub fn text(&self) -> &'a str {
        &self.source[self.span().range()]
    }

    /// From `start` to the last token taken.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.next.saturating_sub(1)].1)
    }

    pub fn advance(&mut self) -> Span {
        let span = self.span();
        self.next += usize::from(self.peek() != Token::EndOfFile);
        span
    }

    pub fn eat(&mut self, token: Token) -> bool {
        let found = self.peek() == token;
        self.next += usize::from(found);
        found
    }

    /// Gets stuck, saying that `wanted` should stand at the next token.
    pub fn expected(&mut self, wanted: &str) -> Reported<'_> {
        let found = match self.peek() {
            Token::EndOfFile => "the end of the file".to_owned(),
            _ => quote(self.text()),
        };
        self.fail(format!("expected {wanted}, found {found}"))
    }

    /// Gets stuck, with an error at the next token.
    pub fn fail(&mut self, message: String) -> Reported<'_> {
        if self.is_tolerant {
            return Reported::NOTHING;
        }
        let known = self.stuck || self.peek() == Token::Invalid || self.blamed == Some(self.next);
        (self.stuck, self.blamed) = (true, Some(self.next));
        self.gave_up |= self.report.is_full();
        if known { Reported::NOTHING } else { self.report.error(self.span(), message) }
    }

    pub fn expect(&mut self, token: Token, spelling: &str) {
        if !self.eat(token) {
            let help = hint::instead_of(token, self.peek());
            self.expected(&quote(spelling)).maybe_help(help);
        }
    }

    /// Like [`expect`](Self::expect), for a token that goes with the one at `opener`.
    pub fn close(&mut self, token: Token, spelling: &str, opener: Span) {
        if !self.eat(token) {
            let help = hint::instead_of(token, self.peek());
            let note = format!("this {} needs its `{spelling}`", quote(&self.source[opener.range()]));
            self.expected(&quote(spelling)).related(opener, note).maybe_help(help);
        }
    }

    /// Runs a rule one level further in.
    pub fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> T) -> T {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            self.fail(format!("this is nested more than {MAX_NESTING} levels deep")).help("name its parts with `let`");
            (self.stuck, self.gave_up) = (true, true);
        }
        let result = rule(self);
        self.depth -= 1;
        result
    }

    /// One or more items with `separator` between them.
    pub fn separated<T>(&mut self, separator: Token, mut item: impl FnMut(&mut Self) -> T) -> Vec<T> {
        let mut items = vec![item(self)];
        while self.eat(separator) {
            items.push(item(self));
        }
        items
    }

    /// Takes the next token as a name.
    pub fn ident(&mut self) -> Ident {
        Ident { text: self.text().into(), span: self.advance() }
    }

    /// `what` describes it, as in "a field's name".
    pub fn lower(&mut self, what: &str) -> Ident {
        self.name(Token::Lower, what)
    }

    pub fn upper(&mut self, what: &str) -> Ident {
        self.name(Token::Upper, what)
    }

    fn name(&mut self, case: Token, what: &str) -> Ident {
        if self.peek() != case && self.is_tolerant {
            let at = self.tokens[self.next.saturating_sub(1)].1.end;
            return Ident { text: Default::default(), span: (at..at).into() };
        } else if self.peek() != case {
            let help = match self.peek() {
                Token::Upper => Some("it begins with a small letter".to_owned()),
                Token::Lower => Some("it begins with a capital letter".to_owned()),
                _ => self.keyword_help(),
            };
            self.expected(what).maybe_help(help);
        }
        self.ident()
    }

    /// Advice for when the next token is a keyword that seems meant as a name.
    pub fn keyword_help(&self) -> Option<String> {
        let is_word = self.text().starts_with(|first: char| first.is_ascii_lowercase());
        let begins_more = self.peek().begins_declaration() && matches!(self.ahead(1), Token::Lower | Token::Upper);
        (is_word && !begins_more).then(|| format!("{} is a keyword, and cannot be a name", quote(self.text())))
    }

    /// Capitalised names with dots between them; then, if `or_value`, perhaps a dot and a value's name.
    pub fn path(&mut self, what: &str, or_value: bool) -> Path {
        let mut path = Path { modules: Vec::new(), name: self.upper(what) };
        while self.eat(Token::Dot) {
            let is_value = or_value && self.peek() != Token::Upper;
            let name = if is_value { self.lower("a name") } else { self.upper(what) };
            path.modules.push(std::mem::replace(&mut path.name, name));
            if is_value {
                break;
            }
        }
        path
    }

    /// Takes a literal, if one is next.
    pub fn literal(&mut self) -> Option<Constant> {
        let (text, span) = (self.text(), self.span());
        let constant = match self.peek() {
            Token::True => Constant::Bool(true),
            Token::False => Constant::Bool(false),
            Token::Number => literal::number(text, false, span, &mut self.report),
            Token::String => literal::string(text, span, &mut self.report),
            Token::Character => {
                // One that is not closed has swallowed the rest of its line.
                self.stuck = !text[1..].ends_with('\'');
                literal::character(text, span, &mut self.report)
            }
            _ => return None,
        };
        self.advance();
        Some(constant)
    }

    /// Takes a minus sign and the number after it.
    pub fn negative_number(&mut self) -> Constant {
        let sign = self.advance();
        if self.peek() != Token::Number {
            self.expected("a number");
            return Constant::Int(0);
        }
        let (text, span) = (self.text(), sign.to(self.advance()));
        literal::number(text, true, span, &mut self.report)
    }
}

/// How deeply expressions, patterns and modules may nest. Lists, sequences, and chains of `let`, `else if` or
/// operators do not nest.
pub const MAX_NESTING: usize = 20_000;
