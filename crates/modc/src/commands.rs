//! What each command does.

use std::ffi::OsString;
use std::io::{self, Write};
use std::os::unix::ffi::OsStringExt;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::time::Instant;

use modc_driver::{Driver, Error, Executable, Message, Program, Report, Result, Selection};
use modc_semantics::{Host, Outcome};

use crate::cli::{Cli, Command, Shared};
use crate::console::{self, Console};
use crate::{analyze, language, report};

/// What is left to do once the compiler's work is over.
enum Product<'a> {
    Built(Report),
    Text(String),
    Run(Executable, &'a [OsString]),
    Interpret(Program, &'a [OsString]),
}

/// Runs a command and gives the exit status.
pub fn execute(cli: &Cli, console: &Console) -> Result<u8> {
    let start = Instant::now();
    let frontend = match &cli.command {
        Command::Build { file, .. }
        | Command::Run { file, .. }
        | Command::Check { file }
        | Command::Compile { file, .. }
        | Command::Emit { file, .. }
        | Command::Analyze { file, .. } => language::of_file(file)?,
        Command::Link { .. } => &language::Mod,
    };
    let driver = Driver::new(frontend, cli.shared.options(), console);
    let product = produce(cli, &driver);
    console.show(&driver.take_messages());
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
        Product::Interpret(program, args) => {
            warn_of_no_report(&cli.shared, console);
            Ok(interpret(&program, args))
        }
    }
}

fn produce<'a>(cli: &'a Cli, driver: &Driver<'_>) -> Result<Product<'a>> {
    Ok(match &cli.command {
        Command::Build { file, output } => Product::Built(driver.build(file, Some(output))?.report),
        Command::Run { file, interpret: false, args } => Product::Run(driver.build(file, None)?, args),
        Command::Run { file, interpret: true, args } => Product::Interpret(driver.check(file)?, args),
        Command::Check { file } => driver.check(file).map(|_| Product::Text(String::new()))?,
        Command::Compile { file, output, main } => {
            let default = Path::new(file.file_name().unwrap_or_default()).with_extension("o");
            Product::Built(driver.compile(file, output.as_ref().unwrap_or(&default), *main)?)
        }
        Command::Link { objects, output } => {
            Product::Built(driver.link(objects, output, |found| cli.shared.flags(found))?)
        }
        Command::Emit { stage, file, module, function } => {
            let selection = Selection { module: module.clone(), function: function.clone() };
            Product::Text(driver.emit(file, (*stage).into(), &selection)?)
        }
        Command::Analyze { file, format } => {
            let mut program = driver.check(file)?;
            program.hide_main_exports();
            Product::Text(analyze::render(&program, &driver.analyze(&program)?, *format))
        }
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

fn interpret(program: &Program, args: &[OsString]) -> u8 {
    let mut stdout: Box<dyn Write> = match io::IsTerminal::is_terminal(&io::stdout()) {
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
    let outcome = modc_semantics::interpret(&program.cores(), &mut host);
    let flushed =
        stdout.flush().or_else(|cause| if cause.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(cause) });
    match outcome {
        Outcome::Exited(status) if flushed.is_ok() => status as u8,
        Outcome::Exited(_) => {
            console::eprint("cannot write to standard output\n");
            1
        }
        Outcome::Uncaught { shown, site } => {
            let place = site.and_then(|site| {
                let module = program.module(site.function.module())?;
                let position = module.places.site(&site)?;
                Some(format!("  raised at {}:{}:{}\n", module.source.label, position.line, position.column))
            });
            console::eprint(&format!("uncaught exception: {shown}\n{}", place.unwrap_or_default()));
            1
        }
        Outcome::OutOfFuel => unreachable!("the interpreter was given no limit"),
    }
}
