//! Overloaded operators and equality, at the type of each use.

use modc_plugin::{Constant, Var};
use smol_str::format_smolstr;

use super::Lowerer;
use crate::env::Access;
use crate::operator::Operator::{self, *};
use crate::primitive;
use crate::term::{Term, TermKind};
use crate::types::{Base, Representation, Type};

/// A record up to this wide is compared field by field, in line.
const MOST_FIELDS_COMPARED: usize = 4;

impl Lowerer<'_, '_> {
    /// The structure of the Basis Library that holds an operator, unless it is built in at this type.
    pub(super) fn operator_structure(&self, operator: Operator, ty: &Type) -> Option<&'static str> {
        Base::of(self.types.resolve(ty))?.structure().filter(|_| !matches!(operator, Equal | NotEqual))
    }

    /// `written` is the operands as the source has them.
    pub(super) fn operator(&mut self, operator: Operator, ty: &Type, operands: &[Var], written: Option<&Term>) -> Var {
        let (a, b) = (operands[0], operands[operands.len() - 1]);
        let family = match Base::of(self.types.resolve(ty)) {
            Some(Base::Word) => "word",
            Some(Base::Real) => "f64",
            Some(Base::String) => "string",
            _ => "int",
        };
        let operation = match (operator, family) {
            (Equal | NotEqual, _) => {
                let is_equal = match written {
                    Some(pair) if has_bare_constructor(pair) => self.b.operate("identical", &[a, b]),
                    _ => self.equal(ty, a, b, 2),
                };
                return if operator == Equal { is_equal } else { self.b.operate("not", &[is_equal]) };
            }
            (Negate, "word") => {
                let zero = self.b.constant(Constant::Int(0));
                return self.b.operate("word_sub", &[zero, a]);
            }
            (Negate, "f64") => "neg",
            (Greater, "f64") => return self.b.operate("f64_less", &[b, a]),
            (GreaterOrEqual, "f64") => return self.b.operate("f64_less_or_equal", &[b, a]),
            (Abs, "int") => return self.magnitude(a),
            (Less | GreaterOrEqual | Greater | LessOrEqual, "word") => {
                let less =
                    self.b.operate("below", &if matches!(operator, Less | GreaterOrEqual) { [a, b] } else { [b, a] });
                return if matches!(operator, Less | Greater) { less } else { self.b.operate("not", &[less]) };
            }
            (Add, _) => "add",
            (Subtract, _) => "sub",
            (Multiply, _) => "mul",
            (Div | Divide, _) => "div",
            (Mod, _) => "mod",
            (Negate, _) => "negate",
            (Abs, _) => "abs",
            (Less, _) => "less",
            (LessOrEqual, _) => "less_or_equal",
            (Greater, _) => "greater",
            (GreaterOrEqual, _) => "greater_or_equal",
        };
        primitive::emit(&mut self.b, &format_smolstr!("{family}_{operation}"), operands)
    }

    fn magnitude(&mut self, n: Var) -> Var {
        let zero = self.b.constant(Constant::Int(0));
        let is_negative = self.b.operate("int_less", &[n, zero]);
        self.b.begin_if(is_negative);
        let negated = self.b.operate("int_negate", &[n]);
        self.b.begin_else(negated);
        self.b.end_if(n)
    }

    /// Records are taken apart down to `depth` levels.
    pub(super) fn equal(&mut self, ty: &Type, a: Var, b: Var, depth: u32) -> Var {
        let record = self.types.resolve(ty);
        match self.types.representation(ty) {
            Representation::Int | Representation::Identity | Representation::Packed { is_vector: false, .. } => {
                self.b.operate("identical", &[a, b])
            }
            Representation::Machine(ty) => self.b.operate(&format_smolstr!("{ty}_equal"), &[a, b]),
            Representation::String => {
                let strings = [a, b].map(|it| self.b.operate("trust_string", &[it]));
                self.b.operate("alike", &strings)
            }
            _ if depth > 0 && record.is_record() && record.args().len() <= MOST_FIELDS_COMPARED => {
                self.equal_fields(record.args(), a, b, depth - 1)
            }
            _ => self.b.operate("alike", &[a, b]),
        }
    }

    fn equal_fields(&mut self, types: &[Type], a: Var, b: Var, depth: u32) -> Var {
        self.joining(|this, done| {
            let differ = this.b.label();
            for (ty, index) in types.iter().zip(0..) {
                let [a, b] = [a, b].map(|it| this.b.field(it, types.len(), index));
                let [a, b] = [a, b].map(|field| this.promise(field, ty));
                let (is_equal, next) = (this.equal(ty, a, b, depth), this.b.label());
                this.b.branch(is_equal, next, differ);
                this.b.enter(next);
            }
            let yes = this.b.constant(Constant::Bool(true));
            this.b.jump(done, &[yes]);
            this.b.enter(differ);
            let no = this.b.constant(Constant::Bool(false));
            this.b.jump(done, &[no]);
        })
    }
}

/// Whether one side is the likes of `nil` or `NONE`, which is equal only to itself.
fn has_bare_constructor(pair: &Term) -> bool {
    let TermKind::Record(sides) = &pair.kind else { return false };
    sides.iter().any(|(_, side)| match &side.kind {
        TermKind::Use(Access::Constructor(con), ..) => con.argument().is_none(),
        TermKind::List(items) => items.is_empty(),
        _ => false,
    })
}
