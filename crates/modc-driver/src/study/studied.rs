//! What a driver that stays keeps of its studies, so that the next does again only what a build would.

use std::fmt;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use crate::artifact::SummaryFile;
use crate::digest::Digest;
use crate::findings::Findings;

use crate::notes::Compiled;
use crate::sync::lock;

/// The last version of each module, by its identity and its file.
#[derive(Default)]
pub struct Studied(Mutex<FxHashMap<(SmolStr, PathBuf), Module>>);

#[derive(Clone)]
pub(super) struct Module {
    pub key: Digest,
    pub summary: Arc<SummaryFile>,
    pub findings: Findings,
    pub compiled: Arc<Compiled>,
}

impl Studied {
    pub(super) fn get(&self, name: &(SmolStr, PathBuf), key: Digest) -> Option<Module> {
        lock(&self.0).get(name).filter(|it| it.key == key).cloned()
    }

    pub(super) fn put(&self, name: (SmolStr, PathBuf), module: Module) {
        lock(&self.0).insert(name, module);
    }
}

impl fmt::Debug for Studied {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} studied modules", lock(&self.0).len())
    }
}
