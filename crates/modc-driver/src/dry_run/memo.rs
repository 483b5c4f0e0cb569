//! What a driver that stays keeps of its dry runs, so that the next does again only what a build would.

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
pub struct Memo(Mutex<FxHashMap<(SmolStr, PathBuf), MemoModule>>);

#[derive(Clone)]
pub(super) struct MemoModule {
    pub key: Digest,
    pub summary: Arc<SummaryFile>,
    pub findings: Findings,
    pub compiled: Arc<Compiled>,
}

impl Memo {
    pub(super) fn get(&self, name: &(SmolStr, PathBuf), key: Digest) -> Option<MemoModule> {
        lock(&self.0).get(name).filter(|it| it.key == key).cloned()
    }

    pub(super) fn put(&self, name: (SmolStr, PathBuf), module: MemoModule) {
        lock(&self.0).insert(name, module);
    }
}

impl fmt::Debug for Memo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} modules of earlier dry runs", lock(&self.0).len())
    }
}
