//! Finds the modules of a program, by its imports or as a project, whichever its main file calls for.

use std::path::Path;

use crate::cache::Cache;
use crate::graph::Graph;
use crate::project::Stores;
use crate::{Driver, Options, Result, files};

impl Driver<'_> {
    /// Whether a file is in the language of projects. A folder can only be a part of that language's library.
    pub(crate) fn is_project(&self, file: &Path) -> bool {
        files::has_extension(file, &self.projects.extensions())
            || file.is_dir()
                && self.projects.library(self.flags().target).is_ok_and(|library| library.files_at(file).is_some())
    }

    /// The graph of a program, found without the cache.
    pub(crate) fn graph(&self, file: &Path) -> Result<Graph> {
        if self.is_project(file) {
            return self.project_graph(file, Stores::default());
        }
        self.timed("finding modules", || Graph::of_program(self.frontend, file, &self.options))
    }

    /// The graph of a program whose code is not wanted. A project's library then comes from the user's cache.
    pub(crate) fn graph_alone(&self, file: &Path) -> Result<Graph> {
        let open = || Cache::open(&Options { build_dir: None, ..self.options.clone() }, None, || ()).ok();
        match self.is_project(file).then(open).flatten() {
            Some(cache) => self.project_graph(file, Stores::of_library(&cache)),
            None => self.graph(file),
        }
    }
}
