//! A project that has been checked, errors or not, as its front end may look at it afterwards.

use std::sync::Arc;

use super::ask::{Asker, Context};
use super::pass::ProjectPass;
use super::{CheckedProject, FileToCheck, Names};
use crate::{Interface, SourceFile};

/// Files are known by their identities.
#[derive(Clone, Copy)]
pub struct ProjectView<'a> {
    pub(super) pass: &'a ProjectPass,
    pub(super) context: Context<'a>,
}

impl<'a> ProjectView<'a> {
    pub fn source(self, file: &str) -> Option<Arc<SourceFile>> {
        Some(self.pass.file(self.load(file)?)?.source.clone())
    }

    fn load(self, file: &str) -> Option<usize> {
        let module = *self.pass.by_identity.get(file)?;
        Asker::outside(self.pass, self.context).load(module);
        Some(module)
    }
}

impl CheckedProject for ProjectView<'_> {
    fn open(&self, file: &str) -> Option<(FileToCheck<'_>, Box<dyn Names + '_>)> {
        let module = self.load(file)?;
        let (file, seen) = self.pass.done[module].get()?.file.as_ref()?;
        let names = Asker::new(self.pass, self.context, module, *seen);
        Some((FileToCheck::new(&self.pass.identities[module], file), Box::new(names)))
    }

    fn interfaces(&self) -> Vec<&Interface> {
        let files = self.pass.first_member()..self.pass.done.len();
        files.filter_map(|module| Some(&*self.pass.record(module)?.interface)).collect()
    }
}
