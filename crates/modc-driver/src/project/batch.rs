//! Checks the files of a project side by side, with the result of checking them in order.
//!
//! What a file sees depends on what the earlier ones declare. For most files that can be [foreseen](Prescan), so the
//! pass goes on and leaves them in a batch. Any other file ends the batch. The batch runs in parallel, each file after
//! those whose names it mentions, and then each file's answers are confirmed in order.

use std::sync::{Mutex, OnceLock};

use modc_ir::Diagnostic;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::ask::{Asker, Context};
use super::outline::File;
use super::pass::{Done, ProjectPass, Seen};
use super::record::Record;
use super::rule::{Description, Rule};
use super::{FileToCheck, Lookup, Name, Prescan};
use crate::sync::lock;
use crate::{Result, schedule};

/// An edit that needs more than this has many files checked again, which is better done in parallel.
const MAX_EARLY_ENDS: usize = 8;

/// A file with its record from the cache, or else a prescan.
struct QueuedFile {
    file: File,
    cached: Option<Record>,
    prescan: Option<Prescan>,
}

struct Job {
    module: usize,
    file: File,
    seen: Seen,
    cached: Mutex<Option<Record>>,
    /// What the later files take it to declare, sorted.
    foreseen: Option<Vec<Name>>,
}

#[derive(Default)]
struct Batch {
    jobs: Vec<Job>,
    needs: Vec<Vec<usize>>,
    by_module: FxHashMap<usize, usize>,
    /// Whether some file has declared other names than were foreseen.
    was_misled: bool,
    early_ends: usize,
}

impl ProjectPass {
    /// Checks the outline's files, or the first of them. The result is that of [`ProjectPass::evaluate`].
    pub fn check_members(
        &mut self,
        context: Context<'_>,
        rules: &[Rule],
        files: Vec<File>,
    ) -> Result<Vec<(Description, Diagnostic)>> {
        let (driver, first, is_alone) = (context.driver, self.first_member(), files.len() == 1);
        let prepare = |(index, file): (usize, File)| {
            let cached = driver.timed("reading the cache", || context.recall(self, first + index, &file));
            let prescan = || driver.projects().prescan(&FileToCheck::new(&self.identities[first + index], &file));
            let prescan = (cached.is_none() && !is_alone).then(|| driver.timed("front end", prescan));
            QueuedFile { file, cached, prescan }
        };
        let entries = files.into_par_iter().enumerate().map(prepare).collect();
        let (unbound, was_misled) = self.check_entries(context, rules, entries)?;
        if !was_misled {
            return Ok(unbound);
        }
        let again = |Done { record, file, failed, .. }| {
            let cached = (!failed).then_some(Record { is_foreseen: false, ..record });
            Some(QueuedFile { file: file?.0, cached, prescan: None })
        };
        let entries = self.done[first..].iter_mut().filter_map(OnceLock::take).filter_map(again).collect();
        self.may_lack_names = false;
        Ok(self.check_entries(context, rules, entries)?.0)
    }

    fn check_entries(
        &mut self,
        context: Context<'_>,
        rules: &[Rule],
        entries: Vec<QueuedFile>,
    ) -> Result<(Vec<(Description, Diagnostic)>, bool)> {
        let (mut entries, mut batch) = (entries.into_iter(), Batch::default());
        let unbound = self.evaluate(rules, |pass, module, seen| {
            entries.next().map_or(Ok(None), |entry| batch.add(pass, context, module, seen, entry))
        })?;
        batch.run(self, context)?;
        Ok((unbound, batch.was_misled))
    }
}

impl Batch {
    /// Gives the names that the file is going to declare, if it is left for later.
    fn add(
        &mut self,
        pass: &mut ProjectPass,
        context: Context<'_>,
        module: usize,
        seen: Seen,
        entry: QueuedFile,
    ) -> Result<Option<Vec<Name>>> {
        let QueuedFile { file, mut cached, prescan } = entry;
        let (mut needs, mut asks_anywhere) = (Vec::new(), false);
        if !self.jobs.is_empty() {
            let questions = cached.iter().flat_map(|record| record.questions.all());
            let asked = questions.inspect(|(lookup, _)| asks_anywhere |= *lookup == Lookup::Anywhere);
            let mentions = asked.map(|(_, name)| name).chain(prescan.iter().flat_map(|it| it.mentions.iter().cloned()));
            needs.extend(mentions.filter_map(|name| self.by_module.get(&pass.binding(seen.names, &name)?.module)));
        }
        if asks_anywhere || cached.is_some() && !needs.is_empty() && self.ends_early() {
            self.run(pass, context)?;
            needs.clear();
        }
        let mut foreseen = match cached.as_ref().filter(|record| record.is_foreseen) {
            Some(record) => Some(record.exports.iter().map(|export| export.name.clone()).collect()),
            None => prescan.and_then(|prescan| prescan.declares),
        };
        if let Some(mut record) = cached.take_if(|_| needs.is_empty())
            && Asker::new(pass, context, module, seen).confirm(&file, &mut record)
        {
            pass.done[module] = Done::new(record, Some((file, seen))).into();
            return Ok(None);
        }
        if let Some(names) = &mut foreseen {
            names.sort_unstable();
            names.dedup();
        }
        self.by_module.insert(module, self.jobs.len());
        self.needs.push(needs);
        self.jobs.push(Job { module, file, seen, cached: Mutex::new(cached), foreseen: foreseen.clone() });
        if foreseen.is_none() {
            self.run(pass, context)?;
        }
        Ok(foreseen)
    }

    /// Whether to run now for a cached file that needs the batch. After a small edit, all the files that depend on the
    /// edited one are then confirmed at once, and none of them waits in a batch.
    fn ends_early(&mut self) -> bool {
        self.early_ends += 1;
        self.early_ends <= MAX_EARLY_ENDS
    }

    fn run(&mut self, pass: &mut ProjectPass, context: Context<'_>) -> Result<()> {
        let (jobs, needs) = (std::mem::take(&mut self.jobs), std::mem::take(&mut self.needs));
        self.by_module.clear();
        let check = |pass: &ProjectPass, job: &Job| {
            let asker = Asker::new(pass, context, job.module, job.seen);
            asker.check(job.file.clone(), lock(&job.cached).take(), job.foreseen.as_deref())
        };
        if jobs.len() > 1 {
            schedule::run(&needs, |index| {
                context.driver.go_on()?;
                Ok(_ = pass.done[jobs[index].module].set(check(pass, &jobs[index])))
            })?;
        }
        for job in &jobs {
            context.driver.go_on()?;
            // A partial interface excuses a missing name, but only in the files after it.
            let holds = |done: &Done| {
                !(done.failed && pass.may_lack_names)
                    && Asker::new(pass, context, job.module, job.seen).changed(&done.record.questions).is_none()
            };
            if !pass.done[job.module].get().is_some_and(holds) {
                pass.done[job.module] = check(pass, job).into();
            }
            let done = pass.done[job.module].get().expect("it has just been checked");
            self.was_misled |= job.foreseen.is_some() && !done.record.is_foreseen;
            pass.may_lack_names |= done.is_partial;
        }
        pass.take_fault()
    }
}
