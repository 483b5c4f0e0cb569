//! The forms that begin with an underscore: primitives, C functions, and what the platform says of C.
//!
//! The platform's answers become ordinary literals and types here, so no later step knows of them.

use modc_ir::report::quote;
use modc_platform::{Field, Platform, Shape};

use super::ast::{Exp, ExpKind, Ident, Import, Literal, Span, Symbol, TyKind};
use super::parser::{Parsed, Parser, short_path};
use super::token::Kind;

/// The attributes of `_import` that make no difference on Linux.
const NEUTRAL: [&str; 5] = ["cdecl", "stdcall", "external", "private", "public"];

impl Parser<'_> {
    pub fn extension(&mut self) -> Parsed<ExpKind> {
        let keyword = self.advance();
        match (self.text(keyword), self.dialect.platform) {
            ("_prim", _) if self.dialect.primitives => {
                let name = self.quoted("a primitive's name")?;
                self.expect(Kind::Colon)?;
                Ok(ExpKind::Primitive(name, Box::new(self.ty()?)))
            }
            ("_import", _) if self.dialect.primitives => self.import(),
            ("_const", Some(platform)) => self.ask(platform, "constant", Platform::constant).map(integer),
            ("_size", Some(platform)) => Ok(integer(self.ask(platform, "type", Platform::layout)?.shape.size() as i64)),
            ("_field", Some(platform)) => {
                let field = self.ask(platform, "field", Platform::field)?;
                Ok(describe(field, self.since(keyword.span)))
            }
            ("_type", _) => Err(self.fail(keyword.span, "`_type` stands for a type, not a value".to_owned(), None)),
            (text, _) => Err(self.fail(keyword.span, format!("MLton's extension `{text}` is not supported"), None)),
        }
    }

    /// `_type "mode_t"`, if that comes next: the built-in type of that size and sign.
    pub fn c_type(&mut self) -> Parsed<Option<TyKind>> {
        let Some(platform) = self.dialect.platform.filter(|_| self.text(self.token()) == "_type") else {
            return Ok(None);
        };
        let start = self.advance().span;
        let name = self.ask(platform, "scalar type", |platform, name| match platform.layout(name)?.shape {
            Shape::Signed(size) => Some(format!("int{}", 8 * size)),
            Shape::Unsigned(size) => Some(format!("word{}", 8 * size)),
            Shape::Pointer(_) => Some("pointer".to_owned()),
            Shape::Bytes(_) => None,
        })?;
        Ok(Some(TyKind::Apply(Vec::new(), short_path(Ident { name: name.into(), span: self.since(start) }))))
    }

    /// What follows the keyword in `_import "name" attributes : type;`.
    fn import(&mut self) -> Parsed<ExpKind> {
        let name = self.quoted("a C function's name")?;
        let mut is_pure = None;
        while self.at(Kind::Name) {
            let Ident { name: attribute, span } = self.take_ident();
            let problem = match attribute.as_str() {
                "pure" | "impure" if is_pure.replace(attribute == "pure").is_none() => continue,
                "pure" | "impure" => "only one of `pure` and `impure` may be given".to_owned(),
                other if NEUTRAL.contains(&other) => continue,
                "reentrant" => "`reentrant` is not supported, since C cannot call back".to_owned(),
                other => format!("{} is not an attribute of `_import`", quote(other)),
            };
            self.report(span, problem, None);
        }
        self.expect(Kind::Colon)?;
        let ty = self.ty()?;
        self.expect(Kind::Semicolon)?;
        Ok(ExpKind::Import(Box::new(Import { name, is_pure: is_pure == Some(true), ty })))
    }

    fn quoted(&mut self, what: &str) -> Parsed<Ident> {
        let span = self.token().span;
        match self.at(Kind::Literal).then(|| self.take_literal()) {
            Some(Literal::String(name)) => Ok(Ident { name: Symbol::new(String::from_utf8_lossy(&name)), span }),
            _ => Err(self.fail(span, format!("expected {what}, as a string"), None)),
        }
    }

    /// Looks up the name that comes next.
    fn ask<T>(&mut self, platform: Platform, what: &str, find: impl Fn(Platform, &str) -> Option<T>) -> Parsed<T> {
        let Ident { name, span } = self.quoted(&format!("the name of a {what} of C"))?;
        find(platform, &name).ok_or_else(|| {
            let message = format!("the platform {} has no {what} {}", platform.name(), quote(&name));
            self.fail(span, message, Some("add a row for it to the crate modc-platform"))
        })
    }
}

fn integer(value: i64) -> ExpKind {
    ExpKind::Literal(Literal::Int(value.into()))
}

/// `{offset = 24, size = 4, isSigned = false}`
fn describe(field: Field, span: Span) -> ExpKind {
    let ident = |name: &str| Ident { name: name.into(), span };
    let is_signed = if matches!(field.shape, Shape::Signed(_)) { "true" } else { "false" };
    let fields = [
        ("offset", integer(field.offset as i64)),
        ("size", integer(field.shape.size() as i64)),
        ("isSigned", ExpKind::Name(short_path(ident(is_signed)))),
    ];
    ExpKind::Record(fields.into_iter().map(|(label, kind)| (ident(label), Exp { kind, span })).collect())
}
