//! A program in memory, for the commands that write no files.

use std::path::Path;
use std::sync::{Arc, Mutex, OnceLock};

use modc_cfa::Solution;
use modc_ir::{Module, Severity, SourceMap};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use crate::cache::LazyCache;
use crate::findings::Findings;
use crate::graph::Graph;
use crate::pipeline::{Core, Front, Summaries};
use crate::sync::lock;
use crate::{Driver, Error, Interface, Message, Result, Scope, SourceFile, schedule};

/// The Core of a program without errors.
pub struct Program {
    /// In the order in which they start. The main module is the last.
    pub modules: Vec<ProgramModule>,
    /// The functors that nothing applies, if they were asked for. They are no part of the program.
    pub unapplied: Vec<ProgramModule>,
    /// Counts on through those.
    by_identity: FxHashMap<SmolStr, usize>,
    dependencies: Vec<Vec<usize>>,
}

pub struct ProgramModule {
    pub core: Module,
    /// The identity of the file or the functor's instance whose code it is a piece of. Most modules are their own.
    pub whole: SmolStr,
    pub places: Arc<SourceMap>,
    pub source: Arc<SourceFile>,
    pub library: bool,
    /// The C libraries that it needs.
    pub libraries: Vec<SmolStr>,
    /// The identities of its prelude and its imports.
    pub imports: Vec<SmolStr>,
}

impl Program {
    pub fn module(&self, identity: &str) -> Option<&ProgramModule> {
        self.by_identity.get(identity).and_then(|&index| self.all().nth(index))
    }

    pub fn all(&self) -> impl Iterator<Item = &ProgramModule> {
        self.modules.iter().chain(&self.unapplied)
    }

    pub fn cores(&self) -> Vec<&Module> {
        self.modules.iter().map(|module| &module.core).collect()
    }

    /// Nothing imports the main module, so a build keeps all of its definitions private.
    pub fn hide_main_exports(&mut self) {
        self.modules.last_mut().into_iter().for_each(|main| main.core.exports.clear());
    }
}

impl Driver<'_> {
    /// Runs the front end on the program whose main module is in `file`.
    pub fn check(&self, file: &Path) -> Result<Program> {
        Ok(self.lower_graph(&self.graph(file)?)?.0)
    }

    /// Like [`Driver::check`], but with the functors that nothing applies. At [`Scope::Module`] an import that names no
    /// file is a hole too, and only a warning. The result can be analysed, and is good for nothing else.
    pub fn check_open(&self, file: &Path) -> Result<Program> {
        let mut graph = self.graph(file)?;
        for node in graph.nodes.iter_mut().filter(|_| self.flags().scope == Scope::Module) {
            for missing in &mut node.missing {
                missing.hole = self.frontend_of(node.language).hole(&missing.name);
                if missing.hole.is_some() {
                    let error = &mut node.errors[missing.error];
                    error.severity = Severity::Warning;
                    error.message.push_str("; its members are holes");
                }
            }
        }
        let mut program = self.lower_graph(&graph)?.0;
        program.unapplied =
            graph.nodes.last().and_then(|it| it.checked.as_ref()).map_or(Vec::new(), |it| self.unused_code(it));
        let names = program.unapplied.iter().map(|module| module.core.name.clone());
        program.by_identity.extend(names.zip(program.modules.len()..));
        Ok(program)
    }

    /// Only reports the errors and warnings. A project's files are checked again only where a build would check them.
    pub fn diagnose(&self, file: &Path) -> Result<()> {
        if !self.is_project(file) || self.options.verify {
            return self.check(file).map(drop);
        }
        let open = || self.cache_beside(file);
        let cache = LazyCache::new(&open);
        let graph = self.graph_with(file, Some(&cache))?;
        if graph.is_mixed() {
            return self.lower_graph(&graph).map(drop);
        }
        for node in &graph.nodes {
            let diagnostics = node.checked.iter().flat_map(|checked| &checked.diagnostics);
            self.tell(diagnostics.map(|diagnostic| Message::located(&node.source, diagnostic.clone())));
        }
        Ok(())
    }

    /// Lowers every module and reports its diagnostics, which it also returns.
    pub(crate) fn lower_graph(&self, graph: &Graph) -> Result<(Program, Vec<Findings>)> {
        let fronts: Vec<OnceLock<Front>> = graph.nodes.iter().map(|_| OnceLock::new()).collect();
        self.lower_each(graph, &fronts)?;
        let (mut modules, mut findings) = (Vec::new(), Vec::new());
        for (node, front) in graph.nodes.iter().zip(fronts.into_iter().filter_map(OnceLock::into_inner)) {
            findings.push(front.findings);
            let (source, library, libraries) = (node.source.clone(), node.library, node.part.libraries.clone());
            let imports = node.imports.iter().flatten();
            let imports = node.prelude.iter().chain(imports).map(|&it| graph.nodes[it].identity.clone()).collect();
            let whole = node.checked.as_ref().and_then(|it| it.whole()).unwrap_or(&node.identity).clone();
            let module = |Core { module: core, places, .. }| ProgramModule {
                core,
                whole,
                places,
                source,
                library,
                libraries,
                imports,
            };
            modules.extend(front.core.map(module));
        }
        let by_identity = graph.identities().into_iter().zip(0..).collect();
        Ok((Program { modules, unapplied: Vec::new(), by_identity, dependencies: graph.dependencies() }, findings))
    }

    /// Fills in the `fronts` that are empty, and reports the diagnostics of all.
    pub(crate) fn lower_each(&self, graph: &Graph, fronts: &[OnceLock<Front>]) -> Result<()> {
        let interface = |import: usize| Some(&*fronts[import].get()?.interface);
        let lower = |index: usize| self.lower_once(graph, index, &fronts[index], interface).map(drop);
        schedule::run(&graph.dependencies(), lower)?;
        let fronts = || fronts.iter().filter_map(OnceLock::get);
        graph.nodes.iter().zip(fronts()).for_each(|(node, it)| self.tell(it.findings.clone().messages(&node.text)));
        if fronts().all(|front| front.core.is_some()) { Ok(()) } else { Err(Error::Source) }
    }

    pub(crate) fn lower_once<'f, 'i>(
        &self,
        graph: &Graph,
        index: usize,
        front: &'f OnceLock<Front>,
        interface: impl Fn(usize) -> Option<&'i Interface>,
    ) -> Result<&'f Front> {
        let lower = || self.lower(&graph.nodes[index], interface, |module| graph.has_library_code(module));
        front.get().map_or_else(|| lower().map(|lowered| front.get_or_init(|| lowered)), Ok)
    }

    /// Analyses a program: one solution for each module, or one for all, as the scope has it. A functor that nothing applies is
    /// analysed alone, with all that it names as holes.
    pub fn analyze(&self, program: &Program) -> Result<Vec<Solution>> {
        let mut solutions = match self.options.flags.scope.whole_program() {
            Some(variance) => vec![self.analyze_whole(&program.cores(), variance)?],
            None => self.analyze_each(program)?,
        };
        let alone = |module: &ProgramModule| modc_cfa::analyze_with_holes(&module.core, self.flags().analysis).close();
        solutions.par_extend(program.unapplied.par_iter().map(alone));
        self.tell(solutions.iter().filter_map(Solution::warning).map(Message::Warning));
        Ok(solutions)
    }

    /// Analyses the modules one by one, whatever the scope.
    pub(crate) fn analyze_each(&self, program: &Program) -> Result<Vec<Solution>> {
        let summaries: Vec<_> = program.modules.iter().map(|_| OnceLock::new()).collect();
        let solutions: Vec<_> = program.modules.iter().map(|_| Mutex::new(None)).collect();
        schedule::run(&program.dependencies, |index| {
            let core = &program.modules[index].core;
            let summary = |identity: &str| summaries[*program.by_identity.get(identity)?].get().cloned();
            let library = |identity: &str| program.module(identity)?.library.then(|| summary(identity))?;
            let open = self.analyze_with_holes(core, &Summaries(library));
            let solution = self.fill_holes(&core.name, open, &Summaries(summary))?;
            summaries[index].get_or_init(|| Arc::new(self.timed("summary", || solution.summary())));
            *lock(&solutions[index]) = Some(solution);
            Ok(())
        })?;
        Ok(solutions.iter().filter_map(|solution| lock(solution).take()).collect())
    }
}
