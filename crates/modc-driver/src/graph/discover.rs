//! Builds the graph: follows the imports from the main file.

use std::ffi::OsString;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::projects::Projects;
use super::resolve::{ImportTarget, Request, Resolver};
use super::search::Layout;
use super::{Graph, Language, MissingImport, Node, identity, naming, order};
use crate::cache::LazyCache;
use crate::message::import_error;
use crate::sources::FoundFile;
use crate::{Driver, Error, Frontend, Import, ModuleOutline, Result, SourceFile, files};

impl Graph {
    /// The program whose main module is in `file`, or that is the `project` there. Faulty imports are left in their nodes'
    /// errors.
    pub fn of_program(
        driver: &Driver<'_>,
        file: &Path,
        project: Option<Graph>,
        cache: Option<&LazyCache<'_>>,
    ) -> Result<Graph> {
        let (frontend, options) = (driver.frontend, &driver.options);
        if !options.sources.is_unsaved(file) {
            file.metadata().map_err(|cause| Error::io("read", file, &cause))?;
        }
        let layout = Layout::new(file, options)?;
        let mut discovery = Discovery::new(frontend, Some(&layout));
        discovery.projects = Some(Projects::new(driver, file, cache));
        let roots = match project {
            Some(project) => discovery.add_project(project)?,
            None => {
                let route = files::absolute(file)?;
                let main = discovery.add_file(layout.read(&route)?, route);
                discovery.nodes[main].main = true;
                vec![main]
            }
        };
        discovery.follow_imports();
        let Discovery { mut nodes, routes, projects, .. } = discovery;
        let descriptions = projects.map_or(Ok(Vec::new()), Projects::finish)?;
        naming::name_files(&mut nodes, &routes, frontend, &layout);
        Ok(Graph { descriptions, ..order::finish(nodes, roots, frontend, !options.in_steps) })
    }

    /// The library modules with these indices, and what they need.
    pub fn of_library(frontend: &dyn Frontend, modules: impl IntoIterator<Item = usize>) -> Graph {
        let mut discovery = Discovery::new(frontend, None);
        let roots = modules.into_iter().map(|index| discovery.add_library(index)).collect();
        discovery.follow_imports();
        order::finish(discovery.nodes, roots, frontend, false)
    }
}

pub(super) struct Discovery<'a> {
    frontend: &'a dyn Frontend,
    pub layout: Option<&'a Layout>,
    pub projects: Option<Projects<'a>>,
    pub resolver: Resolver<'a>,
    /// In the order found, like the next.
    pub nodes: Vec<Node>,
    /// The absolute path by which each was first reached; `None` in the library.
    pub routes: Vec<Option<PathBuf>>,
    /// By real path, so that a file is one module however it is reached.
    by_path: FxHashMap<OsString, usize>,
    resolved: FxHashMap<Request, usize>,
    by_library_index: FxHashMap<usize, usize>,
}

impl<'a> Discovery<'a> {
    fn new(frontend: &'a dyn Frontend, layout: Option<&'a Layout>) -> Discovery<'a> {
        Discovery {
            frontend,
            layout,
            projects: None,
            resolver: Resolver::new(frontend, layout),
            nodes: Vec::new(),
            routes: Vec::new(),
            by_path: FxHashMap::default(),
            resolved: FxHashMap::default(),
            by_library_index: FxHashMap::default(),
        }
    }

    fn add(&mut self, identity: SmolStr, source: Arc<SourceFile>, route: Option<PathBuf>) -> usize {
        let language = route.as_deref().map(Language::of).unwrap_or_default();
        self.nodes.push(Node { language, ..Node::new(identity, source, route.is_none()) });
        self.routes.push(route);
        self.nodes.len() - 1
    }

    fn add_file(&mut self, found: FoundFile, route: PathBuf) -> usize {
        let index = *self.by_path.entry(found.real.into()).or_insert(self.nodes.len());
        if index < self.nodes.len() { index } else { self.add(SmolStr::default(), found.file, Some(route)) }
    }

    fn add_library(&mut self, library_index: usize) -> usize {
        if let Some(&index) = self.by_library_index.get(&library_index) {
            return index;
        }
        let (name, text) = self.frontend.library()[library_index];
        let path = format!("<std>/{}", identity::file_name(&[name.into()], self.frontend.extension()));
        let source = SourceFile::embedded(path, text);
        let index = self.add(identity::of_library(name), Arc::new(source), None);
        self.by_library_index.insert(library_index, index);
        index
    }

    /// Goes breadth first, so that the files of each round can be read in parallel.
    fn follow_imports(&mut self) {
        let mut followed = 0;
        while followed < self.nodes.len() {
            let files = self.read_outlines(followed);
            let round = std::mem::replace(&mut followed, self.nodes.len())..self.nodes.len();
            let imports: Vec<_> = files.iter().flat_map(|modules| self.imports_of(modules)).collect();
            self.add_preludes(round);
            let requests = imports.iter().filter_map(|(_, import)| import.as_ref().err());
            let new: FxHashSet<_> = requests.filter(|request| !self.resolved.contains_key(request)).collect();
            let mut answers: FxHashMap<_, _> = self.resolver.resolve_all(new).into_iter().collect();
            for (importer, import) in &imports {
                match import {
                    Ok(found) => self.nodes[*importer].imports.push(Some(*found)),
                    Err(request) => self.follow(*importer, request, answers.remove(request)),
                }
            }
        }
    }

    /// Finds the modules of each file from the node `first` on, and gives their nodes.
    fn read_outlines(&mut self, first: usize) -> Vec<Vec<usize>> {
        let frontend = self.frontend;
        let parts = self.nodes[first..].par_iter().map(|node| match node.checked.is_some() || node.border.is_some() {
            true => vec![node.part.clone()],
            false => node.language.frontend(frontend).parts(&node.text.text),
        });
        let parts: Vec<_> = parts.collect();
        (first..).zip(parts).map(|(node, parts)| self.add_parts(node, parts)).collect()
    }

    /// Each import of one file's modules after its importer: another module of the file, or else what to search for.
    fn imports_of(&self, modules: &[usize]) -> Vec<(usize, Result<usize, Request>)> {
        let name = |&node: &usize| Some((self.nodes[node].part.name.clone()?.0, node));
        let in_file: FxHashMap<SmolStr, usize> = modules.iter().filter_map(name).collect();
        let mut imports = Vec::new();
        for &importer in modules {
            let (node, folder) = (&self.nodes[importer], self.routes[importer].as_deref().map(files::folder_of));
            for Import { path, .. } in &node.part.imports {
                let found = (!in_file.is_empty()).then(|| in_file.get(&*path.join(".")).copied()).flatten();
                let request =
                    || Request { folder: folder.map(OsString::from), path: path.clone(), language: node.language };
                imports.push((importer, found.ok_or_else(request)));
            }
        }
        imports
    }

    fn add_preludes(&mut self, nodes: Range<usize>) {
        for importer in nodes {
            let node = &self.nodes[importer];
            let prelude = node.language.frontend(self.frontend).prelude().filter(|_| node.checked.is_none());
            let prelude = prelude.and_then(|name| identity::find_in_library(self.frontend, &[name.into()]));
            self.nodes[importer].prelude = prelude.map(|index| self.add_library(index)).filter(|it| *it != importer);
        }
    }

    /// Makes the node of a file that of its last module, and gives the nodes of all.
    fn add_parts(&mut self, last: usize, parts: Vec<ModuleOutline>) -> Vec<usize> {
        let (text, route) = (self.nodes[last].text.clone(), self.routes[last].clone());
        let mut modules: Vec<_> =
            parts[1..].iter().map(|_| self.add(SmolStr::default(), text.clone(), route.clone())).collect();
        self.nodes[last].earlier.extend(&modules);
        modules.push(last);
        for (&node, part) in modules.iter().zip(parts) {
            match (&route, self.layout) {
                (Some(route), Some(layout)) => self.nodes[node].set_part(part, route, layout),
                _ => self.nodes[node].part = part,
            }
        }
        modules
    }

    /// Gives the importer its next import. Only the first request of its kind in a round comes with its `answer`.
    fn follow(&mut self, importer: usize, request: &Request, answer: Option<Result<ImportTarget>>) {
        let found = self.node_for(importer, request, answer).transpose();
        let node = &mut self.nodes[importer];
        let (import, error) = (node.imports.len(), node.errors.len());
        let found = found.unwrap_or_else(|| {
            node.missing.push(MissingImport { import, error, name: request.path.join("."), hole: None });
            Err(self.resolver.not_found(request))
        });
        let found =
            found.map_err(|error| node.errors.push(import_error(node.part.imports[import].span.clone(), error)));
        node.imports.push(found.ok());
    }

    fn node_for(
        &mut self,
        importer: usize,
        request: &Request,
        answer: Option<Result<ImportTarget>>,
    ) -> Result<Option<usize>> {
        if let Some(&known) = self.resolved.get(request) {
            return Ok(Some(known));
        }
        let found = match answer.unwrap_or_else(|| self.resolver.resolve(request))? {
            ImportTarget::File(found, route) => Some(self.add_file(found, route)),
            ImportTarget::Library(index) => Some(self.add_library(index)),
            ImportTarget::Neither => self.import_project(importer, request)?,
        };
        self.resolved.extend(found.map(|node| (request.clone(), node)));
        Ok(found)
    }
}
