//! `modc explain`: what became of a call, and why.
//!
//! A [`CallTable`] joins what the analysis and the optimiser say of each call in the source. [`words`] turns that into
//! an [`account`] in sentences, which `text`, JSON and the HTML page all show. [`Trials`] finds the flags that would
//! do better by trying them.

pub mod account;
mod at;
mod call_table;
pub mod hook;
mod text;
mod trials;
pub mod words;

use std::path::Path;

use modc_driver::{Driver, DryRun, LoadedProgram, Message, Result};
use serde_json::json;

pub use at::At;
use call_table::call_places;
pub use call_table::{CallTable, CopyOutcome, Counts, Kind};
pub use trials::{Trials, is_small};
use words::{Detail, Narrator};

pub struct ExplainRequest {
    pub at: At,
    /// Whether to show every copy and target, and the copies that are not in the executable.
    pub all: bool,
    /// Whether to try the other flags on the whole program, however long that takes.
    pub tries_all: bool,
    pub is_json: bool,
}

impl ExplainRequest {
    /// For the program whose main module is in `file`.
    pub fn answer(&self, driver: &Driver<'_>, file: &Path) -> Result<String> {
        let (subject, dry_run) = dry_run(driver, file)?;
        let call_table = CallTable::at(&dry_run, self.at.calls(&dry_run, &call_places(&dry_run))?);
        let trials = Trials::run(driver, &subject, &call_table, self.tries_all)?;
        let narrator = Narrator::new(&call_table, if self.all { Detail::ALL } else { Detail::USUAL });
        let calls: Vec<_> = call_table.calls.keys().map(|place| (*place, narrator.call(*place, &trials))).collect();
        Ok(if self.is_json {
            let calls: Vec<_> = calls.into_iter().map(|(_, call)| call).collect();
            format!("{:#}\n", json!({ "schema": 1, "calls": calls }))
        } else {
            calls.iter().map(|(place, call)| text::call(&dry_run, *place, call)).collect::<Vec<_>>().join("\n")
        })
    }
}

/// What a build makes of the program in `file`. If that was much work, it says how to save it.
pub fn dry_run(driver: &Driver<'_>, file: &Path) -> Result<(LoadedProgram, DryRun)> {
    let subject = driver.load(file)?;
    let dry_run = driver.dry_run(&subject)?;
    if !is_small(&dry_run) && dry_run.parts.last().is_some_and(|main| !main.is_built()) {
        let note = "this is much quicker after a build of these sources, with the same flags and build folder";
        driver.tell([Message::Note(note.to_owned())]);
    }
    Ok((subject, dry_run))
}
