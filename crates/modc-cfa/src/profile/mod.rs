//! Decides, from the text alone, which functions are worth copying.
//!
//! Two decisions are made for each function. It is *cloned* if its body goes into the summary, so that each client
//! has a copy; otherwise it is opaque, and an edit to it recompiles no client. Under `auto` it is *split* if each
//! place that names it has a copy. Both weigh what the function does with its inputs against the code that a copy
//! brings with it. Functions that reach each other are decided together, callees first.
//!
//! Under `auto` a summary says nothing of a body that depends on another module's code, or an edit would ripple
//! through all the modules above it. Each client profiles the functions that it reads.

mod thrift;
mod usage;

use std::ops::Range;

use modc_ir::{Exit, Function, Op, Prim, Role, Service, Var, is_library};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::Analysis;
use crate::code::{Code, FunctionId, FunctionInfo};
use thrift::Splits;
pub(crate) use thrift::{LEVELS, Level};
use usage::{ALL_INPUTS, Callee, GLOBAL, PARAMS, Usage};

// Sizes count the statements that do work, and the cases of switches.
/// The most that a function of scalars may measure and be cloned: about what could be inlined.
const CLONED_SCALAR_SIZE: u32 = 24;
/// Likewise if data flows through it, so that the client keeps what it knows of that data.
const CLONED_DATA_SIZE: u32 = 150;
/// Likewise if it both takes that data apart and passes parts of it on, as a walk over a syntax tree does.
const CLONED_WALK_SIZE: u32 = 300;
/// Likewise if it computes with machine values of 64 bits, which a generic copy has to box in its data.
const CLONED_UNBOXING_SIZE: u32 = 300;
/// The most code that cloning may bring into a client: for a function of scalars, for one that calls its parameters or is
/// a higher-order one of the library, and for any other. One that only makes closures gains little from a copy, since
/// its clients can call those directly anyway.
const SCALAR_LOAD: u32 = 100;
const HIGHER_ORDER_LOAD: u32 = 1000;
const USUAL_LOAD: u32 = 300;
/// The same for any function that computes with machine values of 64 bits.
const UNBOXING_LOAD: u32 = 2500;
/// A function counts as such if one of so many of its operations does that, or names a function that does. Otherwise
/// one real number deep inside a compiler would have all of that cloned.
const SPARSEST_BOXES: u32 = 40;
/// Outside the library, a larger function than this does not count as filling arrays. Few of those are polymorphic.
const FILLER_SIZE: u32 = 40;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Profile {
    pub usage: Usage,
    /// Names the functions that reach each other by name.
    pub component: u64,
    /// Of the component, with the functions nested in it.
    pub size: u32,
    /// `size`, and the load of each cloned function of its own module or of the library that it names.
    pub load: u32,
    /// How much of `size` counts towards [`SPARSEST_BOXES`].
    boxes: u32,
    pub cloned: bool,
    pub splits: Splits,
    /// The calls of functions that are bound by an enclosing `let`, sorted.
    pub local_calls: Vec<Var>,
}

/// What a summary holds of a [`Profile`].
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Published {
    usage: Usage,
    component: u64,
    cloned: bool,
    local_calls: Vec<Var>,
}

impl From<Published> for Profile {
    fn from(Published { usage, component, cloned, local_calls }: Published) -> Profile {
        Profile { usage, component, cloned, local_calls, ..Profile::default() }
    }
}

impl Profile {
    /// `module` is that of its function.
    pub fn published(&self, module: &str, analysis: Analysis) -> Published {
        let is_left_to_clients = analysis.splits() && !is_library(module);
        let usage = if is_left_to_clients { Usage::default() } else { self.usage };
        Published { usage, component: self.component, cloned: self.cloned, local_calls: self.local_calls.clone() }
    }

    /// Whether it is split where the budget allows.
    pub fn is_split(&self) -> bool {
        self.splits.at(0).is_some()
    }

    pub fn calls_parameters(&self) -> bool {
        self.usage.calls & PARAMS != 0
    }
}

pub(crate) fn size(function: &Function) -> u32 {
    let free = |op: &Op| {
        matches!(
            op,
            Op::Constant(_)
                | Op::Global(_)
                | Op::Captured(_)
                | Op::Sibling(_)
                | Op::Prim(Prim::Expect(_) | Prim::Trust(_) | Prim::Assume(_), _)
        )
    };
    let sizes = function.blocks.values().map(|block| {
        let cases = if let Exit::Switch { cases, .. } = &block.exit { cases.len() } else { 0 };
        let items = |op: &Op| if let Op::List(items) = op { items.len() } else { 1 };
        cases + block.stmts.iter().filter(|stmt| !free(&stmt.op)).map(|stmt| items(&stmt.op)).sum::<usize>()
    });
    1 + sizes.sum::<usize>() as u32
}

/// Profiles those functions of the modules under analysis that are still waiting, unless they reach a hole. The other
/// imported functions that they name have been loaded.
pub(crate) fn profile_own(code: &mut Code, analysis: Analysis) {
    let own = code.own_functions();
    let (graph, components) = components(code, 0..own.len(), |function| function.waits);
    for members in components {
        if !code.functions[members[0]].waits {
            continue;
        }
        name_component(code, &members);
        if code.holes.is_empty() || !reaches_hole(code, &members, &graph) {
            settle_usage(code, &members, &graph, 0);
            decide(code, &members, analysis);
        }
    }
    let outermost = own.iter().filter(|id| !matches!(code.body(**id).role, Role::Nested { .. }));
    descend(code, outermost.copied().collect());
}

fn reaches_hole(code: &Code, members: &[FunctionId], graph: &DiGraph<(), ()>) -> bool {
    members.iter().any(|id| {
        let component = code.functions[*id].profile.component;
        let mut named =
            graph.neighbors(NodeIndex::new(id.index())).map(|it| &code.functions[FunctionId::new(it.index())]);
        named.any(|named| named.waits && named.profile.component != component)
            || code.body(*id).ops().any(|op| matches!(op, Op::Global(name) if code.holes.contains(name)))
    })
}

/// Profiles the functions that were just read, under `auto`. All that they name has been read too.
pub(crate) fn profile_imported(code: &mut Code) {
    let imported = code.newly_imported();
    let (graph, components) = components(code, imported.clone(), |function| function.body.is_some());
    for members in components {
        let Some(body) = &code.functions[members[0]].body else { continue };
        if !is_library(body.name.module()) {
            settle_usage(code, &members, &graph, imported.start);
        }
        name_component(code, &members);
        decide(code, &members, Analysis::Auto);
    }
}

/// Which of a range of functions names which, and the sets of them that reach each other, callees first. Only the
/// bodies of those that are `wanted` are read.
fn components(
    code: &Code,
    range: Range<usize>,
    wanted: fn(&FunctionInfo) -> bool,
) -> (DiGraph<(), ()>, Vec<Vec<FunctionId>>) {
    let mut graph = DiGraph::<(), ()>::with_capacity(range.len(), range.len());
    range.clone().for_each(|_| _ = graph.add_node(()));
    let node = |id: FunctionId| NodeIndex::new(id.index() - range.start);
    for id in range.clone().map(FunctionId::new).filter(|id| wanted(&code.functions[*id])) {
        for (named, _) in named_by(code, id).into_iter().filter(|(named, _)| range.contains(&named.index())) {
            graph.add_edge(node(id), node(named), ());
        }
    }
    let functions = |nodes: Vec<NodeIndex>| nodes.iter().map(|it| FunctionId::new(range.start + it.index())).collect();
    let components = kosaraju_scc(&graph).into_iter().map(functions).collect();
    (graph, components)
}

/// The functions that a body names, each with whether it is nested there.
pub(crate) fn named_by(code: &Code, id: FunctionId) -> Vec<(FunctionId, bool)> {
    let named = code.body(id).ops().filter_map(|op| match op {
        Op::Global(name) => Some((code.function_named(name)?, false)),
        Op::Closure(name, _) | Op::Sibling(name) => Some((code.function_named(name)?, true)),
        _ => None,
    });
    named.collect()
}

/// Iterates to the least usage of functions that reach each other. The graph starts at the function `first`.
fn settle_usage(code: &mut Code, members: &[FunctionId], graph: &DiGraph<(), ()>, first: usize) {
    let mut queued: FxHashMap<FunctionId, bool> = members.iter().map(|id| (*id, true)).collect();
    let mut work: std::collections::VecDeque<FunctionId> = members.iter().copied().collect();
    while let Some(id) = work.pop_front() {
        queued.insert(id, false);
        let usage = usage::of_function(code.body(id), &|name| {
            let info = &code.functions[code.function_named(name)?];
            Some(Callee { arity: info.arity, usage: info.body.is_some().then_some(info.profile.usage) })
        });
        let known = &mut code.functions[id].profile.usage;
        if known.join(usage) != *known {
            *known = known.join(usage);
            for caller in graph.neighbors_directed(NodeIndex::new(id.index() - first), petgraph::Incoming) {
                let caller = FunctionId::new(first + caller.index());
                if queued.get_mut(&caller).is_some_and(|queued| !std::mem::replace(queued, true)) {
                    work.push_back(caller);
                }
            }
        }
    }
}

fn name_component(code: &mut Code, members: &[FunctionId]) {
    let component = members.iter().map(|id| code.functions[*id].name.digest()).min().unwrap_or_default();
    members.iter().for_each(|id| code.functions[*id].profile.component = component);
}

fn decide(code: &mut Code, members: &[FunctionId], analysis: Analysis) {
    let component = code.functions[members[0]].profile.component;
    let (mut own, mut split, mut brought, mut recursive) = (0_u32, [0_u32; LEVELS], 0_u32, false);
    let mut add_splits = |cost: &dyn Fn(Level) -> u32| {
        split.iter_mut().zip(0..).for_each(|(total, level)| *total = total.saturating_add(cost(level)));
    };
    let (mut counted, mut boxes) = (rustc_hash::FxHashSet::default(), 0_u32);
    for id in members {
        boxes += code.body(*id).ops().filter(|op| usage::computes_with_boxes(op)).count() as u32;
        own = own.saturating_add(size(code.body(*id)));
        for (named, nested) in named_by(code, *id) {
            let (module, other) = (code.functions[named].name.module(), &code.functions[named].profile);
            if other.component == component {
                recursive = true;
            } else if nested && counted.insert(other.component) {
                (own, boxes) = (own.saturating_add(other.size), boxes.saturating_add(other.boxes));
                add_splits(&|level| other.splits.weights[usize::from(level)] - other.size);
                brought = brought.saturating_add(other.load - other.size);
            } else if !nested {
                boxes += u32::from(other.usage.uses_boxes);
                add_splits(&|level| other.splits.cost(level));
                let is_steady = module == code.functions[*id].name.module() || is_library(module);
                if other.cloned && is_steady && counted.insert(other.component) {
                    brought = brought.saturating_add(other.load);
                }
            }
        }
    }
    let (weights, load) = (split.map(|split| own.saturating_add(split)), own.saturating_add(brought));

    let is_library = is_library(code.functions[members[0]].name.module());
    for id in members {
        let usage = &mut code.functions[*id].profile.usage;
        usage.uses_boxes &= boxes.saturating_mul(SPARSEST_BOXES) >= own;
        usage.fills_arrays &= is_library || own <= FILLER_SIZE;
    }

    // What nested members do with their captures is already part of the usage of the members around them.
    let top_level = |id: &&FunctionId| code.body(**id).role == Role::TopLevel;
    let has_top_level = members.iter().any(|id| top_level(&id));
    let judged = members.iter().filter(|id| !has_top_level || top_level(id));
    let usage = judged.fold(Usage::default(), |all, id| all.join(code.functions[*id].profile.usage));
    let higher_order = usage.calls & ALL_INPUTS != 0;
    let (maker, passes_data) = (usage.makes_closures(), usage.passes_data());
    let reads_data = usage.reads & ALL_INPUTS != 0;

    let may_bring = |limit: u32| {
        let limit = i64::from(if usage.uses_boxes { UNBOXING_LOAD } else { limit });
        i64::from(load) <= if is_library { limit } else { analysis.scale(limit) }
    };
    let is_hint = |op: &Op| matches!(op, Op::Prim(Prim::Service(Service::OutOfLine), _));
    let is_out_of_line = members.iter().any(|id| code.body(*id).ops().any(is_hint));
    let cloned = match analysis {
        Analysis::None => false,
        _ if analysis.splits() && is_out_of_line => false,
        _ if analysis.splits() && (usage.applies & PARAMS != 0 || is_library && (higher_order || maker)) => {
            may_bring(HIGHER_ORDER_LOAD)
        }
        _ if analysis.splits() && (higher_order || maker) => may_bring(USUAL_LOAD),
        _ if analysis.splits() => {
            let limits = [
                (load <= SCALAR_LOAD, CLONED_SCALAR_SIZE),
                (passes_data || reads_data, CLONED_DATA_SIZE),
                (usage.uses_boxes, CLONED_UNBOXING_SIZE),
                (passes_data && reads_data, CLONED_WALK_SIZE),
            ];
            limits.into_iter().any(|(applies, limit)| applies && own <= limit) && may_bring(USUAL_LOAD)
        }
        // The papers' precision: a client analyses again whatever a function can flow through.
        _ => {
            let carries = passes_data || (usage.returns | usage.leaks) & GLOBAL != 0;
            higher_order || maker || carries || own <= CLONED_SCALAR_SIZE
        }
    };
    let splits = Splits::new(weights, usage, recursive);
    let splits = if is_out_of_line && !is_library { splits.refused() } else { splits };
    for id in members {
        let cloned = cloned || !code.is_own(*id);
        let FunctionInfo { profile, waits, .. } = &mut code.functions[*id];
        (*waits, profile.boxes) = (false, boxes);
        (profile.size, profile.load, profile.cloned, profile.splits) = (own, load, cloned, splits);
    }
}

/// Passes facts from each function to those nested in it: which captures are local functions, and that a clone
/// brings its nested functions along.
fn descend(code: &mut Code, outermost: Vec<FunctionId>) {
    let mut work: Vec<(FunctionId, std::rc::Rc<[bool]>)> = outermost.into_iter().map(|id| (id, [].into())).collect();
    let mut seen = vec![false; code.functions.len()];
    while let Some((id, local_captures)) = work.pop() {
        let body = code.body(id).clone();
        let cloned = code.functions[id].profile.cloned && body.role != Role::Initializer;
        let mut local = vec![false; body.vars.len()];
        let mut local_calls = Vec::new();
        for stmt in body.blocks.values().flat_map(|block| &block.stmts) {
            let (name, captures) = match &stmt.op {
                Op::Closure(name, captures) => (name, captures.iter().map(|var| local[var.index()]).collect()),
                Op::Sibling(name) => (name, local_captures.clone()),
                Op::Captured(index) => {
                    local[stmt.var.index()] = local_captures[*index as usize];
                    continue;
                }
                Op::Apply(callee, _) if local[callee.index()] => {
                    local_calls.push(stmt.var);
                    continue;
                }
                _ => continue,
            };
            local[stmt.var.index()] = true;
            if let Some(nested) = code.function_named(name).filter(|nested| !seen[nested.index()]) {
                seen[nested.index()] = true;
                code.functions[nested].profile.cloned |= cloned;
                work.push((nested, captures));
            }
        }
        local_calls.sort();
        code.functions[id].profile.local_calls = local_calls;
    }
}
