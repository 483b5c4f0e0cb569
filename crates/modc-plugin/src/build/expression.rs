//! Operations that do not branch.

use modc_ir::{Op, Shape};
use smol_str::SmolStr;

use super::flow::Step;
use super::{Builder, Trust, Var};
use crate::data::tuple_shape;
use crate::name::check_fields;
use crate::{Builtin, Constant, Constructor, Name, Operation, Primitive};

/// Operations. Each gives its result.
impl Builder {
    /// A literal.
    pub fn constant(&mut self, constant: Constant) -> Var {
        self.emit(|_| Ok(Op::Constant(constant.to_core()?)))
    }

    /// A top-level function or value: an earlier one of this module, or an export of another. A
    /// [function](Builder::begin_function) may also name itself and the functions that directly follow it.
    pub fn global(&mut self, name: &Name) -> Var {
        self.emit(|b| {
            let is_own = name.module() == b.module;
            if !(is_own && b.defined.contains(name)) {
                name.check_use(b.rules())?;
                b.promised.extend(is_own.then(|| name.clone()));
            }
            Ok(Op::Global(name.0.clone()))
        })
    }

    /// Applies a value to one or more arguments, as `(f a) b`. A value that is not a function raises `TypeError`.
    pub fn apply(&mut self, function: Var, args: &[Var]) -> Var {
        self.emit(|b| match args {
            [] => Err("a call needs an argument".to_owned()),
            _ => Ok(Op::Apply(b.read(function)?, b.read_all(args)?)),
        })
    }

    /// The [`Operation`] of this name, on just as many operands as it takes. It checks their kinds and raises
    /// `TypeError`, unless the module is [trusted](Builder::trusted). Only a trusted module may use an operation that
    /// is not [safe](Operation::is_safe).
    ///
    /// ```
    /// use modc_plugin::Builder;
    ///
    /// // sine_or_self x = if x is a float then sin x else x
    /// let mut b = Builder::new("Main");
    /// let x = b.begin_function("sine_or_self", 1)[0];
    /// let is_float = b.operate("is_float", &[x]);
    /// b.begin_if(is_float);
    /// let sine = b.operate("sin", &[x]);
    /// b.begin_else(sine);
    /// let result = b.end_if(x);
    /// b.end_definition(result);
    /// b.finish()?;
    /// # Ok::<(), modc_plugin::Error>(())
    /// ```
    pub fn operate(&mut self, name: &str, operands: &[Var]) -> Var {
        self.operation(name, operands, self.trust == Trust::Checked)
    }

    /// Like [`operate`](Builder::operate), with the checks even in a trusted module. The analysis removes those that
    /// cannot fail. There is no check for a machine type other than `f64`.
    pub fn operate_checked(&mut self, name: &str, operands: &[Var]) -> Var {
        self.operation(name, operands, true)
    }

    fn operation(&mut self, name: &str, operands: &[Var], is_checked: bool) -> Var {
        self.var(|b| {
            b.in_code()?;
            let operation = Operation::named(name).ok_or_else(|| format!("there is no operation `{name}`"))?.core;
            let operands = operands.iter().map(|&operand| b.operand(operand)).collect::<Step<Vec<_>>>()?;
            if operands.len() != operation.arity() {
                return Err(format!("`{name}` takes {} operands, but is given {}", operation.arity(), operands.len()));
            }
            let result = match (operation, b.trust) {
                (modc_ir::Operation::CallCc, _) if !b.control.continuations => {
                    return Err("`call_cc` needs `control(\"continuations\")` before it".to_owned());
                }
                _ if !is_checked => b.core.operate(operation, &operands),
                (modc_ir::Operation::Prim(prim), Trust::Trusted | Trust::Typed) => b.core.emit_checked(prim, &operands),
                _ => b.core.operate_checked(operation, &operands)?,
            };
            Ok(b.own(result))
        })
    }

    /// Like [`operate_checked`](Builder::operate_checked), for the common operations that have a name in Rust.
    pub fn primitive(&mut self, primitive: Primitive, operands: &[Var]) -> Var {
        self.var(|b| {
            let (prim, operands) = (primitive.to_core(), b.read_all(operands)?);
            if operands.len() != prim.arity() {
                return Err(format!("{primitive:?} takes {} operands, but is given {}", prim.arity(), operands.len()));
            }
            let result = b.core.emit_checked(prim, &operands);
            Ok(b.own(result))
        })
    }

    /// Raises any value. The result only stands in for one: the code that follows never runs.
    ///
    /// If nothing catches it, the program prints the value and this place, and ends with status 1.
    pub fn raise(&mut self, value: Var) -> Var {
        self.emit_exit(|b| Ok(Op::Raise(b.read(value)?)))
    }

    fn emit(&mut self, op: impl FnOnce(&mut Builder) -> Step<Op>) -> Var {
        self.var(|b| {
            b.in_code()?;
            let result = op(b).map(|op| b.core.emit(op))?;
            Ok(b.own(result))
        })
    }

    pub(super) fn emit_exit(&mut self, op: impl FnOnce(&mut Builder) -> Step<Op>) -> Var {
        let result = self.emit(op);
        self.var(|b| {
            b.flow.exit();
            Ok(b.own(result.core))
        })
    }
}

/// Data. Only the data of a [`mutable`](Constructor::mutable) constructor can change. To make a field of any other
/// change, put a reference in it, whose operations are `ref_new`, `ref_get` and `ref_set`.
impl Builder {
    /// The tuple without fields.
    pub fn unit(&mut self) -> Var {
        self.tuple(&[])
    }

    /// A tuple. The empty one is the unit value. A [match](Builder::begin_match) or [`field`](Builder::field) takes it
    /// apart.
    pub fn tuple(&mut self, fields: &[Var]) -> Var {
        self.emit(|b| Ok(Op::Make(tuple_shape(fields.len())?, b.read_all(fields)?)))
    }

    /// The field at an index, from 0, of a tuple that has `width` fields. Any other value raises `TypeError`, unless
    /// the module is trusted.
    pub fn field(&mut self, tuple: Var, width: usize, index: usize) -> Var {
        self.field_of(tuple, index, |_| tuple_shape(width))
    }

    /// A constructor with all of its fields.
    pub fn construct(&mut self, constructor: &Constructor, fields: &[Var]) -> Var {
        self.emit(|b| Ok(Op::Make(constructor.shape(fields.len(), b.trust >= Trust::Trusted)?, b.read_all(fields)?)))
    }

    /// Like [`field`](Builder::field), for what a constructor made.
    pub fn constructor_field(&mut self, value: Var, constructor: &Constructor, index: usize) -> Var {
        self.field_of(value, index, |b| constructor.shape(constructor.fields(), b.trust >= Trust::Trusted))
    }

    /// Changes a field of what a [`mutable`](Constructor::mutable) constructor made, and gives the unit value. It checks
    /// `holder` as [`field`](Builder::field) does.
    pub fn set_field(&mut self, holder: Var, constructor: &Constructor, index: usize, value: Var) -> Var {
        self.emit(|b| {
            let (holder, value, shape) = (b.read(holder)?, b.read(value)?, Shape::Constructor(constructor.0.clone()));
            if !shape.is_mutable() || index >= shape.fields() {
                return Err(format!("{shape} has no mutable field {index}"));
            } else if b.trust == Trust::Checked {
                b.core.expect_shape(holder, &shape);
            }
            Ok(Op::SetField(holder, shape, index as u32, value))
        })
    }

    fn field_of(&mut self, value: Var, index: usize, shape: impl FnOnce(&Builder) -> Step<Shape>) -> Var {
        self.var(|b| {
            let (value, shape) = (b.read(value)?, shape(b)?);
            if index >= shape.fields() {
                return Err(format!("{shape} has no field {index}"));
            }
            let field = match b.trust {
                Trust::Checked => b.core.field_checked(value, shape, index as u32),
                _ => b.core.emit(Op::Field(value, shape, index as u32)),
            };
            Ok(b.own(field))
        })
    }

    /// A list, made of [`Cons`](Builtin::Cons) and [`Nil`](Builtin::Nil). However long, it is one object to the
    /// analysis.
    pub fn list(&mut self, items: &[Var]) -> Var {
        match items {
            [] => self.construct(&Builtin::Nil.into(), &[]),
            _ => self.emit(|b| Ok(Op::List(b.read_all(items)?))),
        }
    }

    /// A record of one or more fields, in any order. A field's name has any characters but NUL.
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

    /// A copy of any record that has this field, with a new value for it. Any other value raises `TypeError`.
    pub fn replace(&mut self, record: Var, field: &str, value: Var) -> Var {
        self.emit(|b| Ok(Op::Replace(b.read(record)?, field.into(), b.read(value)?)))
    }
}
