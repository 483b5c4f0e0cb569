//! Long runs of the generator, and single programs from it.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::{Duration, Instant};
use std::{fs, io};

use clap::{Args, Parser, ValueEnum};
use modc_testgen::{
    Batch, Dialect, Functors, Kind, Language, Layers, Modc, Mode, Peer, Plan, Setting, Size, Tally, Verdict, generate,
    generate_sml,
};

/// Tests modc on random programs.
#[derive(Parser)]
enum Command {
    /// Compare compiled programs with the interpreter, and keep and shrink those that fail
    Fuzz(Box<Fuzz>),
    /// Write the large program of one seed to a folder, by default in .mod
    Write {
        seed: u64,
        folder: PathBuf,
        #[command(flatten)]
        only: Only,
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
#[group(multiple = false)]
struct Only {
    /// Make only .mod
    #[arg(long = "mod")]
    dot_mod: bool,
    /// Make only .mod without cells, arrays and exceptions
    #[arg(long)]
    pure: bool,
    /// Make only Standard ML programs
    #[arg(long)]
    sml: bool,
    /// Make only Standard ML projects of functors, which know their own output
    #[arg(long)]
    functors: bool,
    /// Make only programs that mix .mod and Standard ML
    #[arg(long)]
    mixed: bool,
    /// Make only programs with modules in Core text
    #[arg(long)]
    core: bool,
}

#[derive(Args)]
struct Fuzz {
    /// The compiler to test
    #[arg(long, default_value = "target/debug/modc")]
    modc: PathBuf,
    /// Build for this target, and run under qemu if it is another machine's
    #[arg(long, value_name = "TRIPLE")]
    target: Option<String>,
    /// The first seed; each seed gives one batch
    #[arg(long, default_value_t = 0)]
    start: u64,
    /// Start no further batch once this many programs have been tried
    #[arg(long, default_value_t = 1000)]
    count: u64,
    /// Start no further batch after this long
    #[arg(long)]
    minutes: Option<u64>,
    /// Keep the counts and the next seed in this file, and go on from there if it exists
    #[arg(long, value_name = "FILE")]
    tally: Option<PathBuf>,
    #[command(flatten)]
    only: Only,
    /// Make only programs of this size
    #[arg(long)]
    size: Option<Size>,
    /// The most programs in one build [default: 100, and fewer with another compiler]
    #[arg(long, value_parser = clap::value_parser!(u16).range(1..))]
    batch: Option<u16>,
    /// Edit each project of functors this many times, and build it again after each
    #[arg(long, default_value_t = 0)]
    edits: usize,
    /// Use only this analysis
    #[arg(long)]
    cfa: Option<String>,
    /// Use only this scope
    #[arg(long)]
    scope: Option<String>,
    /// Build each batch with every analysis and scope in use, not with one pair
    #[arg(long)]
    all_settings: bool,
    /// The share of the builds that have --verify
    #[arg(long, value_name = "PERCENT", default_value_t = Plan::default().percent_verified)]
    verify: u8,
    /// Also compare with Poly/ML, one program at a time
    #[arg(long, conflicts_with_all = ["dot_mod", "pure", "mixed", "core", "batch", "mlton"])]
    polyml: bool,
    /// Also compare with MLton, which this command starts
    #[arg(long, value_name = "COMMAND", num_args = 0..=1, default_missing_value = "mlton")]
    #[arg(conflicts_with_all = ["dot_mod", "pure", "mixed", "core"])]
    mlton: Option<String>,
    /// Where to keep failing programs, one folder a seed
    #[arg(long, default_value = "target/fuzz")]
    out: PathBuf,
    /// The most programs to try while shrinking one failure
    #[arg(long, default_value_t = 1500)]
    shrink: usize,
    /// Keep the compiled library here, for later runs
    #[arg(long)]
    cache: Option<PathBuf>,
    /// More flags for modc
    #[arg(last = true)]
    flags: Vec<String>,
}

fn main() -> ExitCode {
    let written = |result: io::Result<()>| result.map(|()| ExitCode::SUCCESS);
    let outcome = match Command::parse() {
        Command::Fuzz(fuzz) => fuzz.run(),
        Command::Write { seed, folder, only } => written(only.write(seed, &folder)),
        Command::Layers { layout, lines, folder, seed } => written(match layout {
            Layout::Mod => Layers::new(seed, lines).write(Language::Mod, &folder),
            Layout::Sml => Layers::new(seed, lines).write(Language::Sml, &folder),
            Layout::Functors => Layers::for_nesting(seed, lines).write_nested(&folder),
        }),
    };
    outcome.unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::from(2)
    })
}

impl Only {
    fn write(&self, seed: u64, folder: &Path) -> io::Result<()> {
        match self {
            Only { functors: true, .. } => Functors::new(seed).write_as_case(folder),
            Only { sml: true, .. } => generate_sml(seed).write(folder),
            Only { mixed: true, .. } => Batch::new(seed, Dialect::Mixed, 1, &[Size::Large]).write(folder),
            Only { core: true, .. } => Batch::new(seed, Dialect::Core, 1, &[Size::Large]).write(folder),
            Only { pure: true, .. } => generate(seed, Mode::Pure).write(folder),
            _ => generate(seed, Mode::of_seed(seed)).write(folder),
        }
    }

    fn admits(&self, kind: Kind) -> bool {
        match self {
            Only { dot_mod: true, .. } => matches!(kind, Kind::Programs(Dialect::Mod | Dialect::PureMod)),
            Only { pure: true, .. } => kind == Kind::Programs(Dialect::PureMod),
            Only { sml: true, .. } => kind.language() == Language::Sml && kind != Kind::Functors,
            Only { functors: true, .. } => kind == Kind::Functors,
            Only { mixed: true, .. } => kind == Kind::Programs(Dialect::Mixed),
            Only { core: true, .. } => kind == Kind::Programs(Dialect::Core),
            _ => true,
        }
    }
}

impl Fuzz {
    fn run(&self) -> io::Result<ExitCode> {
        let (plan, scratch) = (self.plan()?, tempfile::tempdir()?);
        let modc = self.compiler(scratch.path())?;
        let mut tally = self.earlier_tally()?;
        let started = Instant::now();
        let limit = self.minutes.map_or(Duration::MAX, |minutes| Duration::from_secs(minutes.saturating_mul(60)));
        let mut seed = self.start.max(tally.get("run", "next seed"));
        while tally.get("run", "programs tried") < self.count && started.elapsed() < limit {
            let mut trial = plan.trial(seed);
            let verdict = trial.run(&modc)?;
            tally.record(&trial, &verdict);
            if let Verdict::Fails(fault) = verdict {
                let folder = self.out.join(seed.to_string());
                println!("{}: {}", folder.display(), fault.to_string().lines().next().unwrap_or_default());
                trial.keep(&modc, fault, self.shrink, &folder)?;
            }
            seed = seed.wrapping_add(1);
            *tally.entry("run", "next seed") = seed;
            if let Some(file) = &self.tally {
                // In one step, so that a run may be killed at any time.
                let new = file.with_added_extension("new");
                fs::write(&new, tally.to_string()).and_then(|()| fs::rename(&new, file)).map_err(|e| about(file, e))?;
            }
        }
        println!("{tally}{}", tally.means());
        Ok(if tally.get("run", "failed trials") == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
    }

    fn plan(&self) -> io::Result<Plan> {
        let peer = self.mlton.clone().map(Peer::Mlton).or(self.polyml.then_some(Peer::PolyMl));
        let batch = self.batch.map_or(peer.as_ref().map_or(Plan::default().batch, Peer::batch), usize::from);
        let mut plan = Plan { batch, edits: self.edits, percent_verified: self.verify, peer, ..Plan::default() };
        plan.kinds.retain(|&kind| self.only.admits(kind) && plan.peer.as_ref().is_none_or(|peer| kind.suits(peer)));
        plan.sizes.retain(|&size| self.size.is_none_or(|wanted| wanted == size));

        let admits = |wanted: &Option<String>, value: &str| wanted.as_ref().is_none_or(|wanted| wanted == value);
        let mut settings = if self.all_settings { Setting::all() } else { Setting::rotation() };
        settings.retain(|setting| admits(&self.cfa, setting.cfa) && admits(&self.scope, setting.scope));
        if settings.is_empty() {
            return Err(io::Error::other("--cfa or --scope names no setting that is tested"));
        }
        let group = if self.all_settings { settings.len() } else { 1 };
        plan.settings = settings.chunks(group).map(<[Setting]>::to_vec).collect();
        Ok(plan)
    }

    /// A private copy, so that rebuilding the compiler does not disturb a run.
    fn compiler(&self, scratch: &Path) -> io::Result<Modc> {
        let cache = self.cache.as_ref().map_or(Ok(scratch.join("cache")), std::path::absolute)?;
        let processor = self.target.as_ref().and_then(|target| target.split('-').next());
        let processor = processor.filter(|&it| it != std::env::consts::ARCH).map(String::from);
        let modc = Modc { binary: scratch.join("modc"), cache, processor, flags: self.flags.clone() };
        fs::copy(&self.modc, &modc.binary).map_err(|error| about(&self.modc, error))?;
        Ok(modc)
    }

    fn earlier_tally(&self) -> io::Result<Tally> {
        match &self.tally {
            Some(file) if file.exists() => {
                fs::read_to_string(file).map_err(|e| about(file, e))?.parse().map_err(|e| about(file, e))
            }
            _ => Ok(Tally::default()),
        }
    }
}

fn about(file: &Path, error: impl std::fmt::Display) -> io::Error {
    io::Error::other(format!("{}: {error}", file.display()))
}
