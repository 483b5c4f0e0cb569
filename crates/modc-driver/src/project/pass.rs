//! Checks the files of a project in order, and those of the library as they are asked for, to find the graph.

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use modc_ir::{Module, Severity, SourceMap};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::env::{Map, Maps};
use super::outline::{Rename, Rule};
use super::record::{Answer, Question, Record};
use super::{Checked, Library, Lookup, Member, Name, Names, Outline};
use crate::cache::Store;
use crate::digest::Digest;
use crate::graph::{Graph, Node, start_order};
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

struct File {
    source: Arc<SourceFile>,
    settings: Vec<u8>,
}

struct Done {
    file: File,
    record: Record,
    code: Option<(Module, SourceMap)>,
    failed: bool,
}

/// Modules are counted through the library's files, and on through the outline's entries.
struct Pass<'a> {
    driver: &'a Driver<'a>,
    stores: Stores<'a>,
    library: Library,
    identities: Vec<SmolStr>,
    by_identity: FxHashMap<SmolStr, usize>,
    done: Vec<Option<Done>>,
    /// The library's files that are being checked, outermost first.
    open: Vec<usize>,
    /// A name without a binding is the front end's own.
    maps: Maps<Option<Binding>>,
    /// What the library's files see.
    internal: Map,
    /// What stopped the pass while it was answering a question.
    fault: Option<Error>,
    /// Spent so far on checking the library's files, which happens in the midst of checking others.
    library_time: Duration,
}

impl Driver<'_> {
    /// The graph of the project in `file`, if that has no errors.
    pub(crate) fn project_graph(&self, file: &Path, stores: Stores<'_>) -> Result<Graph> {
        let library = self.projects.library()?;
        if let Some(files) = library.files_at(file) {
            return Pass::new(self, stores, library).finish(files, Vec::new());
        }
        let (mut outline, sources) = self.timed("finding modules", || {
            let mut outline = Outline::new(file, &self.options)?;
            self.projects.outline(file, &mut outline)?;
            outline.read_sources().map(|sources| (outline, sources))
        })?;
        let mut pass = Pass::new(self, stores, library);
        let members = if outline.has_errors() { Ok(Vec::new()) } else { pass.members(&mut outline, sources) };
        let failed = outline.has_errors();
        self.tell(std::mem::take(&mut outline.messages));
        let members = members?;
        if failed {
            return pass.report_errors(true).and(Err(Error::Source));
        }
        if members.is_empty() {
            return Err(Error::new(format!("{} lists no source file", file.display())));
        }
        let required = (0..pass.library.files.len()).filter(|&index| pass.library.files[index].required).collect();
        let mut graph = pass.finish(required, members)?;
        graph.descriptions = outline.descriptions();
        Ok(graph)
    }
}

impl<'a> Pass<'a> {
    fn new(driver: &'a Driver<'a>, stores: Stores<'a>, library: Library) -> Pass<'a> {
        let mut pass = Pass {
            driver,
            stores,
            identities: Vec::new(),
            by_identity: FxHashMap::default(),
            done: Vec::new(),
            open: Vec::new(),
            maps: Maps::new(),
            internal: Map::default(),
            fault: None,
            library_time: Duration::ZERO,
            library,
        };
        pass.add_modules(pass.library.identities());
        pass.internal = pass.library_names(true);
        pass
    }

    fn add_modules(&mut self, identities: Vec<SmolStr>) {
        self.by_identity.extend(identities.iter().cloned().zip(self.identities.len()..));
        self.identities.extend(identities);
        self.done.resize_with(self.identities.len(), || None);
    }

    fn is_library(&self, module: usize) -> bool {
        module < self.library.files.len()
    }

    fn library_names(&mut self, internal: bool) -> Map {
        let files = self.library.files.iter().enumerate().filter(|(_, file)| internal || !file.internal);
        let declared = files.flat_map(|(module, file)| {
            file.names.iter().map(move |&(ref name, is_constructor)| {
                (name.clone(), Some(Binding { module, name: name.text.clone(), is_constructor }))
            })
        });
        self.maps.of(self.library.built_in.iter().map(|name| (name.clone(), None)).chain(declared))
    }

    /// Checks the entries of an outline, and gives their modules.
    fn members(&mut self, outline: &mut Outline, sources: Vec<Arc<SourceFile>>) -> Result<Vec<usize>> {
        let first = self.identities.len();
        self.add_modules(outline.identities(self.driver.projects.extensions()[0], &self.identities));
        let entries = outline.entries.iter().zip(sources);
        let files: Vec<_> = entries.map(|(entry, source)| File { source, settings: entry.settings.clone() }).collect();
        let (store, identities) = (self.stores.project, &self.identities[first..]);
        let recall = |(file, identity): (&File, &SmolStr)| file.recall(identity, store);
        let records: Vec<_> =
            self.driver.timed("reading the cache", || files.par_iter().zip(identities).map(recall).collect());
        let mut files = files.into_iter().zip(records);

        let mut maps: Vec<Map> = Vec::new();
        for rule in std::mem::take(&mut outline.rules) {
            maps.push(match rule {
                Rule::Empty => Map::default(),
                Rule::Library => self.library_names(false),
                Rule::Join(earlier, later) => self.maps.join(maps[earlier.0], maps[later.0]),
                Rule::Rename(rename) => self.rename(maps[rename.env.0], *rename, outline),
                Rule::Entry(index) => {
                    let (file, record) = files.next().expect("each entry has one rule");
                    self.check(first + index, file, record, maps[outline.entries[index].env.0]);
                    self.fault.take().map_or(Ok(()), Err)?;
                    self.declared(first + index)
                }
            });
        }
        Ok((first..self.identities.len()).collect())
    }

    fn declared(&mut self, module: usize) -> Map {
        let exports = self.done[module].iter().flat_map(|done| &done.record.exports);
        self.maps.of(exports.map(|export| {
            let binding = Binding { module, name: export.name.text.clone(), is_constructor: export.is_constructor };
            (export.name.clone(), Some(binding))
        }))
    }

    fn rename(&mut self, map: Map, rename: Rename, outline: &mut Outline) -> Map {
        if let Some(binding) = self.maps.get(map, &rename.old) {
            return self.maps.of([(rename.new, binding.clone())]);
        }
        let wanted = &rename.old.text;
        let message = format!("there is no {} `{wanted}` here", rename.noun);
        let is_near = |name: &SmolStr| strsim::osa_distance(name, wanted) <= wanted.len() / 3;
        let near = self.maps.names(map, rename.old.space).into_iter().filter(|_| wanted.len() < 100).find(is_near);
        let help = near.map(|near| format!("did you mean `{near}`?"));
        outline.report_error(rename.place, Error::Input { message, help });
        Map::default()
    }

    /// Checks a file of the library, unless that is done. The modules of a project are done before they are seen.
    fn load(&mut self, module: usize) {
        if self.done[module].is_some() || self.fault.is_some() {
            return;
        } else if let Some(first) = self.open.iter().position(|&open| open == module) {
            let cycle: Vec<_> =
                self.open[first..].iter().chain([&module]).map(|&it| self.library.files[it].path).collect();
            self.fault = Some(Error::Internal(format!("the library's files form a cycle: {}", cycle.join(" -> "))));
            return;
        }
        let (start, before) = (Instant::now(), self.library_time);
        let file = File { source: Arc::new(self.library.source(module)), settings: self.library.settings.clone() };
        let recall = || file.recall(&self.identities[module], self.stores.library);
        let record = self.driver.timed("reading the cache", recall);
        self.open.push(module);
        self.check(module, file, record, self.internal);
        self.open.pop();
        self.library_time = before + start.elapsed();
    }

    fn answer(&mut self, asker: usize, map: Map, (lookup, name): &Question) -> Option<Answer> {
        let binding = self.maps.get(if *lookup == Lookup::Library { self.internal } else { map }, name)?.as_ref()?;
        if binding.module == asker || *lookup == Lookup::Constructor && !binding.is_constructor {
            return None;
        }
        let (module, name) = (binding.module, Name { space: name.space, text: binding.name.clone() });
        self.load(module);
        let digest = self.done[module].as_ref()?.record.export(&name)?.digest;
        Some(Answer { module: self.identities[module].clone(), name: name.text, digest })
    }

    /// Takes the record from the cache if its answers still hold, and lowers the file if not.
    fn check(&mut self, module: usize, file: File, cached: Option<Record>, map: Map) {
        let holds =
            |record: &Record| record.questions.iter().all(|(asked, old)| self.answer(module, map, asked) == *old);
        self.done[module] = Some(match cached.filter(holds) {
            Some(record) => Done { file, record, code: None, failed: false },
            None => self.lower(module, file, map),
        });
    }

    fn lower(&mut self, module: usize, file: File, map: Map) -> Done {
        let (driver, identity) = (self.driver, self.identities[module].clone());
        let (start, before) = (Instant::now(), self.library_time);
        let member = Member { identity: &identity, source: &file.source.text, settings: &file.settings };
        let mut asker = Asker { pass: self, module, map, questions: Vec::new() };
        let mut lowered = driver.projects.lower(&member, &mut asker);
        let questions = asker.questions;
        let mut exports = driver.projects.exports(&lowered.interface);
        exports.sort_by(|a, b| a.name.cmp(&b.name));
        driver.add_time("front end", start.elapsed().saturating_sub(self.library_time - before));

        // A warning about the library is of use only to whoever is working on it.
        let is_quiet = self.is_library(module) && self.library.folder.is_none();
        lowered.diagnostics.retain(|diagnostic| diagnostic.severity == Severity::Error || !is_quiet);
        lowered.diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
        let failed = lowered.code.is_none() || lowered.diagnostics.iter().any(|it| it.severity == Severity::Error);
        let record = Record { questions, exports, interface: lowered.interface, diagnostics: lowered.diagnostics };
        let store = if self.is_library(module) { self.stores.library } else { self.stores.project };
        if let Some(store) = store.filter(|_| !failed && self.fault.is_none()) {
            let remember = || store.remember(&File::entry(&identity), file.key(&identity), &record);
            self.fault = driver.timed("writing the cache", remember).err();
        }
        Done { file, record, code: lowered.code, failed }
    }

    /// If there are errors, reports all that there is to say. If not, the warnings are left to the later steps.
    fn report_errors(&self, failed: bool) -> Result<()> {
        let done = self.done.iter().flatten();
        if !failed && !done.clone().any(|done| done.failed) {
            return Ok(());
        }
        let messages = |done: &Done| -> Vec<Message> {
            done.record.diagnostics.iter().map(|it| Message::Located(done.file.source.clone(), it.clone())).collect()
        };
        self.driver.tell(done.clone().flat_map(messages));
        match failed || done.flat_map(|done| &done.record.diagnostics).any(|it| it.severity == Severity::Error) {
            true => Err(Error::Source),
            false => Err(Error::Internal("the front end gave neither code nor an error".to_owned())),
        }
    }

    /// The modules that a module uses, sorted by identity.
    fn imports(&self, module: usize) -> Vec<Option<usize>> {
        let answers = self.done[module].iter().flat_map(|done| done.record.answers());
        let mut identities: Vec<_> = answers.map(|(_, answer)| &answer.module).collect();
        identities.sort_unstable();
        identities.dedup();
        identities.into_iter().map(|identity| self.by_identity.get(identity).copied()).collect()
    }

    /// The graph of `members`. Before them come the library's `files`, and those that any of these reach.
    fn finish(mut self, files: Vec<usize>, members: Vec<usize>) -> Result<Graph> {
        files.iter().for_each(|&file| self.load(file));
        self.fault.take().map_or(Ok(()), Err)?;
        self.report_errors(false)?;
        let edges: Vec<_> = (0..self.done.len()).map(|module| self.imports(module)).collect();
        let mut order = start_order(&edges, files.into_iter().chain(members.iter().copied()), |_, _| {});
        order.sort_by_key(|&module| !self.is_library(module));
        let mut new_index = vec![0; edges.len()];
        order.iter().enumerate().for_each(|(new, &old)| new_index[old] = new);

        let interfaces = self.identities.iter().zip(&self.done);
        let interfaces =
            interfaces.filter_map(|(name, done)| Some((name.clone(), done.as_ref()?.record.interface.clone())));
        let interfaces = Arc::new(interfaces.collect::<FxHashMap<_, _>>());
        let node = |module: usize| {
            let Done { file, record, code, .. } = self.done[module].take()?;
            Some(Node {
                main: members.last() == Some(&module),
                imports: edges[module].iter().map(|import| import.map(|import| new_index[import])).collect(),
                checked: Some(Checked::new(record, file.settings, code, interfaces.clone())),
                ..Node::new(self.identities[module].clone(), file.source, self.is_library(module))
            })
        };
        Ok(Graph::new(order.into_iter().filter_map(node).collect()))
    }
}

impl File {
    fn entry(identity: &str) -> String {
        format!("{identity}-names")
    }

    fn key(&self, identity: &str) -> Digest {
        Digest::of((identity, &self.source.text, &self.settings))
    }

    fn recall(&self, identity: &str, store: Option<&Store>) -> Option<Record> {
        store?.recall(&File::entry(identity), self.key(identity))
    }
}

/// Answers one file's questions, and notes them.
struct Asker<'p, 'a> {
    pass: &'p mut Pass<'a>,
    module: usize,
    map: Map,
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
        Some(self.pass.done[*self.pass.by_identity.get(identity)?].as_ref()?.record.interface.clone())
    }

    fn visible(&mut self, space: u8) -> Vec<SmolStr> {
        self.pass.maps.names(self.map, space)
    }
}
