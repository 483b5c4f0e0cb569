//! The small-step 0CFA machine for continuation-passing style, from Might's lecture on control-flow analysis.
//!
//! `convert` turns Core into the lecture's language (`syntax`), and `machine` finds the states that it can reach.

mod convert;
mod graph;
mod machine;
mod syntax;

use std::fmt;

use modc_ir::Module;

pub use graph::{MAX_STATES, State, StateGraph, Transition};

/// Even with one environment, the graph is too large to be of use.
#[derive(Debug)]
pub struct TooLarge;

impl fmt::Display for TooLarge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("this program is too large for the small-step machine")
    }
}

impl std::error::Error for TooLarge {}

/// Runs the abstract machine on a closed program, whose modules are given in the order in which they start.
pub fn explore(modules: &[&Module]) -> Result<StateGraph, TooLarge> {
    let program = convert::convert(modules);
    machine::separate(&program).or_else(|| machine::shared(&program)).ok_or(TooLarge)
}
