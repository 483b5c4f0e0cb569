//! Decides, from the text alone, which functions are worth copying.
//!
//! Two decisions are made for each function. It is *cloned* if its body goes into the summary, so that each client
//! has a copy; otherwise it is opaque, and an edit to it recompiles no client. Under `auto` it is *split* if each
//! place that names it has a copy. Both weigh what the function does with its inputs against the code that a copy
//! brings with it. Functions that reach each other are decided together, callees first.
//!
//! Under `auto` a summary says nothing of a body that depends on another module's code, or an edit would ripple
//! through all the modules above it. Each client decides anew for the functions that it reads.

mod decision;
mod levels;
mod usage;

use std::ops::Range;

use modc_ir::{Exit, Function, Op, Prim, Role, Service};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use crate::Analysis;
use crate::code::{FunctionId, FunctionInfo, KnownCode};
pub(crate) use decision::{CopyInfo, PublishedInfo};
use levels::Splits;
pub(crate) use levels::{LEVELS, Level};
use usage::{ALL_INPUTS, GLOBAL, NamedFunction, PARAMS, Usage};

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
const SCALAR_CLONED_TOTAL: u32 = 100;
const HIGHER_ORDER_CLONED_TOTAL: u32 = 1000;
const USUAL_CLONED_TOTAL: u32 = 300;
/// The same for any function that computes with machine values of 64 bits.
const UNBOXING_CLONED_TOTAL: u32 = 2500;
/// A function counts as such if one of so many of its operations does that, or names a function that does. Otherwise
/// one real number deep inside a compiler would have all of that cloned.
const SPARSEST_BOXES: u32 = 40;
/// Outside the library, a larger function than this does not count as filling arrays. Few of those are polymorphic.
const FILLER_SIZE: u32 = 40;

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

/// Decides for those functions of the modules under analysis that are still waiting, unless they reach a hole. The
/// other imported functions that they name have been loaded.
pub(crate) fn decide_own(code: &mut KnownCode, analysis: Analysis) {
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

fn reaches_hole(code: &KnownCode, members: &[FunctionId], graph: &DiGraph<(), ()>) -> bool {
    members.iter().any(|id| {
        let component = code.functions[*id].copy_info.component;
        let mut named =
            graph.neighbors(NodeIndex::new(id.index())).map(|it| &code.functions[FunctionId::new(it.index())]);
        named.any(|named| named.waits && named.copy_info.component != component)
            || code.body(*id).ops().any(|op| matches!(op, Op::Global(name) if code.holes.contains(name)))
    })
}

/// Decides for the functions that were just read, under `auto`. All that they name has been read too.
pub(crate) fn decide_imported(code: &mut KnownCode) {
    let imported = code.newly_imported();
    let (graph, components) = components(code, imported.clone(), |function| function.body.is_some());
    for members in components {
        let Some(body) = &code.functions[members[0]].body else { continue };
        if !body.is_library {
            settle_usage(code, &members, &graph, imported.start);
        }
        name_component(code, &members);
        decide(code, &members, Analysis::Auto);
    }
}

/// Which of a range of functions names which, and the sets of them that reach each other, callees first. Only the
/// bodies of those that are `wanted` are read.
fn components(
    code: &KnownCode,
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
pub(crate) fn named_by(code: &KnownCode, id: FunctionId) -> Vec<(FunctionId, bool)> {
    let named = code.body(id).ops().filter_map(|op| match op {
        Op::Global(name) => Some((code.function_named(name)?, false)),
        Op::Closure(name, _) | Op::Sibling(name) => Some((code.function_named(name)?, true)),
        _ => None,
    });
    named.collect()
}

/// Iterates to the least usage of functions that reach each other. The graph starts at the function `first`.
fn settle_usage(code: &mut KnownCode, members: &[FunctionId], graph: &DiGraph<(), ()>, first: usize) {
    let mut queued: FxHashMap<FunctionId, bool> = members.iter().map(|id| (*id, true)).collect();
    let mut work: std::collections::VecDeque<FunctionId> = members.iter().copied().collect();
    while let Some(id) = work.pop_front() {
        queued.insert(id, false);
        let usage = usage::of_function(code.body(id), &|name| {
            let info = &code.functions[code.function_named(name)?];
            Some(NamedFunction { arity: info.arity, usage: info.body.is_some().then_some(info.copy_info.usage) })
        });
        let known = &mut code.functions[id].copy_info.usage;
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

fn name_component(code: &mut KnownCode, members: &[FunctionId]) {
    let component = members.iter().map(|id| code.functions[*id].name.digest()).min().unwrap_or_default();
    members.iter().for_each(|id| code.functions[*id].copy_info.component = component);
}

fn decide(code: &mut KnownCode, members: &[FunctionId], analysis: Analysis) {
    let component = code.functions[members[0]].copy_info.component;
    let (mut own, mut split, mut brought, mut recursive) = (0_u32, [0_u32; LEVELS], 0_u32, false);
    let mut add_splits = |cost: &dyn Fn(Level) -> u32| {
        split.iter_mut().zip(0..).for_each(|(total, level)| *total = total.saturating_add(cost(level)));
    };
    let (mut counted, mut boxes) = (rustc_hash::FxHashSet::default(), 0_u32);
    for id in members {
        boxes += code.body(*id).ops().filter(|op| usage::computes_with_boxes(op)).count() as u32;
        own = own.saturating_add(size(code.body(*id)));
        for (named, nested) in named_by(code, *id) {
            let (module, other) = (code.functions[named].name.module(), &code.functions[named].copy_info);
            if other.component == component {
                recursive = true;
            } else if nested && counted.insert(other.component) {
                (own, boxes) = (own.saturating_add(other.size), boxes.saturating_add(other.boxes));
                add_splits(&|level| other.splits.costs[usize::from(level)] - other.size);
                brought = brought.saturating_add(other.cloned_total - other.size);
            } else if !nested {
                boxes += u32::from(other.usage.uses_boxes);
                add_splits(&|level| other.splits.cost(level));
                let is_library = code.functions[named].body.as_ref().is_some_and(|body| body.is_library);
                let is_steady = module == code.functions[*id].name.module() || is_library;
                if other.cloned && is_steady && counted.insert(other.component) {
                    brought = brought.saturating_add(other.cloned_total);
                }
            }
        }
    }
    let (costs, cloned_total) = (split.map(|split| own.saturating_add(split)), own.saturating_add(brought));

    let is_library = code.body(members[0]).is_library;
    for id in members {
        let usage = &mut code.functions[*id].copy_info.usage;
        usage.uses_boxes &= boxes.saturating_mul(SPARSEST_BOXES) >= own;
        usage.fills_arrays &= is_library || own <= FILLER_SIZE;
    }

    // What nested members do with their captures is already part of the usage of the members around them.
    let top_level = |id: &&FunctionId| code.body(**id).role == Role::TopLevel;
    let has_top_level = members.iter().any(|id| top_level(&id));
    let judged = members.iter().filter(|id| !has_top_level || top_level(id));
    let usage = judged.fold(Usage::default(), |all, id| all.join(code.functions[*id].copy_info.usage));
    let higher_order = usage.calls & ALL_INPUTS != 0;
    let (makes_closures, passes_data) = (usage.makes_closures(), usage.passes_data());
    let reads_data = usage.reads & ALL_INPUTS != 0;

    let may_bring = |limit: u32| {
        let limit = i64::from(if usage.uses_boxes { UNBOXING_CLONED_TOTAL } else { limit });
        i64::from(cloned_total) <= if is_library { limit } else { analysis.scale(limit) }
    };
    let is_hint = |op: &Op| matches!(op, Op::Prim(Prim::Service(Service::OutOfLine), _));
    let is_out_of_line = members.iter().any(|id| code.body(*id).ops().any(is_hint));
    let cloned = match analysis {
        Analysis::None => false,
        _ if analysis.splits() && is_out_of_line => false,
        _ if analysis.splits() && (usage.applies & PARAMS != 0 || is_library && (higher_order || makes_closures)) => {
            may_bring(HIGHER_ORDER_CLONED_TOTAL)
        }
        _ if analysis.splits() && (higher_order || makes_closures) => may_bring(USUAL_CLONED_TOTAL),
        _ if analysis.splits() => {
            let limits = [
                (cloned_total <= SCALAR_CLONED_TOTAL, CLONED_SCALAR_SIZE),
                (passes_data || reads_data, CLONED_DATA_SIZE),
                (usage.uses_boxes, CLONED_UNBOXING_SIZE),
                (passes_data && reads_data, CLONED_WALK_SIZE),
            ];
            limits.into_iter().any(|(applies, limit)| applies && own <= limit) && may_bring(USUAL_CLONED_TOTAL)
        }
        // The papers' precision: a client analyses again whatever a function can flow through.
        _ => {
            let carries = passes_data || (usage.returns | usage.leaks) & GLOBAL != 0;
            higher_order || makes_closures || carries || own <= CLONED_SCALAR_SIZE
        }
    };
    let splits = Splits::new(costs, usage, recursive);
    let splits = if is_out_of_line && !is_library { splits.refused() } else { splits };
    for id in members {
        let cloned = cloned || !code.is_own(*id);
        let FunctionInfo { copy_info, waits, .. } = &mut code.functions[*id];
        (*waits, copy_info.boxes) = (false, boxes);
        (copy_info.size, copy_info.cloned_total, copy_info.cloned, copy_info.splits) =
            (own, cloned_total, cloned, splits);
    }
}

/// Passes facts from each function to those nested in it: which captures are local functions, and that a clone
/// brings its nested functions along.
fn descend(code: &mut KnownCode, outermost: Vec<FunctionId>) {
    let mut work: Vec<(FunctionId, std::rc::Rc<[bool]>)> = outermost.into_iter().map(|id| (id, [].into())).collect();
    let mut seen = vec![false; code.functions.len()];
    while let Some((id, local_captures)) = work.pop() {
        let body = code.body(id).clone();
        let cloned = code.functions[id].copy_info.cloned && body.role != Role::Initializer;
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
                code.functions[nested].copy_info.cloned |= cloned;
                work.push((nested, captures));
            }
        }
        local_calls.sort();
        code.functions[id].copy_info.local_calls = local_calls;
    }
}
