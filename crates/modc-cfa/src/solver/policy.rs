//! What tells the analyses apart: the contexts that they give to closures and calls (the papers' `tick`).
//!
//! Under `0cfa` a context is the module on whose behalf the code runs, which is Lee and Yi's module-variant 0CFA;
//! the generic copies count as one more module.
//!
//! Under `auto` a split function gets a new *scope* wherever it is named, like a polymorphic function that a type
//! checker instantiates (Wright and Jagannathan's polymorphic splitting). Recursion stays within the scope, and each
//! closure is analysed apart from those made elsewhere. So in `map f (map g s)` over streams, the two `map`s
//! and all the closures that they will ever make are distinct, and each calls one function.

use modc_ir::{Module, Name, Role, Var};
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use crate::facts::{FunctionInfo, Instance, ObjectId};
use crate::{Analysis, Variance};

/// How much code splitting may add, for a start and for each unit of a module's size.
const BASE_GROWTH: i64 = 12_000;
const GROWTH_PER_UNIT: i64 = 6;

/// Combines two hashes. Keys are made only of names and ordinals, so they are the same in every run.
pub(crate) fn mix(a: u64, b: u64) -> u64 {
    xxhash_rust::xxh3::xxh3_64_with_seed(&b.to_le_bytes(), a)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Context {
    /// With the function, it identifies an instance.
    pub key: u64,
    /// The key of the instances that recursion through top-level names returns to.
    scope: u64,
    /// The index of the module that gets the code, or `None` for the module that defines it.
    pub owner: Option<usize>,
    /// Whether the code runs on behalf of unknown callers.
    generic: bool,
}

/// Where a closure's body is analysed.
#[derive(Clone, Copy)]
struct Home {
    context: Context,
    /// It stands for a function that is already running, so a call of it makes no new context.
    pinned: bool,
}

pub(super) struct Policy {
    pub analysis: Analysis,
    variance: Variance,
    /// A hash of each analysed module's name.
    modules: Vec<u64>,
    /// Tells the keys of this analysis from those that it may read in summaries.
    seed: u64,
    homes: FxHashMap<ObjectId, Home>,
    growth_left: i64,
    stopped: bool,
}

impl Policy {
    pub fn new(analysis: Analysis, variance: Variance, modules: &[Module], size: u32) -> Policy {
        let digest = |name: &SmolStr| Name::new(name.clone(), "").digest();
        let modules: Vec<u64> = modules.iter().map(|module| digest(&module.name)).collect();
        let seed = modules.last().copied().unwrap_or_default();
        let growth_left = BASE_GROWTH + GROWTH_PER_UNIT * i64::from(size);
        Policy { analysis, variance, modules, seed, homes: FxHashMap::default(), growth_left, stopped: false }
    }

    pub fn needs_profiles(&self) -> bool {
        self.analysis == Analysis::Auto
    }

    pub fn stop_splitting(&mut self) {
        self.stopped = true;
    }

    /// The context of the functions that have one copy for the whole analysis, and one for its unknown callers.
    pub fn shared(&self, generic: bool) -> Context {
        let key = mix(self.seed, u64::from(generic));
        Context { key, scope: key, owner: None, generic }
    }

    pub fn initializer(&self, module: usize) -> Context {
        match (self.analysis, self.variance) {
            (Analysis::Zero, Variance::PerModule) => {
                let key = mix(self.modules[module], 0);
                Context { key, scope: key, owner: Some(module), generic: false }
            }
            _ => self.shared(false),
        }
    }

    fn may_split(&mut self, function: &FunctionInfo) -> bool {
        let allowed = function.profile.split && !self.stopped && self.growth_left > 0;
        if allowed {
            self.growth_left -= i64::from(function.profile.size);
        }
        allowed
    }

    /// The context for a top-level function that `from` names at `var`. `owner` is the module that holds `from`.
    pub fn name_function(
        &mut self,
        (from, from_info, owner): (&Instance, &FunctionInfo, usize),
        var: Var,
        function: &FunctionInfo,
    ) -> Context {
        if self.analysis != Analysis::Auto || function.body.is_none() {
            self.shared(false)
        } else if from_info.profile.component == function.profile.component {
            Context { key: from.context.scope, ..from.context }
        } else if self.may_split(function) {
            let key = mix(from.key, var.index() as u64);
            Context { key, scope: key, owner: Some(owner), generic: from.context.generic }
        } else {
            self.shared(from.context.generic)
        }
    }

    /// The context for a closure that `from` makes.
    pub fn make_closure(from: &Instance) -> Context {
        Context { key: from.key, ..from.context }
    }

    pub fn settle(&mut self, closure: ObjectId, context: Context, pinned: bool) {
        self.homes.entry(closure).or_insert(Home { context, pinned });
    }

    /// The context for a closure from a summary.
    pub fn import(&self, key: u64) -> Context {
        let key = mix(self.seed, key);
        Context { key, scope: key, owner: None, generic: false }
    }

    /// The context in which a call at `var` analyses a closure's body.
    pub fn call(
        &mut self,
        (caller, caller_info): (&Instance, &FunctionInfo),
        var: Var,
        closure: ObjectId,
        function: &FunctionInfo,
    ) -> Context {
        let Home { context, pinned } = self.homes[&closure];
        if self.stopped && !pinned {
            return self.shared(caller.context.generic);
        }
        if self.analysis != Analysis::Auto {
            return caller.context;
        }
        let nested = function.body.as_ref().is_some_and(|body| matches!(body.role, Role::Nested { .. }));
        // A local function is split like a top-level one. Any other closure that calls its arguments, such as one
        // from a record of operations, is split by the text of the call, which keeps the contexts finite.
        let site = if pinned || !nested {
            None
        } else if caller_info.profile.local_calls.binary_search(&var).is_ok() {
            Some(caller.key)
        } else {
            function.profile.calls_parameters().then(|| caller_info.name.digest())
        };
        match site {
            Some(site) if self.may_split(function) => {
                Context { key: mix(context.key, mix(site, var.index() as u64)), ..context }
            }
            _ => context,
        }
    }
}
