//! The names of a project under `modc compile` and `modc link`.
//!
//! `compile` knows of the earlier files only the summaries that it is given, and takes any other file to declare
//! nothing. That could give a name the wrong meaning, so its object keeps the questions and answers, and the main
//! module's also has the outline. `link`, which sees every module, asks them all again.

use std::path::Path;
use std::sync::{Arc, Mutex};

use modc_ir::Severity;
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::ask::{Asker, Context};
use super::graph::LoweredFile;
use super::linkage::{Resolution, Roster};
use super::outline::Outline;
use super::pass::{Done, ProjectPass, Stores};
use super::record::Record;
use super::{Linkage, ProjectModule};
use crate::artifact::{Header, SummaryFile};
use crate::cache::Cache;
use crate::digest::{Digest, encode};
use crate::graph::Node;
use crate::stepwise::Given;
use crate::{Driver, Error, Interface, Message, Result};

const RUN_DEPS: &str = "if `modc deps` wrote the commands, run it again";

/// What stands in a [`Linkage`] for the terms of a file's functors.
const TERMS: u64 = 0;

/// Where `compile` gets the summaries of a project's earlier files.
pub trait EarlierSummaries {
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
        summaries: &mut dyn EarlierSummaries,
    ) -> Result<(Node, Vec<SmolStr>, Resolution)> {
        let cache = self.open_cache(None)?;
        let (mut pass, context) =
            (ProjectPass::new(self, false)?, Context { driver: self, stores: Stores::of_library(&cache) });
        let mut outline = self.outline(project)?;
        let identities = outline.identities(self.projects().source_extension(), &pass.identities);
        let entry = find_entry(&outline, &identities, file, identity);
        // The warnings about the outline come once, with the main module.
        if (outline.has_errors() || entry == identities.len().checked_sub(1)) && self.report_outline(&mut outline) {
            return Err(Error::Source);
        }
        let entry = entry.ok_or_else(|| not_listed(file, project, identity))?;
        let mut source = outline.read_files(entry..entry + 1)?.pop();
        if outline.has_errors() {
            self.report_outline(&mut outline);
            return Err(Error::Source);
        }
        pass.add_files(identities.clone());
        let own = pass.first_member() + entry;
        let (absent, do_fit) =
            self.read_earlier(&mut pass, own, outline.seen_by(entry), identity.is_some(), summaries)?;

        pass.evaluate(&outline.rules, |pass, module, seen| {
            if let Some(file) = source.take_if(|_| module == own) {
                pass.done[own] = Asker::new(pass, context, own, seen).check(file, None, None).into();
            }
            Ok(None)
        })?;
        pass.report_errors(context, None, false)
            .inspect_err(|_| self.tell(note_absent(&absent, identity.is_some())))?;
        if pass.record(own).is_some_and(|record| !record.borders.is_empty()) {
            return Err(crate::locate::is_mixed(file));
        }
        // Where the summaries do not fit together, the caller finds out which is stale.
        let lowered = do_fit.then(|| pass.lower_file(context, own)).flatten();
        pass.report_lowering(context, lowered.iter())?;

        let record = pass.record(own).expect("the file has been checked");
        let (questions, exports) = (record.questions.clone(), record.exports.clone());
        let (node, names) = lone_node(pass, context, own, lowered);
        let members: Vec<_> = identities.into_iter().zip(outline.entries.into_iter().map(|it| it.settings)).collect();
        let settings = members[entry].1.clone();
        let roster = node.main.then_some(Roster { rules: outline.rules, members });
        Ok((node, names, Resolution { questions, exports, settings, roster }))
    }

    /// Gives records to those of the `seen` entries whose summaries are offered, and to the members that these
    /// import. The result is the identities of the others, and whether the summaries fit together. A step that was planned may also be offered an entry that
    /// it does not see, for [`Lookup::Anywhere`](super::Lookup::Anywhere).
    fn read_earlier(
        &self,
        pass: &mut ProjectPass,
        own: usize,
        seen: Vec<usize>,
        was_planned: bool,
        summaries: &mut dyn EarlierSummaries,
    ) -> Result<(Vec<SmolStr>, bool)> {
        let earlier = pass.first_member()..own;
        let seen: Vec<_> = seen.into_iter().map(|entry| earlier.start + entry).collect();
        let mut work = Vec::new();
        for module in if was_planned { earlier.clone().collect() } else { seen.clone() } {
            work.extend(summaries.is_offered(&pass.identities[module])?.then_some(module));
        }
        let mut linkages = FxHashMap::default();
        while let Some(module) = work.pop() {
            if pass.record(module).is_none() {
                let SummaryFile { header, interface, .. } = summaries.read(&pass.identities[module])?;
                let imports = header.imports.iter().filter_map(|(name, _)| pass.by_identity.get(name));
                work.extend(imports.filter(|import| earlier.contains(import)));
                let (interface, terms): (_, Arc<Interface>) = postcard::from_bytes(&interface.bytes).map_err(|_| {
                    Error::new(format!("the summary of {} is not from `modc compile`", header.identity))
                })?;
                let done = Done::new(Record::of(self.projects(), interface), None);
                pass.done[module] = Done { terms: Mutex::new([None, Some(terms)]), ..done }.into();
                linkages.insert(header.identity, header.linkage.unwrap_or_default());
            }
        }
        let do_fit = linkages.values().flat_map(|linkage| &linkage.used).all(|(module, key, digest)| {
            linkages.get(module).is_some_and(|other| other.declared.binary_search(&(*key, *digest)).is_ok())
        });
        let absent = seen.into_iter().filter(|&it| pass.record(it).is_none());
        Ok((absent.map(|it| pass.identities[it].clone()).collect(), do_fit))
    }

    /// Checks that objects are the files of one project, and that their names mean what they would in a build. Gives
    /// the modules to start; only those that the library's files need come between them.
    pub(crate) fn check_project(&self, objects: &[Given<'_>], cache: &Cache) -> Result<Vec<SmolStr>> {
        let (mut pass, context) =
            (ProjectPass::new(self, false)?, Context { driver: self, stores: Stores::of_library(cache) });
        let objects: Vec<_> = objects.iter().filter(|it| !pass.by_identity.contains_key(&it.header.identity)).collect();
        let roster = find_roster(&objects)?;
        pass.add_files(roster.members.iter().map(|(identity, _)| identity.clone()).collect());
        if let Some(stray) = objects.iter().find(|it| !pass.by_identity.contains_key(&it.header.identity)) {
            let message = format!("{} is of no file that the main module's project lists", stray.path.display());
            return Err(Error::with_help(
                message,
                format!("leave it out, or compile the main module again; {RUN_DEPS}"),
            ));
        }
        let by_identity: FxHashMap<_, _> = objects.iter().map(|it| (&it.header.identity, *it)).collect();
        let mut started: Vec<_> = pass.library.required().into_iter().map(|it| pass.identities[it].clone()).collect();
        let unbound = pass.evaluate(&roster.rules, |pass, module, seen| {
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
            if resolution.settings != *settings || object.header.main != pass.is_main(module) {
                return stale("it was compiled for another version of the project");
            } else if let Some(name) = Asker::new(pass, context, module, seen).changed(&resolution.questions) {
                return stale(&format!("`{}` is no longer what it was compiled against", name.text));
            }
            let is_library = |name: &&SmolStr| pass.by_identity.get(*name).is_some_and(|&it| pass.is_library(it));
            started.extend(object.header.imports.iter().map(|(name, _)| name).filter(is_library).cloned());
            let record = Record::new(resolution.exports.clone(), Arc::new(Interface::new(())));
            pass.done[module] = Done::new(record, None).into();
            Ok(None)
        })?;
        if let Some((_, error)) = unbound.iter().find(|(_, it)| it.severity == Severity::Error) {
            let message = format!("the project renames something that is gone: {}", error.message);
            return Err(Error::with_help(message, "`modc check` on the project shows where"));
        }
        Ok(started.into_iter().chain(roster.members.iter().map(|(identity, _)| identity.clone())).collect())
    }
}

/// The one module of a file that has been checked, and the identities of its imports.
fn lone_node(
    pass: ProjectPass,
    context: Context<'_>,
    own: usize,
    lowered: Option<LoweredFile>,
) -> (Node, Vec<SmolStr>) {
    let pass = Arc::new(pass);
    let (identity, record) = (&pass.identities[own], pass.record(own).expect("the file has been checked"));
    let group = lowered.as_ref().map(|file| file.groups[0].clone());
    let of_code = lowered.iter().flat_map(|file| file.asked.iter().chain(&file.groups[0].record.pieces[0].imports));
    let mut names: Vec<_> = record.questions.answers().map(|(_, it)| &it.module).chain(of_code).cloned().collect();
    names.sort_unstable();
    names.dedup();

    let hash = |space: u8, name: &str| xxhash_rust::xxh3::xxh3_64_with_seed(name.as_bytes(), space.into());
    let short = |digest: Digest| u128::from_le_bytes(digest.0) as u64;
    let exports = record.exports.iter().map(|it| (hash(it.name.space, &it.name.text), it.digest as u64));
    let of_plan = lowered.iter().flat_map(|file| &file.plan.digests).map(|(key, digest)| (*key, *digest));
    let mut declared: Vec<_> = exports.chain(of_plan).chain([(TERMS, short(record.terms[1]))]).collect();
    let asked =
        record.questions.answers().map(|(space, it)| (it.module.clone(), hash(space, &it.name), it.digest as u64));
    let terms =
        group.iter().flat_map(|it| &it.record.terms).map(|(file, _, digest)| (file.clone(), TERMS, short(*digest)));
    let mut used: Vec<_> = asked.chain(terms).chain(group.iter().flat_map(|it| it.record.consulted.clone())).collect();
    // `link` asks the library's names again, and the rest of it comes with the compiler.
    used.retain(|(file, ..)| file != identity && pass.by_identity.get(file).is_some_and(|it| !pass.is_library(*it)));
    declared.sort_unstable();
    used.sort_unstable();
    used.dedup();

    let mut checked = ProjectModule::new(pass.clone(), group.map(|group| (group, 0)), Some(own));
    let terms = Asker::outside(&pass, context).terms(own, false).expect("the file has no errors");
    checked.interface = Arc::new(Interface::from_bytes(encode(&(&record.interface, terms))));
    checked.linkage = Arc::new(Linkage { declared, used, resolution: None });
    let source = pass.file(own).expect("the file has been read").source.clone();
    let node = Node { main: pass.is_main(own), checked: Some(checked), ..Node::new(identity.clone(), source, false) };
    (Node { imports: (0..names.len()).map(Some).collect(), ..node }, names)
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
