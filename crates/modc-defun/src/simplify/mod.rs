//! The optimisations within one function, repeated while they enable each other.

mod cells;
mod dead;
mod fold;
mod graph;
mod knowledge;
mod machine;
mod numbers;
mod parallel;
mod params;
mod thread;
mod unbox;

pub use numbers::simplest;

use modc_low::Function;

use crate::statics::Statics;
use graph::tidy_ordered;
pub use graph::{renumber_vars, tidy};

/// Each round can strip one layer off nested objects. More would only unroll loops over constants.
const MAX_ROUNDS: usize = 12;

/// Gives false if it stopped early, for want of a static object.
pub fn simplify(function: &mut Function, statics: &mut Statics<'_>) -> bool {
    tidy(function);
    let mut is_reshaped = false;
    for _ in 0..MAX_ROUNDS {
        let mut changed = params::simplify(function, statics.table());
        let folded = fold::fold(function, statics);
        let rerouted = thread::thread(function, &folded.shortcuts) | folded.changed_graph;
        changed |= if rerouted || is_reshaped { tidy(function) | rerouted } else { tidy_ordered(function) };
        changed |= dead::remove(function);
        if statics.has_missed() {
            return false;
        }
        // These two count uses, so they wait for the rest to have removed what it can.
        is_reshaped = !changed && (cells::promote(function) || unbox::split_params(function));
        if !(changed || is_reshaped) {
            break;
        }
    }
    _ = if is_reshaped { tidy(function) } else { tidy_ordered(function) };
    renumber_vars(function);
    true
}
