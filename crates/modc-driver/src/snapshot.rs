//! A program as it stands in an editor, errors and all. Nothing is written, and no build folder is locked.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use smol_str::SmolStr;

use crate::project::{Name, ProjectView, Resident};
use crate::{Driver, Error, Message, Result, SourceFile};

pub struct Snapshot {
    /// What checking reports, without what only lowering a project would.
    pub messages: Vec<Message>,
    /// In the order in which they start. Those of a project's library are not among them.
    pub files: Vec<SnapshotFile>,
    /// The files that list those of a project, each with what it names. Their paths serve as their identities.
    pub descriptions: Vec<(SnapshotFile, Vec<Link>)>,
    pub(crate) project: Option<Resident>,
}

#[derive(Clone)]
pub struct SnapshotFile {
    pub identity: SmolStr,
    pub source: Arc<SourceFile>,
    /// Its path without links, unless it is part of the compiler.
    pub real: Option<PathBuf>,
    /// For each import in its text the file that it names, unless that is an error. A project's files have none.
    pub imports: Vec<Option<SmolStr>>,
    pub prelude: Option<SmolStr>,
}

/// Some bytes of a description, and what they name.
pub struct Link {
    pub span: Range<usize>,
    pub target: Target,
}

#[derive(Clone)]
pub enum Target {
    File(SmolStr),
    /// One that this file declares.
    Name(SmolStr, Name),
}

impl SnapshotFile {
    pub(crate) fn new(driver: &Driver<'_>, identity: SmolStr, source: Arc<SourceFile>, is_library: bool) -> Self {
        let route = std::path::absolute(&source.path).ok().filter(|_| !is_library);
        let real = route.map(|route| driver.sources().real_path(&route));
        SnapshotFile { identity, source, real, imports: Vec::new(), prelude: None }
    }
}

impl Snapshot {
    /// If it is of a project.
    pub fn view<'a>(&'a self, driver: &'a Driver<'a>) -> Option<ProjectView<'a>> {
        Some(self.project.as_ref()?.view(driver))
    }
}

impl Driver<'_> {
    /// Checks the program in `file`, and keeps what it finds in [`Options::memory`](crate::Options::memory).
    ///
    /// Given the real path of the `last` file that matters, it stops there, and its messages are not to be shown.
    pub fn snapshot(&self, file: &Path, last: Option<&Path>) -> Result<Snapshot> {
        if self.is_project(file) {
            return self.project_snapshot(file, last);
        }
        let graph = self.graph(file)?;
        if last.is_none()
            && let Err(error) = self.lower_graph(&graph)
            && !matches!(error, Error::Source)
        {
            return Err(error);
        }
        let identity = |index: Option<usize>| Some(graph.nodes[index?].identity.clone());
        let files = graph.nodes.iter().map(|node| SnapshotFile {
            imports: node.imports.iter().copied().map(identity).collect(),
            prelude: identity(node.prelude),
            ..SnapshotFile::new(self, node.identity.clone(), node.source.clone(), node.library)
        });
        Ok(Snapshot { messages: self.take_messages(), files: files.collect(), descriptions: Vec::new(), project: None })
    }

    /// The real paths of the user's files that make the program in `file`. It checks none of them.
    pub fn files_of(&self, file: &Path) -> Result<Vec<PathBuf>> {
        if self.is_project(file) {
            return self.listed_files(file);
        }
        let real = |path: &Path| Some(self.sources().real_path(&std::path::absolute(path).ok()?));
        Ok(self.graph(file)?.files().filter_map(real).collect())
    }
}
