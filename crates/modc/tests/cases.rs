//! Runs every case under `tests/cases` under every analysis. The README there says what a case's files mean.

mod support;

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use libtest_mimic::{Arguments, Trial};
use modc_testgen::ANALYSES;
use serde_json::{Value, json};
use support::{Ended, Project, files_under, other_target, repository, run};

const MAINS: [&str; 4] = ["main.mod", "main.mlb", "main.sml", "main.core"];
/// One case in so many is also built from its Core as text, and each that reports an exception.
const THROUGH_TEXT: usize = 10;
const SCOPES: [&str; 4] = ["module", "imports", "program", "merged"];
/// What qemu takes for itself.
const EMULATOR_MEGABYTES: u64 = 40;

fn main() -> ExitCode {
    let root = std::env::var_os("MODC_TEST_CASES").map_or(repository().join("tests/cases"), PathBuf::from);
    // All cases share one compiled library, as a user's projects do.
    let cache = tempfile::tempdir().unwrap();
    let mut trials = Vec::new();
    for file in files_under(&root) {
        let folder = file.parent().unwrap();
        let main = MAINS.into_iter().find(|main| folder.join(main).exists());
        let Some(main) = main.filter(|main| file.ends_with(main)) else { continue };
        let case = Case { folder: folder.to_owned(), main, cache: cache.path().to_owned() };
        let name = case.folder.strip_prefix(&root).unwrap().display().to_string();
        let mut add = |mode: &str, check: fn(&Case, &str), argument: String| {
            let case = case.clone();
            trials.push(Trial::test(format!("{name}::{mode}"), move || {
                check(&case, &argument);
                Ok(())
            }));
        };
        if case.has("flows") {
            let flows = case.text("flows");
            for line in flows.lines().filter(|line| !line.starts_with('#') && !line.is_empty()) {
                add(&line.split_whitespace().take(3).collect::<Vec<_>>().join("-"), Case::flows, line.to_owned());
            }
        } else if case.has("diagnostics") {
            add("check", Case::diagnosed, String::new());
        } else if case.has("expected") {
            for (analysis, scope) in case.settings(&name) {
                add(&format!("{analysis}-{scope}"), Case::compiled, format!("--cfa {analysis} --scope {scope}"));
            }
            add(other_target().platform().processor(), Case::emulated, String::new());
            if takes_all() || turn(&name).is_multiple_of(THROUGH_TEXT) || case.has("stderr") {
                add("text", Case::through_text, String::new());
            }
            if !case.has("heavy") {
                add("interpreter", Case::interpreted, String::new());
            }
        } else {
            add("build", Case::rejected, format!("build {main}"));
            add("check", Case::rejected, format!("check {main}"));
            if main == "main.mod" {
                add("build-program", Case::rejected, format!("build {main} --scope program"));
            }
        }
    }
    assert!(!trials.is_empty(), "there are no cases under {}", root.display());
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

fn takes_all() -> bool {
    std::env::var_os("MODC_TEST_ALL").is_some()
}

/// Spreads the settings that not every case has time for.
fn turn(name: &str) -> usize {
    name.bytes().map(usize::from).sum()
}

#[derive(Clone)]
struct Case {
    folder: PathBuf,
    main: &'static str,
    cache: PathBuf,
}

impl Case {
    fn has(&self, file: &str) -> bool {
        self.folder.join(file).exists()
    }

    fn text(&self, file: impl AsRef<Path>) -> String {
        fs::read_to_string(self.folder.join(file)).unwrap_or_default()
    }

    /// For `.mod`, the default analysis at every scope, and half of the others at one. The case's name decides which.
    /// Each pair compiles the Basis Library again, so Standard ML has only the default and those that the case lists.
    /// `MODC_TEST_ALL=1` takes every pair.
    fn settings(&self, name: &str) -> Vec<(&'static str, &'static str)> {
        let (all, turn) = (takes_all(), turn(name));
        let listed = self.text("settings") + "\nauto imports";
        let is_chosen = |&(analysis, scope): &(usize, usize)| match self.main {
            "main.mod" | "main.core" => analysis == 0 || (turn + analysis) % (2 * SCOPES.len()) == scope,
            _ => listed.lines().any(|line| line.split(' ').eq([ANALYSES[analysis], SCOPES[scope]])),
        };
        let pairs = (0..ANALYSES.len()).flat_map(|analysis| (0..SCOPES.len()).map(move |scope| (analysis, scope)));
        let chosen = pairs.filter(|pair| all || is_chosen(pair));
        chosen.map(|(analysis, scope)| (ANALYSES[analysis], SCOPES[scope])).collect()
    }

    fn project(&self) -> Project {
        let mut project = Project::copy_of(&self.folder);
        project.cache.clone_from(&self.cache);
        project
    }

    fn compiled(&self, flags: &str) {
        let project = self.project();
        let built = project.modc(&format!("build {} --verify {flags} {}", self.main, self.text("flags").trim()));
        built.ends(0, &self.text("warnings").lines().collect::<Vec<_>>());
        let ended = self.behaves(&mut project.command(project.path("a.out")), "");
        self.fits(&ended, 0);
        if !self.has("heavy") {
            self.behaves(project.command(project.path("a.out")).env("MODC_GC_STRESS", "1"), " under MODC_GC_STRESS=1");
        }
    }

    fn through_text(&self, _: &str) {
        let (project, flags) = (self.project(), self.text("flags"));
        project.write("emitted.core", project.modc(&format!("emit core {} {flags}", self.main)).succeeds());
        let calls = |main: &str| project.report(&format!("build {main} {flags}"))["calls"].clone();
        assert_eq!(calls(self.main), calls("emitted.core"));
        self.behaves(&mut project.command(project.path("a.out")), " when built from text");
    }

    fn emulated(&self, _: &str) {
        let project = self.project();
        project
            .modc(&format!("build {} --target {} {}", self.main, other_target(), self.text("flags").trim()))
            .succeeds();
        self.fits(&self.behaves(&mut project.emulated("a.out"), ""), EMULATOR_MEGABYTES);
        if !self.has("heavy") {
            self.behaves(project.emulated("a.out").env("MODC_GC_STRESS", "1"), " under MODC_GC_STRESS=1");
        }
    }

    fn fits(&self, ended: &Ended, extra_megabytes: u64) {
        if let Ok(limit) = self.text("max-rss-mb").trim().parse::<u64>().map(|limit| limit + extra_megabytes) {
            assert!(ended.megabytes <= limit, "used {} MB, and may use {limit}", ended.megabytes);
        }
    }

    fn interpreted(&self, _: &str) {
        let line = format!("run {} --interpret --verify {} --", self.main, self.text("flags").trim());
        self.behaves(&mut self.project().modc_command(&line), "");
    }

    fn behaves(&self, program: &mut Command, mode: &str) -> Ended {
        if let Ok(stdin) = File::open(self.folder.join("stdin")) {
            program.stdin(stdin);
        }
        let ended = run(program.args(self.text("args").lines()));
        let status = self.text("status").trim().parse().unwrap_or(0);
        assert_eq!(ended.status, Some(status), "wrong exit status{mode}; standard error:\n{}", ended.stderr);
        let expected = fs::read(self.folder.join("expected")).unwrap();
        let lines = |bytes: &[u8]| -> Vec<_> {
            bytes.split(|&byte| byte == b'\n').map(|line| Some(line.escape_ascii().to_string())).chain([None]).collect()
        };
        for (index, (got, wanted)) in lines(&ended.stdout).into_iter().zip(lines(&expected)).enumerate() {
            assert_eq!(got, wanted, "line {} of the output differs{mode}", index + 1);
        }
        ended.ends(status, &self.text("stderr").lines().collect::<Vec<_>>());
        ended
    }

    fn rejected(&self, command: &str) {
        assert!(self.has("stderr"), "the case has no `expected`, `flows`, `diagnostics` or `stderr`");
        let project = self.project();
        project.modc(command).ends(1, &self.text("stderr").lines().collect::<Vec<_>>());
        assert!(!project.path("a.out").exists());
    }

    fn diagnosed(&self, _: &str) {
        let ended = self.project().modc(&format!("check {}", self.main));
        ended.ends(i32::from(ended.stderr.lines().any(|line| line.starts_with("error"))), &[]);
        if std::env::var_os("MODC_BLESS").is_some() {
            fs::write(self.folder.join("diagnostics"), &ended.stderr).unwrap();
        }
        assert!(ended.stderr == self.text("diagnostics"), "MODC_BLESS=1 would accept this:\n{}", ended.stderr);
    }

    fn flows(&self, line: &str) {
        let words: Vec<_> = line.split_whitespace().collect();
        let [analysis, scope, binding, wanted @ ..] = &words[..] else { panic!("too few words in {line:?}") };
        let command = format!("analyze {} --verify --format json --cfa {analysis} --scope {scope}", self.main);
        let facts: Value = serde_json::from_str(&self.project().modc(&command).succeeds()).unwrap();
        let flow = &facts["bindings"][binding];
        if wanted == ["?"] {
            assert_eq!(flow["unknown"], true, "{flow}");
        } else if let Some((min, max)) = wanted.first().and_then(|range| range.split_once("..")) {
            assert_eq!(flow["int"]["min"], json!(min.parse::<i64>().unwrap()), "{flow}");
            assert!(max.is_empty() || flow["int"]["max"] == json!(max.parse::<i64>().unwrap()), "{flow}");
        } else {
            assert_eq!(flow["unknown"], false, "{flow}");
            let places = flow["functions"].as_array().unwrap();
            let mut parameters: Vec<_> = places.iter().map(|at| self.parameter_at(at.as_str().unwrap())).collect();
            parameters.sort();
            let mut wanted = wanted.to_vec();
            wanted.sort_unstable();
            assert_eq!(parameters, wanted);
        }
    }

    /// `x`, for the place of `fn x`.
    fn parameter_at(&self, place: &str) -> String {
        let [column, line, path] = place.rsplitn(3, ':').collect::<Vec<_>>()[..] else { panic!("{place} is no place") };
        let text = self.text(path);
        let line = text.lines().nth(line.parse::<usize>().unwrap() - 1).unwrap();
        let rest: String = line.chars().skip(column.parse::<usize>().unwrap() - 1).collect();
        let parameter = rest.strip_prefix("fn ").unwrap_or_else(|| panic!("there is no `fn` at {place}"));
        parameter.chars().take_while(|&c| c.is_alphanumeric() || c == '_').collect()
    }
}
