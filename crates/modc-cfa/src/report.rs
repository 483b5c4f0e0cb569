//! The solution as a user sees it: in terms of the program's own functions, with all contexts joined.

use std::collections::{BTreeMap, BTreeSet};

use modc_abi::value::{MAX_INT, MIN_INT};
use modc_ir::{Name, Role, Site};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use crate::facts::{Call, Facts, Instance, Ints, NodeId, ObjectId, Scalars, Value};
use crate::values::Cause;

/// What may reach a variable.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Flow {
    /// Sorted. A partial application counts as its function.
    pub functions: Vec<Name>,
    pub unknown: bool,
    /// The least and the greatest integer, where there is such a bound; `None` if no integer flows.
    pub int: Option<(Option<i64>, Option<i64>)>,
}

/// A call as written, in all the copies that one module makes of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CallFlow {
    pub site: Site,
    /// The module that analysed it.
    pub module: SmolStr,
    pub targets: Vec<Name>,
    pub unknown: bool,
    /// The names of other modules that the callee comes from, if they were left as holes.
    pub holes: Vec<Name>,
}

/// How much work an analysis was.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Statistics {
    /// The variables and fields that were analysed, each once for each of its contexts.
    pub states: u64,
    /// The rules between them.
    pub edges: u64,
    /// Those of them that analysis with holes made, and linking kept.
    pub edges_before_linking: u64,
    /// How often a state that had changed was taken from the worklist.
    pub iterations: u64,
}

fn functions<'a>(facts: &'a Facts, objects: &'a [ObjectId]) -> impl Iterator<Item = Name> + 'a {
    objects.iter().filter_map(|object| facts.underlying(*object)).map(|(_, id)| facts.function(id).name.clone())
}

/// Joins values.
fn flow<'a>(facts: &Facts, values: impl IntoIterator<Item = &'a Value>) -> Flow {
    let (mut scalars, mut names) = (Scalars::EMPTY, BTreeSet::new());
    for value in values {
        scalars = scalars.join(value.scalars);
        names.extend(functions(facts, &value.objects));
    }
    let Ints { low, high } = scalars.ints;
    let int = (low <= high).then(|| ((low != MIN_INT).then_some(low), (high != MAX_INT).then_some(high)));
    Flow { functions: names.into_iter().collect(), unknown: scalars.is_unknown(), int }
}

pub(crate) fn bindings(facts: &Facts) -> BTreeMap<Name, Flow> {
    let mut bindings = BTreeMap::new();
    let global = |name: &Name| flow(facts, facts.globals.get(name).map(|global| &facts.values[global.node]));
    for module in &facts.modules {
        for function in module.functions.iter().filter(|function| function.role == Role::TopLevel) {
            // Only unification lets anything else flow to a function's name.
            let mut flow = global(&function.name);
            if flow.functions.is_empty() {
                flow.functions.push(function.name.clone());
            }
            bindings.insert(function.name.clone(), flow);
        }
        bindings.extend(module.values.iter().map(|name| (name.clone(), global(name))));
    }
    bindings
}

/// The instances of each function.
fn copies(facts: &Facts) -> BTreeMap<&Name, Vec<&Instance>> {
    let mut copies = BTreeMap::<&Name, Vec<&Instance>>::new();
    let written = facts.instances.values().filter(|instance| !facts.function(instance.function).is_dispatcher);
    written.for_each(|instance| copies.entry(&instance.body.name).or_default().push(instance));
    copies
}

pub(crate) fn variables(facts: &Facts) -> BTreeMap<Site, Flow> {
    let mut variables = BTreeMap::new();
    for (name, instances) in copies(facts) {
        for var in instances[0].body.vars.ids() {
            let values = instances.iter().map(|instance| &facts.values[instance.node(var)]);
            variables.insert(Site { function: name.clone(), var }, flow(facts, values));
        }
    }
    variables
}

pub(crate) fn results(facts: &Facts) -> BTreeMap<Name, Flow> {
    let result =
        |instances: Vec<&Instance>| flow(facts, instances.iter().map(|instance| &facts.values[instance.result]));
    copies(facts).into_iter().map(|(name, instances)| (name.clone(), result(instances))).collect()
}

pub(crate) fn calls(facts: &Facts) -> Vec<CallFlow> {
    let names: FxHashMap<NodeId, &Name> = facts
        .globals
        .iter()
        .filter(|(_, global)| facts.values[global.node].cause == Some(Cause::Hole))
        .map(|(name, global)| (facts.values.root(global.node), name))
        .collect();
    let mut sites = BTreeMap::<(SmolStr, Site), (Vec<&Value>, BTreeSet<Name>)>::new();
    for call in facts.calls.values() {
        let caller = &facts.instances[call.caller];
        if facts.is_dispatcher(call.caller) {
            continue;
        }
        let site = Site { function: caller.body.name.clone(), var: call.var };
        let (callees, holes) = sites.entry((caller.owner.clone(), site)).or_default();
        callees.push(&facts.values[call.callee]);
        callees.extend(dispatched_callees(facts, call).into_iter().map(|callee| &facts.values[callee]));
        if !names.is_empty() {
            holes.extend(origin_of_unknown(facts, call.callee).and_then(|node| names.get(&node).copied()).cloned());
        }
    }
    let flows = sites.into_iter().map(|((module, site), (callees, holes))| {
        let Flow { functions: targets, unknown, .. } = flow(facts, callees);
        CallFlow { site, module, targets, unknown, holes: holes.into_iter().collect() }
    });
    flows.collect()
}

/// What a call's dispatcher goes on to call, when a member takes fewer arguments than it is given.
fn dispatched_callees(facts: &Facts, call: &Call) -> Vec<NodeId> {
    let (mut callees, mut seen, mut work) = (Vec::new(), FxHashSet::default(), Vec::from_iter(call.dispatcher));
    while let Some(dispatcher) = work.pop() {
        let result = facts.instances[dispatcher].node(facts.dispatched(dispatcher).var);
        for step in facts.steps(result).skip(1) {
            callees.push(step.callee);
            work.extend(step.dispatcher.filter(|next| seen.insert(*next)));
        }
    }
    callees
}

/// Follows an unknown value back, through the calls and fields that it came from, to where it began.
fn origin_of_unknown(facts: &Facts, mut node: NodeId) -> Option<NodeId> {
    let mut seen = FxHashSet::default();
    loop {
        node = facts.values.root(node);
        node = match facts.values[node].cause.filter(|_| seen.insert(node))? {
            Cause::Copied(from) | Cause::PartOf(from) => from,
            Cause::Call(call) => facts.calls[call].callee,
            _ => return Some(node),
        };
    }
}
