//! Pattern matching, by Core's match compiler.
//!
//! Some patterns are beyond it: what is inside a reference or a vector, whether an exception is this instance of its
//! declaration, and a name for a record whose fields came separately. The compiler binds those parts, and the
//! *rest* is done once the rule is reached, as a guard that may still pass to the next rule.

use modc_ir::{Arm, Constant, Handler, Label, Op, Prim, Promise, Shape, Subject, Var};

use super::Lowerer;
use crate::default_types::{Conversion, Side};
use crate::env::{Con, Passing};
use crate::initial;
use crate::syntax::ast::Span;
use crate::term::{Local, Pattern, Rules};
use crate::types::{Base, Type};

type Core = modc_ir::Pattern;

/// What happens if no rule matches.
#[derive(Clone, Copy)]
pub(super) enum Failure {
    Raise(&'static str, Span),
    Reraise(Handler),
    Jump(Label),
}

/// What one rule binds, by number, and what is left to do with that.
#[derive(Default)]
struct Plan<'p> {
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

impl Plan<'_> {
    /// Binds a part for the rest to use.
    fn keep(&mut self, inner: Core) -> (usize, Core) {
        self.bindings.push(None);
        (self.bindings.len() - 1, Core::Bind(self.bindings.len() - 1, Box::new(inner)))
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
            let mut plan = Plan::default();
            let mut cells: Vec<Core> = Vec::new();
            row.iter()
                .zip(passing)
                .for_each(|(pattern, passing)| cells.extend(self.spread_pattern(pattern, *passing, &mut plan)));
            let pattern =
                if let [_] = vars { cells.remove(0) } else { Core::Shape(Shape::Tuple(vars.len() as u32), cells) };
            arms.push(Arm { pattern, guarded: plan.may_fail() });
            plans.push(plan);
        }
        if let ([Arm { pattern, guarded: false }], [plan]) = (&arms[..], &plans[..])
            && let Some(bound) = plain_names(pattern, vars, plan.bindings.len())
        {
            self.complete(plan, &bound, None);
            return body(self, 0);
        }
        let found =
            self.b.match_arms(if let [only] = vars { Subject::Value(*only) } else { Subject::Tuple(vars) }, &arms);
        self.b.enter(found.failure);
        self.fail(failure);
        for (index, (entry, plan)) in found.entries.iter().zip(&plans).enumerate() {
            self.b.enter(entry.label);
            self.complete(plan, &entry.bindings, Some(entry.decline));
            body(self, index);
        }
    }

    fn fail(&mut self, failure: Failure) {
        match failure {
            Failure::Raise(name, span) => {
                self.at(span);
                let exception = self.b.emit(Op::Make(Shape::Constructor(initial::exception(name)), Vec::new()));
                self.b.emit(Op::Raise(exception));
            }
            Failure::Reraise(handler) => _ = self.b.emit(Op::Reraise(handler.value, handler.place)),
            Failure::Jump(label) => self.b.jump(label, &[]),
        }
    }

    /// Binds a rule's variables and does the rest. Without `decline` that cannot fail.
    fn complete(&mut self, plan: &Plan<'_>, bound: &[Var], decline: Option<Label>) {
        for (local, var) in plan.bindings.iter().zip(bound) {
            local.iter().for_each(|local| self.bind(*local, *var));
        }
        let decline = decline.unwrap_or_else(|| self.b.label());
        let parts = |indices: &[usize]| indices.iter().map(|index| bound[*index]).collect::<Vec<Var>>();
        for rest in &plan.rest {
            let holds = match rest {
                Rest::Contents(cell, inner) => {
                    self.b.promise(bound[*cell], Promise::Other);
                    let contents = self.prim(Prim::RefGet, [bound[*cell]]);
                    self.guard(inner, contents, decline);
                    continue;
                }
                Rest::Items(vector, items, ty) => {
                    self.items(items, ty, bound[*vector], decline);
                    continue;
                }
                Rest::Name(fields, local) => {
                    let record = self.tuple(parts(fields));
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
                Rest::Instance(part, token) => self.prim(Prim::Identical, [bound[*part], self.var(*token)]),
            };
            let next = self.b.label();
            self.b.branch(holds, next, decline);
            self.b.enter(next);
        }
    }

    /// Goes on if a value matches.
    fn guard(&mut self, pattern: &Pattern, var: Var, decline: Label) {
        let row = std::slice::from_ref(pattern);
        self.dispatch_rows(&[row], &[Passing::Whole], &[var], Failure::Jump(decline), &mut |_, _| {});
    }

    fn items(&mut self, items: &[Pattern], ty: &Type, vector: Var, decline: Label) {
        self.promise(vector, &Base::Vector.applied_to(ty.clone()));
        let lengths = [self.prim(Prim::ArrayLength, [vector]), self.b.constant(Constant::Int(items.len() as i64))];
        let (fits, next) = (self.prim(Prim::Identical, lengths), self.b.label());
        self.b.branch(fits, next, decline);
        self.b.enter(next);
        for (pattern, index) in items.iter().zip(0..).filter(|(pattern, _)| !matches!(pattern, Pattern::Any)) {
            let index = self.b.constant(Constant::Int(index));
            let item = self.prim(Prim::ArrayGet, [vector, index]);
            self.promise(item, ty);
            self.guard(pattern, item, decline);
        }
    }

    fn one_of(&mut self, alternatives: &[Pattern], passing: Passing, vars: &[Var], decline: Label) {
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
    fn spread_pattern<'p>(&self, pattern: &'p Pattern, passing: Passing, plan: &mut Plan<'p>) -> Vec<Core> {
        let Passing::Fields(width) = passing else { return vec![self.translate(pattern, plan)] };
        let anything = || vec![Core::Any; width as usize];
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

    fn translate<'p>(&self, pattern: &'p Pattern, plan: &mut Plan<'p>) -> Core {
        let later = |plan: &mut Plan<'p>, rest: &dyn Fn(usize) -> Rest<'p>| {
            let (part, core) = plan.keep(Core::Any);
            plan.rest.push(rest(part));
            core
        };
        match pattern {
            Pattern::Any => Core::Any,
            Pattern::Bind(local, inner) => {
                plan.bindings.push(Some(*local));
                Core::Bind(plan.bindings.len() - 1, Box::new(self.translate(inner, plan)))
            }
            Pattern::Literal(literal, ty) => Core::Constant(self.constant(literal, ty)),
            Pattern::Record(..) | Pattern::Tuple(_) => {
                let fields = pattern.fields(self.types).unwrap_or_default();
                let fields: Vec<Core> = fields.into_iter().map(|field| self.translate(field, plan)).collect();
                Core::OneOf(1, Box::new(Core::Shape(Shape::Tuple(fields.len() as u32), fields)))
            }
            Pattern::Vector(items, ty) => later(plan, &|part| Rest::Items(part, items, ty)),
            Pattern::Construct(.., argument) => match (pattern.constructor().expect("it was checked"), argument) {
                (Con::Bool(truth), _) => Core::OneOf(2, Box::new(Core::Constant(Constant::Bool(*truth)))),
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

    fn constructor_pattern<'p>(&self, con: &Con, argument: Option<&'p Pattern>, plan: &mut Plan<'p>) -> Core {
        let mut fields = match argument.zip(con.argument()) {
            Some((argument, passing)) => self.spread_pattern(argument, passing, plan),
            None => Vec::new(),
        };
        let Some(constructor) = con.variant().and_then(|variant| variant.constructor.clone()) else {
            return fields.pop().unwrap_or(Core::Any);
        };
        if let Con::Exception(_, Some(token)) = con {
            let (part, field) = plan.keep(Core::Any);
            plan.rest.push(Rest::Instance(part, *token));
            fields.push(field);
        }
        let shape = Core::Shape(Shape::Constructor(constructor), fields);
        match con.siblings() {
            Some(count) => Core::OneOf(count, Box::new(shape)),
            None => shape,
        }
    }

    /// An or-pattern that the match compiler can do alone. Here that is one without variables.
    fn simple_alternatives(&self, alternatives: &[Pattern]) -> Option<Core> {
        let mut own = Plan::default();
        let translated =
            alternatives.iter().map(|it| Some(self.translate(it, &mut own)).filter(|_| own.bindings.is_empty()));
        translated.collect::<Option<_>>().map(Core::Or)
    }
}

fn alternatives(pattern: &Pattern) -> &[Pattern] {
    if let Pattern::Or(alternatives) = pattern { alternatives } else { std::slice::from_ref(pattern) }
}

/// The bindings of a pattern that only gives names to the subject's variables, as most functions' patterns do.
fn plain_names(pattern: &Core, vars: &[Var], count: usize) -> Option<Vec<Var>> {
    let cells = match pattern {
        Core::Shape(_, cells) if vars.len() > 1 => cells,
        _ => std::slice::from_ref(pattern),
    };
    let mut bound = vec![vars[0]; count];
    for (mut cell, var) in cells.iter().zip(vars) {
        while let Core::Bind(index, inner) = cell {
            (bound[*index], cell) = (*var, inner);
        }
        if *cell != Core::Any {
            return None;
        }
    }
    Some(bound)
}
