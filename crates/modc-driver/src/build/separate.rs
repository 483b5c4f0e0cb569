//! Builds modules one by one: `--scope module` and `--scope imports`.
//!
//! Each module goes through four tasks, and waits for its imports only where it must:
//!
//! | task | waits for the imports' | publishes |
//! | --- | --- | --- |
//! | lower | interfaces | its interface |
//! | analyse with holes | summaries, of the library only | |
//! | fill the holes | summaries | its summary |
//! | optimise and generate | | its object |
//!
//! A cached module is checked in two halves, as what it depends on becomes known. Its key covers the source, the
//! flags and the imports' interfaces; then the summary items that its analysis read must have kept their fingerprints.
//! Those are compared only if one of their summaries has changed, so most modules' summaries are never read.
//! If only the second half fails, the module resumes from its Core and its analysis with holes, which are cached too.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use modc_cfa::{Imports, Open, Solution};
use rayon::prelude::*;
use serde_bytes::ByteBuf;
use smol_str::SmolStr;

use crate::artifact::{Header, Object, SummaryFile};
use crate::cache::Cache;
use crate::cached_module::{CachedModule, KeptSummary, SummaryDeps};
use crate::digest::Digest;
use crate::findings::Findings;
use crate::graph::Graph;
use crate::pipeline::{Core, Summaries, Written};
use crate::sync::lock;
use crate::{Driver, Error, Interface, Result, Scope, schedule};

const TASKS: usize = 4;
const LOWER: usize = 0;
const ANALYSE: usize = 1;
const FILL: usize = 2;
const GENERATE: usize = 3;
/// The one task that is no module's ends once the library has its summaries. It goes before all that are ready, or the
/// whole program could be lowered, and in memory, before any of it is analysed.
const LIBRARY_KNOWN: usize = 0;

/// What one task hands to the module's next.
#[derive(Default)]
enum Work {
    #[default]
    Nothing,
    /// Its entry in the cache, which has the right key if the imports' interfaces turn out as they were.
    Found(Box<CachedModule>, Vec<(SmolStr, Digest)>),
    Cached(Box<(Object, SummaryDeps)>),
    Lowered(Core),
    Open(Core, Box<Open>),
    Solved(Core, Box<Solution>),
}

#[derive(Default)]
struct State {
    work: Mutex<Work>,
    findings: Mutex<Findings>,
    /// Its summary in the cache. The interface there is right, even if the rest turns out not to hold.
    cached: OnceLock<Arc<KeptSummary>>,
    /// Once it is lowered.
    interface: OnceLock<Arc<Interface>>,
    summary: OnceLock<Arc<KeptSummary>>,
    object: OnceLock<Object>,
    resumed: AtomicBool,
}

struct Build<'a> {
    driver: &'a Driver<'a>,
    graph: &'a Graph,
    cache: &'a Cache,
    states: Vec<State>,
    /// After an error in a source file only the front end goes on, to find the other errors.
    failed: AtomicBool,
    /// Why a summary could not be read. What was made without it is wrong.
    damage: Mutex<Option<Error>>,
}

impl Driver<'_> {
    /// The summary and object of each module of the graph.
    pub(crate) fn build_separately(&self, graph: &Graph, cache: &Cache) -> Result<Vec<(SummaryFile, Object)>> {
        let open = |(summary, object): (KeptSummary, _)| Ok((summary.into_file()?, object));
        self.retrying_on_damage(cache, || self.build_modules(graph, cache)?.into_iter().map(open).collect())
    }

    pub(super) fn separate_objects(&self, graph: &Graph, cache: &Cache) -> Result<Vec<Object>> {
        Ok(self.build_modules(graph, cache)?.into_iter().map(|(_, object)| object).collect())
    }

    fn build_modules(&self, graph: &Graph, cache: &Cache) -> Result<Vec<(KeptSummary, Object)>> {
        let states = graph.nodes.iter().map(|_| State::default()).collect();
        let build =
            Build { driver: self, graph, cache, states, failed: AtomicBool::new(false), damage: Mutex::default() };
        self.timed("reading the cache", || build.find_entries());
        let result = schedule::run(&build.needs(), |number| {
            number.checked_sub(1).map_or(Ok(()), |task| build.run(task / TASKS, task % TASKS))
        });
        for (node, state) in graph.nodes.iter().zip(&build.states) {
            self.tell(std::mem::take(&mut *lock(&state.findings)).messages(&node.text));
        }
        lock(&build.damage).take().map_or(result, Err)?;
        let outputs = |state: State| {
            drop(state.cached);
            Arc::into_inner(state.summary.into_inner()?).zip(state.object.into_inner())
        };
        build.states.into_iter().map(outputs).collect::<Option<_>>().ok_or(Error::Source)
    }
}

impl Build<'_> {
    fn needs(&self) -> Vec<Vec<usize>> {
        let reads_summaries = self.driver.options.flags.scope != Scope::Module;
        let number = |module: usize, task: usize| 1 + module * TASKS + task;
        let library = self.graph.nodes.iter().enumerate().filter(|(_, node)| node.library);
        let mut needs = vec![library.map(|(index, _)| number(index, FILL)).collect()];
        for (index, node) in self.graph.nodes.iter().enumerate() {
            let own = |task| number(index, task);
            let of_imports = |task| node.dependencies().map(move |import| number(import, task));
            needs.push(of_imports(LOWER).collect());
            let library = self.driver.knows_library(node.has_library_code()).then_some(LIBRARY_KNOWN);
            needs.push(library.into_iter().chain([own(LOWER)]).collect());
            needs.push(of_imports(FILL).filter(|_| reads_summaries).chain([own(ANALYSE)]).collect());
            needs.push(vec![own(FILL)]);
        }
        needs
    }

    fn run(&self, index: usize, task: usize) -> Result<()> {
        let work = std::mem::take(&mut *lock(&self.states[index].work));
        let next = match (task, work) {
            (LOWER, work) => self.load(index, work).map_or_else(|| self.lower(index), Ok)?,
            _ if self.failed.load(Ordering::Relaxed) => Work::Nothing,
            (ANALYSE, work) => self.analyse(index, work)?,
            (FILL, Work::Cached(cached)) if self.still_holds(index, &cached.1)? => self.reuse(index, cached.0),
            (FILL, Work::Cached(_)) => self.fill(index, self.resume(index)?)?,
            (FILL, work) => self.fill(index, work)?,
            (GENERATE, Work::Solved(core, solution)) => self.generate(index, core, *solution)?,
            _ => Work::Nothing,
        };
        *lock(&self.states[index].work) = next;
        self.check_damage()
    }

    /// The front end and the analysis take a summary that is missing for an answer, so the failure is noted here.
    fn open<'a>(&self, summary: &'a KeptSummary) -> Option<&'a SummaryFile> {
        summary.get().map_err(|error| *lock(&self.damage) = Some(error)).ok()
    }

    /// Stops the build before it keeps or passes on what it made of a damaged summary.
    fn check_damage(&self) -> Result<()> {
        lock(&self.damage).as_ref().map_or(Ok(()), |error| Err(Error::new(error.to_string())))
    }

    fn interface(&self, index: usize) -> Option<&Arc<Interface>> {
        let state = &self.states[index];
        state.interface.get().or_else(|| Some(&self.open(state.cached.get()?)?.interface))
    }

    fn kept_summary(&self, identity: &str) -> Option<&KeptSummary> {
        self.states[self.graph.find(identity)?].summary.get().map(Arc::as_ref)
    }

    fn summary(&self, identity: &str) -> Option<&SummaryFile> {
        self.open(self.kept_summary(identity)?)
    }

    fn library(&self) -> impl Imports {
        Summaries(|identity: &str| self.graph.find_in_library(identity).and_then(|_| self.summary(identity))?.summary())
    }

    fn imports(&self, index: usize) -> Vec<(SmolStr, Digest)> {
        self.graph.imports_of(index, |import| {
            let state = &self.states[import];
            state.cached.get().map(|cached| cached.interface).or_else(|| Some(state.interface.get()?.digest))
        })
    }

    fn key(&self, index: usize) -> Digest {
        self.driver.key(&self.graph.nodes[index], &self.imports(index))
    }

    /// Does the work of [`Build::load`] for all modules at once, where the tasks would do it along each chain of imports.
    fn find_entries(&self) {
        let last = |node| {
            let (store, name) = self.cache.entry(node);
            store.load_last(&name, None)
        };
        let entries: Vec<_> = self.graph.nodes.par_iter().map(last).collect();
        let interfaces: Vec<_> =
            entries.iter().map(|entry| Some(entry.as_ref()?.summary.as_ref()?.interface)).collect();
        entries.into_par_iter().enumerate().filter_map(|(index, entry)| Some((index, entry?))).for_each(
            |(index, entry)| {
                let imports = self.graph.imports_of(index, |import| interfaces[import]);
                if entry.key == self.driver.key(&self.graph.nodes[index], &imports) {
                    *lock(&self.states[index].work) = Work::Found(Box::new(entry), imports);
                }
            },
        );
    }

    fn load(&self, index: usize, work: Work) -> Option<Work> {
        let node = Some(&self.graph.nodes[index]).filter(|node| node.errors.is_empty())?;
        let entry = match work {
            Work::Found(entry, imports) if imports == self.imports(index) => *entry,
            _ => {
                let (store, name) = self.cache.entry(node);
                self.driver.timed("reading the cache", || store.load(&name, self.key(index)))?
            }
        };
        let CachedModule { object, summary: Some(summary), findings, deps, .. } = entry else { return None };
        // Lowering it again gives the error.
        if !findings.indirect_imports.iter().map(SmolStr::as_str).all(self.graph.imported_by(index)) {
            return None;
        }
        self.states[index].cached.get_or_init(|| Arc::new(summary));
        *lock(&self.states[index].findings) = findings;
        Some(Work::Cached(Box::new((object, deps))))
    }

    /// Whether what a cached module read of other summaries is still there.
    fn still_holds(&self, index: usize, deps: &SummaryDeps) -> Result<bool> {
        if self.driver.options.flags.scope == Scope::Module || self.digest_of(&deps.modules) == deps.digest {
            return Ok(true);
        }
        let cached = self.states[index].cached.get().expect("a cached module has a summary");
        let Some(deps) = self.deps(&cached.get()?.header) else { return Ok(false) };
        let (store, name) = self.cache.entry(&self.graph.nodes[index]);
        store.update_deps(&name, self.key(index), cached.digest, deps).map(|()| true)
    }

    /// The summaries that a header relies on, if it holds against them.
    fn deps(&self, header: &Header) -> Option<SummaryDeps> {
        let asked = RefCell::new(BTreeSet::new());
        let changed = header.changed_dependency(|identity| {
            asked.borrow_mut().insert(self.graph.find(identity)?);
            Some(&self.summary(identity)?.header)
        });
        let modules: Vec<_> = asked.take().into_iter().map(|index| self.graph.nodes[index].identity.clone()).collect();
        changed.is_none().then(|| SummaryDeps { digest: self.digest_of(&modules), modules })
    }

    fn digest_of(&self, modules: &[SmolStr]) -> Digest {
        let digests = modules.iter().flat_map(|module| self.kept_summary(module).map_or([0; 16], |it| it.digest.0));
        Digest::of_bytes(&digests.collect::<Vec<_>>())
    }

    fn reuse(&self, index: usize, object: Object) -> Work {
        let state = &self.states[index];
        state.summary.get_or_init(|| state.cached.get().expect("a cached module has a summary").clone());
        state.object.get_or_init(|| object);
        self.driver.progress.module_done();
        Work::Nothing
    }

    fn lower(&self, index: usize) -> Result<Work> {
        let (node, state) = (&self.graph.nodes[index], &self.states[index]);
        let interface = |import| self.interface(import).map(Arc::as_ref);
        let front = self.driver.lower(node, interface, |module| self.graph.has_library_code(module))?;
        self.check_damage()?;
        state.interface.get_or_init(|| front.interface);
        *lock(&state.findings) = front.findings;
        let Some(mut core) = front.core else {
            self.failed.store(true, Ordering::Relaxed);
            return Ok(Work::Nothing);
        };
        lock(&state.findings).indirect_imports = self.graph.check_imported(index, &core.module)?;
        if node.main {
            core.module.exports.clear();
        }
        Ok(Work::Lowered(core))
    }

    /// The name of a module's Core and analysis with holes in the cache, if an edit elsewhere can outdate its object.
    fn open_entry(&self, index: usize) -> Option<String> {
        let node = &self.graph.nodes[index];
        let may_resume = self.driver.knows_library(node.has_library_code()) && node.shared.is_none();
        may_resume.then(|| format!("{}-open", node.identity))
    }

    fn analyse(&self, index: usize, work: Work) -> Result<Work> {
        let Work::Lowered(core) = work else { return Ok(work) };
        let open = self.driver.analyze_with_holes(&core.module, &self.library());
        self.check_damage()?;
        if let Some(name) = self.open_entry(index).filter(|_| open.has_holes() && !self.cache.is_temporary()) {
            let save = || self.cache.project.remember(&name, self.key(index), (&core, open.save().map(ByteBuf::from)));
            self.driver.timed("writing the cache", save)?;
        }
        Ok(Work::Open(core, Box::new(open)))
    }

    /// Gives what `analyse` gave, and does again only as much of that as the cache lacks.
    fn resume(&self, index: usize) -> Result<Work> {
        let recall = || {
            let name = self.open_entry(index)?;
            let (core, saved): (Core, Option<ByteBuf>) = self.cache.project.recall(&name, self.key(index))?;
            let open = saved.and_then(|bytes| Open::restore(&bytes, &core.module, &self.library()));
            Some((core, open))
        };
        match self.driver.timed("reading the cache", recall) {
            Some((core, Some(open))) => {
                self.states[index].resumed.store(true, Ordering::Relaxed);
                Ok(Work::Open(core, Box::new(open)))
            }
            Some((core, None)) => self.analyse(index, Work::Lowered(core)),
            None => self.analyse(index, self.lower(index)?),
        }
    }

    fn fill(&self, index: usize, work: Work) -> Result<Work> {
        let (node, state) = (&self.graph.nodes[index], &self.states[index]);
        let (Work::Open(core, open), Some(interface)) = (work, self.interface(index)) else { return Ok(Work::Nothing) };
        self.driver.progress.working_on(&node.identity);
        let summaries = Summaries(|identity: &str| self.summary(identity)?.summary());
        let solution = self.driver.fill_holes(&node.identity, *open, &summaries)?;
        self.check_damage()?;
        let header = Header { imports: self.imports(index), ..self.driver.header(node) };
        let summary = self.driver.summarize(header, interface.clone(), &solution);
        state.summary.get_or_init(|| Arc::new(summary.into()));
        Ok(Work::Solved(core, Box::new(solution)))
    }

    fn generate(&self, index: usize, core: Core, solution: Solution) -> Result<Work> {
        let (node, state) = (&self.graph.nodes[index], &self.states[index]);
        let summary = state.summary.get().expect("a solved module has a summary").get()?;
        let (program, mut notes) =
            self.driver.optimise_with_notes(&node.identity, &solution, vec![core.places.clone()])?;
        let written = Written::of(&core.module, &core.places, &node.source.label);
        drop((core, solution));
        let edited = (!node.library && node.shared.is_none()).then_some(&self.cache.project);
        let (header, label) = (summary.header.clone(), &node.source.label);
        let object = self.driver.generate(&program, header, notes.coarsened, label, &written, edited)?;
        self.driver.timed("notes", || notes.measure(&program, &[&object.code]));
        let findings = lock(&state.findings).clone();
        let ((store, name), key) = (self.cache.entry(node), self.key(index));
        let deps = (self.driver.options.flags.scope != Scope::Module).then(|| self.deps(&summary.header)).flatten();
        let save = || store.save(&name, key, object, Some((summary, deps.unwrap_or_default())), findings);
        let object = self.driver.timed("writing the cache", save)?;
        self.driver.timed("notes", || notes.save(store, &name, Digest::of((key, object.digest))))?;
        state.object.get_or_init(|| Object { resumed: state.resumed.load(Ordering::Relaxed), ..object });
        self.driver.progress.module_done();
        Ok(Work::Nothing)
    }
}
