//! A project in a temporary folder, and the commands that a user would run in it.
#![allow(dead_code, reason = "each test binary uses a part")]

use std::fs::{self, File};
use std::io::{Read, Seek};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use modc_driver::{Libraries, Target};
use serde_json::Value;
use tempfile::TempDir;

/// Only there to end a hang.
const PATIENCE: Duration = Duration::from_secs(300);

pub const BUILD_FOLDER: &str = ".modc/auto-imports";

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap().to_owned()
}

/// The one that is not this machine.
pub fn other_target() -> Target {
    Target::ALL.into_iter().find(|&target| target != Target::default()).unwrap()
}

pub struct Project {
    temporary: TempDir,
    /// Stands in for the user's cache.
    pub cache: PathBuf,
}

impl Project {
    pub fn new(files: &[(&str, &str)]) -> Project {
        let temporary = TempDir::new().unwrap();
        let project = Project { cache: temporary.path().join("cache"), temporary };
        fs::create_dir(project.path("")).unwrap();
        files.iter().for_each(|(name, text)| project.write(name, text));
        project
    }

    /// A copy of a folder of the repository.
    pub fn copy_of(folder: impl AsRef<Path>) -> Project {
        let (project, folder) = (Project::new(&[]), repository().join(folder));
        for file in files_under(&folder) {
            let name = file.strip_prefix(&folder).unwrap();
            if !name.starts_with(".modc") && name != "a.out" {
                project.write(name, fs::read(&file).unwrap());
            }
        }
        project
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.temporary.path().join("project").join(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap_or_else(|error| panic!("cannot read {name}: {error}"))
    }

    pub fn write(&self, name: impl AsRef<Path>, contents: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    /// Replaces text in a file, and puts its modification time back.
    pub fn edit(&self, name: &str, old: &str, new: &str) {
        let text = String::from_utf8(self.read(name)).unwrap();
        assert!(text.contains(old), "{name} lacks {old:?}");
        let modified = fs::metadata(self.path(name)).unwrap().modified().unwrap();
        self.write(name, text.replacen(old, new, 1));
        File::options().write(true).open(self.path(name)).unwrap().set_modified(modified).unwrap();
    }

    /// The name's hash and the offset of each entry that has been put in the pack of a folder, in that order.
    pub fn entries(&self, folder: impl AsRef<Path>) -> Vec<(u128, u64)> {
        let index = fs::read(self.path(folder).join("index")).unwrap();
        let entry = |record: &[u8]| {
            (
                u128::from_le_bytes(*record.first_chunk().unwrap()),
                u64::from_le_bytes(*record[32..].first_chunk().unwrap()),
            )
        };
        index.chunks(64).map(entry).collect()
    }

    /// Changes a byte of a file in place.
    pub fn damage(&self, name: impl AsRef<Path>, offset: u64) {
        let (file, mut byte) = (File::options().read(true).write(true).open(self.path(name)).unwrap(), [0]);
        file.read_exact_at(&mut byte, offset).and_then(|()| file.write_all_at(&[!byte[0]], offset)).unwrap();
    }

    /// Damages what a build with the default flags has remembered under this name.
    pub fn damage_entry(&self, name: &str) {
        let wanted = xxhash_rust::xxh3::xxh3_128(name.as_bytes());
        let (_, offset) = self.entries(BUILD_FOLDER).into_iter().rfind(|(name, _)| *name == wanted).unwrap();
        self.damage(Path::new(BUILD_FOLDER).join("pack"), offset);
    }

    pub fn command(&self, program: impl AsRef<Path>) -> Command {
        let mut command = Command::new(program.as_ref());
        command.current_dir(self.path("")).stdin(Stdio::null());
        command.env("MODC_CACHE_DIR", &self.cache).env_remove("MODC_GC_STRESS").env_remove("MODC_BACKTRACE");
        command
    }

    /// Runs a program that is for the other target, as `modc run` would.
    pub fn emulated(&self, program: &str) -> Command {
        let libraries = Libraries { platform: other_target().platform(), ..Libraries::default() };
        let qemu = libraries.launcher(&self.path(program)).unwrap();
        let mut command = self.command(qemu.get_program());
        command.args(qemu.get_args()).envs(modc_testgen::EMULATED_MEMORY);
        command
    }

    /// `modc` with the words of `line` as its arguments.
    pub fn modc_command(&self, line: &str) -> Command {
        let mut command = self.command(env!("CARGO_BIN_EXE_modc"));
        command.args(line.split_whitespace());
        command
    }

    pub fn modc(&self, line: &str) -> Ended {
        run(&mut self.modc_command(line))
    }

    /// Runs `modc`, which must succeed, and gives its report.
    #[track_caller]
    pub fn report(&self, line: &str) -> Value {
        serde_json::from_str(&self.modc(&format!("{line} --report -")).succeeds()).unwrap()
    }

    /// What `a.out` prints.
    #[track_caller]
    pub fn output(&self) -> String {
        run(&mut self.command(self.path("a.out"))).succeeds()
    }
}

/// The names of a report's modules that have this status, sorted.
pub fn modules(report: &Value, status: &str) -> Vec<String> {
    let modules = report["modules"].as_array().unwrap().iter().filter(|module| module["status"] == status);
    let mut names: Vec<_> = modules.map(|module| module["name"].as_str().unwrap().to_owned()).collect();
    names.sort();
    names
}

pub fn files_under(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths.into_iter().flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

pub struct Ended {
    /// `None` after a signal.
    pub status: Option<i32>,
    pub stdout: Vec<u8>,
    pub stderr: String,
    /// The peak of its resident memory when it was last seen running.
    pub megabytes: u64,
}

pub fn run(command: &mut Command) -> Ended {
    let (mut stdout, mut stderr) = (tempfile::tempfile().unwrap(), tempfile::tempfile().unwrap());
    command.stdout(stdout.try_clone().unwrap()).stderr(stderr.try_clone().unwrap());
    let mut child = command.spawn().unwrap_or_else(|error| panic!("cannot start {command:?}: {error}"));
    let (start, mut megabytes) = (Instant::now(), 0);
    let status = loop {
        std::thread::sleep((start.elapsed() / 16).clamp(Duration::from_millis(1), Duration::from_millis(20)));
        megabytes = megabytes.max(peak_megabytes(child.id()).unwrap_or(0));
        if let Some(status) = child.try_wait().unwrap() {
            break status;
        }
        if start.elapsed() > PATIENCE {
            child.kill().and_then(|()| child.wait()).unwrap();
            panic!("{command:?} does not end");
        }
    };
    let contents = |file: &mut File| {
        let mut bytes = Vec::new();
        file.rewind().and_then(|()| file.read_to_end(&mut bytes)).unwrap();
        bytes
    };
    let stderr = String::from_utf8_lossy(&contents(&mut stderr)).into_owned();
    Ended { status: status.code(), stdout: contents(&mut stdout), stderr, megabytes }
}

fn peak_megabytes(process: u32) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    Some(status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse::<u64>().ok()? / 1024)
}

impl Ended {
    /// Gives its standard output.
    #[track_caller]
    pub fn succeeds(&self) -> String {
        self.ends(0, &[]);
        String::from_utf8_lossy(&self.stdout).into_owned()
    }

    /// It has this status, and said each of `texts` on standard error.
    #[track_caller]
    pub fn ends(&self, status: i32, texts: &[&str]) {
        assert_eq!(self.status, Some(status), "wrong exit status; standard error:\n{}", self.stderr);
        for text in texts {
            assert!(self.stderr.contains(text), "standard error lacks {text:?}:\n{}", self.stderr);
        }
    }
}
