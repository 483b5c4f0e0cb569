//! Programs and declarations.

use super::ast::{Dec, DecKind, ExceptionBinding, Exp, Ident, Overload, Pat, PatKind, Program, Rule, Symbol};
use super::hint;
use super::parser::{LIGHT, Level, Parsed, Parser, short_path};
use crate::lexer::Extension;
use crate::lexer::token::{Kind, Token, begins_expression};

impl Parser<'_> {
    pub fn program(&mut self) -> Program {
        let (mut groups, mut group) = (Vec::new(), Vec::new());
        let mut is_after_semicolon = true;
        while !self.at(Kind::EndOfFile) {
            if self.eat(Kind::Semicolon) {
                groups.push(std::mem::take(&mut group));
                is_after_semicolon = true;
                continue;
            }
            let first = self.position;
            let dec = match std::mem::take(&mut is_after_semicolon) && begins_expression(self.kind()) {
                true => self.top_expression().map(Some),
                false => self.declaration(Level::Top),
            };
            match dec {
                Ok(dec) => group.extend(dec),
                Err(_) if self.recover(first, Kind::EndOfFile).is_ok() => {}
                Err(_) => break,
            }
        }
        groups.push(group);
        groups.retain(|group| !group.is_empty());
        Program { groups, fixities: self.declared_fixities() }
    }

    fn top_expression(&mut self) -> Parsed<Dec> {
        let start = self.token().span;
        let body = self.exp()?;
        if !matches!(self.kind(), Kind::Semicolon | Kind::EndOfFile) {
            return Err(self.expected(hint::END_OF_EXPRESSION));
        }
        let it = PatKind::Name(short_path(Ident { name: Symbol::new_static("it"), span: body.span }));
        Ok(Dec { kind: bind(it, body), span: self.since(start) })
    }

    /// The declarations up to `closer`.
    pub fn declarations(&mut self, level: Level, closer: Kind) -> Parsed<Vec<Dec>> {
        let mut decs = Vec::new();
        self.each_until(closer, |parser| parser.declaration(level).map(|dec| decs.extend(dec)))?;
        Ok(decs)
    }

    /// A fixity directive gives `None`.
    fn declaration(&mut self, level: Level) -> Parsed<Option<Dec>> {
        let keyword = self.token();
        let (needed, place) = match keyword.kind {
            Kind::Structure => (Level::Structure, "inside an expression or an `abstype`"),
            Kind::Signature | Kind::Functor => (Level::Top, "anywhere but at the top level"),
            Kind::Eqtype | Kind::Include | Kind::Sharing => return Err(self.expected(hint::DECLARATION)),
            kind if kind.begins_declaration() || kind == Kind::Do => (Level::Core, ""),
            Kind::Extension => return self.exp().and_then(|_| Err(self.expected(hint::DECLARATION))),
            _ => return Err(self.expected(hint::DECLARATION)),
        };
        if level < needed {
            self.report(keyword.span, format!("a {} cannot be declared {place}", keyword.kind.text()), None);
        }
        self.advance();
        if matches!(keyword.kind, Kind::Infix | Kind::Infixr | Kind::Nonfix) {
            return self.directive(keyword.kind).map(|()| None);
        }
        let kind = self.nested(LIGHT, |parser| parser.declaration_after(keyword, level))?;
        Ok((level >= needed).then(|| Dec { kind, span: self.since(keyword.span) }))
    }

    fn declaration_after(&mut self, keyword: Token, level: Level) -> Parsed<DecKind> {
        Ok(match keyword.kind {
            Kind::Val => self.values()?,
            Kind::Fun => {
                let (tyvars, functions) = (self.tyvars()?, self.separated(Kind::And, Self::function)?);
                self.distinct("function", functions.iter().map(|function| &function.name));
                DecKind::Fun { tyvars, functions }
            }
            Kind::Type => {
                let bindings = self.type_bindings()?;
                self.distinct("type", bindings.iter().map(|binding| &binding.name));
                DecKind::Type(bindings)
            }
            Kind::Datatype => match self.replication()? {
                Some((name, original)) => DecKind::Replicate(name, original),
                None => DecKind::Datatype(self.datatypes()?),
            },
            Kind::Abstype => {
                let datatypes = self.datatypes()?;
                self.close(keyword, Kind::With)?;
                let decs = self.declarations(Level::Core, Kind::End)?;
                self.close(keyword, Kind::End)?;
                DecKind::Abstype(datatypes, decs)
            }
            Kind::Exception => self.exceptions()?,
            Kind::Local => self.local(keyword, if level == Level::Top { Level::Structure } else { level })?,
            Kind::Open => {
                let mut paths = vec![self.structure_path()?];
                while matches!(self.kind(), Kind::Name | Kind::Long) {
                    paths.push(self.take_path());
                }
                DecKind::Open(paths)
            }
            Kind::Structure => self.structures()?,
            Kind::Signature => DecKind::Signature(self.named_signatures("signature", Kind::Equals)?),
            Kind::Functor => self.functors()?,
            Kind::Overload => {
                self.require(Extension::Overload, keyword.span);
                DecKind::Overload(Box::new(self.overload()?))
            }
            _ => {
                self.require(Extension::DoDecls, keyword.span);
                bind(PatKind::Tuple(Vec::new()), self.exp()?)
            }
        })
    }

    fn values(&mut self) -> Parsed<DecKind> {
        let (tyvars, mut plain, mut recursive) = (self.tyvars()?, Vec::new(), Vec::new());
        let mut is_recursive = false;
        self.separated(Kind::And, |parser| {
            while parser.eat(Kind::Rec) {
                is_recursive = true;
            }
            let pat = parser.pat()?;
            parser.expect(Kind::Equals)?;
            let rule = Rule { pat, body: parser.exp()? };
            if is_recursive {
                parser.check_recursive(&rule);
            }
            (if is_recursive { &mut recursive } else { &mut plain }).push(rule);
            Ok(())
        })?;
        plain.shrink_to_fit();
        Ok(DecKind::Val { tyvars, plain, recursive })
    }

    fn exceptions(&mut self) -> Parsed<DecKind> {
        let bindings = self.separated(Kind::And, |parser| {
            Ok(match parser.constructor()? {
                (name, None) if parser.eat(Kind::Equals) => ExceptionBinding::Alias(name, parser.value_path()?),
                (name, argument) => ExceptionBinding::New(name, argument),
            })
        })?;
        let names = bindings.iter().map(|(ExceptionBinding::New(name, _) | ExceptionBinding::Alias(name, _))| name);
        self.distinct("exception", names);
        Ok(DecKind::Exception(bindings))
    }

    fn overload(&mut self) -> Parsed<Overload> {
        let priority = match self.text(self.token()).as_bytes() {
            [digit @ b'0'..=b'9'] => Some(digit - b'0'),
            _ => None,
        };
        self.position += usize::from(priority.is_some());
        let name = self.bound_name("a name, or one digit for the priority")?;
        self.expect(Kind::Colon)?;
        let ty = self.ty()?;
        self.expect(Kind::As)?;
        Ok(Overload { priority, name, ty, variants: self.separated(Kind::And, Self::value_path)? })
    }

    fn local(&mut self, keyword: Token, level: Level) -> Parsed<DecKind> {
        let before = self.fixities.mark();
        let hidden = self.declarations(level, Kind::In)?;
        self.close(keyword, Kind::In)?;
        let between = self.fixities.mark();
        let shown = self.declarations(level, Kind::End)?;
        self.fixities.forget(before, between);
        self.close(keyword, Kind::End)?;
        Ok(DecKind::Local(hidden, shown))
    }
}

/// `val pattern = body`, for a pattern that is not in the source.
fn bind(pattern: PatKind, body: Exp) -> DecKind {
    let rule = Rule { pat: Pat { kind: pattern, span: body.span }, body };
    DecKind::Val { tyvars: Vec::new(), plain: vec![rule], recursive: Vec::new() }
}
