//! The compiler under test: interpreting a project, building it, and running what was built.

use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, io};

use crate::behaviour::{Behaviour, limited};
use crate::fault::Fault;
use crate::recipe::Language;
use crate::setting::Setting;

/// qemu takes time and memory for each page that a program reserves, which by default are many.
pub const EMULATED_MEMORY: [(&str, &str); 2] = [("MODC_STACK_LIMIT", "1G"), ("MODC_HEAP_LIMIT", "1G")];

/// `SIGABRT` after a failed allocation, `SIGKILL` and `SIGXCPU` for time, and `SIGXFSZ` for output.
const SIGNALS_OF_LIMITS: [i32; 4] = [6, 9, 24, 25];

#[derive(Clone)]
pub struct Modc {
    /// An absolute path.
    pub binary: PathBuf,
    /// Stands in for the per-user cache.
    pub cache: PathBuf,
    /// Another processor to build for, such as `aarch64`. Its programs run under qemu.
    pub processor: Option<String>,
    /// More flags, for interpreting and for building.
    pub flags: Vec<String>,
}

pub(crate) enum Interpreted {
    Ended(Behaviour),
    /// It ran out of time, memory or room for output, after printing this.
    Stopped(Vec<u8>),
    Failed(Fault),
}

impl Modc {
    /// One that builds for this machine.
    pub fn new(binary: impl Into<PathBuf>, cache: impl Into<PathBuf>) -> Modc {
        Modc { binary: binary.into(), cache: cache.into(), processor: None, flags: Vec::new() }
    }

    /// Interprets the folder's main file, for at most so many seconds.
    pub(crate) fn interpret(&self, folder: &Path, language: Language, seconds: usize) -> io::Result<Interpreted> {
        let mut command = self.command(seconds, "ulimit -f 4000; ulimit -v 4000000");
        let seen = Behaviour::of(command.args(["run", "--interpret", language.main_file()]), folder)?;
        let is_exhausted = ["out of memory: ", "stack overflow: "].iter().any(|it| seen.stderr.contains(it));
        Ok(match (seen.status.code(), seen.status.signal()) {
            (_, Some(signal)) if SIGNALS_OF_LIMITS.contains(&signal) => Interpreted::Stopped(seen.stdout),
            (Some(1), _) if is_exhausted => Interpreted::Stopped(seen.stdout),
            (Some(1), _) if seen.uncaught().is_some() => Interpreted::Ended(seen),
            (Some(0 | 3), _) => Interpreted::Ended(seen),
            _ => Interpreted::Failed(Fault::of_compiler(&seen, None)),
        })
    }

    /// Builds a file of the folder to `a.out`, with more flags.
    pub fn build(&self, folder: &Path, file: &str, setting: Setting, flags: &[&str]) -> io::Result<Option<Fault>> {
        let mut command = self.command(120, "");
        command.args(["build", file, "-o", "a.out", "--cfa", setting.cfa, "--scope", setting.scope]);
        command.args(self.processor.iter().flat_map(|processor| ["--target", processor]));
        let seen = Behaviour::of(command.args(flags), folder)?;
        Ok((!seen.status.success()).then(|| Fault::of_compiler(&seen, Some(setting))))
    }

    /// Runs the folder's `a.out`. With `stress` it collects at every allocation, and keeps backtraces.
    pub fn run(&self, folder: &Path, stress: bool) -> io::Result<Behaviour> {
        let mut command = match &self.processor {
            None => limited(20, "ulimit -f 8000", folder.join("a.out")),
            Some(processor) => {
                let mut qemu = limited(200, "ulimit -f 8000", format!("qemu-{processor}"));
                let root = env::var("QEMU_LD_PREFIX").unwrap_or(format!("/usr/{processor}-linux-gnu"));
                qemu.args(["-L", &root]).arg(folder.join("a.out")).envs(EMULATED_MEMORY);
                qemu
            }
        };
        let value = if stress { "1" } else { "0" };
        Behaviour::of(command.env("MODC_GC_STRESS", value).env("MODC_BACKTRACE", value), folder)
    }

    /// Runs the folder's `a.out`, which was built under `setting`, with and without stress.
    pub(crate) fn compare(&self, folder: &Path, setting: Setting, expected: &Behaviour) -> io::Result<Option<Fault>> {
        // Only the interpreter remembers a tail call of the library, so where that raises their places may differ.
        let mut stressed = self.run(folder, true)?;
        let is_from_library = stressed.take_backtrace().trim_start().starts_with("Std.");
        let expected = expected.clone().without_place_if(is_from_library);
        let runs = [("", self.run(folder, false)?), (" under MODC_GC_STRESS=1", stressed)];
        Ok(runs.into_iter().find_map(|(how, got)| {
            let what = if got.status.signal().is_some() { "crash" } else { "wrong behaviour" };
            let detail = expected.difference(&got.without_place_if(is_from_library))?;
            Some(Fault { setting: Some(setting), kind: format!("{what}{how}"), detail })
        }))
    }

    fn command(&self, seconds: usize, limits: &str) -> Command {
        let mut command = limited(seconds, limits, &self.binary);
        command.args(&self.flags).env("MODC_CACHE_DIR", &self.cache);
        command.env_remove("MODC_GC_STRESS").env_remove("MODC_BACKTRACE");
        command
    }
}
