//! The state of a walk over one file: the names in scope, and what has been noted.

use modc_source::index::{self, FileSpan, Kind, Mention};
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::members::Key;
use super::{IndexedName, Indexer, Members, Project, Walked};
use crate::env::{EnvEntry, Status};
use crate::imports::{Imports, parse};
use crate::syntax::ast::{Ident, Path, Program, Span, Symbol};
use crate::{FoundExport, InputFile, Namespace, Scope, initial, library};

/// `open` and `include` copy components, so a chain of them has the square of its length.
const MOST_COPIED: usize = 3_000_000;

pub(super) struct Walker<'a> {
    indexer: &'a mut Indexer,
    project: &'a dyn Project,
    scope: &'a mut dyn Scope,
    file: SmolStr,
    is_library: bool,
    pub is_deep: bool,
    /// Each with the index of the one that it hides.
    bindings: Vec<(Key, IndexedName, Option<usize>)>,
    latest: FxHashMap<Key, usize>,
    outer: FxHashMap<Key, Option<IndexedName>>,
    copied: usize,
    /// Whether what is declared here is a specification.
    pub in_signature: bool,
    pub walked: Walked,
}

impl<'a> Walker<'a> {
    pub fn new(
        indexer: &'a mut Indexer,
        project: &'a dyn Project,
        scope: &'a mut dyn Scope,
        unit: &InputFile<'_>,
        is_deep: bool,
    ) -> Walker<'a> {
        let (bindings, latest, outer, copied, in_signature, walked) = Default::default();
        let (file, is_library) = (unit.identity.into(), unit.dialect.is_library);
        Walker {
            indexer,
            project,
            scope,
            file,
            is_library,
            is_deep,
            bindings,
            latest,
            outer,
            copied,
            in_signature,
            walked,
        }
    }

    pub fn program(mut self, program: &Program) -> Walked {
        program.groups.iter().for_each(|group| self.declarations(group));
        Walked { exports: self.leave(0).into_iter().collect(), ..self.walked }
    }

    pub fn mark(&self) -> usize {
        self.bindings.len()
    }

    /// Takes out what was bound since a mark, and gives it in order.
    pub fn leave(&mut self, mark: usize) -> Vec<(Key, IndexedName)> {
        let left = self.bindings.split_off(mark);
        for (key, _, hidden) in left.iter().rev() {
            match hidden {
                Some(index) => self.latest.insert(key.clone(), *index),
                None => self.latest.remove(key),
            };
        }
        left.into_iter().map(|(key, item, _)| (key, item)).collect()
    }

    pub fn scoped<T>(&mut self, walk: impl FnOnce(&mut Self) -> T) -> T {
        let (mark, result) = (self.mark(), walk(self));
        self.leave(mark);
        result
    }

    pub fn bind(&mut self, all: impl IntoIterator<Item = (Key, IndexedName)>) {
        for (key, item) in all {
            let hidden = self.latest.insert(key.clone(), self.bindings.len());
            self.bindings.push((key, item, hidden));
        }
    }

    /// Counts components that are copied.
    pub fn has_room_for(&mut self, components: usize) -> bool {
        self.copied += components;
        self.copied <= MOST_COPIED
    }

    pub fn open(&mut self, members: &Members) {
        if self.has_room_for(0) {
            let entries = members.entries();
            self.has_room_for(entries.len());
            self.bind(entries);
        }
    }

    /// Notes a declaration, and gives what is to be bound.
    pub fn define(&mut self, namespace: Namespace, name: &Ident, mut item: IndexedName) -> (Key, IndexedName) {
        let place = Some(FileSpan { file: self.file.clone(), span: name.span.range() });
        *(if self.in_signature { &mut item.specification } else { &mut item.definition }) = place;
        self.mention(name, &item);
        ((namespace, name.name.clone()), item)
    }

    pub fn mention(&mut self, name: &Ident, item: &IndexedName) {
        // The parser makes up some names, as the `it` of an expression at the top level.
        if self.is_deep && name.span.range().len() == name.name.len() {
            let (definition, specification) = (item.definition.clone(), item.specification.clone());
            self.walked.index.mentions.push(Mention { span: name.span.range(), definition, specification });
        }
    }

    /// Adds to the outline, with what `walk` adds as its children.
    pub fn symbol<T>(&mut self, name: &Ident, kind: Kind, extent: Span, walk: impl FnOnce(&mut Self) -> T) -> T {
        if !self.is_deep || name.span.range().len() != name.name.len() || name.name.is_empty() {
            return walk(self);
        }
        let (first, result) = (self.walked.index.symbols.len(), walk(self));
        let children = self.walked.index.symbols.split_off(first);
        let (span, name) = (name.span.range(), name.name.clone());
        let extent = span.start.min(extent.start as usize)..span.end.max(extent.end as usize);
        self.walked.index.symbols.push(index::Symbol { name, kind, span, extent, children });
        result
    }

    fn find(&mut self, namespace: Namespace, name: &Symbol) -> Option<IndexedName> {
        let key = (namespace, name.clone());
        if let Some(index) = self.latest.get(&key) {
            return Some(self.bindings[*index].1.clone());
        } else if let Some(known) = self.outer.get(&key) {
            return known.clone();
        }
        let found = self.scope.find(namespace, name).or_else(|| self.scope.find_fallback(namespace, name));
        let item = found.and_then(|found| self.export(namespace, &found));
        self.outer.insert(key, item.clone());
        item
    }

    fn export(&mut self, namespace: Namespace, FoundExport { interface, name }: &FoundExport) -> Option<IndexedName> {
        let exports = self.indexer.exports(self.project, interface.module());
        let item = exports.find(namespace, name)?;
        if !(interface.is_library && library::attributes(namespace, name).is_in_parts) {
            return Some(item);
        }
        let whole = self.scope.library_structure(&format!("{name}'")).filter(|_| !self.is_library);
        Some(IndexedName {
            members: whole.and_then(|it| self.export(namespace, &it)).unwrap_or(item.clone()).members,
            ..item
        })
    }

    pub fn is_constructor(&mut self, name: &Symbol) -> bool {
        if let Some(index) = self.latest.get(&(Namespace::Value, name.clone())) {
            return self.bindings[*index].1.is_constructor;
        }
        let built_in = initial::find(Namespace::Value, name, false);
        self.scope.find_constructor(name).is_some()
            || matches!(built_in, Some(EnvEntry::Value(value)) if value.status != Status::Variable)
    }

    pub fn resolve(&mut self, namespace: Namespace, name: &Ident) -> IndexedName {
        let item = self.find(namespace, &name.name);
        item.inspect(|item| self.mention(name, item)).unwrap_or_default()
    }

    pub fn resolve_path(&mut self, namespace: Namespace, path: &Path) -> IndexedName {
        self.resolve_within(None, namespace, path)
    }

    /// Without an `owner`, the path begins in the scope.
    pub fn resolve_within(&mut self, mut owner: Option<Members>, namespace: Namespace, path: &Path) -> IndexedName {
        let mut item = IndexedName::default();
        let qualifiers = path.qualifiers().map(|name| (Namespace::Structure, name));
        for (namespace, name) in qualifiers.chain([(namespace, path.last())]) {
            item = match owner.map(|owner| owner.find(namespace, &name.name).ok_or(owner)) {
                None => self.resolve(namespace, &name),
                Some(Ok(item)) => {
                    self.mention(&name, &item);
                    item
                }
                Some(Err(owner)) => {
                    self.walked.dead_ends.push((name.span.start.saturating_sub(1), owner));
                    return IndexedName::default();
                }
            };
            owner = Some(item.members.clone());
        }
        item
    }
}

impl Indexer {
    /// Unless it `is_deep`, it skips expressions and notes no mentions.
    pub(crate) fn walk(
        &mut self,
        project: &dyn Project,
        file: &str,
        text: Option<&str>,
        is_deep: bool,
    ) -> Option<Walked> {
        let (unit, mut scope) = project.open(file).filter(|_| self.open_files < MOST_OPEN_FILES)?;
        let unit = InputFile { source: text.unwrap_or(unit.source), ..unit };
        let program = parse(&unit, &mut Imports::new(&mut *scope, unit.dialect));
        self.open_files += 1;
        let walked = Walker::new(self, project, &mut *scope, &unit, is_deep).program(&program);
        self.open_files -= 1;
        Some(walked)
    }
}

/// Each file on the way to a name takes some of the stack.
const MOST_OPEN_FILES: usize = 2000;
