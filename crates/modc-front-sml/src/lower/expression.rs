//! Expressions and the bindings of a `let`.

use modc_plugin::{Constant, Label, Var};

use super::Lowerer;
use super::matching::Failure;
use crate::default_types::Side;
use crate::env::{Access, Con, Passing};
use crate::syntax::ast::Span;
use crate::term::{Binding, Function, Local, Rules, Term, TermKind, symbol};
use crate::types::Type;

impl Lowerer<'_, '_> {
    pub(super) fn expression(&mut self, term: &Term) -> Var {
        match &term.kind {
            TermKind::Literal(literal, ty) => {
                self.at(term.span);
                self.b.constant(self.constant(literal, ty))
            }
            TermKind::Use(..) | TermKind::Selector(..) | TermKind::Overloaded(_) => self.apply(term, &[], term.span),
            TermKind::Apply(head, args) => self.apply_in_frame(term, head, args),
            TermKind::Record(fields) => {
                let fields = self.fields(fields);
                self.at(term.span);
                self.b.tuple(&fields)
            }
            TermKind::List(items) => {
                let items: Vec<Var> = items.iter().map(|item| self.expression(item)).collect();
                self.at(term.span);
                self.b.list(&items)
            }
            TermKind::Vector(items, ty) => {
                let items: Vec<Var> = items.iter().map(|item| self.expression(item)).collect();
                self.at(term.span);
                self.vector(&items, ty)
            }
            TermKind::Sequence(steps) => {
                steps.iter().map(|step| self.expression(step)).reduce(|_, last| last).expect("it has steps")
            }
            TermKind::Let(bindings, body) => {
                bindings.iter().for_each(|binding| self.binding(binding));
                self.expression(body)
            }
            TermKind::If(parts) => self.joining(|this, done| {
                let (yes, no) = (this.b.label(), this.b.label());
                this.condition(&parts[0], yes, no);
                for (label, branch) in [(yes, &parts[1]), (no, &parts[2])] {
                    this.b.enter(label);
                    this.finish(branch, done);
                }
            }),
            TermKind::While(parts) => self.while_loop(&parts[0], &parts[1], term.span),
            TermKind::Case(subject, rules) => {
                let (passing, vars) = self.subject(subject);
                self.joining(|this, done| {
                    this.rules(rules, &[passing], &vars, Failure::Raise("Match", term.span), done)
                })
            }
            TermKind::Handle(body, rules) => self.joining(|this, done| {
                let frames = this.save_frames(term.span);
                let handler = this.b.enter_try();
                this.finish(body, done);
                this.b.enter(handler.label);
                this.resume_frames(frames, term.span);
                this.rules(rules, &[Passing::Whole], &[handler.value], Failure::Reraise(handler), done);
            }),
            TermKind::Raise(raised) => {
                let value = self.expression(raised);
                self.note_raise(raised, value);
                self.at(term.span);
                self.b.raise(value)
            }
            TermKind::Coerced(inner, conversion) => {
                let value = self.expression(inner);
                self.at(term.span);
                self.convert(value, conversion, Side::Program, term.span)
            }
            TermKind::Fn(rules, ty) => {
                self.at(term.span);
                let params = self.b.begin_lambda(1);
                let result = self.function_body("fn", rules, &[Passing::Whole], &params, ty, term.span);
                self.b.end_lambda(result)
            }
        }
    }

    /// Gives the value with which the branches that `emit` makes jump to its label.
    pub(super) fn joining(&mut self, emit: impl FnOnce(&mut Self, Label)) -> Var {
        let (done, result) = self.b.join(1);
        emit(self, done);
        self.b.enter(done);
        result[0]
    }

    pub(super) fn finish(&mut self, term: &Term, done: Label) {
        let result = self.expression(term);
        self.b.jump(done, &[result]);
    }

    /// Evaluates a record's fields in the order written, and gives them in the order of their labels.
    pub(super) fn fields(&mut self, fields: &[(usize, Term)]) -> Vec<Var> {
        let mut vars: Vec<(usize, Var)> =
            fields.iter().map(|(index, field)| (*index, self.expression(field))).collect();
        vars.sort_unstable_by_key(|(index, _)| *index);
        vars.into_iter().map(|(_, var)| var).collect()
    }

    /// The first item decides how a vector is laid out.
    fn vector(&mut self, items: &[Var], ty: &Type) -> Var {
        let Some(&first) = items.first() else { return self.b.operate("vector_empty", &[]) };
        let length = self.b.constant(Constant::Int(items.len() as i64));
        let vector = self.b.operate("vector_make", &[length, first]);
        self.promise(vector, ty);
        for (&item, index) in items.iter().zip(0..) {
            let index = self.b.constant(Constant::Int(index));
            self.b.operate("array_set", &[vector, index, item]);
        }
        vector
    }

    /// What is matched. A tuple that is written out is not built.
    fn subject(&mut self, term: &Term) -> (Passing, Vec<Var>) {
        match &term.kind {
            TermKind::Record(fields) if fields.len() > 1 => (Passing::Fields(fields.len() as u32), self.fields(fields)),
            _ => (Passing::Whole, vec![self.expression(term)]),
        }
    }

    /// Jumps by the truth of a term, without making a boolean of `andalso`, `orelse` or `not`.
    fn condition(&mut self, term: &Term, yes: Label, no: Label) {
        match &term.kind {
            TermKind::Use(Access::Constructor(Con::Bool(truth)), ..) => self.b.jump(if *truth { yes } else { no }, &[]),
            TermKind::If(parts) => {
                let (first, second) = (self.b.label(), self.b.label());
                self.condition(&parts[0], first, second);
                for (label, part) in [(first, &parts[1]), (second, &parts[2])] {
                    self.b.enter(label);
                    self.condition(part, yes, no);
                }
            }
            TermKind::Apply(head, args)
                if let TermKind::Use(Access::Primitive(name), ..) = &head.kind
                    && name == "not" =>
            {
                self.condition(&args[0], no, yes);
            }
            _ => {
                let truth = self.expression(term);
                self.b.branch(truth, yes, no);
            }
        }
    }

    /// Core has no cycles, so a loop is a function that calls itself.
    fn while_loop(&mut self, condition: &Term, body: &Term, span: Span) -> Var {
        self.at(span);
        let function = self.b.declare_group(&["while"])[0];
        let unit = self.b.begin_member(1)[0];
        let result = self.joining(|this, done| {
            let (again, stop) = (this.b.label(), this.b.label());
            this.condition(condition, again, stop);
            this.b.enter(again);
            this.expression(body);
            this.at(span);
            let rest = this.b.apply(function, &[unit]);
            this.b.jump(done, &[rest]);
            this.b.enter(stop);
            this.b.jump(done, &[unit]);
        });
        self.b.end_lambda(result);
        let unit = self.b.unit();
        self.b.apply(function, &[unit])
    }

    /// Fills a function that has begun, and gives its result.
    pub(super) fn function_body(
        &mut self,
        name: &str,
        rules: &Rules,
        passing: &[Passing],
        params: &[Var],
        ty: &Type,
        span: Span,
    ) -> Var {
        self.b.function_type(self.type_digest(ty));
        self.in_frame(name, rules, span, |this| {
            this.joining(|this, done| this.rules(rules, passing, params, Failure::Raise("Match", span), done))
        })
    }

    pub(super) fn binding(&mut self, binding: &Binding) {
        match binding {
            Binding::Value(patterns, term, span) => {
                let (passing, vars) = self.subject(term);
                self.at(*span);
                self.dispatch(patterns, &[passing], &vars, Failure::Raise("Bind", *span), &mut |_, _| {});
            }
            Binding::Functions(group) => self.local_functions(group),
            Binding::Exception(token) => {
                let unit = self.b.unit();
                let cell = self.b.operate("ref_new", &[unit]);
                self.bind(*token, cell);
            }
        }
    }

    fn local_functions(&mut self, group: &[(Local, Function)]) {
        let locals = self.locals;
        self.at(group[0].1.span);
        let labels: Vec<String> = group.iter().map(|(local, _)| symbol(&locals[local.0 as usize].name)).collect();
        let vars = self.b.declare_group(&labels.iter().map(String::as_str).collect::<Vec<_>>());
        for ((local, function), var) in group.iter().zip(&vars) {
            // One that is passed on would need a second closure around it, to take its tuples apart.
            let choose = |passing: &Passing| if locals[local.0 as usize].is_passed { Passing::Whole } else { *passing };
            self.passing.insert(*local, function.passing.iter().map(choose).collect());
            self.bind(*local, *var);
        }
        for (local, function) in group {
            let passing = self.passing[local].clone();
            self.at(function.span);
            let params = self.b.begin_member(passing.iter().map(|it| it.width()).sum());
            let name = &locals[local.0 as usize].name;
            let result = self.function_body(name, &function.rules, &passing, &params, &function.ty, function.span);
            self.b.end_lambda(result);
        }
    }
}
