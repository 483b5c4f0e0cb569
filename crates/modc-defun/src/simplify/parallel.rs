//! Simplifies many functions at once.
//!
//! Functions share only the table of static objects. It stays as it is while threads are at work, and a function that
//! wants a new entry is finished afterwards, in order. So the result does not depend on the number of threads.

use modc_low::{Function, FunctionId};
use rayon::prelude::*;

use super::simplify;
use crate::compilation::Compilation;
use crate::edit::Edit;
use crate::statics::Statics;

/// Fewer variables than this are not worth waking another thread.
const MIN_SHARED: usize = 300;

impl Compilation {
    /// Simplifies distinct functions.
    pub fn simplify_each(&mut self, ids: &[FunctionId]) {
        let mut taken: Vec<Function> = ids.iter().map(|id| self.program.functions[*id].take()).collect();
        let is_small = taken.iter().map(|function| function.vars.len()).sum::<usize>() < MIN_SHARED;
        let (table, index) = (&self.program.statics, &self.static_index);
        let attempt =
            |function: &mut Function| simplify(function, &mut Statics::Frozen { table, index, missed: false });
        let finished: Vec<bool> = if is_small {
            taken.iter_mut().map(attempt).collect()
        } else {
            taken.par_iter_mut().map(attempt).collect()
        };
        for ((id, function), is_finished) in ids.iter().zip(taken).zip(finished) {
            self.program.functions[*id] = function;
            if !is_finished {
                self.simplify(*id);
            }
        }
    }
}
