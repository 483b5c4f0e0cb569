//! Builds the graph: follows imports from the main file, names each file, and cuts the cycles.

use std::ffi::OsString;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use modc_ir::report::nearest;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::search::{Layout, Search};
use super::{Graph, Missing, Node, identity, import_error, start_order};
use crate::sources::Found;
use crate::{Error, Frontend, Import, Options, Result, SourceFile, files};

/// After this many missing imports, near names are no longer worth a search through every folder.
const MAX_SUGGESTIONS: usize = 20;

impl Graph {
    /// The program whose main module is in `file`. Faulty imports are left in their nodes' errors.
    pub fn of_program(frontend: &dyn Frontend, file: &Path, options: &Options) -> Result<Graph> {
        if !options.sources.is_unsaved(file) {
            file.metadata().map_err(|cause| Error::io("read", file, &cause))?;
        }
        let layout = Layout::new(file, options)?;
        let mut discovery = Discovery::new(frontend, Some(&layout));
        let route = files::absolute(file)?;
        let main = discovery.add_file(layout.read(&route)?, route);
        discovery.nodes[main].main = true;
        discovery.follow_imports();
        discovery.name_files(&layout);
        Ok(discovery.finish(vec![main]))
    }

    /// The library modules with these indices, and what they need.
    pub fn of_library(frontend: &dyn Frontend, modules: impl IntoIterator<Item = usize>) -> Graph {
        let mut discovery = Discovery::new(frontend, None);
        let roots = modules.into_iter().map(|index| discovery.add_library(index)).collect();
        discovery.follow_imports();
        discovery.finish(roots)
    }
}

/// All that decides what an import means: the importer's folder, unless that is in the library, and the path.
type Question = (Option<OsString>, Vec<SmolStr>);

type ReadAhead<'q> = FxHashMap<&'q Question, (Found, PathBuf)>;

/// The importer's folder, the main file's and each `-I` folder. The library sees only itself.
fn searched<'a>((own, _): &'a Question, layout: Option<&'a Layout>) -> Vec<&'a Path> {
    let (Some(own), Some(layout)) = (own, layout) else { return Vec::new() };
    let mut folders: Vec<_> =
        [Path::new(own)].into_iter().chain(layout.searched().map(|it| it.real.as_path())).collect();
    folders.dedup();
    folders
}

struct Discovery<'a> {
    frontend: &'a dyn Frontend,
    layout: Option<&'a Layout>,
    search: Search,
    /// In the order found, like the next two.
    nodes: Vec<Node>,
    /// The absolute path by which each was first reached; `None` in the library.
    routes: Vec<Option<PathBuf>>,
    import_spans: Vec<Vec<Range<usize>>>,
    /// By real path, so that a file is one module however it is reached.
    by_path: FxHashMap<OsString, usize>,
    resolved: FxHashMap<Question, usize>,
    by_library_index: FxHashMap<usize, usize>,
    missing: usize,
}

impl<'a> Discovery<'a> {
    fn new(frontend: &'a dyn Frontend, layout: Option<&'a Layout>) -> Discovery<'a> {
        Discovery {
            frontend,
            layout,
            search: Search::new(frontend.extension()),
            nodes: Vec::new(),
            routes: Vec::new(),
            import_spans: Vec::new(),
            by_path: FxHashMap::default(),
            resolved: FxHashMap::default(),
            by_library_index: FxHashMap::default(),
            missing: 0,
        }
    }

    fn add(&mut self, identity: SmolStr, source: Arc<SourceFile>, route: Option<PathBuf>) -> usize {
        self.nodes.push(Node::new(identity, source, route.is_none()));
        self.routes.push(route);
        self.nodes.len() - 1
    }

    fn add_file(&mut self, found: Found, route: PathBuf) -> usize {
        let index = *self.by_path.entry(found.real.into()).or_insert(self.nodes.len());
        if index < self.nodes.len() { index } else { self.add(SmolStr::default(), found.file, Some(route)) }
    }

    fn add_library(&mut self, library_index: usize) -> usize {
        if let Some(&index) = self.by_library_index.get(&library_index) {
            return index;
        }
        let (name, text) = self.frontend.library()[library_index];
        let path = format!("<std>/{}", identity::file_name(&[name.into()], self.frontend.extension()));
        let source = SourceFile::new(path.clone().into(), path.clone(), path, text.to_owned());
        let index = self.add(identity::of_library(name), Arc::new(source), None);
        self.by_library_index.insert(library_index, index);
        index
    }

    /// Goes breadth first, so that the files of each round can be read in parallel.
    fn follow_imports(&mut self) {
        let prelude = identity::find_in_library(self.frontend, &[self.frontend.prelude().into()]);
        let prelude = prelude.map(|index| self.add_library(index));
        while self.import_spans.len() < self.nodes.len() {
            let (round, frontend) = (self.import_spans.len()..self.nodes.len(), self.frontend);
            let imports: Vec<_> =
                self.nodes[round.clone()].par_iter().map(|node| frontend.imports(&node.source.text)).collect();
            let questions = |(importer, imports): (usize, &Vec<Import>)| -> Vec<Question> {
                let folder = self.routes[importer].as_deref().map(files::folder_of);
                imports.iter().map(|import| (folder.map(OsString::from), import.path.clone())).collect()
            };
            let questions: Vec<_> = round.clone().zip(&imports).map(questions).collect();
            let mut read = self.read_ahead(questions.iter().flatten());
            for ((importer, imports), questions) in round.zip(imports).zip(&questions) {
                for (import, question) in imports.iter().zip(questions) {
                    self.follow(importer, import, question, &mut read);
                }
                self.nodes[importer].prelude = prelude.filter(|&prelude| prelude != importer);
                self.import_spans.push(imports.into_iter().map(|import| import.span).collect());
            }
        }
    }

    /// The files that new questions lead to. Faults are left for [`Discovery::resolve`] to find again.
    fn read_ahead<'q>(&mut self, questions: impl Iterator<Item = &'q Question>) -> ReadAhead<'q> {
        let Some(layout) = self.layout else { return ReadAhead::default() };
        let new: FxHashSet<_> = questions.filter(|question| !self.resolved.contains_key(question)).collect();
        let routes: Vec<_> = new.into_iter().filter_map(|it| Some((it, self.locate(it).ok()??))).collect();
        routes
            .into_par_iter()
            .filter_map(|(question, route)| Some((question, (layout.read(&route).ok()?, route))))
            .collect()
    }

    fn follow<'q>(&mut self, importer: usize, import: &Import, question: &'q Question, read: &mut ReadAhead<'q>) {
        let missing = self.missing;
        let found = self.resolved.get(question).copied().map(Ok).unwrap_or_else(|| {
            let found = self.resolve(question, read.remove(question))?;
            self.resolved.insert(question.clone(), found);
            Ok(found)
        });
        let node = &mut self.nodes[importer];
        if self.missing > missing {
            let name = import.path.join(".");
            node.missing.push(Missing { import: node.imports.len(), error: node.errors.len(), name, hole: None });
        }
        let found = found.map_err(|error| node.errors.push(import_error(import.span.clone(), error)));
        node.imports.push(found.ok());
    }

    /// An import that names no file may name a module of the library.
    fn resolve(&mut self, question: &Question, read: Option<(Found, PathBuf)>) -> Result<usize> {
        if let Some((found, route)) = read {
            return Ok(self.add_file(found, route));
        } else if let (Some(route), Some(layout)) = (self.locate(question)?, self.layout) {
            return Ok(self.add_file(layout.read(&route)?, route));
        }
        match identity::find_in_library(self.frontend, &question.1) {
            Some(index) => Ok(self.add_library(index)),
            None => Err(self.not_found(&question.1, &searched(question, self.layout))),
        }
    }

    fn locate(&mut self, question: &Question) -> Result<Option<PathBuf>> {
        let Some(layout) = self.layout else { return Ok(None) };
        let find = |folder| self.search.find(folder, &question.1, layout).transpose();
        searched(question, self.layout).into_iter().find_map(find).transpose()
    }

    fn not_found(&mut self, path: &[SmolStr], folders: &[&Path]) -> Error {
        let (name, file) = (path.join("."), identity::file_name(path, self.frontend.extension()));
        self.missing += 1;
        let help = match (self.missing <= MAX_SUGGESTIONS).then(|| self.near_name(&name, folders)).flatten() {
            Some(near) => format!("did you mean `{near}`?"),
            None => "imports are found beside this file, beside the main file, in each `-I` folder and in the library"
                .to_owned(),
        };
        Error::with_help(format!("cannot find module `{name}`: there is no {file}"), help)
    }

    fn near_name(&mut self, name: &str, folders: &[&Path]) -> Option<String> {
        let mut known: Vec<String> = self.frontend.library().iter().map(|(name, _)| name.to_string()).collect();
        if let Some(layout) = self.layout {
            known.extend(folders.iter().flat_map(|folder| self.search.modules_in(folder, layout)));
        }
        nearest(name, known.iter().map(String::as_str)).map(str::to_owned)
    }

    /// Gives each file its identity. If two want the same, the library's comes first, then the one under the root;
    /// the other takes its folder's name in front, or failing that a number behind.
    fn name_files(&mut self, layout: &Layout) {
        let mut taken: FxHashSet<SmolStr> =
            self.frontend.library().iter().map(|(name, _)| identity::of_library(name)).collect();
        let mut files: Vec<_> = self.routes.iter().enumerate().filter_map(|(i, r)| Some((i, r.as_ref()?))).collect();
        files.sort_by_cached_key(|(_, route)| !route.starts_with(&layout.root));
        for (index, route) in files {
            let plain = identity::of_path(Path::new(&self.nodes[index].source.label));
            let folder = (!route.starts_with(&layout.root)).then(|| layout.anchor(route).file_name()).flatten();
            let qualified = folder.map(|name| format!("{}.{plain}", identity::module_name(&name.to_string_lossy())));
            let mut choices = [plain.clone()].into_iter().chain(qualified).chain((2..).map(|n| format!("{plain}_{n}")));
            self.nodes[index].identity = choices.find(|choice| taken.insert(choice.into())).unwrap_or_default().into();
        }
    }

    /// Reports and cuts the cycles, and puts the nodes in start order.
    fn finish(mut self, roots: Vec<usize>) -> Graph {
        let edges: Vec<Vec<_>> =
            self.nodes.iter().map(|node| [node.prelude].into_iter().chain(node.imports.clone()).collect()).collect();
        let order = start_order(&edges, roots, |cycle, edge| self.cut(cycle, edge));
        let mut new_index = vec![0; self.nodes.len()];
        order.iter().enumerate().for_each(|(new, &old)| new_index[old] = new);
        let mut nodes: Vec<_> = self.nodes.into_iter().map(Some).collect();
        let mut nodes: Vec<_> = order.iter().filter_map(|&old| nodes[old].take()).collect();
        for node in &mut nodes {
            node.imports.iter_mut().chain([&mut node.prelude]).flatten().for_each(|index| *index = new_index[*index]);
        }
        Graph::new(nodes)
    }

    fn cut(&mut self, cycle: &[usize], edge: usize) {
        const MAX_SHOWN: usize = 20;
        let importer = cycle[cycle.len() - 1];
        let Some(import) = edge.checked_sub(1) else {
            // What the prelude itself imports cannot see the prelude.
            self.nodes[importer].prelude = None;
            return;
        };
        let path = |&index: &usize| self.nodes[index].source.path.display().to_string();
        let mut shown: Vec<_> = cycle.iter().take(MAX_SHOWN).map(path).collect();
        if cycle.len() > MAX_SHOWN {
            shown.push(format!("({} more)", cycle.len() - MAX_SHOWN));
        }
        let message = format!("the imports form a cycle: {} -> {}", shown.join(" -> "), path(&cycle[0]));
        let name = self.nodes[importer].identity.rsplit('.').next().unwrap_or_default();
        let help = match identity::find_in_library(self.frontend, &[name.into()]) {
            Some(_) if cycle.len() == 1 => {
                format!("this file hides the library's module; write `import {}`", identity::of_library(name))
            }
            _ if cycle.len() == 1 => "a module cannot import itself".to_owned(),
            _ => "move what they share into a module of its own".to_owned(),
        };
        let node = &mut self.nodes[importer];
        node.errors.push(import_error(self.import_spans[importer][import].clone(), Error::with_help(message, help)));
        node.imports[import] = None;
    }
}
