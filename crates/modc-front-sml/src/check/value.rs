//! `val`, `val rec` and `fun`: where types are generalised.

use std::rc::Rc;

use modc_plugin::Name;
use modc_plugin::limits::MAX_ARITY;
use modc_source::report::quote;

use super::Checker;
use super::coverage::RuleUse;
use super::pattern::Binder;
use super::tyvars::Unguarded;
use crate::env::{Access, EnvEntry, Passing, Value};
use crate::syntax::ast::{self, Exp, ExpKind, Ident, Pat, PatKind, Rule, Span};
use crate::term::{Binding, Function, Item, Local, Pattern, Term, TermKind};
use crate::types::{Inference, Sort, Type};

/// A wider tuple is passed whole.
const MOST_FIELDS_PASSED: usize = 10;

/// A function, however it was written.
struct FunctionDefinition<'e> {
    /// It may have any number: `val rec f as g = ...`.
    names: Vec<Ident>,
    /// Annotations on its name and on its `fn`.
    annotations: Vec<&'e ast::Ty>,
    clauses: Vec<(&'e [Pat], &'e Exp)>,
    span: Span,
}

/// A name that the declaration binds, before its type is generalised.
struct Declared {
    name: Ident,
    ty: Type,
    access: Access,
    is_expansive: bool,
}

impl Checker<'_, '_> {
    pub(super) fn val(&mut self, tyvars: &[Ident], plain: &[Rule], recursive: &[Rule], out: &mut Vec<Binding>) {
        let mut unguarded = Unguarded::default();
        [plain, recursive].into_iter().for_each(|rules| unguarded.rules(rules));
        self.generalising(tyvars, unguarded, |this, declared| {
            let mut binder = Binder::default();
            plain.iter().for_each(|rule| this.plain_binding(rule, &mut binder, declared, out));
            let definitions: Vec<_> = recursive.iter().filter_map(|rule| this.recursive_binding(rule)).collect();
            this.functions(&definitions, true, &mut binder, declared, out);
        });
    }

    pub(super) fn fun(&mut self, tyvars: &[Ident], functions: &[ast::Function], out: &mut Vec<Binding>) {
        let mut unguarded = Unguarded::default();
        for clause in functions.iter().flat_map(|function| &function.clauses) {
            clause.params.iter().for_each(|param| unguarded.pat(param));
            unguarded.exp(&clause.body);
        }
        let definitions = functions.iter().map(|function| FunctionDefinition {
            names: vec![function.name.clone()],
            annotations: Vec::new(),
            clauses: function.clauses.iter().map(|clause| (&clause.params[..], &clause.body)).collect(),
            span: function.name.span,
        });
        let definitions: Vec<_> = definitions.collect();
        self.generalising(tyvars, unguarded, |this, declared| {
            this.functions(&definitions, true, &mut Binder::default(), declared, out);
        });
        if self.probe.is_some() {
            self.probe_clauses(functions);
        }
    }

    /// Rule 15: scopes the type variables, checks the bindings, and closes their types.
    fn generalising(
        &mut self,
        explicit: &[Ident],
        unguarded: Unguarded,
        check: impl FnOnce(&mut Self, &mut Vec<Declared>),
    ) {
        self.types.enter_level();
        let outer = self.tyvars.len();
        let mut scoped = Vec::new();
        for (index, tyvar) in explicit.iter().chain(&unguarded.0).enumerate() {
            if self.tyvars.iter().all(|(known, _)| *known != tyvar.name) {
                let ty = self.types.variable(Sort::Explicit(tyvar.name.clone()), tyvar.name.starts_with("''"));
                self.tyvars.push((tyvar.name.clone(), ty.clone()));
                scoped.push((tyvar, ty));
            } else if index < explicit.len() {
                let message = format!("{} is already bound by an enclosing declaration", quote(&tyvar.name));
                self.error(tyvar.span, message);
            }
        }
        let mut declared = Vec::new();
        check(self, &mut declared);
        self.tyvars.truncate(outer);
        self.types.leave_level();
        declared.iter().filter(|it| it.is_expansive).for_each(|it| self.types.keep_monomorphic(&it.ty));
        for (tyvar, ty) in scoped {
            if !self.types.can_generalise(&ty) {
                let cause = match declared.iter().any(|it| it.is_expansive) {
                    true => "only a value, such as a function or a constructor, can be polymorphic",
                    false => "it stands for the type of something that is declared further out",
                };
                self.error(tyvar.span, format!("the type variable {} cannot be generalised", quote(&tyvar.name)))
                    .help(cause);
            }
        }
        for Declared { name, ty, access, is_expansive } in declared {
            let scheme = self.types.generalise(&ty).unwrap_or_else(|| {
                let (shown, limit) = (quote(&name.name), Inference::LARGEST_SCHEME);
                self.error(name.span, format!("the type of {shown} has more than {limit} parts"));
                Type::error().into()
            });
            if is_expansive && self.depth == 0 {
                // An expression such as `raise Div` declares an `it` that nobody wrote.
                let is_written = self.source.get(name.span.range()) == Some(&name.name);
                self.monomorphic.push((name.clone(), ty, is_written));
            }
            self.declare(&name, EnvEntry::Value(Value::variable(scheme, access)));
        }
    }

    fn plain_binding(
        &mut self,
        rule: &Rule,
        binder: &mut Binder,
        declared: &mut Vec<Declared>,
        out: &mut Vec<Binding>,
    ) {
        if let Some(definition) = as_definition(rule)
            && let [name] = &definition.names[..]
            && self.find_constructor(&name.name).is_none()
        {
            return self.functions(&[definition], false, binder, declared, out);
        }
        let (mut term, found) = self.expression(&rule.body);
        let (first, wanted) = (binder.bound.len(), self.types.fresh());
        let pattern = self.pattern(&rule.pat, &wanted, binder);
        self.fit(&mut term, &rule.body, &wanted, &found, || "to fit its pattern, this expression".into());
        let (is_expansive, alias) = (!term.is_value(), as_alias(&pattern, &term));
        let is_reported = |access: &Access| match access {
            Access::Global(_) | Access::Border(_) | Access::Function(..) => self.is_users_top(),
            Access::Late(late) => late.model.is_none() && self.is_users_top(),
            _ => false,
        };
        let needs_code = alias.as_ref().is_none_or(is_reported);

        let mut globals: Vec<(Local, Name)> = Vec::new();
        for &local in binder.bound.values().skip(first) {
            let info = &self.locals[local.0 as usize];
            let (name, ty) = (Ident { name: info.name.clone(), span: info.span }, info.ty.clone());
            let global = (self.depth == 0 && needs_code).then(|| self.global_name(&name.name));
            globals.extend(global.clone().map(|global| (local, global)));
            let access = alias.clone().or(global.map(Access::Global)).unwrap_or(Access::Local(local));
            declared.push(Declared { name, ty, access, is_expansive });
        }
        let patterns: Rc<[_]> =
            self.cover_later(vec![vec![pattern]], vec![rule.pat.span], RuleUse::Binding, rule.pat.span);
        let binding = Binding::Value(patterns, term, rule.pat.span);
        if needs_code && self.depth > 0 {
            out.push(binding);
        } else if needs_code {
            let label = binder.bound.keys().nth(first).map_or("do".into(), |name| format!("{name}/init"));
            let name = self.global_name(&label);
            self.items.push(Item::Value(name, binding, globals));
        }
    }

    /// Whether `modc analyze` should list a value that is declared here, even if it is just another name.
    fn is_users_top(&self) -> bool {
        self.depth == 0 && self.prefix.is_empty() && !self.in_functor() && !self.dialect.primitives
    }

    fn recursive_binding<'e>(&mut self, rule: &'e Rule) -> Option<FunctionDefinition<'e>> {
        let definition = as_definition(rule);
        if definition.is_none() {
            self.error(rule.pat.span, "`val rec` binds a function, which this pattern cannot match");
        }
        definition
    }

    fn functions(
        &mut self,
        definitions: &[FunctionDefinition<'_>],
        is_recursive: bool,
        binder: &mut Binder,
        declared: &mut Vec<Declared>,
        out: &mut Vec<Binding>,
    ) {
        let (mark, mut heads) = (self.scope.mark(), Vec::new());
        for definition in definitions {
            let passing = passing(definition);
            let (from, to): (Vec<Type>, _) = (passing.iter().map(|_| self.types.fresh()).collect(), self.types.fresh());
            let ty = from.iter().rfold(to.clone(), |to, from| Type::function(from.clone(), to));
            for annotation in &definition.annotations {
                let wanted = self.ty(annotation);
                self.expect(definition.span, &wanted, &ty, || "by its annotation, this function".into());
            }
            let locals: Vec<Local> =
                definition.names.iter().map(|name| self.bind_variable(name, &ty, binder)).collect();
            let access = match (self.depth, definition.names.first()) {
                (0, name) => Access::Function(self.global_name(name.map_or("_", |it| &it.name)), passing[..].into()),
                (_, Some(_)) => Access::Local(locals[0]),
                (_, None) => Access::Local(self.new_local(&Ident { name: "_".into(), span: definition.span }, &ty)),
            };
            for name in &definition.names {
                if is_recursive {
                    if self.find_constructor(&name.name).is_some() {
                        let message = format!("this function hides the constructor {}", quote(&name.name));
                        self.judge(self.dialect.checks.valrec_constr, name.span, message);
                    }
                    self.declare(name, EnvEntry::Value(Value::variable(ty.clone().into(), access.clone())));
                }
                declared.push(Declared {
                    name: name.clone(),
                    ty: ty.clone(),
                    access: access.clone(),
                    is_expansive: false,
                });
            }
            heads.push((access, passing, from, to, ty));
        }
        let mut group = Vec::new();
        for (definition, (access, passing, from, to, ty)) in definitions.iter().zip(heads) {
            let rules = self.clauses(definition.clauses.iter().copied(), &from, &to, RuleUse::Match, definition.span);
            let function = Function { rules, passing, ty, span: definition.span };
            match access {
                Access::Function(name, _) => self.items.push(Item::Function(name, function)),
                Access::Local(local) => group.push((local, function)),
                _ => {}
            }
        }
        self.scope.forget(mark);
        out.extend((!group.is_empty()).then_some(Binding::Functions(group)));
    }
}

/// A binding of a `fn` to nothing but names.
fn as_definition(rule: &Rule) -> Option<FunctionDefinition<'_>> {
    let (mut names, mut annotations, mut pat, mut exp) = (Vec::new(), Vec::new(), &rule.pat, &rule.body);
    while let ExpKind::Typed(inner, annotation) = &exp.kind {
        annotations.push(&**annotation);
        exp = inner;
    }
    let ExpKind::Fn(rules) = &exp.kind else { return None };
    loop {
        pat = match &pat.kind {
            PatKind::Typed(inner, annotation) => {
                annotations.push(annotation);
                inner
            }
            PatKind::Layered(name, inner) => {
                names.push(name.clone());
                inner
            }
            PatKind::Name(path) if path.structures.is_empty() => {
                names.push(Ident { name: path.name.clone(), span: path.span });
                break;
            }
            PatKind::Wildcard => break,
            _ => return None,
        };
    }
    let clauses = rules.iter().map(|rule| (std::slice::from_ref(&rule.pat), &rule.body)).collect();
    Some(FunctionDefinition { names, annotations, clauses, span: exp.span })
}

/// A tuple is passed as its fields if the clauses take it apart, and none of them names the whole.
fn passing(definition: &FunctionDefinition<'_>) -> Vec<Passing> {
    let arity = definition.clauses[0].0.len();
    let mut room = MAX_ARITY.saturating_sub(arity);
    let choose = |index: usize| {
        let mut width = 0;
        for (params, _) in &definition.clauses {
            let mut pat = &params[index];
            while let PatKind::Typed(inner, _) = &pat.kind {
                pat = inner;
            }
            match &pat.kind {
                PatKind::Tuple(fields) => width = fields.len(),
                PatKind::Record { fields, is_flexible: false } => width = fields.len(),
                PatKind::Wildcard | PatKind::Record { .. } => {}
                _ => return Passing::Whole,
            }
        }
        if !(2..=MOST_FIELDS_PASSED.min(room + 1)).contains(&width) {
            return Passing::Whole;
        }
        room -= width - 1;
        Passing::Fields(width as u32)
    };
    (0..arity).map(choose).collect()
}

/// What `val x = y` makes `x` another name for.
fn as_alias(pattern: &Pattern, term: &Term) -> Option<Access> {
    match (pattern, &term.kind) {
        (_, TermKind::Use(Access::Operator(_), ..)) => None,
        (Pattern::Bind(_, inner), TermKind::Use(access, ..)) if matches!(**inner, Pattern::Any) => Some(access.clone()),
        _ => None,
    }
}
