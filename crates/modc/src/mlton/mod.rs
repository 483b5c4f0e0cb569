//! `modc mlton`: takes MLton's command line, and turns it into one of modc's own.

mod flags;

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::Parser;
use modc_driver::{Driver, Error, Message, Result, has_extension};

use crate::cli::{Cli, Command};
use crate::console::{self, Console};
use crate::{commands, language};
use flags::{Request, Stop};

/// Scripts read the second word for MLton's version, so it is the release whose flags these are.
const BANNER: &str = concat!("MLton 20241230 (its command line, served by modc ", env!("CARGO_PKG_VERSION"), ")\n");

pub const HELP: &str = "\
Examples:
  modc mlton -output app sources.mlb
  modc mlton -default-type int64 -default-ann 'allowFFI true' -link-opt -lz sources.mlb glue.c
  make MLTON='modc mlton'

As in MLton, `int` and `word` have 32 bits, and the executable is named after FILE. A link to modc that is
named `mlton` does the same as `modc mlton`.

These flags have their effect: -output, -default-type, -default-ann, -disable-ann, -mlb-path-var, -mlb-path-map,
-cc, -cc-opt, -link-opt, their -target- and -quote forms, -export-header, -const, -runtime, -warn-ann,
-show path-map, -stop f and -stop tc. A flag that only tunes MLton is accepted, and any other is refused. modc's own
flags work too, if they start with two dashes.";

/// The arguments that are for MLton, if the command line is.
pub fn arguments(words: &[OsString]) -> Option<&[OsString]> {
    match words {
        [program, rest @ ..] if Path::new(program).file_name().is_some_and(|name| name == "mlton") => Some(rest),
        [_, command, rest @ ..] if command == "mlton" => Some(rest),
        _ => None,
    }
}

/// Gives the exit status, which as MLton's is 1 for any fault of the user's.
pub fn main(arguments: &[OsString]) -> u8 {
    let plain = || Console::new(Default::default(), Default::default());
    let status = match flags::read(arguments).and_then(|request| Ok((translate(&request)?, request))) {
        Err(error) => plain().fail(&error),
        Ok((None, _)) => console::print(BANNER).map_or_else(|error| plain().fail(&error), |()| 0),
        Ok((Some(words), request)) => match Cli::try_parse_from(words) {
            Ok(cli) => commands::in_console(&cli, |console| execute(&cli, &request, console)),
            Err(complaint) => complaint.print().map_or(1, |()| complaint.exit_code() as u8),
        },
    };
    if status == 2 { 1 } else { status }
}

/// `None` if there is nothing to do.
fn translate(request: &Request) -> Result<Option<Vec<OsString>>> {
    let mut words: Vec<OsString> = vec!["modc".into()];
    match (request.inputs.split_first(), request.stop) {
        _ if request.wants_help => words.extend(["help".into(), "mlton".into()]),
        (_, Stop::PathMap) => words.extend(["check".into(), ".".into()]),
        (None, _) => return Ok(None),
        (Some((file, _)), _) if !has_extension(file, &["mlb", "sml", "sig", "fun"]) => {
            let message = format!("the first file must be an .mlb or an .sml file, and {} is neither", file.display());
            return Err(Error::Usage(message));
        }
        (Some((file, _)), Stop::Files | Stop::Types) => words.extend(["check".into(), file.into()]),
        (Some((file, _)), Stop::Never) => {
            let mut output = OsString::from("--output=");
            output.push(request.output.clone().unwrap_or_else(|| file.with_extension("")));
            words.extend(["build".into(), output].into_iter().chain(request.inputs.iter().map(OsString::from)));
        }
    }
    if !request.wants_help {
        words.extend(["--default-type=int32", "--default-type=word32", "--as-mlton"].map(OsString::from));
        words.extend(request.keeps_runtime_options.then(|| "--no-runtime-options".into()));
        words.extend(request.ignores_unknown_annotations.then(|| "--no-warn-ann".into()));
        words.extend(request.flags.iter().cloned());
    }
    Ok(Some(words))
}

fn execute(cli: &Cli, request: &Request, console: &Console) -> Result<u8> {
    console.show(&request.warnings.iter().cloned().map(Message::Warning).collect::<Vec<_>>());
    match request.stop {
        Stop::PathMap => console::print(&cli.sml.path_map(cli.shared.options().flags.target)?).map(|()| 0),
        Stop::Files => {
            let driver = Driver::new(&language::Mod, &cli.sml, cli.shared.options(), console);
            let files = driver.project_files(&request.inputs[0]);
            console.show(&driver.take_messages());
            console::print(&files?.iter().map(|file| format!("{}\n", file.display())).collect::<String>()).map(|()| 0)
        }
        Stop::Types | Stop::Never => {
            // The C files of this very command may include it.
            request.header.iter().try_for_each(|header| write_header(header, cli, request, console))?;
            commands::execute(cli, console)
        }
    }
}

/// A program exports no function, so its header has just the types.
fn write_header(path: &Path, cli: &Cli, request: &Request, console: &Console) -> Result<()> {
    let mut options = commands::options(cli);
    options.other_inputs.extend(request.inputs.iter().cloned());
    options.other_outputs.push(path.to_owned());
    let executable = if let Command::Build { output, .. } = &cli.command { Some(output.as_path()) } else { None };
    let driver = Driver::new(&language::Mod, &cli.sml, options, console);
    // If all is well, the command itself gives the project's warnings.
    let files = driver.project_files(&request.inputs[0]).inspect_err(|_| console.show(&driver.take_messages()))?;
    driver.check_outputs(executable, files.iter().map(PathBuf::as_path))?;
    std::fs::write(path, modc_driver::TYPES_HEADER).map_err(|cause| Error::io("write", path, &cause))
}
