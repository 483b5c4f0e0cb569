//! What the user chose.

use std::path::PathBuf;
use std::sync::Arc;

use crate::dry_run::Memo;
use crate::flags::Flags;
use crate::store::InMemory;

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub flags: Flags,
    /// Check every IR after every pass, and the flow solution against the rules.
    pub verify: bool,
    /// Count the call sites for [`crate::Report::calls`].
    pub reports_calls: bool,
    /// The folder from which identities count; by default the main file's.
    pub root: Option<PathBuf>,
    /// More folders to search for imports.
    pub include: Vec<PathBuf>,
    pub libraries: crate::Libraries,
    /// The project is built by `compile` steps. Those share no library with other projects, so all files are
    /// named alike.
    pub in_steps: bool,
    /// By default `.modc` beside the main file.
    pub build_dir: Option<PathBuf>,
    /// Where the compiled library and the runtime are kept for all projects.
    pub user_cache: Option<PathBuf>,
    /// Files that a front end reads by itself. No output may replace one.
    pub other_inputs: Vec<PathBuf>,
    /// Other files that the caller will write. A command fails at once if one of them is among its inputs.
    pub other_outputs: Vec<PathBuf>,
    /// The source files, as far as they have been read.
    pub sources: crate::Sources,
    /// Where the commands that write no files keep what they would have cached, if the driver stays.
    pub memory: Option<crate::Memory>,
}

/// Entries that are kept in memory, in front of folders that are only read. Clones share them.
///
/// They stay encoded as on disk, since a decoded interface holds on to those that it was decoded with.
#[derive(Clone, Debug, Default)]
pub struct Memory {
    pub(crate) entries: InMemory,
    pub(crate) memo: Arc<Memo>,
}
