//! One round of testing: a project is interpreted, built and run, and if it fails it is shrunk and kept.

use std::path::Path;
use std::{fs, io};

use crate::batch::Batch;
use crate::behaviour::Behaviour;
use crate::compiler::{Interpreted, Modc};
use crate::fault::Fault;
use crate::functors::Functors;
use crate::peer::{Opinion, Peer};
use crate::recipe::Language;
use crate::setting::Setting;

/// The interpreter has so many seconds for a project, and one more for each [`PROGRAMS_A_SECOND`] in it.
const SECONDS: usize = 3;
const PROGRAMS_A_SECOND: usize = 32;

#[derive(Clone)]
pub(crate) enum Subject {
    Batch(Batch),
    /// The versions of a project of functors, in the order of its edits.
    History(Vec<Functors>),
}

#[derive(Clone)]
pub struct Trial {
    pub(crate) subject: Subject,
    pub(crate) settings: Vec<Setting>,
    /// Whether it is built with `--verify`.
    pub(crate) verifies: bool,
    pub(crate) peer: Option<Peer>,
    /// How many programs were taken out of the batch because they did not run to their end in the interpreter.
    pub(crate) skipped: usize,
}

pub enum Verdict {
    Agrees,
    /// It agrees, and so does the peer.
    Confirmed,
    Fails(Fault),
}

impl Trial {
    pub fn run(&mut self, modc: &Modc) -> io::Result<Verdict> {
        let mut modc = modc.clone();
        modc.flags.extend(self.peer.iter().flat_map(Peer::flags_for_modc));
        let folder = tempfile::tempdir()?;
        let folder = folder.path();
        let outcome = match &mut self.subject {
            Subject::Batch(batch) => {
                let (language, count) = (batch.dialect.language(), batch.programs.len());
                let expected = interpret_batch(&modc, batch, folder)?;
                self.skipped += count - batch.programs.len();
                match expected {
                    Ok(None) => return Ok(Verdict::Agrees),
                    Ok(Some(expected)) => {
                        self.check_builds(&modc, folder, language, &expected)?.map_or(Ok(expected), Err)
                    }
                    Err(fault) => Err(fault),
                }
            }
            Subject::History(versions) => {
                let versions = versions.clone();
                self.check_history(&modc, folder, &versions)?
            }
        };
        Ok(match (outcome, &self.peer) {
            (Err(fault), _) => Verdict::Fails(fault),
            (Ok(_), None) => Verdict::Agrees,
            (Ok(ours), Some(peer)) => match peer.ask(folder, &ours)? {
                Opinion::Same => Verdict::Confirmed,
                Opinion::None => Verdict::Agrees,
                Opinion::Differs(fault) => Verdict::Fails(fault),
            },
        })
    }

    /// Builds the versions in turn in one folder. Gives the behaviour of the last.
    fn check_history(&self, modc: &Modc, folder: &Path, versions: &[Functors]) -> io::Result<Result<Behaviour, Fault>> {
        let mut expected = Behaviour::printing("");
        for version in versions {
            version.write(folder)?;
            expected = Behaviour::printing(version.output());
            let wrong = |detail| Fault { setting: None, kind: "wrong behaviour".into(), detail };
            // The generator bounds the calls that these projects make, so none has a reason to run into a limit.
            let fault = match modc.interpret(folder, Language::Sml, 10 * SECONDS)? {
                Interpreted::Ended(got) => expected.difference(&got).map(wrong),
                Interpreted::Stopped(_) => Some(wrong("It does not end.".into())),
                Interpreted::Failed(fault) => Some(fault),
            };
            if let Some(fault) = fault {
                return Ok(Err(fault));
            }
            if let Some(fault) = self.check_builds(modc, folder, Language::Sml, &expected)? {
                return Ok(Err(fault));
            }
        }
        Ok(Ok(expected))
    }

    fn check_builds(
        &self,
        modc: &Modc,
        folder: &Path,
        language: Language,
        expected: &Behaviour,
    ) -> io::Result<Option<Fault>> {
        let flags: &[&str] = if self.verifies { &["--verify"] } else { &[] };
        for &setting in &self.settings {
            let fault = match modc.build(folder, language.main_file(), setting, flags)? {
                None => modc.compare(folder, setting, expected)?,
                fault => fault,
            };
            if fault.is_some() {
                return Ok(fault);
            }
        }
        Ok(None)
    }

    /// Writes the failing project to `folder`, cut down in at most so many `attempts`, with a note of its fault. The whole
    /// project goes into a folder inside. Gives the fault as the small project shows it.
    pub fn keep(&self, modc: &Modc, mut fault: Fault, attempts: usize, folder: &Path) -> io::Result<Fault> {
        if folder.exists() {
            fs::remove_dir_all(folder)?;
        }
        self.subject.write(&folder.join("original"))?;
        let mut trial = Trial { settings: Vec::from_iter(fault.setting), ..self.clone() };
        let mut still_fails = |subject| {
            trial.subject = subject;
            match trial.run(modc) {
                Ok(Verdict::Fails(found)) if (found.setting, &found.kind) == (fault.setting, &fault.kind) => {
                    fault = found;
                    true
                }
                _ => false,
            }
        };
        let small = match &self.subject {
            Subject::Batch(batch) => {
                Subject::Batch(batch.shrink(attempts, |it| still_fails(Subject::Batch(it.clone()))))
            }
            Subject::History(versions) => {
                Subject::History(Functors::shrink(versions, attempts, |it| still_fails(Subject::History(it.to_vec()))))
            }
        };
        small.write(folder)?;
        let flags = self.peer.iter().flat_map(Peer::flags_for_modc).chain(self.verifies.then(|| "--verify".to_owned()));
        let flags: String = flags.map(|flag| flag + " ").collect();
        fs::write(folder.join("note.txt"), format!("{flags}{fault}\n"))?;
        Ok(fault)
    }
}

/// Writes the batch to the folder and interprets it, dropping each program that keeps it from running to its end.
/// Gives no behaviour if none is left.
fn interpret_batch(modc: &Modc, batch: &mut Batch, folder: &Path) -> io::Result<Result<Option<Behaviour>, Fault>> {
    while let Some(last) = batch.programs.len().checked_sub(1) {
        batch.write(folder)?;
        let output = match modc.interpret(folder, batch.dialect.language(), SECONDS + last / PROGRAMS_A_SECOND)? {
            Interpreted::Ended(seen) if Batch::running_after(&seen.stdout) >= last => return Ok(Ok(Some(seen))),
            Interpreted::Ended(Behaviour { stdout, .. }) | Interpreted::Stopped(stdout) => stdout,
            Interpreted::Failed(fault) => return Ok(Err(fault)),
        };
        batch.programs.remove(Batch::running_after(&output).min(last));
        fs::remove_dir_all(folder)?;
    }
    Ok(Ok(None))
}

impl Subject {
    fn write(&self, folder: &Path) -> io::Result<()> {
        match self {
            Subject::Batch(batch) => batch.write(folder),
            Subject::History(versions) if versions.len() == 1 => versions[0].write_as_case(folder),
            Subject::History(versions) => (1..)
                .zip(versions)
                .try_for_each(|(n, version)| version.write_as_case(&folder.join(format!("version{n}")))),
        }
    }
}
