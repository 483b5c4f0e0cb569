//! A project as an editor needs it: checked as far as that goes, and not lowered.

use std::path::{Path, PathBuf};

use super::Outline;
use super::ask::Context;
use super::pass::{ProjectPass, Stores};
use super::resident::Resident;
use super::rule::Rule;
use crate::cache::Cache;
use crate::snapshot::{Link, Target};
use crate::{Driver, Result, Snapshot, SnapshotFile, files};

impl Driver<'_> {
    pub(crate) fn project_snapshot(&self, file: &Path, last: Option<&Path>) -> Result<Snapshot> {
        let build_dir = files::real_folder(files::folder_of(file))?.join(".modc");
        let (cache, mut pass) = (Cache::peek(&self.options, &build_dir), ProjectPass::new(self, true)?);
        let (context, mut outline) = (Context { driver: self, stores: Stores::of(&cache) }, self.outline(file)?);
        let wanted = outline
            .entries
            .iter()
            .position(|entry| last.is_some_and(|last| self.sources().real_path(&entry.route) == last));
        let sources = outline.read_files(0..wanted.map_or(outline.entries.len(), |last| last + 1))?;
        let is_whole = wanted.is_none() && !outline.has_errors();
        pass.add_files(outline.identities(self.projects().source_extension(), &pass.identities));
        let unbound = pass.check_members(context, &outline.rules, sources)?;

        let mut messages = Vec::new();
        if is_whole {
            unbound.into_iter().for_each(|(description, diagnostic)| outline.report(description, diagnostic));
            messages = pass.messages(context, Some(&outline));
            messages.extend(if pass.has_failed() { Vec::new() } else { pass.unused_names() });
        }
        messages.append(&mut outline.messages);
        pass.forget_terms();
        let describe = |module: usize| {
            let (identity, is_library) = (pass.identities[module].clone(), pass.is_library(module));
            Some(SnapshotFile::new(self, identity, pass.file(module)?.source.clone(), is_library))
        };
        let files = (pass.first_member()..pass.done.len()).filter_map(describe).collect();
        let descriptions = self.descriptions(&pass, &outline);
        Ok(Snapshot { messages, files, descriptions, project: Some(Resident { pass, cache }) })
    }

    fn descriptions(&self, pass: &ProjectPass, outline: &Outline) -> Vec<(SnapshotFile, Vec<Link>)> {
        let mut all: Vec<_> = (outline.description_files())
            .map(|file| (SnapshotFile::new(self, file.path.to_string_lossy().into(), file.clone(), false), Vec::new()))
            .collect();
        let sources = outline.entries.iter().zip(&pass.identities[pass.first_member()..]);
        let sources =
            sources.filter_map(|(entry, identity)| Some((entry.place.clone()?, Target::File(identity.clone()))));
        let inner =
            outline.inclusions.iter().map(|(place, it)| (place.clone(), Target::File(all[it.0].0.identity.clone())));
        let renames = outline.rules.iter().filter_map(|rule| {
            let Rule::Rename(rename) = rule else { return None };
            let (module, name) = pass.declarer(pass.envs[rename.env.0].names, &rename.old)?;
            Some((rename.place.clone(), Target::Name(pass.identities[module].clone(), name)))
        });
        for ((description, span), target) in sources.chain(inner).chain(renames).collect::<Vec<_>>() {
            all[description.0].1.push(Link { span, target });
        }
        all
    }

    /// The real paths of the descriptions and the sources that a project lists, as far as its errors let that be known.
    pub(crate) fn listed_files(&self, file: &Path) -> Result<Vec<PathBuf>> {
        let outline = self.outline(file)?;
        let routes = outline.description_routes().into_iter().chain(outline.entries.iter().map(|it| it.route.clone()));
        Ok(routes.map(|route| self.sources().real_path(&route)).collect())
    }
}
