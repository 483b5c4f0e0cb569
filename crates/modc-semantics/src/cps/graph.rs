//! The graph of the states that the machine reaches.

use std::collections::{BTreeMap, BTreeSet};

use modc_ir::{Name, Site};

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
