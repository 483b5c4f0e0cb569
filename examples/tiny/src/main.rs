//! A compiler for a small Lisp, with modc as its middle and back end.
//!
//! `read` parses and `lower` describes the module to modc. This file saves and loads what modc gives back.

mod lower;
mod read;

use std::path::Path;
use std::process::ExitCode;
use std::{env, fs};

use modc_plugin::{Analysis, Object, Summary};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const USAGE: &str = "\
usage: tiny compile NAME.tiny [IMPORT.summary...]    writes NAME.summary and NAME.object
       tiny link PROGRAM NAME.object...              starts the modules in this order";

fn main() -> ExitCode {
    let args: Vec<String> = env::args_os().skip(1).map(|arg| arg.to_string_lossy().into_owned()).collect();
    let done = match &args[..] {
        [command, source, imports @ ..] if command == "compile" => compile(source, imports),
        [command, program, objects @ ..] if command == "link" => link(program, objects),
        _ => Err(USAGE.into()),
    };
    done.inspect_err(|error| eprintln!("{error}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn compile(source: &str, imports: &[String]) -> Result<()> {
    let path = Path::new(source);
    let text = fs::read_to_string(path).map_err(|error| format!("{source}: {error}"))?;
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    let builder = read::read(&text).and_then(|forms| lower::module(&name, source, &forms));
    let module = builder.map_err(|error| format!("{source}:{error}"))?.finish()?;

    let flows = module.analyze(Analysis::default()).link(&load(imports, Summary::from_bytes)?)?;
    let code = flows.first_order()?;
    fs::write(path.with_extension("summary"), flows.summary().to_bytes())?;
    fs::write(path.with_extension("object"), code.object()?.to_bytes())?;
    println!("{name}: {} indirect calls", code.indirect_calls());
    Ok(())
}

fn link(program: &str, objects: &[String]) -> Result<()> {
    Ok(modc_plugin::link(&load(objects, Object::from_bytes)?, program)?)
}

fn load<T>(paths: &[String], decode: fn(&[u8]) -> std::result::Result<T, modc_plugin::Error>) -> Result<Vec<T>> {
    let load = |path| -> Result<T> { Ok(decode(&fs::read(path)?)?) };
    paths.iter().map(|path| load(path).map_err(|error| format!("{path}: {error}").into())).collect()
}
