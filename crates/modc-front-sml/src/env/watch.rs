//! Notes which members of another file's structure a file reads, so that it depends on no others.
//!
//! Only [`Env::find`] reads a single member. Every other way into a watched structure counts as reading all of it.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use serde::{Deserialize, Serialize};

use super::{Env, EnvEntry};
use crate::Namespace;
use crate::syntax::ast::Symbol;

type Sought = BTreeMap<(Namespace, Symbol), Option<Arc<Watch>>>;

pub(crate) struct Watch {
    pub(super) inner: Env,
    is_whole: AtomicBool,
    /// The names that were looked for. A substructure that was found has a watch of its own.
    members: Mutex<Sought>,
}

/// What a [`Watch`] has seen.
#[derive(Serialize, Deserialize)]
pub(crate) enum Reads {
    Whole,
    /// For what is no structure, or is not there, the inner part is `Whole`.
    Members(Vec<(Namespace, Symbol, Reads)>),
}

impl Watch {
    pub fn new(inner: Env) -> Arc<Watch> {
        Arc::new(Watch { inner, is_whole: AtomicBool::new(false), members: Mutex::default() })
    }

    pub(super) fn find(&self, namespace: Namespace, name: &Symbol) -> Option<EnvEntry> {
        let mut members = self.members.lock().unwrap_or_else(PoisonError::into_inner);
        let watch = members.entry((namespace, name.clone())).or_default();
        match self.inner.find(namespace, name)? {
            EnvEntry::Structure(env) => {
                Some(EnvEntry::Structure(Env::watched(watch.get_or_insert_with(|| Watch::new(env)))))
            }
            other => Some(other),
        }
    }

    pub fn whole(&self) -> &Env {
        self.is_whole.store(true, Ordering::Relaxed);
        &self.inner
    }

    pub fn reads(&self) -> Reads {
        if self.is_whole.load(Ordering::Relaxed) {
            return Reads::Whole;
        }
        let members = self.members.lock().unwrap_or_else(PoisonError::into_inner);
        let inner = |watch: &Option<Arc<Watch>>| watch.as_ref().map_or(Reads::Whole, |watch| watch.reads());
        Reads::Members(members.iter().map(|((space, name), watch)| (*space, name.clone(), inner(watch))).collect())
    }
}
