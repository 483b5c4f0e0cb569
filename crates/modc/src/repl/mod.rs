//! `modc repl`: compiles each phrase as one more file of a project, and adds its code to a program that keeps running.
//!
//! | step | in |
//! | --- | --- |
//! | read up to a semicolon | `input` |
//! | check it as the project's last file, to learn what it declares | `project`, [`Driver::snapshot`] |
//! | build it, with a file after it that hands those values over | [`Driver::add_to_session`] |
//! | write the new code into the program, and run it | `process` |
//! | print the declarations, following their types through the program's heap | [`modc_front_sml::echo`] |

mod excerpt;
mod input;
mod process;
mod project;

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use modc_driver::project::ProjectFrontend;
use modc_driver::{Addition, Driver, Error, Message, Options, Result, Session, Target, has_extension};
use modc_front_sml::syntax::phrases;
use modc_front_sml::{Dialect, Project as _};

use crate::cli::Cli;
use crate::console::{self, Cancellable, Console};
use crate::language::{self, sml_names};
use excerpt::Excerpt;
use input::Input;
use process::Process;
use project::Project;

/// Ends a file that uses itself.
const DEEPEST_USE: usize = 64;

/// Why a phrase has not run to its end.
enum Stop {
    /// The session goes on.
    Failed(Error),
    /// The program cannot be reached, as after `OS.Process.exit`.
    Gone(io::Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Stop {
        Stop::Failed(error)
    }
}

struct Repl<'a> {
    cli: &'a Cli,
    options: Options,
    dialect: Dialect,
    is_interactive: bool,
    is_interrupted: Arc<AtomicBool>,
    project: Project,
    session: Session,
    process: Option<Process>,
    /// Each build repeats the warnings of all files.
    warned: HashSet<(PathBuf, usize, String)>,
    /// An ML Basis file has stopped halfway. Another could name the files that never ran.
    has_broken_basis: bool,
}

pub fn run(cli: &Cli, file: Option<&Path>, mut options: Options) -> Result<u8> {
    if options.flags.scope.whole_program().is_some() {
        return Err(Error::Usage("a session is never a whole program; give `--scope imports` or `module`".to_owned()));
    } else if options.flags.target != Target::default() {
        return Err(Error::Usage("`repl` runs only on this machine, so it takes no other `--target`".to_owned()));
    } else if let Some(file) = file.filter(|file| !has_extension(file, &cli.sml.extensions())) {
        return Err(Error::Usage(format!("`repl` loads only Standard ML, which {} is not", file.display())));
    }
    let scratch = tempfile::tempdir().map_err(|cause| Error::io("write to", &std::env::temp_dir(), &cause))?;
    let first = file.map(readable).transpose()?;
    let folder = first.as_deref().and_then(Path::parent).unwrap_or(scratch.path());
    // A phrase may import a module of another language from the current folder.
    options.include.push(".".into());
    // The flag gives the modules a folder of their own, so that a session and a build do not undo each other's work.
    options.flags.control = "continuations,signals".parse().expect("these are the kinds of control");
    let dialect = cli.sml.dialect(options.flags.target)?;
    let mut input = Input::new(dialect, options.user_cache.as_ref().map(|cache| cache.join("repl-history")));
    let mut repl = Repl {
        cli,
        dialect,
        is_interactive: input.is_interactive(),
        is_interrupted: Arc::default(),
        project: Project::new(options.sources.clone(), folder, input.is_interactive()),
        session: Session::new(scratch.path()),
        process: None,
        warned: HashSet::new(),
        has_broken_basis: false,
        options,
    };
    let stop = repl.converse(first.as_deref(), &mut input).err();
    let ended = repl.process.take().map(Process::end).transpose();
    let (status, signal) = ended.map_err(|cause| Error::io("wait for", Path::new("the session"), &cause))?.unzip();
    match (stop, signal.flatten()) {
        (Some(Stop::Failed(error)), _) => Err(error),
        (_, Some(signal)) => {
            repl.console().fail(&Error::new(format!("signal {signal} has ended the session")));
            Ok(status.unwrap_or(1))
        }
        (Some(Stop::Gone(cause)), _) if status.is_none() || !has_hung_up(&cause) => {
            Err(Error::io("run", Path::new("the session"), &cause))
        }
        _ => Ok(status.unwrap_or(1)),
    }
}

fn has_hung_up(cause: &io::Error) -> bool {
    matches!(cause.kind(), io::ErrorKind::UnexpectedEof | io::ErrorKind::BrokenPipe | io::ErrorKind::ConnectionReset)
}

/// The absolute path of a file that is there.
fn readable(file: &Path) -> Result<PathBuf> {
    file.metadata().and_then(|_| std::path::absolute(file)).map_err(|cause| Error::io("read", file, &cause))
}

impl Repl<'_> {
    fn console(&self) -> Console {
        Console::new(self.cli.shared.color, self.cli.shared.message_format)
    }

    fn converse(&mut self, first: Option<&Path>, input: &mut Input) -> Result<(), Stop> {
        self.step(first, false, 0)?;
        if self.is_interactive {
            signal_hook::flag::register(signal_hook::consts::SIGINT, self.is_interrupted.clone())
                .map_err(Stop::Gone)?;
            console::eprint("Standard ML. End each phrase with `;`, and leave with Ctrl-D.\n");
        }
        while let Some(phrase) = input.next().map_err(|cause| Error::io("read", Path::new("standard input"), &cause))? {
            self.is_interrupted.store(false, Ordering::Relaxed);
            match self.phrase(phrase, 0) {
                Err(Stop::Failed(error)) => _ = self.console().fail(&error),
                other => other?,
            }
        }
        Ok(())
    }

    /// `depth` counts the files that have led to it by `use`.
    fn phrase(&mut self, phrase: Excerpt, depth: usize) -> Result<(), Stop> {
        let file = self.project.new_phrase(phrase);
        self.step(Some(&file), true, depth)
    }

    fn use_file(&mut self, path: &Path, depth: usize) -> Result<(), Stop> {
        if depth > DEEPEST_USE {
            return Err(Error::new(format!("`use` is nested over {DEEPEST_USE} deep at {}", path.display())).into());
        } else if has_extension(path, &["mlb"]) {
            if self.has_broken_basis {
                let message = "an earlier ML Basis file has stopped halfway, so no other can be used";
                return Err(Error::with_help(message, "start `modc repl` again").into());
            }
            return self.step(Some(&readable(path)?), false, depth);
        }
        // A build for each phrase would be slow, so the file is cut only where another may have to come in between.
        let file = excerpt::original(path, modc_driver::read_source(path)?);
        for run in phrases(&file.text, self.dialect).split_inclusive(|phrase| phrase.mentions_use) {
            let span = run[0].span.start..run[run.len() - 1].span.end;
            self.phrase(Excerpt::new(&file, span), depth)?;
        }
        Ok(())
    }

    /// Runs one more file of the project, and then those that it uses.
    fn step(&mut self, file: Option<&Path>, is_echoed: bool, depth: usize) -> Result<(), Stop> {
        let (console, is_interrupted) = (self.console(), self.is_interrupted.clone());
        // A phrase is done before a bar could be read.
        let progress = Cancellable { shown: if is_echoed { &() } else { &console }, is_cancelled: &is_interrupted };
        let sml = self.cli.sml.trusting(project::PRELUDE);
        let driver = Driver::new(&language::MOD, &sml, self.options.clone(), &progress);

        self.project.propose(file);
        let snapshot = is_echoed.then(|| driver.snapshot(&self.project.path, None)).transpose()?;
        if let Some(snapshot) = snapshot.as_ref().filter(|it| it.messages.iter().any(Message::is_error)) {
            self.show(&console, snapshot.messages.clone());
            return Err(Error::Source.into());
        }
        let checked = snapshot.as_ref().and_then(|it| Some((sml_names::Files(it.view(&driver)?), it.files.last()?)));
        let open = || checked.as_ref().and_then(|(files, last)| files.open(&last.identity));
        let names = open().map(|(unit, mut scope)| modc_front_sml::echoed_values(&unit, &mut *scope));
        let name = self.project.propose_with_values(file, &names.unwrap_or_default());

        let mut find = |symbol: &[u8]| self.process.as_mut()?.find(symbol);
        let addition = driver.add_to_session(&mut self.session, &self.project.path, &mut find);
        self.show(&console, driver.take_messages());
        let process = self.load(addition?).map_err(Stop::Gone)?;
        let mut outcome = process.step().map_err(Stop::Gone)?;
        let has_jumped = outcome.take_if(|it| it.name != name.as_bytes()).is_some();
        if let Some(((unit, mut scope), outcome)) = open().zip(outcome.as_ref()) {
            console::print(&modc_front_sml::echo(&unit, &mut *scope, &outcome.values, &mut |it| process.look(it)))?;
        }
        file.into_iter().for_each(|file| self.project.keep(file, outcome.is_some()));
        self.has_broken_basis |= outcome.is_none() && !is_echoed;
        if has_jumped {
            let message = "this phrase declares nothing, since a continuation has led to the end of an earlier one";
            return Err(Error::new(message).into());
        }
        // The program has said what went wrong.
        outcome.ok_or(Error::Source)?.used.iter().try_for_each(|path| self.use_file(path, depth + 1))
    }

    fn load(&mut self, addition: Addition) -> io::Result<&mut Process> {
        match addition {
            Addition::Executable(path) => {
                // In a pipe, the program would read ahead into the phrases that follow.
                let stdin = if self.is_interactive { Stdio::inherit() } else { Stdio::null() };
                Ok(self.process.insert(Process::start(&path, stdin)?))
            }
            Addition::Patches(patches) => {
                let process = self.process.as_mut().expect("the first addition is an executable");
                process.resume(&patches).map(|()| process)
            }
        }
    }

    fn show(&mut self, console: &Console, mut messages: Vec<Message>) {
        messages.retain(|message| match message {
            Message::Located(file, it, _) if !message.is_error() => {
                self.warned.insert((file.path.clone(), it.span.start, it.message.clone()))
            }
            _ => true,
        });
        messages.iter_mut().for_each(|message| self.project.restore(message));
        console.show(&messages);
    }
}
