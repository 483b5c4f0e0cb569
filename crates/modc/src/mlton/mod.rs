//! `modc mlton`: takes MLton's command line, and turns it into one of modc's own.

mod flags;

use std::ffi::OsString;
use std::path::Path;

use clap::Parser;
use modc_driver::{Driver, Error, Library, Message, Result, has_extension};

use crate::cli::Cli;
use crate::console::{self, Console};
use crate::{commands, language};
use flags::{Request, Stop, flag};

/// Scripts read the second word for MLton's version, so it is the release whose flags these are.
const BANNER: &str = concat!("MLton 20241230 (its command line, served by modc ", env!("CARGO_PKG_VERSION"), ")\n");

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
        (Some((file, _)), Stop::Files) => words.extend(["check".into(), file.into()]),
        (Some((file, others)), Stop::Types) => {
            words.extend(["check".into(), file.into()]);
            words.extend(request.header.iter().map(|header| flag("export-header", header)));
            // The header may not replace one of these.
            words.extend(others.iter().filter(|_| request.header.is_some()).map(|other| flag("c-file", other)));
        }
        (Some((file, _)), Stop::Never) => {
            words.extend(["build".into()].into_iter().chain(request.inputs.iter().map(OsString::from)));
            words.extend(product(request, file));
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

/// The flags for what is made of `file`. As in MLton, a library's header has its name, and goes in the current folder.
fn product(request: &Request, file: &Path) -> Vec<OsString> {
    let extension = request.library.map_or("", |(_, extension)| extension);
    let output = request.output.clone().unwrap_or_else(|| file.with_extension(extension));
    let (mut flags, mut header) = (vec![flag("output", &output)], request.header.clone());
    if let Some((kind, _)) = request.library {
        let name = request.library_name.clone().unwrap_or_else(|| Library::name_for(&output).into());
        header.get_or_insert_with(|| Path::new(&name).with_added_extension("h"));
        flags.extend([flag("library", kind), flag("library-name", name)]);
    }
    flags.extend(header.map(|header| flag("export-header", header)));
    flags
}

fn execute(cli: &Cli, request: &Request, console: &Console) -> Result<u8> {
    console.show(&request.warnings.iter().cloned().map(Message::Warning).collect::<Vec<_>>());
    match request.stop {
        Stop::PathMap => console::print(&cli.sml.path_map(cli.shared.options().flags.target)?).map(|()| 0),
        Stop::Files => {
            let driver = Driver::new(&language::MOD, &cli.sml, cli.shared.options(), console);
            let files = driver.project_files(&request.inputs[0]);
            console.show(&driver.take_messages());
            console::print(&files?.iter().map(|file| format!("{}\n", file.display())).collect::<String>()).map(|()| 0)
        }
        Stop::Types | Stop::Never => commands::execute(cli, console),
    }
}
