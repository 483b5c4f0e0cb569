//! Runs the system's C compiler.

use std::env;
use std::ffi::{OsStr, OsString};
use std::hash::Hash;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use modc_platform::Platform;

use crate::error::MAX_LISTED;
use crate::{Error, Libraries};

/// The commands that install a C compiler and the C library for a platform.
pub(crate) fn how_to_install(platform: Platform) -> String {
    if platform == Platform::HOST {
        return "`apt install gcc`, `dnf install gcc`".to_owned();
    }
    format!("`apt install gcc-{}`", platform.name().replace('_', "-"))
}

impl Libraries {
    /// The program and first arguments that `--cc` or else `CC` names, or the platform's usual compiler.
    pub fn c_compiler(&self) -> Vec<OsString> {
        let given = self.compiler.clone().or_else(|| env::var_os("CC")).unwrap_or_default();
        if Path::new(&given).is_file() {
            return vec![given];
        }
        let words: Vec<OsString> = given.to_string_lossy().split_whitespace().map(OsString::from).collect();
        if words.is_empty() { vec![self.platform.c_compiler().into()] } else { words }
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

    pub(crate) fn run(&self, command: &mut Command) -> Result<Output, Error> {
        command.output().map_err(|cause| match cause.kind() {
            ErrorKind::NotFound => self.unusable("was not found"),
            _ => self.unusable(&format!("does not start: {cause}")),
        })
    }

    /// The error for a C compiler of which this is true.
    pub(crate) fn unusable(&self, what: &str) -> Error {
        let how = how_to_install(self.platform);
        let help = format!("modc links with a C compiler: install one ({how}), or name yours in CC");
        Error::new(format!("`{}` {what}", self.c_compiler()[0].display()), Some(&help))
    }
}

/// The file that running a program by this name would start.
pub(crate) fn locate(program: &OsStr) -> Option<PathBuf> {
    if program.as_encoded_bytes().contains(&b'/') {
        return Some(program.into());
    }
    env::split_paths(&env::var_os("PATH")?).map(|folder| folder.join(program)).find(|file| file.is_file())
}

/// The first lines of what it said, each after a line break.
pub(crate) fn listed(said: &str) -> String {
    said.lines().take(MAX_LISTED).flat_map(|line| ["\n", line]).collect()
}
