//! What a run has covered.

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

use crate::program::Program;
use crate::recipe::{Dialect, Language, Size};
use crate::trial::{Subject, Trial, Verdict};

/// Counts under a group and a name. It displays as a line for each group, and reads back from that.
///
/// ```text
/// language: .mod 600, Standard ML 412
/// ```
///
/// Outside the group `run`, only programs that agreed are counted, and ready-made modules are not part of a program.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tally(BTreeMap<String, BTreeMap<String, u64>>);

impl Tally {
    pub fn get(&self, group: &str, name: &str) -> u64 {
        self.0.get(group).and_then(|counts| counts.get(name)).copied().unwrap_or(0)
    }

    pub fn entry(&mut self, group: &str, name: &str) -> &mut u64 {
        self.0.entry(group.to_owned()).or_default().entry(name.to_owned()).or_default()
    }

    fn add(&mut self, group: &str, name: &str, count: usize) {
        *self.entry(group, name) += count as u64;
    }

    pub fn record(&mut self, trial: &Trial, verdict: &Verdict) {
        let count = if let Subject::Batch(batch) = &trial.subject { batch.programs.len() } else { 1 };
        let fails = matches!(verdict, Verdict::Fails(_));
        self.add("run", "trials", 1);
        self.add("run", "failed trials", usize::from(fails));
        self.add("run", "programs tried", count + trial.skipped);
        self.add("run", "skipped", trial.skipped);
        self.add("run", "agreed", if fails { 0 } else { count });
        if fails {
            return;
        }
        for setting in &trial.settings {
            self.add("analysis", setting.cfa, count);
            self.add("scope", setting.scope, count);
        }
        self.add("checked", "with --verify", if trial.verifies { count } else { 0 });
        self.add("checked", "by a peer", if matches!(verdict, Verdict::Confirmed) { count } else { 0 });
        match &trial.subject {
            Subject::Batch(batch) => batch.programs.iter().for_each(|program| self.record_program(program)),
            Subject::History(versions) => {
                self.record_text("Standard ML", "project of functors", &versions[0].to_string());
            }
        }
    }

    fn record_program(&mut self, program: &Program) {
        let own = || program.modules.iter().filter(|module| !module.is_ready_made);
        let text: String = own().map(|module| module.body()).collect();
        let size = match program.recipe.size {
            Size::Small => "small",
            Size::Medium => "medium",
            Size::Large => "large",
        };
        let language = match program.recipe.dialect {
            Dialect::Mod | Dialect::PureMod => ".mod",
            Dialect::PortableSml | Dialect::ExtendedSml | Dialect::ThreadedSml => "Standard ML",
            Dialect::Mixed => "mixed",
            Dialect::Core => "Core",
        };
        self.record_text(language, size, &text);
        self.add("with", "trusted Core", usize::from(text.contains(" trusted\n")));
        // Plain `real` is a machine type too, but nearly every program has that, as nearly all Core has some other.
        let has_machine_type = own()
            .filter(|module| module.language != Language::Core)
            .flat_map(|module| &module.decls)
            .any(|decl| decl.any(&|expr| expr.ty.is_machine() && expr.ty.structure() != "Real"));
        self.add("with", "machine types", usize::from(has_machine_type));
        self.add("with", "continuations or threads", usize::from(text.contains("Resume.")));
        let may_end = program.recipe.ends_abruptly && program.recipe.dialect != Dialect::PureMod;
        self.add("with", "an exit or an unguarded end", usize::from(may_end));
    }

    fn record_text(&mut self, language: &str, size: &str, text: &str) {
        self.add("language", language, 1);
        self.add("size", size, 1);
        self.add("text", "lines", text.lines().count());
        self.add("text", "bytes", text.len());
        self.add("with", "functors", usize::from(text.contains("functor ")));
    }

    /// A sentence on the mean size of the programs that agreed.
    pub fn means(&self) -> String {
        let [lines, bytes] = ["lines", "bytes"].map(|unit| self.get("text", unit) / self.get("run", "agreed").max(1));
        format!("On average a program has {lines} lines and {bytes} bytes.")
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|(group, counts)| {
            let counts: Vec<String> = counts.iter().map(|(name, count)| format!("{name} {count}")).collect();
            writeln!(f, "{group}: {}", counts.join(", "))
        })
    }
}

impl FromStr for Tally {
    type Err = String;

    fn from_str(text: &str) -> Result<Tally, String> {
        let counted = |item: &str| item.rsplit_once(' ').and_then(|(name, n)| Some((name.to_owned(), n.parse().ok()?)));
        let group = |line: &str| {
            let (group, counts) = line.split_once(": ")?;
            Some((group.to_owned(), counts.split(", ").map(counted).collect::<Option<_>>()?))
        };
        let groups =
            (1..).zip(text.lines()).map(|(n, line)| group(line).ok_or(format!("line {n} is not part of a tally")));
        groups.collect::<Result<_, _>>().map(Tally)
    }
}
