//! S-expressions to Core.
//!
//! ```text
//! form = (export NAME...) | (define (NAME NAME...) expr) | (define NAME expr) | expr
//! expr = INTEGER | NAME | MODULE.NAME | (lambda (NAME...) expr) | (let NAME expr expr)
//!      | (if expr expr expr) | (print expr) | (OPERATOR expr expr) | (expr expr...)
//! ```

use modc_plugin::{Builder, Constant, Name, Primitive, Var};

use crate::read::Form;

const OPERATORS: [(&str, Primitive); 7] = [
    ("+", Primitive::Add),
    ("-", Primitive::Subtract),
    ("*", Primitive::Multiply),
    ("/", Primitive::Divide),
    ("%", Primitive::Modulo),
    ("<", Primitive::Less),
    ("=", Primitive::Equal),
];

struct Lowering<'a> {
    b: Builder,
    module: &'a str,
    /// The local variables in scope, innermost last.
    locals: Vec<(&'a str, Var)>,
}

pub fn module(module: &str, source: &str, forms: &[Form<'_>]) -> Result<Builder, String> {
    let mut lowering = Lowering { b: Builder::new(module), module, locals: Vec::new() };
    lowering.b.source(source);
    forms.iter().try_for_each(|form| lowering.top_level(form))?;
    Ok(lowering.b)
}

impl<'a> Lowering<'a> {
    fn top_level(&mut self, form: &Form<'a>) -> Result<(), String> {
        self.b.at(form.line, form.column);
        let result = match &form.items[..] {
            [Form { word: "export", .. }, names @ ..] => {
                names.iter().for_each(|name| self.b.export(name.word));
                return Ok(());
            }
            [Form { word: "define", .. }, head, body] => {
                if let [name, params @ ..] = &head.items[..] {
                    let vars = self.b.begin_function(name.word, params.len());
                    self.with(params, vars, body)?
                } else {
                    self.b.begin_value(head.word);
                    self.expr(body)?
                }
            }
            _ => {
                self.b.begin_effect();
                self.expr(form)?
            }
        };
        self.b.end_definition(result);
        Ok(())
    }

    fn expr(&mut self, form: &Form<'a>) -> Result<Var, String> {
        self.b.at(form.line, form.column);
        Ok(match &form.items[..] {
            [] => self.word(form.word),
            [Form { word: "lambda", .. }, params, body] => {
                let vars = self.b.begin_lambda(params.items.len());
                let result = self.with(&params.items, vars, body)?;
                self.b.end_lambda(result)
            }
            [Form { word: "let", .. }, name, value, body] => {
                let value = self.expr(value)?;
                self.with(std::slice::from_ref(name), vec![value], body)?
            }
            [Form { word: "if", .. }, condition, yes, no] => {
                let condition = self.expr(condition)?;
                self.b.begin_if(condition);
                let yes = self.expr(yes)?;
                self.b.begin_else(yes);
                let no = self.expr(no)?;
                self.b.end_if(no)
            }
            [Form { word: "print", .. }, value] => {
                let value = self.expr(value)?;
                let text = self.b.primitive(Primitive::Show, &[value]);
                let newline = self.b.constant(Constant::String("\n".into()));
                self.b.primitive(Primitive::Print, &[text]);
                self.b.primitive(Primitive::Print, &[newline])
            }
            [Form { word: "export" | "define" | "lambda" | "let" | "if" | "print", .. }, ..] => {
                return form.error("this form is misplaced, or has the wrong number of parts");
            }
            [head, ..] => {
                let operator = OPERATORS.iter().find(|(word, _)| *word == head.word);
                let parts = &form.items[usize::from(operator.is_some())..];
                let vars = parts.iter().map(|part| self.expr(part)).collect::<Result<Vec<_>, _>>()?;
                self.b.at(form.line, form.column);
                match operator {
                    Some(&(_, primitive)) => self.b.primitive(primitive, &vars),
                    None => self.b.apply(vars[0], &vars[1..]),
                }
            }
        })
    }

    /// A word that is no number or local variable is a global. modc reports those that do not exist.
    fn word(&mut self, word: &str) -> Var {
        if let Ok(number) = word.parse() {
            self.b.constant(Constant::Int(number))
        } else if let Some(&(_, var)) = self.locals.iter().rfind(|(name, _)| *name == word) {
            var
        } else {
            let (module, name) = word.rsplit_once('.').unwrap_or((self.module, word));
            self.b.global(&Name::new(module, name))
        }
    }

    /// Lowers `body` with more variables in scope.
    fn with(&mut self, names: &[Form<'a>], vars: Vec<Var>, body: &Form<'a>) -> Result<Var, String> {
        let outer = self.locals.len();
        self.locals.extend(names.iter().map(|name| name.word).zip(vars));
        let result = self.expr(body);
        self.locals.truncate(outer);
        result
    }
}
