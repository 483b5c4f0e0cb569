//! Standard ML projects made of functors, with their output, and edits of them.
//!
//! Every structure, argument and result matches one signature, `ITEM`, so any functor can be applied to anything. What
//! its types stand for and how its members are written differs from one to the next. *Probes* use the members and print
//! the results, and [`reference`](crate::reference) works out what that prints.

mod apply;
mod choices;
mod item;
mod project;
mod scope;
mod types;
mod writer;

use std::ops::RangeInclusive;
use std::path::Path;
use std::{fmt, fs, io};

use fastrand::Rng;

pub use choices::Edit;

use crate::reference::{Outcome, evaluate};
use choices::Choices;
use writer::Writer;

/// Bounds that keep a project quick to build and to run. Edits may take it past the second.
const CALLS: usize = 300_000;
const APPLICATIONS: RangeInclusive<usize> = 12..=48;

/// Displays as all its sources, each under its name.
#[derive(Clone, Debug)]
pub struct Functors {
    choices: Choices,
    sources: Vec<(String, String)>,
    output: String,
    applications: usize,
}

impl Functors {
    pub fn new(seed: u64) -> Functors {
        let mut rng = Rng::with_seed(seed);
        loop {
            let found = Functors::from_choices(Choices { seed: rng.u64(..), ..Choices::default() }, 2 * CALLS / 3);
            if let Some(project) = found.filter(|project| APPLICATIONS.contains(&project.applications)) {
                return project;
            }
        }
    }

    fn from_choices(mut choices: Choices, calls: usize) -> Option<Functors> {
        choices.made.clear();
        choices.optional.clear();
        let mut writer = Writer { choices, functors: Vec::new(), applied: Vec::new() };
        let sources = writer.sources();
        let Outcome { output, applications } = evaluate(sources.iter().map(|(_, text)| text.as_str()), calls)?;
        Some(Functors { choices: writer.choices, sources, output, applications })
    }

    /// What the program must print.
    pub fn output(&self) -> &str {
        &self.output
    }

    /// The project after an edit of this kind, or after a new comment if it has no room for one.
    pub fn edited(&self, edit: Edit, seed: u64) -> Functors {
        let mut decisions: Vec<_> = self.choices.made.iter().filter(|(kind, _)| *kind == edit).collect();
        Rng::with_seed(seed).shuffle(&mut decisions);
        let mut versions = decisions.into_iter().filter_map(|(_, name)| {
            let mut choices = self.choices.clone();
            *choices.edits.entry(name.clone()).or_default() += 1;
            Functors::from_choices(choices, CALLS)
        });
        versions.find(|version| version.sources != self.sources).unwrap_or_else(|| self.edited(Edit::Comment, seed))
    }

    /// The seed's project, and its versions after each of so many edits. Consecutive seeds take the kinds in turn.
    pub fn history(seed: u64, edits: usize) -> Vec<Functors> {
        let (mut rng, kinds) = (Rng::with_seed(seed), Edit::ALL.len());
        let mut versions = vec![Functors::new(seed)];
        for step in 0..edits {
            let edit = Edit::ALL[((seed % kinds as u64) as usize * edits + step) % kinds];
            versions.push(versions[step].edited(edit, rng.u64(..)));
        }
        versions
    }

    /// Takes versions and then declarations out of a history while it still fails, asking at most `attempts` times.
    pub fn shrink(history: &[Functors], attempts: usize, mut fails: impl FnMut(&[Functors]) -> bool) -> Vec<Functors> {
        let (mut best, mut attempts) = (history.to_vec(), 0..attempts);
        for index in (0..best.len()).rev() {
            let candidate = [&best[..index], &best[index + 1..]].concat();
            if !candidate.is_empty() && attempts.next().is_some() && fails(&candidate) {
                best = candidate;
            }
        }
        let mut tried = Vec::new();
        while let Some(name) = best.iter().flat_map(|it| &it.choices.optional).find(|name| !tried.contains(*name))
            && attempts.next().is_some()
        {
            tried.push(name.clone());
            let without = |version: &Functors| {
                let mut choices = version.choices.clone();
                choices.dropped.insert(name.clone());
                Functors::from_choices(choices, CALLS)
            };
            if let Some(candidate) = best.iter().map(without).collect::<Option<Vec<_>>>().filter(|it| fails(it)) {
                best = candidate;
            }
        }
        best
    }

    /// Writes the project with its `expected` output, as a folder of `tests/cases` has it.
    pub fn write_as_case(&self, folder: &Path) -> io::Result<()> {
        self.write(folder)?;
        fs::write(folder.join("expected"), &self.output)
    }

    /// Writes `main.mlb` and its sources. A file that is already right keeps its time, as Make needs.
    pub fn write(&self, folder: &Path) -> io::Result<()> {
        fs::create_dir_all(folder)?;
        let listed: String = self.sources.iter().map(|(name, _)| format!("{name}\n")).collect();
        let quiet = r#"ann "redundantMatch ignore" "redundantRaise ignore" in"#;
        let project = ("main.mlb".to_owned(), format!("$(SML_LIB)/basis/basis.mlb\n{quiet}\n{listed}end\n"));
        for (name, text) in self.sources.iter().chain([&project]) {
            if fs::read_to_string(folder.join(name)).ok().as_ref() != Some(text) {
                fs::write(folder.join(name), text)?;
            }
        }
        Ok(())
    }
}

impl fmt::Display for Functors {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.sources.iter().try_for_each(|(name, text)| writeln!(f, "(* {name} *)\n{text}"))
    }
}
