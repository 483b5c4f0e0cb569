//! Lowers patterns, and the forms that match them.

use indexmap::IndexMap;
use modc_ir::report::{count, quote};
use modc_ir::{self as ir, Builtin, Op, Shape, Subject, Var};
use rustc_hash::FxBuildHasher;
use smol_str::SmolStr;

use super::Lowerer;
use crate::syntax::Span;
use crate::syntax::ast::{Arm, Expr, ExprKind, Ident, Path, Pattern, PatternKind};

/// How deep a pattern may be in Core, where each item of a list lies inside the one before it.
const MAX_DEPTH: usize = 100_000;

/// The variables of a pattern.
#[derive(Default)]
struct Variables<'p> {
    /// In the order of their numbers.
    all: IndexMap<&'p SmolStr, &'p Ident, FxBuildHasher>,
    /// The numbers of those bound so far, within the alternatives that are being read.
    bound: IndexMap<usize, Span, FxBuildHasher>,
}

/// The values of a subject. A tuple that is written in place is not built.
enum Evaluated {
    Value(Var),
    Tuple(Vec<Var>),
}

impl Evaluated {
    fn subject(&self) -> Subject<'_> {
        match self {
            Evaluated::Value(var) => Subject::Value(*var),
            Evaluated::Tuple(vars) => Subject::Tuple(vars),
        }
    }
}

/// The forms that match.
impl Lowerer {
    pub(super) fn case(&mut self, subject: &Expr, arms: &[Arm], span: Span) -> Var {
        let subject = self.subject(subject);
        self.at(span);
        let (done, result) = self.b.join(1);
        self.arms(subject.subject(), arms, span, done);
        self.raise_match_failure(span);
        self.b.enter(done);
        result[0]
    }

    pub(super) fn try_catch(&mut self, body: &Expr, arms: &[Arm], span: Span) -> Var {
        self.at(span);
        let (done, result) = self.b.join(1);
        let handler = self.b.begin_try();
        let value = self.expression(body);
        self.b.jump(done, &[value]);
        self.b.enter(handler.label);
        self.arms(Subject::Value(handler.value), arms, span, done);
        self.at(span);
        self.b.emit(Op::Reraise(handler.value, handler.place));
        self.b.enter(done);
        result[0]
    }

    /// Evaluates `value`, and gives the values of the pattern's variables.
    pub(super) fn destructure(&mut self, pattern: ir::Pattern, span: Span, value: &Expr) -> Vec<Var> {
        if matches!(&pattern, ir::Pattern::Bind(_, inner) if **inner == ir::Pattern::Any) {
            return vec![self.expression(value)];
        }
        let subject = self.subject(value);
        self.match_or_raise(subject.subject(), pattern, span)
    }

    pub(super) fn bind_parameters(&mut self, patterns: &[Pattern], params: &[Var]) {
        let mut variables = Variables::default();
        let fields = patterns.iter().map(|pattern| self.convert(pattern, 0, &mut variables)).collect();
        let pattern = ir::Pattern::Shape(Shape::Tuple(params.len() as u32), fields);
        let vars = self.match_or_raise(Subject::Tuple(params), pattern, patterns[0].span);
        for (name, var) in variables.all.into_values().zip(vars) {
            self.bind_local(name, var, 0);
        }
    }

    fn subject(&mut self, expr: &Expr) -> Evaluated {
        match &*expr.kind {
            ExprKind::Tuple(items) => Evaluated::Tuple(self.expressions(items)),
            _ => Evaluated::Value(self.expression(expr)),
        }
    }

    fn match_or_raise(&mut self, subject: Subject<'_>, pattern: ir::Pattern, span: Span) -> Vec<Var> {
        self.at(span);
        let mut found = self.b.match_arms(subject, &[ir::Arm { pattern, guarded: false }]);
        if !found.exhaustive {
            self.b.enter(found.failure);
            self.raise_match_failure(span);
        }
        let entry = found.entries.swap_remove(0);
        self.b.enter(entry.label);
        entry.bindings
    }

    /// Each arm gives its value to `done`. What is emitted next runs if none matches.
    fn arms(&mut self, subject: Subject<'_>, arms: &[Arm], span: Span, done: ir::Label) {
        let (patterns, names): (Vec<_>, Vec<_>) = arms.iter().map(|arm| self.pattern(&arm.pattern)).unzip();
        let compiled =
            patterns.into_iter().zip(arms).map(|(pattern, arm)| ir::Arm { pattern, guarded: arm.guard.is_some() });
        self.at(span);
        let found = self.b.match_arms(subject, &compiled.collect::<Vec<_>>());
        let is_sound = self.report.errors() == 0 && !self.incomplete;
        for ((arm, names), entry) in arms.iter().zip(names).zip(found.entries) {
            if is_sound && !entry.reachable {
                self.report
                    .warning(arm.pattern.span, "this arm is unreachable")
                    .help("no value that gets past the arms before it can match this pattern");
            }
            let mark = self.scope.mark();
            self.b.enter(entry.label);
            names.into_iter().zip(entry.bindings).for_each(|(name, var)| self.bind_local(name, var, 0));
            if let Some(guard) = &arm.guard {
                let body = self.b.label();
                self.condition(guard, body, entry.decline);
                self.b.enter(body);
            }
            let value = self.expression(&arm.body);
            self.b.jump(done, &[value]);
            self.scope.restore(mark);
        }
        self.b.enter(found.failure);
    }

    fn raise_match_failure(&mut self, span: Span) {
        self.at(span);
        let failure = self.b.emit(Op::Make(Builtin::MatchFailure.into(), Vec::new()));
        self.b.emit(Op::Raise(failure));
    }
}

/// Patterns.
impl Lowerer {
    /// A pattern in Core, and its variables by their numbers.
    pub(super) fn pattern<'p>(&mut self, pattern: &'p Pattern) -> (ir::Pattern, Vec<&'p Ident>) {
        let mut variables = Variables::default();
        let converted = self.convert(pattern, 0, &mut variables);
        (converted, variables.all.into_values().collect())
    }

    fn convert<'p>(&mut self, pattern: &'p Pattern, depth: usize, variables: &mut Variables<'p>) -> ir::Pattern {
        let depth = depth
            + match &pattern.kind {
                PatternKind::List(items, _) => items.len() + 1,
                PatternKind::As(_, names) => names.len() + 1,
                _ => 1,
            };
        if depth > MAX_DEPTH {
            self.report.error(pattern.span, format!("this pattern is too long: the limit is {MAX_DEPTH} items"));
            self.scope.is_uncertain = true;
            return ir::Pattern::Any;
        }
        let mut all = |this: &mut Self, patterns: &'p [Pattern]| -> Vec<ir::Pattern> {
            patterns.iter().map(|pattern| this.convert(pattern, depth, variables)).collect()
        };
        match &pattern.kind {
            PatternKind::Any => ir::Pattern::Any,
            PatternKind::Literal(constant) => ir::Pattern::Constant(constant.clone()),
            PatternKind::Tuple(items) => ir::Pattern::Shape(Shape::Tuple(items.len() as u32), all(self, items)),
            PatternKind::Constructor(path, fields) => {
                let fields = all(self, fields);
                self.constructor_pattern(path, fields, pattern.span)
            }
            PatternKind::List(items, rest) => {
                let items = all(self, items);
                let rest = match rest {
                    Some(rest) => self.convert(rest, depth, variables),
                    None => ir::Pattern::Shape(Builtin::Nil.into(), Vec::new()),
                };
                items.into_iter().rfold(rest, |rest, item| ir::Pattern::Shape(Builtin::Cons.into(), vec![item, rest]))
            }
            PatternKind::Variable(name) => self.variable(name, ir::Pattern::Any, variables),
            PatternKind::As(inner, names) => {
                let inner = self.convert(inner, depth, variables);
                names.iter().fold(inner, |inner, name| self.variable(name, inner, variables))
            }
            PatternKind::Record(fields) => {
                let errors = self.report.errors();
                self.require_distinct("field", fields.iter().map(|(name, _)| name));
                let repeats = self.report.errors() > errors;
                let fields = fields.iter().map(|(name, field)| {
                    if repeats {
                        variables.bound.clear();
                    }
                    (name.text.clone(), self.convert(field, depth, variables))
                });
                ir::Pattern::Fields(fields.collect())
            }
            PatternKind::Or(alternatives) => self.alternatives(alternatives, depth, variables),
        }
    }

    fn variable<'p>(&mut self, name: &'p Ident, inner: ir::Pattern, variables: &mut Variables<'p>) -> ir::Pattern {
        let entry = variables.all.entry(&name.text);
        let number = entry.index();
        entry.or_insert(name);
        if let Some(first) = variables.bound.insert(number, name.span) {
            self.defined_twice("name", name, first);
        }
        ir::Pattern::Bind(number, Box::new(inner))
    }

    fn constructor_pattern(&mut self, path: &Path, fields: Vec<ir::Pattern>, span: Span) -> ir::Pattern {
        match self.resolve_constructor(path, fields.len()) {
            Some(constructor) if constructor.fields() == fields.len() => {
                return ir::Pattern::Shape(Shape::Constructor(constructor), fields);
            }
            Some(constructor) => {
                let (name, wanted) = (quote(&path.name.text), count(constructor.fields(), "field"));
                let help = match fields.len() {
                    0 => Some("as a parameter or a field, a constructor and its own fields need parentheses"),
                    given => (given < constructor.fields()).then_some("write `_` for a field that does not matter"),
                };
                self.report
                    .error(span, format!("{name} has {wanted}, but this pattern has {}", fields.len()))
                    .maybe_help(help);
            }
            None => {}
        }
        // Its variables still come into scope, so that their uses are no further errors.
        ir::Pattern::Shape(Shape::Tuple(fields.len() as u32), fields)
    }

    fn alternatives<'p>(
        &mut self,
        patterns: &'p [Pattern],
        depth: usize,
        variables: &mut Variables<'p>,
    ) -> ir::Pattern {
        let (outer, mut first, mut converted) = (variables.bound.len(), None, Vec::new());
        for pattern in patterns {
            converted.push(self.convert(pattern, depth, variables));
            let own = variables.bound.split_off(outer.min(variables.bound.len()));
            let first = first.get_or_insert_with(|| own.clone());
            let lacking = first.keys().find(|number| !own.contains_key(*number)).map(|&number| (number, pattern.span));
            let extra =
                own.keys().find(|number| !first.contains_key(*number)).map(|&number| (number, patterns[0].span));
            if let Some((number, span)) = lacking.or(extra) {
                let name = variables.all[number];
                self.report
                    .error(span, format!("this alternative does not bind {}", quote(&name.text)))
                    .related(name.span, "another binds it here");
            }
        }
        variables.bound.extend(first.unwrap_or_default());
        ir::Pattern::Or(converted)
    }
}
