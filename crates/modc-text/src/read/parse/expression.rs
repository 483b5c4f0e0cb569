//! The grammar of expressions, constants and shapes.

use modc_abi::value::{MAX_INT, MIN_INT};
use modc_ir::report::{nearest, quote};
use modc_ir::{Constant, Machine, Operation};

use super::{BRACES, PARENTHESES, Parser};
use crate::ast::{Expr, Head, Path, Shape};
use crate::lexer::Token;
use crate::read::error::{Result, advise, error};

impl<'s> Parser<'s> {
    pub(super) fn expression(&mut self) -> Result<Expr<'s>> {
        let start = self.span.start;
        let head = self.head()?;
        let mut expr = Expr { span: start..self.end, head, operands: Vec::new() };
        match expr.head {
            Head::Variable(_) | Head::Global(_) if self.text() == "(" => {
                expr = Expr { span: expr.span.clone(), head: Head::Call, operands: vec![expr] };
                expr.operands.extend(self.operands()?);
            }
            Head::Variable(_) | Head::Global(_) | Head::Constant(_) => {}
            Head::Set(_) => expr.operands.push(self.nested(Parser::expression)?),
            Head::Make(_) | Head::Foreign(_) if self.text() != "(" => {}
            _ => expr.operands = self.operands()?,
        }
        Ok(expr)
    }

    pub(super) fn operands(&mut self) -> Result<Vec<Expr<'s>>> {
        self.nested(|p| p.enclosed(PARENTHESES, Parser::expression))
    }

    #[inline(never)]
    fn head(&mut self) -> Result<Head<'s>> {
        let span = self.span.clone();
        Ok(match self.text() {
            _ if self.token == Token::Variable => Head::Variable(self.advance()),
            _ if self.eat("$") => Head::Global(self.path()?),
            "(" => Head::Make(self.shape()?),
            _ if self.eat("make") => Head::Make(self.shape()?),
            _ if self.eat("list") => Head::List,
            _ if self.eat("field") => Head::Field(self.shape()?, self.number("the field's index")?),
            _ if self.eat("set_field") => Head::SetField(self.shape()?, self.number("the field's index")?),
            _ if self.eat("select") => Head::Select(self.name("a field's name")?),
            _ if self.eat("replace") => Head::Replace(self.name("a field's name")?),
            _ if self.eat_trusted("set")? => {
                let name = self.expect("$").and_then(|()| self.ident("a name"))?;
                let Some(sets) = &mut self.sets else { return error(&span, "only an `initializer` can set a value") };
                sets.push(name.clone());
                self.expect("=")?;
                Head::Set(name)
            }
            "fn" => {
                return advise(
                    &span,
                    "a function is no operand",
                    Some("name it first, as `%f = fn(%x) { ... }`".into()),
                );
            }
            _ if let Some(constant) = self.constant()? => Head::Constant(constant),
            _ if let Some(head) = self.foreign()? => head,
            name if let Some(operation) = Operation::named(name) => {
                self.advance();
                Head::Operation(operation)
            }
            name if self.token == Token::Word => {
                let help = match (self.peek().1, nearest(name, Operation::all().map(|(name, _)| name))) {
                    (":", _) => "if it is a label, the block before it lacks an exit".to_owned(),
                    (_, Some(near)) => format!("did you mean `{near}`?"),
                    _ => format!("a variable is written `%{name}`, and a top-level definition `${name}`"),
                };
                return advise(&span, format!("there is no operation {}", quote(name)), Some(help));
            }
            _ => return self.expected("an expression"),
        })
    }

    fn path(&mut self) -> Result<Path> {
        let first = self.ident("a name")?;
        match self.eat("::") {
            true => Ok(Path { module: Some(first), name: self.ident("a member's name")? }),
            false => Ok(Path { module: None, name: first }),
        }
    }

    pub(super) fn shape(&mut self) -> Result<Shape> {
        let start = self.span.start;
        if self.eat("(") {
            self.expect(")").map(|()| Shape::Tuple(0))
        } else if self.eat("tuple") {
            self.field_count().map(Shape::Tuple)
        } else if self.eat("record") {
            let names = self.enclosed(BRACES, |p| p.name("a field's name"))?;
            match !names.is_empty() && names.is_sorted_by(|a, b| a < b) {
                true => Ok(Shape::Record(names)),
                false => error(&(start..self.end), "a record has one or more fields, each once and sorted by bytes"),
            }
        } else if self.token == Token::Word {
            self.path().map(Shape::Constructor)
        } else {
            self.expected("`tuple`, `record` or a constructor")
        }
    }

    /// The constant that is next, if one is.
    pub(super) fn constant(&mut self) -> Result<Option<Constant>> {
        let (span, token) = (self.span.clone(), self.token);
        Ok(Some(match token {
            Token::String => Constant::String(self.bytes()?.into()),
            Token::Float => self.machine_value(Machine::F64)?,
            Token::Integer => match self.number("")? {
                number @ MIN_INT..=MAX_INT => Constant::Int(number),
                _ => return error(&span, "this integer does not fit in 63 bits"),
            },
            _ if self.eat("true") => Constant::Bool(true),
            _ if self.eat("false") => Constant::Bool(false),
            _ if let Some(ty) = self.eat_machine() => self.machine_value(ty)?,
            _ => return Ok(None),
        }))
    }

    fn machine_value(&mut self, ty: Machine) -> Result<Constant> {
        let span = self.span.clone();
        let bits = if ty.is_float() && !self.text().starts_with("0x") {
            let text =
                self.take(if self.token == Token::Integer { Token::Integer } else { Token::Float }, "a number")?;
            let bits = match ty {
                Machine::F32 => text.parse::<f32>().map(|number| number.to_bits().into()),
                _ => text.parse::<f64>().map(f64::to_bits),
            };
            bits.ok().filter(|bits| ty.float(*bits).is_finite())
        } else {
            let number = self.number::<i128>("an integer")?;
            (-(1 << (ty.bits() - 1))..1 << ty.bits()).contains(&number).then(|| ty.wrap(number as u64))
        };
        bits.map_or_else(
            || error(&span, format!("this is out of range for an {ty}")),
            |bits| Ok(Constant::Machine(ty, bits)),
        )
    }
}
