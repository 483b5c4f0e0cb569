//! Builds the graph: follows the imports from the main file.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use modc_ir::report::nearest;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::mixed::Projects;
use super::search::{Layout, Search};
use super::{Graph, Language, Missing, Node, identity, import_error, naming, order};
use crate::project::Stores;
use crate::sources::Found;
use crate::{Driver, Error, Frontend, Part, Result, SourceFile, files};

/// After this many missing imports, near names are no longer worth a search through every folder.
const MAX_SUGGESTIONS: usize = 20;

impl Graph {
    /// The program whose main module is in `file`, or that is the `project` there. Faulty imports are left in their nodes'
    /// errors.
    pub fn of_program(driver: &Driver<'_>, file: &Path, project: Option<Graph>, stores: Stores<'_>) -> Result<Graph> {
        let (frontend, options) = (driver.frontend, &driver.options);
        if !options.sources.is_unsaved(file) {
            file.metadata().map_err(|cause| Error::io("read", file, &cause))?;
        }
        let layout = Layout::new(file, options)?;
        let mut discovery = Discovery::new(frontend, Some(&layout));
        discovery.projects = Some(Projects::new(driver, file, stores));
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

/// All that decides which file an import means: the importer's folder, unless that is in the library, the path, and the
/// importer's language.
pub(super) type Question = (Option<OsString>, Vec<SmolStr>, Language);

type ReadAhead<'q> = FxHashMap<&'q Question, (Found, PathBuf)>;

/// The importer's folder, the main file's and each `-I` folder. The library sees only itself.
pub(super) fn searched<'a>((own, ..): &'a Question, layout: Option<&'a Layout>) -> Vec<&'a Path> {
    let (Some(own), Some(layout)) = (own, layout) else { return Vec::new() };
    let mut folders: Vec<_> =
        [Path::new(own)].into_iter().chain(layout.searched().map(|it| it.real.as_path())).collect();
    folders.dedup();
    folders
}

pub(super) struct Discovery<'a> {
    frontend: &'a dyn Frontend,
    pub layout: Option<&'a Layout>,
    pub projects: Option<Projects<'a>>,
    pub search: Search,
    /// In the order found, like the next.
    pub nodes: Vec<Node>,
    /// The absolute path by which each was first reached; `None` in the library.
    pub routes: Vec<Option<PathBuf>>,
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
            projects: None,
            search: Search::default(),
            nodes: Vec::new(),
            routes: Vec::new(),
            by_path: FxHashMap::default(),
            resolved: FxHashMap::default(),
            by_library_index: FxHashMap::default(),
            missing: 0,
        }
    }

    fn add(&mut self, identity: SmolStr, source: Arc<SourceFile>, route: Option<PathBuf>) -> usize {
        let language = route.as_deref().map(Language::of).unwrap_or_default();
        self.nodes.push(Node { language, ..Node::new(identity, source, route.is_none()) });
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
        let source = SourceFile::embedded(path, text);
        let index = self.add(identity::of_library(name), Arc::new(source), None);
        self.by_library_index.insert(library_index, index);
        index
    }

    /// Goes breadth first, so that the files of each round can be read in parallel.
    fn follow_imports(&mut self) {
        let mut followed = 0;
        while followed < self.nodes.len() {
            let frontend = self.frontend;
            let parts =
                self.nodes[followed..].par_iter().map(|node| match node.checked.is_some() || node.border.is_some() {
                    true => vec![node.part.clone()],
                    false => node.language.frontend(frontend).parts(&node.text.text),
                });
            let parts: Vec<_> = parts.collect();
            let files: Vec<_> = (followed..).zip(parts).map(|(node, parts)| self.add_parts(node, parts)).collect();
            let round = std::mem::replace(&mut followed, self.nodes.len())..self.nodes.len();

            let mut questions = Vec::new();
            for modules in files {
                let name = |&node: &usize| Some((self.nodes[node].part.name.clone()?.0, node));
                let in_file: FxHashMap<SmolStr, usize> = modules.iter().filter_map(name).collect();
                for importer in modules {
                    let (node, folder) =
                        (&self.nodes[importer], self.routes[importer].as_deref().map(files::folder_of));
                    questions.extend(node.part.imports.iter().map(|import| {
                        let found =
                            (!in_file.is_empty()).then(|| in_file.get(&*import.path.join(".")).copied()).flatten();
                        (
                            importer,
                            found.ok_or_else(|| (folder.map(OsString::from), import.path.clone(), node.language)),
                        )
                    }));
                }
            }
            for importer in round.filter(|node| self.nodes[*node].checked.is_none()).collect::<Vec<_>>() {
                let prelude = self.nodes[importer].language.frontend(frontend).prelude();
                let prelude = prelude.and_then(|name| identity::find_in_library(frontend, &[name.into()]));
                self.nodes[importer].prelude =
                    prelude.map(|index| self.add_library(index)).filter(|it| *it != importer);
            }
            let mut read = self.read_ahead(questions.iter().filter_map(|(_, question)| question.as_ref().err()));
            for (importer, question) in &questions {
                match question {
                    Ok(found) => self.nodes[*importer].imports.push(Some(*found)),
                    Err(question) => self.follow(*importer, question, &mut read),
                }
            }
        }
    }

    /// Makes the node of a file that of its last module, and gives the nodes of all.
    fn add_parts(&mut self, last: usize, parts: Vec<Part>) -> Vec<usize> {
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

    /// The files that new questions lead to. Faults are left for [`Discovery::resolve`] to find again.
    fn read_ahead<'q>(&mut self, questions: impl Iterator<Item = &'q Question>) -> ReadAhead<'q> {
        let Some(layout) = self.layout else { return ReadAhead::default() };
        let new: FxHashSet<_> = questions.filter(|question| !self.resolved.contains_key(question)).collect();
        let routes: Vec<_> = new.into_iter().filter_map(|it| Some((it, self.locate(it, it.2).ok()??))).collect();
        routes
            .into_par_iter()
            .filter_map(|(question, route)| Some((question, (layout.read(&route).ok()?, route))))
            .collect()
    }

    fn follow<'q>(&mut self, importer: usize, question: &'q Question, read: &mut ReadAhead<'q>) {
        let missing = self.missing;
        let found = self.resolved.get(question).copied().map(Ok).unwrap_or_else(|| {
            let found = self.resolve(importer, question, read.remove(question))?;
            self.resolved.insert(question.clone(), found);
            Ok(found)
        });
        let node = &mut self.nodes[importer];
        let import = &node.part.imports[node.imports.len()];
        if self.missing > missing {
            let name = import.path.join(".");
            node.missing.push(Missing { import: node.imports.len(), error: node.errors.len(), name, hole: None });
        }
        let found = found.map_err(|error| node.errors.push(import_error(import.span.clone(), error)));
        node.imports.push(found.ok());
    }

    /// An import names a file of its own language, or one of the library's language, or a module of the library. Files of
    /// other languages come last, so that adding one changes no program.
    fn resolve(&mut self, importer: usize, question: &Question, read: Option<(Found, PathBuf)>) -> Result<usize> {
        if let Some((found, route)) = read {
            return Ok(self.add_file(found, route));
        }
        for language in [question.2, Language::Source, Language::Core] {
            if let (Some(route), Some(layout)) = (self.locate(question, language)?, self.layout) {
                return Ok(self.add_file(layout.read(&route)?, route));
            } else if language == Language::Source
                && let Some(index) = identity::find_in_library(self.frontend, &question.1)
            {
                return Ok(self.add_library(index));
            }
        }
        self.import_project(importer, question)?.ok_or_else(|| self.not_found(question))
    }

    fn locate(&mut self, question: &Question, language: Language) -> Result<Option<PathBuf>> {
        let (Some(layout), extension) = (self.layout, language.frontend(self.frontend).extension()) else {
            return Ok(None);
        };
        let find = |folder| self.search.find(folder, &question.1, extension, layout).transpose();
        searched(question, self.layout).into_iter().find_map(find).transpose()
    }

    fn not_found(&mut self, question: &Question) -> Error {
        let (folders, (_, path, language)) = (&searched(question, self.layout), question);
        let language = if *language == Language::Border { Language::Source } else { *language };
        let (name, file) = (path.join("."), identity::file_name(path, language.frontend(self.frontend).extension()));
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
            let extensions = [self.frontend.extension(), modc_text::EXTENSION];
            known.extend(folders.iter().flat_map(|folder| self.search.modules_in(folder, &extensions, layout)));
        }
        nearest(name, known.iter().map(String::as_str)).map(str::to_owned)
    }
}
