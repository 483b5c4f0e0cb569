//! What checking a file of a project found, and lowering it again from that.

use std::sync::{Arc, Mutex};

use modc_ir::Diagnostic;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use super::{Export, Lookup, Member, Name, Names, ProjectFrontend, Resolution, Usage};
use crate::digest::Digest;
use crate::driver::lock;
use crate::graph::Node;
use crate::{Driver, Error, Interface, Lowered, Result};

/// Of every module of a program.
pub(super) type Interfaces = Arc<FxHashMap<SmolStr, Arc<Interface>>>;

pub(super) type Question = (Lookup, Name);

#[derive(Clone, Debug, PartialEq, Hash, Serialize, Deserialize)]
pub(super) struct Answer {
    pub module: SmolStr,
    pub name: SmolStr,
    pub digest: u128,
}

/// The cache keeps this under the file's identity, text and settings.
#[derive(Serialize, Deserialize)]
pub(super) struct Record {
    /// In the order in which they were asked.
    pub questions: Vec<(Question, Option<Answer>)>,
    /// Sorted by name.
    pub exports: Vec<Export>,
    pub interface: Arc<Interface>,
    pub diagnostics: Vec<Diagnostic>,
    pub usage: Usage,
}

impl Record {
    /// What an interface alone tells.
    pub fn of(frontend: &dyn ProjectFrontend, interface: Arc<Interface>) -> Record {
        let mut exports = frontend.exports(&interface);
        exports.sort_by(|a, b| a.name.cmp(&b.name));
        let usage = frontend.usage(&interface);
        Record { questions: Vec::new(), exports, interface, diagnostics: Vec::new(), usage }
    }

    /// The modules in its answers, sorted.
    pub fn imports(&self) -> Vec<SmolStr> {
        let mut imports: Vec<_> = self.answers().map(|(_, answer)| answer.module.clone()).collect();
        imports.sort_unstable();
        imports.dedup();
        imports
    }

    pub fn export(&self, name: &Name) -> Option<&Export> {
        self.exports.binary_search_by(|export| export.name.cmp(name)).ok().map(|index| &self.exports[index])
    }

    fn answers(&self) -> impl Iterator<Item = (u8, &Answer)> {
        self.questions.iter().filter_map(|((_, name), answer)| Some((name.space, answer.as_ref()?)))
    }
}

/// What the header of a project's module has in place of digests of whole interfaces.
#[derive(Clone, Debug, Default, Hash, Serialize, Deserialize)]
pub struct Linkage {
    /// A hash of each name that it declares, with that name's digest, sorted.
    pub declared: Vec<(u64, u64)>,
    /// The same of each name that it uses, after the module.
    pub used: Vec<(SmolStr, u64, u64)>,
    pub(super) resolution: Option<Resolution>,
}

/// A module of a project, after the pass.
pub struct Checked {
    record: Record,
    settings: Vec<u8>,
    /// The Core that the pass made, until it is wanted. It made none if the record came from the cache.
    code: Mutex<Option<(modc_ir::Module, modc_ir::SourceMap)>>,
    interfaces: Interfaces,
    /// Covers all that the front end saw, but for the text.
    pub inputs: Digest,
    pub linkage: Arc<Linkage>,
}

impl Checked {
    pub(super) fn new(
        record: Record,
        settings: Vec<u8>,
        code: Option<(modc_ir::Module, modc_ir::SourceMap)>,
        interfaces: Interfaces,
    ) -> Checked {
        let hash = |space: u8, name: &str| xxhash_rust::xxh3::xxh3_64_with_seed(name.as_bytes(), space.into());
        let mut linkage = Linkage {
            declared: record.exports.iter().map(|it| (hash(it.name.space, &it.name.text), it.digest as u64)).collect(),
            used: record
                .answers()
                .map(|(space, it)| (it.module.clone(), hash(space, &it.name), it.digest as u64))
                .collect(),
            resolution: None,
        };
        linkage.declared.sort_unstable();
        linkage.used.sort_unstable();
        linkage.used.dedup();
        let inputs = Digest::of((&settings, &record.questions));
        Checked { record, settings, code: Mutex::new(code), interfaces, inputs, linkage: Arc::new(linkage) }
    }

    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.record.diagnostics
    }
}

impl Driver<'_> {
    /// The Core that the pass made of a module, or else the same made again.
    pub(crate) fn lower_checked(&self, node: &Node, checked: &Checked) -> Result<Lowered> {
        let code = lock(&checked.code).take().or_else(|| {
            let member = Member { identity: &node.identity, source: &node.source.text, settings: &checked.settings };
            let answers = checked.record.questions.iter().filter_map(|(asked, answer)| Some((asked, answer.as_ref()?)));
            let mut replay = Replay { answers: answers.collect(), interfaces: &checked.interfaces };
            self.timed("front end", || self.projects.lower(&member, &mut replay)).code
        });
        let code = code.ok_or_else(|| Error::Internal(format!("{} has errors when checked again", node.identity)))?;
        let Record { interface, diagnostics, .. } = &checked.record;
        Ok(Lowered { code: Some(code), interface: interface.clone(), diagnostics: diagnostics.clone() })
    }
}

/// Gives the answers of a record again.
struct Replay<'a> {
    answers: FxHashMap<&'a Question, &'a Answer>,
    interfaces: &'a FxHashMap<SmolStr, Arc<Interface>>,
}

impl Names for Replay<'_> {
    fn find(&mut self, lookup: Lookup, name: Name) -> Option<(Arc<Interface>, SmolStr)> {
        let answer = *self.answers.get(&(lookup, name))?;
        Some((self.interface(&answer.module)?, answer.name.clone()))
    }

    fn interface(&mut self, identity: &str) -> Option<Arc<Interface>> {
        self.interfaces.get(identity).cloned()
    }

    fn visible(&mut self, _space: u8) -> Vec<SmolStr> {
        Vec::new()
    }
}
