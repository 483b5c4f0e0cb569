//! Runs the system's C compiler.

use std::env;
use std::ffi::{OsStr, OsString};
use std::hash::Hash;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use crate::{Error, Libraries, MAX_LISTED};

pub(crate) const HOW_TO_GET: &str =
    "modc links with a C compiler: install one (`apt install gcc`, `dnf install gcc`), or name yours in CC";

impl Libraries {
    /// The program and first arguments that `--cc` or else `CC` names, or `cc`.
    pub fn c_compiler(&self) -> Vec<OsString> {
        let given = self.compiler.clone().or_else(|| env::var_os("CC")).unwrap_or_default();
        if Path::new(&given).is_file() {
            return vec![given];
        }
        let words: Vec<OsString> = given.to_string_lossy().split_whitespace().map(OsString::from).collect();
        if words.is_empty() { vec!["cc".into()] } else { words }
    }

    /// What decides, besides its arguments, which programs run for a link and which libraries they find.
    pub fn environment(&self) -> impl Hash {
        (self.tools(), ["LIBRARY_PATH", "COMPILER_PATH", "GCC_EXEC_PREFIX", "LD_RUN_PATH"].map(env::var_os))
    }

    /// The files of the C compiler, of what it wraps, as in `ccache gcc`, and of the linkers that it may run.
    pub(crate) fn tools(&self) -> Vec<PathBuf> {
        let linkers = ["ld", "ld.bfd", "ld.gold", "ld.lld", "ld.mold"].map(OsString::from);
        self.c_compiler().iter().chain(&linkers).filter_map(|program| locate(program)).collect()
    }

    pub(crate) fn command(&self) -> Command {
        let compiler = self.c_compiler();
        let mut command = Command::new(&compiler[0]);
        // Its messages are read here, so they must not be translated.
        command.args(&compiler[1..]).env("LC_ALL", "C").stdin(Stdio::null());
        command
    }

    /// Whether the C compiler is given one of these words when it links.
    pub(crate) fn links_with(&self, words: &[&str]) -> bool {
        self.c_compiler().iter().chain(&self.link_options).any(|given| words.iter().any(|word| given == word))
    }

    /// Whether the executable loads no libraries.
    pub(crate) fn is_static(&self) -> bool {
        self.links_with(&["-static", "--static", "-static-pie"])
    }
}

pub(crate) fn run(command: &mut Command) -> Result<Output, Error> {
    command.output().map_err(|cause| {
        let name = command.get_program().display();
        match cause.kind() {
            ErrorKind::NotFound => Error::new(format!("`{name}` was not found"), Some(HOW_TO_GET)),
            _ => Error::new(format!("`{name}` does not start: {cause}"), Some(HOW_TO_GET)),
        }
    })
}

/// The file that running a program by this name would start.
fn locate(program: &OsStr) -> Option<PathBuf> {
    if program.as_encoded_bytes().contains(&b'/') {
        return Some(program.into());
    }
    env::split_paths(&env::var_os("PATH")?).map(|folder| folder.join(program)).find(|file| file.is_file())
}

/// The first lines of what it said, each after a line break.
pub(crate) fn listed(said: &str) -> String {
    said.lines().take(MAX_LISTED).flat_map(|line| ["\n", line]).collect()
}
