//! The command line's grammar and help.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Parser, Subcommand, ValueEnum};
use modc_driver::Pass;

use crate::analyze::Analyze;
use crate::compare::Compare;
use crate::deps;
use crate::explain_command::Explain;
use crate::language::sml;
use crate::product::Product;
use crate::shared_flags::{Shared, foreign_file};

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
    #[command(after_help = MLTON_HELP)]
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
        names: deps::ResolvedNames,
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

/// The completion script for a shell.
pub fn completions(shell: clap_complete::Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut <Cli as clap::CommandFactory>::command(), "modc", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}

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

const MLTON_HELP: &str = "\
Examples:
  modc mlton -output app sources.mlb
  modc mlton -default-type int64 -default-ann 'allowFFI true' -link-opt -lz sources.mlb glue.c
  make MLTON='modc mlton'

As in MLton, `int` and `word` have 32 bits, and the executable is named after FILE. A link to modc that is
named `mlton` does the same as `modc mlton`.

These flags have their effect: -output, -default-type, -default-ann, -disable-ann, -mlb-path-var, -mlb-path-map,
-cc, -cc-opt, -link-opt, their -target- and -quote forms, -format, -libname, -export-header, -const, -runtime,
-warn-ann, -show path-map, -stop f and -stop tc. A flag that only tunes MLton is accepted, and any other is refused.
modc's own flags work too, if they start with two dashes.";

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    #[test]
    fn the_grammar_is_consistent() {
        super::Cli::command().debug_assert();
    }
}
