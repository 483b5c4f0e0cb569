//! From a project's outline to its graph.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::pass::{File, Pass, Stores};
use super::record::{Interfaces, Record};
use super::{Checked, Outline};
use crate::cache::Cache;
use crate::digest::Digest;
use crate::graph::{Graph, Node, start_order};
use crate::{Driver, Error, Result};

impl Driver<'_> {
    /// The graph of the project in `file`, if that has no errors.
    pub(crate) fn project_graph(&self, file: &Path, stores: Stores<'_>) -> Result<Graph> {
        let mut pass = Pass::new(self, stores)?;
        if let Some(files) = pass.library.files_at(file) {
            return pass.into_graph(files);
        }
        let mut outline = self.outline(file)?;
        let entries = 0..outline.entries.len();
        let files = self.timed("finding modules", || outline.read_files(entries))?;
        // With a file missing, most other errors would be about the names that it declares.
        if self.report_outline(&mut outline) {
            return Err(Error::Source);
        }
        let identities = outline.identities(self.projects, &pass.identities);
        let recall = |(file, identity): (&File, &SmolStr)| {
            file.recall(identity, if file.is_shared { stores.library } else { stores.project })
        };
        let records: Vec<_> =
            self.timed("reading the cache", || files.par_iter().zip(&identities).map(recall).collect());
        pass.add_modules(identities);

        let mut files = files.into_iter().zip(records);
        let unbound = pass.evaluate(&outline.rules, |pass, module, map| {
            let (file, record) = files.next().expect("each entry has one rule");
            pass.check(module, file, record, map);
            Ok(())
        })?;
        unbound.into_iter().for_each(|(description, diagnostic)| outline.report(description, diagnostic));
        pass.report_errors(self.report_outline(&mut outline))?;
        self.tell(pass.unused_names());
        let required = pass.library.required();
        let mut graph = pass.into_graph(required)?;
        if graph.nodes.is_empty() {
            return Err(Error::new(format!("{} lists no source file", file.display())));
        }
        graph.descriptions = outline.descriptions();
        Ok(graph)
    }

    /// The descriptions and the sources of the project in `file`. The sources are not read, and need not exist yet.
    pub fn project_files(&self, file: &Path) -> Result<Vec<PathBuf>> {
        let mut outline = self.outline(file)?;
        if self.report_outline(&mut outline) {
            return Err(Error::Source);
        }
        let sources = outline.entries.iter().map(|entry| outline.shown(&entry.route));
        let mut listed = FxHashSet::default();
        Ok(outline.descriptions().into_iter().chain(sources).filter(|file| listed.insert(file.clone())).collect())
    }

    /// The graph of those of `modules` that are the library's, with what they need and what every program has.
    pub(crate) fn project_library<'a>(&self, modules: impl Iterator<Item = &'a str>, cache: &Cache) -> Result<Graph> {
        let pass = Pass::new(self, Stores::of_library(cache))?;
        let mut files = pass.library.required();
        files.extend(modules.filter_map(|module| pass.by_identity.get(module)));
        pass.into_graph(files)
    }

    pub(super) fn outline(&self, file: &Path) -> Result<Outline> {
        let mut outline = Outline::new(file, &self.options)?;
        self.timed("finding modules", || self.projects.outline(file, &mut outline)).map(|()| outline)
    }

    /// Reports what there is to say of an outline so far, and says whether any of that is an error.
    pub(super) fn report_outline(&self, outline: &mut Outline) -> bool {
        let failed = outline.has_errors();
        self.tell(std::mem::take(&mut outline.messages));
        failed
    }
}

/// Covers all that goes into a module of a shared library. It has none if the project has any part in that.
fn version(node: &Node, earlier: &[Node]) -> Option<Digest> {
    let imports = node.dependencies().map(|import| &earlier[import]).filter(|import| !import.library);
    let imports = imports.map(|import| import.shared).collect::<Option<Vec<_>>>()?;
    (!node.main).then(|| Digest::of((&node.identity, node.inputs(), imports)))
}

impl<'a> Stores<'a> {
    pub fn of(cache: &'a Cache) -> Stores<'a> {
        Stores { project: Some(&cache.project), library: Some(&cache.library) }
    }

    pub fn of_library(cache: &'a Cache) -> Stores<'a> {
        Stores { project: None, library: Some(&cache.library) }
    }
}

impl Pass<'_> {
    /// The graph of the members. Before them come the library's `files`, and those that any of these reach.
    fn into_graph(mut self, files: Vec<usize>) -> Result<Graph> {
        self.load_all(&files)?;
        self.report_errors(false)?;
        let imports = |record: &Option<Record>| -> Vec<Option<usize>> {
            record.iter().flat_map(Record::imports).map(|import| self.by_identity.get(&import).copied()).collect()
        };
        let edges: Vec<_> = self.records.iter().map(imports).collect();
        let mut order = start_order(&edges, files.into_iter().chain(self.first_member()..edges.len()), |_, _| {});
        order.sort_by_key(|&module| !self.is_library(module));
        let mut new_index = vec![0; edges.len()];
        order.iter().enumerate().for_each(|(new, &old)| new_index[old] = new);

        let records = self.identities.iter().zip(&self.records);
        let interfaces = records.filter_map(|(name, record)| Some((name.clone(), record.as_ref()?.interface.clone())));
        let interfaces = Arc::new(interfaces.collect::<FxHashMap<_, _>>());
        let mut nodes: Vec<Node> = Vec::new();
        for module in order {
            let is_shared = self.done[module].as_ref().is_some_and(|done| done.file.is_shared);
            let Some(mut node) = self.take_node(module, interfaces.clone()) else { continue };
            node.imports = edges[module].iter().map(|import| import.map(|import| new_index[import])).collect();
            node.shared = is_shared.then(|| version(&node, &nodes)).flatten();
            nodes.push(node);
        }
        Ok(Graph::new(nodes))
    }

    /// The node of a module that has been checked, without its imports.
    pub fn take_node(&mut self, module: usize, interfaces: Interfaces) -> Option<Node> {
        let (record, done) = self.records[module].take().zip(self.done[module].take())?;
        let library = self.is_library(module);
        Some(Node {
            main: !library && module + 1 == self.identities.len(),
            checked: Some(Checked::new(record, done.file.settings, done.code, interfaces)),
            ..Node::new(self.identities[module].clone(), done.file.source, library)
        })
    }
}
