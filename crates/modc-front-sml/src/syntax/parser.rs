//! The parser's place among the tokens, its errors, and its limit on nesting.

use modc_source::Diagnostic;
use modc_source::report::{Report, Reported, quote};

use super::ast::{Fixity, Ident, Literal, Path, Span, Symbol};
use super::fixities::Fixities;
use super::hint;
use crate::Dialect;
use crate::lexer::token::{Kind, Token};
use crate::lexer::{Extension, Lexed, lex};

/// The greatest height of a tree. Every later pass recurses on it, so a chain of operators counts as nesting too.
const DEEPEST: u32 = 25_000;
/// What a level of expressions or declarations counts toward [`DEEPEST`].
pub(super) const LIGHT: u32 = 1;
/// The same for patterns, types, structures and signatures.
pub(super) const HEAVY: u32 = 4;
/// Recovery reads a declaration again, so parsing ends after this many, reported or not.
const MOST_FAILURES: usize = 100;

/// The error has been reported.
pub(super) struct Failed;

pub(super) type Parsed<T> = Result<T, Failed>;

pub(super) struct Parser<'a> {
    pub source: &'a str,
    pub dialect: Dialect,
    pub tokens: Vec<Token>,
    pub names: Vec<Symbol>,
    literals: Vec<Literal>,
    /// The index of the next token.
    pub position: usize,
    pub fixities: Fixities<'a>,
    report: Report,
    /// The token at which parsing last failed.
    pub last_failure: Option<usize>,
    failures: usize,
    /// How deep in the tree the node being read is, as far as is known.
    pub depth: u32,
    /// The depth of that node's deepest leaf so far.
    pub deepest: u32,
    /// See [`super::tolerance`].
    pub is_tolerant: bool,
}

impl<'a> Parser<'a> {
    pub fn new(source: &'a str, dialect: Dialect, outer: &'a mut dyn FnMut(&str) -> Option<Fixity>) -> Self {
        let Lexed { tokens, names, literals, report } = lex(source, dialect);
        Parser {
            fixities: Fixities::new(names.len(), outer),
            source,
            dialect,
            tokens,
            names,
            literals,
            position: 0,
            report,
            last_failure: None,
            failures: 0,
            depth: 0,
            deepest: 0,
            is_tolerant: false,
        }
    }

    pub fn finish(mut self) -> Vec<Diagnostic> {
        self.report.sort();
        self.report.diagnostics().to_vec()
    }

    pub fn token(&self) -> Token {
        self.tokens[self.position]
    }

    pub fn kind(&self) -> Kind {
        self.token().kind
    }

    pub fn kind_after(&self) -> Kind {
        self.tokens.get(self.position + 1).map_or(Kind::EndOfFile, |token| token.kind)
    }

    pub fn at(&self, kind: Kind) -> bool {
        self.kind() == kind
    }

    /// Whether a line ends between the last token and the next.
    pub fn begins_line(&self) -> bool {
        let from = self.position.checked_sub(1).map_or(0, |index| self.tokens[index].span.end);
        self.source[from as usize..self.token().span.start as usize].contains('\n')
    }

    pub fn text(&self, token: Token) -> &'a str {
        &self.source[token.span.range()]
    }

    pub fn advance(&mut self) -> Token {
        let token = self.token();
        self.position += usize::from(token.kind != Kind::EndOfFile);
        token
    }

    pub fn eat(&mut self, kind: Kind) -> bool {
        let is_there = self.at(kind);
        if is_there {
            self.advance();
        }
        is_there
    }

    pub fn expect(&mut self, kind: Kind) -> Parsed<()> {
        if self.eat(kind) { Ok(()) } else { self.missing(kind, None) }
    }

    /// Expects the token that continues or closes what `opener` began.
    pub fn close(&mut self, opener: Token, kind: Kind) -> Parsed<()> {
        if self.eat(kind) { Ok(()) } else { self.missing(kind, Some(opener)) }
    }

    /// From the start of `first` to the end of the last token read, which only a tolerant parser has before it.
    pub fn since(&self, first: Span) -> Span {
        let end = self.tokens[self.position - 1].span.end;
        Span { start: first.start.min(end), end }
    }

    /// One or more items with `separator` between them.
    pub fn separated<T>(&mut self, separator: Kind, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Any number of items with commas between them, from the bracket here to `closer`.
    pub fn bracketed<T>(&mut self, closer: Kind, item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let opener = self.advance();
        let items = if self.at(closer) { Vec::new() } else { self.separated(Kind::Comma, item)? };
        self.close(opener, closer)?;
        Ok(items)
    }

    /// An item, if `keyword` announces one.
    pub fn after<T>(&mut self, keyword: Kind, item: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<Option<T>> {
        self.eat(keyword).then(|| item(self)).transpose()
    }

    /// Takes the next token, which is a short identifier or a type variable.
    pub fn take_ident(&mut self) -> Ident {
        let token = self.advance();
        Ident { name: self.names[token.value as usize].clone(), span: token.span }
    }

    /// Takes the next token, which is a short or long identifier.
    pub fn take_path(&mut self) -> Path {
        if !self.at(Kind::Long) {
            return short_path(self.take_ident());
        }
        let token = self.advance();
        let (structures, name) = self.text(token).rsplit_once('.').unwrap_or_default();
        Path { structures: structures.split('.').map(Symbol::new).collect(), name: Symbol::new(name), span: token.span }
    }

    /// Takes the next token, which is a literal.
    pub fn take_literal(&mut self) -> Literal {
        let index = self.advance().value as usize;
        std::mem::replace(&mut self.literals[index], Literal::Char(0))
    }

    pub fn label(&mut self) -> Parsed<Ident> {
        let text = self.text(self.token());
        if self.kind().is_identifier() {
            Ok(self.take_ident())
        } else if self.at(Kind::Literal) && !text.starts_with('0') && text.bytes().all(|byte| byte.is_ascii_digit()) {
            Ok(Ident { name: Symbol::new(text), span: self.advance().span })
        } else {
            self.gap(hint::LABEL).map(|gap| gap.last())
        }
    }

    /// Skips the `|` that Successor ML allows before the first of some alternatives.
    pub fn optional_bar(&mut self) {
        if self.at(Kind::Bar) {
            let bar = self.advance();
            self.require(Extension::OptBar, bar.span);
        }
    }

    /// Reads a node one level further down.
    pub fn nested<T>(&mut self, cost: u32, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let outer = std::mem::replace(&mut self.deepest, self.depth);
        self.deepen(cost)?;
        self.depth += cost;
        let node = read(self);
        self.depth -= cost;
        self.deepest = self.deepest.max(outer);
        node
    }

    /// Notes that what has been read of this node becomes a part of another.
    pub fn deepen(&mut self, cost: u32) -> Parsed<()> {
        self.deepest += cost;
        if self.deepest > DEEPEST { Err(self.too_deep()) } else { Ok(()) }
    }

    #[cold]
    fn too_deep(&mut self) -> Failed {
        let help = format!(
            "the limit is {DEEPEST} levels of expressions, or {} of patterns, types or modules, and each operator of a \
             chain is a level; give names to some parts",
            DEEPEST / HEAVY
        );
        self.report(self.token().span, "this is nested too deeply".to_owned(), Some(&help));
        self.failures = MOST_FAILURES;
        Failed
    }

    pub fn has_given_up(&self) -> bool {
        self.failures >= MOST_FAILURES
    }

    /// Reports an error after which parsing can go on.
    pub fn report(&mut self, span: Span, message: String, help: Option<&str>) -> Reported<'_> {
        self.report.error(span.range(), message).maybe_help(help)
    }

    pub fn require(&mut self, extension: Extension, span: Span) {
        extension.require(self.dialect, span.range(), &mut self.report);
    }

    /// Reports an error that ends the declaration being read.
    pub fn fail(&mut self, span: Span, message: String, help: Option<&str>) -> Failed {
        self.report_failure(span, message, help);
        Failed
    }

    fn report_failure(&mut self, span: Span, message: String, help: Option<&str>) -> Reported<'_> {
        let follows_from_another = self.last_failure == Some(self.position)
            || self.at(Kind::Invalid)
            || self.at(Kind::EndOfFile) && self.failures > 0;
        (self.last_failure, self.failures) = (Some(self.position), self.failures + 1);
        let help = self.foreign_comment().or(help);
        if follows_from_another { Reported::NOTHING } else { self.report(span, message, help) }
    }

    /// Advice if the next token is in, or just after, what another language would take for a comment.
    fn foreign_comment(&mut self) -> Option<&'static str> {
        const MAX_WORDS: usize = 50;
        let mut end = self.tokens[self.position.saturating_sub(1)].span.start as usize;
        for index in (0..=self.position).rev().take(MAX_WORDS) {
            let (token, start) = (self.tokens[index], self.tokens[index].span.start as usize);
            if start < end && self.source[start..std::mem::replace(&mut end, start)].contains('\n') {
                break;
            }
            if let Some(advice) = hint::foreign_comment(&self.source[start..])
                && self.fixity(token) == Fixity::Nonfix
            {
                return Some(advice);
            }
        }
        None
    }

    /// Fails because the next token does not begin `what`.
    #[cold]
    pub fn expected(&mut self, what: &str) -> Failed {
        self.unexpected(what);
        Failed
    }

    #[cold]
    fn missing(&mut self, kind: Kind, opener: Option<Token>) -> Parsed<()> {
        if self.is_tolerant {
            opener.into_iter().for_each(|_| self.skip_past(kind));
            return Ok(());
        }
        let what = format!("`{}`", kind.text());
        let reported = self.unexpected(&what);
        if let Some(opener) = opener {
            reported.related(opener.span.range(), format!("this `{}` needs its {what}", opener.kind.text()));
        }
        Err(Failed)
    }

    fn unexpected(&mut self, what: &str) -> Reported<'_> {
        let token = self.token();
        let found = match token.kind {
            Kind::EndOfFile => "the end of the file".to_owned(),
            _ => quote(self.text(token)),
        };
        let previous = self.position.checked_sub(1).map_or("", |index| self.text(self.tokens[index]));
        let help = hint::instead_of(what, previous, token.kind, self.text(token), self.begins_line());
        self.report_failure(token.span, format!("expected {what}, found {found}"), help.as_deref())
    }
}

pub(super) fn short_path(Ident { name, span }: Ident) -> Path {
    Path { structures: Vec::new(), name, span }
}

/// Each level allows the declarations of those before it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Level {
    Core,
    Structure,
    Top,
}
