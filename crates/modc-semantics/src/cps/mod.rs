//! The small-step 0CFA machine for continuation-passing style, from Might's lecture on control-flow analysis.
//!
//! `convert` turns Core into the lecture's language (`syntax`), and `machine` finds the states that it can reach.

mod convert;
mod machine;
mod syntax;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use modc_ir::{Module, Name, Site};

/// The most states that may have environments of their own.
pub const MAX_STATES: usize = 1000;

/// The abstract states that a program can reach. Lambdas, variables and calls are given as text.
#[derive(Debug)]
pub struct StateGraph {
    /// The first is the initial state.
    pub states: Vec<State>,
    pub transitions: Vec<Transition>,
    /// `FlowsTo`: the join of all environments. Each variable has its function's name in front.
    pub flows: BTreeMap<String, Vec<String>>,
    /// The functions that each of Core's calls may apply.
    pub targets: BTreeMap<Site, BTreeSet<Name>>,
    /// There were more than [`MAX_STATES`], so all states share one environment, and each call has one state.
    pub shared: bool,
}

#[derive(Debug)]
pub struct State {
    pub call: String,
    /// The statement that it comes from, if one does.
    pub site: Option<Site>,
}

#[derive(Debug)]
pub struct Transition {
    pub from: usize,
    pub to: usize,
    /// The variables whose sets grow, each with a new value. A shared environment does not grow.
    pub added: Vec<(String, String)>,
}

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
