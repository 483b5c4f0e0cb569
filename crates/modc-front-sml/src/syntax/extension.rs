//! The forms that begin with an underscore: primitives, C functions, and what the platform says of C.
//!
//! The platform's answers become ordinary literals and types here, so no later step knows of them.

use modc_platform::{Field, Platform, Shape};
use modc_source::report::quote;

use super::ast::{Exp, ExpKind, Ident, Import, ImportKind, Literal, Span, Symbol, TyKind};
use super::parser::{Parsed, Parser, short_path};
use crate::lexer::token::Kind;

// Attributes that exclude each other. The conventions make no difference on Linux, nor does the scope of an import.
const PURITY: &[&str] = &["pure", "impure"];
const CONVENTION: &[&str] = &["cdecl", "stdcall"];
const SCOPE: &[&str] = &["external", "private", "public"];

impl Parser<'_> {
    pub fn extension(&mut self) -> Parsed<ExpKind> {
        let keyword = self.advance();
        match (self.text(keyword), self.dialect.platform) {
            ("_prim", _) if self.dialect.primitives => {
                let name = self.quoted_name("a primitive's name")?;
                self.expect(Kind::Colon)?;
                Ok(ExpKind::Primitive(name, Box::new(self.ty()?)))
            }
            (text @ ("_import" | "_export" | "_address" | "_symbol"), _) => {
                if !self.dialect.ffi {
                    let help = "list this file inside `ann \"allowFFI true\" in ... end`, or give `--default-ann \
                                'allowFFI true'`";
                    self.report(keyword.span, format!("`{text}` needs the annotation `allowFFI true`"), Some(help));
                }
                self.import(text)
            }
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

    /// What follows the keyword in `_import "name" attributes : type;` and its kin.
    fn import(&mut self, keyword: &str) -> Parsed<ExpKind> {
        let is_indirect = matches!(keyword, "_import" | "_symbol") && self.text(self.token()) == "*";
        let name = match is_indirect {
            true => {
                self.advance();
                None
            }
            false => {
                let is_function = matches!(keyword, "_import" | "_export");
                Some(self.quoted_name(if is_function { "a C function's name" } else { "a C symbol's name" })?)
            }
        };
        let groups: &[&[&str]] = match (keyword, is_indirect) {
            ("_import", false) => &[PURITY, CONVENTION, &["reentrant"], SCOPE],
            ("_import", true) => &[PURITY, CONVENTION, &["reentrant"]],
            ("_export", _) => &[CONVENTION, &["private", "public"]],
            ("_symbol", false) => &[&["alloc"], SCOPE],
            ("_symbol", true) => &[],
            _ => &[SCOPE],
        };
        let mut given: Vec<Symbol> = Vec::new();
        while self.at(Kind::Name) {
            let Ident { name: attribute, span } = self.take_ident();
            let Some(group) = groups.iter().find(|group| group.contains(&attribute.as_str())) else {
                let form = format!("{keyword}{}", if is_indirect { " *" } else { "" });
                self.report(span, format!("{} is not an attribute of `{form}`", quote(&attribute)), None);
                continue;
            };
            if let Some(other) = given.iter().find(|other| **other != attribute && group.contains(&other.as_str())) {
                self.report(span, format!("only one of `{other}` and `{attribute}` may be given"), None);
            }
            given.push(attribute);
        }
        let has = |attribute: &str| given.iter().any(|it| it == attribute);
        let (is_reentrant, is_public) = (has("reentrant"), !has("private"));
        let kind = match keyword {
            "_import" => ImportKind::Function { is_pure: has("pure") && !is_reentrant, is_reentrant },
            "_export" => ImportKind::Export { is_public },
            "_symbol" => ImportKind::Variable { defines: has("alloc"), is_public },
            _ => ImportKind::Address,
        };
        self.expect(Kind::Colon)?;
        let ty = self.ty()?;
        self.expect(Kind::Semicolon)?;
        Ok(ExpKind::Import(Box::new(Import { kind, name, ty })))
    }

    pub(super) fn quoted_name(&mut self, what: &str) -> Parsed<Ident> {
        let span = self.token().span;
        match self.at(Kind::Literal).then(|| self.take_literal()) {
            Some(Literal::String(name)) => Ok(Ident { name: Symbol::new(String::from_utf8_lossy(&name)), span }),
            _ => Err(self.fail(span, format!("expected {what}, as a string"), None)),
        }
    }

    /// Looks up the name that comes next.
    fn ask<T>(&mut self, platform: Platform, what: &str, find: impl Fn(Platform, &str) -> Option<T>) -> Parsed<T> {
        let Ident { name, span } = self.quoted_name(&format!("the name of a {what} of C"))?;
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
