//! The flags that every command takes.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::builder::{PathBufValueParser, TypedValueParser};
use clap::{Args, ColorChoice, ValueEnum};
use modc_cfa::Analysis;
use modc_driver::{Flags, Libraries, Options, Scope, Target};

use crate::user_cache;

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
    pub(crate) root: Option<PathBuf>,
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

/// Takes the path of a file that the C compiler can link in.
pub fn foreign_file() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(|path| {
        let is_known = modc_driver::has_extension(&path, &["c", "s", "o", "a", "so"]);
        if is_known { Ok(path) } else { Err("a program has one main file; any other ends in .c, .s, .o, .a or .so") }
    })
}
