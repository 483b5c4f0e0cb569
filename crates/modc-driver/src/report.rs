//! What a build did.

use std::path::{Path, PathBuf};

use modc_low::CallCounts;
use smol_str::SmolStr;

use crate::artifact::Object;
use crate::files;

#[derive(Clone, Debug)]
pub struct Report {
    /// In the order in which they start.
    pub modules: Vec<ModuleReport>,
    /// The call sites in code that the program can reach, if [`crate::Options::reports_calls`].
    pub calls: CallCounts,
    /// Whether this run linked.
    pub linked: bool,
}

/// Paths are relative to the main file's folder.
#[derive(Clone, Debug)]
pub struct ModuleReport {
    pub name: SmolStr,
    pub source: String,
    pub object: PathBuf,
    /// Whether this run generated its code.
    pub compiled: bool,
    /// Whether it did so from a cached analysis with holes.
    pub resumed: bool,
    /// Whether it stands for a file of a project, whose text or answers have changed since it was last checked.
    pub checked: bool,
    /// Whether its analysis ran out of a budget.
    pub coarsened: bool,
}

impl ModuleReport {
    pub(crate) fn new(object: &Object, source: &str, base: &Path) -> ModuleReport {
        ModuleReport {
            name: object.about.identity.clone(),
            source: source.to_owned(),
            object: files::relative(&object.path, base),
            compiled: object.fresh,
            resumed: object.resumed,
            checked: false,
            coarsened: object.about.coarsened,
        }
    }
}
