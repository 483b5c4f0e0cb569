//! Running a process under limits, and comparing what two runs did.

use std::ffi::OsStr;
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::{fs, io};

/// What a user sees of a run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Behaviour {
    pub(crate) status: ExitStatus,
    pub(crate) stdout: Vec<u8>,
    pub(crate) stderr: String,
}

/// A command that may take so many seconds of processor time, which a busy machine does not change. `more` has further
/// commands of the shell, such as `ulimit -f`, which counts in blocks of 512 bytes.
pub(crate) fn limited(seconds: usize, more: &str, executable: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", &format!("ulimit -c 0; ulimit -t {seconds}; {more}\nexec \"$@\""), "sh"]).arg(executable);
    command
}

pub(crate) fn excerpt(text: &str) -> String {
    text.chars().take(1500).collect()
}

impl Behaviour {
    /// Runs the command in the folder. Its output goes to files there, whose size a limit can bound.
    pub(crate) fn of(command: &mut Command, folder: &Path) -> io::Result<Behaviour> {
        let (stdout, stderr) = (folder.join("stdout"), folder.join("stderr"));
        command.current_dir(folder).stdin(Stdio::null());
        let status = command.stdout(fs::File::create(&stdout)?).stderr(fs::File::create(&stderr)?).status()?;
        Ok(Behaviour { status, stdout: fs::read(stdout)?, stderr: String::from_utf8_lossy(&fs::read(stderr)?).into() })
    }

    /// That of a program which prints this and succeeds.
    pub fn printing(output: &str) -> Behaviour {
        Behaviour { status: ExitStatus::default(), stdout: output.into(), stderr: String::new() }
    }

    /// The report of an uncaught exception, without any warnings of the compiler before it.
    pub(crate) fn uncaught(&self) -> Option<&str> {
        self.stderr.find("uncaught exception").map(|at| self.stderr[at..].trim_end())
    }

    /// Gives the calls.
    pub(crate) fn take_backtrace(&mut self) -> String {
        const TITLE: &str = "backtrace, from the innermost call:\n";
        self.stderr.rfind(TITLE).map(|at| self.stderr.split_off(at).split_off(TITLE.len())).unwrap_or_default()
    }

    pub(crate) fn without_place_if(mut self, is_dropped: bool) -> Behaviour {
        self.stderr.truncate(self.stderr.rfind("  raised at ").filter(|_| is_dropped).unwrap_or(usize::MAX));
        self
    }

    /// The first way in which `got` departs from this.
    pub fn difference(&self, got: &Behaviour) -> Option<String> {
        let ending = || format!("expected {}, got {}\n{}", self.status, got.status, excerpt(&got.stderr));
        if self.stdout != got.stdout {
            let lines = |b: &Behaviour| b.stdout.split(|&byte| byte == b'\n').map(<[u8]>::to_vec).collect::<Vec<_>>();
            let (ours, theirs) = (lines(self), lines(got));
            let at = ours.iter().zip(&theirs).take_while(|(a, b)| a == b).count();
            let line =
                |lines: &[Vec<u8>]| lines.get(at).map_or("(the end)".into(), |l| excerpt(&String::from_utf8_lossy(l)));
            Some(format!("at line {}\nexpected: {}\ngot:      {}\n{}", at + 1, line(&ours), line(&theirs), ending()))
        } else if self.status != got.status || self.uncaught() != got.uncaught() {
            Some(format!("{}\nexpected on standard error: {}", ending(), excerpt(self.uncaught().unwrap_or("nothing"))))
        } else {
            None
        }
    }
}
