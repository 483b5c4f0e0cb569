//! A checked project that stays in memory.

use super::View;
use super::ask::Context;
use super::pass::{Pass, Stores};
use crate::Driver;
use crate::cache::Cache;

pub(crate) struct Resident {
    pub(super) pass: Pass,
    pub cache: Cache,
}

impl Resident {
    pub fn view<'a>(&'a self, driver: &'a Driver<'a>) -> View<'a> {
        View { pass: &self.pass, context: Context { driver, stores: Stores::of(&self.cache) } }
    }
}
