//! Whole programs, through the driver that the `modc` command uses.

pub(crate) mod adapter;
mod report;

use std::fmt;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use modc_driver::{Driver, Options, Selection, Stage};
use modc_render::diagnostics::{self, NO_DIRECTIVES};
use modc_render::explain::ExplainRequest;

use crate::{Analysis, Call, Error, ErrorKind, Language};
use adapter::Adapter;
pub use report::Report;

/// How much of a program the analysis of one module sees.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Scope {
    /// Only that module. All that it imports is unknown.
    Module,
    /// Also the summaries of its imports. An edit compiles the modules that it affects.
    #[default]
    Imports,
    /// The whole program, so an edit has it all analysed again. Except under the default [`Analysis`], each module
    /// gets its own copy of the functions that it calls.
    Program,
    /// The whole program, as if it were one module.
    Merged,
}

/// Builds the programs of a [`Language`], as `modc` builds its own.
///
/// It finds the imports from the main file, compiles the modules in parallel, and keeps them in a cache. So a build
/// after an edit compiles only what that has changed. Each method reads the files afresh, and the cache is valid only
/// for the very executable that filled it.
///
/// ```no_run
/// # fn build(language: impl modc_plugin::Language) -> Result<(), modc_plugin::Error> {
/// use modc_plugin::{Compiler, Scope};
///
/// let compiler = Compiler::new(language).scope(Scope::Program).include("lib");
/// let report = compiler.build("main.toy", "a.out")?;
/// eprint!("{}{report}", report.warnings());
/// print!("{}", compiler.explain("main.toy", "main.toy:3")?);
/// # Ok(()) }
/// ```
///
/// # Errors
///
/// Every method that takes a main file gives [`Source`](ErrorKind::Source) if the program has errors, and
/// [`System`](ErrorKind::System) if a file or the C compiler fails. A module that [names](crate::Builder::global) what
/// no import exports stops a build with `System` or [`Invalid`](ErrorKind::Invalid).
pub struct Compiler<L> {
    language: Adapter<L>,
    options: Options,
    threads: usize,
}

/// Settings.
impl<L: Language> Compiler<L> {
    /// One with the default analysis and scope, and a thread for each processor.
    pub fn new(language: L) -> Compiler<L> {
        let threads = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        Compiler {
            language: Adapter(language),
            options: Options { reports_calls: true, ..Options::default() },
            threads,
        }
    }

    /// Sets the analysis.
    pub fn analysis(mut self, analysis: Analysis) -> Compiler<L> {
        self.options.flags.analysis = analysis.0;
        self
    }

    /// Sets the scope.
    pub fn scope(mut self, scope: Scope) -> Compiler<L> {
        self.options.flags.scope = match scope {
            Scope::Module => modc_driver::Scope::Module,
            Scope::Imports => modc_driver::Scope::Imports,
            Scope::Program => modc_driver::Scope::Program,
            Scope::Merged => modc_driver::Scope::Merged,
        };
        self
    }

    /// Adds a folder to search for imports, after that of the importer and that of the main file.
    pub fn include(mut self, folder: impl Into<PathBuf>) -> Compiler<L> {
        self.options.include.push(folder.into());
        self
    }

    /// Links a C source file, an object or an archive with each program.
    pub fn c_file(mut self, file: impl Into<PathBuf>) -> Compiler<L> {
        let file = file.into();
        self.options.other_inputs.push(file.clone());
        self.options.libraries.files.push(file);
        self
    }

    /// Sets the folder for the cache of a program's modules. By default it is `.modc` beside the main file.
    pub fn build_folder(mut self, folder: impl Into<PathBuf>) -> Compiler<L> {
        self.options.build_dir = Some(folder.into());
        self
    }

    /// Sets a folder in which all programs share the compiled [standard library](Language::library) and the runtime. By
    /// default each build folder has its own.
    pub fn shared_cache(mut self, folder: impl Into<PathBuf>) -> Compiler<L> {
        self.options.user_cache = Some(folder.into());
        self
    }

    /// Sets the number of threads, which is clamped to between 1 and 256.
    ///
    /// Each has a stack of 256 MB, on which the front end may recurse.
    pub fn threads(self, threads: usize) -> Compiler<L> {
        Compiler { threads, ..self }
    }

    /// Says whether to [verify](crate::Module::verify) each module, and every later form of it. That takes longer.
    pub fn verify(mut self, verify: bool) -> Compiler<L> {
        self.options.verify = verify;
        self
    }
}

/// Commands. Each takes the file of the program's main module.
impl<L: Language> Compiler<L> {
    /// Brings the executable `output` up to date. It runs `cc`, or the C compiler that the variable `CC` names.
    pub fn build(&self, main: impl AsRef<Path>, output: impl AsRef<Path>) -> Result<Report, Error> {
        let (main, output) = (main.as_ref(), output.as_ref());
        let (report, warnings) = self.run(|driver| Ok(driver.build(main, Some(output))?.report))?;
        Ok(Report { report, warnings })
    }

    /// Only runs the front end, and gives the [warnings](Report::warnings).
    pub fn check(&self, main: impl AsRef<Path>) -> Result<String, Error> {
        let main = main.as_ref();
        self.run(|driver| driver.diagnose(main)).map(|((), warnings)| warnings)
    }

    /// Only analyses the program, and gives its calls. One in a copied function comes once for each module that has a
    /// copy.
    ///
    /// At [`Scope::Module`], an import that names no file is a [hole](Language::hole).
    pub fn calls(&self, main: impl AsRef<Path>) -> Result<Vec<Call>, Error> {
        let main = main.as_ref();
        let calls = self.run(|driver| {
            let mut program = driver.check_open(main)?;
            program.hide_main_exports();
            let call = |flow: modc_cfa::CallFlow| {
                let module = program.module(flow.site.function.module());
                Call::new(module.and_then(|module| module.places.site(&flow.site)), flow)
            };
            Ok(driver.analyze(&program)?.iter().flat_map(|solution| solution.calls()).map(call).collect())
        });
        calls.map(|(calls, _)| calls)
    }

    /// The text of `modc explain`: what became of the calls at `PATH:LINE` or `PATH:LINE:COLUMN`, and why.
    ///
    /// Its advice speaks of `modc`'s flags, of which `--cfa` is the [analysis](Compiler::analysis) and `--scope` the
    /// [scope](Compiler::scope). An `at` of another form is [`Invalid`](ErrorKind::Invalid).
    pub fn explain(&self, main: impl AsRef<Path>, at: &str) -> Result<String, Error> {
        let (main, at) = (main.as_ref(), at.parse().map_err(|message| Error::new(ErrorKind::Invalid, message))?);
        let question = ExplainRequest { at, all: false, tries_all: false, is_json: false };
        self.run(|driver| question.answer(driver, main)).map(|(text, _)| text)
    }

    /// The program as `.core` text, which this compiler can build again.
    ///
    /// The text imports the language's [standard library](Language::library), and has no copy of it. So the commands
    /// of `modc` take the text only if the program uses no such library and no [prelude](Language::prelude).
    pub fn core(&self, main: impl AsRef<Path>) -> Result<String, Error> {
        let main = main.as_ref();
        self.run(|driver| driver.emit(main, Stage::Core, &Selection::default())).map(|(text, _)| text)
    }

    /// Gives the result with the text of the warnings.
    fn run<T: Send>(
        &self,
        work: impl FnOnce(&Driver<'_>) -> modc_driver::Result<T> + Send,
    ) -> Result<(T, String), Error> {
        let options = Options { sources: modc_driver::Sources::default(), ..self.options.clone() };
        let driver = Driver::without_projects(&self.language, options, &());
        let (result, mut said) =
            (modc_driver::with_threads(self.threads.clamp(1, 256), || work(&driver)), String::new());
        diagnostics::each(&driver.take_messages(), NO_DIRECTIVES, |item| said += &item.plain_text());
        let (kind, message) = match result.flatten() {
            Ok(value) => return Ok((value, said)),
            Err(modc_driver::Error::Source) if !said.is_empty() => (ErrorKind::Source, said.trim_end().to_owned()),
            Err(modc_driver::Error::Input { message, help: Some(help) }) => {
                (ErrorKind::System, format!("{message}\n{help}"))
            }
            Err(error @ modc_driver::Error::Source) => (ErrorKind::Source, error.to_string()),
            Err(error @ modc_driver::Error::Usage(_)) => (ErrorKind::Invalid, error.to_string()),
            Err(error @ modc_driver::Error::Internal(_)) => (ErrorKind::Internal, error.to_string()),
            Err(error) => (ErrorKind::System, error.to_string()),
        };
        Err(Error::new(kind, message))
    }
}

impl<L> fmt::Debug for Compiler<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Compiler").field("flags", &self.options.flags).finish_non_exhaustive()
    }
}
