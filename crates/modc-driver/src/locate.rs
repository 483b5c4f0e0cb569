//! Finds the modules of a program, by its imports or as a project, whichever its main file calls for.

use std::path::Path;

use crate::cache::{Cache, LazyCache};
use crate::graph::Graph;
use crate::project::Stores;
use crate::{Driver, Error, Options, Result, files};

impl Driver<'_> {
    /// Whether a file is in the language of projects. A folder can only be a part of that language's library.
    pub(crate) fn is_project(&self, file: &Path) -> bool {
        files::has_extension(file, &self.project_extensions())
            || file.is_dir()
                && !self.project_extensions().is_empty()
                && self.projects().library(self.flags().target).is_ok_and(|library| library.files_at(file).is_some())
    }

    /// The caches of the program in `file`. A file that is missing must not leave a build folder behind.
    pub(crate) fn cache_beside(&self, file: &Path) -> Result<Cache> {
        let is_file = file.metadata().map_err(|cause| Error::io("read", file, &cause))?.is_file();
        let folder = files::real_folder(files::folder_of(file))?.join(".modc");
        self.open_cache(is_file.then_some(&*folder))
    }

    /// The graph of a program, found without the cache.
    pub(crate) fn graph(&self, file: &Path) -> Result<Graph> {
        self.graph_with(file, None)
    }

    /// The same with what the cache knows of projects' files.
    pub(crate) fn graph_with(&self, file: &Path, cache: Option<&LazyCache<'_>>) -> Result<Graph> {
        match self.is_project(file).then(|| self.project_graph(file, Stores::of_lazy(cache)?, true)).transpose()? {
            Some(project) if !project.is_mixed() => Ok(project),
            project => self.timed("finding modules", || Graph::of_program(self, file, project, cache)),
        }
    }

    /// The graph of a program with one module for each file, whose code is not wanted.
    pub(crate) fn graph_of_files(&self, file: &Path) -> Result<Graph> {
        let open = || Cache::open(&Options { build_dir: None, ..self.options.clone() }, None, || ()).ok();
        let graph = match self.is_project(file).then(open) {
            Some(cache) => self.project_graph(file, cache.as_ref().map(Stores::of_library).unwrap_or_default(), false),
            None => self.graph(file),
        }?;
        if graph.is_mixed() { Err(is_mixed(file)) } else { Ok(graph) }
    }
}

/// Refuses a program with a border where modules are compiled step by step.
pub(crate) fn is_mixed(file: &Path) -> Error {
    let message = format!("{} mixes Standard ML with another language, which no steps can build", file.display());
    Error::with_help(message, "use `modc build`")
}
