//! `warnUnused`: finds the names that a file declares and nothing uses.
//!
//! Each binding of a name refers to its [`Definition`], and keeps it through `local`, `open`, signature matching and
//! replication. A lookup marks the definition. As in MLton, a function's call of itself is a use, and the name of a
//! datatype is never reported.

use std::collections::BTreeMap;
use std::sync::Arc;

use modc_ir::report::{Report, quote};
use modc_ir::{Diagnostic, Severity};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Checker;
use super::lexical::Bound;
use crate::Namespace;
use crate::env::{Access, Con, Definition, Entry, Env, Status, Value, Variant};
use crate::syntax::ast::{Ident, Symbol};

#[derive(Default)]
pub(super) struct Uses {
    /// Whether declarations are noted here. They are not in a signature, or in a functor that is applied.
    pub is_on: bool,
    /// Each with a noun for it, until it is used.
    unused: BTreeMap<Definition, Option<(Ident, &'static str)>>,
    /// The constructors of each datatype, by the address of the variants, which are kept alive.
    constructors: FxHashMap<usize, (Arc<[Variant]>, Vec<Definition>)>,
}

impl Uses {
    pub fn new(is_on: bool) -> Uses {
        Uses { is_on, ..Uses::default() }
    }

    /// Defining a name again at the same place gives the same definition.
    fn define(&mut self, name: &Ident, entry: &Entry) -> Option<Definition> {
        // `it` is mostly bound by an expression at the top level, which does not name it.
        if !self.is_on || name.name == "it" {
            return None;
        }
        let noun = match entry {
            Entry::Value(Value { status: Status::Variable, .. }) => "variable",
            Entry::Value(Value { status: Status::Constructor, .. }) => "constructor",
            Entry::Value(Value { status: Status::Exception, .. }) => "exception",
            _ => super::lookup::noun(entry.namespace()),
        };
        let definition = Definition(name.span.start);
        self.unused.entry(definition).or_insert_with(|| Some((name.clone(), noun)));
        Some(definition)
    }

    pub fn define_constructors<'n>(&mut self, names: impl Iterator<Item = &'n Ident>, values: &[(Symbol, Value)]) {
        if let Some((_, first)) = values.first().filter(|_| self.is_on)
            && let Access::Constructor(Con::Data(variants, _)) = &first.access
        {
            let entry = Entry::Value(first.clone());
            let definitions = names.filter_map(|name| self.define(name, &entry)).collect();
            self.constructors.insert(Arc::as_ptr(variants).addr(), (variants.clone(), definitions));
        }
    }

    pub fn of_constructor(&self, value: &Value) -> Option<Definition> {
        let Access::Constructor(Con::Data(variants, index)) = &value.access else { return None };
        self.constructors.get(&Arc::as_ptr(variants).addr())?.1.get(*index as usize).copied()
    }

    pub fn mark(&mut self, definition: Option<Definition>) {
        if let Some(unused) = definition.and_then(|definition| self.unused.get_mut(&definition)) {
            *unused = None;
        }
    }

    /// Marks the components of a structure, at every depth.
    pub fn mark_all(&mut self, env: &Env) {
        let (mut work, mut seen) = (vec![env], FxHashSet::default());
        while let Some(env) = work.pop() {
            env.definitions.values().for_each(|definition| self.mark(Some(*definition)));
            let inner = env.structures.values().filter(|inner| !inner.definitions.is_empty());
            work.extend(inner.filter(|inner| seen.insert(Arc::as_ptr(inner))).map(Arc::as_ref));
        }
    }

    /// Reports what no other file can use. Of the file's `declared` names, it gives the warnings that hold if none does.
    pub fn finish(mut self, declared: &[Bound], report: &mut Report) -> Vec<(Namespace, Symbol, Diagnostic)> {
        if !self.is_on || report.errors() > 0 {
            return Vec::new();
        }
        let message = |name: &Ident, noun: &str| format!("the {noun} {} is unused", quote(&name.name));
        let latest: BTreeMap<_, _> = declared.iter().map(|it| ((it.entry.namespace(), &it.name), it)).collect();
        for bound in latest.values() {
            match &bound.entry {
                Entry::Structure(env) => self.mark_all(env),
                // Another file may replicate the type, and use them without asking for their names.
                Entry::Type(it) => it.constructors.iter().for_each(|(_, it)| self.mark(self.of_constructor(it))),
                _ => {}
            }
        }
        let mut exported = Vec::new();
        for ((namespace, _), bound) in latest {
            if let Some((name, noun)) = bound.definition.and_then(|it| self.unused.remove(&it)?) {
                let (severity, message, span) = (Severity::Warning, message(&name, noun), name.span.range());
                let warning = Diagnostic { severity, message, span, related: Vec::new(), help: None };
                exported.push((namespace, name.name, warning));
            }
        }
        for (name, noun) in self.unused.into_values().flatten() {
            let is_like_constructor = noun == "variable" && name.name.starts_with(char::is_uppercase);
            report
                .warning(name.span, message(&name, noun))
                .maybe_help(is_like_constructor.then_some("no constructor has this name here, so it matches anything"));
        }
        exported
    }
}

impl Checker<'_, '_> {
    /// Binds a name that is declared at its place.
    pub(super) fn declare(&mut self, name: &Ident, entry: Entry) {
        let definition = self.uses.define(name, &entry);
        self.scope.add(Bound { name: name.name.clone(), entry, definition });
    }

    /// Does not note what `check` declares.
    pub(super) fn unnoted<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let was_on = std::mem::take(&mut self.uses.is_on);
        let result = check(self);
        self.uses.is_on = was_on;
        result
    }
}
