//! Links objects into an executable, by running the system's C compiler.
//!
//! When that fails, its messages are read to tell the user what is missing: the compiler, a library or a C function.
//!
//! This crate is internal to modc and may change in any release. The stable interface is `modc-plugin`.

mod libraries;

use std::ffi::OsString;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub use libraries::Libraries;
pub use modc_runtime::ARCHIVE as RUNTIME;

/// How many lines of a linker's messages, or how many missing functions, an error lists.
const MAX_LISTED: usize = 20;

/// Why there is no executable.
#[derive(Debug)]
pub struct Error {
    pub message: String,
    pub help: Option<String>,
}

impl Error {
    fn new(cause: String, help: Option<&str>) -> Error {
        Error { message: format!("cannot link: {cause}"), help: help.map(str::to_owned) }
    }
}

/// The program and first arguments that `CC` names, or `cc`.
pub fn c_compiler() -> Vec<OsString> {
    let given = std::env::var_os("CC").unwrap_or_default();
    if Path::new(&given).is_file() {
        return vec![given];
    }
    let words: Vec<OsString> = given.to_string_lossy().split_whitespace().map(OsString::from).collect();
    if words.is_empty() { vec!["cc".into()] } else { words }
}

/// Whether `CC` asks for an executable that loads no libraries.
fn is_static() -> bool {
    c_compiler().iter().any(|word| matches!(word.to_str(), Some("-static" | "--static" | "-static-pie")))
}

/// Links `inputs`, which are the merged object and then a file that holds [`RUNTIME`]. A failure may leave a part of
/// `output`, so that should be a scratch file. Once it is in its place, call [`Libraries::place_aliases`].
pub fn link(inputs: &[PathBuf], libraries: &Libraries, output: &Path) -> Result<(), Error> {
    let compiler = c_compiler();
    let mut command = Command::new(&compiler[0]);
    command.args(&compiler[1..]).arg("-o").arg(output).args(inputs);
    if !is_static() && !compiler.contains(&"-no-pie".into()) {
        command.arg("-pie");
    }
    command.args(libraries.arguments()).args(modc_runtime::LINK_FLAGS);
    // Its messages are read here, so they must not be translated.
    command.env("LC_ALL", "C").stdin(Stdio::null());

    let name = compiler[0].to_string_lossy();
    let help = "modc links with a C compiler: install one (`apt install gcc`, `dnf install gcc`), or name yours in CC";
    let ended = command.output().map_err(|cause| match cause.kind() {
        ErrorKind::NotFound => Error::new(format!("`{name}` was not found"), Some(help)),
        _ => Error::new(format!("`{name}` does not start: {cause}"), Some(help)),
    })?;
    if ended.status.success() {
        if output.exists() {
            return Ok(());
        }
        return Err(Error::new(format!("`{name}` succeeded but wrote no executable"), Some(help)));
    }
    let said = String::from_utf8_lossy(&ended.stderr);
    Err(libraries.explain(&said).unwrap_or_else(|| {
        let said: String = said.lines().take(MAX_LISTED).flat_map(|line| ["\n", line]).collect();
        let lacks_libc = said.contains("crt1.o") || said.contains("cannot find -l");
        let help = lacks_libc.then_some("install the C library's development files (`apt install libc6-dev`)");
        Error::new(format!("`{name}` failed with {}{said}", ended.status), help)
    }))
}
