//! Gets the notes of a program's modules, from the cache or by compiling them in memory.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Duration;

use modc_cfa::{Solution, Variance};
use modc_ir::{Module, SourceMap};
use smol_str::SmolStr;

use super::DryRun;
use super::memo::MemoModule;
use crate::artifact::{Header, SummaryFile};
use crate::cache::{Cache, LazyCache};
use crate::cached_module::CachedModule;
use crate::digest::Digest;
use crate::findings::Findings;
use crate::graph::{Graph, Node};
use crate::notes::{Compiled, Notes};
use crate::pipeline::{Front, Summaries};
use crate::sync::lock;
use crate::{Driver, Error, Result, Scope, files, schedule};

/// A program for dry runs under any flags. Each module is lowered at most once.
pub struct LoadedProgram {
    graph: Graph,
    fronts: Vec<OnceLock<Front>>,
    /// The usual build folder, if builds are to be consulted.
    build_dir: Option<PathBuf>,
}

impl LoadedProgram {
    fn new(graph: Graph, build_dir: Option<PathBuf>) -> LoadedProgram {
        LoadedProgram { fronts: graph.nodes.iter().map(|_| OnceLock::new()).collect(), graph, build_dir }
    }

    /// Says of each module whether it is one of these, or is imported by one, however indirectly.
    pub fn needed_by(&self, modules: &[usize]) -> Vec<bool> {
        let mut needed = vec![false; self.graph.nodes.len()];
        modules.iter().for_each(|module| needed[*module] = true);
        for (index, node) in self.graph.nodes.iter().enumerate().rev() {
            if needed[index] {
                node.dependencies().for_each(|import| needed[import] = true);
            }
        }
        needed
    }

    /// The Core of a module that is lowered, as a build analyses it.
    fn core(&self, index: usize) -> Result<(Module, Arc<SourceMap>)> {
        let core = self.fronts[index].get().and_then(|front| front.core.as_ref()).ok_or(Error::Source)?;
        let mut module = core.module.clone();
        if self.graph.nodes[index].main {
            module.exports.clear();
        }
        Ok((module, core.places.clone()))
    }
}

impl Driver<'_> {
    /// The program in `file`, with what builds have left of it.
    pub fn load(&self, file: &Path) -> Result<LoadedProgram> {
        let build_dir = files::real_folder(files::folder_of(file)).ok().map(|base| base.join(".modc"));
        let graph = match build_dir.as_ref().filter(|_| self.is_project(file)) {
            Some(build_dir) => {
                self.graph_with(file, Some(&LazyCache::new(&|| Ok(Cache::peek(&self.options, build_dir)))))?
            }
            None => self.graph(file)?,
        };
        Ok(LoadedProgram::new(graph, build_dir))
    }

    /// The program in `file`, checked, and to be compiled in full by each dry run.
    pub fn load_afresh(&self, file: &Path) -> Result<LoadedProgram> {
        let subject = LoadedProgram::new(self.graph(file)?, None);
        self.lower_each(&subject.graph, &subject.fronts).map(|()| subject)
    }

    /// Also reports the errors and warnings.
    pub fn dry_run(&self, subject: &LoadedProgram) -> Result<DryRun> {
        let before = self.analysis_time();
        let compiled = match self.options.flags.scope.whole_program() {
            Some(variance) => self.recall_whole(subject).map_or_else(|| self.compile_whole(subject, variance), Ok)?,
            None => match Gather::new(self, subject, true).all() {
                // The other modules may have errors too.
                Err(Error::Source) => self.lower_each(&subject.graph, &subject.fronts).and(Err(Error::Source))?,
                gathered => gathered?,
            },
        };
        Ok(DryRun::new(self.options.flags, &subject.graph, compiled, self.analysis_time() - before))
    }

    /// The same, if a build has left all of it.
    pub fn dry_run_from_cache(&self, subject: &LoadedProgram) -> Option<DryRun> {
        let compiled = match self.options.flags.scope.whole_program() {
            Some(_) => self.recall_whole(subject)?,
            None => Gather::new(self, subject, false).all().ok()?,
        };
        Some(DryRun::new(self.options.flags, &subject.graph, compiled, Duration::ZERO))
    }

    /// Compiles only these modules, and takes the others from a dry run under other flags. They say which of the
    /// exports are used. Both scopes must be of those that compile modules one by one.
    pub fn dry_run_of_modules(&self, subject: &LoadedProgram, modules: &[usize], others: &DryRun) -> Result<DryRun> {
        let before = self.analysis_time();
        let mut compiled: Vec<_> = others.parts.iter().map(|part| part.compiled.clone()).collect();
        for (module, part) in modules.iter().zip(Gather::new(self, subject, true).modules(modules)?) {
            compiled[*module] = part;
        }
        Ok(DryRun::new(self.options.flags, &subject.graph, compiled, self.analysis_time() - before))
    }

    fn analysis_time(&self) -> Duration {
        self.timings().iter().filter(|(step, _)| *step == "analysis").map(|(_, time)| *time).sum()
    }

    fn cache_of(&self, subject: &LoadedProgram) -> Option<Cache> {
        Some(Cache::peek(&self.options, subject.build_dir.as_ref()?))
    }

    fn recall_whole(&self, subject: &LoadedProgram) -> Option<Vec<Arc<Compiled>>> {
        let cache = self.cache_of(subject)?;
        let notes = self.timed("reading the cache", || self.notes_of_whole(&subject.graph, &cache.project))?;
        Some(vec![Arc::new(Compiled { notes, unmeasured: None })])
    }

    fn compile_whole(&self, subject: &LoadedProgram, variance: Variance) -> Result<Vec<Arc<Compiled>>> {
        self.lower_each(&subject.graph, &subject.fronts)?;
        let cores = (0..subject.fronts.len()).map(|index| subject.core(index));
        let (modules, places): (Vec<_>, Vec<_>) = cores.collect::<Result<_>>()?;
        let solution = self.analyze_whole(&modules.iter().collect::<Vec<_>>(), variance)?;
        Ok(vec![self.compile_solved("the program", &solution, places)?])
    }

    fn compile_solved(&self, subject: &str, solution: &Solution, places: Vec<Arc<SourceMap>>) -> Result<Arc<Compiled>> {
        let (code, notes) = self.optimise_with_notes(subject, solution, places)?;
        // A driver that stays would hold the code for good, and an editor asks for no sizes.
        Ok(Arc::new(Compiled { notes, unmeasured: self.options.memory.is_none().then(|| (code, OnceLock::new())) }))
    }
}

/// Goes through the modules one by one. Each has two tasks, of which its clients wait only for the first.
struct Gather<'a> {
    driver: &'a Driver<'a>,
    subject: &'a LoadedProgram,
    cache: Option<Cache>,
    may_compile: bool,
    states: Vec<State>,
}

#[derive(Default)]
struct State {
    summary: OnceLock<(Arc<SummaryFile>, Findings)>,
    /// With the module's key.
    solved: Mutex<Option<(Solution, Arc<SourceMap>, Digest)>>,
    compiled: OnceLock<Arc<Compiled>>,
}

impl<'a> Gather<'a> {
    fn new(driver: &'a Driver<'a>, subject: &'a LoadedProgram, may_compile: bool) -> Gather<'a> {
        let states = subject.fronts.iter().map(|_| State::default()).collect();
        Gather { driver, subject, cache: driver.cache_of(subject), may_compile, states }
    }

    fn all(&self) -> Result<Vec<Arc<Compiled>>> {
        self.driver.progress.planned(self.states.len());
        let compiled = self.modules(&(0..self.states.len()).collect::<Vec<_>>())?;
        for (node, state) in self.subject.graph.nodes.iter().zip(&self.states) {
            self.driver.tell(state.summary.get().into_iter().flat_map(|it| it.1.clone().messages(&node.text)));
        }
        Ok(compiled)
    }

    /// What these import is only analysed. `wanted` is sorted.
    fn modules(&self, wanted: &[usize]) -> Result<Vec<Arc<Compiled>>> {
        let nodes = self.subject.graph.nodes.iter().enumerate();
        let needs = nodes.flat_map(|(index, node)| [node.dependencies().map(|it| 2 * it).collect(), vec![2 * index]]);
        let needed = self.subject.needed_by(wanted);
        schedule::run(&needs.collect::<Vec<_>>(), |task| match (task / 2, task % 2) {
            (index, _) if !needed[index] => Ok(()),
            (index, 0) => self.summarize(index, wanted.binary_search(&index).is_ok()),
            (index, _) => self.optimise(index),
        })?;
        wanted.iter().map(|index| self.states[*index].compiled.get().cloned().ok_or(Error::Source)).collect()
    }

    fn summary(&self, index: usize) -> Option<&SummaryFile> {
        self.states[index].summary.get().map(|(summary, _)| &**summary)
    }

    fn summary_of(&self, identity: &str) -> Option<&SummaryFile> {
        self.summary(self.subject.graph.find(identity)?)
    }

    fn summarize(&self, index: usize, is_wanted: bool) -> Result<()> {
        let (driver, node, state) = (self.driver, &self.subject.graph.nodes[index], &self.states[index]);
        let interface = |import| Some(&*self.summary(import)?.interface);
        let imports = self.subject.graph.imports_of(index, |import| Some(interface(import)?.digest));
        let key = driver.key(node, &imports);
        if self
            .reuse(index, key)
            .or_else(|| driver.timed("reading the cache", || self.recall(index, key, is_wanted)))
            .is_some()
        {
            return Ok(());
        } else if !self.may_compile {
            return Err(Error::new(format!("{} has not been built", node.identity)));
        }
        driver.progress.working_on(&node.identity);
        let front = driver.lower_once(&self.subject.graph, index, &self.subject.fronts[index], interface)?;
        let (module, places) = self.subject.core(index)?;
        let summaries = Summaries(|identity: &str| self.summary_of(identity)?.summary());
        let library =
            Summaries(|identity: &str| self.summary(self.subject.graph.find_in_library(identity)?)?.summary());
        let solution = driver.fill_holes(&node.identity, driver.analyze_with_holes(&module, &library), &summaries)?;
        let summary = driver.summarize(Header { imports, ..driver.header(node) }, front.interface.clone(), &solution);
        state.summary.get_or_init(|| (Arc::new(summary), front.findings.clone()));
        *lock(&state.solved) = is_wanted.then_some((solution, places, key));
        Ok(())
    }

    /// Takes a module from the cache, if a build would.
    fn recall(&self, index: usize, key: Digest, is_wanted: bool) -> Option<()> {
        let (node, state) = (&self.subject.graph.nodes[index], &self.states[index]);
        let (store, name) = self.cache.as_ref().filter(|_| node.errors.is_empty())?.entry(node);
        let CachedModule { object, summary: Some(summary), findings, .. } = store.load(&name, key)? else {
            return None;
        };
        let summary = summary.into_file().ok()?;
        if !self.still_holds(&summary) {
            return None;
        } else if is_wanted {
            let notes = Notes::load(store, &name, Digest::of((key, object.digest)))?;
            state.compiled.get_or_init(|| Arc::new(Compiled { notes, unmeasured: None }));
        }
        state.summary.get_or_init(|| (Arc::new(summary), findings));
        Some(())
    }

    /// Takes a module from an earlier dry run by a driver that stays.
    fn reuse(&self, index: usize, key: Digest) -> Option<()> {
        let (node, state) = (&self.subject.graph.nodes[index], &self.states[index]);
        let known =
            self.driver.options.memory.as_ref().filter(|_| node.errors.is_empty())?.memo.get(&memo_name(node), key);
        let MemoModule { summary, findings, compiled, .. } = known.filter(|it| self.still_holds(&it.summary))?;
        state.compiled.get_or_init(|| compiled);
        state.summary.get_or_init(|| (summary, findings));
        Some(())
    }

    fn still_holds(&self, summary: &SummaryFile) -> bool {
        let changed = || summary.header.changed_dependency(|identity| Some(&self.summary_of(identity)?.header));
        self.driver.options.flags.scope == Scope::Module || changed().is_none()
    }

    fn optimise(&self, index: usize) -> Result<()> {
        let (state, identity) = (&self.states[index], &self.subject.graph.nodes[index].identity);
        let solved = lock(&state.solved).take();
        if let Some((solution, places, key)) = solved {
            let compiled = self.driver.compile_solved(identity, &solution, vec![places])?;
            if let Some((memory, (summary, findings))) =
                self.driver.options.memory.as_ref().zip(state.summary.get().cloned())
            {
                memory.memo.put(
                    memo_name(&self.subject.graph.nodes[index]),
                    MemoModule { key, summary, findings, compiled: compiled.clone() },
                );
            }
            state.compiled.get_or_init(|| compiled);
        }
        self.driver.progress.module_done();
        Ok(())
    }
}

fn memo_name(node: &Node) -> (SmolStr, PathBuf) {
    (node.identity.clone(), node.source.path.clone())
}
