//! `modc run`: starts an executable, or interprets a program. Both give the exit status.

mod trace;

use std::ffi::OsString;
use std::io::{self, Write};
use std::os::unix::ffi::OsStringExt;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::Command;

use modc_driver::{Error, Executable, Program, Result};
use modc_semantics::{Host, Outcome};

use crate::console;

/// Becomes the program, so that signals and the exit status are its own; unless there is a folder to remove after it.
pub fn native(executable: &Executable, mut command: Command, args: &[OsString]) -> Result<u8> {
    command.args(args);
    let ended = if executable.is_temporary() { command.status() } else { Err(command.exec()) };
    let status = ended.map_err(|cause| Error::io("run", &executable.path, &cause))?;
    Ok(status.code().unwrap_or_else(|| 128 + status.signal().unwrap_or(0)) as u8)
}

pub fn interpret(program: &Program, args: &[OsString], traced: bool) -> u8 {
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
        Outcome::Uncaught { shown, described, datum, site } => {
            let place = site.and_then(|site| {
                let module = program.module(site.function.module())?;
                let (path, position) = module.places.reported(&module.source.label, &site)?;
                Some(format!("  raised at {path}:{}:{}\n", position.line, position.column))
            });
            let format = |header| program.modules.iter().find_map(|module| module.places.format(header));
            let described = described.map(|line| {
                let argument = datum.argument_after(line.as_bytes(), &format);
                line + &String::from_utf8_lossy(&argument)
            });
            let headline = described.unwrap_or_else(|| format!("uncaught exception: {shown}"));
            console::eprint(&format!("{headline}\n{}", place.unwrap_or_default()));
            1
        }
        Outcome::OutOfFuel => unreachable!("the interpreter was given no limit"),
    }
}
