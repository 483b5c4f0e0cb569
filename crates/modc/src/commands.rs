//! What each command does.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Instant;

use modc_driver::{Driver, Error, Executable, Message, Options, Program, Report, Result, Selection, has_extension};

use crate::cli::{Cli, Command};
use crate::console::{self, Console, messages};
use crate::deps::Deps;
use crate::shared_flags::Shared;
use crate::{language, lsp, repl, report, run};

/// What is left to do once the compiler's work is over.
enum Remaining<'a> {
    Built(Report),
    Text(String),
    Run(Executable, &'a [OsString]),
    Profile(Executable, &'a crate::profile::Profile),
    Interpret { program: Program, args: &'a [OsString], traced: bool },
}

/// Does some work with the console and the threads that the command line asks for, and gives the exit status.
pub fn in_console(cli: &Cli, work: impl FnOnce(&Console) -> Result<u8> + Send) -> u8 {
    let console = Console::new(cli.shared.color, cli.shared.message_format);
    let ended = modc_driver::with_threads(cli.shared.threads(), || work(&console));
    ended.flatten().unwrap_or_else(|error| console.fail(&error))
}

/// What the command line asks of the driver.
fn options(cli: &Cli) -> Result<Options> {
    let mut options = Options { other_inputs: cli.sml.path_maps().cloned().collect(), ..cli.shared.options() };
    if matches!(cli.command, Command::Run { interpret: true, .. } | Command::Run { trace: true, .. }) {
        // The interpreter has this machine's C library, so the Basis needs this machine's constants.
        options.flags.target = Default::default();
    }
    options.in_steps = matches!(cli.command, Command::Compile { .. } | Command::Deps(_));
    if let Command::Build { foreign, .. } | Command::Deps(Deps { foreign, .. }) = &cli.command {
        options.libraries.files.extend(foreign.iter().cloned());
    }
    options.other_inputs.extend(options.libraries.files.iter().cloned());
    match &cli.command {
        Command::Build { product, .. } | Command::Link { product, .. } | Command::Deps(Deps { product, .. }) => {
            product.describe(&mut options.libraries)?
        }
        Command::Profile(profile) => options.other_outputs.extend(profile.output.clone()),
        Command::Watch(watch) => watch.product.describe(&mut options.libraries)?,
        Command::Check { export_header, .. } => options.libraries.header.clone_from(export_header),
        _ => {}
    }
    options.other_outputs.extend(options.libraries.header.clone());
    Ok(options)
}

/// Runs a command and gives the exit status.
pub fn execute(cli: &Cli, console: &Console) -> Result<u8> {
    match &cli.command {
        Command::Lsp { .. } => return lsp::serve(cli, options(cli)?),
        Command::Watch(watch) => return watch.run(cli, options(cli)?),
        Command::Repl { file } => return repl::run(cli, file.as_deref(), options(cli)?),
        _ => {}
    }
    let start = Instant::now();
    let driver = Driver::new(&language::MOD, &cli.sml, options(cli)?, console);
    let product = produce(cli, &driver);
    console.show(&messages(&driver));
    if cli.shared.timings {
        console::eprint(&report::timings(&driver.timings(), start.elapsed()));
    }
    match product? {
        Remaining::Built(report) => deliver(&report, &cli.shared, console::print).map(|()| 0),
        Remaining::Run(executable, args) => {
            // Standard output is the program's.
            deliver(&executable.report, &cli.shared, |text| {
                console::eprint(text);
                Ok(())
            })?;
            run::native(&executable, driver.launcher(&executable.path)?, args)
        }
        Remaining::Profile(executable, profile) => {
            deliver(&executable.report, &cli.shared, |text| {
                console::eprint(text);
                Ok(())
            })?;
            profile.run(&driver, executable, console)
        }
        Remaining::Text(text) => {
            warn_of_no_report(&cli.shared, console);
            console::print(&text).map(|()| 0)
        }
        Remaining::Interpret { program, args, traced } => {
            warn_of_no_report(&cli.shared, console);
            if cli.shared.count_calls {
                let warning = "the interpreter counts no calls; `--count-calls` is for a compiled program";
                console.show(&[Message::Warning(warning.to_owned())]);
            }
            Ok(run::interpret(&program, args, traced))
        }
    }
}

fn produce<'a>(cli: &'a Cli, driver: &Driver<'_>) -> Result<Remaining<'a>> {
    Ok(match &cli.command {
        Command::Mlton { .. } => return Err(Error::Usage("with `mlton`, all flags come after that word".to_owned())),
        Command::Lsp { .. } | Command::Watch(_) | Command::Repl { .. } => {
            unreachable!("these have drivers of their own")
        }
        Command::Build { file, product, .. } => Remaining::Built(driver.build(file, Some(&product.output))?.report),
        Command::Run { file, interpret: false, trace: false, args } => Remaining::Run(driver.build(file, None)?, args),
        Command::Run { file, trace, args, .. } => {
            Remaining::Interpret { program: driver.check(file)?, args, traced: *trace }
        }
        Command::Check { file, export_header } => {
            if export_header.is_some() { driver.check_and_write_header(file) } else { driver.diagnose(file) }?;
            Remaining::Text(String::new())
        }
        Command::Compile { file, output, main, project, names } => {
            let output = output.clone().unwrap_or_else(|| default_object(file));
            Remaining::Built(driver.compile(file, project.as_deref(), &output, *main, names.resolved().as_ref())?)
        }
        Command::Link { objects, product } => {
            Remaining::Built(driver.link(objects, &product.output, |found| cli.shared.flags(found))?)
        }
        Command::Deps(deps) => Remaining::Text(deps.build_file(driver, &cli.sml)?),
        Command::Completions { shell } => Remaining::Text(crate::cli::completions(*shell)),
        Command::Emit { stage, file, module, function, after } => {
            let selection = Selection { module: module.clone(), function: function.clone(), after: *after };
            Remaining::Text(driver.emit(file, (*stage).into(), &selection)?)
        }
        Command::Analyze(analyze) => Remaining::Text(analyze.run(driver, cli.shared.timings)?),
        Command::Explain(explain) => Remaining::Text(explain.run(driver)?),
        Command::Profile(profile) => Remaining::Profile(driver.build(&profile.file, None)?, profile),
        Command::Compare(compare) => Remaining::Text(compare.run(driver, &cli.shared)?),
    })
}

/// `set.sig` and `set.sml` need an object each, so only the second loses its extension.
fn default_object(source: &Path) -> PathBuf {
    let name = Path::new(source.file_name().unwrap_or_default());
    if has_extension(name, &["sig", "fun"]) { name.with_added_extension("o") } else { name.with_extension("o") }
}

/// Writes what `--report` and `--stats` ask for.
fn deliver(report: &Report, shared: &Shared, print: impl Fn(&str) -> Result<()>) -> Result<()> {
    match &shared.report {
        Some(path) if path == "-" => console::print(&report::json(report))?,
        Some(path) => std::fs::write(path, report::json(report)).map_err(|cause| Error::io("write", path, &cause))?,
        None => {}
    }
    if shared.stats { print(&report::text(report)) } else { Ok(()) }
}

fn warn_of_no_report(shared: &Shared, console: &Console) {
    if shared.stats || shared.report.is_some() {
        console.show(&[Message::Warning("this command generates no code, so there is no report".to_owned())]);
    }
}
