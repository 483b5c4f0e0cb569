//! Lowers expressions, each to the variable that holds its value.

use modc_plugin::{Builder, Var};
use rustc_hash::FxHashMap;

use super::Lowerer;
use super::scope::{Level, Value};
use crate::syntax::Span;
use crate::syntax::ast::{Binding, Expr, ExprKind, Ident, Lambda, Pattern, PatternKind, Step};

impl Lowerer {
    pub(super) fn expression(&mut self, expr: &Expr) -> Var {
        match &*expr.kind {
            ExprKind::Literal(constant) => self.emit([], expr, |b, _| b.constant(constant.clone())),
            ExprKind::Value(_) | ExprKind::Constructor(_) | ExprKind::Primitive(_) => self.apply(expr, None),
            ExprKind::Apply(..) => self.apply(expr, None),
            ExprKind::Fn(lambda) => self.lambda(None, lambda, expr.span),
            ExprKind::Block(steps, result) => self.block(steps, |this| this.expression(result)),
            ExprKind::If(branches, otherwise) => self.conditional(branches, otherwise.as_ref(), expr.span),
            ExprKind::Chain(first, links) => self.chain(first, links),
            ExprKind::Select(record, fields) => self.select(record, fields),
            ExprKind::Record(base, fields) => self.record(base.as_ref(), fields, expr.span),
            ExprKind::Case(subject, arms) => self.case(subject, arms, expr.span),
            ExprKind::Try(body, arms) => self.try_catch(body, arms, expr.span),
            ExprKind::Read(cell) => self.emit([cell], expr, |b, cell| b.operate_checked("ref_get", cell)),
            ExprKind::Raise(value) => self.emit([value], expr, |b, value| b.raise(value[0])),
            ExprKind::Negate(number) => self.emit([number], expr, |b, number| b.operate("negate", number)),
            ExprKind::Tuple(items) => self.emit(items, expr, Builder::tuple),
            ExprKind::List(items) => self.emit(items, expr, Builder::list),
        }
    }

    /// Evaluates the parts of an expression, and then makes the whole of them.
    fn emit<'e>(
        &mut self,
        parts: impl IntoIterator<Item = &'e Expr>,
        whole: &Expr,
        make: impl FnOnce(&mut Builder, &[Var]) -> Var,
    ) -> Var {
        let parts = self.expressions(parts);
        self.at(whole.span);
        make(&mut self.b, &parts)
    }

    pub(super) fn expressions<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) -> Vec<Var> {
        exprs.into_iter().map(|expr| self.expression(expr)).collect()
    }

    /// Runs the steps, and then `rest` in their scope.
    pub(super) fn block<T>(&mut self, steps: &[Step], rest: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.scope.mark();
        steps.iter().for_each(|step| self.step(step));
        let result = rest(self);
        self.scope.restore(mark);
        result
    }

    fn step(&mut self, step: &Step) {
        match step {
            Step::Let(pattern, value) => {
                self.local_value(pattern, value);
            }
            Step::Fun(bindings) => {
                self.require_distinct("name", bindings.iter().map(|binding| &binding.name));
                self.local_functions(bindings);
            }
            Step::With(module) => {
                let module = self.module(module, &Level::Local);
                self.scope.open(&self.signatures[module]);
                if self.signatures[module].hole.is_some() {
                    self.scope.open_hole = Some(module);
                }
            }
            Step::Do(action) => {
                self.expression(action);
            }
        }
    }

    pub(super) fn require_distinct<'n>(&mut self, what: &str, names: impl Iterator<Item = &'n Ident>) {
        let mut seen = FxHashMap::default();
        for name in names {
            let first = *seen.entry(&name.text).or_insert(name.span);
            if first != name.span {
                self.defined_twice(what, name, first);
            }
        }
    }

    pub(super) fn bind_local(&mut self, name: &Ident, var: Var, arity: usize) {
        self.b.name(var, &name.text);
        self.scope.values.bind(name.text.clone(), Value::Local { var, arity });
    }

    /// Brings the pattern's names into scope, and gives them.
    pub(super) fn local_value<'p>(&mut self, pattern: &'p Pattern, value: &Expr) -> Vec<&'p Ident> {
        if let (PatternKind::Variable(name), ExprKind::Fn(lambda)) = (&pattern.kind, &*value.kind) {
            let function = self.lambda(Some(&name.text), lambda, value.span);
            self.bind_local(name, function, lambda.params.len());
            return vec![name];
        }
        let (compiled, names) = self.pattern(pattern);
        for (var, name) in self.destructure(pattern, &compiled, value).into_iter().zip(&names) {
            self.bind_local(name, var, 0);
        }
        names
    }

    pub(super) fn local_functions(&mut self, bindings: &[Binding]) {
        self.at(bindings[0].name.span);
        let functions =
            self.b.declare_group(&bindings.iter().map(|binding| binding.name.text.as_str()).collect::<Vec<_>>());
        for (binding, &function) in bindings.iter().zip(&functions) {
            self.bind_local(&binding.name, function, binding.lambda.params.len());
        }
        for binding in bindings {
            self.at(binding.name.span);
            let params = self.b.begin_member(binding.lambda.params.len());
            let result = self.function_body(&binding.lambda, &params);
            self.b.end_lambda(result);
        }
    }

    fn lambda(&mut self, name: Option<&str>, lambda: &Lambda, span: Span) -> Var {
        self.at(span);
        let params = match name {
            Some(name) => self.b.begin_named_lambda(name, lambda.params.len()),
            None => self.b.begin_lambda(lambda.params.len()),
        };
        let result = self.function_body(lambda, &params);
        self.b.end_lambda(result)
    }

    /// Fills the function that has just begun, and gives its result.
    pub(super) fn function_body(&mut self, lambda: &Lambda, params: &[Var]) -> Var {
        let mark = self.scope.mark();
        self.bind_parameters(&lambda.params, params);
        let result = self.expression(&lambda.body);
        self.scope.restore(mark);
        result
    }

    fn conditional(&mut self, branches: &[(Expr, Expr)], otherwise: Option<&Expr>, span: Span) -> Var {
        self.at(span);
        let (done, result) = self.b.join(1);
        for (condition, branch) in branches {
            let (yes, no) = (self.b.label(), self.b.label());
            self.condition(condition, yes, no);
            self.b.enter(yes);
            let value = self.expression(branch);
            self.b.jump(done, &[value]);
            self.b.enter(no);
        }
        self.at(span);
        let value = match otherwise {
            Some(branch) => self.expression(branch),
            None => self.b.unit(),
        };
        self.b.jump(done, &[value]);
        self.b.enter(done);
        result[0]
    }

    fn select(&mut self, record: &Expr, fields: &[Ident]) -> Var {
        let record = self.expression(record);
        fields.iter().fold(record, |record, field| {
            self.at(field.span);
            self.b.select(record, &field.text)
        })
    }

    fn record(&mut self, base: Option<&Expr>, fields: &[(Ident, Expr)], span: Span) -> Var {
        self.require_distinct("field", fields.iter().map(|(name, _)| name));
        let base = base.map(|base| self.expression(base));
        let fields: Vec<(&Ident, Var)> = fields.iter().map(|(name, value)| (name, self.expression(value))).collect();
        if let Some(base) = base {
            return fields.into_iter().fold(base, |record, (field, value)| {
                self.at(field.span);
                self.b.replace(record, &field.text, value)
            });
        }
        self.at(span);
        self.b.record(&fields.into_iter().map(|(name, value)| (name.text.as_str(), value)).collect::<Vec<_>>())
    }
}
