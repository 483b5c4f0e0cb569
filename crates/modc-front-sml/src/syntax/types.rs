//! Types, and the bindings of types and datatypes.

use super::ast::{DatatypeBinding, Datatypes, Ident, Path, Ty, TyKind, TypeBinding};
use super::hint;
use super::parser::{HEAVY, Parsed, Parser};
use crate::lexer::token::Kind;

impl Parser<'_> {
    pub fn ty(&mut self) -> Parsed<Ty> {
        self.nested(HEAVY, |parser| {
            let start = parser.token().span;
            let mut ty = parser.applied_ty()?;
            if let Some(mut parts) =
                parser.after(Kind::Star, |parser| parser.separated(Kind::Star, Self::applied_ty))?
            {
                parts.insert(0, ty);
                ty = Ty { kind: TyKind::Tuple(parts), span: parser.since(start) };
            }
            if let Some(result) = parser.after(Kind::Arrow, Self::ty)? {
                ty = Ty { kind: TyKind::Function(Box::new(ty), Box::new(result)), span: parser.since(start) };
            }
            Ok(ty)
        })
    }

    fn at_type_path(&self) -> bool {
        matches!(self.kind(), Kind::Name | Kind::Symbol | Kind::Long)
    }

    /// Arguments, and the constructors applied to them in turn.
    fn applied_ty(&mut self) -> Parsed<Ty> {
        self.nested(0, |parser| {
            let start = parser.token().span;
            let mut arguments = parser.type_arguments()?;
            loop {
                if !parser.at_type_path()
                    && let [_] = arguments[..]
                {
                    return Ok(arguments.remove(0));
                }
                let kind = TyKind::Apply(arguments, parser.type_path()?);
                parser.deepen(HEAVY)?;
                arguments = vec![Ty { kind, span: parser.since(start) }];
            }
        })
    }

    fn type_arguments(&mut self) -> Parsed<Vec<Ty>> {
        let start = self.token().span;
        let kind = match self.kind() {
            Kind::TypeVariable => TyKind::Var(self.take_ident().name),
            Kind::OpenBrace => {
                let fields = self.bracketed(Kind::CloseBrace, |parser| {
                    let label = parser.label()?;
                    parser.expect(Kind::Colon)?;
                    Ok((label, parser.ty()?))
                })?;
                self.distinct("label", fields.iter().map(|(label, _)| label));
                TyKind::Record(fields)
            }
            Kind::OpenParen if self.kind_after() != Kind::CloseParen => {
                return self.bracketed(Kind::CloseParen, Self::ty);
            }
            Kind::Extension if let Some(kind) = self.c_type()? => kind,
            _ if self.at_type_path() => return Ok(Vec::new()),
            _ => TyKind::Apply(Vec::new(), self.gap(hint::TYPE)?),
        };
        Ok(vec![Ty { kind, span: self.since(start) }])
    }

    pub fn type_path(&mut self) -> Parsed<Path> {
        if self.at_type_path() { Ok(self.take_path()) } else { self.gap(hint::TYPE_NAME) }
    }

    pub fn type_name(&mut self) -> Parsed<Ident> {
        match self.kind() {
            Kind::Name | Kind::Symbol => Ok(self.take_ident()),
            _ => Err(self.expected(hint::TYPE_NAME)),
        }
    }

    /// Nothing, `'a` or `('a, 'b)`.
    pub fn tyvars(&mut self) -> Parsed<Vec<Ident>> {
        let tyvars = match (self.kind(), self.kind_after()) {
            (Kind::TypeVariable, _) => vec![self.take_ident()],
            (Kind::OpenParen, Kind::TypeVariable) => {
                self.bracketed(Kind::CloseParen, |parser| match parser.kind() {
                    Kind::TypeVariable => Ok(parser.take_ident()),
                    _ => Err(parser.expected("a type variable")),
                })?
            }
            _ => Vec::new(),
        };
        self.distinct("type variable", &tyvars);
        Ok(tyvars)
    }

    /// `tyvars name =`
    fn type_head(&mut self) -> Parsed<(Vec<Ident>, Ident)> {
        let head = (self.tyvars()?, self.type_name()?);
        self.expect(Kind::Equals)?;
        Ok(head)
    }

    pub fn type_bindings(&mut self) -> Parsed<Vec<TypeBinding>> {
        self.separated(Kind::And, |parser| {
            let (tyvars, name) = parser.type_head()?;
            Ok(TypeBinding { tyvars, name, ty: parser.ty()? })
        })
    }

    /// `name = datatype path`, if that is what follows.
    pub fn replication(&mut self) -> Parsed<Option<(Ident, Path)>> {
        match self.tokens[self.position..] {
            [_, equals, keyword, ..] if (equals.kind, keyword.kind) == (Kind::Equals, Kind::Datatype) => {
                let name = self.type_name()?;
                self.position += 2;
                Ok(Some((name, self.type_path()?)))
            }
            _ => Ok(None),
        }
    }

    pub fn datatypes(&mut self) -> Parsed<Datatypes> {
        let bindings = self.separated(Kind::And, |parser| {
            let (tyvars, name) = parser.type_head()?;
            parser.optional_bar();
            Ok(DatatypeBinding { tyvars, name, constructors: parser.separated(Kind::Bar, Self::constructor)? })
        })?;
        let withtype = self.after(Kind::Withtype, Self::type_bindings)?.unwrap_or_default();
        let abbreviations = withtype.iter().map(|binding| &binding.name);
        self.distinct("type", bindings.iter().map(|binding| &binding.name).chain(abbreviations));
        self.distinct("constructor", bindings.iter().flat_map(|binding| &binding.constructors).map(|(name, _)| name));
        Ok(Datatypes { bindings, withtype })
    }

    /// A datatype's or an exception's constructor, with the type of its argument.
    pub fn constructor(&mut self) -> Parsed<(Ident, Option<Ty>)> {
        let name = self.bound_name(hint::CONSTRUCTOR)?;
        if name.name == "it" && !self.dialect.may_bind_special_ids() {
            self.report(name.span, "`it` cannot be a constructor".to_owned(), None);
        }
        Ok((name, self.after(Kind::Of, Self::ty)?))
    }
}
