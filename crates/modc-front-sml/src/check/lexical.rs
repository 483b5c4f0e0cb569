//! The names that the file itself has declared so far, as a stack with an index.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::Namespace;
use crate::env::{Definition, Env, EnvEntry, Members, Shape};
use crate::syntax::ast::Symbol;

/// An opened structure is searched and not copied if it has this many components for each one that is searched.
const LARGE_STRUCTURE: usize = 32;
/// A copy would read all of a watched structure, so that is searched unless so many are already.
const MOST_SEARCHED: usize = 24;

#[derive(Default)]
pub(super) struct Lexical {
    bindings: Vec<Layer>,
    /// These two hold indices of `bindings`.
    latest: FxHashMap<(Namespace, Symbol), usize>,
    opened: Vec<(usize, Env)>,
    /// Something faulty was opened, which might have declared any name.
    pub is_partial: bool,
    closure: Option<Closure>,
}

enum Layer {
    /// With the index of the one that it hides.
    Bound(Bound, Option<usize>),
    Opened(Env),
}

#[derive(Clone)]
pub(super) struct Bound {
    pub name: Symbol,
    pub entry: EnvEntry,
    /// Only if its uses are noted.
    pub definition: Option<Definition>,
}

/// What the functor that is being declared has used of the file's earlier declarations.
struct Closure {
    start: Mark,
    entries: IndexMap<(Namespace, Symbol), EnvEntry, FxBuildHasher>,
}

#[derive(Clone, Copy)]
pub(super) struct Mark(usize);

impl Mark {
    pub const START: Mark = Mark(0);
}

fn components(env: &Env) -> impl Iterator<Item = Bound> {
    env.entries().map(|(name, entry)| component(env, name, entry))
}

fn component(env: &Env, name: &Symbol, entry: EnvEntry) -> Bound {
    Bound { name: name.clone(), definition: env.definition(entry.namespace(), name), entry }
}

impl Lexical {
    pub fn mark(&self) -> Mark {
        Mark(self.bindings.len())
    }

    pub fn bind(&mut self, name: Symbol, entry: EnvEntry) {
        self.add(Bound { name, entry, definition: None });
    }

    pub fn add(&mut self, bound: Bound) {
        let hidden = self.latest.insert((bound.entry.namespace(), bound.name.clone()), self.bindings.len());
        self.bindings.push(Layer::Bound(bound, hidden));
    }

    pub fn extend(&mut self, all: Vec<Bound>) {
        all.into_iter().for_each(|bound| self.add(bound));
    }

    pub fn open(&mut self, env: &Env) {
        self.is_partial |= env.is_partial();
        let is_searched = env.is_watched() && self.opened.len() < MOST_SEARCHED;
        if !is_searched && env.members().count() < LARGE_STRUCTURE * (self.opened.len() + 1) {
            return components(env).for_each(|bound| self.add(bound));
        }
        self.opened.push((self.bindings.len(), env.clone()));
        self.bindings.push(Layer::Opened(env.clone()));
    }

    /// Drops what was bound since a mark.
    pub fn forget(&mut self, mark: Mark) {
        self.take_out(mark);
    }

    /// Takes out what was bound since a mark, and gives it in order.
    pub fn leave(&mut self, mark: Mark) -> Vec<Bound> {
        let mut left = Vec::new();
        for item in self.take_out(mark) {
            match item {
                Layer::Bound(bound, _) => left.push(bound),
                Layer::Opened(env) => left.extend(components(&env)),
            }
        }
        left
    }

    fn take_out(&mut self, Mark(first): Mark) -> Vec<Layer> {
        self.opened.truncate(self.opened.partition_point(|(index, _)| *index < first));
        let left = self.bindings.split_off(first);
        for item in left.iter().rev() {
            let Layer::Bound(Bound { name, entry, .. }, hidden) = item else { continue };
            let key = (entry.namespace(), name.clone());
            match hidden {
                Some(index) => self.latest.insert(key, *index),
                None => self.latest.remove(&key),
            };
        }
        left
    }

    /// Like [`Lexical::leave`], but makes a structure of it. Also says how many components that copied.
    pub fn leave_structure(&mut self, mark: Mark) -> (Env, usize) {
        let (mut layers, mut copied) = (Vec::new(), 0);
        let mut members = Members { is_partial: self.is_partial, ..Members::default() };
        for item in self.take_out(mark) {
            let mut insert = |Bound { name, entry, definition }| {
                members.insert(name, entry, definition);
                copied += 1;
            };
            match item {
                Layer::Bound(bound, _) => insert(bound),
                Layer::Opened(env) if env.is_watched() && env.layer_count() + layers.len() < MOST_SEARCHED => {
                    layers.extend([std::mem::take(&mut members).into(), env]);
                }
                Layer::Opened(env) => components(&env).for_each(insert),
            }
        }
        if layers.is_empty() {
            return (members.into(), copied);
        }
        layers.push(members.into());
        (Shape::Layers(layers, Default::default()).into(), copied)
    }

    /// Also gives the mark from before the name was bound.
    pub fn find(&self, namespace: Namespace, name: &Symbol) -> Option<(Bound, Mark)> {
        let latest = self.latest.get(&(namespace, name.clone())).copied();
        let mut later = self.opened.iter().rev().take_while(|(index, _)| Some(*index) > latest);
        let opened =
            later.find_map(|(index, env)| Some((component(env, name, env.find(namespace, name)?), Mark(*index))));
        opened.or_else(|| match &self.bindings[latest?] {
            Layer::Bound(bound, _) => Some((bound.clone(), Mark(latest?))),
            Layer::Opened(_) => unreachable!("the index is that of a name"),
        })
    }

    pub fn is_bound_since(&self, Mark(first): Mark, namespace: Namespace, name: &Symbol) -> bool {
        self.find(namespace, name).is_some_and(|(_, Mark(index))| index >= first)
    }

    pub fn names(&self, namespace: Namespace) -> impl Iterator<Item = &Symbol> {
        let opened = self.opened.iter().flat_map(|(_, env)| env.entries()).map(|(name, it)| (it.namespace(), name));
        let all = self.latest.keys().map(|(namespace, name)| (*namespace, name)).chain(opened);
        all.filter(move |(own, _)| *own == namespace).map(|(_, name)| name)
    }

    pub fn begin_closure(&mut self) {
        self.closure = Some(Closure { start: self.mark(), entries: IndexMap::default() });
    }

    /// Notes that a name was used, which was bound at this mark.
    pub fn note_use(&mut self, name: &Symbol, entry: &EnvEntry, Mark(bound): Mark) {
        if let Some(closure) = self.closure.as_mut().filter(|closure| bound < closure.start.0) {
            closure.entries.entry((entry.namespace(), name.clone())).or_insert_with(|| entry.clone());
        }
    }

    pub fn end_closure(&mut self) -> Vec<EnvEntry> {
        self.closure.take().into_iter().flat_map(|closure| closure.entries.into_values()).collect()
    }
}
