//! Inlines functions that are called once, and small ones, callees first.
//!
//! A callee has been simplified by the time its size is judged. The size allowed grows with what inlining is likely
//! to remove: an argument that was allocated for the call, or a result that the caller takes apart at once. A
//! function that only one other reaches, and only by tail calls, becomes a block there, so local functions and
//! continuations turn into joins and loops.

use modc_low::flow::Dominators;
use modc_low::{Block, BlockId, Callee, Exit, Function, FunctionId, Op, Operand, PlaceKey, Program, Var};

use super::call_graph::{CallGraph, discard};
use super::splice::{inline_call, inline_tail_calls, make_loop, origin_of_tail_calls, tail_calls_of};
use crate::compilation::Compilation;
use crate::edit::Edit;
use crate::loops::Loops;
use crate::size::function_size;
use crate::{Remarks, Verdict};

/// About the size of a call.
const TINY: usize = 6;
/// The limit in code that may run often, and what is added to it for each benefit.
const SMALL: usize = 22;
const IN_LOOP: usize = 14;
const FOR_ALLOCATION: usize = 25;
const FOR_CONSTANT: usize = 4;
/// Code that runs once takes in only this much of a function that it alone calls, which keeps hot loops apart.
const RUNS_ONCE: usize = 30;
/// The sizes beyond which a caller takes in no more copies, and no more at all. Code generation is not linear.
const GROWN: usize = 1200;
const FULL: usize = 2500;
/// A call with more targets than this takes in only the tiny ones.
const WIDE: usize = 16;
/// How often code may move, on average. Each move simplifies it again, so a long chain of calls would be quadratic.
const MOVES: usize = 12;

#[derive(Clone, Copy, Default)]
struct Info {
    size: usize,
    /// Calls from other functions and from itself.
    calls: usize,
    is_recursive: bool,
    returns_allocation: bool,
    /// Whether it may run many times.
    repeats: bool,
    is_done: bool,
    /// The size of all that was inlined into it, counted again each time that it moved.
    moved: usize,
}

struct Inliner<'a> {
    graph: &'a CallGraph,
    infos: Vec<Info>,
    remarks: Option<Remarks>,
}

/// What a caller's variables say about its calls.
struct CallerInfo {
    is_allocated: Vec<bool>,
    is_inspected: Vec<bool>,
    loops: Loops,
    is_cold: Vec<bool>,
}

pub fn inline(compilation: &mut Compilation) {
    let graph = CallGraph::new(&mut compilation.program);
    let infos = vec![Info::default(); compilation.program.functions.len()];
    let mut inliner = Inliner { graph: &graph, infos, remarks: compilation.remarks.take() };
    graph.order.iter().for_each(|id| inliner.measure(&compilation.program, *id));
    inliner.find_repeating(&compilation.program);
    for layer in graph.layers(&compilation.program) {
        let changed: Vec<FunctionId> =
            layer.into_iter().filter(|id| inliner.grow(&mut compilation.program, *id)).collect();
        let before: Vec<_> = changed.iter().map(|id| callees(&compilation.program.functions[*id])).collect();
        compilation.simplify_each(&changed);
        changed.iter().for_each(|id| inliner.measure(&compilation.program, *id));
        inliner.release(&mut compilation.program, before.concat());
    }
    compilation.remarks = inliner.remarks;
}

fn callees(function: &Function) -> Vec<FunctionId> {
    let mut callees = Vec::new();
    function.each_call(|callee, _, _| callees.push(callee));
    callees
}

fn allocated_vars(function: &Function) -> Vec<bool> {
    function.vars_defined_by(|op| matches!(op, Op::Alloc(_) | Op::AllocMutable(_)))
}

/// Each arm of such a call is seldom taken, and the same arms stand at every call of the same closures.
fn is_wide_dispatch(exit: &Exit) -> bool {
    matches!(exit, Exit::Match { cases, .. } if cases.len() > WIDE && cases.iter().any(|(key, _)| key.is_closure()))
}

impl CallerInfo {
    fn new(function: &Function) -> CallerInfo {
        let dominators = Dominators::new(function);
        let mut is_inspected = vec![false; function.vars.len()];
        let mut is_cold = vec![false; function.blocks.len()];
        let is_wide: Vec<bool> = function.blocks.values().map(|block| is_wide_dispatch(&block.exit)).collect();
        for (id, block) in function.blocks.iter() {
            let loaded = block.stmts.iter().filter(|stmt| matches!(stmt.op, Op::Load(_))).map(|stmt| stmt.args[0]);
            let matched = if let Exit::Match { value, .. } = block.exit { Some(value) } else { None };
            loaded.chain(matched).filter_map(Operand::as_var).for_each(|var| is_inspected[var.index()] = true);
            let follows_cold = |parent: BlockId| {
                is_cold[parent.index()] || is_wide[parent.index()] && dominators.predecessors(id) == [parent]
            };
            is_cold[id.index()] = block.cold || dominators.parent(id).is_some_and(follows_cold);
        }
        // A result that goes to a join, as those of a dispatched call do, is inspected if the join's parameter is.
        for block in function.blocks.values().rev() {
            if let Exit::Jump(target, args) = &block.exit {
                for (arg, param) in args.iter().zip(&function.blocks[*target].params) {
                    arg.as_var().into_iter().for_each(|var| is_inspected[var.index()] |= is_inspected[param.index()]);
                }
            }
        }
        CallerInfo {
            is_allocated: allocated_vars(function),
            is_inspected,
            loops: Loops::new(function, &dominators),
            is_cold,
        }
    }
}

impl Inliner<'_> {
    /// Takes callees into a function and makes loops of its tail calls. Gives whether it changed.
    fn grow(&mut self, program: &mut Program, id: FunctionId) -> bool {
        self.infos[id.index()].is_done = true;
        if self.infos[id.index()].calls == 0 && !self.graph.is_fixed[id.index()] {
            return false;
        }
        let mut caller = program.functions[id].take();
        let before = callees(&caller);
        let (grew, looped) = (self.inline_into(&mut caller, id, program), make_loop(&mut caller, id));
        if let Some(remarks) = self.remarks.as_mut().filter(|_| looped) {
            remarks.decide(id, id, 0, Verdict::Loop);
        }
        program.functions[id] = caller;
        if grew || looped {
            self.measure(program, id);
            self.release(program, before);
        }
        grew || looped
    }

    /// Records a function's size, and counts its calls.
    fn measure(&mut self, program: &Program, id: FunctionId) {
        let function = &program.functions[id];
        let is_allocated = allocated_vars(function);
        let returns_allocation = |block: &Block| {
            let mut returned = block.exit.operands().iter().filter_map(|arg| arg.as_var());
            matches!(block.exit, Exit::Return(_)) && returned.any(|var| is_allocated[var.index()])
        };
        let mut is_recursive = false;
        function.each_call(|callee, _, _| {
            self.infos[callee.index()].calls += 1;
            is_recursive |= callee == id;
        });
        let info = &mut self.infos[id.index()];
        (info.size, info.is_recursive) = (function_size(function), is_recursive);
        info.returns_allocation = function.blocks.values().any(returns_allocation);
    }

    /// Uncounts calls that are gone, and empties the functions that nothing calls any more.
    fn release(&mut self, program: &mut Program, mut gone: Vec<FunctionId>) {
        while let Some(id) = gone.pop() {
            self.infos[id.index()].calls -= 1;
            if self.infos[id.index()].calls == 0 && !self.graph.is_fixed[id.index()] {
                gone.extend(callees(&program.functions[id]));
                discard(&mut program.functions[id]);
            }
        }
    }

    fn find_repeating(&mut self, program: &Program) {
        let mut rank = vec![usize::MAX; program.functions.len()];
        self.graph.order.iter().enumerate().for_each(|(index, id)| rank[id.index()] = index);
        let mut work = Vec::new();
        for &id in &self.graph.order {
            let function = &program.functions[id];
            let loops = Loops::new(function, &Dominators::new(function));
            // An initializer is the one fixed function without parameters.
            if self.graph.is_fixed[id.index()] && !function.params.is_empty() {
                work.push(id);
            }
            function
                .each_call(|callee, _, _| work.extend((rank[callee.index()] >= rank[id.index()]).then_some(callee)));
            for (_, block) in function.blocks.iter().filter(|(block, _)| loops.in_loop(*block)) {
                work.extend(block.stmts.iter().filter_map(|stmt| stmt.op.direct_callee()));
            }
        }
        while let Some(id) = work.pop() {
            if !std::mem::replace(&mut self.infos[id.index()].repeats, true) {
                work.extend(callees(&program.functions[id]));
            }
        }
    }

    fn inline_into(&mut self, caller: &mut Function, id: FunctionId, program: &mut Program) -> bool {
        let context = CallerInfo::new(caller);
        let mut size = self.infos[id.index()].size;
        let (mut changed, mut moved) = (false, 0);
        let blocks = caller.blocks.ids();
        let mut tail_sites = rustc_hash::FxHashMap::<FunctionId, usize>::default();
        caller.each_call(|callee, _, is_tail| *tail_sites.entry(callee).or_default() += usize::from(is_tail));
        let mut remarks = self.remarks.take();
        for block in blocks {
            let mut wants = |callee: FunctionId, place: PlaceKey, sites: usize, args: &[Operand], results: &[Var]| {
                let verdict = if callee == id {
                    Verdict::Recursive
                } else if program.functions[callee].blocks.is_empty() {
                    Verdict::Elsewhere
                } else {
                    self.judge((id, size), &context, (block, callee, sites), args, results)
                };
                if let Some(remarks) = &mut remarks {
                    remarks.decide(id, callee, place, verdict);
                }
                let wanted = verdict == Verdict::Inlined;
                if wanted {
                    size += self.infos[callee.index()].size;
                    moved += self.infos[callee.index()].size + self.infos[callee.index()].moved;
                }
                changed |= wanted;
                wanted
            };
            if let Exit::TailCall(Callee::Direct(callee), args) = &caller.blocks[block].exit {
                let (callee, sites) = (*callee, tail_sites[callee]);
                let shared =
                    sites > 1 && sites == self.infos[callee.index()].calls && self.infos[callee.index()].size > TINY;
                if wants(callee, 0, if shared { sites } else { 1 }, args, &[]) {
                    let blocks = if shared { tail_calls_of(caller, callee) } else { vec![block] };
                    let call = origin_of_tail_calls(caller, &blocks, &mut program.origins);
                    inline_tail_calls(caller, &blocks, &program.functions[callee], call, &mut program.origins);
                }
            }
            for index in (0..caller.blocks[block].stmts.len()).rev() {
                let stmt = &caller.blocks[block].stmts[index];
                if let Some(callee) =
                    stmt.op.direct_callee().filter(|callee| wants(*callee, stmt.place, 1, &stmt.args, &stmt.results))
                {
                    inline_call(caller, block, index, &program.functions[callee], &mut program.origins);
                }
            }
        }
        self.infos[id.index()].moved = moved;
        self.remarks = remarks;
        changed
    }

    /// Whether to make one copy of `callee` for `sites` of its calls.
    fn judge(
        &self,
        (caller, caller_size): (FunctionId, usize),
        context: &CallerInfo,
        (block, callee, sites): (BlockId, FunctionId, usize),
        args: &[Operand],
        results: &[Var],
    ) -> Verdict {
        let (info, from) = (self.infos[callee.index()], self.infos[caller.index()]);
        if info.is_recursive {
            return Verdict::Recursive;
        }
        if info.size > SMALL && info.moved > MOVES * (info.size + SMALL) {
            return Verdict::Moved;
        }
        let allocated_args =
            args.iter().filter_map(|arg| arg.as_var()).filter(|var| context.is_allocated[var.index()]).count();
        let allocations = allocated_args
            + usize::from(info.returns_allocation && results.iter().all(|var| context.is_inspected[var.index()]));
        let in_loop = context.loops.in_loop(block) || from.is_recursive;
        let is_hot = (from.repeats || in_loop) && !context.is_cold[block.index()];
        if info.calls == sites && !self.graph.is_fixed[callee.index()] {
            let helps = is_hot || info.size <= RUNS_ONCE || allocated_args > 0;
            return match (helps, caller_size + info.size <= FULL || caller_size <= TINY) {
                (false, _) => Verdict::Cold { size: info.size, limit: RUNS_ONCE },
                (true, false) => Verdict::CallerFull { size: caller_size + info.size, limit: FULL },
                (true, true) => Verdict::Inlined,
            };
        }
        let constants = args.iter().filter(|arg| arg.as_var().is_none()).count();
        let limit =
            SMALL + IN_LOOP * usize::from(in_loop) + FOR_ALLOCATION * allocations.min(2) + FOR_CONSTANT * constants;
        match info.size {
            // Callees come first, so one that is not done leads back to the caller.
            _ if !info.is_done => Verdict::Recursive,
            size if size > limit => Verdict::TooLarge { size, limit },
            _ if is_hot && caller_size <= GROWN => Verdict::Inlined,
            size if size > TINY && !is_hot => Verdict::Cold { size, limit: TINY },
            size if size > TINY => Verdict::CallerFull { size: caller_size, limit: GROWN },
            _ if caller_size > FULL => Verdict::CallerFull { size: caller_size, limit: FULL },
            _ => Verdict::Inlined,
        }
    }
}
