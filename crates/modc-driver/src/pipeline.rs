//! The way from a module's source to its object. Each method is timed, and checked under `--verify`.
//!
//! | method | gives | by |
//! | --- | --- | --- |
//! | `lower` | Core, and an interface | a front end |
//! | `analyze_with_holes`, then `fill_holes` | the flows | `modc-cfa` |
//! | `summarize` | the summary for its clients | `modc-cfa` |
//! | `optimise` | first-order IR | `modc-defun` |
//! | `generate` | an object | `modc-codegen` |
//!
//! `stepwise/compile.rs` calls them in a row for one module. `build/` interleaves them for many.

use std::sync::Arc;

use modc_cfa::explain::Ledger;
use modc_cfa::{Imports, Open, Solution, Summary, Variance};
use modc_ir::{Diagnostic, Export, Module, Severity, SourceMap};
use modc_low::Program;
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use crate::artifact::{Header, Manifest, NewObject, SummaryFile};
use crate::calls::CallGraph;
use crate::digest::{Digest, encode};
use crate::findings::Findings;
use crate::graph::Node;
use crate::message::import_error;
use crate::notes::Notes;
use crate::store::Store;
use crate::{Driver, Error, Imported, Interface, ModuleInput, Result, Scope};

#[derive(Serialize, Deserialize)]
pub struct Core {
    pub module: Module,
    pub places: Arc<SourceMap>,
}

/// What the front end made of a module.
pub struct Front {
    /// `None` after an error.
    pub core: Option<Core>,
    pub interface: Arc<Interface>,
    pub findings: Findings,
}

/// Supplies summaries from a function.
pub struct Summaries<F>(pub F);

impl<F: Fn(&str) -> Option<Arc<Summary>>> Imports for Summaries<F> {
    fn summary(&self, module: &str) -> Option<Arc<Summary>> {
        self.0(module)
    }
}

impl Driver<'_> {
    /// Lowers a module, given the interface of each of its dependencies, and which other modules are a library's.
    pub(crate) fn lower<'a>(
        &self,
        node: &Node,
        interface: impl Fn(usize) -> Option<&'a Interface>,
        is_library: impl Fn(&str) -> bool,
    ) -> Result<Front> {
        let mut diagnostics = node.errors.clone();
        let import = |index: usize| {
            let Some(interface) = node.imports[index].and_then(&interface) else {
                return node.hole(index).map(Imported::Interface);
            };
            self.imported(node, index, interface).map_err(|refusal| diagnostics.extend(refusal)).ok()
        };
        let unit = ModuleInput {
            identity: &node.identity,
            source: &node.text.text,
            part: &node.part,
            imports: (0..node.part.imports.len()).map(import).collect(),
            prelude: node.prelude.and_then(&interface),
            library: node.library,
        };
        let lowered = match (&node.checked, &node.border) {
            (Some(checked), _) => self.lower_checked(node, checked)?,
            (_, Some(border)) => self.timed("lowering", || self.lower_border(node, border, &unit)),
            _ => self.timed("front end", || self.frontend_of(node.language).lower(&unit)),
        };
        diagnostics.extend(lowered.diagnostics);
        diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
        let sound = diagnostics.iter().all(|diagnostic| diagnostic.severity != Severity::Error);
        let control = node.control | self.options.flags.control;
        let is_library =
            |module: &str| if module == node.identity { node.has_library_code() } else { is_library(module) };
        let core = |(mut module, mut places): (Module, SourceMap)| {
            module.mark_library(&mut places, is_library);
            Core { module: Module { control, ..module }, places: Arc::new(places) }
        };
        let core = lowered.code.filter(|_| sound).map(core);
        if let Some(core) = core.as_ref().filter(|_| self.options.verify) {
            self.timed("verify Core", || modc_ir::verify(&core.module))
                .map_err(|error| Error::Internal(format!("the Core of {} is wrong: {error}", node.identity)))?;
        }
        Ok(Front { core, interface: lowered.interface, findings: Findings { diagnostics, ..Findings::default() } })
    }

    /// What a module may know of its import at an index. It is refused without a word if that has errors of its own.
    fn imported<'a>(
        &self,
        node: &Node,
        index: usize,
        interface: &'a Interface,
    ) -> Result<Imported<'a>, Option<Diagnostic>> {
        let language = node.import_languages[index];
        if language == node.language {
            return Ok(Imported::Interface(interface));
        }
        let members = self.frontend_of(language).members(interface).ok_or(None)?;
        if members.is_typed && !node.part.is_trusted {
            let message = "this module is typed and trusts its callers, so only a trusted one may import it";
            return Err(Some(import_error(node.part.imports[index].span.clone(), Error::new(message))));
        }
        Ok(Imported::Members(members))
    }

    /// Whether the analysis of a module knows the library from the start, so that only its other imports are holes.
    pub(crate) fn knows_library(&self, is_library: bool) -> bool {
        self.options.flags.scope != Scope::Module && !is_library
    }

    /// `library` has the summaries of the library's modules and of no others, if it is to be known.
    pub(crate) fn analyze_with_holes(&self, module: &Module, library: &dyn Imports) -> Open {
        let analysis = self.options.flags.analysis;
        self.timed("analysis", || match self.knows_library(module.is_library) {
            true => modc_cfa::analyze_with_library(module, analysis, library),
            false => modc_cfa::analyze_with_holes(module, analysis),
        })
    }

    /// Finishes the analysis of one module.
    pub(crate) fn fill_holes(&self, identity: &str, open: Open, imports: &dyn Imports) -> Result<Solution> {
        let solution = self.timed("analysis", || match self.options.flags.scope {
            Scope::Module => Ok(open.close()),
            _ => open.link(imports),
        });
        let solution = solution.map_err(|error| {
            Error::new(format!("cannot analyse {identity} against the summary of {}: {}", error.module, error.message))
        })?;
        self.verified(identity, solution)
    }

    pub(crate) fn analyze_whole(&self, modules: &[&Module], variance: Variance) -> Result<Solution> {
        let analysis = self.options.flags.analysis;
        self.verified("the program", self.timed("analysis", || modc_cfa::analyze_program(modules, analysis, variance)))
    }

    fn verified(&self, subject: &str, solution: Solution) -> Result<Solution> {
        if self.options.verify {
            self.timed("verify flows", || solution.verify())
                .map_err(|error| Error::Internal(format!("the flows of {subject} break a rule: {error}")))?;
        }
        Ok(solution)
    }

    /// The summary file of an analysed module.
    pub(crate) fn summarize(&self, mut header: Header, interface: Arc<Interface>, solution: &Solution) -> SummaryFile {
        self.timed("summary", || {
            let summary = solution.summary();
            header.interface = if header.linkage.is_some() { Digest::default() } else { interface.digest };
            header.set_facts(&summary, solution.uses());
            SummaryFile::new(header, interface, summary)
        })
    }

    /// A header that names the module and says nothing yet of what it offers or needs.
    pub(crate) fn header(&self, node: &Node) -> Header {
        let linkage = node.checked.as_ref().map(|checked| checked.linkage.clone());
        Header {
            identity: node.identity.clone(),
            flags: self.options.flags,
            main: node.main,
            is_library: node.has_library_code(),
            language: node.language,
            libraries: node.part.libraries.clone(),
            linkage,
            ..Header::default()
        }
    }

    /// Covers all that the front end sees of a module with these imports. The seal of each file covers the compiler.
    pub(crate) fn key(&self, node: &Node, imports: &[(SmolStr, Digest)]) -> Digest {
        Digest::of((self.header(node), node.library, node.inputs(), &node.import_languages, imports))
    }

    pub(crate) fn optimiser_options(&self) -> modc_defun::Options {
        modc_defun::Options { verify: self.options.verify, count_calls: self.options.flags.count_calls }
    }

    pub(crate) fn optimise(&self, subject: &str, solution: &Solution) -> Result<Program> {
        modc_defun::compile(solution, &self.optimiser_options(), &mut |pass, time, _| self.add_time(pass, time))
            .map_err(|error| broken_ir(subject, error))
    }

    /// With a `store`, the machine code is kept there, and that of the module's last version is reused.
    pub(crate) fn generate(
        &self,
        program: &Program,
        header: Header,
        coarsened: bool,
        source: &str,
        written: &Written,
        store: Option<&Store>,
    ) -> Result<NewObject> {
        self.timed("code generation", || {
            let (identity_uses, exports, places) =
                (program.identity_uses.clone(), written.exports.clone(), &written.places);
            let manifest = Manifest { header, source: source.to_owned(), identity_uses, exports, coarsened };
            let metadata = &encode(&(&manifest, CallGraph::of(program)));
            let (target, verify) = (self.options.flags.target, self.options.verify);
            let options = modc_codegen::Options { places, target, metadata, verify };
            let identity = &manifest.header.identity;
            let failed = |error| Error::Internal(format!("cannot generate {identity}: {error}"));
            let code = match store {
                None => modc_codegen::emit_object(program, &options).map_err(failed)?,
                Some(store) => {
                    let name = format!("{identity}-code");
                    let mut kept = store.recall(&name, Digest::default()).unwrap_or_default();
                    let code = modc_codegen::emit_object_reusing(program, &options, &mut kept).map_err(failed)?;
                    store.remember(&name, Digest::default(), kept)?;
                    code
                }
            };
            Ok(NewObject { code, manifest })
        })
    }
}

pub fn broken_ir(subject: &str, error: modc_defun::VerifyError) -> Error {
    Error::Internal(format!("the IR of {subject} is wrong after the pass `{}`: {}", error.pass, error.message))
}

/// What an object takes from its module as that was written, whatever the optimiser has made of it.
#[derive(Default, Hash)]
pub struct Written {
    /// Its table of them.
    places: Vec<u8>,
    exports: Vec<Export>,
}

impl Written {
    pub fn of(module: &Module, map: &SourceMap, source: &str) -> Written {
        Written { places: map.table(module, source), exports: module.exports_to_c().cloned().collect() }
    }
}

impl Driver<'_> {
    /// Optimises what a solution covers, and takes notes. `places` has those of each of its modules.
    pub(crate) fn optimise_with_notes(
        &self,
        subject: &str,
        solution: &Solution,
        places: Vec<Arc<SourceMap>>,
    ) -> Result<(Program, Notes)> {
        let optimise = || {
            let options = self.optimiser_options();
            modc_defun::compile_with_remarks(solution, &options, &mut |pass, time, _| self.add_time(pass, time))
        };
        let (optimised, ledger) = rayon::join(optimise, || self.timed("notes", || Ledger::of(solution)));
        let (program, remarks) = optimised.map_err(|error| broken_ir(subject, error))?;
        let (graph, coarsened) = (self.timed("notes", || CallGraph::of(&program)), solution.warning().is_some());
        Ok((program, Notes { ledger, remarks, graph, places, coarsened, sizes: Vec::new() }))
    }
}
