//! Returns the exceptions that steer a program, in place of raising them.
//!
//! A raise that skips frames leaves the processor mispredicting the returns of all the older ones. So a private function
//! that raises what a handler close above it catches gets one more result, the place of the exception or `()`:
//!
//! ```text
//! f: raise Failure, p   ...  return x         =>        f: return Failure, p   ...  return x, ()
//! r = call f()                                          r, p = call f();  if p != () then raise r, p
//! ```
//!
//! The caller's raise then becomes a jump to its handler, or a return in turn. A call that can no longer raise leaves
//! its handler, and so is spared linking it.
//!
//! A `pass p` before that raise adds the call to the exception's backtrace. It costs a test, so the paths of the exceptions
//! that steer go without: a return in turn, and a handler that catches all that the callee is known to raise. A call of
//! the library always has it, since the report needs the user's line.

use modc_low::{
    Block, BlockId, Callee, Cmp, Cond, Exit, Function, FunctionId, Key, MAX_RESULTS, Op, Operand, Operands, Program,
    Stmt, Ty, Var, Vars,
};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use super::call_graph::CallGraph;
use crate::compilation::Compilation;
use crate::edit::{Edit, UNIT, operands, zero};

/// How many functions below a handler are looked through for a raise that it catches.
const MAX_SEARCHED: usize = 8;

pub fn return_raises(compilation: &mut Compilation) {
    let has_try = |function: &Function| function.blocks.values().any(|block| matches!(block.exit, Exit::Try { .. }));
    if !compilation.program.functions.values().any(has_try) {
        return;
    }
    let graph = CallGraph::new(&mut compilation.program);
    let describe = |id: FunctionId| {
        let function = &compilation.program.functions[id];
        let keys = raised_keys(&compilation.program, function).flatten().collect();
        (id, Chosen { is_library: function.is_library, keys })
    };
    let chosen: FxHashMap<_, _> = choose(&compilation.program, &graph).into_iter().map(describe).collect();
    let mut changed: Vec<bool> = vec![false; compilation.program.functions.len()];
    for &id in graph.order.iter().filter(|_| !chosen.is_empty()) {
        changed[id.index()] = rewrite(&mut compilation.program.functions[id], chosen.contains_key(&id), &chosen);
    }
    let is_quiet = find_quiet(&compilation.program, &graph);
    for &id in &graph.order {
        changed[id.index()] |= leave_handlers(&mut compilation.program.functions[id], &is_quiet);
    }
    compilation.simplify_each(&graph.order.iter().copied().filter(|id| changed[id.index()]).collect::<Vec<_>>());
}

fn unhandled(function: &Function) -> impl Iterator<Item = &Block> {
    function.blocks.values().filter(|block| block.handler.is_none())
}

/// The functions that are to return their exceptions.
fn choose(program: &Program, graph: &CallGraph) -> FxHashSet<FunctionId> {
    let (cycles, mut chosen) = (changeable(program, graph), FxHashSet::default());
    // An initializer runs once, and so do most of its handlers.
    for function in graph.order.iter().map(|id| &program.functions[*id]).filter(|it| !it.results.is_empty()) {
        let mut calls: FxHashMap<BlockId, Vec<FunctionId>> = FxHashMap::default();
        for block in function.blocks.values() {
            block
                .handler
                .into_iter()
                .for_each(|landing| calls.entry(landing).or_default().extend(block.direct_callees()));
        }
        let uses = if calls.is_empty() { Vec::new() } else { function.use_counts() };
        for (landing, callees) in calls {
            let catches = |key: Option<Key>| catches(function, &uses, landing, key);
            chosen.extend(raisers(program, &cycles, callees, catches).iter().flat_map(|id| &cycles[id]).copied());
        }
    }
    chosen
}

/// The functions whose results may change, each with those that are in a cycle of tail calls with it. Tail calls into
/// and out of such a cycle can become plain calls, since none leads to code out of sight.
fn changeable(program: &Program, graph: &CallGraph) -> FxHashMap<FunctionId, Vec<FunctionId>> {
    let (mut tail_calls, node) = (DiGraph::<FunctionId, ()>::new(), |id: FunctionId| NodeIndex::new(id.index()));
    program.functions.ids().for_each(|id| _ = tail_calls.add_node(id));
    let mut is_open: Vec<bool> = program.functions.values().map(|function| function.blocks.is_empty()).collect();
    for &id in &graph.order {
        for block in program.functions[id].blocks.values() {
            match block.exit {
                Exit::TailCall(Callee::Direct(callee), _) => _ = tail_calls.add_edge(node(id), node(callee), ()),
                Exit::TailCall(Callee::Indirect, _) => is_open[id.index()] = true,
                _ => {}
            }
        }
    }
    let mut cycles = FxHashMap::default();
    // Callees come first.
    for cycle in kosaraju_scc(&tail_calls) {
        let leads_out =
            cycle.iter().flat_map(|it| tail_calls.neighbors(*it).chain([*it])).any(|it| is_open[it.index()]);
        let cycle: Vec<FunctionId> = cycle.into_iter().map(|it| tail_calls[it]).collect();
        cycle.iter().for_each(|id| is_open[id.index()] = leads_out);
        let has_room =
            |id: &FunctionId| !graph.is_fixed[id.index()] && program.functions[*id].results.len() + 2 <= MAX_RESULTS;
        if !leads_out && cycle.len() <= MAX_SEARCHED && cycle.iter().all(has_room) {
            cycles.extend(cycle.iter().map(|id| (*id, cycle.clone())));
        }
    }
    cycles
}

/// Whether a handler ignores the exception, or has a case for this key in its first test.
fn catches(function: &Function, uses: &[u32], landing: BlockId, key: Option<Key>) -> bool {
    let (mut block, mut exception) = (&function.blocks[landing], function.blocks[landing].params[0]);
    if let Exit::Jump(target, args) = &block.exit {
        let Some(index) = args.iter().position(|arg| *arg == exception.into()) else { return true };
        block = &function.blocks[*target];
        exception = block.params[index];
    }
    match (&block.exit, key) {
        (Exit::Match { value, cases, .. }, Some(key)) if *value == exception.into() => {
            cases.iter().any(|(case, _)| *case == key)
        }
        _ => uses[exception.index()] == 0,
    }
}

/// For each raise that leaves a function, the exception's key if that is known.
fn raised_keys<'a>(program: &'a Program, function: &'a Function) -> impl Iterator<Item = Option<Key>> {
    let key = |exception: Operand| match exception {
        Operand::Word(word) => Some(Key::Word(word)),
        Operand::Static(id) => Some(Key::Header(program.statics[id].header())),
        _ => function.vars[exception.as_var()?].header.map(Key::Header),
    };
    unhandled(function)
        .filter_map(move |block| if let Exit::Raise([it, _]) = block.exit { Some(key(it)) } else { None })
}

/// A function that is to return its exceptions.
struct Chosen {
    is_library: bool,
    /// Those that it is known to raise.
    keys: Vec<Key>,
}

/// Those of `callees` and the first functions below them through which a raise comes that is `wanted`.
fn raisers(
    program: &Program,
    cycles: &FxHashMap<FunctionId, Vec<FunctionId>>,
    callees: Vec<FunctionId>,
    wanted: impl Fn(Option<Key>) -> bool,
) -> Vec<FunctionId> {
    let (mut near, mut next) = (Vec::new(), std::collections::VecDeque::from(callees));
    while let Some(id) = next.pop_front().filter(|_| near.len() < MAX_SEARCHED) {
        if cycles.contains_key(&id) && !near.contains(&id) {
            near.push(id);
            next.extend(unhandled(&program.functions[id]).flat_map(Block::direct_callees));
        }
    }
    let raises = |id: &FunctionId| raised_keys(program, &program.functions[*id]).any(&wanted);
    let (mut found, mut others): (Vec<_>, Vec<_>) = near.into_iter().partition(raises);
    let passes_on = |id: &FunctionId, found: &[FunctionId]| {
        unhandled(&program.functions[*id]).flat_map(Block::direct_callees).any(|callee| found.contains(&callee))
    };
    while let Some(index) = others.iter().position(|id| passes_on(id, &found)) {
        found.push(others.swap_remove(index));
    }
    found
}

/// The results of a function that returns its exceptions, and which of them holds the exception. The place is the last.
fn widened(results: impl Iterator<Item = Ty>) -> (Vec<Ty>, usize) {
    let mut results: Vec<Ty> = results.collect();
    let index = results.iter().position(|ty| ty.machine().is_none()).unwrap_or(results.len());
    results.resize(results.len().max(index + 1), Ty::Value);
    results[index] = Ty::Value;
    results.push(Ty::Scalar);
    (results, index)
}

/// Gives whether the function changed.
fn rewrite(function: &mut Function, is_chosen: bool, chosen: &FxHashMap<FunctionId, Chosen>) -> bool {
    let (mut changed, uses) = (is_chosen, function.use_counts());
    for id in function.blocks.ids() {
        if let Exit::TailCall(Callee::Direct(callee), _) = function.blocks[id].exit
            && chosen.contains_key(&callee) != is_chosen
        {
            function.demote_tail_call(id);
        }
        for index in (0..function.blocks[id].stmts.len()).rev() {
            if let Some(callee) = function.blocks[id].stmts[index].op.direct_callee().and_then(|it| chosen.get(&it)) {
                let steers = match function.blocks[id].handler {
                    Some(landing) => callee.keys.iter().all(|key| catches(function, &uses, landing, Some(*key))),
                    None => is_chosen,
                };
                test_result(function, id, index, callee.is_library || !steers);
                changed = true;
            }
        }
    }
    if is_chosen {
        let (results, slot) = widened(function.results.iter().copied());
        for block in function.blocks.values_mut().filter(|block| block.handler.is_none()) {
            let mut values: Operands = results.iter().map(|ty| zero(*ty)).collect();
            values[results.len() - 1] = match &block.exit {
                Exit::Return(args) => {
                    values[..args.len()].copy_from_slice(args);
                    UNIT
                }
                Exit::Raise([exception, place]) => {
                    values[slot] = *exception;
                    *place
                }
                _ => continue,
            };
            block.exit = Exit::Return(values);
        }
        function.results = results;
    }
    changed
}

/// Raises the exception that a call may now return.
fn test_result(function: &mut Function, id: BlockId, index: usize, is_traced: bool) {
    let Stmt { results: old, origin, .. } = function.blocks[id].stmts[index].clone();
    let (types, slot) = widened(old.iter().map(|var| function.vars[*var].ty));
    let results: Vars = types.into_iter().map(|ty| function.new_var(ty)).collect();
    let (place, handler): (Var, _) = (results[results.len() - 1], function.blocks[id].handler);
    let values = operands(&results[..old.len()]);
    let rest = function.split_block(id, index + 1, old);
    let yes = function.add_block(handler, Vars::new(), Exit::Jump(rest, values));
    let no = function.add_block(handler, Vars::new(), Exit::Unreachable);
    let passed = if is_traced { function.append(no, Ty::Scalar, Op::Pass, [place.into()]) } else { place.into() };
    function.blocks[no].stmts.iter_mut().for_each(|stmt| stmt.origin = origin);
    function.blocks[no].exit = Exit::Raise([results[slot].into(), passed]);
    let block = &mut function.blocks[id];
    (block.stmts[index].results, block.exit_origin) = (results, origin);
    block.exit = Exit::Branch { cond: Cond::Word(Cmp::Eq), args: [place.into(), UNIT].into(), yes, no };
}

/// By function, whether it never raises.
fn find_quiet(program: &Program, graph: &CallGraph) -> Vec<bool> {
    let (mut is_quiet, mut callers) = (vec![false; program.functions.len()], vec![Vec::new(); program.functions.len()]);
    let raises = |block: &Block| {
        matches!(block.exit, Exit::Raise(_) | Exit::TailCall(Callee::Indirect, _))
            || block.stmts.iter().any(|stmt| stmt.op.may_raise() && stmt.op.direct_callee().is_none())
    };
    for &id in &graph.order {
        is_quiet[id.index()] = !unhandled(&program.functions[id]).any(raises);
        unhandled(&program.functions[id])
            .flat_map(Block::direct_callees)
            .for_each(|callee| callers[callee.index()].push(id));
    }
    let mut work: Vec<FunctionId> = program.functions.ids().filter(|id| !is_quiet[id.index()]).collect();
    while let Some(id) = work.pop() {
        work.extend(callers[id.index()].iter().filter(|caller| std::mem::take(&mut is_quiet[caller.index()])));
    }
    is_quiet
}

/// Gives each call of a quiet function a block without a handler. Gives whether there was any.
fn leave_handlers(function: &mut Function, is_quiet: &[bool]) -> bool {
    let mut changed = false;
    for id in function.blocks.ids().filter(|id| function.blocks[*id].handler.is_some()).collect::<Vec<_>>() {
        for index in (0..function.blocks[id].stmts.len()).rev() {
            if function.blocks[id].stmts[index].op.direct_callee().is_some_and(|callee| is_quiet[callee.index()]) {
                let rest = function.split_block(id, index + 1, Vars::new());
                let call = function.split_block(id, index, Vars::new());
                (function.blocks[call].exit, function.blocks[call].handler) = (Exit::Jump(rest, Operands::new()), None);
                function.blocks[id].exit = Exit::Jump(call, Operands::new());
                changed = true;
            }
        }
    }
    changed
}
