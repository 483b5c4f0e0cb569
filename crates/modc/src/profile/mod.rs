//! `modc profile`: runs a program that samples itself, and reports where its time or its allocation went.
//!
//! | in | does |
//! | --- | --- |
//! | `stacks` | Reads the samples, and turns their addresses into functions and lines of the source. |
//! | `tally` | Adds them up by function, by line and by call. |
//! | `tables` | Prints that as text or JSON. |
//! | `flame`, `page` | Put a flame graph and the tables above the page of `modc analyze`. |

mod flame;
mod page;
mod stacks;
mod tables;
mod tally;

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;
use std::process::ExitStatus;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::{fs, io};

use clap::{Args, ValueEnum};
use modc_abi::samples::{ALLOCATION_VARIABLE, TIME_VARIABLE};
use modc_driver::{Driver, Error, Executable, Message, Result};
use signal_hook::consts::SIGINT;
use signal_hook::flag;

use crate::console::{self, Console};
use crate::explain::{self, CallTable};
use stacks::{Measure, Stacks};
use tally::Tally;

/// With fewer samples, a share may be off by five points or more.
const FEW_SAMPLES: usize = 100;

#[derive(Args)]
pub struct Profile {
    /// The main module, or an ML Basis file
    pub file: PathBuf,
    /// Measure the bytes that are allocated, in place of time
    #[arg(long)]
    alloc: bool,
    #[arg(long, value_enum, default_value_t)]
    format: OutputFormat,
    /// Write the report here, and leave standard output to the program
    #[arg(short, long, value_name = "PATH")]
    pub output: Option<PathBuf>,
    /// List every function, line and call that was sampled
    #[arg(long)]
    all: bool,
    /// The program's arguments; put `--` before them if one starts with `-`
    #[arg(value_name = "ARG")]
    args: Vec<OsString>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
enum OutputFormat {
    #[default]
    #[value(alias = "human")]
    Text,
    Json,
    /// One page with a flame graph, the source, and an explanation of each call
    Html,
}

impl Profile {
    /// Gives the exit status. A program that fails or is interrupted still gets its report.
    pub fn run(&self, driver: &Driver<'_>, executable: Executable, console: &Console) -> Result<u8> {
        let (status, samples) = self.sample(driver, executable)?;
        let unit = if self.alloc { Measure::Bytes } else { Measure::Nanoseconds };
        let stacks = Stacks::read(&samples, unit)
            .ok_or_else(|| Error::new(format!("the program ended before it took any sample ({status})")))?;
        let report = self.report(driver, &stacks);
        // The build has given its warnings already.
        driver.take_messages();
        match &self.output {
            Some(path) => fs::write(path, report?).map_err(|cause| Error::io("write", path, &cause))?,
            None => console::print(&report?)?,
        }
        if !status.success() {
            console.show(&[Message::Warning(format!("the program failed ({status}); the profile covers what it ran"))]);
        } else if stacks.samples < FEW_SAMPLES {
            let note = format!("{} samples make a rough profile; a longer run gives more", stacks.samples);
            console.show(&[Message::Note(note)]);
        }
        Ok((!status.success()).into())
    }

    fn sample(&self, driver: &Driver<'_>, executable: Executable) -> Result<(ExitStatus, Vec<u8>)> {
        let file = tempfile::NamedTempFile::with_prefix("modc-samples-");
        let file = file.map_err(|cause| Error::io("write in", &std::env::temp_dir(), &cause))?;
        let [time, allocation] = [TIME_VARIABLE, ALLOCATION_VARIABLE].map(|name| OsStr::from_bytes(name.to_bytes()));
        let mut command = driver.launcher(&executable.path)?;
        command.args(&self.args).env_remove(time).env(if self.alloc { allocation } else { time }, file.path());
        if self.output.is_none() {
            command.stdout(io::stderr());
        }
        let path = executable.path.clone();
        let failed = |cause| Error::io("run", &path, &cause);
        // Ctrl-C reaches both processes, and must end only the program.
        let is_fatal = Arc::new(AtomicBool::new(false));
        flag::register_conditional_default(SIGINT, is_fatal.clone()).map_err(failed)?;
        let mut child = command.spawn().map_err(failed)?;
        // Other builds need not wait for the program.
        let kept = executable.is_temporary().then_some(executable);
        let status = child.wait().map_err(failed)?;
        // The signal that has ended the program may still be on its way here, so only a second one stops the report.
        flag::register(SIGINT, is_fatal).map_err(failed)?;
        drop(kept);
        Ok((status, fs::read(file.path()).map_err(|cause| Error::io("read", file.path(), &cause))?))
    }

    fn report(&self, driver: &Driver<'_>, stacks: &Stacks) -> Result<String> {
        let (subject, dry_run) = explain::dry_run(driver, &self.file)?;
        let places = stacks.places(&dry_run);
        let call_table = match self.format {
            OutputFormat::Html => CallTable::new(&dry_run, None),
            _ => CallTable::at(&dry_run, places.iter().flatten().copied().collect()),
        };
        let tally = Tally::new(stacks, places, &call_table);
        Ok(match self.format {
            OutputFormat::Text => tables::text(&tally, self.all),
            OutputFormat::Json => tables::json(&tally),
            OutputFormat::Html => {
                let section = page::Section { tally: &tally, is_whole: self.all };
                crate::analyze::page::html(driver, &subject, &call_table, false, Some(&section))?
            }
        })
    }
}
