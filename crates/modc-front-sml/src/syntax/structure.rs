//! Structures and functors.

use super::ast::{DecKind, Functor, Ident, Path, Sig, SigKind, Span, Str, StrKind};
use super::hint;
use super::parser::{HEAVY, Level, Parsed, Parser};
use crate::lexer::token::{Kind, Token};

impl Parser<'_> {
    /// The name of a structure, a signature or a functor.
    pub fn module_name(&mut self, what: &str) -> Parsed<Ident> {
        if self.at(Kind::Name) { Ok(self.take_ident()) } else { Err(self.expected(&format!("a {what}'s name"))) }
    }

    pub fn structure_path(&mut self) -> Parsed<Path> {
        match self.kind() {
            Kind::Name | Kind::Long => Ok(self.take_path()),
            _ => self.gap(hint::STRUCTURE),
        }
    }

    pub fn structures(&mut self) -> Parsed<DecKind> {
        let bindings =
            self.separated(Kind::And, |parser| Ok((parser.module_name("structure")?, parser.defined_structure()?)))?;
        self.distinct("structure", bindings.iter().map(|(name, _)| name));
        Ok(DecKind::Structure(bindings))
    }

    /// `= structure`, perhaps after an ascription.
    fn defined_structure(&mut self) -> Parsed<Str> {
        let ascription = self.ascription()?;
        self.expect(Kind::Equals)?;
        let structure = self.structure()?;
        Ok(match ascription {
            Some(ascription) => ascribe(structure.span, structure, ascription),
            None => structure,
        })
    }

    /// The signature after `:` or `:>`, and whether it is opaque.
    fn ascription(&mut self) -> Parsed<Option<(Sig, bool)>> {
        let is_opaque = self.eat(Kind::Seal);
        (is_opaque || self.eat(Kind::Colon)).then(|| Ok((self.signature()?, is_opaque))).transpose()
    }

    fn structure(&mut self) -> Parsed<Str> {
        self.nested(HEAVY, |parser| {
            let start = parser.token().span;
            let mut structure = Str { kind: parser.scoped(Self::atomic_structure)?, span: parser.since(start) };
            while let Some(ascription) = parser.ascription()? {
                parser.deepen(HEAVY)?;
                structure = ascribe(parser.since(start), structure, ascription);
            }
            Ok(structure)
        })
    }

    fn atomic_structure(&mut self) -> Parsed<StrKind> {
        let opener = self.token();
        if self.eat(Kind::Struct) {
            self.structure_body(opener, Kind::End)
        } else if self.eat(Kind::Let) {
            let decs = self.declarations(Level::Structure, Kind::In)?;
            self.close(opener, Kind::In)?;
            let body = self.structure()?;
            self.close(opener, Kind::End)?;
            Ok(StrKind::Let(decs, Box::new(body)))
        } else if self.text(opener) == "_import" {
            self.advance();
            let module = self.quoted_name("the name of a module")?;
            if !module.name.split('.').all(|it| it.starts_with(char::is_alphabetic) && !it.contains(|c| !is_letter(c)))
            {
                let help = "name it as an import in `.mod` would: \"Geo.WordCount\" is geo/word_count.mod";
                return Err(self.fail(module.span, "this is not the name of a module".to_owned(), Some(help)));
            }
            self.expect(Kind::Colon)?;
            Ok(StrKind::Import(module, Box::new(self.signature()?)))
        } else if self.dialect.exports_structure && self.text(opener) == "_export" {
            self.advance();
            self.module_name("structure").map(StrKind::Export)
        } else if self.at(Kind::Name) && self.kind_after() == Kind::OpenParen {
            Ok(StrKind::Apply(self.take_ident(), Box::new(self.functor_argument()?)))
        } else {
            self.structure_path().map(StrKind::Name)
        }
    }

    fn structure_body(&mut self, opener: Token, closer: Kind) -> Parsed<StrKind> {
        let decs = self.declarations(Level::Structure, closer)?;
        self.close(opener, closer)?;
        Ok(StrKind::Struct(decs))
    }

    fn functor_argument(&mut self) -> Parsed<Str> {
        let opener = self.advance();
        if !matches!(self.kind(), Kind::Name | Kind::Long | Kind::Struct | Kind::Let) {
            return Ok(Str { kind: self.structure_body(opener, Kind::CloseParen)?, span: self.since(opener.span) });
        }
        let argument = self.structure()?;
        self.close(opener, Kind::CloseParen)?;
        Ok(argument)
    }

    pub fn functors(&mut self) -> Parsed<DecKind> {
        let functors = self.separated(Kind::And, Self::functor)?;
        self.distinct("functor", functors.iter().map(|functor| &functor.name));
        Ok(DecKind::Functor(functors))
    }

    fn functor(&mut self) -> Parsed<Functor> {
        let (name, opener) = (self.module_name("functor")?, self.token());
        self.expect(Kind::OpenParen)?;
        let parameter = self.at(Kind::Name).then(|| self.take_ident());
        let signature = if parameter.is_some() {
            self.expect(Kind::Colon)?;
            self.signature()?
        } else {
            Sig { kind: SigKind::Sig(self.specifications(Kind::CloseParen)?), span: opener.span.to(self.token().span) }
        };
        self.close(opener, Kind::CloseParen)?;
        Ok(Functor { name, parameter, signature, body: self.defined_structure()? })
    }
}

fn is_letter(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '\''
}

fn ascribe(span: Span, structure: Str, (signature, is_opaque): (Sig, bool)) -> Str {
    Str { kind: StrKind::Ascribe { structure: Box::new(structure), signature: Box::new(signature), is_opaque }, span }
}
