//! Resolves names: in the file, then in earlier files, then in the initial basis.

use modc_source::report::{nearest, quote};

use super::Checker;
use crate::Namespace;
use crate::env::{Env, EnvEntry, Status, TypeDef, Value};
use crate::error_context::Subject;
use crate::syntax::ast::{Ident, Path, Span, Symbol};

pub(super) fn spell(path: &Path) -> String {
    quote(&path.structures.iter().chain([&path.name]).map(Symbol::as_str).collect::<Vec<_>>().join("."))
}

pub(super) fn noun(namespace: Namespace) -> &'static str {
    match namespace {
        Namespace::Value | Namespace::Fixity => "value",
        Namespace::Type => "type",
        Namespace::Structure => "structure",
        Namespace::Signature => "signature",
        Namespace::Functor => "functor",
    }
}

impl Checker<'_, '_> {
    fn find(&mut self, namespace: Namespace, name: &Symbol, only_constructor: bool) -> Option<EnvEntry> {
        let found = self.scope.find(namespace, name);
        let definition = found.as_ref().and_then(|(bound, _)| bound.definition);
        let (entry, bound) = match found {
            Some((bound, mark)) => (bound.entry, Some(mark)),
            None if only_constructor => (self.imports.find_constructor(name)?, None),
            None => (self.imports.find(namespace, name)?, None),
        };
        if only_constructor && matches!(entry, EnvEntry::Value(Value { status: Status::Variable, .. })) {
            return None;
        }
        self.uses.mark(definition);
        bound.into_iter().for_each(|bound| self.scope.note_use(name, &entry, bound));
        Some(entry)
    }

    /// The constructor that a short name in a pattern is, if it is one.
    pub(super) fn find_constructor(&mut self, name: &Symbol) -> Option<Value> {
        if let EnvEntry::Value(value) = self.find(Namespace::Value, name, true)? { Some(value) } else { None }
    }

    /// Reports a name that is not declared.
    fn resolve(&mut self, namespace: Namespace, name: &Symbol, span: Span) -> Option<EnvEntry> {
        let entry = self.find(namespace, name, false);
        if entry.is_none() && !self.scope.is_partial && !self.report.is_full() && !self.imports.excuse_missing() {
            self.note_unbound(namespace, name, span);
        }
        entry
    }

    /// For a signature or a functor, which has no long name.
    pub(super) fn resolve_name(&mut self, namespace: Namespace, Ident { name, span }: &Ident) -> Option<EnvEntry> {
        self.resolve_path(namespace, &Path { structures: Vec::new(), name: name.clone(), span: *span })
    }

    pub(super) fn resolve_path(&mut self, namespace: Namespace, path: &Path) -> Option<EnvEntry> {
        if self.probe.is_none() {
            return self.follow(namespace, path);
        }
        self.probe_path(namespace, path, false);
        self.follow(namespace, path).inspect(|entry| self.probe_name(&path.last(), entry))
    }

    pub(super) fn follow(&mut self, namespace: Namespace, path: &Path) -> Option<EnvEntry> {
        let root = path.structures.first().or((namespace == Namespace::Structure).then_some(&path.name));
        if root.is_some_and(|root| self.scope.find(Namespace::Structure, root).is_none()) {
            self.uses.reach(path, namespace);
        }
        let Some((first, rest)) = path.structures.split_first() else {
            let entry = self.resolve(namespace, &path.name, path.span)?;
            return self.imports.part(&entry, "").or(Some(entry));
        };
        let mut entry = self.resolve(Namespace::Structure, first, path.span)?;
        let steps = rest.iter().map(|name| (Namespace::Structure, name)).chain([(namespace, &path.name)]);
        for (taken, (namespace, name)) in steps.enumerate() {
            if namespace == Namespace::Structure {
                if let Some(part) = self.imports.part(&entry, name) {
                    entry = part;
                    continue;
                }
                entry = self.imports.part(&entry, "").unwrap_or(entry);
            }
            let EnvEntry::Structure(env) = self.imports.without_parts(entry) else { return None };
            let Some(next) = env.find(namespace, name) else {
                if !env.is_partial() && !self.imports.excuse_missing() {
                    self.lacks_component(&env, path, taken, namespace, name);
                }
                return None;
            };
            self.uses.mark(env.definition(namespace, name));
            entry = next;
        }
        Some(entry)
    }

    /// Reports, once for the file, that the structure at this index of a path has no component of the name after it.
    fn lacks_component(&mut self, env: &Env, path: &Path, index: usize, namespace: Namespace, name: &Symbol) {
        let owner = path.structures[..=index].join(".");
        let message = format!("the structure {} has no {} {}", quote(&owner), noun(namespace), quote(name));
        let is_told = namespace != Namespace::Value && self.report.diagnostics().iter().any(|it| it.message == message);
        if !is_told && !self.report.is_full() {
            let names = env.entries().filter(|(_, entry)| entry.namespace() == namespace);
            let (help, end) = (suggest(name, names.map(|it| it.0)), path.span.start + owner.len() as u32);
            self.note_context(path.span, &message, Some(Subject::Unseen(end, namespace, name.clone())));
            self.error(path.span, message).maybe_help(help);
        }
    }

    pub(super) fn resolve_value(&mut self, path: &Path) -> Option<Value> {
        if let EnvEntry::Value(value) = self.resolve_path(Namespace::Value, path)? { Some(value) } else { None }
    }

    pub(super) fn resolve_type(&mut self, path: &Path) -> Option<TypeDef> {
        if let EnvEntry::Type(definition) = self.resolve_path(Namespace::Type, path)? { Some(definition) } else { None }
    }

    pub(super) fn resolve_structure(&mut self, path: &Path) -> Env {
        match self.resolve_path(Namespace::Structure, path) {
            Some(EnvEntry::Structure(env)) => env,
            _ => Env::partial(),
        }
    }
}

pub(super) fn suggest<'a>(name: &str, candidates: impl Iterator<Item = &'a Symbol>) -> Option<String> {
    nearest(name, candidates.map(Symbol::as_str)).map(|near| format!("did you mean `{near}`?"))
}
