//! The files of a project in order, and what each sees, as the front end tells them.

use std::ops::Range;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use modc_ir::Diagnostic;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::Name;
use super::rule::{Description, DescriptionSpan, Env, Rename, Rule};
use crate::decode::path_on_disk;
use crate::digest::Digest;
use crate::graph::identity;
use crate::graph::search::Layout;
use crate::message::import_error;
use crate::{Error, Message, Options, Result, SourceFile, Target, files};

/// Links can double the number of routes to a description with each file on the way.
const MAX_ROUTES: usize = 1000;

/// A source file, where it is listed.
pub(super) struct ListedFile {
    /// Absolute.
    pub route: PathBuf,
    env: Env,
    pub settings: Vec<u8>,
    /// `None` for a lone file.
    pub place: Option<DescriptionSpan>,
    /// Its text, if no file has that.
    generated: Option<String>,
}

/// A part of a description that hides some names from what follows it.
pub(super) struct Local {
    pub keyword: DescriptionSpan,
    pub hidden: Env,
    pub shown: Env,
    /// How many entries come before its end.
    pub entries: usize,
}

struct Opened {
    /// Absolute, with the links through which it was reached.
    route: PathBuf,
    file: Arc<SourceFile>,
    opener: Option<Description>,
}

pub struct Outline {
    pub target: Target,
    layout: Layout,
    /// The main file's folder as the user reached it, through any links.
    start: PathBuf,
    /// The route to the project's own file.
    first: PathBuf,
    descriptions: Vec<Opened>,
    by_route: FxHashMap<PathBuf, Description>,
    /// How many routes have led to each real file.
    routes: FxHashMap<PathBuf, usize>,
    /// The name and folder of each library that other projects may use too.
    shared: Vec<(PathBuf, PathBuf)>,
    may_share: bool,
    parts: FxHashMap<usize, Env>,
    /// Each refers only to earlier ones.
    pub(super) rules: Vec<Rule>,
    pub(super) entries: Vec<ListedFile>,
    /// In the order of their ends.
    pub(super) locals: Vec<Local>,
    /// Where one description names another.
    pub(super) inclusions: Vec<(DescriptionSpan, Description)>,
    pub(super) messages: Vec<Message>,
}

impl Outline {
    /// That of the program in `file`, or of the project at the absolute path that it has `imported`.
    pub(super) fn new(file: &Path, imported: Option<&Path>, options: &Options) -> Result<Outline> {
        let layout = Layout::new(file, options)?;
        let start = std::path::absolute(files::folder_of(file)).ok().map(|start| without_detours(&start));
        let start = start.filter(|start| start.canonicalize().is_ok_and(|real| real == layout.main.real));
        let start = start.unwrap_or_else(|| layout.main.real.clone());
        Ok(Outline {
            first: imported.map_or_else(|| start.join(file.file_name().unwrap_or_default()), Path::to_owned),
            start,
            target: options.flags.target,
            layout,
            descriptions: Vec::new(),
            by_route: FxHashMap::default(),
            routes: FxHashMap::default(),
            shared: Vec::new(),
            may_share: !options.in_steps,
            parts: FxHashMap::default(),
            rules: vec![Rule::Empty],
            entries: Vec::new(),
            locals: Vec::new(),
            inclusions: Vec::new(),
            messages: Vec::new(),
        })
    }

    /// Reads a description, once for each route to it: its paths count from the route, so they may name other files
    /// each time. Without a place, `path` is the one that the user gave.
    pub fn open(&mut self, path: &Path, place: Option<&DescriptionSpan>) -> Result<Description> {
        let description = self.open_once(path, place.map(|place| place.0))?;
        self.inclusions.extend(place.map(|place| (place.clone(), description)));
        Ok(description)
    }

    fn open_once(&mut self, path: &Path, opener: Option<Description>) -> Result<Description> {
        let route = self.route(path, opener);
        if let Some(&known) = self.by_route.get(&route) {
            return Ok(known);
        }
        let file = self.read(&self.direct(&route))?;
        let routes = self.routes.entry(route.canonicalize().unwrap_or_else(|_| route.clone())).or_default();
        *routes += 1;
        if *routes > MAX_ROUTES {
            return Err(Error::new(format!("links lead to {} in over {MAX_ROUTES} ways", file.path.display())));
        } else if *routes > 1 {
            // A link to a folder above would otherwise hide a cycle.
            let mut openers = std::iter::successors(opener, |it| self.descriptions[it.0].opener);
            let real = files::absolute(&route).ok();
            if let Some(same) = openers.find(|it| files::absolute(&self.descriptions[it.0].route).ok() == real) {
                return Ok(same);
            }
        }
        let description = Description(self.descriptions.len());
        self.by_route.insert(route.clone(), description);
        self.descriptions.push(Opened { route, file, opener });
        Ok(description)
    }

    pub fn file(&self, description: Description) -> &Arc<SourceFile> {
        &self.descriptions[description.0].file
    }

    pub fn exists(&self, path: &Path, from: Description) -> bool {
        self.route(path, Some(from)).exists()
    }

    /// Takes the files in `folder` for a library that other projects use too, and know by the same `name`. Its
    /// modules are kept in the user's cache, unless they are under the project's root.
    pub fn share(&mut self, name: &Path, folder: &Path, from: Description) {
        let folder = self.direct(&self.route(folder, Some(from)));
        if self.may_share && self.shared.iter().all(|(_, known)| *known != folder) {
            self.shared.push((name.to_owned(), folder));
        }
    }

    /// Lists a source file that sees `env`, and gives what it declares.
    pub fn source(&mut self, path: &Path, place: Option<DescriptionSpan>, settings: Vec<u8>, env: Env) -> Env {
        let route = self.direct(&self.route(path, place.as_ref().map(|place| place.0)));
        self.entries.push(ListedFile { route, env, settings, place, generated: None });
        self.rule(Rule::Entry(self.entries.len() - 1, env))
    }

    /// Lists some text as if it were a source file of this name beside the project's own.
    pub fn generate(&mut self, name: &str, text: String, settings: Vec<u8>, env: Env) -> Env {
        let route = self.direct(&self.first.with_file_name(name));
        self.entries.push(ListedFile { route, env, settings, place: None, generated: Some(text) });
        self.rule(Rule::Entry(self.entries.len() - 1, env))
    }

    /// The names of one of the library's [parts](super::Library::parts).
    pub fn library(&mut self, part: usize) -> Env {
        let env = self.parts.get(&part).copied().unwrap_or_else(|| self.rule(Rule::Library(part)));
        self.parts.insert(part, env);
        env
    }

    /// The names of `env`, for [`Lookup::Fallback`](super::Lookup::Fallback) alone. They hide no others.
    pub fn fallback(&mut self, env: Env) -> Env {
        self.rule(Rule::Fallback(env))
    }

    /// The names of both. Those of `later` hide those of `earlier`.
    pub fn join(&mut self, earlier: Env, later: Env) -> Env {
        match (earlier, later) {
            (Env(0), only) | (only, Env(0)) => only,
            _ => self.rule(Rule::Join(earlier, later)),
        }
    }

    /// The one name `new`, for what `env` calls `old`. That is a `noun`, such as "structure".
    pub fn rename(&mut self, env: Env, new: Name, old: Name, noun: &str, place: DescriptionSpan) -> Env {
        self.rule(Rule::Rename(Box::new(Rename { env, new, old, noun: noun.into(), place })))
    }

    /// Says that the names of `env` count as used, even if no file asks for them.
    pub fn keep(&mut self, env: Env) {
        self.rule(Rule::Keep(env));
    }

    /// Notes that what follows sees only the `shown` names of a part that also has `hidden` ones.
    pub fn ended_local(&mut self, keyword: DescriptionSpan, hidden: Env, shown: Env) {
        self.locals.push(Local { keyword, hidden, shown, entries: self.entries.len() });
    }

    pub fn report(&mut self, description: Description, diagnostic: Diagnostic) {
        self.messages.push(Message::located(self.file(description), diagnostic));
    }

    pub fn report_error(&mut self, (description, span): DescriptionSpan, error: Error) {
        self.report(description, import_error(span, error));
    }

    fn rule(&mut self, rule: Rule) -> Env {
        self.rules.push(rule);
        Env(self.rules.len() - 1)
    }

    pub(super) fn has_errors(&self) -> bool {
        self.messages.iter().any(Message::is_error)
    }

    pub(super) fn descriptions(&self) -> Vec<PathBuf> {
        self.descriptions.iter().map(|it| it.file.path.clone()).collect()
    }

    pub(super) fn description_files(&self) -> impl Iterator<Item = &Arc<SourceFile>> {
        self.descriptions.iter().map(|it| &it.file)
    }

    pub(super) fn description_routes(&self) -> Vec<PathBuf> {
        self.descriptions.iter().map(|it| self.direct(&it.route)).collect()
    }

    /// Whether one description names another, however indirectly.
    pub(super) fn leads_to(&self, from: Description, to: Description) -> bool {
        let (mut seen, mut work) = (FxHashSet::default(), vec![from]);
        while let Some(next) = work.pop().filter(|_| !seen.contains(&to)) {
            let named = self.inclusions.iter().filter(|(place, _)| place.0 == next).map(|(_, inner)| *inner);
            work.extend(named.filter(|inner| seen.insert(*inner)));
        }
        seen.contains(&to)
    }

    /// As in MLton, `..` takes off the name before it even if that is a link. Only where this finds nothing is it
    /// left to the file system.
    fn route(&self, path: &Path, from: Option<Description>) -> PathBuf {
        let Some(from) = from else { return self.first.clone() };
        let written = files::folder_of(&self.descriptions[from.0].route).join(path);
        let route = path_on_disk(without_detours(&written));
        if !path.components().any(|part| part == Component::ParentDir) || route.exists() {
            return route;
        }
        files::absolute(&path_on_disk(written)).ok().filter(|real| real.exists()).unwrap_or(route)
    }

    /// A route without the links that lead to the main file's folder.
    fn direct(&self, route: &Path) -> PathBuf {
        route.strip_prefix(&self.start).map_or_else(|_| route.to_owned(), |rest| self.layout.main.real.join(rest))
    }

    /// A file's path as the user would write it.
    pub(super) fn shown(&self, route: &Path) -> PathBuf {
        let relative = files::relative(route, &self.layout.main.real);
        let is_near = relative.components().filter(|part| *part == Component::ParentDir).count() <= 2;
        if is_near { self.layout.main.given.join(relative) } else { route.to_owned() }
    }

    fn source_file(&self, route: &Path, text: String) -> SourceFile {
        let (relative, label, path) =
            (files::relative(route, &self.layout.main.real), self.label(route), self.shown(route));
        SourceFile::new(path, relative.display().to_string(), label.display().to_string(), text)
    }

    pub(super) fn read(&self, route: &Path) -> Result<Arc<SourceFile>> {
        let named = self.source_file(route, String::new());
        Ok(self.layout.sources.read(route, named).map_err(|error| suggest_file(&self.shown(route), error))?.file)
    }

    fn label(&self, route: &Path) -> PathBuf {
        self.shared_label(route).unwrap_or_else(|| files::relative(route, &self.layout.root))
    }

    /// What every project calls a file of a shared library.
    fn shared_label(&self, route: &Path) -> Option<PathBuf> {
        let label = |(name, folder): &(PathBuf, PathBuf)| Some(name.join(route.strip_prefix(folder).ok()?));
        self.shared.iter().find_map(label).filter(|_| !route.starts_with(&self.layout.root))
    }

    /// The files of some entries. Those that cannot be read are reported, and taken as empty.
    pub(super) fn read_files(&mut self, entries: Range<usize>) -> Result<Vec<File>> {
        let read = |ListedFile { route, generated, .. }: &ListedFile| match generated {
            Some(text) => Ok(Arc::new(self.source_file(route, text.clone()))),
            None => self.read(route),
        };
        let texts: Vec<_> = self.entries[entries.clone()].par_iter().map(read).collect();
        let mut files = Vec::new();
        for (index, text) in entries.zip(texts) {
            let ListedFile { route, settings, place, .. } = &self.entries[index];
            let (settings, is_shared) = (settings.clone(), self.shared_label(route).is_some());
            let source = match (text, place.clone()) {
                (Ok(source), _) => source,
                (Err(error), Some(place)) => {
                    let empty = SourceFile::new(self.shown(route), String::new(), String::new(), String::new());
                    self.report_error(place, error);
                    Arc::new(empty)
                }
                (Err(error), None) => return Err(error),
            };
            files.push(File { source, settings, is_shared });
        }
        Ok(files)
    }

    /// The entries whose names an entry may see, in order.
    pub(super) fn seen_by(&self, entry: usize) -> Vec<usize> {
        let seen = self.rules.iter().zip(self.rules_seen_by(entry)).filter(|(_, is_reached)| *is_reached);
        seen.filter_map(|(rule, _)| if let Rule::Entry(entry, _) = rule { Some(*entry) } else { None }).collect()
    }

    /// Says of each rule whether an entry may see its names.
    pub(super) fn rules_seen_by(&self, entry: usize) -> Vec<bool> {
        let mut is_reached = vec![false; self.rules.len()];
        is_reached[self.entries[entry].env.0] = true;
        for (index, rule) in self.rules.iter().enumerate().rev() {
            match rule {
                _ if !is_reached[index] => {}
                Rule::Empty | Rule::Keep(_) | Rule::Library(_) | Rule::Entry(..) => {}
                Rule::Fallback(env) => is_reached[env.0] = true,
                Rule::Join(earlier, later) => (is_reached[earlier.0], is_reached[later.0]) = (true, true),
                Rule::Rename(rename) => is_reached[rename.env.0] = true,
            }
        }
        is_reached
    }

    /// The identity of each entry: `lib/set.sml` is `Lib.Set`, and `lib/set.sig` is `Lib.Set_sig`. One that is
    /// taken, as when a file is listed twice, gets a number behind. Files under the root choose first.
    pub(super) fn identities(&self, usual_extension: &str, reserved: &[SmolStr]) -> Vec<SmolStr> {
        let mut taken: FxHashSet<SmolStr> = reserved.iter().cloned().collect();
        let mut repeats: FxHashMap<String, usize> = FxHashMap::default();
        let mut order: Vec<usize> = (0..self.entries.len()).collect();
        order.sort_by_cached_key(|&index| {
            let route = &self.entries[index].route;
            (!route.starts_with(&self.layout.root), route.as_os_str())
        });
        let mut identities = vec![SmolStr::default(); order.len()];
        for index in order {
            let label = self.label(&self.entries[index].route);
            let path: PathBuf = label.components().filter(|part| *part != Component::ParentDir).collect();
            let mut name = identity::of_path(&path);
            if let Some(extension) =
                path.extension().filter(|extension| !extension.eq_ignore_ascii_case(usual_extension))
            {
                name = format!("{name}_{}", extension.display());
            }
            if !taken.insert(name.as_str().into()) {
                let count = repeats.entry(name.clone()).or_insert(1);
                *count += 1;
                name = format!("{name}_{count}");
            }
            identities[index] = name.into();
        }
        identities
    }
}

/// Adds the name that a missing file is a slip for. Projects from macOS and Windows often have the wrong letter case.
fn suggest_file(path: &Path, error: Error) -> Error {
    let near = || {
        let missing = path.ancestors().take_while(|it| !it.as_os_str().is_empty() && !it.exists()).last()?;
        let entries = std::fs::read_dir(files::folder_of(missing)).ok()?.flatten();
        let names: Vec<_> = entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
        let near = modc_ir::report::nearest(missing.file_name()?.to_str()?, names.iter().map(String::as_str))?;
        Some(format!("did you mean `{}`?", missing.with_file_name(near).display()))
    };
    match error {
        Error::Input { message, help: None } => Error::Input { message, help: near() },
        other => other,
    }
}

/// `/a/b/../c` as `/a/c`, whatever `b` is.
fn without_detours(path: &Path) -> PathBuf {
    let mut direct = PathBuf::new();
    for part in path.components() {
        if part == Component::ParentDir { _ = direct.pop() } else { direct.push(part) }
    }
    direct
}

#[derive(Clone)]
pub(super) struct File {
    pub source: Arc<SourceFile>,
    pub settings: Vec<u8>,
    /// Whether it is of a library that other projects use too.
    pub is_shared: bool,
}

impl File {
    pub fn key(&self, identity: &str) -> Digest {
        Digest::of((identity, &self.source.label, &self.source.text, &self.settings))
    }
}
