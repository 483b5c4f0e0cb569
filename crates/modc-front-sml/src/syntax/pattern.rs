//! Patterns. From loosest to tightest: `|`, `as`, `:`, infix constructors, application.

use super::ast::{Ident, Literal, Pat, PatKind, Path, Span, Ty};
use super::fixity::Infixed;
use super::hint;
use super::parser::{HEAVY, Parsed, Parser, short_path};
use crate::lexer::Extension;
use crate::lexer::token::Kind;

impl Infixed for Pat {
    const COST: u32 = HEAVY;

    fn is_operator(kind: Kind) -> bool {
        kind.is_identifier()
    }

    fn operand(parser: &mut Parser<'_>) -> Parsed<Pat> {
        let start = parser.token();
        let pat = parser.atomic_pat()?;
        match pat.kind {
            PatKind::Name(_) if parser.at(Kind::As) => parser.layered(start.span, pat),
            PatKind::Name(name) if start.kind != Kind::OpenParen && parser.at_atomic_pat() => {
                let argument = Box::new(parser.atomic_pat()?);
                Ok(Pat { kind: PatKind::Construct(name, argument), span: parser.since(start.span) })
            }
            _ => Ok(pat),
        }
    }

    fn join(operator: Path, left: Pat, right: Pat, span: Span) -> Pat {
        let operands = Pat { kind: PatKind::Tuple(vec![left, right]), span };
        Pat { kind: PatKind::Construct(operator, Box::new(operands)), span }
    }
}

impl Parser<'_> {
    pub fn pat(&mut self) -> Parsed<Pat> {
        let start = self.token().span;
        let first = self.single_pat()?;
        if !self.at(Kind::Bar) {
            return Ok(first);
        }
        let bar = self.advance();
        self.require(Extension::OrPats, bar.span);
        let mut alternatives = self.separated(Kind::Bar, Self::single_pat)?;
        alternatives.insert(0, first);
        Ok(Pat { kind: PatKind::Or(alternatives), span: self.since(start) })
    }

    fn single_pat(&mut self) -> Parsed<Pat> {
        self.nested(HEAVY, |parser| {
            let start = parser.token().span;
            let mut pat = parser.infixed()?;
            while let Some(ty) = parser.after(Kind::Colon, Self::ty)? {
                parser.deepen(HEAVY)?;
                pat = typed(pat, Some(Box::new(ty)), parser.since(start));
            }
            if parser.at(Kind::As) { parser.layered(start, pat) } else { Ok(pat) }
        })
    }

    /// `left as pattern`, from the `as`.
    fn layered(&mut self, start: Span, left: Pat) -> Parsed<Pat> {
        let (variable, ty) = match left.kind {
            PatKind::Typed(variable, ty) => (variable.kind, Some(ty)),
            kind => (kind, None),
        };
        let name = match variable {
            PatKind::Name(Path { structures, name, span }) if structures.is_empty() => Ident { name, span },
            _ => {
                let help = "the name comes first, as in `whole as x :: rest`";
                return Err(self.fail(left.span, "only a variable can stand before `as`".to_owned(), Some(help)));
            }
        };
        self.advance();
        let right = self.single_pat()?;
        let span = self.since(start);
        Ok(Pat { kind: PatKind::Layered(name, Box::new(typed(right, ty, span))), span })
    }

    pub fn at_atomic_pat(&mut self) -> bool {
        use Kind::*;
        matches!(self.kind(), Long | Literal | Op | Underscore | OpenParen | OpenBracket | OpenVector | OpenBrace)
            || self.kind().is_identifier() && !self.at_infix()
    }

    pub fn atomic_pat(&mut self) -> Parsed<Pat> {
        let start = self.token().span;
        let kind = match self.kind() {
            Kind::Underscore => {
                self.advance();
                PatKind::Wildcard
            }
            Kind::Literal => self.literal_pat(),
            Kind::OpenParen => match <[Pat; 1]>::try_from(self.bracketed(Kind::CloseParen, Self::pat)?) {
                Ok([only]) => return Ok(only),
                Err(items) => PatKind::Tuple(items),
            },
            Kind::OpenBracket => PatKind::List(self.bracketed(Kind::CloseBracket, Self::pat)?),
            Kind::OpenVector => {
                self.require(Extension::VectorPats, start);
                PatKind::Vector(self.bracketed(Kind::CloseBracket, Self::pat)?)
            }
            Kind::OpenBrace => self.record_pat()?,
            kind if kind.is_identifier() || matches!(kind, Kind::Op | Kind::Long) => {
                if self.at_infix() {
                    return Err(self.misplaced_infix(hint::PATTERN));
                }
                let path = self.value_path()?;
                if path.name == "=" {
                    self.check_bindable(&path.name, path.span);
                }
                PatKind::Name(path)
            }
            _ => self.gap(hint::PATTERN).map(|_| PatKind::Wildcard)?,
        };
        Ok(Pat { kind, span: self.since(start) })
    }

    fn literal_pat(&mut self) -> PatKind {
        let (span, literal) = (self.token().span, self.take_literal());
        if !matches!(literal, Literal::Real(..)) {
            return PatKind::Literal(literal);
        }
        let help = "`real` is not an equality type; compare with `Real.==`";
        self.report(span, "a real number cannot be a pattern".to_owned(), Some(help));
        PatKind::Wildcard
    }

    fn record_pat(&mut self) -> Parsed<PatKind> {
        let mut is_flexible = false;
        let fields = self.bracketed(Kind::CloseBrace, |parser| {
            is_flexible = parser.eat(Kind::Ellipsis);
            match is_flexible {
                true if parser.at(Kind::Comma) => Err(parser.expected("`}` after `...`")),
                true => Ok(None),
                false => parser.pat_field().map(Some),
            }
        })?;
        let fields: Vec<_> = fields.into_iter().flatten().collect();
        self.distinct("label", fields.iter().map(|(label, _)| label));
        Ok(PatKind::Record { fields, is_flexible })
    }

    fn pat_field(&mut self) -> Parsed<(Ident, Pat)> {
        let may_pun = self.kind().is_identifier();
        let label = self.label()?;
        if !may_pun || self.at(Kind::Equals) {
            self.expect(Kind::Equals)?;
            return Ok((label, self.pat()?));
        }
        let variable = Pat { kind: PatKind::Name(short_path(label.clone())), span: label.span };
        let ty = self.after(Kind::Colon, Self::ty)?.map(Box::new);
        let pat = typed(variable, ty, self.since(label.span));
        let pat = if self.at(Kind::As) { self.layered(label.span, pat)? } else { pat };
        Ok((label, pat))
    }
}

fn typed(pat: Pat, ty: Option<Box<Ty>>, span: Span) -> Pat {
    match ty {
        Some(ty) => Pat { kind: PatKind::Typed(Box::new(pat), ty), span },
        None => pat,
    }
}
