//! Keeps the plans of a program's files, since an instance may lead into any of them.

use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::plan::{CheckedFiles, Cuts, Plan};

/// Knows the plan of each file of one program.
pub struct Planner {
    pub(super) cuts: Cuts,
    pub(super) plans: Mutex<FxHashMap<SmolStr, Arc<Plan>>>,
}

impl Planner {
    pub fn new(cuts: Cuts) -> Planner {
        Planner { cuts, plans: Mutex::default() }
    }

    pub fn plan(&self, file: &SmolStr, sources: &mut dyn CheckedFiles) -> Option<Arc<Plan>> {
        let plans = || self.plans.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(plan) = plans().get(file) {
            return Some(plan.clone());
        }
        let plan = Plan::new(sources.interface(file)?, 0, file.clone(), self.cuts, sources)?;
        Some(plans().entry(file.clone()).or_insert(Arc::new(plan)).clone())
    }
}

/// A part of a file's plan that lowering read. The result stands while [`Plan::digest`] gives the same for the key.
pub struct Consulted {
    pub file: SmolStr,
    pub key: u64,
    pub digest: u64,
}
