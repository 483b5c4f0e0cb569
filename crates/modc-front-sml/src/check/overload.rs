//! MLton's `_overload`: one name for several values.
//!
//! A use has the declared type, which is never generalised. When its run of declarations is settled, it becomes a use
//! of the first variant that fits what inference has found by then.

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::rc::Rc;
use std::sync::Arc;

use modc_source::report::quote;

use super::Checker;
use super::lookup::spell;
use super::state::{Choice, Pending};
use crate::env::{Access, EnvEntry, Status, Value};
use crate::syntax::ast::{Ident, Overload, Path};
use crate::term::{Term, TermKind};
use crate::types::{Base, Inference, Scheme, Sort, Type};

/// What MLton gives `+` and the like. A higher one is settled earlier, and none is the lowest.
const PRIORITY_OF_OPERATORS: u8 = 2;
/// A name that is overloaded on itself twice has twice the variants.
const MOST_VARIANTS: usize = 1000;

impl Checker<'_, '_> {
    pub(super) fn overload(&mut self, Overload { priority, name, ty, variants }: &Overload) {
        let declared = self.scheme(ty);
        self.types.enter_level();
        let (mut types, mut accesses) = (vec![self.instantiate(&declared, ty.span)], Vec::new());
        for path in variants {
            let Some(value) = self.resolve_value(path) else { continue };
            if value.status != Status::Variable {
                self.error(path.span, format!("{} is a constructor, so it cannot be a variant", spell(path)));
                continue;
            }
            let own = self.instantiate(&value.scheme, path.span);
            match &value.access {
                Access::Overloaded(_, inner) if own.args().len() > inner.len() => {
                    types.extend_from_slice(&own.args()[1..]);
                    accesses.extend_from_slice(inner);
                }
                Access::Overloaded(..) => {}
                access => {
                    let (wanted, found) =
                        (self.instantiate(&declared, ty.span), self.instantiate(&value.scheme, path.span));
                    self.expect(path.span, &wanted, &found, || format!("as a variant, {}", spell(path)));
                    if let Access::Local(local) = access {
                        self.locals[local.0 as usize].is_passed = true;
                    }
                    types.push(own);
                    accesses.push(access.clone());
                }
            }
        }
        self.types.leave_level();
        let value = match self.types.generalise(&Type::tuple(types)).filter(|_| accesses.len() <= MOST_VARIANTS) {
            Some(_) if accesses.is_empty() => None,
            Some(scheme) => Some(Value::variable(scheme, Access::Overloaded(*priority, accesses.into()))),
            None => {
                let (shown, parts) = (quote(&name.name), Inference::LARGEST_SCHEME);
                self.error(name.span, format!("{shown} has more than {MOST_VARIANTS} variants or {parts} parts"));
                None
            }
        };
        let value = value.unwrap_or_else(|| Value::variable(Type::error().into(), Access::Absent));
        self.declare(name, EnvEntry::Value(value));
    }

    pub(super) fn use_overloaded(
        &mut self,
        path: &Path,
        scheme: &Scheme,
        priority: Option<u8>,
        variants: Arc<[Access]>,
    ) -> (TermKind, Type) {
        let (name, types) = (Ident { name: path.name.clone(), span: path.span }, self.instantiate(scheme, path.span));
        self.types.never_generalise(&types);
        self.monomorphic.push((name.clone(), types.clone(), false));
        let (ty, chosen) = (types.args()[0].clone(), Rc::new(OnceCell::new()));
        self.pending.push(Pending::Choice(Box::new(Choice {
            name,
            priority,
            variants,
            types,
            chosen: chosen.clone(),
        })));
        (TermKind::Overloaded(chosen), ty)
    }

    /// Tells whether there was anything to choose.
    pub(super) fn choose_variants(&mut self, pending: &[Pending]) -> bool {
        let choices = pending.iter().filter_map(|it| if let Pending::Choice(it) = it { Some(it) } else { None });
        let mut choices: Vec<_> = choices.collect();
        choices.sort_by_key(|choice| Reverse(choice.priority));
        let (early, late) = choices.split_at(choices.partition_point(|it| it.priority > Some(PRIORITY_OF_OPERATORS)));
        early.iter().for_each(|choice| self.choose(choice));
        for item in pending.iter().filter(|_| !late.is_empty()) {
            // The type of a constant waits for the choice, but that of an operator does not.
            if let Pending::Overloaded(ty) = item
                && let Some(Sort::Overloaded(class)) = self.types.unsolved(ty).map(|variable| &variable.sort)
                && class.contains(Base::Int)
            {
                self.types.choose_default(ty, self.dialect.default_types);
            }
        }
        late.iter().for_each(|choice| self.choose(choice));
        !choices.is_empty()
    }

    fn choose(&mut self, Choice { name, variants, types, chosen, .. }: &Choice) {
        let wanted = &types.args()[0];
        for (access, own) in variants.iter().zip(&types.args()[1..]) {
            let (noted, ty) = match access {
                Access::Operator(operator) => operator.instantiate(&mut self.types),
                _ => (own.clone(), own.clone()),
            };
            if self.types.unify(wanted, &ty).is_ok() {
                self.types.choose_default(&noted, self.dialect.default_types);
                _ = chosen.set(Term { kind: TermKind::Use(access.clone(), noted, Status::Variable), span: name.span });
                return;
            }
        }
        let message = format!("{} has no variant of type {}", quote(&name.name), self.printer().ty(wanted));
        self.error(name.span, message);
    }
}
