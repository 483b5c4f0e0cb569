//! The equalities that compare words, and the choice of how to compare values that may have parts.

use modc_abi::fault::Fault;
use modc_abi::value::Class;
use modc_cfa::facts::{NodeId, ObjectId, ObjectKind, Sort};
use modc_ir::{self as core, Kind, Machine};
use modc_low::{Cmp, Cond, Key, Op, Operand, Ty};
use rustc_hash::FxHashSet;

use super::alike::Equality;
use super::body::Body;

/// The most objects that are looked through for functions and floats.
const MAX_SEARCHED: usize = 200;

impl Body<'_, '_> {
    /// A field of an imported object is empty until the analysis reads it.
    pub fn may_hold_function(&self, node: NodeId) -> bool {
        let flow = &self.facts.values[node];
        let is_function = |object: &ObjectId| self.facts.missing(*object).is_some();
        flow.is_empty() || flow.scalars.is_unknown() || flow.objects.candidates(Sort::Function).iter().any(is_function)
    }

    pub fn refuse_function(&mut self, value: Operand) {
        self.out.effect(Op::Guard(Cond::IsNot(Key::Class(Class::Closure)), Fault::ComparedFunction), [value]);
    }

    /// Whether the values at these nodes surely hold neither a function nor a float, at any depth.
    fn are_plain(&self, mut nodes: Vec<NodeId>) -> bool {
        let mut seen = FxHashSet::default();
        while let Some(node) = nodes.pop() {
            let flow = &self.facts.values[node];
            if self.may_hold_function(node) || flow.scalars.machines().next().is_some() {
                return false;
            }
            for id in &flow.objects {
                let object = &self.facts.objects[*id];
                if seen.len() > MAX_SEARCHED || object.kind == ObjectKind::Vector {
                    return false;
                } else if seen.insert(*id) && matches!(object.kind, ObjectKind::Data(_)) && !object.kind.is_cell() {
                    nodes.extend(&object.fields);
                }
            }
        }
        true
    }

    /// Whether each value of a variable equals only its own word.
    pub fn is_identified_by_word(&self, var: core::Var) -> bool {
        let has_parts = |kind: &ObjectKind| match kind {
            ObjectKind::Data(shape) => shape.fields() > 0 && !shape.is_mutable(),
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
        if self.is_surely(a, Kind::FLOAT) && self.is_surely(b, Kind::FLOAT) {
            let values = [a, b].map(|it| self.get_as(it, Ty::FLOAT));
            return self.compare(Cmp::Eq, Kind::FLOAT, values);
        }
        if self.is_identified_by_word(a) || self.is_identified_by_word(b) {
            for var in [a, b].into_iter().filter(|var| self.may_hold_function(self.node(*var))).collect::<Vec<_>>() {
                self.refuse_function(self.get(var));
            }
            return self.identical(a, b);
        }
        let is_plain = self.are_plain(vec![self.node(a), self.node(b)]);
        self.compare_parts(a, b, if is_plain { Equality::Plain } else { Equality::Untyped })
    }
}
