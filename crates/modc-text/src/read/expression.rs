//! Lowers expressions. Unless the module is trusted, each comes with the checks that make it safe.

use modc_ir::report::count;
use modc_ir::{Op, Operation, Prim, Var};

use super::code::Lowerer;
use super::error::{Result, advise, error};
use crate::ast::{Expr, Head};

impl<'a> Lowerer<'a> {
    /// An expression whose result may go anywhere.
    pub fn value(&mut self, expr: &'a Expr<'a>) -> Result<Var> {
        let var = self.expression(expr)?;
        if self.names.header.is_trusted {
            return Ok(var);
        }
        self.b.check_value(var).map_or_else(|message| error(&expr.span, message), |()| Ok(var))
    }

    pub fn values(&mut self, exprs: &'a [Expr<'a>]) -> Result<Vec<Var>> {
        exprs.iter().map(|expr| self.value(expr)).collect()
    }

    pub fn expression(&mut self, expr: &'a Expr<'a>) -> Result<Var> {
        let operands = match expr.head {
            Head::Operation(_) => expr.operands.iter().map(|it| self.expression(it)).collect::<Result<_>>()?,
            _ => self.values(&expr.operands)?,
        };
        self.at(None, &expr.span);
        self.head(expr, operands)
    }

    #[inline(never)]
    fn head(&mut self, Expr { span, head, .. }: &Expr<'_>, mut operands: Vec<Var>) -> Result<Var> {
        let (header, given) = (self.names.header, operands.len());
        let takes = |wanted: usize| match wanted == given {
            true => Ok(()),
            false => error(span, format!("this takes {}, but is given {given}", count(wanted, "operand"))),
        };
        let op = match head {
            Head::Variable(text) => return Ok(self.variable(text, span)?.var),
            Head::Global(path) => Op::Global(self.names.global(path, self.stage)?),
            Head::Constant(constant) => Op::Constant(constant.clone()),
            Head::Call if given == 1 => {
                return advise(span, "a call has at least one argument", Some("pass `()`, as in `%f(())`".into()));
            }
            Head::Call => Op::Apply(operands.remove(0), operands),
            Head::Operation(Operation::CallCc) if !header.control.continuations => {
                let help = "add `control continuations` after the `module` line";
                return advise(span, "`call_cc` changes how the whole program is compiled", Some(help.into()));
            }
            Head::Operation(operation) => {
                takes(operation.arity())?;
                return match header.is_trusted {
                    true => Ok(self.b.operate(*operation, &operands)),
                    false => self.b.operate_checked(*operation, &operands).or_else(|message| error(span, message)),
                };
            }
            Head::Make(shape) => {
                let shape = self.names.shape(shape)?;
                takes(shape.fields()).map(|()| Op::Make(shape, operands))?
            }
            Head::List if given == 0 => {
                return error(span, "a list has one or more items; the empty one is `make Nil`");
            }
            Head::List => Op::List(operands),
            Head::Field(shape, index) | Head::SetField(shape, index) => {
                let writes = matches!(head, Head::SetField(..));
                let shape = takes(1 + usize::from(writes)).and_then(|()| self.names.shape(shape))?;
                if writes && !shape.is_mutable() {
                    return error(span, "only a constructor that is declared `mutable` can have a field set");
                } else if *index as usize >= shape.fields() {
                    return error(span, format!("this shape has {}", count(shape.fields(), "field")));
                } else if !header.is_trusted {
                    self.b.expect_shape(operands[0], &shape);
                }
                match operands.get(1) {
                    Some(value) => Op::SetField(operands[0], shape, *index, *value),
                    None => Op::Field(operands[0], shape, *index),
                }
            }
            Head::Select(field) => takes(1).map(|()| Op::Select(operands[0], field.clone()))?,
            Head::Replace(field) => takes(2).map(|()| Op::Replace(operands[0], field.clone(), operands[1]))?,
            Head::Set(name) => Op::SetGlobal(self.names.own(name), operands[0]),
            Head::Foreign(function) => {
                takes(function.params().len()).map(|()| Op::Prim(Prim::Foreign(*function), operands))?
            }
            Head::Reentrant(function) => {
                return takes(function.params().len()).map(|()| self.b.call_reentrant(*function, &operands));
            }
            Head::Callback(definition) => {
                takes(1)?;
                let variable = self.b.emit(Op::Prim(Prim::Foreign(*definition), Vec::new()));
                let (callback, mut args) = self.b.begin_callback(definition.export().ok_or(None)?, variable);
                args.extend(args.is_empty().then(|| self.b.unit()));
                let result = self.b.emit(Op::Apply(operands[0], args));
                return Ok(self.b.end_callback(callback, result));
            }
        };
        Ok(self.b.emit(op))
    }
}
