//! Pattern matching, by Core's match compiler.
//!
//! Some patterns are beyond it: what is inside a reference or a vector, whether an exception is this instance of its
//! declaration, and a name for a record whose fields came separately. The compiler binds those parts, and the
//! *rest* is done once the rule is reached, as a guard that may still pass to the next rule.

use modc_plugin::{Builder, Constant, Handler, Label, Pattern as Core, Promise, Var};

use super::{Lowerer, go_to};
use crate::default_types::{Conversion, Side};
use crate::env::{Con, Passing};
use crate::initial;
use crate::syntax::ast::Span;
use crate::term::{Local, Pattern, Rules};
use crate::types::{Base, Type};

/// What happens if no rule matches.
#[derive(Clone, Copy)]
pub(super) enum Failure {
    Raise(&'static str, Span),
    Reraise(Handler),
    /// There is no label if the patterns cannot fail.
    Jump(Option<Label>),
}

impl Failure {
    fn emit(self, b: &mut Builder) {
        match self {
            Failure::Raise(name, _) => {
                let exception = b.construct(&initial::exception(name), &[]);
                b.raise(exception);
            }
            Failure::Reraise(handler) => _ = b.reraise_from(handler),
            Failure::Jump(Some(label)) => b.jump(label, &[]),
            Failure::Jump(None) => b.unreachable(),
        }
    }
}

/// What one rule binds, by number, and what is left to do with that.
#[derive(Default)]
struct RulePlan<'p> {
    /// `None` for a part that only the rest needs.
    bindings: Vec<Option<Local>>,
    rest: Vec<Rest<'p>>,
}

enum Rest<'p> {
    Contents(usize, &'p Pattern),
    /// A vector must have just these items, which are of this type.
    Items(usize, &'p [Pattern], &'p Type),
    Instance(usize, Local),
    /// The record of these fields, which has this name.
    Name(Vec<usize>, Local),
    /// The record of these fields, or the one part, must match one of the alternatives.
    OneOf(Vec<usize>, Passing, &'p [Pattern]),
    /// The same must match once it is converted.
    Converted(Vec<usize>, Passing, &'p Conversion, Side, Span, &'p Pattern),
}

impl RulePlan<'_> {
    /// Binds a part for the rest to use.
    fn keep(&mut self, inner: Core) -> (usize, Core) {
        self.bindings.push(None);
        (self.bindings.len() - 1, inner.bind_as(self.bindings.len() - 1))
    }

    fn keep_all(&mut self, inner: Vec<Core>) -> (Vec<usize>, Vec<Core>) {
        inner.into_iter().map(|inner| self.keep(inner)).unzip()
    }

    fn may_fail(&self) -> bool {
        self.rest.iter().any(|rest| match rest {
            Rest::Contents(_, inner) | Rest::Converted(.., inner) => !inner.is_irrefutable(),
            _ => !matches!(rest, Rest::Name(..)),
        })
    }
}

impl Lowerer<'_, '_> {
    /// Each rule's result goes to `done`.
    pub(super) fn rules(&mut self, rules: &Rules, passing: &[Passing], vars: &[Var], failure: Failure, done: Label) {
        self.dispatch(&rules.patterns, passing, vars, failure, &mut |this, index| {
            this.finish(&rules.bodies[index], done)
        });
    }

    /// Matches `vars`, which hold each column as `passing` says. Calls `body` with each row's variables bound, and
    /// leaves the builder where the last call did.
    pub(super) fn dispatch(
        &mut self,
        rows: &[Vec<Pattern>],
        passing: &[Passing],
        vars: &[Var],
        failure: Failure,
        body: &mut dyn FnMut(&mut Self, usize),
    ) {
        self.dispatch_rows(&rows.iter().map(Vec::as_slice).collect::<Vec<_>>(), passing, vars, failure, body);
    }

    fn dispatch_rows(
        &mut self,
        rows: &[&[Pattern]],
        passing: &[Passing],
        vars: &[Var],
        failure: Failure,
        body: &mut dyn FnMut(&mut Self, usize),
    ) {
        let (mut plans, mut arms) = (Vec::new(), Vec::new());
        for row in rows {
            let mut plan = RulePlan::default();
            let mut cells: Vec<Core> = Vec::new();
            row.iter()
                .zip(passing)
                .for_each(|(pattern, passing)| cells.extend(self.spread_pattern(pattern, *passing, &mut plan)));
            let pattern = if let [_] = vars { cells.remove(0) } else { Core::tuple(cells) };
            arms.push(if plan.may_fail() { pattern.guarded() } else { pattern });
            plans.push(plan);
        }
        let place = if let Failure::Raise(_, span) = failure { Some(self.place(span)) } else { None };
        let fail = |b: &mut Builder| {
            place.iter().for_each(|place| go_to(b, place));
            failure.emit(b);
        };
        if let ([pattern], [plan]) = (&arms[..], &plans[..])
            && !plan.may_fail()
        {
            let bound = self.b.destructure(vars, pattern, fail);
            self.complete(plan, &bound, None);
            return body(self, 0);
        }
        let found = self.b.match_patterns(vars, &arms);
        self.b.enter(found.failure);
        fail(&mut self.b);
        for (index, (arm, plan)) in found.arms.iter().zip(&plans).enumerate() {
            self.b.enter(arm.label);
            self.complete(plan, &arm.bindings, arm.decline);
            body(self, index);
        }
    }

    /// Binds a rule's variables and does the rest. Without `decline` that cannot fail.
    fn complete(&mut self, plan: &RulePlan<'_>, bound: &[Var], decline: Option<Label>) {
        for (local, var) in plan.bindings.iter().zip(bound) {
            local.iter().for_each(|local| self.bind(*local, *var));
        }
        let parts = |indices: &[usize]| indices.iter().map(|index| bound[*index]).collect::<Vec<Var>>();
        for rest in &plan.rest {
            let holds = match rest {
                Rest::Contents(cell, inner) => {
                    self.b.promise(bound[*cell], Promise::Other);
                    let contents = self.b.operate("ref_get", &[bound[*cell]]);
                    self.guard(inner, contents, decline);
                    continue;
                }
                Rest::Items(vector, items, ty) => {
                    self.items(items, ty, bound[*vector], decline);
                    continue;
                }
                Rest::Name(fields, local) => {
                    let record = self.b.tuple(&parts(fields));
                    self.bind(*local, record);
                    continue;
                }
                Rest::OneOf(fields, passing, alternatives) => {
                    self.one_of(alternatives, *passing, &parts(fields), decline);
                    continue;
                }
                Rest::Converted(fields, passing, conversion, owner, span, inner) => {
                    let vars = self.convert_parts(parts(fields), *passing, conversion.sides()[0], owner.other(), *span);
                    let row = std::slice::from_ref(*inner);
                    self.dispatch_rows(&[row], &[*passing], &vars, Failure::Jump(decline), &mut |_, _| {});
                    continue;
                }
                Rest::Instance(part, token) => self.b.operate("identical", &[bound[*part], self.var(*token)]),
            };
            self.require(holds, decline);
        }
    }

    /// Goes on if a condition holds.
    fn require(&mut self, holds: Var, decline: Option<Label>) {
        let next = self.b.label();
        self.b.branch(holds, next, decline.expect("a rule that may fail is guarded"));
        self.b.enter(next);
    }

    /// Goes on if a value matches.
    fn guard(&mut self, pattern: &Pattern, var: Var, decline: Option<Label>) {
        let row = std::slice::from_ref(pattern);
        self.dispatch_rows(&[row], &[Passing::Whole], &[var], Failure::Jump(decline), &mut |_, _| {});
    }

    fn items(&mut self, items: &[Pattern], ty: &Type, vector: Var, decline: Option<Label>) {
        self.promise(vector, &Base::Vector.applied_to(ty.clone()));
        let lengths = [self.b.operate("array_length", &[vector]), self.b.constant(Constant::Int(items.len() as i64))];
        let fits = self.b.operate("identical", &lengths);
        self.require(fits, decline);
        for (pattern, index) in items.iter().zip(0..).filter(|(pattern, _)| !matches!(pattern, Pattern::Any)) {
            let index = self.b.constant(Constant::Int(index));
            let item = self.b.operate("array_get", &[vector, index]);
            self.promise(item, ty);
            self.guard(pattern, item, decline);
        }
    }

    fn one_of(&mut self, alternatives: &[Pattern], passing: Passing, vars: &[Var], decline: Option<Label>) {
        let mut locals = Vec::new();
        alternatives[0].variables(&mut locals);
        let (matched, params) = self.b.join(locals.len());
        let rows: Vec<&[Pattern]> = alternatives.iter().map(std::slice::from_ref).collect();
        self.dispatch_rows(&rows, &[passing], vars, Failure::Jump(decline), &mut |this, _| {
            this.b.jump(matched, &locals.iter().map(|local| this.var(*local)).collect::<Vec<_>>());
        });
        self.b.enter(matched);
        locals.into_iter().zip(params).for_each(|(local, param)| self.bind(local, param));
    }

    /// A pattern for each of the values that carry the subject.
    fn spread_pattern<'p>(&self, pattern: &'p Pattern, passing: Passing, plan: &mut RulePlan<'p>) -> Vec<Core> {
        let Passing::Fields(width) = passing else { return vec![self.translate(pattern, plan)] };
        let anything = || vec![Core::any(); width as usize];
        let (kept, cells) = match pattern {
            Pattern::Bind(_, inner) => {
                let cells = self.spread_pattern(inner, passing, plan);
                plan.keep_all(cells)
            }
            Pattern::Or(_) | Pattern::Converted(..) => plan.keep_all(anything()),
            _ => match pattern.fields(self.types) {
                Some(fields) => return fields.into_iter().map(|field| self.translate(field, plan)).collect(),
                None => return anything(),
            },
        };
        match pattern {
            Pattern::Bind(local, _) => plan.rest.push(Rest::Name(kept, *local)),
            Pattern::Converted(it, owner, span, inner) => {
                plan.rest.push(Rest::Converted(kept, passing, it, *owner, *span, inner))
            }
            _ => plan.rest.push(Rest::OneOf(kept, passing, alternatives(pattern))),
        }
        cells
    }

    fn translate<'p>(&self, pattern: &'p Pattern, plan: &mut RulePlan<'p>) -> Core {
        let later = |plan: &mut RulePlan<'p>, rest: &dyn Fn(usize) -> Rest<'p>| {
            let (part, core) = plan.keep(Core::any());
            plan.rest.push(rest(part));
            core
        };
        match pattern {
            Pattern::Any => Core::any(),
            Pattern::Bind(local, inner) => {
                let number = plan.bindings.len();
                plan.bindings.push(Some(*local));
                self.translate(inner, plan).bind_as(number)
            }
            Pattern::Literal(literal, ty) => Core::constant(self.constant(literal, ty)),
            Pattern::Record(..) | Pattern::Tuple(_) => {
                let fields = pattern.fields(self.types).unwrap_or_default();
                Core::tuple(fields.into_iter().map(|field| self.translate(field, plan))).among(1)
            }
            Pattern::Vector(items, ty) => later(plan, &|part| Rest::Items(part, items, ty)),
            Pattern::Construct(.., argument) => match (pattern.constructor().expect("it was checked"), argument) {
                (Con::Bool(truth), _) => Core::constant(Constant::Bool(*truth)).among(2),
                (Con::Ref, Some(inner)) => later(plan, &|part| Rest::Contents(part, inner)),
                (con, _) => self.constructor_pattern(con, argument.as_deref(), plan),
            },
            Pattern::Converted(it, owner, span, inner) => {
                later(plan, &|part| Rest::Converted(vec![part], Passing::Whole, it, *owner, *span, inner))
            }
            Pattern::Or(alternatives) => self
                .simple_alternatives(alternatives)
                .unwrap_or_else(|| later(plan, &|part| Rest::OneOf(vec![part], Passing::Whole, alternatives))),
        }
    }

    fn constructor_pattern<'p>(&self, con: &Con, argument: Option<&'p Pattern>, plan: &mut RulePlan<'p>) -> Core {
        let mut fields = match argument.zip(con.argument()) {
            Some((argument, passing)) => self.spread_pattern(argument, passing, plan),
            None => Vec::new(),
        };
        let Some(constructor) = con.variant().and_then(|variant| variant.constructor.as_ref()) else {
            return fields.pop().unwrap_or_else(Core::any);
        };
        if let Con::Exception(_, Some(token)) = con {
            let (part, field) = plan.keep(Core::any());
            plan.rest.push(Rest::Instance(part, *token));
            fields.push(field);
        }
        let shape = Core::constructor(constructor, fields);
        match con.siblings() {
            Some(count) => shape.among(count),
            None => shape,
        }
    }

    /// An or-pattern that the match compiler can do alone. Here that is one without variables.
    fn simple_alternatives(&self, alternatives: &[Pattern]) -> Option<Core> {
        let mut own = RulePlan::default();
        let translated =
            alternatives.iter().map(|it| Some(self.translate(it, &mut own)).filter(|_| own.bindings.is_empty()));
        translated.collect::<Option<Vec<_>>>().map(Core::or)
    }
}

fn alternatives(pattern: &Pattern) -> &[Pattern] {
    if let Pattern::Or(alternatives) = pattern { alternatives } else { std::slice::from_ref(pattern) }
}
