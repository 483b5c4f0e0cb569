//! How much code one split may add, by what it is likely to pay and by how little of the budget its module has left.

use serde::{Deserialize, Serialize};

use super::usage::{ALL_INPUTS, FUNCTION, PARAMS, Usage};

/// An index into [`LIMITS`]. A higher level splits less.
pub(crate) type Level = u8;

pub(crate) const LEVELS: usize = 6;

/// What a copy of a function gains, the least first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Gain {
    /// It passes nothing on, so its copies differ only in their numbers.
    Scalars,
    /// It keeps the data of its callers apart.
    Data,
    /// It builds closures over its parameters, or calls what it finds in their cells or gets from calling them. Or it
    /// fills arrays with its data, which one copy for several types would have to box.
    Closures,
    /// It calls its parameters, and a copy may inline them.
    Calls,
}

/// The most that a copy may cost at each level, by its [`Gain`]. What pays least is given up first.
const LIMITS: [[u32; 4]; LEVELS] =
    [[12, 40, 1500, 1500], [0, 40, 200, 1500], [0, 20, 60, 1000], [0, 12, 40, 400], [0, 0, 12, 150], [0, 0, 0, 50]];
const RECURSIVE_LIMIT: u32 = 400;
/// A recursive function that returns closures is usually a compiler to closures, whose copies would all be alike.
const RECURSIVE_CLOSURES_LIMIT: u32 = 100;

impl Gain {
    pub fn of(usage: Usage) -> Gain {
        if usage.applies & PARAMS != 0 {
            Gain::Calls
        } else if usage.calls & PARAMS != 0
            || usage.makes_closures() && usage.returns & PARAMS != 0
            || usage.fills_arrays && usage.passes_data()
        {
            Gain::Closures
        } else if usage.passes_data() || usage.calls & ALL_INPUTS != 0 || usage.makes_closures() || usage.uses_boxes {
            Gain::Data
        } else {
            Gain::Scalars
        }
    }
}

/// What a copy of one function costs at each level, with those that it makes in turn, and whether that is allowed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Splits {
    pub costs: [u32; LEVELS],
    /// The most that it may cost at the first level. Only explanations read it.
    pub limit: u32,
    /// For each level, the one at which it is split there.
    taken_at: [Option<Level>; LEVELS],
}

impl Splits {
    pub(super) fn new(costs: [u32; LEVELS], usage: Usage, is_recursive: bool) -> Splits {
        let gain = Gain::of(usage);
        let most = match (is_recursive, usage.returns & FUNCTION != 0) {
            (false, _) => u32::MAX,
            (true, false) => RECURSIVE_LIMIT,
            (true, true) => RECURSIVE_CLOSURES_LIMIT,
        };
        let limit = |level: usize| LIMITS[level][gain as usize].min(most);
        // A function that calls its parameters had better have a copy at a higher level than none.
        let last = |level: usize| if gain == Gain::Calls { LEVELS - 1 } else { level };
        let taken_at = std::array::from_fn(|level| {
            (level..=last(level)).find(|level| costs[*level] <= limit(*level)).map(|level| level as Level)
        });
        Splits { costs, limit: limit(0), taken_at }
    }

    /// The same costs, for a function that is never split.
    pub(super) fn refused(self) -> Splits {
        Splits { limit: 0, taken_at: [None; LEVELS], ..self }
    }

    /// The level within a copy that is asked for at `level`, and its cost; `None` if there is to be no copy.
    pub fn at(&self, level: Level) -> Option<(Level, u32)> {
        let taken = (*self.taken_at.get(usize::from(level))?)?;
        Some((taken, self.costs[usize::from(taken)]))
    }

    /// What naming it adds at a level.
    pub fn cost(&self, level: Level) -> u32 {
        self.at(level).map_or(0, |(_, cost)| cost)
    }
}
