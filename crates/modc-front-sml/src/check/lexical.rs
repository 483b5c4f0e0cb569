//! The names that the file itself has declared so far, as a stack with an index.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::Namespace;
use crate::env::{Definition, Entry, Env};
use crate::syntax::ast::Symbol;

#[derive(Default)]
pub(super) struct Lexical {
    /// Each with the index of the one that it hides.
    bindings: Vec<(Bound, Option<usize>)>,
    latest: FxHashMap<(Namespace, Symbol), usize>,
    /// Inside an applied functor, nothing lies beyond it.
    pub is_closed: bool,
    /// Something faulty was opened, which might have declared any name.
    pub is_partial: bool,
    closure: Option<Closure>,
}

pub(super) struct Bound {
    pub name: Symbol,
    pub entry: Entry,
    /// Only if its uses are noted.
    pub definition: Option<Definition>,
}

/// What the functor that is being declared has used from outside.
struct Closure {
    start: Mark,
    entries: IndexMap<(Namespace, Symbol), Entry, FxBuildHasher>,
}

#[derive(Clone, Copy)]
pub(super) struct Mark(usize);

impl Mark {
    pub const START: Mark = Mark(0);
}

impl Lexical {
    pub fn closed(entries: &[(Symbol, Entry)]) -> Lexical {
        let mut scope = Lexical { is_closed: true, ..Lexical::default() };
        entries.iter().for_each(|(name, entry)| scope.bind(name.clone(), entry.clone()));
        scope
    }

    pub fn mark(&self) -> Mark {
        Mark(self.bindings.len())
    }

    pub fn bind(&mut self, name: Symbol, entry: Entry) {
        self.add(Bound { name, entry, definition: None });
    }

    pub fn add(&mut self, bound: Bound) {
        let hidden = self.latest.insert((bound.entry.namespace(), bound.name.clone()), self.bindings.len());
        self.bindings.push((bound, hidden));
    }

    pub fn extend(&mut self, all: Vec<Bound>) {
        all.into_iter().for_each(|bound| self.add(bound));
    }

    pub fn open(&mut self, env: &Env) {
        self.is_partial |= env.is_partial;
        for (name, entry) in env.entries() {
            self.add(Bound { name: name.clone(), definition: env.definition(entry.namespace(), name), entry });
        }
    }

    /// Takes out what was bound since a mark, and gives it in order.
    pub fn leave(&mut self, Mark(first): Mark) -> Vec<Bound> {
        let left = self.bindings.split_off(first);
        for (Bound { name, entry, .. }, hidden) in left.iter().rev() {
            let key = (entry.namespace(), name.clone());
            match hidden {
                Some(index) => self.latest.insert(key, *index),
                None => self.latest.remove(&key),
            };
        }
        left.into_iter().map(|(bound, _)| bound).collect()
    }

    /// Like [`Lexical::leave`], but makes a structure of it.
    pub fn leave_structure(&mut self, mark: Mark) -> Env {
        let mut env = Env { is_partial: self.is_partial, ..Env::default() };
        for Bound { name, entry, definition } in self.leave(mark) {
            match definition {
                Some(definition) => env.definitions.insert((entry.namespace(), name.clone()), definition),
                None if env.definitions.is_empty() => None,
                None => env.definitions.remove(&(entry.namespace(), name.clone())),
            };
            env.insert(name, entry);
        }
        env
    }

    /// Also gives the mark from before the name was bound.
    pub fn find(&self, namespace: Namespace, name: &Symbol) -> Option<(&Bound, Mark)> {
        let index = *self.latest.get(&(namespace, name.clone()))?;
        Some((&self.bindings[index].0, Mark(index)))
    }

    pub fn is_bound_since(&self, Mark(first): Mark, namespace: Namespace, name: &Symbol) -> bool {
        self.find(namespace, name).is_some_and(|(_, Mark(index))| index >= first)
    }

    pub fn names(&self, namespace: Namespace) -> impl Iterator<Item = &Symbol> {
        self.latest.keys().filter(move |key| key.0 == namespace).map(|key| &key.1)
    }

    pub fn begin_closure(&mut self) {
        self.closure = Some(Closure { start: self.mark(), entries: IndexMap::default() });
    }

    /// Notes that a name was used, which was bound at this mark.
    pub fn note_use(&mut self, name: &Symbol, entry: &Entry, Mark(bound): Mark, is_imported: bool) {
        if let Some(closure) = self.closure.as_mut().filter(|closure| is_imported || bound < closure.start.0) {
            closure.entries.entry((entry.namespace(), name.clone())).or_insert_with(|| entry.clone());
        }
    }

    pub fn end_closure(&mut self) -> Vec<(Symbol, Entry)> {
        let entries = self.closure.take().into_iter().flat_map(|closure| closure.entries);
        entries.map(|((_, name), entry)| (name, entry)).collect()
    }
}
