//! Expressions. From loosest to tightest: `handle`, `orelse`, `andalso`, `:`, infix operators, application.

use super::ast::{Exp, ExpKind, Ident, Path, Rule, Span};
use super::fixity::Infixed;
use super::hint;
use super::parser::{LIGHT, Level, Parsed, Parser, short_path};
use crate::lexer::Extension;
use crate::lexer::token::{Kind, begins_atom};

impl Infixed for Exp {
    const COST: u32 = LIGHT;

    fn is_operator(kind: Kind) -> bool {
        kind.is_value()
    }

    fn operand(parser: &mut Parser<'_>) -> Parsed<Exp> {
        let start = parser.token().span;
        let mut exp = parser.atomic_exp()?;
        while begins_atom(parser.kind()) && !parser.at_infix() {
            let argument = parser.atomic_exp()?;
            exp = parser.enclose(start, ExpKind::Apply(Box::new(exp), Box::new(argument)))?;
        }
        Ok(exp)
    }

    fn join(operator: Path, left: Exp, right: Exp, span: Span) -> Exp {
        let function = Exp { span: operator.span, kind: ExpKind::Name(operator) };
        let operands = Exp { kind: ExpKind::Tuple(vec![left, right]), span };
        Exp { kind: ExpKind::Apply(Box::new(function), Box::new(operands)), span }
    }
}

impl Parser<'_> {
    pub fn exp(&mut self) -> Parsed<Exp> {
        self.nested(LIGHT, |parser| {
            let start = parser.token().span;
            let exp = parser.chain(Kind::OrElse, ExpKind::OrElse, |parser| {
                parser.chain(Kind::AndAlso, ExpKind::AndAlso, Self::typed_exp)
            })?;
            match parser.after(Kind::Handle, Self::rules)? {
                Some(rules) => parser.enclose(start, ExpKind::Handle(Box::new(exp), rules)),
                None => Ok(exp),
            }
        })
    }

    fn boxed_exp(&mut self) -> Parsed<Box<Exp>> {
        self.exp().map(Box::new)
    }

    /// Makes a node above what has been read since `start`.
    fn enclose(&mut self, start: Span, kind: ExpKind) -> Parsed<Exp> {
        self.deepen(LIGHT)?;
        Ok(Exp { kind, span: self.since(start) })
    }

    fn chain(
        &mut self,
        keyword: Kind,
        join: fn(Box<Exp>, Box<Exp>) -> ExpKind,
        operand: impl Fn(&mut Self) -> Parsed<Exp>,
    ) -> Parsed<Exp> {
        let start = self.token().span;
        let mut exp = operand(self)?;
        while self.eat(keyword) {
            let right = self.nested(0, &operand)?;
            exp = self.enclose(start, join(Box::new(exp), Box::new(right)))?;
        }
        Ok(exp)
    }

    fn typed_exp(&mut self) -> Parsed<Exp> {
        if self.kind().begins_open_expression() {
            return self.open_exp();
        }
        let start = self.token().span;
        let mut exp = self.infixed()?;
        if self.kind().begins_open_expression() && self.is_tolerant {
            let argument = self.nested(LIGHT, Self::open_exp)?;
            exp = self.enclose(start, ExpKind::Apply(Box::new(exp), Box::new(argument)))?;
        } else if self.kind().begins_open_expression() {
            let help = format!("as an argument, `{}` needs parentheses; as the next step, a `;`", self.kind().text());
            let message = format!("expected an argument or an operator, found `{}`", self.kind().text());
            return Err(self.fail(self.token().span, message, Some(&help)));
        }
        while let Some(ty) = self.after(Kind::Colon, Self::ty)? {
            exp = self.enclose(start, ExpKind::Typed(Box::new(exp), Box::new(ty)))?;
        }
        Ok(exp)
    }

    fn open_exp(&mut self) -> Parsed<Exp> {
        let keyword = self.advance();
        let until = |parser: &mut Self, next: Kind| {
            let exp = parser.boxed_exp()?;
            parser.close(keyword, next).map(|()| exp)
        };
        let kind = match keyword.kind {
            Kind::Fn => ExpKind::Fn(self.rules()?),
            Kind::Case => ExpKind::Case(until(self, Kind::Of)?, self.rules()?),
            Kind::If => ExpKind::If(until(self, Kind::Then)?, until(self, Kind::Else)?, self.boxed_exp()?),
            Kind::While => ExpKind::While(until(self, Kind::Do)?, self.boxed_exp()?),
            _ => ExpKind::Raise(self.boxed_exp()?),
        };
        Ok(Exp { kind, span: self.since(keyword.span) })
    }

    fn rules(&mut self) -> Parsed<Vec<Rule>> {
        self.optional_bar();
        self.separated(Kind::Bar, |parser| {
            let pat = parser.pat()?;
            parser.expect(Kind::DoubleArrow)?;
            Ok(Rule { pat, body: parser.exp()? })
        })
    }

    fn atomic_exp(&mut self) -> Parsed<Exp> {
        let (start, is_infix) = (self.token().span, self.at_infix());
        let kind = match self.kind() {
            _ if is_infix && !self.is_tolerant => return Err(self.misplaced_infix(hint::EXPRESSION)),
            Kind::OpenParen => return self.parenthesized_exp(),
            Kind::Literal => ExpKind::Literal(self.take_literal()),
            Kind::Op | Kind::Long => ExpKind::Name(self.value_path()?),
            kind if kind.is_value() => ExpKind::Name(self.take_path()),
            Kind::Hash => {
                self.advance();
                ExpKind::Selector(self.label()?)
            }
            Kind::OpenBracket => ExpKind::List(self.bracketed(Kind::CloseBracket, Self::exp)?),
            Kind::OpenVector => {
                self.require(Extension::VectorExps, start);
                ExpKind::Vector(self.bracketed(Kind::CloseBracket, Self::exp)?)
            }
            Kind::OpenBrace => {
                let fields = self.bracketed(Kind::CloseBrace, Self::exp_field)?;
                self.distinct("label", fields.iter().map(|(label, _)| label));
                ExpKind::Record(fields)
            }
            Kind::Let => self.scoped(Self::let_exp)?,
            Kind::Extension => self.extension()?,
            _ => ExpKind::Name(self.gap(hint::EXPRESSION)?),
        };
        Ok(Exp { kind, span: self.since(start) })
    }

    /// A value's long or short identifier, perhaps after `op`.
    pub fn value_path(&mut self) -> Parsed<Path> {
        self.eat(Kind::Op);
        if self.at(Kind::Long) || self.kind().is_value() { Ok(self.take_path()) } else { self.gap("a name") }
    }

    fn parenthesized_exp(&mut self) -> Parsed<Exp> {
        let opener = self.advance();
        let mut items = if self.at(Kind::CloseParen) { Vec::new() } else { self.separated(Kind::Comma, Self::exp)? };
        let is_sequence = items.len() == 1;
        if is_sequence {
            self.rest_of_sequence(&mut items, Kind::CloseParen)?;
        }
        self.close(opener, Kind::CloseParen)?;
        let span = self.since(opener.span);
        Ok(if is_sequence { sequence(items, span) } else { Exp { kind: ExpKind::Tuple(items), span } })
    }

    fn rest_of_sequence(&mut self, steps: &mut Vec<Exp>, closer: Kind) -> Parsed<()> {
        while self.at(Kind::Semicolon) {
            let semicolon = self.advance();
            if self.at(closer) {
                self.require(Extension::OptSemicolon, semicolon.span);
            } else if !self.kind().begins_declaration() && !self.at(Kind::EndOfFile) {
                steps.push(self.exp()?);
            }
        }
        Ok(())
    }

    fn let_exp(&mut self) -> Parsed<ExpKind> {
        let opener = self.advance();
        let decs = self.declarations(Level::Core, Kind::In)?;
        self.close(opener, Kind::In)?;
        let start = self.token().span;
        let mut steps = vec![self.exp()?];
        self.rest_of_sequence(&mut steps, Kind::End)?;
        let body = sequence(steps, self.since(start));
        self.close(opener, Kind::End)?;
        Ok(ExpKind::Let(decs, Box::new(body)))
    }

    fn exp_field(&mut self) -> Parsed<(Ident, Exp)> {
        let may_pun = self.kind().is_identifier();
        let label = self.label()?;
        if !(may_pun && matches!(self.kind(), Kind::Comma | Kind::CloseBrace | Kind::Colon)) {
            self.expect(Kind::Equals)?;
            return Ok((label, self.exp()?));
        }
        let mut exp = Exp { kind: ExpKind::Name(short_path(label.clone())), span: label.span };
        if let Some(ty) = self.after(Kind::Colon, Self::ty)? {
            exp = Exp { kind: ExpKind::Typed(Box::new(exp), Box::new(ty)), span: self.since(label.span) };
        }
        self.require(Extension::RecordPunExps, label.span);
        Ok((label, exp))
    }
}

fn sequence(steps: Vec<Exp>, span: Span) -> Exp {
    match <[Exp; 1]>::try_from(steps) {
        Ok([only]) => only,
        Err(steps) => Exp { kind: ExpKind::Sequence(steps), span },
    }
}
