//! Defunctionalization and optimisation of Core.
#![allow(unused_variables)]

use std::time::Duration;

use modc_cfa::Solution;
use modc_low::Program;
use smol_str::SmolStr;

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

/// Lowers and optimises what a solution covers. `after_pass` sees each pass's name, time and result.
pub fn compile(
    solution: &Solution,
    options: &Options,
    after_pass: &mut dyn FnMut(&'static str, Duration, &Program),
) -> Result<Program, VerifyError> {
    unimplemented!()
}

/// Splits a whole program into one program for each of `modules`, in that order.
pub fn split(program: &Program, modules: &[SmolStr]) -> Vec<Program> {
    unimplemented!()
}

/// The program that starts `modules` in order. It also holds the helpers that calls of unknown functions use.
pub fn startup(modules: &[SmolStr]) -> Program {
    unimplemented!()
}
