//! Checks a file once more to answer one question about it, for an editor or for the [context](crate::error_context) of
//! an error.
//!
//! A build has no probe, and pays one test for each name, pattern and expression.

use std::collections::BTreeMap;

use modc_source::index::{Completion, Kind};
use rustc_hash::FxHashMap;

use super::Checker;
use super::present::Presenter;
use super::state::{Candidate, Hit, Probe};
use crate::env::{EnvEntry, Value};
use crate::imports::{Imports, parse};
use crate::syntax::ast::{Exp, ExpKind, Function, Ident, Pat, PatKind, Path, Span, Symbol};
use crate::types::{Head, Tycon, Type};
use crate::{InputFile, Namespace, Scope, syntax};

/// Stands at the cursor while completing, so that there is a name even before its first letter.
const PLACEHOLDER: &str = "x";

fn run<T>(
    unit: &InputFile<'_>,
    scope: &mut dyn Scope,
    probe: Probe,
    read: impl FnOnce(Probe, &Checker<'_, '_>) -> T,
) -> T {
    let mut imports = Imports::new(scope, unit.dialect);
    let program = parse(unit, &mut imports);
    let mut checker = Checker::new(unit, &mut imports);
    checker.probe = Some(Box::new(probe));
    checker.program(&program);
    read(*checker.probe.take().expect("checking leaves the probe in place"), &checker)
}

/// The name or the smallest expression at an offset, and its type or declaration as source text.
pub fn describe(unit: &InputFile<'_>, scope: &mut dyn Scope, offset: usize) -> Option<(Span, String)> {
    if !syntax::is_in_token(unit.source, unit.dialect, offset) {
        return None;
    }
    run(unit, scope, Probe::Describe(offset as u32, None), |probe, checker| {
        let Probe::Describe(_, Some((span, hit))) = probe else { return None };
        let presenter = Presenter(checker);
        Some(match hit {
            Hit::Name(name, entry, instance) => (span, presenter.declaration(&name, &entry, instance.as_ref())),
            Hit::Typed(ty) if *checker.types.resolve(&ty).head() == Head::Error => return None,
            Hit::Typed(ty) => (span, presenter.ty(&ty)),
        })
    })
}

/// The names that could stand at an offset, whatever has been typed of one.
pub fn complete(unit: &InputFile<'_>, scope: &mut dyn Scope, offset: usize) -> Vec<Completion> {
    let Some((before, after)) = unit.source.split_at_checked(offset) else { return Vec::new() };
    let unit = InputFile { source: &[before, PLACEHOLDER, after].concat(), ..*unit };
    run(&unit, scope, Probe::Complete(offset as u32, BTreeMap::new()), |probe, checker| {
        let (Probe::Complete(_, found), presenter) = (probe, Presenter(checker)) else { return Vec::new() };
        let completion = |((name, namespace), candidate)| {
            let (kind, detail) = match (candidate, namespace) {
                (Candidate::Entry(entry), _) => presenter.summary(&entry),
                (Candidate::Field(ty), _) => (Kind::Field, Some(presenter.ty(&ty))),
                (Candidate::Module, Namespace::Signature) => (Kind::Signature, None),
                (Candidate::Module, Namespace::Functor) => (Kind::Functor, None),
                (Candidate::Module, _) => (Kind::Module, None),
            };
            Completion { name, kind, detail }
        };
        found.into_iter().map(completion).collect()
    })
}

pub(crate) fn origins(unit: &InputFile<'_>, scope: &mut dyn Scope) -> FxHashMap<u64, (Span, String)> {
    run(unit, scope, Probe::Origins(FxHashMap::default()), |probe, _| match probe {
        Probe::Origins(origins) => origins,
        _ => FxHashMap::default(),
    })
}

impl Checker<'_, '_> {
    #[inline]
    pub(super) fn probe(&mut self, span: Span, hit: impl FnOnce(&mut Self) -> Option<Hit>) {
        if let Some(Probe::Describe(at, best)) = self.probe.as_deref()
            && (span.start..span.end).contains(at)
            && best.as_ref().is_none_or(|(best, _)| span.range().len() <= best.range().len())
            && let Some(hit) = hit(self)
            && let Some(Probe::Describe(_, best)) = self.probe.as_deref_mut()
            // A name is also an expression or a pattern, and says more.
            && !matches!((&*best, &hit), (Some((own, Hit::Name(..))), Hit::Typed(_)) if *own == span)
        {
            *best = Some((span, hit));
        }
    }

    #[inline]
    pub(super) fn probe_name(&mut self, Ident { name, span }: &Ident, entry: &EnvEntry) {
        // The parser makes up some names, as the `it` of an expression at the top level.
        self.probe(*span, |_| (span.range().len() == name.len()).then(|| Hit::Name(name.clone(), entry.clone(), None)));
    }

    #[inline]
    pub(super) fn probe_type(&mut self, span: Span, ty: &Type) {
        self.probe(span, |_| Some(Hit::Typed(ty.clone())));
    }

    /// The type at which the value that was just looked up is used.
    #[inline]
    pub(super) fn probe_instance(&mut self, path: &Path, ty: &Type) {
        if let Some(Probe::Describe(_, Some((span, Hit::Name(_, _, instance))))) = self.probe.as_deref_mut()
            && *span == path.last().span
        {
            *instance = Some(ty.clone());
        }
    }

    #[cold]
    pub(super) fn probe_pattern(&mut self, pat: &Pat, ty: &Type) {
        self.probe_type(pat.span, ty);
        if let PatKind::Name(path) | PatKind::Construct(path, _) = &pat.kind {
            self.probe_path(Namespace::Value, path, true);
            let constructor = path.structures.is_empty().then(|| self.find_constructor(&path.name)).flatten();
            constructor.into_iter().for_each(|value| self.probe_name(&path.last(), &EnvEntry::Value(value)));
        }
    }

    /// Each clause names its function again.
    #[cold]
    pub(super) fn probe_clauses(&mut self, functions: &[Function]) {
        for Function { name: Ident { name, .. }, clauses } in functions {
            let Some((bound, _)) = self.scope.find(Namespace::Value, name) else { continue };
            clauses.iter().for_each(|it| self.probe_name(&Ident { name: name.clone(), span: it.name }, &bound.entry));
        }
    }

    /// `how` ends the sentence "the type is ...".
    #[inline]
    pub(super) fn probe_origin<'t>(
        &mut self,
        made: impl Iterator<Item = &'t Tycon>,
        span: Span,
        how: impl Fn() -> String,
    ) {
        if let Some(Probe::Origins(origins)) = self.probe.as_deref_mut() {
            made.for_each(|tycon| _ = origins.entry(tycon.id).or_insert_with(|| (span, how())));
        }
    }

    fn is_completing(&self, span: Span) -> bool {
        matches!(self.probe.as_deref(), Some(Probe::Complete(at, found)) if found.is_empty() && (span.start..span.end).contains(at))
    }

    fn offer(&mut self, candidates: impl IntoIterator<Item = ((Symbol, Namespace), Candidate)>) {
        if let Some(Probe::Complete(_, found)) = self.probe.as_deref_mut() {
            found.extend(candidates);
        }
    }

    /// Describes the structures of a path, or completes any of its names.
    #[cold]
    pub(super) fn probe_path(&mut self, namespace: Namespace, path: &Path, in_pattern: bool) {
        let names: Vec<Ident> = path.qualifiers().chain([path.last()]).collect();
        let prefix = |length: usize| Path {
            structures: path.structures[..length - 1].to_vec(),
            name: names[length - 1].name.clone(),
            span: path.span.to(names[length - 1].span),
        };
        let structure = |this: &mut Self, length: usize| this.follow(Namespace::Structure, &prefix(length));
        for (index, name) in names.iter().enumerate().take(path.structures.len()) {
            self.probe(name.span, |this| Some(Hit::Name(name.name.clone(), structure(this, index + 1)?, None)));
        }
        let Some(index) = names.iter().position(|name| self.is_completing(name.span)) else { return };
        let mut namespaces = vec![namespace];
        namespaces.extend(match namespace {
            Namespace::Value | Namespace::Type => Some(Namespace::Structure),
            Namespace::Structure => Some(Namespace::Functor),
            _ => None,
        });
        let mut candidates = Vec::new();
        if index == 0 {
            namespaces.into_iter().for_each(|namespace| candidates.extend(self.in_scope(namespace)));
        } else if let Some(EnvEntry::Structure(env)) = structure(self, index) {
            let entries = env.entries().filter(|(_, entry)| namespaces.contains(&entry.namespace()));
            candidates.extend(entries.map(|(name, it)| ((name.clone(), it.namespace()), Candidate::Entry(it))));
        }
        let is_variable = |it: &Value| it.constructor().is_none();
        candidates
            .retain(|(_, it)| !(in_pattern && matches!(it, Candidate::Entry(EnvEntry::Value(it)) if is_variable(it))));
        self.offer(candidates);
    }

    fn in_scope(&mut self, namespace: Namespace) -> Vec<((Symbol, Namespace), Candidate)> {
        let names: Vec<Symbol> = self.scope.names(namespace).cloned().chain(self.imports.names(namespace)).collect();
        let candidate = |name: Symbol| {
            let candidate = match (self.scope.find(namespace, &name), namespace) {
                (_, Namespace::Structure | Namespace::Signature | Namespace::Functor) => Candidate::Module,
                (Some((bound, _)), _) => Candidate::Entry(bound.entry),
                (None, _) => Candidate::Entry(self.imports.find(namespace, &name)?),
            };
            // The checker has names of its own, which no source can spell.
            (!name.is_empty() && !name.contains([' ', '.'])).then_some(((name, namespace), candidate))
        };
        names.into_iter().filter_map(candidate).collect()
    }

    /// In `#label record`, the labels of the record.
    #[cold]
    pub(super) fn probe_selector(&mut self, head: &Exp, record: &Type) {
        if let ExpKind::Selector(label) = &head.kind
            && self.is_completing(label.span)
            && let record = self.types.resolve(record).clone()
            && let Head::Record(labels) = record.head()
        {
            let field =
                |(label, ty): (&Symbol, &Type)| ((label.clone(), Namespace::Value), Candidate::Field(ty.clone()));
            self.offer(labels.iter().zip(record.args()).map(field));
        }
    }
}
