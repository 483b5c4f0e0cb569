//! Lowers patterns, and the forms that match them.

use indexmap::IndexMap;
use modc_plugin::{Builder, Builtin, Label, Pattern as Core, Var};
use modc_source::report::{count, quote};
use rustc_hash::FxBuildHasher;
use smol_str::SmolStr;

use super::Lowerer;
use crate::syntax::Span;
use crate::syntax::ast::{Arm, Expr, ExprKind, Ident, Path, Pattern, PatternKind};

/// How deep a pattern may be in Core, where each item of a list lies inside the one before it.
const MAX_DEPTH: usize = 100_000;

/// A pattern in Core, and how many variables it names.
type Compiled = (Core, usize);

/// The variables of a pattern.
#[derive(Default)]
struct Variables<'p> {
    /// In the order of their numbers.
    all: IndexMap<&'p SmolStr, &'p Ident, FxBuildHasher>,
    /// The numbers of those bound so far, within the alternatives that are being read.
    bound: IndexMap<usize, Span, FxBuildHasher>,
}

/// The forms that match.
impl Lowerer {
    pub(super) fn case(&mut self, subject: &Expr, arms: &[Arm], span: Span) -> Var {
        let subject = self.subject(subject);
        self.at(span);
        let (done, result) = self.b.join(1);
        self.arms(&subject, arms, span, done);
        self.at(span);
        raise_match_failure(&mut self.b);
        self.b.enter(done);
        result[0]
    }

    pub(super) fn try_catch(&mut self, body: &Expr, arms: &[Arm], span: Span) -> Var {
        self.at(span);
        let (done, result) = self.b.join(1);
        let handler = self.b.enter_try();
        let value = self.expression(body);
        self.b.jump(done, &[value]);
        self.b.enter(handler.label);
        self.arms(&[handler.value], arms, span, done);
        self.at(span);
        self.b.reraise_from(handler);
        self.b.enter(done);
        result[0]
    }

    /// Evaluates `value`, and gives the values of the pattern's variables.
    pub(super) fn destructure(&mut self, written: &Pattern, compiled: &Compiled, value: &Expr) -> Vec<Var> {
        if let PatternKind::Variable(_) = written.kind {
            return vec![self.expression(value)];
        }
        let subject = self.subject(value);
        self.match_or_raise(&subject, compiled, written.span)
    }

    pub(super) fn bind_parameters(&mut self, patterns: &[Pattern], params: &[Var]) {
        let mut variables = Variables::default();
        let mut fields: Vec<Core> = patterns.iter().map(|pattern| self.convert(pattern, 0, &mut variables)).collect();
        let pattern = if let [_] = params { fields.remove(0) } else { Core::tuple(fields) };
        let vars = self.match_or_raise(params, &(pattern, variables.all.len()), patterns[0].span);
        for (name, var) in variables.all.into_values().zip(vars) {
            self.bind_local(name, var, 0);
        }
    }

    /// The values that are matched. A tuple that is written in place is not built.
    fn subject(&mut self, expr: &Expr) -> Vec<Var> {
        match &*expr.kind {
            ExprKind::Tuple(items) => self.expressions(items),
            _ => vec![self.expression(expr)],
        }
    }

    fn match_or_raise(&mut self, subject: &[Var], (pattern, count): &Compiled, span: Span) -> Vec<Var> {
        self.at(span);
        let bound = self.b.destructure(subject, pattern, raise_match_failure);
        self.padded(bound, *count)
    }

    /// A faulty pattern may bind fewer variables than it names. All come into scope, so that no use is another error.
    fn padded(&mut self, mut bound: Vec<Var>, count: usize) -> Vec<Var> {
        bound.resize_with(count, || self.b.unit());
        bound
    }

    /// Each arm gives its value to `done`. What is emitted next runs if none matches.
    fn arms(&mut self, subject: &[Var], arms: &[Arm], span: Span, done: Label) {
        let (patterns, names): (Vec<_>, Vec<_>) = arms.iter().map(|arm| self.pattern(&arm.pattern)).unzip();
        let compiled = patterns
            .into_iter()
            .zip(arms)
            .map(|((pattern, _), arm)| if arm.guard.is_some() { pattern.guarded() } else { pattern });
        self.at(span);
        let found = self.b.match_patterns(subject, &compiled.collect::<Vec<_>>());
        let is_sound = self.report.errors() == 0 && !self.incomplete;
        for ((arm, names), entry) in arms.iter().zip(names).zip(found.arms) {
            if is_sound && !entry.is_reachable {
                self.report
                    .warning(arm.pattern.span, "this arm is unreachable")
                    .help("no value that gets past the arms before it can match this pattern");
            }
            let mark = self.scope.mark();
            self.b.enter(entry.label);
            let bound = self.padded(entry.bindings, names.len());
            names.into_iter().zip(bound).for_each(|(name, var)| self.bind_local(name, var, 0));
            if let Some((guard, decline)) = arm.guard.as_ref().zip(entry.decline) {
                let body = self.b.label();
                self.condition(guard, body, decline);
                self.b.enter(body);
            }
            let value = self.expression(&arm.body);
            self.b.jump(done, &[value]);
            self.scope.restore(mark);
        }
        self.b.enter(found.failure);
    }
}

fn raise_match_failure(b: &mut Builder) {
    let failure = b.construct(&Builtin::MatchFailure.into(), &[]);
    b.raise(failure);
}

/// Patterns.
impl Lowerer {
    /// A pattern in Core, and its variables by their numbers.
    pub(super) fn pattern<'p>(&mut self, pattern: &'p Pattern) -> (Compiled, Vec<&'p Ident>) {
        let mut variables = Variables::default();
        let converted = self.convert(pattern, 0, &mut variables);
        ((converted, variables.all.len()), variables.all.into_values().collect())
    }

    fn convert<'p>(&mut self, pattern: &'p Pattern, depth: usize, variables: &mut Variables<'p>) -> Core {
        let depth = depth
            + match &pattern.kind {
                PatternKind::List(items, _) => items.len() + 1,
                PatternKind::As(_, names) => names.len() + 1,
                _ => 1,
            };
        if depth > MAX_DEPTH {
            self.report.error(pattern.span, format!("this pattern is too long: the limit is {MAX_DEPTH} items"));
            self.scope.is_uncertain = true;
            return Core::any();
        }
        let mut all = |this: &mut Self, patterns: &'p [Pattern]| -> Vec<Core> {
            patterns.iter().map(|pattern| this.convert(pattern, depth, variables)).collect()
        };
        match &pattern.kind {
            PatternKind::Any => Core::any(),
            PatternKind::Literal(constant) => Core::constant(constant.clone()),
            PatternKind::Tuple(items) => Core::tuple(all(self, items)),
            PatternKind::Constructor(path, fields) => {
                let fields = all(self, fields);
                self.constructor_pattern(path, fields, pattern.span)
            }
            PatternKind::List(items, rest) => {
                let items = all(self, items);
                let rest = match rest {
                    Some(rest) => self.convert(rest, depth, variables),
                    None => Core::constructor(&Builtin::Nil.into(), []),
                };
                let cons = Builtin::Cons.into();
                items.into_iter().rfold(rest, |rest, item| Core::constructor(&cons, [item, rest]))
            }
            PatternKind::Variable(name) => self.variable(name, Core::any(), variables),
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
                    (name.text.as_str(), self.convert(field, depth, variables))
                });
                Core::record(fields)
            }
            PatternKind::Or(alternatives) => self.alternatives(alternatives, depth, variables),
        }
    }

    fn variable<'p>(&mut self, name: &'p Ident, inner: Core, variables: &mut Variables<'p>) -> Core {
        let entry = variables.all.entry(&name.text);
        let number = entry.index();
        entry.or_insert(name);
        if let Some(first) = variables.bound.insert(number, name.span) {
            self.defined_twice("name", name, first);
        }
        inner.bind_as(number)
    }

    fn constructor_pattern(&mut self, path: &Path, fields: Vec<Core>, span: Span) -> Core {
        match self.resolve_constructor(path, fields.len()) {
            Some(constructor) if constructor.fields() == fields.len() => {
                return Core::constructor(&constructor, fields);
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
        Core::tuple(fields)
    }

    fn alternatives<'p>(&mut self, patterns: &'p [Pattern], depth: usize, variables: &mut Variables<'p>) -> Core {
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
        Core::or(converted)
    }
}
