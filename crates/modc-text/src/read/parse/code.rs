//! The grammar of functions, blocks and statements.

use modc_ir::Name;

use super::{BRACES, PARENTHESES, Parser};
use crate::ast::{Binder, Block, Exit, Function, Ident, Placed, SourcePlace, Span, Stmt, Test};
use crate::lexer::Token;
use crate::read::error::{Result, advise, error, needs_trust};

impl<'s> Parser<'s> {
    /// What follows its name.
    pub(super) fn function(&mut self, span: Span, has_params: bool) -> Result<Function<'s>> {
        let params = if has_params { self.enclosed(PARENTHESES, Parser::binder)? } else { Vec::new() };
        if has_params && params.is_empty() {
            let help = "give it one that it ignores, and call it with `()`";
            return advise(&(span.start..self.end), "a function has at least one parameter", Some(help.into()));
        }
        let (place, is_typed, type_digest, is_stand_in, is_anonymous, written_in, body) = Default::default();
        let mut function =
            Function { span, params, place, is_typed, type_digest, is_stand_in, is_anonymous, written_in, body };
        self.attributes(&mut function)?;
        let sets = if has_params { self.sets.take() } else { None };
        function.body = self.blocks()?;
        self.sets = self.sets.take().or(sets);
        Ok(function)
    }

    #[inline(never)]
    fn attributes(&mut self, function: &mut Function<'s>) -> Result<()> {
        loop {
            if self.token == Token::Place {
                function.place = self.place()?;
            } else if self.eat_trusted("typed")? {
                function.is_typed = Some(true);
            } else if self.eat("untyped") {
                function.is_typed = Some(false);
            } else if self.eat_trusted("type")? {
                function.type_digest = Some(self.number("a hash of the type")?);
            } else if self.eat("stand_in") {
                function.is_stand_in = true;
            } else if self.eat("anonymous") {
                function.is_anonymous = true;
            } else if self.eat("from") {
                function.written_in = Some(Name::new(self.name("a module's name")?, self.name("a path")?));
            } else {
                return Ok(());
            }
        }
    }

    fn place(&mut self) -> Result<Option<SourcePlace>> {
        let mut next = || (self.token == Token::Place).then(|| self.position()).transpose();
        let Some(position) = next()? else { return Ok(None) };
        Ok(Some(SourcePlace(position, next()?)))
    }

    fn binder(&mut self) -> Result<Binder<'s>> {
        let (span, text) = (self.span.clone(), self.take(Token::Variable, "a variable, such as `%x`")?);
        if self.text() == ":" && !self.header.is_trusted {
            return needs_trust(&self.span, "promise what a variable holds");
        }
        Ok(Binder { text, span, promise: self.eat(":").then(|| self.promise()).transpose()? })
    }

    fn blocks(&mut self) -> Result<Vec<Block<'s>>> {
        self.expect("{")?;
        self.nested(|p| {
            let mut blocks = vec![p.block(Ident::default(), Vec::new())?];
            while !p.eat("}") {
                let label = p.label("a label or `}`, since the block has had its exit")?;
                let params = if p.text() == "(" { p.enclosed(PARENTHESES, Parser::binder)? } else { Vec::new() };
                p.expect(":")?;
                blocks.push(p.block(label, params)?);
            }
            Ok(blocks)
        })
    }

    fn label(&mut self, what: &str) -> Result<Ident> {
        if self.token == Token::Word { self.ident(what) } else { self.expected(what) }
    }

    fn block(&mut self, label: Ident, params: Vec<Binder<'s>>) -> Result<Block<'s>> {
        let mut stmts = Vec::new();
        loop {
            let (place, span) = (self.place()?, self.span.clone());
            if self.eat("try") {
                let body = self.blocks()?;
                let it = Exit::Try(body, self.expect("catch").and_then(|()| self.label("a label"))?);
                return Ok(Block { label, params, stmts, exit: Placed { place, span, it } });
            } else if let Some(it) = self.exit()? {
                return Ok(Block { label, params, stmts, exit: Placed { place, span, it } });
            }
            stmts.push(Placed { place, span, it: self.statement()? });
        }
    }

    fn statement(&mut self) -> Result<Stmt<'s>> {
        if self.text() == "}" {
            return self.expected("an exit, such as `return`");
        } else if self.token != Token::Variable || self.peek().1 == "(" {
            return Ok(Stmt::Let(None, self.expression()?));
        }
        let mut members = Vec::new();
        loop {
            let binder = self.binder()?;
            self.expect("=")?;
            if members.is_empty() && self.text() != "fn" {
                return Ok(Stmt::Let(Some(binder), self.expression()?));
            }
            let span = self.span.clone();
            self.expect("fn")?;
            let label = (self.text() != "(").then(|| self.name("a label or `(`")).transpose()?;
            members.push((binder, label, self.function(span, true)?));
            if !self.eat("and") {
                return Ok(Stmt::Group(members));
            }
        }
    }

    /// The exit that is next, if one is and it has no blocks.
    #[inline(never)]
    fn exit(&mut self) -> Result<Option<Exit<'s>>> {
        Ok(Some(if self.eat("return") {
            Exit::Return(self.expression()?)
        } else if self.eat("jump") {
            Exit::Jump(self.label("a label")?, if self.text() == "(" { self.operands()? } else { Vec::new() })
        } else if self.eat("branch") {
            let condition = self.expression()?;
            let mut target = || self.expect(",").and_then(|()| self.label("a label"));
            Exit::Branch(condition, target()?, target()?)
        } else if self.eat("switch") {
            self.switch()?
        } else if self.eat("raise") {
            let value = self.expression()?;
            let has_place = self.peek().0 == Token::Variable && self.eat("from");
            Exit::Raise(value, has_place.then(|| self.expression()).transpose()?)
        } else if self.eat_trusted("unreachable")? {
            Exit::Unreachable
        } else {
            return Ok(None);
        }))
    }

    fn switch(&mut self) -> Result<Exit<'s>> {
        let (value, mut cases, mut default) = (self.expression()?, Vec::new(), None);
        self.enclosed(BRACES, |p| {
            let start = p.span.clone();
            if default.is_some() {
                return error(&start, "`else` is the last case");
            }
            let test = (!p.eat("else")).then(|| p.test()).transpose()?;
            let span = start.start..p.end;
            let target = p.expect("->").and_then(|()| p.label("a label"))?;
            match test {
                Some(test) => cases.push((test, span, target)),
                None => default = Some(target),
            }
            Ok(())
        })?;
        Ok(Exit::Switch(value, cases, default))
    }

    fn test(&mut self) -> Result<Test> {
        Ok(Test::Plain(if self.eat("is") {
            modc_ir::Test::Kind(self.kind()?)
        } else if self.eat("has") {
            modc_ir::Test::HasField(self.name("a field's name")?)
        } else if let Some(constant) = self.constant()? {
            modc_ir::Test::Constant(constant)
        } else {
            return self.shape().map(Test::Shape);
        }))
    }
}
