//! `modc build`: brings every object up to date, and links.

mod separate;
mod whole;

use std::path::{Path, PathBuf};

use crate::artifact::Object;
use crate::cache::{Cache, LazyCache};
use crate::graph::Graph;

use crate::{Driver, ModuleReport, Report, Result, files, linker};

/// A built program. No other build replaces it in the build folder while this value lives.
pub struct Executable {
    pub path: PathBuf,
    pub report: Report,
    cache: Cache,
}

impl Executable {
    /// Whether the build folder goes away with this value, because no lasting one could be written.
    pub fn is_temporary(&self) -> bool {
        self.cache.is_temporary()
    }
}

impl Driver<'_> {
    /// Builds the program whose main module is in `file`. Without an `output` it stays in the build folder.
    pub fn build(&self, file: &Path, output: Option<&Path>) -> Result<Executable> {
        linker::check_runtime(self.options.flags)?;
        let open = || self.cache_beside(file);
        let cache = LazyCache::new(&open);
        let graph = self.graph_with(file, Some(&cache))?;
        self.check_outputs(output, graph.files())?;
        let (cache, base) = (cache.into_open()?, files::real_folder(files::folder_of(file))?);
        let modules = graph.identities();
        let path = output.map_or_else(|| cache.project.path(&modules[modules.len() - 1], "out"), Path::to_owned);
        let report = self.retrying_on_damage(&cache, || {
            self.progress.planned(modules.len());
            let (objects, startup) =
                rayon::join(|| self.objects(&graph, &cache), || self.startup(&modules, &cache.project));
            let (objects, startup) = (objects?, startup?);
            let (linked, calls) = self.link_objects(&objects.iter().collect::<Vec<_>>(), &startup, &cache, &path)?;
            let modules = objects.iter().zip(&graph.nodes).map(|(object, node)| ModuleReport {
                checked: node.checked.as_ref().is_some_and(|checked| checked.is_fresh),
                ..ModuleReport::new(object, &node.source.relative, &base)
            });
            Ok(Report { modules: modules.collect(), calls, linked })
        })?;
        Ok(Executable { path, report, cache })
    }

    pub(crate) fn objects(&self, graph: &Graph, cache: &Cache) -> Result<Vec<Object>> {
        match self.options.flags.scope.whole_program() {
            Some(variance) => self.build_whole(graph, &cache.project, variance),
            None => self.separate_objects(graph, cache),
        }
    }
}
