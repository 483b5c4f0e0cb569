//! The equalities. Each calls the runtime only if the flows of both operands may have parts to compare.

use modc_abi::fault::Fault;
use modc_abi::service::Service;
use modc_abi::value::Class;
use modc_cfa::facts::{ObjectKind, Sort};
use modc_ir::{self as core, Kind, Machine};
use modc_low::{Cmp, Cond, Key, Op, Operand, Ty};

use super::body::Body;

impl Body<'_, '_> {
    fn may_be_function(&self, var: core::Var) -> bool {
        self.flow(var).scalars.is_unknown() || self.find_object(var, Sort::Function).is_some()
    }

    /// Whether each value of a variable equals only its own word.
    pub fn is_identified_by_word(&self, var: core::Var) -> bool {
        let has_parts = |kind: &ObjectKind| match kind {
            ObjectKind::Data(shape) => shape.fields() > 0,
            _ => !matches!(kind, ObjectKind::Ref | ObjectKind::Array),
        };
        let is_boxed = self.may_be(var, Kind::String) || self.flow(var).scalars.machines().any(Machine::is_boxed);
        !is_boxed && self.holds_only(var, |kind| !has_parts(kind))
    }

    pub fn identical(&mut self, a: core::Var, b: core::Var) -> Operand {
        let values = [self.word(a), self.word(b)];
        self.compare(Cmp::Eq, Kind::Int, values)
    }

    pub fn equal(&mut self, a: core::Var, b: core::Var) -> Operand {
        for kind in [Kind::FLOAT, Kind::String] {
            if self.is_surely(a, kind) && self.is_surely(b, kind) {
                let values = [a, b].map(|it| self.get_as(it, if kind == Kind::FLOAT { Ty::FLOAT } else { Ty::Value }));
                return self.compare(Cmp::Eq, kind, values);
            }
        }
        let values = [self.word(a), self.word(b)];
        let by_word = |body: &mut Self, suspects: &[core::Var]| {
            for var in suspects.iter().filter(|var| body.may_be_function(**var)).collect::<Vec<_>>() {
                body.out.effect(
                    Op::Guard(Cond::IsNot(Key::Class(Class::Closure)), Fault::ComparedFunction),
                    [body.get(*var)],
                );
            }
            body.compare(Cmp::Eq, Kind::Int, values)
        };
        if self.is_identified_by_word(a) || self.is_identified_by_word(b) {
            return by_word(self, &[a, b]);
        }
        if !self.may_be(a, Kind::Int) || !self.may_be(b, Kind::Int) {
            return self.out.value(Ty::Scalar, Op::Service(Service::Equal), values);
        }
        let (join, result) = self.out.new_join(Ty::Scalar);
        let (integer, other) = self.out.branch_on(values[0], Key::Int);
        self.out.block = integer;
        let equal = by_word(self, &[b]);
        self.out.jump(join, equal);
        self.out.block = other;
        let equal = self.out.value(Ty::Scalar, Op::Service(Service::Equal), values);
        self.out.jump(join, equal);
        self.out.block = join;
        result
    }
}
