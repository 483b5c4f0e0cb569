//! `modc explain`: what became of a call, and why.
//!
//! A [`Survey`] joins what the analysis and the optimiser say of each call in the source. [`words`] turns that into
//! an [`account`] in sentences, which `text`, JSON and the HTML page all show. [`Trials`] finds the flags that would
//! do better by trying them.

pub mod account;
mod at;
pub mod hook;
mod survey;
mod text;
mod trials;
pub mod words;

use std::path::Path;

use modc_driver::{Driver, Message, Result, Study, Subject};
use serde_json::json;

pub use at::At;
use survey::call_places;
pub use survey::{Counts, Kind, Outcome, Survey};
pub use trials::{Trials, is_small};
use words::{Detail, Narrator};

pub struct Question {
    pub at: At,
    /// Whether to show every copy and target, and the copies that are not in the executable.
    pub all: bool,
    /// Whether to try the other flags on the whole program, however long that takes.
    pub tries_all: bool,
    pub is_json: bool,
}

impl Question {
    /// For the program whose main module is in `file`.
    pub fn answer(&self, driver: &Driver<'_>, file: &Path) -> Result<String> {
        let (subject, study) = study(driver, file)?;
        let survey = Survey::at(&study, self.at.calls(&study, &call_places(&study))?);
        let trials = Trials::run(driver, &subject, &survey, self.tries_all)?;
        let narrator = Narrator::new(&survey, if self.all { Detail::ALL } else { Detail::USUAL });
        let calls: Vec<_> = survey.calls.keys().map(|place| (*place, narrator.call(*place, &trials))).collect();
        Ok(if self.is_json {
            let calls: Vec<_> = calls.into_iter().map(|(_, call)| call).collect();
            format!("{:#}\n", json!({ "schema": 1, "calls": calls }))
        } else {
            calls.iter().map(|(place, call)| text::call(&study, *place, call)).collect::<Vec<_>>().join("\n")
        })
    }
}

/// What a build makes of the program in `file`. If that was much work, it says how to save it.
pub fn study(driver: &Driver<'_>, file: &Path) -> Result<(Subject, Study)> {
    let subject = driver.subject(file)?;
    let study = driver.study(&subject)?;
    if !is_small(&study) && study.parts.last().is_some_and(|main| !main.is_built()) {
        let note = "this is much quicker after a build of these sources, with the same flags and build folder";
        driver.tell([Message::Note(note.to_owned())]);
    }
    Ok((subject, study))
}
