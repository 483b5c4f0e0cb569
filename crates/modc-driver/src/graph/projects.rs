//! The projects of a program that mixes languages, while its imports are followed.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use crate::cache::LazyCache;
use crate::{Driver, Error, Result};

pub(super) struct Projects<'a> {
    pub driver: &'a Driver<'a>,
    pub main: &'a Path,
    pub cache: Option<&'a LazyCache<'a>>,
    /// A module that two projects have is one, so that it starts once and they share its state.
    pub by_identity: FxHashMap<SmolStr, usize>,
    /// The border for each project and structure that has been imported, unless the project has errors.
    pub imported: FxHashMap<(PathBuf, SmolStr), Option<usize>>,
    pub descriptions: Vec<PathBuf>,
    /// What has stopped the graph of an imported one.
    pub failure: Option<Error>,
}

impl<'a> Projects<'a> {
    pub fn new(driver: &'a Driver<'a>, main: &'a Path, cache: Option<&'a LazyCache<'a>>) -> Projects<'a> {
        let (by_identity, imported, descriptions, failure) = Default::default();
        Projects { driver, main, cache, by_identity, imported, descriptions, failure }
    }

    /// Gives the files that list their sources.
    pub fn finish(self) -> Result<Vec<PathBuf>> {
        self.failure.map_or(Ok(self.descriptions), Err)
    }
}
