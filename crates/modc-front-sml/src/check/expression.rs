//! Expressions. Each gives a term and its type.

use modc_source::report::quote;

use super::Checker;
use super::coverage::RuleUse;
use super::lookup::spell;
use super::pattern::Binder;
use super::state::Pending;
use crate::env::{Access, Con, EnvEntry, Source, Status, Value};
use crate::syntax::ast::{Dec, Exp, ExpKind, Ident, Literal, Pat, Path, Rule, Span, Symbol};
use crate::term::{Rules, Term, TermKind};
use crate::types::{Base, Class, Head, Sort, Type, compare_labels};
use crate::{Verdict, primitive};

fn boolean(truth: bool, span: Span) -> Term {
    Term { kind: TermKind::Use(Access::Constructor(Con::Bool(truth)), Base::Bool.ty(), Status::Constructor), span }
}

fn failed() -> (TermKind, Type) {
    (TermKind::Use(Access::Absent, Type::error(), Status::Variable), Type::error())
}

impl Checker<'_, '_> {
    pub(super) fn expression(&mut self, exp: &Exp) -> (Term, Type) {
        let span = exp.span;
        let (kind, ty) = match &exp.kind {
            ExpKind::Literal(literal) => {
                let ty = self.literal(literal, span);
                (TermKind::Literal(literal.clone(), ty.clone()), ty)
            }
            ExpKind::Name(path) => self.name(path, false),
            ExpKind::Record(fields) => self.record(fields),
            ExpKind::Selector(label) => {
                let field = self.types.fresh();
                let record = self.flexible(vec![(label.name.clone(), field.clone())], span);
                (TermKind::Selector(label.name.clone(), record.clone()), Type::function(record, field))
            }
            ExpKind::Tuple(fields) => {
                let (terms, types): (Vec<Term>, Vec<Type>) = fields.iter().map(|field| self.expression(field)).unzip();
                (TermKind::Record(terms.into_iter().enumerate().collect()), Type::tuple(types))
            }
            ExpKind::List(items) => {
                let (terms, item) = self.items(items);
                (TermKind::List(terms), Base::List.applied_to(item))
            }
            ExpKind::Vector(items) => {
                let (terms, item) = self.items(items);
                let ty = Base::Vector.applied_to(item);
                (TermKind::Vector(terms, ty.clone()), ty)
            }
            ExpKind::Sequence(steps) => self.sequence(steps),
            ExpKind::Let(decs, body) => self.let_expression(decs, body),
            ExpKind::Apply(..) => self.application(exp),
            ExpKind::Typed(inner, annotation) => {
                let ty = self.ty(annotation);
                return (self.expression_of(inner, &ty, "by its annotation, this expression"), ty);
            }
            ExpKind::AndAlso(a, b) => {
                let [a, b] = [a, b].map(|it| self.expression_of(it, &Base::Bool.ty(), "this operand of `andalso`"));
                (TermKind::If(Box::new([a, b, boolean(false, span)])), Base::Bool.ty())
            }
            ExpKind::OrElse(a, b) => {
                let [a, b] = [a, b].map(|it| self.expression_of(it, &Base::Bool.ty(), "this operand of `orelse`"));
                (TermKind::If(Box::new([a, boolean(true, span), b])), Base::Bool.ty())
            }
            ExpKind::If(condition, yes, no) => {
                let condition = self.expression_of(condition, &Base::Bool.ty(), "the condition");
                let (yes, ty) = self.expression(yes);
                let no = self.expression_of(no, &ty, "like the `then` branch, the `else` branch");
                (TermKind::If(Box::new([condition, yes, no])), ty)
            }
            ExpKind::While(condition, body) => {
                let condition = self.expression_of(condition, &Base::Bool.ty(), "the condition");
                let (term, ty) = self.expression(body);
                self.discard(ty, body.span);
                (TermKind::While(Box::new([condition, term])), Type::tuple([]))
            }
            ExpKind::Case(subject, rules) => {
                let ((subject, from), to) = (self.expression(subject), self.types.fresh());
                (TermKind::Case(Box::new(subject), self.rules(rules, from, &to, RuleUse::Match, span)), to)
            }
            ExpKind::Handle(body, rules) => {
                let (body, ty) = self.expression(body);
                (TermKind::Handle(Box::new(body), self.rules(rules, Base::Exn.ty(), &ty, RuleUse::Handler, span)), ty)
            }
            ExpKind::Raise(raised) => {
                let raised = self.expression_of(raised, &Base::Exn.ty(), "what is raised");
                (TermKind::Raise(Box::new(raised)), self.types.fresh())
            }
            ExpKind::Fn(rules) => {
                let (from, to) = (self.types.fresh(), self.types.fresh());
                let rules = self.rules(rules, from.clone(), &to, RuleUse::Match, span);
                let ty = Type::function(from, to);
                (TermKind::Fn(rules, ty.clone()), ty)
            }
            ExpKind::Primitive(name, annotation) => {
                let ty = self.ty(annotation);
                let primitive = primitive::at_type(&name.name, &ty, &self.types);
                if primitive::arity(&primitive).is_none() {
                    self.error(name.span, format!("there is no primitive {}", quote(&name.name)));
                }
                let access = match self.in_functor() {
                    true => Access::late(Source::Primitive(name.name.clone(), ty.clone()), None),
                    false => Access::Primitive(primitive),
                };
                (TermKind::Use(access, ty.clone(), Status::Variable), ty)
            }
            ExpKind::Import(import) => {
                let ty = self.ty(&import.ty);
                (self.import(import, &ty, span), ty)
            }
        };
        self.probe_type(span, &ty);
        (Term { kind, span }, ty)
    }

    fn expression_of(&mut self, exp: &Exp, wanted: &Type, what: &str) -> Term {
        let (mut term, found) = self.expression(exp);
        self.fit(&mut term, result_of(exp), wanted, &found, || what.into());
        term
    }

    /// Also gives the type that they share.
    fn items(&mut self, items: &[Exp]) -> (Vec<Term>, Type) {
        let item = self.types.fresh();
        (items.iter().map(|exp| self.expression_of(exp, &item, "like those before it, this item")).collect(), item)
    }

    pub(super) fn literal(&mut self, literal: &Literal, span: Span) -> Type {
        let class = match literal {
            Literal::Char(_) => Class::CHARS,
            Literal::String(_) | Literal::WideString(_) => Class::STRINGS,
            Literal::Int(_) => Class::INTEGERS,
            Literal::Word(_) => Class::WORDS,
            Literal::Real(..) => Class::REALS,
        };
        let ty = self.types.variable(Sort::Overloaded(class), false);
        self.pending.push(match literal {
            Literal::Int(value) | Literal::Word(value) => Pending::Constant(ty.clone(), value.clone(), span),
            Literal::Real(_, single) if single.is_infinite() => Pending::LargeReal(ty.clone(), span),
            Literal::Char(256..) | Literal::WideString(_) => Pending::WideText(ty.clone(), span),
            _ => Pending::Overloaded(ty.clone()),
        });
        ty
    }

    /// A record with these fields and perhaps more.
    pub(super) fn flexible(&mut self, mut fields: Vec<(Symbol, Type)>, span: Span) -> Type {
        fields.sort_by(|a, b| compare_labels(&a.0, &b.0));
        let ty = self.types.variable(Sort::Record(fields), false);
        self.pending.push(Pending::Record(ty.clone(), span));
        ty
    }

    fn name(&mut self, path: &Path, is_called: bool) -> (TermKind, Type) {
        let Some(Value { scheme, status, access }) = self.resolve_value(path) else { return failed() };
        match access {
            Access::Operator(operator) => {
                let (operand, ty) = operator.instantiate(&mut self.types);
                self.pending.push(Pending::Overloaded(operand.clone()));
                self.probe_instance(path, &ty);
                return (TermKind::Use(access, operand, status), ty);
            }
            Access::Overloaded(priority, variants) => return self.use_overloaded(path, &scheme, priority, variants),
            Access::Local(local) => self.locals[local.0 as usize].is_passed |= !is_called,
            _ => {}
        }
        if self.has_too_many_types(path.span) {
            return failed();
        }
        let ty = self.instantiate(&scheme, path.span);
        self.probe_instance(path, &ty);
        (TermKind::Use(access, ty.clone(), status), ty)
    }

    fn record(&mut self, fields: &[(Ident, Exp)]) -> (TermKind, Type) {
        let (terms, types): (Vec<Term>, Vec<Type>) = fields.iter().map(|(_, field)| self.expression(field)).unzip();
        let ty = Type::record(fields.iter().map(|(label, _)| label.name.clone()).zip(types).collect());
        let indices = fields.iter().map(|(label, _)| ty.find_field(&label.name).unwrap_or(0));
        (TermKind::Record(indices.zip(terms).collect()), ty)
    }

    fn sequence(&mut self, steps: &[Exp]) -> (TermKind, Type) {
        let (terms, mut types): (Vec<Term>, Vec<Type>) = steps.iter().map(|step| self.expression(step)).unzip();
        let last = types.pop().unwrap_or_else(Type::error);
        types.into_iter().zip(steps).for_each(|(ty, step)| self.discard(ty, step.span));
        (TermKind::Sequence(terms), last)
    }

    fn discard(&mut self, ty: Type, span: Span) {
        if self.dialect.checks.sequence_non_unit != Verdict::Ignore {
            self.pending.push(Pending::Discarded(ty, span));
        }
    }

    fn let_expression(&mut self, decs: &[Dec], body: &Exp) -> (TermKind, Type) {
        // It is older than the types that are declared inside, so none of those can get out through it.
        let (result, born) = (self.types.fresh(), self.types.now());
        let (mark, was_partial, mut bindings) = (self.scope.mark(), self.scope.is_partial, Vec::new());
        self.depth += 1;
        self.declarations(decs, &mut bindings);
        let (term, ty) = self.expression(body);
        self.depth -= 1;
        self.scope.forget(mark);
        self.scope.is_partial = was_partial;
        let fits =
            born == self.types.now() || self.expect(body.span, &result, &ty, || "the result of the `let`".into());
        (TermKind::Let(bindings, Box::new(term)), if fits { ty } else { Type::error() })
    }

    fn application(&mut self, exp: &Exp) -> (TermKind, Type) {
        let (mut head, mut args) = (exp, Vec::new());
        while let ExpKind::Apply(function, argument) = &head.kind {
            head = function;
            args.push(&**argument);
        }
        let (function, mut ty) = match &head.kind {
            ExpKind::Name(path) => {
                let (kind, ty) = self.name(path, true);
                (Term { kind, span: head.span }, ty)
            }
            _ => self.expression(head),
        };
        let mut terms = Vec::with_capacity(args.len());
        for (index, argument) in args.into_iter().rev().enumerate() {
            let (mut term, found) = self.expression(argument);
            if index == 0 && self.probe.is_some() {
                self.probe_selector(head, &found);
            }
            // In `a == b` the unknown name is the fault, and not that `a` is applied to it.
            let is_unknown = matches!(argument.kind, ExpKind::Name(_)) && *found.head() == Head::Error;
            let (from, to) = self.as_function(&ty, head, index, (!is_unknown).then_some(argument));
            self.pass(argument, &mut term, &from, &found, head, index);
            terms.push(term);
            ty = to;
        }
        (TermKind::Apply(Box::new(function), terms), ty)
    }

    /// The two sides of the type that `head` has after so many arguments. Without `next`, a fault is not reported.
    fn as_function(&mut self, ty: &Type, head: &Exp, taken: usize, next: Option<&Exp>) -> (Type, Type) {
        if let (Head::Function, [from, to]) = (self.types.resolve(ty).head(), self.types.resolve(ty).args()) {
            return (from.clone(), to.clone());
        }
        let (from, to) = (self.types.fresh(), self.types.fresh());
        if self.types.unify(ty, &Type::function(from.clone(), to.clone())).is_ok() {
            return (from, to);
        }
        let (name, shown) = (callee_name(head), self.printer().ty(ty));
        let message = match taken {
            0 => format!("{name} is applied to an argument, but has type {shown}, which is not a function type"),
            _ => format!("{name} is given too many arguments: after {taken} it has type {shown}"),
        };
        if let Some(next) = next {
            self.error(head.span, message).maybe_help(match &next.kind {
                ExpKind::Name(path) if !path.name.starts_with(char::is_alphabetic) => {
                    Some(format!("{} is not infix here", spell(path)))
                }
                _ => None,
            });
        }
        (Type::error(), Type::error())
    }

    /// Where a tuple is written out, the message points to the part that is wrong.
    fn pass(&mut self, argument: &Exp, term: &mut Term, wanted: &Type, found: &Type, head: &Exp, index: usize) {
        let resolved = self.types.resolve(wanted).clone();
        let whole = || match index {
            0 => format!("the argument of {}", callee_name(head)),
            _ => format!("argument {} of {}", index + 1, callee_name(head)),
        };
        match (&argument.kind, &mut term.kind) {
            (ExpKind::Tuple(parts), TermKind::Record(fields))
                if *resolved.head() == Head::Tuple && resolved.args().len() == parts.len() =>
            {
                let is_infix = argument.span.start < head.span.start;
                for (((part, (_, field)), wanted), found) in
                    parts.iter().zip(fields).zip(resolved.args()).zip(found.args())
                {
                    let what = || match is_infix {
                        true => format!("this operand of {}", callee_name(head)),
                        false => format!("this part of {}", whole()),
                    };
                    if !self.fit(field, part, wanted, found, what) {
                        return;
                    }
                }
            }
            _ => _ = self.fit(term, argument, wanted, found, whole),
        }
    }

    fn rules(&mut self, rules: &[Rule], from: Type, to: &Type, usage: RuleUse, span: Span) -> Rules {
        self.clauses(rules.iter().map(|rule| (std::slice::from_ref(&rule.pat), &rule.body)), &[from], to, usage, span)
    }

    pub(super) fn clauses<'e>(
        &mut self,
        clauses: impl Iterator<Item = (&'e [Pat], &'e Exp)>,
        from: &[Type],
        to: &Type,
        usage: RuleUse,
        span: Span,
    ) -> Rules {
        let (mut patterns, mut bodies, mut spans) = (Vec::new(), Vec::new(), Vec::new());
        for (pats, body) in clauses {
            let (mark, mut binder) = (self.scope.mark(), Binder::default());
            patterns.push(pats.iter().zip(from).map(|(pat, ty)| self.pattern(pat, ty, &mut binder)).collect());
            for (name, local) in binder.bound {
                let (ty, span) = (self.locals[local.0 as usize].ty.clone(), self.locals[local.0 as usize].span);
                self.declare(&Ident { name, span }, EnvEntry::Value(Value::variable(ty.into(), Access::Local(local))));
            }
            let what = match usage {
                RuleUse::Handler => "like the expression that it handles, this result",
                _ if bodies.is_empty() => "this result",
                _ => "like those before it, this result",
            };
            bodies.push(self.expression_of(body, to, what));
            spans.push(pats[0].span.to(pats[pats.len() - 1].span));
            self.scope.forget(mark);
        }
        Rules { patterns: self.cover_later(patterns, spans, usage, span), bodies }
    }
}

fn callee_name(head: &Exp) -> String {
    match &head.kind {
        ExpKind::Name(path) => spell(path),
        ExpKind::Selector(label) => quote(&format!("#{}", label.name)),
        _ => "this expression".into(),
    }
}

/// The part of an expression that gives its value.
fn result_of(mut exp: &Exp) -> &Exp {
    loop {
        exp = match &exp.kind {
            ExpKind::Let(_, body) => body,
            ExpKind::Sequence(steps) if let Some(last) = steps.last() => last,
            _ => return exp,
        };
    }
}
