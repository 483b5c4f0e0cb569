//! `warnUnused`: finds the names that a file declares and nothing uses.
//!
//! Each binding of a name refers to its [`Definition`], and keeps it through `local`, `open`, signature matching and
//! replication. A lookup marks the definition. As in MLton, a function's call of itself is a use, and the name of a
//! datatype is never reported.
//!
//! What the file exports may be used by later files. So each file tells which members of other files' structures it
//! names, and by which [`Route`]s its own unused names can be reached; whoever has seen all files compares the two.

use std::collections::BTreeMap;
use std::sync::Arc;

use modc_source::report::{Report, quote};
use modc_source::{Diagnostic, Severity};
use rustc_hash::{FxHashMap, FxHashSet};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::Checker;
use super::lexical::Bound;
use super::state::Uses;
use crate::env::{Con, Definition, Directory, Env, EnvEntry, Location, Status, Value};
use crate::syntax::ast::{Ident, Path, Symbol};
use crate::{Namespace, Route, Usage};

/// A member inside more structures than this counts as used.
const DEEPEST_MEMBER: usize = 16;

impl Uses {
    pub fn new(is_on: bool) -> Uses {
        Uses { is_on, ..Uses::default() }
    }

    /// Defining a name again at the same place gives the same definition.
    fn define(&mut self, name: &Ident, entry: &EnvEntry) -> Option<Definition> {
        // `it` is mostly bound by an expression at the top level, which does not name it.
        if !self.is_on || name.name == "it" {
            return None;
        }
        let noun = match entry {
            EnvEntry::Value(Value { status: Status::Variable, .. }) => "variable",
            EnvEntry::Value(Value { status: Status::Constructor, .. }) => "constructor",
            EnvEntry::Value(Value { status: Status::Exception, .. }) => "exception",
            _ => super::lookup::noun(entry.namespace()),
        };
        let definition = Definition(name.span.start);
        self.unused.entry(definition).or_insert_with(|| Some((name.clone(), noun)));
        Some(definition)
    }

    pub fn define_constructors<'n>(&mut self, names: impl Iterator<Item = &'n Ident>, values: &[(Symbol, Value)]) {
        if let Some((_, first)) = values.first().filter(|_| self.is_on)
            && let Some(Con::Data(variants, _)) = first.access.constructor()
        {
            let entry = EnvEntry::Value(first.clone());
            let definitions = names.filter_map(|name| self.define(name, &entry)).collect();
            self.constructors.insert(Arc::as_ptr(variants).addr(), (variants.clone(), definitions));
        }
    }

    pub fn of_constructor(&self, value: &Value) -> Option<Definition> {
        let Con::Data(variants, index) = value.access.constructor()? else { return None };
        self.constructors.get(&Arc::as_ptr(variants).addr())?.1.get(*index as usize).copied()
    }

    pub fn mark(&mut self, definition: Option<Definition>) {
        if let Some(unused) = definition.and_then(|definition| self.unused.get_mut(&definition)) {
            *unused = None;
        }
    }

    /// Marks the components of a structure, at every depth.
    pub fn mark_all(&mut self, env: &Env) {
        if env.has_definitions() {
            self.mark_location(&env.whereabouts());
        }
    }

    pub fn mark_location(&mut self, location: &Location) {
        let (mut work, mut seen) = (vec![location], FxHashSet::default());
        while let Some(location) = work.pop() {
            if let Location::Directory(directory) = location
                && !directory.definitions.is_empty()
                && seen.insert(Arc::as_ptr(directory))
            {
                directory.definitions.values().for_each(|definition| self.mark(Some(*definition)));
                work.extend(directory.structures.values());
            }
        }
    }

    /// Notes a path into a structure of another file. Its last name is in `namespace`.
    pub fn reach(&mut self, path: &Path, namespace: Namespace) {
        let last = (namespace, &path.name);
        let mut steps = path.structures.iter().map(|name| (Namespace::Structure, name)).chain([last]);
        let (Some((_, root)), mut member) = (steps.next(), 0) else { return };
        for (namespace, name) in steps {
            member = step(member, namespace, name);
            self.reached.insert((root.clone(), member));
        }
        if namespace == Namespace::Structure {
            self.reached.insert((root.clone(), whole(member)));
        }
    }

    /// Reports what no other file can use, given the names that the file has `declared`.
    pub fn finish(mut self, declared: &[Bound], report: &mut Report) -> Usage {
        let mut usage = Usage { unused: Vec::new(), members: self.reached.drain().collect() };
        usage.members.sort_unstable();
        if !self.is_on {
            return usage;
        }
        let latest: BTreeMap<_, _> = declared.iter().map(|it| ((it.entry.namespace(), &it.name), it)).collect();
        let mut routes = Routes::default();
        for ((namespace, name), bound) in latest {
            let top = Route { namespace, name: name.clone(), member: None };
            self.add_routes(&bound.entry, bound.definition, &top, &mut Vec::new(), &mut routes);
        }
        let unused = self.unused.into_iter().filter_map(|(definition, unused)| Some((definition, unused?)));
        for (definition, (name, noun)) in unused {
            let (message, span) = (format!("the {noun} {} is unused", quote(&name.name)), name.span.range());
            if let Some(routes) = routes.found.remove(&definition) {
                let warning =
                    Diagnostic { severity: Severity::Warning, message, span, related: Vec::new(), help: None };
                usage.unused.push((routes, warning));
            } else {
                let is_like_constructor = noun == "variable" && name.name.starts_with(char::is_uppercase);
                report.warning(span, message).maybe_help(is_like_constructor.then_some("it is not a constructor here"));
            }
        }
        usage
    }

    /// Notes how another file could use an entry and its parts. `around` has the structures that it is in.
    fn add_routes(
        &mut self,
        entry: &EnvEntry,
        definition: Option<Definition>,
        route: &Route,
        around: &mut Vec<u64>,
        routes: &mut Routes,
    ) {
        // Whoever has a datatype can replicate it, and use its constructors under no other name.
        let constructors = if let EnvEntry::Type(definition) = entry { &definition.constructors[..] } else { &[] };
        for definition in constructors.iter().filter_map(|(_, it)| self.of_constructor(it)).chain(definition) {
            let wholes = around.iter().map(|outer| Route { member: Some(whole(*outer)), ..route.clone() });
            routes.found.entry(definition).or_default().extend(wholes.chain([route.clone()]));
        }
        let EnvEntry::Structure(env) = entry else { return };
        let Some(Location::Directory(directory)) = env.has_definitions().then(|| env.whereabouts()) else { return };
        if around.len() == DEEPEST_MEMBER || !routes.seen.insert(Arc::as_ptr(&directory)) {
            return self.mark_all(env);
        }
        let own = route.member.unwrap_or(0);
        around.push(own);
        for (name, entry) in env.entries() {
            let inner = Route { member: Some(step(own, entry.namespace(), name)), ..route.clone() };
            self.add_routes(&entry, env.definition(entry.namespace(), name), &inner, around, routes);
        }
        around.pop();
    }
}

#[derive(Default)]
struct Routes {
    found: FxHashMap<Definition, Vec<Route>>,
    /// Structures with several names could have exponentially many paths, so all their members count as used.
    seen: FxHashSet<*const Directory>,
}

/// The hash of a path into a structure, from that of the path before its last name. That of the empty path is 0.
fn step(before: u64, namespace: Namespace, name: &str) -> u64 {
    xxh3_64_with_seed(name.as_bytes(), before.wrapping_add(namespace as u64))
}

/// Stands for all the members of the structure at a path, which `open` or an alias may use.
fn whole(structure: u64) -> u64 {
    !structure
}

impl Checker<'_, '_> {
    /// Binds a name that is declared at its place.
    pub(super) fn declare(&mut self, name: &Ident, entry: EnvEntry) {
        self.probe_name(name, &entry);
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
