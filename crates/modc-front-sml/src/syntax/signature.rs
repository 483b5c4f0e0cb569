//! Signatures and specifications.

use super::ast::{Ident, Path, Sig, SigKind, Spec, SpecKind, TypeDescription, WhereType};
use super::hint;
use super::parser::{HEAVY, Parsed, Parser};
use crate::lexer::Extension;
use crate::lexer::token::Kind;

impl Parser<'_> {
    /// `A = sig ... end and ...` or, with a colon as the separator, the same for structures.
    pub fn named_signatures(&mut self, what: &str, separator: Kind) -> Parsed<Vec<(Ident, Sig)>> {
        let bindings = self.separated(Kind::And, |parser| {
            let name = parser.module_name(what)?;
            parser.expect(separator)?;
            Ok((name, parser.signature()?))
        })?;
        self.distinct(what, bindings.iter().map(|(name, _)| name));
        Ok(bindings)
    }

    pub fn signature(&mut self) -> Parsed<Sig> {
        self.nested(HEAVY, |parser| {
            let opener = parser.token();
            let kind = if parser.eat(Kind::Sig) {
                let specs = parser.specifications(Kind::End)?;
                parser.close(opener, Kind::End)?;
                SigKind::Sig(specs)
            } else if parser.at(Kind::Name) {
                SigKind::Name(parser.take_ident())
            } else {
                SigKind::Name(parser.gap(hint::SIGNATURE)?.last())
            };
            let (signature, mut clauses) = (Sig { kind, span: parser.since(opener.span) }, Vec::new());
            while parser.eat(Kind::Where)
                || !clauses.is_empty() && parser.kind_after() == Kind::Type && parser.eat(Kind::And)
            {
                parser.expect(Kind::Type)?;
                let (tyvars, name) = (parser.tyvars()?, parser.type_path()?);
                parser.expect(Kind::Equals)?;
                clauses.push(WhereType { tyvars, name, ty: parser.ty()? });
            }
            if clauses.is_empty() {
                return Ok(signature);
            }
            Ok(Sig { kind: SigKind::Where(Box::new(signature), clauses), span: parser.since(opener.span) })
        })
    }

    /// The specifications up to `closer`.
    pub fn specifications(&mut self, closer: Kind) -> Parsed<Vec<Spec>> {
        let mut specs = Vec::new();
        self.each_until(closer, |parser| {
            let start = parser.token().span;
            let kind = parser.specification()?;
            let is_include = matches!(kind, SpecKind::Include(Sig { kind: SigKind::Name(_), .. }));
            specs.push(Spec { kind, span: parser.since(start) });
            while is_include && parser.at(Kind::Name) {
                let (span, kind) = (parser.token().span, SigKind::Name(parser.take_ident()));
                specs.push(Spec { kind: SpecKind::Include(Sig { kind, span }), span });
            }
            Ok(())
        })?;
        Ok(specs)
    }

    fn specification(&mut self) -> Parsed<SpecKind> {
        Ok(if self.eat(Kind::Val) {
            let values = self.separated(Kind::And, |parser| {
                let name = parser.bound_name("a name")?;
                parser.expect(Kind::Colon)?;
                Ok((name, parser.ty()?))
            })?;
            self.distinct("value", values.iter().map(|(name, _)| name));
            SpecKind::Val(values)
        } else if self.eat(Kind::Type) {
            self.type_descriptions(false)?
        } else if self.eat(Kind::Eqtype) {
            self.type_descriptions(true)?
        } else if self.eat(Kind::Datatype) {
            self.datatype_descriptions()?
        } else if self.eat(Kind::Exception) {
            let exceptions = self.separated(Kind::And, Self::constructor)?;
            self.distinct("exception", exceptions.iter().map(|(name, _)| name));
            SpecKind::Exception(exceptions)
        } else if self.eat(Kind::Structure) {
            SpecKind::Structure(self.named_signatures("structure", Kind::Colon)?)
        } else if self.eat(Kind::Include) {
            SpecKind::Include(self.signature()?)
        } else if !self.eat(Kind::Sharing) {
            return Err(self.expected(hint::SPECIFICATION));
        } else if self.eat(Kind::Type) {
            SpecKind::SharingTypes(self.equated(Self::type_path)?)
        } else {
            SpecKind::SharingStructures(self.equated(Self::structure_path)?)
        })
    }

    fn type_descriptions(&mut self, is_equality: bool) -> Parsed<SpecKind> {
        let mut are_defined = is_equality.then_some(false);
        let descriptions = self.separated(Kind::And, |parser| {
            let (tyvars, name) = (parser.tyvars()?, parser.type_name()?);
            let definition = parser.after(Kind::Equals, Self::ty)?;
            if *are_defined.get_or_insert(definition.is_some()) != definition.is_some() {
                let message = match is_equality {
                    true => "an `eqtype` cannot have a definition",
                    false => "types with and without a definition cannot be joined by `and`",
                };
                return Err(parser.fail(name.span, message.to_owned(), Some("give it a `type` of its own")));
            }
            Ok(TypeDescription { tyvars, name, definition })
        })?;
        self.distinct("type", descriptions.iter().map(|description| &description.name));
        Ok(SpecKind::Type { descriptions, is_equality })
    }

    fn datatype_descriptions(&mut self) -> Parsed<SpecKind> {
        if let Some((name, original)) = self.replication()? {
            return Ok(SpecKind::Replicate(name, original));
        }
        let datatypes = self.datatypes()?;
        if let Some(binding) = datatypes.withtype.first() {
            self.require(Extension::SigWithtype, binding.name.span);
        }
        Ok(SpecKind::Datatype(datatypes))
    }

    /// Two or more paths with `=` between them.
    fn equated(&mut self, path: fn(&mut Self) -> Parsed<Path>) -> Parsed<Vec<Path>> {
        let paths = self.separated(Kind::Equals, path)?;
        if paths.len() < 2 { Err(self.expected("`=`")) } else { Ok(paths) }
    }
}
