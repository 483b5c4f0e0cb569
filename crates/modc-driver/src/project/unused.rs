//! Warns of the names that a file declares and no file uses.
//!
//! That depends on later files, so a record only holds the warnings, and each run decides anew which to give.

use rustc_hash::FxHashSet;

use super::Name;
use super::env::Map;
use super::pass::Pass;
use crate::Message;

/// The uses that are not among the answers of any file.
#[derive(Default)]
pub(super) struct Kept {
    /// All of their names count as used.
    pub maps: Vec<Map>,
    /// What a description has given another name, each after its module.
    pub renamed: Vec<(usize, Name)>,
}

impl Pass<'_> {
    pub(super) fn unused_names(&self) -> Vec<Message> {
        if self.records.iter().flatten().all(|record| record.unused.is_empty()) {
            return Vec::new();
        }
        let answers = self.records.iter().flatten().flat_map(|record| record.answers());
        let asked = answers.filter_map(|(space, it)| Some((*self.by_identity.get(&it.module)?, space, &it.name)));
        let renamed = self.kept.renamed.iter().map(|(module, name)| (*module, name.space, &name.text));
        let used: FxHashSet<_> = asked.chain(renamed).collect();
        let mut messages = Vec::new();
        for (module, (record, done)) in self.records.iter().zip(&self.done).enumerate() {
            let (Some(record), Some(done)) = (record, done) else { continue };
            for (name, warning) in &record.unused {
                let is_kept = |map: &Map| self.declarer(*map, name).is_some_and(|(declarer, _)| declarer == module);
                if !used.contains(&(module, name.space, &name.text)) && !self.kept.maps.iter().any(is_kept) {
                    messages.push(Message::Located(done.file.source.clone(), warning.clone()));
                }
            }
        }
        messages
    }
}
