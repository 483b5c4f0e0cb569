//! Lowers the checked files of a project to modules, in parallel.
//!
//! The front end [plans](super::Planner) the modules of each file, in groups that are lowered together. A group is lowered
//! again only if the terms, the parts of plans or the library's names that it read have changed. Its modules are then
//! known by the digests of their Core, so one that comes out as before is not compiled again.

use std::sync::{Arc, Mutex};
use std::time::Instant;

use modc_ir::{Control, Diagnostic, Module, Op, Prim, Severity, SourceMap};
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use super::ask::{Asker, Context};
use super::pass::{ProjectPass, Seen};
use super::questions::Questions;
use super::{CheckedFiles, Lookup, Name, Names, Plan};
use crate::Interface;
use crate::digest::{Digest, encode};

/// The cache keeps this under the group's identity.
#[derive(Serialize, Deserialize)]
pub(super) struct GroupRecord {
    /// Each as a file, whether they are of its top level, and their digest.
    pub terms: Vec<(SmolStr, bool, Digest)>,
    /// Each as a file, a key of its plan, and the digest of that.
    pub consulted: Vec<(SmolStr, u64, u64)>,
    pub questions: Questions,
    pub pieces: Vec<PieceRecord>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct PieceRecord {
    /// It is `None` after an error.
    pub core: Option<Digest>,
    /// The modules that the Core names, sorted.
    pub imports: Vec<SmolStr>,
    /// Whether the Core itself needs any [control](super::control).
    pub needs_control: bool,
    pub diagnostics: Vec<Diagnostic>,
}

pub(super) struct Group {
    pub identity: SmolStr,
    pub module: usize,
    /// Among those of the file's plan.
    pub index: usize,
    pub record: GroupRecord,
    /// The encoded Core of each piece, from when it is made until it is wanted. All of it at once would fill much memory.
    pub codes: Mutex<Vec<Option<Vec<u8>>>>,
}

/// Gives a group what it reads, and notes that.
pub(super) struct Reader<'a> {
    asker: Asker<'a>,
    terms: Vec<(SmolStr, bool, Digest)>,
}

impl CheckedFiles for Reader<'_> {
    fn interface(&mut self, file: &str) -> Option<Arc<Interface>> {
        self.asker.interface(file)
    }

    fn terms(&mut self, file: &str, of_top_level: bool) -> Option<Arc<Interface>> {
        let terms = self.asker.terms(*self.asker.pass.by_identity.get(file)?, of_top_level)?;
        let read = (file.into(), of_top_level, terms.digest);
        self.terms.extend((!self.terms.contains(&read)).then_some(read));
        Some(terms)
    }

    fn library(&mut self, name: Name) -> Option<(Arc<Interface>, SmolStr)> {
        self.asker.find(Lookup::Library, name)
    }
}

impl ProjectPass {
    pub fn reader<'a>(&'a self, context: Context<'a>, module: usize) -> Reader<'a> {
        Reader { asker: Asker::new(self, context, module, Seen::default()), terms: Vec::new() }
    }

    /// It is `None` if the interfaces do not fit together, which only summaries from `compile` can fail to.
    pub fn plan(&self, context: Context<'_>, module: usize) -> Option<Arc<Plan>> {
        let make = || self.planner.plan(&self.identities[module], &mut self.reader(context, module)).map(Arc::new);
        self.plans[module].get().cloned().or_else(|| make().map(|plan| self.plans[module].get_or_init(|| plan).clone()))
    }

    /// Takes a group's record from the cache if it still holds, and lowers the group if not.
    pub fn group(&self, context: Context<'_>, module: usize, index: usize) -> Option<Group> {
        let (identity, driver) = (self.plan(context, module)?.groups[index].0.clone(), context.driver);
        // The library is never cut.
        let key = Digest::of((&identity, self.is_main(module), self.cuts || self.is_library(module)));
        let entry = context.entry(self, module, self.file(module)?, &format!("{identity}-lowered"));
        let recall = || entry.as_ref().and_then(|(store, name)| store.recall::<GroupRecord>(name, key));
        if let Some(record) = driver.timed("reading the cache", recall).filter(|it| self.holds(context, module, it)) {
            return Some(Group { identity, module, index, record, codes: Mutex::default() });
        }
        let (record, codes) = self.lower(context, module, index)?;
        if let Some((store, name)) =
            entry.filter(|_| record.pieces.iter().all(|it| it.core.is_some()) && !self.has_fault())
            && let Err(error) = driver.timed("writing the cache", || store.remember(&name, key, &record))
        {
            self.note_fault(error);
        }
        Some(Group { identity, module, index, record, codes: Mutex::new(codes) })
    }

    fn holds(&self, context: Context<'_>, module: usize, record: &GroupRecord) -> bool {
        let mut asker = self.reader(context, module).asker;
        let mut find = |file: &SmolStr| self.by_identity.get(file).copied().inspect(|&other| asker.load(other));
        record.terms.iter().all(|(file, of_top_level, digest)| {
            find(file).and_then(|it| self.record(it)).is_some_and(|it| it.terms[usize::from(!of_top_level)] == *digest)
        }) && record.consulted.iter().all(|(file, key, digest)| {
            find(file).and_then(|it| self.plan(context, it)).is_some_and(|plan| plan.digests.get(key) == Some(digest))
        }) && asker.changed(&record.questions).is_none()
    }

    pub fn lower(
        &self,
        context: Context<'_>,
        module: usize,
        index: usize,
    ) -> Option<(GroupRecord, Vec<Option<Vec<u8>>>)> {
        let (mut reader, start) = (self.reader(context, module), Instant::now());
        let lowered = self.planner.lower(&self.identities[module], index, self.is_main(module), &mut reader)?;
        let piece = |(code, mut diagnostics): (Option<(Module, SourceMap)>, Vec<Diagnostic>)| {
            diagnostics.retain(|it| it.severity == Severity::Error || !reader.asker.is_quiet());
            let needs_control = code.as_ref().is_some_and(|(module, _)| is_needed_in(module));
            let (imports, bytes) = code.map(|code| (imports_of(&code.0), encode(&code))).unzip();
            let core = bytes.as_deref().map(Digest::of_bytes);
            (PieceRecord { core, imports: imports.unwrap_or_default(), needs_control, diagnostics }, bytes)
        };
        let (pieces, codes) = lowered.pieces.into_iter().map(piece).unzip();
        context.driver.add_time("lowering", start.elapsed().saturating_sub(reader.asker.elsewhere));
        let (terms, questions) = (reader.terms, reader.asker.questions);
        Some((GroupRecord { terms, consulted: lowered.consulted, questions, pieces }, codes))
    }

    /// Once every group is lowered, the terms only take room.
    pub fn forget_terms(&mut self) {
        let files = self.done.iter_mut().filter_map(|done| done.get_mut()).filter(|done| done.file.is_some());
        files.for_each(|done| done.terms = Mutex::default());
    }
}

fn imports_of(module: &Module) -> Vec<SmolStr> {
    let stmts = module.functions.iter().flat_map(|function| function.blocks.values()).flat_map(|block| &block.stmts);
    let named = stmts.filter_map(|stmt| if let Op::Global(name) = &stmt.op { Some(name.module()) } else { None });
    let imports: std::collections::BTreeSet<_> = named.filter(|other| **other != module.name).collect();
    imports.into_iter().cloned().collect()
}

/// Whether a module's own code needs any, apart from what it names.
pub(super) fn is_needed_in(module: &Module) -> bool {
    module.functions.iter().flat_map(|function| function.ops()).any(|op| needed_by(op) != Control::NONE)
}

pub(super) fn needed_by(op: &Op) -> Control {
    if let Op::Prim(Prim::Service(service), _) = op { Control::needed_by(*service) } else { Control::NONE }
}
