//! Moves allocations and loads down to the branches that use them.
//!
//! An allocation that only a loop's exit needs then happens once, and a field that only one arm reads takes no
//! register in the others. A load never moves past a call, since that would keep its whole object alive.

use modc_abi::service::Service;
use modc_low::flow::Dominators;
use modc_low::{BlockId, Exit, Function, Op, Operand, Stmt, Var};

use super::call_graph::CallGraph;
use crate::compilation::Compilation;
use crate::loops::Loops;
use crate::repair::repair;
use crate::simplify::renumber_vars;

/// The most copies of one statement, and the most blocks and uses that are looked at for it.
const MAX_COPIES: usize = 4;
const MAX_STEPS: usize = 400;

pub fn sink(compilation: &mut Compilation) {
    for id in CallGraph::new(&mut compilation.program).order {
        sink_in(&mut compilation.program.functions[id]);
    }
}

struct Destinations<'a> {
    function: &'a Function,
    dominators: &'a Dominators,
    loops: &'a Loops,
    has_call: &'a [bool],
    is_allocation: bool,
    def_block: BlockId,
    steps: usize,
}

fn sink_in(function: &mut Function) {
    if function.blocks.len() == 1 {
        return;
    }
    let dominators = Dominators::new(function);
    let loops = Loops::new(function, &dominators);
    let is_call = |stmt: &Stmt| matches!(stmt.op, Op::Call(_) | Op::Service(Service::CallOut));
    let has_call: Vec<bool> = function.blocks.values().map(|block| block.stmts.iter().any(is_call)).collect();
    // Statements are visited last first, so each one's users already have their final blocks.
    let mut users: Vec<Vec<BlockId>> = vec![Vec::new(); function.vars.len()];
    let note = |users: &mut [Vec<BlockId>], args: &[Operand], block: BlockId| {
        args.iter().filter_map(|arg| arg.as_var()).for_each(|var| users[var.index()].push(block));
    };
    let mut arrived: Vec<Vec<Stmt>> = vec![Vec::new(); function.blocks.len()];
    let mut copied: Vec<Var> = Vec::new();
    for &def_block in dominators.order().iter().rev() {
        note(&mut users, function.blocks[def_block].exit.operands(), def_block);
        let (mut kept, mut before_call) = (Vec::new(), false);
        for stmt in std::mem::take(&mut function.blocks[def_block].stmts).into_iter().rev() {
            let is_allocation = matches!(stmt.op, Op::Alloc(_));
            let mut targets = Vec::new();
            if is_allocation
                || stmt.op == Op::Pass
                || !before_call && matches!(stmt.op, Op::Load(_) | Op::LoadFloat(_) | Op::Length | Op::Test(_))
            {
                let mut places = Destinations {
                    function,
                    dominators: &dominators,
                    loops: &loops,
                    has_call: &has_call,
                    is_allocation,
                    def_block,
                    steps: 0,
                };
                places.find(def_block, def_block, &users[stmt.results[0].index()], &mut targets);
            }
            before_call |= is_call(&stmt);
            if targets.is_empty() || targets.contains(&def_block) || targets.len() > MAX_COPIES {
                note(&mut users, &stmt.args, def_block);
                kept.push(stmt);
                continue;
            }
            copied.extend((targets.len() > 1).then_some(stmt.results[0]));
            for target in targets {
                note(&mut users, &stmt.args, target);
                arrived[target.index()].push(stmt.clone());
            }
        }
        kept.reverse();
        function.blocks[def_block].stmts = kept;
    }
    for (block, stmts) in function.blocks.values_mut().zip(arrived) {
        block.stmts.splice(0..0, stmts.into_iter().rev());
    }
    if !copied.is_empty() {
        repair(function, &copied);
    }
    renumber_vars(function);
}

impl Destinations<'_> {
    /// Adds blocks at or below `best` that between them dominate `users`, which are all at or below `block`.
    fn find(&mut self, mut block: BlockId, mut best: BlockId, users: &[BlockId], targets: &mut Vec<BlockId>) {
        loop {
            if self.loops.is_no_deeper(block, self.def_block) {
                best = block;
            }
            let dominators = self.dominators;
            let children = dominators.children(block);
            self.steps += users.len() * (1 + children.len() / 4);
            let is_stuck = !self.is_allocation && block != self.def_block && self.has_call[block.index()];
            if is_stuck
                || self.steps > MAX_STEPS
                || users.contains(&block)
                || matches!(self.function.blocks[block].exit, Exit::Try { .. })
            {
                return targets.push(best);
            }
            let under = |child: BlockId| users.iter().copied().filter(move |user| dominators.dominates(child, *user));
            let needing: Vec<BlockId> =
                children.iter().copied().filter(|child| under(*child).next().is_some()).collect();
            let is_arm = |child: &BlockId| self.dominators.predecessors(*child).len() == 1;
            match needing[..] {
                [only] if self.is_allocation || is_arm(&only) => block = only,
                [_, _, ..] if self.is_allocation && best == block && needing.iter().all(is_arm) => {
                    let groups: Vec<Vec<BlockId>> = needing.iter().map(|child| under(*child).collect()).collect();
                    return needing
                        .iter()
                        .zip(groups)
                        .for_each(|(child, users)| self.find(*child, *child, &users, targets));
                }
                _ => return targets.push(best),
            }
        }
    }
}
