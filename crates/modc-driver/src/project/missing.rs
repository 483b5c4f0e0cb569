//! Says why a file does not see a name: it is declared in a file that is listed too late, hidden, or not listed at all.
//!
//! One cause gives one error, however many files and names it affects. A file that is out of place may also have
//! declared fixities, or hidden other names, so from its first use on no error of another kind is shown.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use modc_ir::Diagnostic;
use modc_ir::report::{count, enumerate, quote};
use rustc_hash::{FxHashMap, FxHashSet};

use super::outline::{Local, Outline};
use super::rule::DescriptionSpan;
use super::{CheckedProject, FileToCheck, Missing, Name, ProjectView};
use crate::{Message, Related, SourceFile, files};

/// How many files and folders are looked at for a source that is not listed.
const MOST_VISITED: usize = 5000;
/// How many other names the one error tells of.
const MOST_NAMED: usize = 4;

#[derive(PartialEq, Eq, Hash)]
enum Cause {
    Late(usize),
    OutOfScope(usize),
    Unlisted(PathBuf),
    /// With the front end's advice, which names the part to list.
    Library(Option<String>),
    Undeclared(Name),
}

/// What the first error of a cause stands for.
struct ErrorGroup {
    message: usize,
    names: Vec<Name>,
    files: FxHashSet<usize>,
    uses: usize,
}

pub(super) struct Explainer<'a> {
    view: ProjectView<'a>,
    outline: &'a Outline,
    unlisted: OnceCell<Vec<Arc<SourceFile>>>,
    groups: FxHashMap<Cause, ErrorGroup>,
    /// The first file that misses a module because of how the files are listed.
    first_misled: Option<usize>,
}

/// The places that explain an error, the end of its message, and its help.
type Explanation = (Cause, Vec<Related>, String, String);

impl<'a> Explainer<'a> {
    pub fn new(view: ProjectView<'a>, outline: &'a Outline) -> Explainer<'a> {
        Explainer { view, outline, unlisted: OnceCell::new(), groups: FxHashMap::default(), first_misled: None }
    }

    /// Completes the error that is to be the message with this index. It gives nothing if an earlier one covers it.
    pub fn explain(
        &mut self,
        module: usize,
        missing: &Missing,
        error: &mut Diagnostic,
        index: usize,
    ) -> Option<Vec<Related>> {
        let pass = self.view.pass;
        let (cause, related) = match self.explanation(module, missing, error) {
            Some((cause, related, why, help)) => {
                error.message = format!("{} here: {why}", error.message);
                error.help = Some(help);
                self.first_misled = self.first_misled.or(missing.is_module.then_some(module));
                (cause, related)
            }
            None if pass.binding(pass.internal, &missing.name).is_some() && error.help.is_some() => {
                let is_misread = pass.done[module].get().is_some_and(|done| done.is_partial);
                self.first_misled = self.first_misled.or(is_misread.then_some(module));
                (Cause::Library(error.help.clone()), Vec::new())
            }
            None if missing.is_module => {
                error.help.get_or_insert_with(|| {
                    "no file of the program, or beside it, declares it at its top level".to_owned()
                });
                (Cause::Undeclared(missing.name.clone()), Vec::new())
            }
            None => return Some(Vec::new()),
        };
        let new = || ErrorGroup { message: index, names: Vec::new(), files: FxHashSet::default(), uses: 0 };
        let group = self.groups.entry(cause).or_insert_with(new);
        let is_first = group.uses == 0;
        group.names.extend((!group.names.contains(&missing.name)).then(|| missing.name.clone()));
        group.files.insert(module);
        group.uses += missing.uses;
        is_first.then_some(related)
    }

    /// Has each error say what it stands for, and drops those that may follow from another. Each message comes with
    /// its file.
    pub fn finish(self, mut messages: Vec<(usize, Message)>) -> Vec<Message> {
        let causes: FxHashSet<usize> = self.groups.values().map(|group| group.message).collect();
        for ErrorGroup { message, names, files, uses } in self.groups.into_values().filter(|group| group.uses > 1) {
            let Message::Located(_, error, _) = &mut messages[message].1 else { continue };
            let others: Vec<String> = names[1..].iter().map(|name| quote(&name.text)).collect();
            let of =
                if others.is_empty() { String::new() } else { format!(", also of {}", enumerate(&others, MOST_NAMED)) };
            let within = if files.len() > 1 { format!(" in {} files", files.len()) } else { String::new() };
            error.add_help(&format!("this error stands for {}{within}{of}", count(uses, "use")));
        }
        let (mut kept, mut doubtful) = (Vec::new(), 0);
        for (index, (module, message)) in messages.into_iter().enumerate() {
            match self.first_misled.is_some_and(|first| first <= module)
                && message.is_error()
                && !causes.contains(&index)
            {
                true => doubtful += 1,
                false => kept.push(message),
            }
        }
        let note =
            || format!("left out: {} that may follow from how the files are listed", count(doubtful, "more error"));
        kept.extend((doubtful > 0).then(|| Message::Note(note())));
        kept
    }

    fn explanation(&self, module: usize, missing: &Missing, error: &Diagnostic) -> Option<Explanation> {
        let (pass, name) = (self.view.pass, &missing.name);
        let declares = |other: &usize| pass.record(*other).is_some_and(|record| record.export(name).is_some());
        // A near name in scope is the likelier meaning of a value than a declaration far away.
        if !missing.is_module && error.help.is_some() {
            None
        } else if let Some(earlier) = (pass.first_member()..module).rev().find(declares) {
            self.out_of_scope(module, earlier, name)
        } else if let Some(later) = (module + 1..pass.done.len()).find(declares) {
            self.late(module, later, name)
        } else {
            self.not_listed(module, missing).filter(|_| pass.binding(pass.internal, name).is_none())
        }
    }

    fn listing(&self, module: usize) -> Option<&DescriptionSpan> {
        self.outline.entries[module - self.view.pass.first_member()].place.as_ref()
    }

    fn related(&self, (description, span): &DescriptionSpan, label: String) -> Related {
        Related { file: self.outline.file(*description).clone(), span: span.clone(), label }
    }

    fn path(&self, module: usize) -> Option<String> {
        Some(self.view.pass.file(module)?.source.path.display().to_string())
    }

    /// Where `source` declares the name. It is read as the file `module` is.
    fn declaration(&self, source: &Arc<SourceFile>, module: usize, name: &Name) -> Option<Related> {
        let (member, mut names) = self.view.open(&self.view.pass.identities[module])?;
        let span = self.view.context.driver.projects().declaration(
            &FileToCheck { source: &source.text, ..member },
            &mut *names,
            name,
        )?;
        Some(Related { file: source.clone(), span, label: format!("{} is declared here", quote(&name.text)) })
    }

    fn declaration_in(&self, module: usize, name: &Name) -> Option<Related> {
        self.declaration(&self.view.pass.file(module)?.source, module, name)
    }

    fn late(&self, module: usize, later: usize, name: &Name) -> Option<Explanation> {
        let (user, declarer) = (self.path(module)?, self.path(later)?);
        let listings = [
            self.related(self.listing(module)?, "it is used in this file".to_owned()),
            self.related(self.listing(later)?, "but declared in this later one".to_owned()),
        ];
        let help = match self.listing(module)?.0 == self.listing(later)?.0 {
            true => format!("a file sees only those before it; move {declarer} above {user}"),
            false => format!("{} must list it, or what lists it, above {user}", listings[0].file.path.display()),
        };
        let related = listings.into_iter().chain(self.declaration_in(later, name)).collect();
        Some((Cause::Late(later), related, format!("{declarer}, which declares it, is listed too late"), help))
    }

    fn out_of_scope(&self, module: usize, earlier: usize, name: &Name) -> Option<Explanation> {
        let (user, declarer, own) = (self.path(module)?, self.path(earlier)?, self.listing(module)?);
        let [own_list, its_list] = [own, self.listing(earlier)?].map(|it| self.outline.file(it.0).path.display());
        let mut related = vec![self.related(self.listing(earlier)?, "it is declared in this file".to_owned())];
        let (why, help) = match self.hiding_local(module, earlier, name) {
            Some(local) => {
                related
                    .insert(0, self.related(&local.keyword, "this hides all that stands before its `in`".to_owned()));
                let help =
                    format!("put {user} inside that `local`, or have it pass {} on after its `in`", quote(&name.text));
                (format!("{declarer} declares it, but a `local` hides it"), help)
            }
            None if own.0 == self.listing(earlier)?.0 => {
                let help = format!("{user} sees it only where the `basis` that has it is opened");
                (format!("{declarer} declares it, but is not in scope"), help)
            }
            None => {
                related.push(self.related(own, "and used in this one".to_owned()));
                let remedy = match self.outline.leads_to(self.listing(earlier)?.0, own.0) {
                    true => format!("give {declarer} an `.mlb` file of its own, and list that in both"),
                    false => format!("list {its_list} there"),
                };
                let help = format!("{own_list} sees only what it lists itself; {remedy}");
                (format!("{declarer} declares it, but {own_list} does not list that"), help)
            }
        };
        related.extend(self.declaration_in(earlier, name));
        Some((Cause::OutOfScope(earlier), related, why, help))
    }

    /// The `local` without which the file would see the name.
    fn hiding_local(&self, module: usize, declarer: usize, name: &Name) -> Option<&'a Local> {
        let (pass, entry) = (self.view.pass, module - self.view.pass.first_member());
        let has = |env: super::Env| pass.binding(pass.envs[env.0].names, name).is_some_and(|it| it.module == declarer);
        let (is_reached, own) = (self.outline.rules_seen_by(entry), self.listing(module)?.0);
        let is_seen = |local: &Local| local.keyword.0 == own || local.shown.0 != 0 && is_reached[local.shown.0];
        let mut ended = self.outline.locals.iter().take_while(|local| local.entries <= entry);
        let hides = |local: &&Local| has(local.hidden) && !has(local.shown);
        ended.clone().filter(hides).filter(|local| is_seen(local)).last().or_else(|| {
            // What it shows may be filtered in turn.
            ended.find(|local| hides(local) && self.outline.leads_to(own, local.keyword.0))
        })
    }

    fn not_listed(&self, module: usize, Missing { name, is_module, .. }: &Missing) -> Option<Explanation> {
        // The files beside a lone one are mostly other programs.
        let listing = self.listing(module);
        if listing.is_none() && !is_module {
            return None;
        }
        let candidates = self.unlisted.get_or_init(|| self.unlisted_sources()).iter();
        let mut candidates = candidates.filter(|source| source.text.contains(name.text.as_str()));
        let declaration = candidates.find_map(|source| self.declaration(source, module, name))?;
        let (user, declarer, cause) =
            (self.path(module)?, declaration.file.path.display(), declaration.file.path.clone());
        let (why, help, place) = match listing {
            Some(place) => {
                let label = self.related(place, "it is needed before this".to_owned());
                ("is not listed", format!("list it in {}, above {user}", label.file.path.display()), Some(label))
            }
            None => {
                let help = "a program of several files is built from an `.mlb` file that lists them in order";
                ("is no part of this program", help.to_owned(), None)
            }
        };
        let why = format!("{declarer} declares it, but {why}");
        Some((Cause::Unlisted(cause), [declaration].into_iter().chain(place).collect(), why, help))
    }

    /// The sources beside the listed ones and, for a project with a description, in the folders below those.
    fn unlisted_sources(&self) -> Vec<Arc<SourceFile>> {
        let (outline, driver) = (self.outline, self.view.context.driver);
        let listed: FxHashSet<&Path> = outline.entries.iter().map(|entry| &*entry.route).collect();
        let routes = outline.description_routes().into_iter().chain(outline.entries.iter().map(|it| it.route.clone()));
        let mut seen = FxHashSet::default();
        let mut folders: Vec<PathBuf> = routes.map(|route| files::folder_of(&route).to_owned()).collect();
        folders.retain(|folder| seen.insert(folder.clone()));
        let (extensions, descends) = (driver.projects().extensions(), !outline.descriptions().is_empty());
        let (mut found, mut visited, mut next) = (Vec::new(), 0, 0);
        while let Some(folder) = folders.get(next).cloned().filter(|_| visited < MOST_VISITED) {
            let mut entries = driver.sources().list(&folder).to_vec();
            entries.sort();
            for (name, is_folder) in entries.into_iter().take(MOST_VISITED - visited) {
                let path = folder.join(&name);
                match is_folder {
                    _ if name.as_encoded_bytes().starts_with(b".") || listed.contains(&*path) => {}
                    true => folders.extend((descends && seen.insert(path.clone())).then_some(path)),
                    false => found
                        .extend(files::has_extension(&path, &extensions).then(|| outline.read(&path).ok()).flatten()),
                }
                visited += 1;
            }
            next += 1;
        }
        found
    }
}
