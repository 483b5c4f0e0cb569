//! A checked project that stays in memory.

use super::ProjectView;
use super::ask::Context;
use super::pass::{ProjectPass, Stores};
use crate::Driver;
use crate::cache::Cache;

pub(crate) struct Resident {
    pub(super) pass: ProjectPass,
    pub cache: Cache,
}

impl Resident {
    pub fn view<'a>(&'a self, driver: &'a Driver<'a>) -> ProjectView<'a> {
        ProjectView { pass: &self.pass, context: Context { driver, stores: Stores::of(&self.cache) } }
    }
}
