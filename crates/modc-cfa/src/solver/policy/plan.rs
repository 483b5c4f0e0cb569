//! Shares out the budget for splitting before any of it is spent, so that the last line of a module fares as the first.
//!
//! The text says how many places name each function, and its `CopyInfo` what a copy costs at each level. A
//! function whose copies alone would take too much steps down to a level at which they do not, or has none. Then the
//! whole module steps down until the rest fits.

use modc_ir::Role;
use serde::{Deserialize, Serialize};

use crate::code::{FunctionId, KnownCode};
use crate::copying::{self, LEVELS, Level};

/// A place in a top-level line counts as so many, since its copy may run only once.
const RUNS_ONCE: i64 = 3;

/// How much code splitting may add in all, and for one function.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Budget {
    pub total: i64,
    pub share: i64,
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct SplitPlan {
    pub level: Level,
    /// By function, the first level at which its copies stay within its share.
    levels: Vec<Level>,
}

/// The places that name a function: those in functions, and those in top-level lines.
#[derive(Clone, Copy, Default)]
struct Mentions {
    repeated: i64,
    once: i64,
}

impl SplitPlan {
    pub fn new(code: &KnownCode, exports: impl Iterator<Item = FunctionId>, budget: Budget) -> SplitPlan {
        let places = count_places(code, exports);
        let cost = |id: FunctionId, level: Level| i64::from(code.functions[id].copy_info.splits.cost(level));
        let first_that = |fits: &dyn Fn(Level) -> bool| (0..LEVELS as Level).find(|it| fits(*it)).unwrap_or(Level::MAX);
        let own_level = |id: FunctionId| {
            let Mentions { repeated, once } = places[id.index()];
            first_that(&|level| cost(id, level) * (repeated + RUNS_ONCE * once) <= budget.share)
        };
        let levels: Vec<Level> = code.functions.ids().map(own_level).collect();
        let demand = |level: Level| {
            let each = code.functions.ids().zip(&places).zip(&levels);
            each.map(|((id, places), own)| cost(id, level.max(*own)) * (places.repeated + places.once)).sum::<i64>()
        };
        SplitPlan { level: first_that(&|level| demand(level) <= budget.total), levels }
    }

    /// The level at which code that is not itself a copy asks for a copy of a function.
    pub fn level_of(&self, function: FunctionId) -> Level {
        self.levels.get(function.index()).map_or(self.level, |own| self.level.max(*own))
    }
}

/// Counts them in the code that the initializers and the exports reach.
fn count_places(code: &KnownCode, exports: impl Iterator<Item = FunctionId>) -> Vec<Mentions> {
    let (mut places, mut seen) = (vec![Mentions::default(); code.functions.len()], vec![false; code.functions.len()]);
    let initializers = code.own_functions().into_iter().filter(|id| code.body(*id).role == Role::Initializer);
    let mut work: Vec<FunctionId> = initializers.chain(exports).collect();
    while let Some(id) = work.pop() {
        let info = &code.functions[id];
        let Some(body) = info.body.as_ref().filter(|_| !std::mem::replace(&mut seen[id.index()], true)) else {
            continue;
        };
        for (named, is_nested) in copying::named_by(code, id) {
            work.push(named);
            if !is_nested && code.functions[named].copy_info.component != info.copy_info.component {
                let places = &mut places[named.index()];
                *(if body.role == Role::Initializer { &mut places.once } else { &mut places.repeated }) += 1;
            }
        }
    }
    places
}
