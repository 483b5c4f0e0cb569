//! Long runs of the generator over a range of seeds.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::{Duration, Instant};
use std::{fs, io};

use clap::{Args, Parser, ValueEnum};
use modc_testgen::{
    Fault, Functors, Language, Layers, Modc, Mode, Program, Setting, Verdict, generate, generate_sml, shrink,
};

/// Tests modc on random programs.
#[derive(Parser)]
enum Command {
    /// Compare compiled programs with the interpreter, and keep and shrink those that fail
    Fuzz(Fuzz),
    /// Write the program of one seed to a folder
    Write {
        seed: u64,
        folder: PathBuf,
        #[command(flatten)]
        kind: Kind,
    },
    /// Write a large project, in which each module passes closures to earlier ones
    Layers {
        layout: Layout,
        /// About how many lines it has
        lines: usize,
        folder: PathBuf,
        #[arg(long, default_value_t = 0)]
        seed: u64,
    },
}

#[derive(Clone, Copy, ValueEnum)]
enum Layout {
    /// A chain of .mod modules
    Mod,
    /// A chain of Standard ML structures
    Sml,
    /// A tree of Standard ML functors under one application
    Functors,
}

#[derive(Args)]
struct Kind {
    /// Make Standard ML, not .mod
    #[arg(long, group = "standard_ml")]
    sml: bool,
    /// Leave out cells, arrays and exceptions
    #[arg(long, conflicts_with = "sml")]
    pure: bool,
    /// Make a Standard ML project of functors, which knows its own output
    #[arg(long, group = "standard_ml", conflicts_with = "pure")]
    functors: bool,
}

#[derive(Args)]
struct Fuzz {
    /// The compiler to test
    #[arg(long, default_value = "target/debug/modc")]
    modc: PathBuf,
    /// Build for this target, and run under qemu if it is another machine's
    #[arg(long, value_name = "TRIPLE")]
    target: Option<String>,
    /// The first seed
    #[arg(long, default_value_t = 0)]
    start: u64,
    /// How many seeds to try
    #[arg(long, default_value_t = 1000)]
    count: u64,
    /// Start no further seed after this long
    #[arg(long)]
    minutes: Option<u64>,
    /// Where to keep failing programs, one folder a seed
    #[arg(long, default_value = "target/fuzz")]
    out: PathBuf,
    /// Build with every setting of this analysis, not the default setting and one other
    #[arg(long)]
    cfa: Option<String>,
    /// Build with every setting of this scope
    #[arg(long)]
    scope: Option<String>,
    /// Build with every setting
    #[arg(long)]
    all_settings: bool,
    #[command(flatten)]
    kind: Kind,
    /// Also compare with Poly/ML
    #[arg(long, requires = "standard_ml")]
    polyml: bool,
    /// Edit each project of functors this many times, and build it again after each
    #[arg(long, default_value_t = 0, requires = "functors")]
    edits: usize,
    /// Keep the compiled library here, for later runs
    #[arg(long)]
    cache: Option<PathBuf>,
    /// The most programs to try while shrinking one failure
    #[arg(long, default_value_t = 1500)]
    shrink: usize,
}

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Fuzz(fuzz) => fuzz.run(),
        Command::Write { seed, folder, kind } if kind.functors => {
            write_expecting(&Functors::new(seed), &folder).map(|()| ExitCode::SUCCESS)
        }
        Command::Write { seed, folder, kind } => kind.program(seed).write(&folder).map(|()| ExitCode::SUCCESS),
        Command::Layers { layout, lines, folder, seed } => match layout {
            Layout::Mod => Layers::new(seed, lines).write(Language::Mod, &folder),
            Layout::Sml => Layers::new(seed, lines).write(Language::Sml, &folder),
            Layout::Functors => Layers::for_nesting(seed, lines).write_nested(&folder),
        }
        .map(|()| ExitCode::SUCCESS),
    };
    outcome.unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::from(2)
    })
}

/// Writes the project as a case for `tests/cases`.
fn write_expecting(project: &Functors, folder: &Path) -> io::Result<()> {
    project.write(folder)?;
    fs::write(folder.join("expected"), project.output())
}

/// What one seed gives.
enum Subject {
    Program(Program),
    /// The versions of a project, in the order of its edits.
    History(Vec<Functors>),
}

impl Subject {
    fn write(&self, folder: &Path) -> io::Result<()> {
        match self {
            Subject::Program(program) => program.write(folder),
            Subject::History(versions) if versions.len() == 1 => write_expecting(&versions[0], folder),
            Subject::History(versions) => (1..)
                .zip(versions)
                .try_for_each(|(n, version)| write_expecting(version, &folder.join(format!("version{n}")))),
        }
    }

    fn shrink(&self, attempts: usize, mut fails: impl FnMut(&Subject) -> bool) -> Subject {
        match self {
            Subject::Program(program) => {
                Subject::Program(shrink(program, attempts, |it| fails(&Subject::Program(it.clone()))))
            }
            Subject::History(versions) => {
                Subject::History(Functors::shrink(versions, attempts, |it| fails(&Subject::History(it.to_vec()))))
            }
        }
    }
}

impl Kind {
    fn program(&self, seed: u64) -> Program {
        if self.sml {
            generate_sml(seed)
        } else {
            generate(seed, if self.pure { Mode::Pure } else { Mode::of_seed(seed) })
        }
    }
}

impl Fuzz {
    fn run(&self) -> io::Result<ExitCode> {
        // A private copy, so that rebuilding the compiler does not disturb a run.
        let scratch = tempfile::tempdir()?;
        let cache = self.cache.as_ref().map_or(Ok(scratch.path().join("cache")), std::path::absolute)?;
        let processor = self.target.as_ref().and_then(|target| target.split('-').next());
        let processor = processor.filter(|&it| it != std::env::consts::ARCH).map(String::from);
        let modc = Modc { processor, ..Modc::new(scratch.path().join("modc"), cache) };
        fs::copy(&self.modc, &modc.binary).map_err(|e| io::Error::other(format!("{}: {e}", self.modc.display())))?;
        let started = Instant::now();
        let limit = self.minutes.map_or(Duration::MAX, |minutes| Duration::from_secs(minutes.saturating_mul(60)));
        let (mut agreed, mut too_long, mut failed) = (0, 0, 0);
        for seed in (self.start..self.start.saturating_add(self.count)).take_while(|_| started.elapsed() < limit) {
            let subject = if self.kind.functors {
                Subject::History(Functors::history(seed, self.edits))
            } else {
                Subject::Program(self.kind.program(seed))
            };
            match self.judge(&modc, &subject, &self.settings(seed)?)? {
                Verdict::Agrees => agreed += 1,
                Verdict::TooLong => too_long += 1,
                Verdict::Fails(fault) => {
                    failed += 1;
                    let folder = self.out.join(seed.to_string());
                    println!("{}: {}", folder.display(), fault.to_string().lines().next().unwrap_or_default());
                    self.keep(&modc, &subject, fault, &folder)?;
                }
            }
        }
        println!("{agreed} agreed, {failed} failed, {too_long} ran too long in the interpreter");
        Ok(if failed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
    }

    fn judge(&self, modc: &Modc, subject: &Subject, settings: &[Setting]) -> io::Result<Verdict> {
        let verdict = match subject {
            Subject::Program(program) => modc.judge(program, settings)?,
            Subject::History(versions) => modc.judge_functors(versions, settings)?,
        };
        if !self.polyml || !matches!(verdict, Verdict::Agrees) {
            return Ok(verdict);
        }
        let confirmed = match subject {
            Subject::Program(program) => modc.confirm(program)?,
            Subject::History(versions) => modc.confirm_functors(&versions[versions.len() - 1])?,
        };
        Ok(confirmed.unwrap_or(Verdict::Agrees))
    }

    fn settings(&self, seed: u64) -> io::Result<Vec<Setting>> {
        if !self.all_settings && self.cfa.is_none() && self.scope.is_none() {
            return Ok(Setting::of_seed(seed).to_vec());
        }
        let admits = |wanted: &Option<String>, value: &str| wanted.as_ref().is_none_or(|wanted| wanted == value);
        let mut settings = Setting::all();
        settings.retain(|setting| admits(&self.cfa, setting.cfa) && admits(&self.scope, setting.scope));
        if settings.is_empty() {
            return Err(io::Error::other("--cfa or --scope names no setting that is tested"));
        }
        Ok(settings)
    }

    /// Writes the shrunk program with a note of its fault, and the original in a folder inside.
    fn keep(&self, modc: &Modc, subject: &Subject, mut fault: Fault, folder: &Path) -> io::Result<()> {
        if folder.exists() {
            fs::remove_dir_all(folder)?;
        }
        subject.write(&folder.join("original"))?;
        let settings = Vec::from_iter(fault.setting);
        let small = subject.shrink(self.shrink, |candidate| match self.judge(modc, candidate, &settings) {
            Ok(Verdict::Fails(found)) if (found.setting, &found.kind) == (fault.setting, &fault.kind) => {
                fault = found;
                true
            }
            _ => false,
        });
        small.write(folder)?;
        fs::write(folder.join("note.txt"), format!("{fault}\n"))
    }
}
