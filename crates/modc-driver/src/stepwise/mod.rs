//! The steps of a build that another tool schedules: `modc compile` and `modc link`, and `modc deps`, which lists them.

mod catalog;
mod compile;
mod link;
mod plan;

use std::path::Path;

use crate::artifact::{Header, Object, SummaryFile};
use crate::cache::Cache;
use crate::graph::{Graph, identity};
use crate::{Driver, Error, Flags, Result};
pub use plan::{BuildPlan, Resolved, Step};

impl Driver<'_> {
    /// Builds those of `modules` that are the library's, and what they need. Each language has its own library.
    fn library<'a>(
        &self,
        modules: impl Iterator<Item = &'a str>,
        of_projects: bool,
        cache: &Cache,
    ) -> Result<Vec<(SummaryFile, Object)>> {
        let graph = match of_projects {
            true => self.project_library(modules, cache)?,
            false => {
                Graph::of_library(self.frontend, modules.filter_map(|it| identity::library_index(self.frontend, it)))
            }
        };
        self.build_separately(&graph, cache)
    }
}

/// A compiled module and the file that it came from, by the name that the user knows.
#[derive(Clone, Copy)]
pub(crate) struct Given<'a> {
    pub path: &'a Path,
    pub header: &'a Header,
}

impl<'a> Given<'a> {
    /// Refuses a module that was compiled with other flags than `whose`.
    fn check_flags(self, flags: Flags, whose: &str) -> Result<()> {
        if self.header.flags == flags {
            return Ok(());
        }
        Err(Error::with_help(
            format!("{} was compiled with `{}`, but {whose} `{flags}`", self.path.display(), self.header.flags),
            "compile all modules of a program with the same flags",
        ))
    }

    /// Refuses a module whose imports are not what it was compiled against.
    fn check_imports(self, find: impl Fn(&str) -> Option<Given<'a>>) -> Result<()> {
        let path = self.path.display();
        let needed = self.header.imports.iter().map(|(name, _)| name).chain(self.header.uses.iter().map(|it| &it.0));
        if let Some(main) = needed.filter_map(|name| find(name)).find(|it| it.header.main) {
            return Err(main.not_importable());
        }
        let Some(changed) = self.header.changed_dependency(|name| Some(find(name)?.header)) else { return Ok(()) };
        let now = find(changed).map(|now| format!(" than that in {}", now.path.display())).unwrap_or_default();
        Err(Error::with_help(
            format!("{path} is stale: it was compiled against another version of {changed}{now}"),
            format!("compile {} again, after {changed}", self.header.identity),
        ))
    }

    fn not_importable(self) -> Error {
        Error::with_help(
            format!("{} was compiled with `--main`, so nothing can import it", self.path.display()),
            format!("compile {} again without that flag", self.header.identity),
        )
    }
}
