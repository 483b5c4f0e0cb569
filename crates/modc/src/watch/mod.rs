//! `modc watch`: a round of checking or building after each change, on sources that stay in memory.

mod changes;
mod flags;
mod program;

use std::path::Path;
use std::time::Instant;

use modc_driver::project::ProjectFrontend;
use modc_driver::{Driver, Error, Message, Options, Report, Result, has_extension};

use crate::cli::Cli;
use crate::console::{self, Cancellable, Console, messages};
use crate::{language, report};
use changes::Changes;
pub use flags::Watch;
use program::ChildProgram;

impl Watch {
    /// Returns only if it cannot go on.
    pub fn run(&self, cli: &Cli, options: Options) -> Result<u8> {
        self.file.metadata().map_err(|cause| Error::io("read", &self.file, &cause))?;
        // A round that fails early never comes to this, and still writes its report.
        let output = (!self.check).then_some(&*self.product.output);
        Driver::new(&language::MOD, &cli.sml, options.clone(), &()).check_outputs(output, [&*self.file].into_iter())?;
        let program = ChildProgram::new()?;
        self.repeat(cli, &options, &program).inspect_err(|_| program.stop())
    }

    fn repeat(&self, cli: &Cli, options: &Options, program: &ChildProgram) -> Result<u8> {
        let mut changes = Changes::new(&self.file, options)?;
        let mut rounds = 0;
        loop {
            let console = Console::new(cli.shared.color, cli.shared.message_format);
            let progress = Cancellable { shown: &console, is_cancelled: changes.is_pending() };
            let (driver, start) = (Driver::new(&language::MOD, &cli.sml, options.clone(), &progress), Instant::now());
            let (result, mut messages) = (self.round(cli, &driver), messages(&driver));
            options.sources.take_reads();
            if matches!(result, Err(Error::Cancelled)) {
                messages.clear();
            }
            console.show(&messages);
            match result {
                Err(Error::Cancelled) => {}
                Err(error @ Error::Usage(_)) => return Err(error),
                _ => {
                    rounds += 1;
                    result.as_ref().err().map(|error| console.fail(error));
                    if cli.shared.timings {
                        console::eprint(&report::timings(&driver.timings(), start.elapsed()));
                    }
                    let done = match result {
                        Ok(Some(_)) => format!("built {}", self.product.output.display()),
                        Ok(None) => "found no errors".to_owned(),
                        Err(_) => "failed".to_owned(),
                    };
                    let seconds = start.elapsed().as_secs_f64();
                    deliver(cli, rounds, &result).err().map(|error| console.fail(&error));
                    console.show(&[Message::Note(format!("{done} in {seconds:.2} s; waiting for changes"))]);
                    if self.run && result.is_ok() {
                        let command = driver.launcher(&Path::new(".").join(&self.product.output));
                        let started = command.and_then(|mut command| program.restart(command.args(&self.args)));
                        started.err().map(|error| console.fail(&error));
                    }
                }
            }
            changes.wait(result.is_err(), || {
                program.ended().into_iter().for_each(|how| console.show(&[Message::Note(how)]));
            })?;
        }
    }

    fn round(&self, cli: &Cli, driver: &Driver<'_>) -> Result<Option<Report>> {
        // A build checks all files of a project first, but starts on the code of other modules as soon as it can.
        if self.check || !has_extension(&self.file, &cli.sml.extensions()) {
            driver.diagnose(&self.file)?;
            if self.check {
                return Ok(None);
            }
            driver.take_messages();
        }
        Ok(Some(driver.build(&self.file, Some(&self.product.output))?.report))
    }
}

/// Writes what `--report` and `--stats` ask for. A round that has built nothing has no modules.
fn deliver(cli: &Cli, round: usize, result: &Result<Option<Report>>) -> Result<()> {
    let built = result.as_ref().ok().and_then(Option::as_ref);
    if let Some(path) = &cli.shared.report {
        let nothing = Report { modules: Vec::new(), calls: Default::default(), linked: false };
        let mut json: serde_json::Value = report::json(built.unwrap_or(&nothing)).parse().expect("a report is JSON");
        json["round"] = round.into();
        json["succeeded"] = result.is_ok().into();
        // On standard output each is a line.
        match path == "-" {
            true => console::print(&format!("{json}\n"))?,
            false => replace(path, &format!("{json:#}\n")).map_err(|cause| Error::io("write", path, &cause))?,
        }
    }
    built.filter(|_| cli.shared.stats).map_or(Ok(()), |built| console::print(&report::text(built)))
}

/// Whoever waits for the file never sees half of it.
fn replace(path: &Path, text: &str) -> std::io::Result<()> {
    if path.symlink_metadata().is_ok_and(|found| !found.is_file()) {
        return std::fs::write(path, text);
    }
    let draft = path.with_added_extension(format!("{}.tmp", std::process::id()));
    std::fs::write(&draft, text).and_then(|()| std::fs::rename(&draft, path))
}
