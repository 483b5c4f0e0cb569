//! What a driver that stays keeps of its studies, so that the next does again only what a build would.

use std::fmt;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::Compiled;
use crate::artifact::SummaryFile;
use crate::digest::Digest;
use crate::driver::lock;
use crate::graph::Node;
use crate::pipeline::Findings;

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
    pub(super) fn get(&self, node: &Node, key: Digest) -> Option<Module> {
        lock(&self.0).get(&(node.identity.clone(), node.source.path.clone())).filter(|it| it.key == key).cloned()
    }

    pub(super) fn put(&self, node: &Node, module: Module) {
        lock(&self.0).insert((node.identity.clone(), node.source.path.clone()), module);
    }
}

impl fmt::Debug for Studied {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} studied modules", lock(&self.0).len())
    }
}
