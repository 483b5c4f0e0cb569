//! Defunctionalization and optimisation of Core.
//!
//! [`compile`] takes the solution of a flow analysis to a first-order program: `layout` chooses representations,
//! `lower` makes a function of each instance, and `passes` lists the optimisations in their order.

mod edit;
mod emit;
mod extract;
mod forms;
mod layout;
mod loops;
mod lower;
mod passes;
mod repair;
mod simplify;
mod support;

use std::time::{Duration, Instant};

use modc_cfa::Solution;
use modc_low::{FunctionId, Program, Static, StaticId};
use rustc_hash::FxHashMap;

pub use extract::split;
pub use support::startup;

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Check the IR after every pass.
    pub verify: bool,
    /// Make the program count the calls that it executes.
    pub count_calls: bool,
}

/// The IR broke an invariant, which is a fault in modc.
#[derive(Clone, Debug)]
pub struct VerifyError {
    pub pass: &'static str,
    pub message: String,
}

/// A program while it is optimised.
#[derive(Default)]
struct Unit {
    program: Program,
    static_index: FxHashMap<Static, StaticId>,
}

impl Unit {
    fn statics(&mut self) -> edit::Statics<'_> {
        edit::Statics { table: &mut self.program.statics, index: &mut self.static_index }
    }

    fn simplify(&mut self, function: FunctionId) {
        let mut statics = edit::Statics { table: &mut self.program.statics, index: &mut self.static_index };
        simplify::simplify(&mut self.program.functions[function], &mut statics);
    }
}

/// Lowers and optimises what a solution covers. `after_pass` sees each pass's name, time and result.
pub fn compile(
    solution: &Solution,
    options: &Options,
    after_pass: &mut dyn FnMut(&'static str, Duration, &Program),
) -> Result<Program, VerifyError> {
    let mut finish = |pass: &'static str, start: Instant, program: &Program| {
        after_pass(pass, start.elapsed(), program);
        if options.verify { modc_low::verify(program) } else { Ok(()) }.map_err(|message| VerifyError { pass, message })
    };
    let start = Instant::now();
    let mut unit = lower::lower(solution.facts(), options);
    finish("defunctionalize", start, &unit.program)?;
    for (name, pass) in passes::PASSES {
        let start = Instant::now();
        pass(&mut unit);
        finish(name, start, &unit.program)?;
    }
    Ok(unit.program)
}
