//! What each command does.

use std::ffi::OsString;
use std::io::{self, Write};
use std::os::unix::ffi::OsStringExt;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::{Path, PathBuf};
use std::time::Instant;

use modc_driver::{Driver, Error, Executable, Message, Options, Program, Report, Result, Scope, Selection};
use modc_semantics::{Host, Outcome};

use crate::cli::{Cli, Command, Shared, View};
use crate::console::{self, Console};
use crate::{analyze, annotate, call_graph, language, machine, page, report, trace};

/// What is left to do once the compiler's work is over.
enum Product<'a> {
    Built(Report),
    Text(String),
    Run(Executable, &'a [OsString]),
    /// A state graph, and what there is to say about it.
    Machine(String, Option<Message>),
    Interpret {
        program: Program,
        args: &'a [OsString],
        traced: bool,
    },
}

/// Runs a command and gives the exit status.
pub fn execute(cli: &Cli, console: &Console) -> Result<u8> {
    let start = Instant::now();
    let options = Options { other_inputs: cli.sml.path_maps.clone(), ..cli.shared.options() };
    let driver = Driver::new(&language::Mod, &cli.sml, options, console);
    let product = produce(cli, &driver);
    let mut messages = driver.take_messages();
    messages.extend(language::note_on_extension(&messages));
    console.show(&messages);
    if cli.shared.timings {
        console::eprint(&report::timings(&driver.timings(), start.elapsed()));
    }
    match product? {
        Product::Built(report) => deliver(&report, &cli.shared, console::print).map(|()| 0),
        Product::Run(executable, args) => {
            // Standard output is the program's.
            deliver(&executable.report, &cli.shared, |text| {
                console::eprint(text);
                Ok(())
            })?;
            run(&executable, args)
        }
        Product::Text(text) => {
            warn_of_no_report(&cli.shared, console);
            console::print(&text).map(|()| 0)
        }
        Product::Machine(text, warning) => {
            console.show(warning.as_slice());
            warn_of_no_report(&cli.shared, console);
            console::print(&text).map(|()| 0)
        }
        Product::Interpret { program, args, traced } => {
            warn_of_no_report(&cli.shared, console);
            Ok(interpret(&program, args, traced))
        }
    }
}

fn produce<'a>(cli: &'a Cli, driver: &Driver<'_>) -> Result<Product<'a>> {
    Ok(match &cli.command {
        Command::Build { file, output } => Product::Built(driver.build(file, Some(output))?.report),
        Command::Run { file, interpret: false, trace: false, args } => Product::Run(driver.build(file, None)?, args),
        Command::Run { file, trace, args, .. } => {
            Product::Interpret { program: driver.check(file)?, args, traced: *trace }
        }
        Command::Check { file } => driver.diagnose(file).map(|()| Product::Text(String::new()))?,
        Command::Compile { file, output, main, project, names } => {
            // `set.sig` and `set.sml` need an object each.
            let mut default = PathBuf::from(file.file_name().unwrap_or_default());
            match default
                .extension()
                .is_some_and(|extension| ["sig", "fun"].iter().any(|it| extension.eq_ignore_ascii_case(it)))
            {
                true => default.add_extension("o"),
                false => default.set_extension("o"),
            };
            Product::Built(driver.compile(
                file,
                project.as_deref(),
                output.as_ref().unwrap_or(&default),
                *main,
                names.resolved().as_ref(),
            )?)
        }
        Command::Link { objects, output } => {
            Product::Built(driver.link(objects, output, |found| cli.shared.flags(found))?)
        }
        Command::Deps(request) => Product::Text(request.build_file(driver, &cli.sml)?),
        Command::Completions { shell } => Product::Text(crate::cli::completions(*shell)),
        Command::Emit { stage, file, module, function, after } => {
            let selection = Selection { module: module.clone(), function: function.clone(), after: *after };
            Product::Text(driver.emit(file, (*stage).into(), &selection)?)
        }
        Command::Analyze { file, format, machine: true, .. } => {
            let (text, warning) = machine::render(&driver.check(file)?, *format)?;
            Product::Machine(text, warning)
        }
        Command::Analyze { file, format, annotate, .. } => {
            Product::Text(flows(&cli.shared, driver, file, *format, *annotate)?)
        }
        Command::Explain(explain) => Product::Text(explain.run(driver)?),
        Command::Compare(compare) => Product::Text(compare.run(driver, &cli.shared)?),
    })
}

fn flows(shared: &Shared, driver: &Driver<'_>, file: &Path, view: View, annotated: bool) -> Result<String> {
    if annotated && view != View::Text {
        return Err(Error::Usage("`--annotate` prints only text".to_owned()));
    }
    // These two views show what a build would do, so they need every import.
    let is_open = shared.options().flags.scope == Scope::Module && !matches!(view, View::Dot | View::Html);
    let mut program = if is_open { driver.check_open(file)? } else { driver.check(file)? };
    program.hide_main_exports();
    match view {
        View::Dot => return Ok(call_graph::dot(&program, &driver.study(&program)?)),
        View::Html => return page::html(driver, &program),
        View::Text | View::Json => {}
    }
    let start = Instant::now();
    let solutions = driver.analyze(&program)?;
    // Without the flag, the same program always gives the same output.
    let time = shared.timings.then(|| start.elapsed());
    Ok(match view {
        _ if annotated => annotate::render(&program, &solutions),
        View::Json => analyze::json(&program, &solutions, time),
        _ => analyze::text(&program, &solutions),
    })
}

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

/// Becomes the program, so that signals and the exit status are its own; unless there is a folder to remove after it.
fn run(executable: &Executable, args: &[OsString]) -> Result<u8> {
    let mut command = std::process::Command::new(&executable.path);
    command.args(args);
    let ended = if executable.is_temporary() { command.status() } else { Err(command.exec()) };
    let status = ended.map_err(|cause| Error::io("run", &executable.path, &cause))?;
    Ok(status.code().unwrap_or_else(|| 128 + status.signal().unwrap_or(0)) as u8)
}

fn interpret(program: &Program, args: &[OsString], traced: bool) -> u8 {
    let mut stdout: Box<dyn Write> = match traced || io::IsTerminal::is_terminal(&io::stdout()) {
        true => Box::new(io::stdout().lock()),
        false => Box::new(io::BufWriter::new(io::stdout().lock())),
    };
    let mut host = Host {
        args: args.iter().cloned().map(OsString::into_vec).collect(),
        stdin: &mut io::stdin().lock(),
        stdout: &mut stdout,
        stderr: &mut io::stderr(),
        fuel: None,
    };
    let outcome = if traced {
        trace::interpret(program, &mut host)
    } else {
        modc_semantics::interpret(&program.cores(), &mut host)
    };
    let flushed =
        stdout.flush().or_else(|cause| if cause.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(cause) });
    match outcome {
        Outcome::Exited(0) if flushed.is_err() => {
            console::eprint("cannot write to standard output\n");
            1
        }
        Outcome::Exited(status) => status as u8,
        Outcome::Uncaught { shown, described, site } => {
            let place = site.and_then(|site| {
                let module = program.module(site.function.module())?;
                let position = module.places.site(&site)?;
                Some(format!("  raised at {}:{}:{}\n", module.source.label, position.line, position.column))
            });
            let headline = described.unwrap_or_else(|| format!("uncaught exception: {shown}"));
            console::eprint(&format!("{headline}\n{}", place.unwrap_or_default()));
            1
        }
        Outcome::OutOfFuel => unreachable!("the interpreter was given no limit"),
    }
}
