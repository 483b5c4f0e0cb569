//! Parses the declaration of a C function, `foreign [reentrant] "symbol" name : type -> type`, and that of a function
//! for C, which has `export` in place of `reentrant`.

use modc_plugin::limits::MAX_ARITY;
use modc_plugin::{CType, Constant, Foreign};
use modc_source::report::quote;

use super::ast::Declaration;
use super::parser::Parser;
use super::token::Token;
use crate::primitive::Primitive;

impl Parser<'_> {
    /// What follows the keyword.
    pub fn foreign(&mut self) -> Declaration {
        let is_export = self.eat(Token::Export);
        // Before the colon, it is the function's name.
        let is_reentrant = !is_export && self.text() == "reentrant" && self.tokens[self.next + 1].0 != Token::Colon;
        if is_reentrant {
            self.advance();
        }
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
        let (result, optional) = params.pop().unwrap_or((CType::Void, false));
        let (mut params, options): (Vec<_>, Vec<_>) = params.into_iter().unzip();
        if params == [CType::Void] {
            params.clear();
        }

        let problem = if params.len() > MAX_ARITY {
            format!("this has {} parameters, but the limit is {MAX_ARITY}", params.len())
        } else if params.contains(&CType::Void) {
            "`void` cannot be one of several parameters".to_owned()
        } else if if is_export { optional } else { options.contains(&true) } {
            "`string option` is only for a string that comes from C".to_owned()
        } else if is_export {
            match Foreign::define_function(&symbol, &params, result, true) {
                Ok(definition) => return Declaration::ForeignExport(name, definition, options),
                Err(_) => format!("{} is not the name of a C function that a program may define", quote(&symbol)),
            }
        } else if let Ok(function) = Foreign::function(&symbol, &params, result) {
            let function = if is_reentrant { function.reentrant() } else { function };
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

    /// Also says whether it is a `string option`.
    fn c_type(&mut self) -> (CType, bool) {
        let ty = match (self.peek(), self.text()) {
            (Token::Lower, "int") => CType::INT,
            (Token::Lower, "long") => CType::LONG,
            (Token::Lower, "float" | "double") => CType::DOUBLE,
            (Token::Lower, "string") => CType::String,
            (Token::Lower, "void") => CType::Void,
            _ => {
                self.expected("a type").help("the types are `int`, `long`, `float`, `string` and `void`");
                return (CType::INT, false);
            }
        };
        self.advance();
        let is_optional = ty == CType::String && self.peek() == Token::Lower && self.text() == "option";
        if is_optional {
            self.advance();
        }
        (ty, is_optional)
    }
}
