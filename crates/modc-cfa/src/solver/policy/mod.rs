//! What tells the analyses apart: the contexts that they give to closures and to calls (the papers' `tick`).
//!
//! Every policy is coupled with the module on whose behalf the code runs, as in Lee and Yi's module-variant CFA.
//! The generic copies count as one more module. With no other context, that is 0CFA.

mod plan;
mod splitting;
mod statement;
mod strings;

use modc_ir::{Module, Name, Var};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use crate::context::{ClosureContext, Context, mix};
use crate::facts::{Facts, FunctionId, FunctionInfo, Instance, ObjectId};
use crate::{Analysis, Variance};
use splitting::Splitting;
pub(crate) use statement::Statement;
use strings::{CallStrings, Closures, Limit};

#[derive(Serialize, Deserialize)]
enum Contexts {
    None,
    Strings(CallStrings),
    Splitting(Splitting),
}

/// How much code call strings may add, for a start and for each unit of the modules' size.
const BASE_COPIES: i64 = 40_000;
const COPIES_PER_UNIT: i64 = 20;
/// What a partial application of a partial application costs of that, for the calls that it will be a target of.
const COPIES_PER_PARTIAL: i64 = 40;

/// How many objects a node may list under `auto`, and under any analysis that has overspent.
const BOUND: i64 = 64;
const TIGHT_BOUND: usize = 16;

#[derive(Serialize, Deserialize)]
pub(super) struct Policy {
    pub analysis: Analysis,
    pub variance: Variance,
    contexts: Contexts,
    /// A hash of each analysed module's name.
    modules: Vec<u64>,
    /// Tells the keys of this analysis from those that it may read in summaries.
    seed: u64,
    closure_contexts: FxHashMap<ObjectId, ClosureContext>,
    /// The functions that have an instance.
    analysed: FxHashSet<FunctionId>,
    copies_left: i64,
    /// Whether a budget ran out, so that calls get no new contexts.
    pub stopped: bool,
}

impl Policy {
    pub fn new(analysis: Analysis, variance: Variance, modules: &[Module], size: u32) -> Policy {
        let strings = |limit: Limit, closures: Closures| Contexts::Strings(CallStrings::new(limit, closures));
        let contexts = match analysis {
            Analysis::K(k) => strings(Limit::Last(k), Closures::ByBindings),
            Analysis::M(m) => strings(Limit::Last(m), Closures::Flat),
            Analysis::KStar(k) => strings(Limit::Repeats(k), Closures::ByBindings),
            Analysis::Nabla(k) => strings(Limit::Last(k), Closures::Carried),
            Analysis::NablaStar(k) => strings(Limit::Repeats(k), Closures::Carried),
            Analysis::Auto | Analysis::AutoWithin(_) => Contexts::Splitting(Splitting::new(size, analysis)),
            _ => Contexts::None,
        };
        let modules: Vec<u64> = modules.iter().map(|module| Name::new(module.name.clone(), "").digest()).collect();
        Policy {
            analysis,
            variance,
            contexts,
            seed: modules.last().copied().unwrap_or_default(),
            modules,
            closure_contexts: FxHashMap::default(),
            analysed: FxHashSet::default(),
            copies_left: BASE_COPIES + COPIES_PER_UNIT * i64::from(size),
            stopped: false,
        }
    }

    /// Shares out the budget for splitting among the functions that have a `CopyInfo`. Says whether the contexts that
    /// were given so far are those that the new plan gives.
    pub fn plan(&mut self, facts: &Facts) -> bool {
        let Contexts::Splitting(splitting) = &mut self.contexts else { return true };
        let exports = facts.modules.last().into_iter().flat_map(|module| &module.exports);
        splitting.plan(&facts.code, exports.filter_map(|name| facts.code.function_named(name)))
    }

    /// How many objects a node may list before they are unified.
    pub fn bound(&self, has_overspent: bool) -> usize {
        let bound = if self.analysis.splits() { self.analysis.scale(BOUND) as usize } else { usize::MAX };
        if has_overspent { bound.min(TIGHT_BOUND) } else { bound }
    }

    /// Whether several instances may make the same closure.
    pub fn shares_closures(&self) -> bool {
        matches!(self.contexts, Contexts::Strings(_))
    }

    /// Whether the partial applications of a function object are told apart by the site that makes them. That helps
    /// only if their calls may enter different instances, and for those of partial applications it multiplies.
    pub fn splits_partials(&mut self, function: &FunctionInfo, is_closure: bool) -> bool {
        match self.contexts {
            Contexts::None => false,
            Contexts::Strings(_) => {
                self.copies_left -= if is_closure { 0 } else { COPIES_PER_PARTIAL };
                self.stopped |= self.copies_left < 0;
                !self.stopped
            }
            Contexts::Splitting(_) => is_closure && function.is_nested() && function.copy_info.is_split(),
        }
    }

    /// The same for all the code that runs on behalf of one module.
    pub fn variant(&self, context: Context) -> u64 {
        if self.analysis.splits() { self.seed } else { context.scope }
    }

    /// Notes a new instance.
    pub fn spend(&mut self, function: FunctionId, size: u32) {
        if matches!(self.contexts, Contexts::Strings(_)) && !self.analysed.insert(function) {
            self.copies_left -= i64::from(size);
            self.stopped |= self.copies_left < 0;
        }
    }

    /// The context of the functions that have one copy for the whole analysis, and one for its unknown callers.
    pub fn shared(&self, generic: bool) -> Context {
        Context::new(mix(self.seed, u64::from(generic)), None, generic)
    }

    pub fn initializer(&self, module: usize) -> Context {
        match (&self.contexts, self.variance) {
            (Contexts::Splitting(_), _) | (_, Variance::Merged) => self.shared(false),
            _ => Context::new(mix(self.modules[module], 0), Some(module), false),
        }
    }

    /// The context of a top-level function that a statement names. `owner` is the module that holds the statement.
    pub fn name_function(
        &mut self,
        at: Statement<'_>,
        owner: usize,
        id: FunctionId,
        function: &FunctionInfo,
    ) -> ClosureContext {
        let (own, shared) = (self.shared(false), self.shared(at.instance.context.generic));
        let context = match &mut self.contexts {
            Contexts::Splitting(splitting) if function.body.is_some() => {
                splitting.name_function(at, owner, id, function).unwrap_or(shared)
            }
            _ => own,
        };
        ClosureContext { context, is_running: false }
    }

    /// The context of a closure that an instance makes over these of its variables.
    pub fn make_closure(&mut self, from: &Instance, captures: &[Var]) -> ClosureContext {
        let context = match &mut self.contexts {
            Contexts::Strings(strings) => strings.make_closure(from, captures),
            _ => Context { key: from.key, ..from.context },
        };
        ClosureContext { context, is_running: false }
    }

    /// The context of the running function or of another in its group.
    pub fn make_sibling(&self, from: &Instance) -> ClosureContext {
        match &self.contexts {
            Contexts::Strings(strings) => ClosureContext { context: strings.make_sibling(from), is_running: false },
            _ => ClosureContext { context: from.context, is_running: true },
        }
    }

    /// The context of a closure from a summary.
    pub fn import(&self, key: u64) -> ClosureContext {
        ClosureContext { context: Context::new(mix(self.seed, key), None, false), is_running: false }
    }

    pub fn settle(&mut self, closure: ObjectId, made_in: ClosureContext) {
        self.closure_contexts.entry(closure).or_insert(made_in);
    }

    /// The context in which a call analyses a closure's body. `step` counts the arguments that it has used up.
    pub fn call(
        &mut self,
        at: Statement<'_>,
        step: usize,
        closure: ObjectId,
        id: FunctionId,
        function: &FunctionInfo,
    ) -> Context {
        let (made_in, caller) = (self.closure_contexts[&closure], at.instance.context);
        if self.stopped && !made_in.is_running {
            return self.shared(caller.generic);
        }
        match &mut self.contexts {
            Contexts::None => caller,
            Contexts::Strings(strings) => strings.call(at, step, made_in.context),
            Contexts::Splitting(splitting) => splitting.call(at, made_in, id, function),
        }
    }

    /// Instances of one function for which this is equal have their parameters and result in common.
    pub fn address(&self, context: Context) -> Option<u64> {
        if let Contexts::Strings(strings) = &self.contexts { strings.address(context) } else { None }
    }
}
