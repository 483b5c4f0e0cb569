//! Warns of the names that a file declares and no file uses.
//!
//! That depends on later files, so a record only holds the warnings, and each run decides anew which to give.

use rustc_hash::{FxHashMap, FxHashSet};

use super::pass::ProjectPass;
use super::record::Record;
use super::{Name, Route};
use crate::Message;

impl ProjectPass {
    fn records(&self) -> impl Iterator<Item = &Record> {
        (0..self.done.len()).filter_map(|module| self.record(module))
    }

    pub(super) fn unused_names(&self) -> Vec<Message> {
        if self.records().all(|record| record.usage.unused.is_empty()) {
            return Vec::new();
        }
        let used = self.routes_taken();
        let mut names: FxHashSet<&Name> = self.kept.renamed.iter().map(|(new, _)| new).collect();
        let warnings = self.records().flat_map(|record| &record.usage.unused);
        names.extend(warnings.flat_map(|(routes, _)| routes).map(|(name, _)| name));
        let declarers = |name| self.kept.maps.iter().filter_map(move |map| self.declarer(*map, name));
        let kept: FxHashSet<_> = names.into_iter().flat_map(declarers).collect();

        let mut messages = Vec::new();
        for module in 0..self.done.len() {
            let (Some(record), Some(file)) = (self.record(module), self.file(module)) else { continue };
            let is_used =
                |route: &Route| kept.contains(&(module, route.0.clone())) || used.contains(&(module, route.clone()));
            let unused = record.usage.unused.iter().filter(|(routes, _)| !routes.iter().any(is_used));
            messages.extend(unused.map(|(_, warning)| Message::located(&file.source, warning.clone())));
        }
        messages
    }

    /// Each after the module at whose name it begins.
    fn routes_taken(&self) -> FxHashSet<(usize, Route)> {
        let renamed = self.kept.renamed.iter().map(|(_, (module, name))| (*module, (name.clone(), None)));
        let mut taken: FxHashSet<_> = renamed.collect();
        for record in self.records() {
            let answers = record.questions.answered.iter().filter_map(|((_, asked), answer)| {
                let name = Name { space: asked.space, text: answer.name.clone() };
                Some((asked, (*self.by_identity.get(&answer.module)?, name)))
            });
            // The library's own files are asked for by other lookups too, and none of them has such warnings.
            let answers: FxHashMap<_, _> = answers.filter(|(_, (module, _))| !self.is_library(*module)).collect();
            let parts = record.usage.parts.iter().filter_map(|(asked, part)| Some((answers.get(asked)?, Some(*part))));
            let all = answers.values().map(|answer| (answer, None)).chain(parts);
            taken.extend(all.map(|((module, name), part)| (*module, (name.clone(), part))));
        }
        taken
    }
}
