//! Checks the files of a project in order, and those of the library as they are asked for.

use std::sync::Arc;
use std::time::{Duration, Instant};

use modc_ir::report::nearest;
use modc_ir::{Diagnostic, Module, Severity, SourceMap};
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::env::{Map, Maps};
use super::outline::{Description, Rename, Rule};
use super::record::{Answer, Question, Record};
use super::unused::Kept;
use super::{Library, Lookup, Member, Name, Names};
use crate::cache::Store;
use crate::digest::Digest;
use crate::graph::import_error;
use crate::{Driver, Error, Interface, Message, Result, SourceFile};

/// Where records are kept, if anywhere.
#[derive(Clone, Copy, Default)]
pub struct Stores<'a> {
    pub project: Option<&'a Store>,
    pub library: Option<&'a Store>,
}

/// What a name stands for.
#[derive(Clone)]
struct Binding {
    module: usize,
    /// Its name there.
    name: SmolStr,
    is_constructor: bool,
}

/// The names of an environment.
#[derive(Clone, Copy, Default)]
pub(super) struct Seen {
    names: Map,
    fallback: Map,
}

impl From<Map> for Seen {
    fn from(names: Map) -> Seen {
        Seen { names, ..Seen::default() }
    }
}

pub(super) struct File {
    pub source: Arc<SourceFile>,
    pub settings: Vec<u8>,
    /// Whether it is of a library that other projects use too.
    pub is_shared: bool,
}

/// A file that the pass has been through.
pub(super) struct Done {
    pub file: File,
    pub code: Option<(Module, SourceMap)>,
    failed: bool,
}

/// Modules are counted through the library's files, and on through the outline's entries.
pub(super) struct Pass<'a> {
    driver: &'a Driver<'a>,
    stores: Stores<'a>,
    pub library: Library,
    pub identities: Vec<SmolStr>,
    pub by_identity: FxHashMap<SmolStr, usize>,
    /// A module without one declares nothing. `compile` and `link` make most of them from what was compiled before.
    pub records: Vec<Option<Record>>,
    pub done: Vec<Option<Done>>,
    /// The library's files that are being checked, outermost first.
    open: Vec<usize>,
    /// A name without a binding is the front end's own.
    maps: Maps<Option<Binding>>,
    /// What the library's files see.
    internal: Map,
    pub kept: Kept,
    /// What stopped the pass while it was answering a question.
    fault: Option<Error>,
    /// Whether some file has a partial interface.
    may_lack_names: bool,
    /// Spent so far on checking the library's files, which happens in the midst of checking others.
    library_time: Duration,
}

impl<'a> Pass<'a> {
    pub fn new(driver: &'a Driver<'a>, stores: Stores<'a>) -> Result<Pass<'a>> {
        let mut pass = Pass {
            driver,
            stores,
            library: driver.projects.library(driver.flags().target)?,
            identities: Vec::new(),
            by_identity: FxHashMap::default(),
            records: Vec::new(),
            done: Vec::new(),
            open: Vec::new(),
            maps: Maps::new(),
            internal: Map::default(),
            kept: Kept::default(),
            fault: None,
            may_lack_names: false,
            library_time: Duration::ZERO,
        };
        pass.add_modules(pass.library.identities());
        pass.internal = pass.library_names();
        Ok(pass)
    }

    pub fn add_modules(&mut self, identities: Vec<SmolStr>) {
        self.by_identity.extend(identities.iter().cloned().zip(self.identities.len()..));
        self.identities.extend(identities);
        self.records.resize_with(self.identities.len(), || None);
        self.done.resize_with(self.identities.len(), || None);
    }

    /// The module of the outline's first entry.
    pub fn first_member(&self) -> usize {
        self.library.files.len()
    }

    pub fn is_library(&self, module: usize) -> bool {
        module < self.first_member()
    }

    fn library_names(&mut self) -> Map {
        self.maps.of(self.library.files.iter().enumerate().flat_map(|(module, file)| {
            file.names.iter().map(move |&(ref name, is_constructor)| {
                (name.clone(), Some(Binding { module, name: name.text.clone(), is_constructor }))
            })
        }))
    }

    fn library_part(&mut self, part: usize) -> Map {
        let bind =
            |[name, declared]: &[Name; 2]| (name.clone(), self.maps.get(self.internal, declared).cloned().flatten());
        let bindings: Vec<_> = self.library.parts.get(part).into_iter().flatten().map(bind).collect();
        self.maps.of(bindings)
    }

    /// Follows the rules. `visit` gets each entry's module and what that sees, and may give the module its record.
    /// The result says which renamings are of names that are not there, or only in a fallback.
    pub fn evaluate(
        &mut self,
        rules: &[Rule],
        mut visit: impl FnMut(&mut Self, usize, Seen) -> Result<()>,
    ) -> Result<Vec<(Description, Diagnostic)>> {
        let (mut maps, mut unbound) = (Vec::<Seen>::new(), Vec::new());
        for rule in rules {
            maps.push(match rule {
                Rule::Empty => Seen::default(),
                Rule::Library(part) => self.library_part(*part).into(),
                Rule::Fallback(env) => Seen { fallback: maps[env.0].names, ..Seen::default() },
                Rule::Join(earlier, later) => Seen {
                    names: self.maps.join(maps[earlier.0].names, maps[later.0].names),
                    fallback: self.maps.join(maps[earlier.0].fallback, maps[later.0].fallback),
                },
                Rule::Rename(rename) => {
                    let (map, diagnostic) = self.rename(maps[rename.env.0], rename);
                    unbound.extend(diagnostic.map(|diagnostic| (rename.place.0, diagnostic)));
                    map.into()
                }
                Rule::Keep(env) => {
                    self.kept.maps.push(maps[env.0].names);
                    Seen::default()
                }
                Rule::Entry(index, env) => {
                    let module = self.first_member() + index;
                    let visited = visit(self, module, maps[env.0]);
                    self.fault.take().map_or(visited, Err)?;
                    self.declared(module).into()
                }
            });
        }
        Ok(unbound)
    }

    /// The module that declares a name, and what it calls it.
    pub fn declarer(&self, map: Map, name: &Name) -> Option<(usize, Name)> {
        let binding = self.maps.get(map, name)?.as_ref()?;
        Some((binding.module, Name { space: name.space, text: binding.name.clone() }))
    }

    fn declared(&mut self, module: usize) -> Map {
        let exports = self.records[module].iter().flat_map(|record| &record.exports);
        self.maps.of(exports.map(|export| {
            let binding = Binding { module, name: export.name.text.clone(), is_constructor: export.is_constructor };
            (export.name.clone(), Some(binding))
        }))
    }

    fn rename(&mut self, seen: Seen, Rename { new, old, noun, place, .. }: &Rename) -> (Map, Option<Diagnostic>) {
        self.kept.renamed.extend(self.declarer(seen.names, old).map(|old| (new.clone(), old)));
        if let Some(binding) = self.maps.get(seen.names, old) {
            return (self.maps.of([(new.clone(), binding.clone())]), None);
        }
        let (wanted, span) = (&old.text, place.1.clone());
        if let Some(binding) = self.maps.get(seen.fallback, old) {
            let message = format!("the {noun} `{wanted}` is in a part of the {} that is not listed", self.library.name);
            let warning = Diagnostic { severity: Severity::Warning, ..import_error(span, Error::new(message)) };
            return (self.maps.of([(new.clone(), binding.clone())]), Some(warning));
        }
        let names = self.maps.names(seen.names, old.space);
        let help = nearest(wanted, names.iter().map(SmolStr::as_str)).map(|near| format!("did you mean `{near}`?"));
        let error = Error::Input { message: format!("there is no {noun} `{wanted}` here"), help };
        // The new name is bound to nothing, so that renaming it in turn is no further error.
        (self.maps.of([(new.clone(), None)]), Some(import_error(span, error)))
    }

    pub fn load_all(&mut self, modules: &[usize]) -> Result<()> {
        modules.iter().for_each(|&module| self.load(module));
        self.fault.take().map_or(Ok(()), Err)
    }

    /// Checks a file of the library, unless that is done.
    fn load(&mut self, module: usize) {
        if !self.is_library(module) || self.records[module].is_some() || self.fault.is_some() {
            return;
        } else if let Some(first) = self.open.iter().position(|&open| open == module) {
            let cycle = self.open[first..].iter().chain([&module]).map(|&it| self.library.files[it].path);
            let cycle = cycle.collect::<Vec<_>>().join(" -> ");
            self.fault = Some(Error::Internal(format!("the library's files form a cycle: {cycle}")));
            return;
        }
        let (start, before) = (Instant::now(), self.library_time);
        let source = Arc::new(self.library.source(module));
        let file = File { source, settings: self.library.settings.clone(), is_shared: false };
        let recall = || file.recall(&self.identities[module], self.stores.library);
        let record = self.driver.timed("reading the cache", recall);
        self.open.push(module);
        self.check(module, file, record, self.internal.into());
        self.open.pop();
        self.library_time = before + start.elapsed();
    }

    fn answer(&mut self, asker: usize, seen: Seen, (lookup, name): &Question) -> Option<Answer> {
        let map = match lookup {
            Lookup::Any | Lookup::Constructor => seen.names,
            Lookup::Library => self.internal,
            Lookup::Fallback => seen.fallback,
            Lookup::Anywhere => return (self.first_member()..asker).find_map(|module| self.answer_of(module, name)),
        };
        let binding = self.maps.get(map, name)?.as_ref()?;
        if binding.module == asker || *lookup == Lookup::Constructor && !binding.is_constructor {
            return None;
        }
        let (module, name) = (binding.module, Name { space: name.space, text: binding.name.clone() });
        self.load(module);
        self.answer_of(module, &name)
    }

    fn answer_of(&self, module: usize, name: &Name) -> Option<Answer> {
        let digest = self.records[module].as_ref()?.export(name)?.digest;
        Some(Answer { module: self.identities[module].clone(), name: name.text.clone(), digest })
    }

    /// The first of a file's questions that now has another answer.
    pub fn changed<'q>(&mut self, module: usize, map: Seen, old: &'q [(Question, Option<Answer>)]) -> Option<&'q Name> {
        old.iter().find(|(asked, old)| self.answer(module, map, asked) != *old).map(|((_, name), _)| name)
    }

    /// Takes the record from the cache if its answers still hold, and lowers the file if not.
    pub fn check(&mut self, module: usize, file: File, cached: Option<Record>, map: Seen) {
        let (record, done) = match cached.filter(|record| self.changed(module, map, &record.questions).is_none()) {
            Some(record) => (record, Done { file, code: None, failed: false }),
            None => self.lower(module, file, map),
        };
        (self.records[module], self.done[module]) = (Some(record), Some(done));
    }

    fn lower(&mut self, module: usize, file: File, map: Seen) -> (Record, Done) {
        let (driver, identity) = (self.driver, self.identities[module].clone());
        let (start, before) = (Instant::now(), self.library_time);
        let member = Member { identity: &identity, source: &file.source.text, settings: &file.settings };
        let mut asker = Asker { pass: self, module, map, questions: Vec::new() };
        let mut lowered = driver.projects.lower(&member, &mut asker);
        let questions = asker.questions;
        driver.add_time("front end", start.elapsed().saturating_sub(self.library_time - before));

        self.may_lack_names |= driver.projects.is_partial(&lowered.interface);

        // A warning about the library is of use only to whoever is working on it.
        let is_quiet = self.is_library(module) && self.library.folder.is_none();
        lowered.diagnostics.retain(|diagnostic| diagnostic.severity == Severity::Error || !is_quiet);
        lowered.diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
        let failed = lowered.code.is_none() || lowered.diagnostics.iter().any(|it| it.severity == Severity::Error);
        let record =
            Record { questions, diagnostics: lowered.diagnostics, ..Record::of(driver.projects, lowered.interface) };
        let store = if self.is_library(module) || file.is_shared { self.stores.library } else { self.stores.project };
        if let Some(store) = store.filter(|_| !failed && self.fault.is_none()) {
            let remember = || store.remember(&file.entry(&identity), file.key(&identity), &record);
            self.fault = driver.timed("writing the cache", remember).err();
        }
        (record, Done { file, code: lowered.code, failed })
    }

    /// If there are errors, here or `elsewhere`, reports all that there is to say. If not, the warnings are left to
    /// the later steps.
    pub fn report_errors(&self, elsewhere: bool) -> Result<()> {
        if !elsewhere && !self.done.iter().flatten().any(|done| done.failed) {
            return Ok(());
        }
        let files = self.done.iter().zip(&self.records).filter_map(|(done, record)| done.as_ref().zip(record.as_ref()));
        let mut found = files.flat_map(|(done, record)| record.diagnostics.iter().map(|it| (&done.file.source, it)));
        self.driver.tell(found.clone().map(|(source, it)| Message::Located(source.clone(), it.clone())));
        match elsewhere || found.any(|(_, diagnostic)| diagnostic.severity == Severity::Error) {
            true => Err(Error::Source),
            false => Err(Error::Internal("the front end gave neither code nor an error".to_owned())),
        }
    }
}

impl File {
    fn entry(&self, identity: &str) -> String {
        // Projects may use different versions of a library.
        if self.is_shared { format!("{identity}-{}-names", self.key(identity)) } else { format!("{identity}-names") }
    }

    fn key(&self, identity: &str) -> Digest {
        Digest::of((identity, &self.source.text, &self.settings))
    }

    pub fn recall(&self, identity: &str, store: Option<&Store>) -> Option<Record> {
        store?.recall(&self.entry(identity), self.key(identity))
    }
}

/// Answers one file's questions, and notes them.
struct Asker<'p, 'a> {
    pass: &'p mut Pass<'a>,
    module: usize,
    map: Seen,
    questions: Vec<(Question, Option<Answer>)>,
}

impl Names for Asker<'_, '_> {
    fn find(&mut self, lookup: Lookup, name: Name) -> Option<(Arc<Interface>, SmolStr)> {
        let question = (lookup, name);
        let answer = self.pass.answer(self.module, self.map, &question);
        let found = answer.as_ref().and_then(|answer| Some((self.interface(&answer.module)?, answer.name.clone())));
        self.questions.push((question, answer));
        found
    }

    fn interface(&mut self, identity: &str) -> Option<Arc<Interface>> {
        let module = *self.pass.by_identity.get(identity).filter(|&&module| module != self.module)?;
        self.pass.load(module);
        Some(self.pass.records[module].as_ref()?.interface.clone())
    }

    fn visible(&mut self, space: u8) -> Vec<SmolStr> {
        self.pass.maps.names(self.map.names, space)
    }

    fn may_lack_names(&self) -> bool {
        self.pass.may_lack_names
    }
}
