//! Parses the declaration of a C function: `foreign "symbol" name : type -> type`.

use modc_abi::value::MAX_ARITY;
use modc_ir::report::quote;
use modc_ir::{CType, Constant, Foreign};

use super::ast::Declaration;
use super::lexer::Token;
use super::parser::Parser;
use crate::primitive::Primitive;

impl Parser<'_> {
    /// What follows the keyword.
    pub fn foreign(&mut self) -> Declaration {
        let start = self.span();
        let symbol = if self.peek() == Token::String { self.literal() } else { None };
        let name = self.lower("a function's name");
        let symbol = match symbol {
            Some(Constant::String(bytes)) => String::from_utf8_lossy(&bytes).into_owned(),
            _ => name.text.to_string(),
        };
        self.expect(Token::Colon, ":");
        let mut params = vec![self.c_type()];
        if !self.eat(Token::To) {
            self.expected("`->`").help("a function without parameters is `void -> int`");
        }
        params.extend(self.separated(Token::To, Self::c_type));
        let result = params.pop().unwrap_or(CType::Void);
        let optional = result == CType::Buffer && self.peek() == Token::Lower && self.text() == "option";
        if optional {
            self.advance();
        }
        if params == [CType::Void] {
            params.clear();
        }

        let problem = if params.len() > MAX_ARITY {
            format!("this has {} parameters, but the limit is {MAX_ARITY}", params.len())
        } else if params.contains(&CType::Void) {
            "`void` cannot be one of several parameters".to_owned()
        } else if let Some(function) = Foreign::new(&symbol, params, result, false) {
            return Declaration::Foreign(name, Primitive::Foreign { function, optional });
        } else {
            format!("{} is not the name of a C function that a program may call", quote(&symbol))
        };
        if !self.stuck {
            let span = self.since(start);
            self.report.error(span, problem);
        }
        Declaration::Broken(vec![name.text])
    }

    fn c_type(&mut self) -> CType {
        let ty = match (self.peek(), self.text()) {
            (Token::Lower, "int") => CType::INT,
            (Token::Lower, "long") => CType::LONG,
            (Token::Lower, "float" | "double") => CType::DOUBLE,
            (Token::Lower, "string") => CType::Buffer,
            (Token::Lower, "void") => CType::Void,
            _ => {
                self.expected("a type").help("the types are `int`, `long`, `float`, `string` and `void`");
                return CType::INT;
            }
        };
        self.advance();
        ty
    }
}
