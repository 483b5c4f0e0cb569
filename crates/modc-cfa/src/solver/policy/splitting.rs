//! The contexts of `auto`: Wright and Jagannathan's polymorphic splitting, within a budget.
//!
//! A split function gets a new *scope* wherever it is named, like a polymorphic function that a type checker
//! instantiates. Recursion stays within the scope, and each closure is analysed apart from those made elsewhere.
//! So in `map f (map g s)` over streams, the two `map`s and all the closures that they will ever make are distinct,
//! and each calls one function. A function that the [`SplitPlan`] leaves out has one copy, which is 0CFA.

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::plan::{Budget, SplitPlan};
use super::statement::Statement;
use crate::Analysis;
use crate::code::KnownCode;
use crate::context::{ClosureContext, Context, mix};
use crate::copying::Level;
use crate::facts::{FunctionId, FunctionInfo};

/// How much code splitting may add, for a start and for each unit of a module's size.
const BASE_GROWTH: i64 = 12_000;
const GROWTH_PER_UNIT: i64 = 4;
/// The plan cannot foresee generic copies and the copies of nested functions, so it may be overspent so many times.
const SLACK: i64 = 2;

#[derive(Serialize, Deserialize)]
pub(super) struct Splitting {
    budget: Budget,
    plan: SplitPlan,
    /// The functions that the plan was asked about.
    planned: FxHashSet<FunctionId>,
    growth_left: i64,
    /// What the copies of each nested function have added.
    nested_growth: FxHashMap<FunctionId, i64>,
}

impl Splitting {
    pub fn new(size: u32, analysis: Analysis) -> Splitting {
        let total = analysis.scale(BASE_GROWTH + GROWTH_PER_UNIT * i64::from(size));
        let budget = Budget { total, share: analysis.scale(BASE_GROWTH + i64::from(size)) };
        Splitting {
            budget,
            plan: SplitPlan::default(),
            planned: FxHashSet::default(),
            growth_left: SLACK * total,
            nested_growth: FxHashMap::default(),
        }
    }

    /// Makes the plan anew, and says whether all that was split so far keeps to it.
    pub fn plan(&mut self, code: &KnownCode, exports: impl Iterator<Item = FunctionId>) -> bool {
        let old = std::mem::replace(&mut self.plan, SplitPlan::new(code, exports, self.budget));
        self.plan.level == old.level && self.planned.iter().all(|id| self.plan.level_of(*id) == old.level_of(*id))
    }

    /// The level within a new copy, if there may be one.
    fn split(&mut self, function: &FunctionInfo, level: Level) -> Option<Level> {
        let (level, _) = function.copy_info.splits.at(level).filter(|_| self.growth_left > 0)?;
        self.growth_left -= i64::from(function.copy_info.size);
        Some(level)
    }

    /// Gives `None` if the function is to be shared.
    pub fn name_function(
        &mut self,
        at: Statement<'_>,
        owner: usize,
        id: FunctionId,
        function: &FunctionInfo,
    ) -> Option<Context> {
        let from = at.instance.context;
        if at.function.copy_info.component == function.copy_info.component {
            return Some(Context { key: from.scope, ..from });
        }
        let asked = from.level.unwrap_or_else(|| {
            self.planned.insert(id);
            self.plan.level_of(id)
        });
        let level = self.split(function, asked)?;
        let key = mix(at.instance.key, at.var.index() as u64);
        Some(Context { level: Some(level), ..Context::new(key, Some(owner), from.generic) })
    }

    /// A local function is split like a top-level one. Any other closure that calls its arguments, such as one from
    /// a record of operations, is split by the text of the call, which keeps the contexts finite.
    pub fn call(
        &mut self,
        at: Statement<'_>,
        ClosureContext { context, is_running }: ClosureContext,
        id: FunctionId,
        function: &FunctionInfo,
    ) -> Context {
        let site = if is_running || !function.is_nested() || at.function.is_dispatcher {
            return context;
        } else if at.function.copy_info.local_calls.binary_search(&at.var).is_ok() {
            at.instance.key
        } else if function.copy_info.calls_parameters() {
            at.function.name.digest()
        } else {
            return context;
        };
        // Copies that differ only in their numbers would multiply along a chain of local functions.
        if function.takes_only_scalars() && at.instance.key != context.key {
            return context;
        }
        let asked = context.level.unwrap_or(self.plan.level);
        let has_share = self.nested_growth.get(&id).is_none_or(|growth| *growth < self.budget.share);
        let Some(level) = has_share.then(|| self.split(function, asked)).flatten() else { return context };
        *self.nested_growth.entry(id).or_default() += i64::from(function.copy_info.splits.cost(level));
        Context { key: mix(context.key, mix(site, at.var.index() as u64)), level: Some(level), ..context }
    }
}
