//! What checking a file of a project found.

use std::sync::Arc;

use modc_ir::Diagnostic;
use serde::{Deserialize, Serialize};

use super::questions::Questions;
use super::{Border, Export, MemberReads, Name, ProjectFrontend, Usage};
use crate::Interface;
use crate::digest::Digest;

/// The cache keeps this under the file's identity, text and settings.
#[derive(Serialize, Deserialize)]
pub(super) struct Record {
    pub questions: Questions,
    pub member_reads: Vec<MemberReads>,
    /// Sorted by name.
    pub exports: Vec<Export>,
    /// Whether their names follow from the text alone.
    pub is_foreseen: bool,
    pub interface: Arc<Interface>,
    /// Of the [terms](super::CheckedFile::terms).
    pub terms: [Digest; 2],
    pub diagnostics: Vec<Diagnostic>,
    pub usage: Usage,
    pub borders: Vec<Border>,
}

impl Record {
    pub fn new(exports: Vec<Export>, interface: Arc<Interface>) -> Record {
        let (questions, member_reads, terms, diagnostics, usage, borders) = Default::default();
        Record { questions, member_reads, exports, is_foreseen: false, interface, terms, diagnostics, usage, borders }
    }

    /// What an interface alone tells.
    pub fn of(frontend: &dyn ProjectFrontend, interface: Arc<Interface>) -> Record {
        let mut exports = frontend.exports(&interface);
        exports.sort_by(|a, b| a.name.cmp(&b.name));
        Record::new(exports, interface)
    }

    pub fn export(&self, name: &Name) -> Option<&Export> {
        self.exports.binary_search_by(|export| export.name.cmp(name)).ok().map(|index| &self.exports[index])
    }
}
