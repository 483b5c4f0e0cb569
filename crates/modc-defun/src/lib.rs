//! Defunctionalization and optimisation of Core.
//!
//! [`compile`] takes the solution of a flow analysis to a first-order program: `layout` chooses representations,
//! `lower` makes a function of each instance, and `passes` lists the optimisations in their order.
//!
//! This crate is internal to modc and may change in any release. The stable interface is `modc-plugin`.

mod compilation;
mod counters;
mod edit;
mod emit;
mod extract;
mod forms;
mod hoist;
mod layout;
mod loops;
mod lower;
mod memory;
mod passes;
mod remarks;
mod repair;
mod simplify;
mod size;
mod statics;
mod support;

use std::time::{Duration, Instant};

use modc_cfa::Solution;
use modc_low::Program;

use compilation::Compilation;
pub use compilation::Options;
pub use extract::{reachable, split};
#[doc(hidden)]
pub use remarks::{Fates, Remarks, Verdict};
pub use support::startup;

/// The IR broke an invariant, which is a fault in modc.
#[derive(Clone, Debug)]
pub struct VerifyError {
    pub pass: &'static str,
    pub message: String,
}

/// Lowers and optimises what a solution covers. `after_pass` sees each pass's name, time and result.
pub fn compile(
    solution: &Solution,
    options: &Options,
    after_pass: &mut dyn FnMut(&'static str, Duration, &Program),
) -> Result<Program, VerifyError> {
    Ok(run(solution, options, false, after_pass)?.program)
}

/// Gives the same program as [`compile`], and what was decided about its calls.
#[doc(hidden)]
pub fn compile_with_remarks(
    solution: &Solution,
    options: &Options,
    after_pass: &mut dyn FnMut(&'static str, Duration, &Program),
) -> Result<(Program, Remarks), VerifyError> {
    let compilation = run(solution, options, true, after_pass)?;
    Ok((compilation.program, compilation.remarks.unwrap_or_default()))
}

/// The names that `after_pass` sees, in order. Some occur more than once.
pub fn pass_names() -> impl Iterator<Item = &'static str> {
    std::iter::once(LOWERING).chain(passes::PASSES.iter().map(|(name, _)| *name))
}

/// The function that each tag of a closure stands for in a solution's code.
#[doc(hidden)]
pub fn closure_names(solution: &Solution) -> modc_low::ClosureNames {
    let (facts, layout) = (solution.facts(), layout::Layout::new(solution.facts()));
    let name = |id| facts.underlying(id).map(|(_, function)| (layout.key(id), facts.function(function).name.clone()));
    facts.objects.ids().filter_map(name).collect()
}

const LOWERING: &str = "defunctionalize";

fn run(
    solution: &Solution,
    options: &Options,
    with_remarks: bool,
    after_pass: &mut dyn FnMut(&'static str, Duration, &Program),
) -> Result<Compilation, VerifyError> {
    let mut finish = |pass: &'static str, start: Instant, program: &Program| {
        after_pass(pass, start.elapsed(), program);
        if options.verify { modc_low::verify(program) } else { Ok(()) }.map_err(|message| VerifyError { pass, message })
    };
    let start = Instant::now();
    let mut compilation = lower::lower(solution.facts(), options);
    compilation.remarks = with_remarks.then(|| Remarks::new(&compilation.program, solution.facts().instances.len()));
    finish(LOWERING, start, &compilation.program)?;
    for (name, pass) in passes::PASSES {
        let start = Instant::now();
        pass(&mut compilation);
        finish(name, start, &compilation.program)?;
    }
    Ok(compilation)
}
