//! The grammar of machine types, promises and the types of C.

use modc_ir::{CType, Columns, Export, Foreign, Kind, Machine, Promise, Sign};

use super::{PARENTHESES, Parser};
use crate::ast::Head;
use crate::read::error::{Result, error};

impl<'s> Parser<'s> {
    pub(super) fn eat_machine(&mut self) -> Option<Machine> {
        Machine::ALL.into_iter().find(|ty| self.eat(ty.name()))
    }

    fn machine(&mut self) -> Result<Machine> {
        self.eat_machine().map_or_else(|| self.expected("a machine type"), Ok)
    }

    pub(super) fn kind(&mut self) -> Result<Kind> {
        let kind = self.eat_machine().map(Kind::Machine).or_else(|| Kind::all().find(|it| self.eat(&it.to_string())));
        kind.map_or_else(|| self.expected("a kind of value, such as `int`"), Ok)
    }

    /// `f64`, or `f64 * i32`.
    pub(super) fn columns(&mut self) -> Result<Columns> {
        let (start, mut types) = (self.span.start, vec![self.machine()?]);
        while self.eat("*") {
            types.push(self.machine()?);
        }
        match types[..] {
            [only] => Ok(Columns::single(only)),
            _ => Columns::of_tuple(types.into_iter().map(Some))
                .map_or_else(|| error(&(start..self.end), "a tuple of so many fields cannot be unboxed"), Ok),
        }
    }

    pub(super) fn promise(&mut self) -> Result<Promise> {
        let is_vector = self.text() == "packed_vector";
        if self.eat("packed_array") || self.eat("packed_vector") {
            Ok(Promise::Packed { element: self.columns()?, is_vector })
        } else if self.eat("tuple") {
            Ok(Promise::Tuple)
        } else if self.eat("other") {
            Ok(Promise::Other)
        } else {
            self.kind().map(Promise::Kind)
        }
    }

    fn c_type(&mut self) -> Result<CType> {
        let others = [("buffer", CType::Buffer), ("elements", CType::Elements), ("void", CType::Void)];
        if let Some((_, ty)) = others.into_iter().find(|(word, _)| self.eat(word)) {
            return Ok(ty);
        }
        let sign = [("signed", Sign::Signed), ("unsigned", Sign::Unsigned)].into_iter().find(|it| self.eat(it.0));
        let ty = self.eat_machine().map_or_else(|| self.expected("a type of C"), Ok)?;
        Ok(CType::Machine(ty, sign.map_or(crate::print::usual_sign(ty), |(_, sign)| sign)))
    }

    fn c_result(&mut self) -> Result<CType> {
        self.expect("->").and_then(|()| self.c_type())
    }

    /// An expression that reaches into C, if one is next, without its operands.
    pub(super) fn foreign(&mut self) -> Result<Option<Head<'s>>> {
        let (start, is_callback) = (self.span.start, self.text() == "callback");
        let head = if self.eat_trusted("foreign")? {
            let (is_pure, is_reentrant) = (self.eat("pure"), self.eat("reentrant"));
            let name = (!self.eat("*")).then(|| self.name("the name of a C function, or `*`")).transpose()?;
            let (params, result) = (self.enclosed(PARENTHESES, Parser::c_type)?, self.c_result()?);
            let function = match name {
                _ if params.len() > modc_abi::value::MAX_ARITY => None,
                Some(name) => Foreign::new(&name, params, result, is_pure),
                None => Foreign::indirect(params, result, is_pure),
            };
            function.map(if is_reentrant { Head::Reentrant } else { Head::Foreign })
        } else if self.eat_trusted("address_of")? {
            Foreign::address(&self.name("the name of a C symbol")?).map(Head::Foreign)
        } else if self.eat_trusted("define")? || self.eat_trusted("callback")? {
            let (is_public, name) = (self.eat("public"), self.name("the name of a C symbol")?);
            let has_params = is_callback || self.text() == "(";
            let params = has_params.then(|| self.enclosed(PARENTHESES, Parser::c_type)).transpose()?;
            let definition = Foreign::define(Export { name, is_public, params, result: self.c_result()? });
            definition.map(if is_callback { Head::Callback } else { Head::Foreign })
        } else {
            return Ok(None);
        };
        if head.is_some() { Ok(head) } else { error(&(start..self.end), "C can have no symbol of this name and type") }
    }
}
