//! Which variables are live where, and which of them need a place in the frame.
//!
//! A variable's live blocks are found by walking back from each use to its definition. That, and tracking every
//! live variable at every call, is quadratic in a function such as `[f 1, f 2, ..., f 50000]`. So the work has a
//! linear budget. Past it the function is *crowded*: all but its short-lived variables are [`Keep::Resident`], and
//! none is live into a block.

use modc_low::{Block, BlockId, Function, Var};

use super::{Graph, MAX_FAN, allocation, is_call};

/// How many pairs of a live variable and a block, call or allocation a function may have for each statement.
const BUDGET_PER_STATEMENT: usize = 48;
const BASE_BUDGET: usize = 20_000;
/// In a crowded function, the most statements across which a variable is tracked.
const SHORT_LIFE: usize = 32;

/// Where a variable is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keep {
    Register,
    /// In a register, and at times in a slot that it shares with variables of other lifetimes.
    Spilled,
    /// Always in such a slot, from which each use loads it.
    Reloaded,
    /// In a slot of its own, which is a root throughout the function. No block after this one uses it.
    Resident {
        last_block: BlockId,
    },
}

/// Where a variable from before a loop is when an iteration starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Carry {
    Register,
    Slot,
    /// Wherever it was: the loop neither uses it nor calls.
    Either,
}

pub struct Liveness {
    live_in: Vec<Vec<Var>>,
    /// For a loop's header, one for each variable that is live into it.
    carries: Vec<Vec<Carry>>,
    keep: Vec<Keep>,
    /// By block. All zeros in a crowded function.
    loop_depths: Vec<u32>,
}

impl Liveness {
    pub fn new(function: &Function, graph: &Graph) -> Liveness {
        let blocks = function.blocks.len();
        let empty = || Liveness {
            live_in: vec![Vec::new(); blocks],
            carries: vec![Vec::new(); blocks],
            keep: vec![Keep::Register; function.vars.len()],
            loop_depths: vec![0; blocks],
        };
        let size: usize = function.blocks.values().map(|block| 1 + block.stmts.len()).sum();
        let budget = BASE_BUDGET + BUDGET_PER_STATEMENT * size;
        let mut exact = Solver { function, graph, result: empty(), budget };
        if exact.find_live_in().and_then(|()| exact.find_spills()).and_then(|()| exact.plan_loops()).is_some() {
            return exact.result;
        }
        let mut crowded = Solver { function, graph, result: empty(), budget: usize::MAX };
        crowded.find_residents();
        crowded.find_spills();
        crowded.result
    }

    /// Without the block's parameters.
    pub fn live_in(&self, block: BlockId) -> &[Var] {
        &self.live_in[block.index()]
    }

    pub fn carries(&self, header: BlockId) -> &[Carry] {
        &self.carries[header.index()]
    }

    pub fn loop_depth(&self, block: BlockId) -> u32 {
        self.loop_depths[block.index()]
    }

    pub fn keep(&self, var: Var) -> Keep {
        self.keep[var.index()]
    }

    /// For each variable that the block meets, sets the [position](uses) of its last use there: zero if it has
    /// none, and the greatest number if it outlives the block.
    pub fn last_uses(&self, function: &Function, graph: &Graph, id: BlockId, last_use: &mut [u32]) {
        let block = &function.blocks[id];
        let defined = definitions(function, id).map(|(_, var)| var);
        self.live_in(id).iter().copied().chain(defined).for_each(|var| last_use[var.index()] = 0);
        uses(block).for_each(|(position, var)| last_use[var.index()] = position as u32);
        let mut previous = None;
        for &next in graph.successors[id].iter().filter(|&&next| previous.replace(next) != Some(next)) {
            self.live_in(next).iter().for_each(|var| last_use[var.index()] = u32::MAX);
        }
    }
}

/// Each use with its position. Parameters are at position zero, the statements follow, and the exit is last.
fn uses(block: &Block) -> impl Iterator<Item = (usize, Var)> {
    let lists = block.stmts.iter().map(|stmt| &stmt.args[..]).chain([block.exit.operands()]);
    (1..).zip(lists).flat_map(|(position, args)| args.iter().filter_map(move |arg| Some((position, arg.as_var()?))))
}

fn definitions(function: &Function, id: BlockId) -> impl Iterator<Item = (usize, Var)> {
    let block = &function.blocks[id];
    let params = if id == Function::ENTRY { &function.params[..] } else { &block.params[..] };
    let lists = [params].into_iter().chain(block.stmts.iter().map(|stmt| &stmt.results[..]));
    lists.enumerate().flat_map(|(position, vars)| vars.iter().map(move |&var| (position, var)))
}

/// Its steps give `None` when the budget runs out.
struct Solver<'a> {
    function: &'a Function,
    graph: &'a Graph,
    result: Liveness,
    budget: usize,
}

impl Solver<'_> {
    fn spend(&mut self, work: usize) -> Option<()> {
        self.budget = self.budget.checked_sub(work)?;
        Some(())
    }

    /// The block and position of each variable's definition.
    fn defined_in(&self) -> Vec<(BlockId, usize)> {
        let mut defined_in = vec![(Function::ENTRY, 0); self.function.vars.len()];
        for &id in &self.graph.order {
            definitions(self.function, id).for_each(|(position, var)| defined_in[var.index()] = (id, position));
        }
        defined_in
    }

    fn find_live_in(&mut self) -> Option<()> {
        let (defined_in, graph) = (self.defined_in(), self.graph);
        let mut distant = Vec::new();
        for &id in &graph.order {
            let used = uses(&self.function.blocks[id]).map(|(_, var)| (var, id));
            distant.extend(used.filter(|(var, _)| defined_in[var.index()].0 != id));
        }
        distant.sort_unstable();
        distant.dedup();
        for readers in distant.chunk_by(|a, b| a.0 == b.0).filter(|readers| readers.len() > MAX_FAN) {
            self.result.keep[readers[0].0.index()] = Keep::Reloaded;
        }
        let mut pending = Vec::new();
        for (var, id) in distant {
            pending.push(id);
            while let Some(id) = pending.pop() {
                let live = &mut self.result.live_in[id.index()];
                if id != defined_in[var.index()].0 && live.last() != Some(&var) {
                    live.push(var);
                    if graph.is_wide_join(id) {
                        self.result.keep[var.index()] = Keep::Reloaded;
                    }
                    pending.extend(&graph.predecessors[id]);
                    self.spend(graph.predecessors[id].len())?;
                }
            }
        }
        Some(())
    }

    fn find_residents(&mut self) {
        let defined_in = self.defined_in();
        for &id in &self.graph.order {
            for (position, var) in uses(&self.function.blocks[id]) {
                let (def_block, defined) = defined_in[var.index()];
                if def_block != id || position > defined + SHORT_LIFE {
                    self.result.keep[var.index()] = Keep::Resident { last_block: id };
                }
            }
        }
    }

    /// Marks the variables that live across a call.
    fn find_spills(&mut self) -> Option<()> {
        let (function, graph) = (self.function, self.graph);
        let mut last_use = vec![0; function.vars.len()];
        // By position, how many calls come no later, and what a variable that lives until there costs.
        let mut totals: Vec<(u32, usize)> = Vec::new();
        for &id in &graph.order {
            let block = &function.blocks[id];
            let (mut calls, mut cost) = (0, 0);
            totals.clear();
            totals.push((0, 0));
            for (index, stmt) in block.stmts.iter().enumerate() {
                let is_call = is_call(stmt);
                let is_edge = block.handler.is_some() && stmt.op.may_raise();
                calls += u32::from(is_call);
                cost += usize::from(is_call || is_edge || allocation(stmt).is_some() || index % 8 == 7);
                totals.push((calls, cost));
            }
            self.result.last_uses(function, graph, id, &mut last_use);
            let mut work = 0;
            let Liveness { live_in, keep, .. } = &mut self.result;
            for (defined, var) in live_in[id.index()].iter().map(|&var| (0, var)).chain(definitions(function, id)) {
                let before_last_use = (last_use[var.index()] as usize).saturating_sub(1);
                let (from, to) = (totals[defined], totals[before_last_use.clamp(defined, block.stmts.len())]);
                work += to.1 - from.1;
                if to.0 > from.0 && keep[var.index()] == Keep::Register {
                    keep[var.index()] = Keep::Spilled;
                }
            }
            self.spend(work)?;
        }
        Some(())
    }

    /// A loop that calls reads what it needs from the frame. One that does not holds it in registers, and leaves
    /// the rest in the frame if its slow paths would otherwise have to save it.
    fn plan_loops(&mut self) -> Option<()> {
        let (function, graph) = (self.function, self.graph);
        let mut met_in = vec![None; function.blocks.len()];
        let mut used_in = vec![None; function.vars.len()];
        for &header in &graph.order {
            let mut pending: Vec<BlockId> = graph.latches(header).collect();
            if pending.is_empty() {
                continue;
            }
            let (mut calls, mut may_collect) = (false, false);
            while let Some(id) = pending.pop() {
                if graph.rank(id) < graph.rank(header) || met_in[id.index()].replace(header) == Some(header) {
                    continue;
                }
                let block = &function.blocks[id];
                self.spend(1 + block.stmts.len())?;
                self.result.loop_depths[id.index()] += 1;
                let has_call = block.stmts.iter().any(is_call);
                may_collect |= has_call || block.stmts.iter().any(|stmt| allocation(stmt).is_some());
                if !graph.is_cold(id) || graph.is_cold(header) {
                    calls |= has_call;
                    uses(block).for_each(|(_, var)| used_in[var.index()] = Some(header));
                }
                if id != header {
                    pending.extend(&graph.predecessors[id]);
                }
            }
            let Liveness { live_in, keep, carries, .. } = &mut self.result;
            let carry = |var: &Var| {
                if keep[var.index()] == Keep::Reloaded {
                    Carry::Slot
                } else if !calls && used_in[var.index()] == Some(header) {
                    Carry::Register
                } else if may_collect {
                    keep[var.index()] = Keep::Spilled;
                    Carry::Slot
                } else {
                    Carry::Either
                }
            };
            carries[header.index()] = live_in[header.index()].iter().map(carry).collect();
        }
        Some(())
    }
}
