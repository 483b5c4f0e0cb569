//! The names of a project under `modc compile` and `modc link`.
//!
//! `compile` knows of the earlier files only the summaries that it is given, and takes any other file to declare
//! nothing. That could give a name the wrong meaning, so its object keeps the questions and answers, and the main
//! module's also has the outline. `link`, which sees every module, asks them all again.

use std::path::Path;
use std::sync::Arc;

use modc_ir::Severity;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use super::outline::{Outline, Rule};
use super::pass::{Pass, Stores};
use super::record::{Answer, Question, Record};
use super::{Export, Linkage};
use crate::artifact::{Header, SummaryFile};
use crate::cache::Cache;
use crate::graph::Node;
use crate::stepwise::Given;
use crate::{Driver, Error, Interface, Message, Result};

const RUN_DEPS: &str = "if `modc deps` wrote the commands, run it again";

/// What an object from `compile` says about its names.
#[derive(Clone, Debug, Hash, Serialize, Deserialize)]
pub struct Resolution {
    questions: Vec<(Question, Option<Answer>)>,
    exports: Vec<Export>,
    settings: Vec<u8>,
    /// Only in the main module.
    roster: Option<Roster>,
}

/// An outline without its paths.
#[derive(Clone, Debug, Hash, Serialize, Deserialize)]
struct Roster {
    rules: Vec<Rule>,
    /// The identity and settings of each entry.
    members: Vec<(SmolStr, Vec<u8>)>,
}

/// Where `compile` gets the summaries of a project's earlier files.
pub trait Summaries {
    /// Whether to read that of a file which the one being compiled can see.
    fn is_offered(&mut self, identity: &str) -> Result<bool>;

    fn read(&mut self, identity: &str) -> Result<SummaryFile>;
}

impl Header {
    /// The same header for an object, which `link` reads. Clients need not wake when only this part changes.
    pub fn with_resolution(&self, resolution: Option<Resolution>) -> Header {
        let linkage = self.linkage.as_deref().map(|linkage| Arc::new(Linkage { resolution, ..linkage.clone() }));
        Header { linkage, ..self.clone() }
    }

    fn resolution(&self) -> Option<&Resolution> {
        self.linkage.as_ref()?.resolution.as_ref()
    }
}

impl Driver<'_> {
    /// Checks one `file` of a `project`. The node's indices refer to the identities that come with it.
    pub(crate) fn lone_member(
        &self,
        file: &Path,
        project: &Path,
        identity: Option<&str>,
        summaries: &mut dyn Summaries,
    ) -> Result<(Node, Vec<SmolStr>, Resolution)> {
        let cache = self.open_cache(None)?;
        let mut pass = Pass::new(self, Stores::of_library(&cache))?;
        let mut outline = self.outline(project)?;
        let identities = outline.identities(self.projects, &pass.identities);
        let entry = find_entry(&outline, &identities, file, identity);
        // The warnings about the outline come once, with the main module.
        if (outline.has_errors() || entry == identities.len().checked_sub(1)) && self.report_outline(&mut outline) {
            return Err(Error::Source);
        }
        let entry = entry.ok_or_else(|| not_listed(file, project, identity))?;
        let mut source = outline.read_files(entry..entry + 1)?.pop();
        if source.is_none() {
            self.report_outline(&mut outline);
            return Err(Error::Source);
        }
        pass.add_modules(identities.clone());
        let own = pass.first_member() + entry;
        let absent = self.read_earlier(&mut pass, own, outline.seen_by(entry), identity.is_some(), summaries)?;

        pass.evaluate(&outline.rules, |pass, module, map| {
            source.take_if(|_| module == own).into_iter().for_each(|file| pass.check(module, file, None, map));
            Ok(())
        })?;
        pass.report_errors(false).inspect_err(|_| self.tell(note_absent(&absent, identity.is_some())))?;

        let record = pass.records[own].as_ref().expect("the file has been checked");
        let (names, questions, exports) = (record.imports(), record.questions.clone(), record.exports.clone());
        let node = pass.take_node(own, Arc::default()).expect("the file has been checked");
        let members: Vec<_> = identities.into_iter().zip(outline.entries.into_iter().map(|it| it.settings)).collect();
        let settings = members[entry].1.clone();
        let roster = node.main.then_some(Roster { rules: outline.rules, members });
        let node = Node { imports: (0..names.len()).map(Some).collect(), ..node };
        Ok((node, names, Resolution { questions, exports, settings, roster }))
    }

    /// Gives records to those of the `seen` entries whose summaries are offered, and to the members that these
    /// import. The result is the identities of the others. A step that was planned may also be offered an entry that
    /// it does not see, for [`Lookup::Anywhere`](super::Lookup::Anywhere).
    fn read_earlier(
        &self,
        pass: &mut Pass<'_>,
        own: usize,
        seen: Vec<usize>,
        was_planned: bool,
        summaries: &mut dyn Summaries,
    ) -> Result<Vec<SmolStr>> {
        let earlier = pass.first_member()..own;
        let seen: Vec<_> = seen.into_iter().map(|entry| earlier.start + entry).collect();
        let mut work = Vec::new();
        for module in if was_planned { earlier.clone().collect() } else { seen.clone() } {
            work.extend(summaries.is_offered(&pass.identities[module])?.then_some(module));
        }
        while let Some(module) = work.pop() {
            if pass.records[module].is_none() {
                let summary = summaries.read(&pass.identities[module])?;
                let imports = summary.header.imports.iter().filter_map(|(name, _)| pass.by_identity.get(name));
                work.extend(imports.filter(|import| earlier.contains(import)));
                pass.records[module] = Some(Record::of(self.projects, summary.interface));
            }
        }
        Ok(seen.into_iter().filter(|&it| pass.records[it].is_none()).map(|it| pass.identities[it].clone()).collect())
    }

    /// Checks that objects are the files of one project, and that their names mean what they would in a build. Gives
    /// the modules to start; only those that the library's files need come between them.
    pub(crate) fn check_project(&self, objects: &[Given<'_>], cache: &Cache) -> Result<Vec<SmolStr>> {
        let mut pass = Pass::new(self, Stores::of_library(cache))?;
        let objects: Vec<_> = objects.iter().filter(|it| !pass.by_identity.contains_key(&it.header.identity)).collect();
        let roster = find_roster(&objects)?;
        pass.add_modules(roster.members.iter().map(|(identity, _)| identity.clone()).collect());
        if let Some(stray) = objects.iter().find(|it| !pass.by_identity.contains_key(&it.header.identity)) {
            let message = format!("{} is of no file that the main module's project lists", stray.path.display());
            return Err(Error::with_help(
                message,
                format!("leave it out, or compile the main module again; {RUN_DEPS}"),
            ));
        }
        let by_identity: FxHashMap<_, _> = objects.iter().map(|it| (&it.header.identity, *it)).collect();
        let mut started: Vec<_> = pass.library.required().into_iter().map(|it| pass.identities[it].clone()).collect();
        let unbound = pass.evaluate(&roster.rules, |pass, module, map| {
            let (identity, settings) = &roster.members[module - pass.first_member()];
            let found = by_identity.get(identity).and_then(|object| Some((object, object.header.resolution()?)));
            let (object, resolution) = found.ok_or_else(|| {
                let help = format!("every file of a project runs, so give `link` the object of each; {RUN_DEPS}");
                Error::with_help(format!("the object of {identity} is missing"), help)
            })?;
            let stale = |reason: &str| {
                let message = format!("{} is stale: {reason}", object.path.display());
                Err(Error::with_help(
                    message,
                    format!("compile {identity} again, after the files before it; {RUN_DEPS}"),
                ))
            };
            if resolution.settings != *settings || object.header.main != (module + 1 == pass.identities.len()) {
                return stale("it was compiled for another version of the project");
            } else if let Some(name) = pass.changed(module, map, &resolution.questions) {
                return stale(&format!("`{}` is no longer what it was compiled against", name.text));
            }
            let is_library = |name: &&SmolStr| pass.by_identity.get(*name).is_some_and(|&it| pass.is_library(it));
            started.extend(object.header.imports.iter().map(|(name, _)| name).filter(is_library).cloned());
            let (exports, interface) = (resolution.exports.clone(), Arc::new(Interface::new(())));
            pass.records[module] = Some(Record {
                exports,
                interface,
                questions: Vec::new(),
                diagnostics: Vec::new(),
                usage: Default::default(),
            });
            Ok(())
        })?;
        if let Some((_, error)) = unbound.iter().find(|(_, it)| it.severity == Severity::Error) {
            let message = format!("the project renames something that is gone: {}", error.message);
            return Err(Error::with_help(message, "`modc check` on the project shows where"));
        }
        Ok(started.into_iter().chain(roster.members.iter().map(|(identity, _)| identity.clone())).collect())
    }
}

/// The entry of a file. If it is listed twice, that is the first unless `identity` says otherwise.
fn find_entry(outline: &Outline, identities: &[SmolStr], file: &Path, identity: Option<&str>) -> Option<usize> {
    let real = file.canonicalize().ok();
    let mut entries = (0..identities.len()).filter(|&index| identity.is_none_or(|wanted| identities[index] == wanted));
    entries.find(|&index| real.is_some() && outline.entries[index].route.canonicalize().ok() == real)
}

fn not_listed(file: &Path, project: &Path, identity: Option<&str>) -> Error {
    let (file, project) = (file.display(), project.display());
    match identity {
        Some(identity) => Error::with_help(format!("{project} does not list {file} as {identity}"), RUN_DEPS),
        None if file.to_string() == project.to_string() => {
            let help = "name one of its source files and add `--project`, or have `modc deps` write the commands";
            Error::with_help(format!("`compile` takes one source file, and {file} is a project"), help)
        }
        None => Error::new(format!("{project} does not list {file}")),
    }
}

fn note_absent(absent: &[SmolStr], was_planned: bool) -> Option<Message> {
    const MAX_SHOWN: usize = 5;
    let shown = absent.iter().rev().take(MAX_SHOWN).cloned().collect::<Vec<_>>().join(", ");
    let more = if absent.len() > MAX_SHOWN { format!(" and {} more", absent.len() - MAX_SHOWN) } else { String::new() };
    let help = if was_planned { RUN_DEPS } else { "compile those first, to the same folder or one under `-I`" };
    let note = format!("the names of {shown}{more} were not seen, for want of a summary; {help}");
    (!absent.is_empty()).then_some(Message::Note(note))
}

fn find_roster<'a>(objects: &[&Given<'a>]) -> Result<&'a Roster> {
    if let Some(other) = objects.iter().find(|object| object.header.resolution().is_none()) {
        let path = other.path.display();
        return Err(match other.header.linkage {
            Some(_) => {
                Error::with_help(format!("{path} is part of a build of a project"), "only `modc build` can link it")
            }
            None => Error::new(format!("{path} is in another language than the other objects")),
        });
    }
    let mut rosters = objects.iter().filter_map(|it| Some((it.path, it.header.resolution()?.roster.as_ref()?)));
    match (rosters.next(), rosters.next()) {
        (Some((_, roster)), None) => Ok(roster),
        (Some((first, _)), Some((second, _))) => Err(Error::with_help(
            format!("a program has one main module, but both {} and {} are", first.display(), second.display()),
            "compile the files of one program with the same `--project`",
        )),
        (None, _) => Err(Error::with_help(
            "the object of the project's last file is missing",
            format!("that one says in which order the files run; {RUN_DEPS}"),
        )),
    }
}
