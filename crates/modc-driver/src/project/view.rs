//! A project that has been checked, errors or not, as its front end may look at it afterwards.

use std::sync::Arc;

use super::ask::{Asker, Context};
use super::pass::Pass;
use super::{Member, Names};
use crate::{Interface, SourceFile};

/// Files are known by their identities.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub(super) pass: &'a Pass,
    pub(super) context: Context<'a>,
}

impl<'a> View<'a> {
    /// A file, of the library too, and what it sees.
    pub fn open(self, file: &str) -> Option<(Member<'a>, Box<dyn Names + 'a>)> {
        let module = self.load(file)?;
        let (file, seen) = self.pass.done[module].get()?.file.as_ref()?;
        let names = Asker::new(self.pass, self.context, module, *seen);
        Some((Member::new(&self.pass.identities[module], file), Box::new(names)))
    }

    pub fn source(self, file: &str) -> Option<Arc<SourceFile>> {
        Some(self.pass.file(self.load(file)?)?.source.clone())
    }

    /// Those of the files that the project lists, in order.
    pub fn interfaces(self) -> impl Iterator<Item = &'a Interface> {
        (self.pass.first_member()..self.pass.done.len())
            .filter_map(|module| Some(&*self.pass.record(module)?.interface))
    }

    fn load(self, file: &str) -> Option<usize> {
        let module = *self.pass.by_identity.get(file)?;
        Asker::outside(self.pass, self.context).load(module);
        Some(module)
    }
}
