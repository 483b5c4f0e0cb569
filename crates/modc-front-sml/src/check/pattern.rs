//! Patterns. Each is checked against the type of what it matches.

use modc_source::report::quote;

use super::Checker;
use super::lookup::spell;
use crate::env::{Access, Con, Map, Value};
use crate::initial::list_constructors;
use crate::syntax::ast::{Ident, Pat, PatKind, Path, Span, Symbol};
use crate::term::{Local, Pattern};
use crate::types::{Base, Head, Type};

/// A list pattern nests as deeply as it is long.
const LONGEST_LIST: usize = 10_000;

/// The variables of the patterns of one clause, or of one `val`.
#[derive(Default)]
pub(super) struct Binder {
    pub bound: Map<Local>,
    /// In a later alternative of an or-pattern: the variables of the first.
    repeated: Map<Local>,
}

impl Checker<'_, '_> {
    pub(super) fn pattern(&mut self, pat: &Pat, ty: &Type, binder: &mut Binder) -> Pattern {
        if self.probe.is_some() {
            self.probe_pattern(pat, ty);
        }
        match &pat.kind {
            PatKind::Wildcard => Pattern::Any,
            PatKind::Literal(literal) => {
                let own = self.literal(literal, pat.span);
                self.fit_pattern(pat.span, ty, &own, |_| Pattern::Literal(literal.clone(), own.clone()))
            }
            PatKind::Name(path) if path.structures.is_empty() => match self.find_constructor(&path.name) {
                Some(value) => self.construct(path, Some(value), None, pat.span, ty, binder),
                None => {
                    let local = self.bind_variable(&Ident { name: path.name.clone(), span: path.span }, ty, binder);
                    Pattern::Bind(local, Box::new(Pattern::Any))
                }
            },
            PatKind::Name(path) => {
                let value = self.resolve_value(path);
                self.construct(path, value, None, pat.span, ty, binder)
            }
            PatKind::Construct(path, argument) => {
                let known = path.structures.is_empty().then(|| self.find_constructor(&path.name)).flatten();
                let value = known.or_else(|| self.resolve_value(path));
                self.construct(path, value, Some(argument), pat.span, ty, binder)
            }
            PatKind::Record { fields, is_flexible } => {
                let types: Vec<(Symbol, Type)> =
                    fields.iter().map(|it| (it.0.name.clone(), self.types.fresh())).collect();
                let own =
                    if *is_flexible { self.flexible(types.clone(), pat.span) } else { Type::record(types.clone()) };
                self.expect_pattern(pat.span, ty, &own);
                let fields =
                    fields.iter().zip(types).map(|((_, pat), (label, ty))| (label, self.pattern(pat, &ty, binder)));
                Pattern::Record(fields.collect(), own)
            }
            PatKind::Tuple(fields) => {
                let mut own = self.types.resolve(ty).clone();
                if *own.head() != Head::Tuple || own.args().len() != fields.len() {
                    own = Type::tuple(fields.iter().map(|_| self.types.fresh()));
                    self.expect_pattern(pat.span, ty, &own);
                }
                Pattern::Tuple(fields.iter().zip(own.args()).map(|(pat, ty)| self.pattern(pat, ty, binder)).collect())
            }
            PatKind::List(items) => self.list_pattern(items, pat.span, ty, binder),
            PatKind::Vector(items) => {
                let item = self.types.fresh();
                self.fit_pattern(pat.span, ty, &Base::Vector.applied_to(item.clone()), |this| {
                    Pattern::Vector(items.iter().map(|pat| this.pattern(pat, &item, binder)).collect(), item)
                })
            }
            PatKind::Typed(inner, annotation) => {
                let own = self.ty(annotation);
                self.fit_pattern(pat.span, ty, &own, |this| this.pattern(inner, &own, binder))
            }
            PatKind::Layered(name, inner) => {
                if self.find_constructor(&name.name).is_some() {
                    self.error(name.span, format!("{} is a constructor, but `as` binds a variable", quote(&name.name)));
                }
                let local = self.bind_variable(name, ty, binder);
                Pattern::Bind(local, Box::new(self.pattern(inner, ty, binder)))
            }
            PatKind::Or(alternatives) => self.alternatives(alternatives, ty, binder),
        }
    }

    pub(super) fn expect_pattern(&mut self, span: Span, wanted: &Type, found: &Type) {
        self.expect(span, wanted, found, || "this pattern".into());
    }

    pub(super) fn bind_variable(&mut self, name: &Ident, ty: &Type, binder: &mut Binder) -> Local {
        let local = match binder.repeated.get(&name.name) {
            Some(&local) => {
                let wanted = self.locals[local.0 as usize].ty.clone();
                self.expect(name.span, &wanted, ty, || format!("as in the first alternative, {}", quote(&name.name)));
                local
            }
            None => self.new_local(name, ty),
        };
        self.add_variable(name, local, binder);
        local
    }

    fn add_variable(&mut self, name: &Ident, local: Local, binder: &mut Binder) {
        if binder.bound.insert(name.name.clone(), local).is_some() {
            self.error(name.span, format!("the variable {} is bound twice", quote(&name.name)));
        }
    }

    /// `value` is `None` if the name has been reported.
    fn construct(
        &mut self,
        path: &Path,
        value: Option<Value>,
        argument: Option<&Pat>,
        span: Span,
        ty: &Type,
        binder: &mut Binder,
    ) -> Pattern {
        let found = value.filter(|value| !value.is_faulty()).and_then(|value| {
            let complaint = match (value.constructor().map(Con::argument), argument) {
                (None, _) => "is not a constructor",
                (Some(None), Some(_)) => "takes no argument",
                (Some(Some(_)), None) => "needs an argument",
                _ => return Some((value.access, self.instantiate(&value.scheme, span))),
            };
            self.error(path.span, format!("{} {complaint}", spell(path)));
            None
        });
        let Some((access, own)) = found else {
            argument.into_iter().for_each(|argument| _ = self.pattern(argument, &Type::error(), binder));
            return Pattern::Any;
        };
        let (inner, result) =
            if let ([from, to], Some(_)) = (own.args(), argument) { (from, to) } else { (&own, &own) };
        self.expect_pattern(span, ty, result);
        Pattern::Construct(access, span, argument.map(|argument| Box::new(self.pattern(argument, inner, binder))))
    }

    fn list_pattern(&mut self, items: &[Pat], span: Span, ty: &Type, binder: &mut Binder) -> Pattern {
        let item = self.types.fresh();
        self.expect_pattern(span, ty, &Base::List.applied_to(item.clone()));
        let items: Vec<Pattern> = items.iter().map(|pat| self.pattern(pat, &item, binder)).collect();
        if items.len() > LONGEST_LIST {
            self.error(span, format!("this pattern has {} items, but the limit is {LONGEST_LIST}", items.len()));
            return Pattern::Any;
        }
        let [nil, cons] = list_constructors().map(Access::Constructor);
        items.into_iter().rfold(Pattern::Construct(nil, span, None), |rest, item| {
            Pattern::Construct(cons.clone(), span, Some(Box::new(Pattern::Tuple(vec![item, rest]))))
        })
    }

    fn alternatives(&mut self, alternatives: &[Pat], ty: &Type, binder: &mut Binder) -> Pattern {
        let mut first = Binder { bound: Map::default(), repeated: std::mem::take(&mut binder.repeated) };
        let mut patterns = vec![self.pattern(&alternatives[0], ty, &mut first)];
        binder.repeated = first.repeated;
        let mut later = Binder { bound: Map::default(), repeated: first.bound };
        for alternative in &alternatives[1..] {
            patterns.push(self.pattern(alternative, ty, &mut later));
            let is_shared = |name: &&Symbol| later.bound.contains_key(*name) && later.repeated.contains_key(*name);
            if let Some(name) = later.bound.keys().chain(later.repeated.keys()).find(|name| !is_shared(name)) {
                self.error(alternative.span, format!("{} must be bound in every alternative, or in none", quote(name)));
            }
            later.bound.clear();
        }
        for (name, local) in later.repeated {
            self.add_variable(&Ident { name, span: self.locals[local.0 as usize].span }, local, binder);
        }
        Pattern::Or(patterns)
    }
}
