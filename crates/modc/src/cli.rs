//! The command line's grammar and help.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::builder::{PathBufValueParser, TypedValueParser};
use clap::{Args, ColorChoice, Parser, Subcommand, ValueEnum};
use modc_cfa::Analysis;
use modc_driver::{Flags, Libraries, Options, Pass, Scope, Target};

use crate::analyze::Analyze;
use crate::compare::Compare;
use crate::explain_command::Explain;
use crate::language::sml;
use crate::product::Product;
use crate::{deps, user_cache};

/// A native compiler that removes closures across separately compiled modules
#[derive(Parser)]
#[command(
    name = "modc",
    version,
    after_help = "\
Examples:
  modc run main.mod                    Build a program and run it
  modc build main.mod -o app --stats   Build it, and see what became of its calls
  modc build sources.mlb -o app        Build a Standard ML project
  modc analyze main.mod                See which functions reach each call
  modc deps main.mod --format make     Print a Makefile for it
  modc help build                      Read about one command"
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub shared: Shared,
    #[command(flatten)]
    pub sml: sml::Sml,
}

#[derive(Subcommand)]
pub enum Command {
    /// Compile the modules that changed, in parallel, and link
    #[command(after_help = "\
Examples:
  modc build main.mod -o app
  modc build main.mod --scope program --stats
  modc build src/main.mod -I vendor --report report.json
  modc build app.mlb glue.c libfast.a -l z
  modc build geometry.mod --library -o libgeometry.so
  modc build app.mlb --mlb-path-var 'LIB /opt/sml' --default-ann 'allowOrPats true'")]
    Build {
        /// The main module, or an ML Basis file
        file: PathBuf,
        /// C sources, objects and archives to link in
        #[arg(value_name = "C-FILE", value_parser = foreign_file())]
        foreign: Vec<PathBuf>,
        #[command(flatten)]
        product: Product,
    },
    /// Build a Standard ML project with MLton's command line
    #[command(after_help = crate::mlton::HELP)]
    Mlton {
        /// MLton's flags, an .mlb or .sml file, and any .c, .s, .o or .a files
        #[arg(value_name = "ARG", trailing_var_arg = true, allow_hyphen_values = true)]
        args: Vec<OsString>,
    },
    /// Build a program and run it
    #[command(after_help = "\
Examples:
  modc run main.mod -- input.txt --verbose
  modc run --interpret main.mod
  modc run --interpret --trace main.mod")]
    Run {
        /// The main module, or an ML Basis file
        file: PathBuf,
        /// Use the reference interpreter, which needs no C compiler
        #[arg(long)]
        interpret: bool,
        /// Print each call and return to standard error; implies --interpret
        #[arg(long)]
        trace: bool,
        /// The program's arguments; put `--` before them if one starts with `-`
        #[arg(value_name = "ARG")]
        args: Vec<OsString>,
    },
    /// Report errors and warnings, and compile nothing
    #[command(after_help = "\
Examples:
  modc check main.mod
  modc check main.mod --message-format json")]
    Check {
        /// The main module, or an ML Basis file
        file: PathBuf,
        /// Write the C header of the program's exports here
        #[arg(long, value_name = "PATH")]
        export_header: Option<PathBuf>,
    },
    /// Compile one module to an object and a summary, from its imports' summaries
    #[command(after_help = "\
Examples:
  modc compile shapes.mod -o out/shapes.o
  modc compile geo/point.mod --root . -o out/point.o
  modc compile main.mod --main -I lib -o out/main.o
  modc compile parser.sml --project app.mlb -o out/parser.o")]
    Compile {
        /// The module
        file: PathBuf,
        /// The object to write; the summary goes beside it, as a .modsum file [default: FILE's name with .o]
        #[arg(short, long, value_name = "PATH")]
        output: Option<PathBuf>,
        /// Nothing will import this module, so optimise it as `build` does the main one
        #[arg(long)]
        main: bool,
        /// The ML Basis file that lists FILE; of the other sources, only their summaries are read
        #[arg(long, value_name = "FILE.mlb")]
        project: Option<PathBuf>,
        #[command(flatten)]
        names: deps::Names,
    },
    /// Link objects, in any order, with the library and the runtime
    #[command(after_help = "\
Example:
  modc link out/*.o -o app")]
    Link {
        /// An object for every module but the library's
        #[arg(required = true, value_name = "OBJECT")]
        objects: Vec<PathBuf>,
        #[command(flatten)]
        product: Product,
    },
    /// Print a Make or Ninja file of `compile` and `link` steps
    #[command(after_help = "\
Examples:
  modc deps main.mod --format make > Makefile && make -j4
  modc deps src/main.mod --format ninja -I vendor -o app > build.ninja && ninja")]
    Deps(deps::Deps),
    /// Print one stage of the compilation
    #[command(after_help = "\
Examples:
  modc emit defun main.mod
  modc emit defun main.mod --after inline
  modc emit summary main.mod --module Std.List
  modc emit asm main.mod --function area")]
    Emit {
        stage: Stage,
        /// The main module, or an ML Basis file
        file: PathBuf,
        /// Only this module [default: all but the library's]
        #[arg(long, value_name = "NAME")]
        module: Option<String>,
        /// Only this function, with its clones and the functions inside it
        #[arg(long, value_name = "NAME")]
        function: Option<String>,
        /// Show `defun` as it is after this pass; `inline:2` is the second pass of that name
        #[arg(long, value_name = "PASS")]
        after: Option<Pass>,
    },
    /// Print which functions and integers reach each top-level value and each call
    #[command(after_help = "\
Examples:
  modc analyze main.mod
  modc analyze main.mod --cfa 0cfa --scope merged --format json
  modc analyze main.mod --module Geo.Point
  modc analyze app.mlb --indirect
  modc analyze main.mod --annotate
  modc analyze main.mod --format html > calls.html
  modc analyze main.mod --format dot | dot -Tsvg > calls.svg
  modc analyze draft.mod --scope module
  modc analyze main.mod --machine --format dot | dot -Tsvg > states.svg")]
    Analyze(Analyze),
    /// Say why a call is inlined, direct, dispatched or indirect, and what would improve it
    #[command(after_help = "\
Examples:
  modc explain main.mod --at main.mod:12
  modc explain main.mod --at hooks.mod:4:14 --cfa 0cfa
  modc explain app.mlb --at eval.sml:120 --try
  modc explain main.mod --at list.mod:30 --all --format json")]
    Explain(Explain),
    /// Tabulate call sites, analysis time and code size under each analysis and scope
    #[command(after_help = "\
Examples:
  modc compare main.mod
  modc compare main.mod --analyses none,0cfa,kcfa:2,auto --scopes imports,program
  modc compare main.mod --scope imports --run -- input.txt")]
    Compare(Compare),
    /// Build or check a program again after each change to its files
    #[command(after_help = "\
Examples:
  modc watch app.mlb -o app
  modc watch app.mlb --check
  modc watch main.mod --run -- input.txt")]
    Watch(crate::watch::Watch),
    /// Read Standard ML from a terminal or a pipe, and run each declaration as compiled code
    #[command(after_help = "\
Examples:
  modc repl
  modc repl library.mlb
  echo 'List.tabulate (5, fn n => n * n);' | modc repl")]
    Repl {
        /// A Standard ML file or an ML Basis file to load first
        file: Option<PathBuf>,
    },
    /// Serve an editor: the Language Server Protocol on standard input and output
    #[command(after_help = "\
Examples:
  modc lsp
  modc lsp --mlb-path-var 'LIB /opt/sml' --default-ann 'allowSuccessorML true'")]
    Lsp {
        /// Some editors pass this, and it changes nothing
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Run a program and report where its time or its allocation went
    #[command(after_help = "\
Examples:
  modc profile main.mod -- input.txt
  modc profile app.mlb --alloc
  modc profile app.mlb --format html -o profile.html")]
    Profile(crate::profile::Profile),
    /// Print a script with which a shell completes modc's commands and flags
    #[command(after_help = "\
Examples:
  source <(modc completions bash)
  modc completions fish > ~/.config/fish/completions/modc.fish")]
    Completions { shell: clap_complete::Shell },
}

/// Takes the path of a file that the C compiler can link in.
pub fn foreign_file() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(|path| {
        let is_known = modc_driver::has_extension(&path, &["c", "s", "o", "a", "so"]);
        if is_known { Ok(path) } else { Err("a program has one main file; any other ends in .c, .s, .o, .a or .so") }
    })
}

/// The completion script for a shell.
pub fn completions(shell: clap_complete::Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut <Cli as clap::CommandFactory>::command(), "modc", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}

const ANALYSES: &str = "\
How precise the analysis is [default: auto]

  none          every call of a value goes through its closure
  arity, type   a call may reach any function of that arity; of that type
  syntactic     only calls of a name that is bound to a lambda are known
  equality      unification, in almost linear time
  0cfa          inclusion, with integer constants
  kcfa:N        tells calls apart by their last N call sites
  mcfa:N        by their top N frames, with flat environments
  kstar:N       by call sites to any depth, each at most N times
  nabla:N       kcfa:N with widening and integer intervals
  nabla-star:N  kstar:N with widening and integer intervals
  auto          what gives the fastest programs within a near-linear budget
  auto:N        auto with N 64ths of its budgets";

#[derive(Clone, Copy, ValueEnum)]
pub enum Stage {
    /// What the front end makes
    Core,
    /// What a module tells its clients
    Summary,
    /// The optimised first-order IR
    Defun,
    /// Cranelift's IR
    Clif,
    /// Machine code
    Asm,
}

impl From<Stage> for modc_driver::Stage {
    fn from(stage: Stage) -> Self {
        match stage {
            Stage::Core => Self::Core,
            Stage::Summary => Self::Summary,
            Stage::Defun => Self::Defun,
            Stage::Clif => Self::Clif,
            Stage::Asm => Self::Assembly,
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    #[default]
    #[value(alias = "human")]
    Text,
    Json,
}

#[derive(Args)]
#[command(next_help_heading = "Shared options")]
pub struct Shared {
    /// How precise the analysis is: none, arity, type, syntactic, equality, 0cfa, kcfa:N, mcfa:N, kstar:N, nabla:N,
    /// nabla-star:N, auto:N or auto [default: auto]
    #[arg(long, global = true, value_name = "ANALYSIS", overrides_with = "cfa", long_help = ANALYSES)]
    pub cfa: Option<Analysis>,
    /// How much the analysis sees: module, imports, program or merged [default: imports]
    #[arg(long, global = true, overrides_with = "scope")]
    pub scope: Option<Scope>,
    /// The folder from which modules get their identities [default: FILE's folder]
    #[arg(long, global = true, value_name = "DIR")]
    root: Option<PathBuf>,
    /// Also search this folder for imports
    #[arg(short = 'I', global = true, value_name = "DIR")]
    include: Vec<PathBuf>,
    /// Link with this C library
    #[arg(short = 'l', global = true, value_name = "NAME", value_parser = clap::builder::NonEmptyStringValueParser::new())]
    libraries: Vec<String>,
    /// Also search this folder for C libraries
    #[arg(short = 'L', global = true, value_name = "DIR")]
    library_folders: Vec<PathBuf>,
    /// Link in this C source, object or archive; `build` and `deps` also take those after FILE
    #[arg(long = "c-file", global = true, value_name = "FILE", value_parser = foreign_file())]
    c_files: Vec<PathBuf>,
    /// The C compiler, which also links [default: $CC, or cc, or the target's gcc]
    #[arg(long, global = true, value_name = "COMMAND", overrides_with = "cc")]
    cc: Option<OsString>,
    /// Pass this word to the C compiler when it compiles a C file
    #[arg(long, global = true, value_name = "OPTION", allow_hyphen_values = true)]
    cc_opt: Vec<OsString>,
    /// Pass this word to the C compiler when it links
    #[arg(long, global = true, value_name = "OPTION", allow_hyphen_values = true)]
    link_opt: Vec<OsString>,
    /// Generate code for x86_64-unknown-linux-gnu or aarch64-unknown-linux-gnu [default: this machine]
    #[arg(long, global = true, value_name = "TRIPLE", overrides_with = "target")]
    target: Option<Target>,
    /// How many threads to use [default: one for each processor]
    #[arg(short, long, global = true, value_name = "N", overrides_with = "jobs")]
    jobs: Option<NonZeroUsize>,
    /// Where compiled modules are kept [default: .modc beside FILE]
    #[arg(long, global = true, value_name = "DIR")]
    build_dir: Option<PathBuf>,
    /// Check every IR after every pass, and the flows against the rules
    #[arg(long, global = true)]
    verify: bool,
    /// Print which modules were compiled, and what became of the calls
    #[arg(long, global = true)]
    pub stats: bool,
    /// Write the same as JSON; `-` is standard output
    #[arg(long, global = true, value_name = "PATH")]
    pub report: Option<PathBuf>,
    /// Make the program print how many calls of each kind it executed
    #[arg(long, global = true)]
    pub count_calls: bool,
    /// Be ready for continuations, signals or both; only `compile` cannot tell by itself
    #[arg(long, global = true, value_name = "KINDS")]
    control: Option<modc_ir::Control>,
    /// Print the time that each step took
    #[arg(long, global = true)]
    pub timings: bool,
    /// When to colour diagnostics; the flag alone means always
    #[arg(long, global = true, value_name = "WHEN", default_value_t, num_args = 0..=1)]
    #[arg(default_missing_value = "always")]
    pub color: ColorChoice,
    /// How to print diagnostics; json gives one object a line
    #[arg(long, global = true, value_name = "FORMAT", value_enum, default_value_t)]
    pub message_format: Format,
}

impl Shared {
    pub fn threads(&self) -> usize {
        const MAX: usize = 256;
        self.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get).min(MAX)
    }

    /// The flags that were given, and `defaults` for the rest.
    pub fn flags(&self, defaults: Flags) -> Flags {
        Flags {
            analysis: self.cfa.unwrap_or(defaults.analysis),
            scope: self.scope.unwrap_or(defaults.scope),
            count_calls: self.count_calls || defaults.count_calls,
            control: self.control.unwrap_or(defaults.control),
            target: self.target.unwrap_or(defaults.target),
        }
    }

    pub fn options(&self) -> Options {
        Options {
            flags: self.flags(Flags::default()),
            verify: self.verify,
            reports_calls: self.stats || self.report.is_some(),
            root: self.root.clone(),
            include: self.include.clone(),
            libraries: Libraries {
                names: self.libraries.clone(),
                folders: self.library_folders.clone(),
                files: self.c_files.clone(),
                compiler: self.cc.clone(),
                c_options: self.cc_opt.clone(),
                link_options: self.link_opt.clone(),
                ..Libraries::default()
            },
            in_steps: false,
            build_dir: self.build_dir.clone(),
            user_cache: user_cache::folder(),
            sources: Default::default(),
            memory: None,
            other_inputs: Vec::new(),
            other_outputs: self.report.iter().filter(|path| *path != "-").cloned().collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    #[test]
    fn the_grammar_is_consistent() {
        super::Cli::command().debug_assert();
    }
}
