//! Answers one file's questions about the names of others, and notes them. Any thread may do so.
//!
//! The library's files are checked as they are asked for.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use modc_ir::Severity;
use smol_str::SmolStr;

use super::outline::File;
use super::pass::{Done, ProjectPass, Seen, Stores};
use super::questions::{Answer, Question, Questions};
use super::record::Record;
use super::{CheckedFile, FileToCheck, Lookup, Name, Names};
use crate::store::Store;
use crate::sync::lock;
use crate::{Driver, Error, Interface};

/// What the work on a pass needs, and must not keep.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub driver: &'a Driver<'a>,
    pub stores: Stores<'a>,
}

impl<'a> Context<'a> {
    /// The store and the name of what is kept about a file or a part of it.
    pub fn entry(self, pass: &ProjectPass, module: usize, file: &File, name: &str) -> Option<(&'a Store, String)> {
        match file.is_shared {
            // Projects may use different versions of a library.
            true => Some((self.stores.library?, format!("{name}-{}", file.key(&pass.identities[module])))),
            false if pass.is_library(module) => Some((self.stores.library?, name.to_owned())),
            false => Some((self.stores.project?, name.to_owned())),
        }
    }

    pub fn recall(self, pass: &ProjectPass, module: usize, file: &File) -> Option<Record> {
        let identity = &pass.identities[module];
        let (store, name) = self.entry(pass, module, file, &format!("{identity}-names"))?;
        store.recall(&name, file.key(identity))
    }

    fn remember(self, pass: &ProjectPass, module: usize, file: &File, record: &Record) {
        let identity = &pass.identities[module];
        let entry = self.entry(pass, module, file, &format!("{identity}-names")).filter(|_| !pass.has_fault());
        let Some((store, name)) = entry else { return };
        if let Err(error) = self.driver.timed("writing the cache", || store.remember(&name, file.key(identity), record))
        {
            pass.note_fault(error);
        }
    }
}

pub(super) struct Asker<'a> {
    pub pass: &'a ProjectPass,
    pub context: Context<'a>,
    module: usize,
    seen: Seen,
    /// The library's files that this thread is checking, outermost first.
    open: Vec<usize>,
    pub questions: Questions,
    /// Spent so far on checking other files, which happens in the midst of the work on this one.
    pub elsewhere: Duration,
}

impl<'a> Asker<'a> {
    pub fn new(pass: &'a ProjectPass, context: Context<'a>, module: usize, seen: Seen) -> Asker<'a> {
        Asker {
            pass,
            context,
            module,
            seen,
            open: Vec::new(),
            questions: Questions::default(),
            elsewhere: Duration::ZERO,
        }
    }

    /// One that is for no file.
    pub fn outside(pass: &'a ProjectPass, context: Context<'a>) -> Asker<'a> {
        Asker::new(pass, context, usize::MAX, Seen::default())
    }

    /// Checks a file of the library, unless that is done. Two threads may both do it, and get the same.
    pub fn load(&mut self, module: usize) {
        let pass = self.pass;
        if !pass.is_library(module) || pass.done[module].get().is_some() || pass.has_fault() {
            return;
        } else if let Some(first) = self.open.iter().position(|&open| open == module) {
            let cycle = self.open[first..].iter().chain([&module]).map(|&it| pass.library.files[it].path);
            let cycle = cycle.collect::<Vec<_>>().join(" -> ");
            return pass.note_fault(Error::Internal(format!("the library's files form a cycle: {cycle}")));
        }
        let (start, source) = (Instant::now(), Arc::new(pass.library.source(module)));
        let file = File { source, settings: pass.library.settings.clone(), is_shared: false };
        let cached = self.context.driver.timed("reading the cache", || self.context.recall(pass, module, &file));
        let open = [&self.open[..], &[module]].concat();
        let done =
            Asker { open, ..Asker::new(pass, self.context, module, pass.internal.into()) }.check(file, cached, None);
        let _ = pass.done[module].set(done);
        self.elsewhere += start.elapsed();
    }

    fn answer(&mut self, (lookup, name): &Question) -> Option<Answer> {
        let pass = self.pass;
        let answer_of = |module: usize, name: &Name| {
            let digest = pass.record(module)?.export(name)?.digest;
            Some(Answer { module: pass.identities[module].clone(), name: name.text.clone(), digest })
        };
        let map = match lookup {
            Lookup::Any | Lookup::Constructor => self.seen.names,
            Lookup::Library => pass.internal,
            Lookup::Fallback => self.seen.fallback,
            Lookup::Anywhere => return (pass.first_member()..self.module).find_map(|module| answer_of(module, name)),
        };
        let binding = pass.binding(map, name)?;
        if binding.module == self.module || *lookup == Lookup::Constructor && !binding.is_constructor {
            return None;
        }
        self.load(binding.module);
        answer_of(binding.module, &Name { space: name.space, text: binding.name.clone() })
    }

    /// The name in one of these questions that now has another answer.
    pub fn changed(&mut self, old: &Questions) -> Option<Name> {
        let answered = old.answered.iter().find(|(asked, old)| self.answer(asked).as_ref() != Some(old));
        answered.map(|((_, name), _)| name.clone()).or_else(|| self.newly_answered(old))
    }

    fn newly_answered(&mut self, old: &Questions) -> Option<Name> {
        old.unanswered().find(|asked| self.answer(asked).is_some()).map(|(_, name)| name)
    }

    /// Whether checking the file would give this record again. An answer may have changed in members that the file has
    /// not read, and is then brought up to date.
    pub fn confirm(&mut self, file: &File, record: &mut Record) -> bool {
        let (frontend, mut is_updated) = (self.context.driver.projects(), false);
        if self.newly_answered(&record.questions).is_some() {
            return false;
        }
        for (asked, old) in &mut record.questions.answered {
            let now = self.answer(asked);
            if now.as_ref() == Some(old) {
                continue;
            }
            let members = record.member_reads.iter().find(|it| (Lookup::Any, &it.name) == (asked.0, &asked.1));
            let (Some(members), Some(now)) = (members, now) else { return false };
            let Some(interface) = self.interface(&now.module).filter(|_| now.module == old.module) else {
                return false;
            };
            if frontend.digest_of_members(&interface, &now.name, &members.reads, self) != Some(members.digest) {
                return false;
            }
            (*old, is_updated) = (now, true);
        }
        if is_updated {
            self.context.remember(self.pass, self.module, file, record);
        }
        true
    }

    /// Takes the record from the cache if it still holds, and checks the file if not. `foreseen` is sorted.
    pub fn check(mut self, file: File, cached: Option<Record>, foreseen: Option<&[Name]>) -> Done {
        if let Some(record) = cached.and_then(|mut record| self.confirm(&file, &mut record).then_some(record)) {
            return Done::new(record, Some((file, self.seen)));
        }
        let CheckedFile {
            interface,
            is_partial,
            terms,
            mut diagnostics,
            missing,
            error_contexts,
            usage,
            member_reads,
            borders,
        } = self.run(&file);
        diagnostics.retain(|diagnostic| diagnostic.severity == Severity::Error || !self.is_quiet());
        diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
        let failed = terms.is_none() || diagnostics.iter().any(|it| it.severity == Severity::Error);
        let record = Record::of(self.context.driver.projects(), interface);
        let record = Record {
            is_foreseen: foreseen.is_some_and(|names| record.exports.iter().map(|it| &it.name).eq(names)),
            questions: self.questions,
            terms: terms.as_ref().map(|terms| terms.each_ref().map(|it| it.digest)).unwrap_or_default(),
            member_reads,
            diagnostics,
            usage,
            borders,
            ..record
        };
        if !failed {
            self.context.remember(self.pass, self.module, &file, &record);
        }
        let terms = Mutex::new(terms.map(|terms| terms.map(Some)).unwrap_or_default());
        Done {
            record,
            file: Some((file, self.seen)),
            terms,
            is_fresh: true,
            failed,
            is_partial,
            missing,
            error_contexts,
        }
    }

    /// A warning about the library is of use only to whoever is working on it.
    pub fn is_quiet(&self) -> bool {
        self.pass.is_library(self.module) && self.pass.library.folder.is_none()
    }

    fn run(&mut self, file: &File) -> CheckedFile {
        let (driver, start, before) = (self.context.driver, Instant::now(), self.elsewhere);
        let checked = driver.projects().check(&FileToCheck::new(&self.pass.identities[self.module], file), self);
        driver.add_time("front end", start.elapsed().saturating_sub(self.elsewhere - before));
        checked
    }

    /// Those of a file's top level or of its functors. If its record came from the cache, it is checked again.
    pub fn terms(&mut self, module: usize, of_top_level: bool) -> Option<Arc<Interface>> {
        let (done, start) = (self.pass.done[module].get()?, Instant::now());
        let mut terms = lock(&done.terms);
        if let (None, Some((file, seen))) = (&terms[usize::from(!of_top_level)], &done.file) {
            *terms = Asker::new(self.pass, self.context, module, *seen).run(file).terms?.map(Some);
        }
        self.elsewhere += start.elapsed();
        terms[usize::from(!of_top_level)].clone()
    }
}

impl Names for Asker<'_> {
    fn find(&mut self, lookup: Lookup, name: Name) -> Option<(Arc<Interface>, SmolStr)> {
        let question = (lookup, name);
        let answer = self.answer(&question);
        let found = answer.as_ref().and_then(|answer| Some((self.interface(&answer.module)?, answer.name.clone())));
        self.questions.push(question, answer);
        found
    }

    fn interface(&mut self, identity: &str) -> Option<Arc<Interface>> {
        let module = *self.pass.by_identity.get(identity)?;
        if module != self.module {
            self.load(module);
        }
        Some(self.pass.record(module)?.interface.clone())
    }

    fn visible(&mut self, space: u8) -> Vec<SmolStr> {
        self.pass.visible(self.seen.names, space)
    }

    fn may_lack_names(&self) -> bool {
        self.pass.may_lack_names
    }
}

impl<'a> FileToCheck<'a> {
    pub(super) fn new(identity: &'a str, file: &'a File) -> FileToCheck<'a> {
        FileToCheck { identity, label: &file.source.label, source: &file.source.text, settings: &file.settings }
    }
}
