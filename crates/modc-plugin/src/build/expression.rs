//! Operations that do not branch.

use modc_ir::{Op, Shape};
use smol_str::SmolStr;

use super::{Builder, Step, Var};
use crate::name::check_fields;
use crate::{Constant, Constructor, Name, Primitive};

/// Operations. Each gives its result.
impl Builder {
    /// A literal.
    pub fn constant(&mut self, constant: Constant) -> Var {
        self.emit(|_| Ok(Op::Constant(constant.into_core()?)))
    }

    /// A top-level function or value: an earlier one of this module, or an export of another.
    pub fn global(&mut self, name: &Name) -> Var {
        self.emit(|b| {
            name.check()?;
            if name.module() == b.module && !b.defined.contains(name) {
                b.promised.insert(name.clone());
            }
            Ok(Op::Global(name.0.clone()))
        })
    }

    /// Applies a value to one or more arguments, as `(f a) b`. What is no function raises `TypeError`.
    pub fn apply(&mut self, function: Var, args: &[Var]) -> Var {
        self.emit(|b| match args {
            [] => Err("a call needs an argument".to_owned()),
            _ => Ok(Op::Apply(b.read(function)?, b.read_all(args)?)),
        })
    }

    /// A primitive operation on just as many operands as it takes.
    pub fn primitive(&mut self, primitive: Primitive, operands: &[Var]) -> Var {
        self.var(|b| {
            let (prim, operands) = (primitive.to_core(), b.read_all(operands)?);
            if operands.len() != prim.arity() {
                return Err(format!("{primitive:?} takes {} operands, but is given {}", prim.arity(), operands.len()));
            }
            Ok(b.core.emit_checked(prim, &operands))
        })
    }

    /// An immutable tuple. The empty one is the unit value. A [match](Builder::begin_match) takes it apart.
    pub fn tuple(&mut self, fields: &[Var]) -> Var {
        self.emit(|b| Ok(Op::Make(Shape::Tuple(fields.len() as u32), b.read_all(fields)?)))
    }

    /// A constructor with all of its fields.
    pub fn construct(&mut self, constructor: &Constructor, fields: &[Var]) -> Var {
        self.emit(|b| Ok(Op::Make(constructor.shape(fields.len())?, b.read_all(fields)?)))
    }

    /// An immutable record of one or more fields, in any order. A field's name has any characters but NUL.
    pub fn record(&mut self, fields: &[(&str, Var)]) -> Var {
        self.emit(|b| {
            let mut fields = fields.to_vec();
            fields.sort_by_key(|(name, _)| *name);
            let (names, values): (Vec<&str>, Vec<Var>) = fields.into_iter().unzip();
            check_fields(&names)?;
            Ok(Op::Make(Shape::Record(names.into_iter().map(SmolStr::new).collect()), b.read_all(&values)?))
        })
    }

    /// A field of any record that has it. Any other value raises `TypeError`.
    pub fn select(&mut self, record: Var, field: &str) -> Var {
        self.emit(|b| Ok(Op::Select(b.read(record)?, field.into())))
    }

    /// Raises any value. The result only stands in for one: the code that follows never runs.
    ///
    /// If nothing catches it, the program prints the value and this place, and ends with status 1.
    pub fn raise(&mut self, value: Var) -> Var {
        self.emit(|b| Ok(Op::Raise(b.read(value)?)))
    }

    fn emit(&mut self, op: impl FnOnce(&mut Builder) -> Step<Op>) -> Var {
        self.var(|b| {
            b.in_code()?;
            let op = op(b)?;
            Ok(b.core.emit(op))
        })
    }

    fn read_all(&self, vars: &[Var]) -> Step<Vec<modc_ir::Var>> {
        self.in_code()?;
        vars.iter().map(|&var| self.read(var)).collect()
    }
}
