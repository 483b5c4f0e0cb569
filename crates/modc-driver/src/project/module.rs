//! What the graph knows of a module of a project.

use std::sync::Arc;

use modc_ir::Diagnostic;
use smol_str::SmolStr;

use super::Linkage;
use super::group::Group;
use super::pass::ProjectPass;
use crate::Interface;
use crate::digest::{Digest, encode};

/// A module of a project, after the pass.
pub struct ProjectModule {
    pub(super) pass: Arc<ProjectPass>,
    /// With the module's index there. It is `None` if the summaries that `compile` was given do not fit together.
    pub(super) group: Option<(Arc<Group>, usize)>,
    /// What its summary tells the front end. A build has that from the records.
    pub(super) interface: Arc<Interface>,
    pub diagnostics: Vec<Diagnostic>,
    /// Whether it stands for a file that the cache had no record for which still held.
    pub is_fresh: bool,
    /// Covers its Core and its diagnostics.
    pub inputs: Digest,
    pub linkage: Arc<Linkage>,
}

impl ProjectModule {
    /// The identity of the file or the functor's instance whose code it is a piece of.
    pub fn whole(&self) -> Option<&SmolStr> {
        self.group.as_ref().map(|(group, _)| &group.identity)
    }

    pub(super) fn needs_control(&self) -> bool {
        self.group.as_ref().is_some_and(|(group, index)| group.record.pieces[*index].needs_control)
    }

    /// `file` is given for the last module of a file, which stands for the file itself.
    pub(super) fn new(
        pass: Arc<ProjectPass>,
        group: Option<(Arc<Group>, usize)>,
        file: Option<usize>,
    ) -> ProjectModule {
        let piece = group.as_ref().map(|(group, index)| &group.record.pieces[*index]);
        let of_file = file.and_then(|file| pass.record(file)).into_iter().flat_map(|record| &record.diagnostics);
        let diagnostics: Vec<_> = of_file.chain(piece.into_iter().flat_map(|it| &it.diagnostics)).cloned().collect();
        let text = file.and_then(|file| pass.file(file)).map(|file| &file.source.text);
        let inputs = Digest::of((piece.map(|it| it.core), encode(&diagnostics), text));
        let interface = Arc::new(Interface::from_bytes(Vec::new()));
        let is_fresh = file.and_then(|file| pass.done[file].get()).is_some_and(|done| done.is_fresh);
        ProjectModule { pass, group, interface, diagnostics, is_fresh, inputs, linkage: Arc::default() }
    }
}
