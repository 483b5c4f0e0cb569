//! Runs a program in the interpreter and compiled, and compares the two.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fmt, fs, io};

use crate::functors::Functors;
use crate::layers::Language;
use crate::program::{Dialect, Program};

// Limits are on processor time, so that a busy machine does not change a verdict. Files count in 512-byte blocks.
const INTERPRETER_LIMITS: &str = "ulimit -t 3; ulimit -f 4000; ulimit -v 4000000";
const COMPILER_LIMITS: &str = "ulimit -t 60";
const PROGRAM_LIMITS: &str = "ulimit -t 20; ulimit -f 8000";
const EMULATOR_LIMITS: &str = "ulimit -t 200; ulimit -f 8000";

/// qemu takes time and memory for each page that a program reserves, which by default are many.
pub const EMULATED_MEMORY: [(&str, &str); 2] = [("MODC_STACK_LIMIT", "1G"), ("MODC_HEAP_LIMIT", "1G")];

const POLYML_LOADER: &str = include_str!("../sml/polyml-loader.sml");

/// One of each kind of `--cfa`. The default comes first, and again with budgets that small programs overspend.
pub const ANALYSES: [&str; 15] = [
    "auto",
    "auto:1",
    "auto:3",
    "0cfa",
    "none",
    "arity",
    "type",
    "syntactic",
    "equality",
    "kcfa:1",
    "kcfa:2",
    "mcfa:1",
    "kstar:1",
    "nabla:1",
    "nabla-star:1",
];

/// The compiler under test.
pub struct Modc {
    /// An absolute path.
    pub binary: PathBuf,
    /// Stands in for the per-user cache.
    pub cache: PathBuf,
    /// Another processor to build for, such as `aarch64`. Its programs run under qemu.
    pub processor: Option<String>,
}

/// Displays as its flags.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Setting {
    pub cfa: &'static str,
    pub scope: &'static str,
}

/// What a user sees of a run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Behaviour {
    /// `None` if a signal ended it.
    status: Option<i32>,
    stdout: Vec<u8>,
    stderr: String,
}

pub enum Verdict {
    Agrees,
    /// The interpreter ran out of time, memory or room for output, so there is nothing to compare with.
    TooLong,
    Fails(Fault),
}

#[derive(Debug)]
pub struct Fault {
    /// `None` if the interpreter is at fault, or disagrees with Poly/ML.
    pub setting: Option<Setting>,
    /// What stays the same while a program that shows the fault is shrunk.
    pub kind: String,
    pub detail: String,
}

impl Setting {
    pub const DEFAULT: Setting = Setting { cfa: "auto", scope: "imports" };

    pub fn all() -> Vec<Setting> {
        let scopes = ["imports", "program", "module", "merged"];
        ANALYSES.into_iter().flat_map(|cfa| scopes.map(|scope| Setting { cfa, scope })).collect()
    }

    /// The default setting, and one of the others, which consecutive seeds take in turn.
    pub fn of_seed(seed: u64) -> [Setting; 2] {
        let others: Vec<Setting> = Setting::all().into_iter().filter(|s| *s != Setting::DEFAULT).collect();
        [Setting::DEFAULT, others[(seed % others.len() as u64) as usize]]
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "--cfa {} --scope {}", self.cfa, self.scope)
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.setting {
            Some(setting) => write!(f, "{setting} --verify: {}\n{}", self.kind, self.detail),
            None => write!(f, "--interpret: {}\n{}", self.kind, self.detail),
        }
    }
}

impl Behaviour {
    /// That of a program which prints this and succeeds.
    pub fn printing(output: &str) -> Behaviour {
        Behaviour { status: Some(0), stdout: output.into(), stderr: String::new() }
    }

    /// The report of an uncaught exception, without any warnings of the compiler before it.
    fn uncaught(&self) -> Option<&str> {
        self.stderr.find("uncaught exception").map(|at| self.stderr[at..].trim_end())
    }

    /// Gives the calls.
    fn take_backtrace(&mut self) -> String {
        const TITLE: &str = "backtrace, from the innermost call:\n";
        self.stderr.rfind(TITLE).map(|at| self.stderr.split_off(at).split_off(TITLE.len())).unwrap_or_default()
    }

    fn without_place_if(mut self, is_dropped: bool) -> Behaviour {
        self.stderr.truncate(self.stderr.rfind("  raised at ").filter(|_| is_dropped).unwrap_or(usize::MAX));
        self
    }

    /// The first way in which `got` departs from this.
    pub fn difference(&self, got: &Behaviour) -> Option<String> {
        let status = |b: &Behaviour| b.status.map_or("death by a signal".into(), |code| format!("status {code}"));
        let ending = format!("expected {}, got {}\n{}", status(self), status(got), excerpt(&got.stderr));
        if self.stdout != got.stdout {
            let lines = |b: &Behaviour| b.stdout.split(|&byte| byte == b'\n').map(<[u8]>::to_vec).collect::<Vec<_>>();
            let (ours, theirs) = (lines(self), lines(got));
            let at = ours.iter().zip(&theirs).take_while(|(a, b)| a == b).count();
            let line =
                |lines: &[Vec<u8>]| lines.get(at).map_or("(the end)".into(), |l| excerpt(&String::from_utf8_lossy(l)));
            Some(format!("at line {}\nexpected: {}\ngot:      {}\n{ending}", at + 1, line(&ours), line(&theirs)))
        } else if self.status != got.status || self.uncaught() != got.uncaught() {
            Some(format!("{ending}\nexpected on standard error: {}", excerpt(self.uncaught().unwrap_or("nothing"))))
        } else {
            None
        }
    }

    /// A failure of the compiler itself, known by its message without the numbers and names in it.
    fn into_fault(self, setting: Option<Setting>) -> Fault {
        let start = ["panicked at", "error"].iter().find_map(|word| self.stderr.find(word));
        let message = &self.stderr[start.unwrap_or(self.stderr.len())..];
        let first_line = message.lines().next().unwrap_or("the compiler died");
        let kind = if first_line.starts_with("panicked") {
            first_line.to_owned()
        } else {
            let is_plain = |word: &&str| word.trim_end_matches([':', ',']).chars().all(|c| c.is_ascii_lowercase());
            first_line.split_whitespace().filter(is_plain).collect::<Vec<_>>().join(" ")
        };
        Fault { setting, kind, detail: excerpt(message) }
    }
}

fn excerpt(text: &str) -> String {
    text.chars().take(1500).collect()
}

impl Modc {
    /// One that builds for this machine.
    pub fn new(binary: impl Into<PathBuf>, cache: impl Into<PathBuf>) -> Modc {
        Modc { binary: binary.into(), cache: cache.into(), processor: None }
    }

    /// Compiles the program under each setting, and runs it with and without a collection at every allocation.
    pub fn judge(&self, program: &Program, settings: &[Setting]) -> io::Result<Verdict> {
        let folder = tempfile::tempdir()?;
        let folder = folder.path();
        program.write(folder)?;
        let main = program.language().main_file();
        let expected = match self.interpret(folder, program.language())? {
            Ok(Some(expected)) => expected,
            Ok(None) => return Ok(Verdict::TooLong),
            Err(fault) => return Ok(Verdict::Fails(fault)),
        };
        self.compare(folder, main, &expected, settings)
    }

    /// Builds the versions in turn in one folder, and compares the interpreter and each executable with the output that
    /// the project expects.
    pub fn judge_functors(&self, history: &[Functors], settings: &[Setting]) -> io::Result<Verdict> {
        let folder = tempfile::tempdir()?;
        let folder = folder.path();
        for project in history {
            project.write(folder)?;
            let expected = Behaviour::printing(project.output());
            let difference = match self.interpret(folder, Language::Sml)? {
                Ok(got) => got.and_then(|got| expected.difference(&got)),
                Err(fault) => return Ok(Verdict::Fails(fault)),
            };
            if let Some(detail) = difference {
                return Ok(Verdict::Fails(Fault { setting: None, kind: "wrong behaviour".into(), detail }));
            }
            if let fails @ Verdict::Fails(_) = self.compare(folder, Language::Sml.main_file(), &expected, settings)? {
                return Ok(fails);
            }
        }
        Ok(Verdict::Agrees)
    }

    fn compare(&self, folder: &Path, main: &str, expected: &Behaviour, settings: &[Setting]) -> io::Result<Verdict> {
        for (i, &setting) in settings.iter().enumerate() {
            if let Err(fault) =
                self.build_file(folder, main, setting, &["--verify", "--build-dir", &format!("build-{i}")])?
            {
                return Ok(Verdict::Fails(fault));
            }
            // Only the interpreter remembers a tail call of the library, so where that raises their places may differ.
            let mut stressed = self.run(folder, true)?;
            let is_from_library = stressed.take_backtrace().trim_start().starts_with("Std.");
            let expected = expected.clone().without_place_if(is_from_library);
            for (stress, got) in [(false, self.run(folder, false)?), (true, stressed)] {
                let got = got.without_place_if(is_from_library);
                if let Some(detail) = expected.difference(&got) {
                    let what = if got.status.is_none() { "crash" } else { "wrong behaviour" };
                    let kind = format!("{what}{}", if stress { " under MODC_GC_STRESS=1" } else { "" });
                    return Ok(Verdict::Fails(Fault { setting: Some(setting), kind, detail }));
                }
            }
        }
        Ok(Verdict::Agrees)
    }

    /// Compares the interpreter with Poly/ML, which checks the front end too. Gives nothing if Poly/ML lacks some of
    /// what the program may use, or breaks on it.
    pub fn confirm(&self, program: &Program) -> io::Result<Option<Verdict>> {
        if program.dialect != Dialect::PortableSml {
            return Ok(None);
        }
        let folder = tempfile::tempdir()?;
        let folder = folder.path();
        program.write(folder)?;
        let got = match self.interpret(folder, Language::Sml)? {
            Ok(Some(got)) => got,
            Ok(None) => return Ok(Some(Verdict::TooLong)),
            Err(fault) => return Ok(Some(Verdict::Fails(fault))),
        };
        let sources = program.files().into_iter().map(|(name, _)| name).filter(|name| name.ends_with(".sml"));
        self.ask_polyml(folder, sources, got)
    }

    /// Compares the output that the project expects with Poly/ML's. Gives nothing if Poly/ML breaks on it.
    pub fn confirm_functors(&self, project: &Functors) -> io::Result<Option<Verdict>> {
        let folder = tempfile::tempdir()?;
        project.write(folder.path())?;
        self.ask_polyml(folder.path(), project.source_names().map(String::from), Behaviour::printing(project.output()))
    }

    fn ask_polyml(
        &self,
        folder: &Path,
        sources: impl Iterator<Item = String>,
        mut got: Behaviour,
    ) -> io::Result<Option<Verdict>> {
        let mut command = self.limited(PROGRAM_LIMITS, Path::new("poly"));
        fs::write(folder.join("loader"), POLYML_LOADER)?;
        let expected = observe(command.args(["--script", "loader"]).args(sources), folder)?;
        if !matches!(expected.status, Some(0..=2)) {
            return Ok(None);
        }
        // The two word an uncaught exception differently.
        got.stderr.clone_from(&expected.stderr);
        let kind = format!("Poly/ML {}", if expected.status == Some(2) { "refuses it" } else { "differs" });
        let fault = expected.difference(&got).map(|detail| Fault { setting: None, kind, detail });
        Ok(Some(fault.map_or(Verdict::Agrees, Verdict::Fails)))
    }

    /// Interprets the folder's main file. Gives no behaviour if it runs into a limit.
    pub fn interpret(&self, folder: &Path, language: Language) -> io::Result<Result<Option<Behaviour>, Fault>> {
        let mut command = self.limited(INTERPRETER_LIMITS, &self.binary);
        let seen = observe(command.args(["run", "--interpret", language.main_file()]), folder)?;
        Ok(match seen.status {
            None => Ok(None),
            Some(1) if ["out of memory: ", "stack overflow: "].iter().any(|it| seen.stderr.contains(it)) => Ok(None),
            Some(0 | 3) => Ok(Some(seen)),
            Some(1) if seen.uncaught().is_some() => Ok(Some(seen)),
            Some(_) => Err(seen.into_fault(None)),
        })
    }

    /// Builds a file of the folder to `a.out`, with more flags.
    pub fn build_file(
        &self,
        folder: &Path,
        file: &str,
        setting: Setting,
        flags: &[&str],
    ) -> io::Result<Result<(), Fault>> {
        let mut command = self.limited(COMPILER_LIMITS, &self.binary);
        command.args(["build", file, "-o", "a.out", "--cfa", setting.cfa, "--scope", setting.scope]);
        command.args(self.processor.iter().flat_map(|processor| ["--target", processor]));
        let seen = observe(command.args(flags), folder)?;
        Ok(if seen.status == Some(0) { Ok(()) } else { Err(seen.into_fault(Some(setting))) })
    }

    /// Runs the folder's `a.out`.
    pub fn run(&self, folder: &Path, stress: bool) -> io::Result<Behaviour> {
        let mut command = match &self.processor {
            None => self.limited(PROGRAM_LIMITS, &folder.join("a.out")),
            Some(processor) => {
                let mut qemu = self.limited(EMULATOR_LIMITS, Path::new(&format!("qemu-{processor}")));
                let root = env::var("QEMU_LD_PREFIX").unwrap_or(format!("/usr/{processor}-linux-gnu"));
                qemu.args(["-L", &root]).arg(folder.join("a.out")).envs(EMULATED_MEMORY);
                qemu
            }
        };
        observe(
            command.envs(["MODC_GC_STRESS", "MODC_BACKTRACE"].map(|name| (name, if stress { "1" } else { "0" }))),
            folder,
        )
    }

    fn limited(&self, limits: &str, executable: &Path) -> Command {
        let mut command = Command::new("sh");
        command.args(["-c", &format!("ulimit -c 0; {limits}; exec \"$@\""), "sh"]).arg(executable);
        command.env("MODC_CACHE_DIR", &self.cache).env_remove("MODC_GC_STRESS");
        command
    }
}

/// Output goes to files, whose size a limit can bound.
fn observe(command: &mut Command, folder: &Path) -> io::Result<Behaviour> {
    let (stdout, stderr) = (folder.join("stdout"), folder.join("stderr"));
    command.current_dir(folder).stdin(Stdio::null());
    let status = command.stdout(fs::File::create(&stdout)?).stderr(fs::File::create(&stderr)?).status()?.code();
    Ok(Behaviour {
        status,
        stdout: fs::read(stdout)?,
        stderr: String::from_utf8_lossy(&fs::read(stderr)?).into_owned(),
    })
}
