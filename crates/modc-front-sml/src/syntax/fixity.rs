//! Which identifiers are infix where, and the grouping of their operands (section 2.6 of the Definition).

use modc_source::report::quote;

use super::ast::{Fixity, Path, Span, Symbol};
use super::fixities::Fixities;
use super::parser::{Failed, Parsed, Parser};
use crate::lexer::token::{Kind, Token};

/// Expressions or patterns.
pub(super) trait Infixed: Sized {
    /// What an operator counts toward the limit on nesting.
    const COST: u32;
    fn is_operator(kind: Kind) -> bool;
    fn operand(parser: &mut Parser<'_>) -> Parsed<Self>;
    fn join(operator: Path, left: Self, right: Self, span: Span) -> Self;
}

struct Operand<T> {
    node: T,
    /// With its parentheses.
    span: Span,
    deepest: u32,
}

fn precedence(fixity: Fixity) -> Option<u8> {
    match fixity {
        Fixity::Nonfix => None,
        Fixity::Left(level) | Fixity::Right(level) => Some(level),
    }
}

impl Parser<'_> {
    pub fn fixity(&mut self, token: Token) -> Fixity {
        if !token.kind.is_value() {
            return Fixity::Nonfix;
        }
        let (name, Fixities { ask_outer, outer, declared, .. }) = (token.value as usize, &mut self.fixities);
        let ask = || ask_outer(&self.names[name]).unwrap_or(Fixity::Nonfix);
        declared[name].unwrap_or_else(|| *outer[name].get_or_insert_with(ask))
    }

    pub fn at_infix(&mut self) -> bool {
        self.fixity(self.token()) != Fixity::Nonfix
    }

    /// Reads something whose directives end with it.
    pub fn scoped<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let mark = self.fixities.mark();
        let node = read(self);
        self.fixities.forget(mark, self.fixities.mark());
        node
    }

    /// What follows `infix`, `infixr` or `nonfix`.
    pub fn directive(&mut self, keyword: Kind) -> Parsed<()> {
        let mut level = 0;
        if keyword != Kind::Nonfix && self.at(Kind::Literal) {
            let token = self.advance();
            match *self.text(token).as_bytes() {
                [digit] => level = digit - b'0',
                _ => return Err(self.fail(token.span, "a precedence is one digit, from 0 to 9".to_owned(), None)),
            }
        }
        let fixity = match keyword {
            Kind::Infix => Fixity::Left(level),
            Kind::Infixr => Fixity::Right(level),
            _ => Fixity::Nonfix,
        };
        if !self.kind().is_value() {
            return Err(self.expected("an identifier"));
        }
        while self.kind().is_value() {
            let name = self.advance().value as usize;
            self.fixities.declare(name, Some(fixity));
        }
        Ok(())
    }

    /// The file's directives that are in force, sorted.
    pub fn declared_fixities(&self) -> Vec<(Symbol, Fixity)> {
        let declared = self.names.iter().zip(&self.fixities.declared);
        sorted(declared.filter_map(|(name, fixity)| fixity.map(|fixity| (name.clone(), fixity))).collect())
    }

    /// Operands with operators between them. An operator waits on a stack until one comes that binds less tightly.
    pub fn infixed<T: Infixed>(&mut self) -> Parsed<T> {
        let outer = self.deepest;
        let mut waiting: Vec<(Operand<T>, Path, Fixity)> = Vec::new();
        loop {
            self.deepest = self.depth;
            let start = self.token().span;
            let mut right = Operand { node: T::operand(self)?, span: self.since(start), deepest: self.deepest };
            let next = if T::is_operator(self.kind()) { self.fixity(self.token()) } else { Fixity::Nonfix };
            while let Some((left, operator, fixity)) = waiting.pop_if(|(_, _, fixity)| {
                precedence(*fixity) >= precedence(next) && !(*fixity == next && matches!(next, Fixity::Right(_)))
            }) {
                if precedence(fixity) == precedence(next) && fixity != next {
                    self.mixed_associativity(&operator);
                }
                self.deepest = left.deepest.max(right.deepest);
                self.deepen(T::COST)?;
                let span = left.span.to(right.span);
                right = Operand { node: T::join(operator, left.node, right.node, span), span, deepest: self.deepest };
            }
            if next == Fixity::Nonfix {
                self.deepest = right.deepest.max(outer);
                return Ok(right.node);
            }
            waiting.push((right, self.take_path(), next));
        }
    }

    #[cold]
    fn mixed_associativity(&mut self, first: &Path) {
        let (left, right) = (quote(&first.name), quote(self.text(self.token())));
        let message = format!("{left} and {right} have the same precedence, but group in opposite directions");
        self.report(self.token().span, message, Some("add parentheses"))
            .related(first.span.range(), format!("{left} is here"));
    }

    /// Fails because an infix identifier stands where `what` should.
    #[cold]
    pub fn misplaced_infix(&mut self, what: &str) -> Failed {
        let text = self.text(self.token());
        let help = match text {
            "-" => "negation is `~`, as in `~1`".to_owned(),
            "*" if self.kind_after() == Kind::CloseParen => {
                "no comment is open here; the function is `op *`".to_owned()
            }
            _ => format!("to use it without operands on both sides, write {}", quote(&format!("op {text}"))),
        };
        self.fail(self.token().span, format!("expected {what}, found the infix operator {}", quote(text)), Some(&help))
    }
}

fn sorted(mut fixities: Vec<(Symbol, Fixity)>) -> Vec<(Symbol, Fixity)> {
    fixities.sort_unstable_by(|(a, _), (b, _)| a.cmp(b));
    fixities.dedup();
    fixities
}
