//! Restores SSA form after a pass has given some variables several definitions.
//!
//! Each join at which such a variable is live gets a parameter for it. Most are trivial, and simplification
//! removes them.

use modc_low::flow::Dominators;
use modc_low::{BlockId, Exit, Function, Operand, Var};
use rustc_hash::FxHashSet;

use crate::edit::Edit;
use crate::loops::{Visit, walk_dominators};

/// In blocks at which a variable may be live: what any function may spend, and what is too little to count.
const BASE_ALLOWANCE: usize = 4000;
const FREE_COST: usize = 32;

/// Limits one repair to about the size of its function. A function with thousands of variables, each live at
/// thousands of joins, would otherwise get their product in parameters.
pub struct Allowance {
    /// By variable, the last block that reads it.
    last_use: Vec<usize>,
    left: usize,
}

impl Allowance {
    /// The blocks should be about in reverse postorder.
    pub fn new(function: &Function) -> Allowance {
        let mut last_use = vec![0; function.vars.len()];
        for (id, block) in function.blocks.iter() {
            let operands = block.stmts.iter().flat_map(|stmt| &stmt.args).chain(block.exit.operands());
            operands.filter_map(|operand| operand.as_var()).for_each(|var| last_use[var.index()] = id.index());
        }
        Allowance { last_use, left: BASE_ALLOWANCE + function.blocks.len() }
    }

    /// Whether these variables of a block may be redefined. Each costs the blocks up to its last use.
    pub fn grants(&mut self, block: BlockId, vars: impl IntoIterator<Item = Var>) -> bool {
        let cost = vars.into_iter().map(|var| 1 + self.last_use[var.index()].saturating_sub(block.index())).sum();
        cost <= FREE_COST || self.left.checked_sub(cost).map(|left| self.left = left).is_some()
    }
}

/// Leaves unreachable blocks as they are, so they have to be removed next.
pub fn repair(function: &mut Function, vars: &[Var]) {
    let mut is_broken = vec![false; function.vars.len()];
    vars.iter().for_each(|var| is_broken[var.index()] = true);
    let dominators = Dominators::new(function);
    let joined = live_at_joins(function, &dominators, &is_broken);

    let mut current: Vec<Option<Var>> = vec![None; function.vars.len()];
    let (mut undo, mut marks) = (Vec::<(Var, Option<Var>)>::new(), Vec::new());
    walk_dominators(&dominators, |visit| {
        let Visit::Enter(id) = visit else {
            let mark = marks.pop().expect("a block is left after it is entered");
            return undo.drain(mark..).rev().for_each(|(var, old)| current[var.index()] = old);
        };
        marks.push(undo.len());
        let mut block = std::mem::take(&mut function.blocks[id]);
        let mut define = |var: &mut Var, current: &mut [Option<Var>]| {
            if is_broken[var.index()] {
                let new = function.copy_var(*var);
                undo.push((*var, current[var.index()].replace(new)));
                *var = new;
            }
        };
        let read = |operand: &mut Operand, current: &[Option<Var>]| {
            *operand = operand.as_var().and_then(|var| current[var.index()]).map_or(*operand, Operand::Var);
        };
        block.params.extend_from_slice(&joined[id.index()]);
        block.params.iter_mut().for_each(|param| define(param, &mut current));
        for stmt in &mut block.stmts {
            stmt.args.iter_mut().for_each(|arg| read(arg, &current));
            stmt.results.iter_mut().for_each(|result| define(result, &mut current));
        }
        if let Exit::Jump(target, args) = &mut block.exit {
            args.extend(joined[target.index()].iter().map(|var| Operand::Var(*var)));
        }
        block.exit.operands_mut().iter_mut().for_each(|arg| read(arg, &current));
        function.blocks[id] = block;
    });
}

/// For each block with several predecessors, the broken variables that are live on entry.
fn live_at_joins(function: &Function, dominators: &Dominators, is_broken: &[bool]) -> Vec<Vec<Var>> {
    let mut defined = FxHashSet::<(BlockId, Var)>::default();
    let mut work = Vec::new();
    for &id in dominators.order() {
        let block = &function.blocks[id];
        let steps = block.stmts.iter().map(|stmt| (&stmt.args[..], &stmt.results[..]));
        for (args, results) in
            [(&[][..], &block.params[..])].into_iter().chain(steps).chain([(block.exit.operands(), &[][..])])
        {
            let read = args.iter().filter_map(|arg| arg.as_var()).filter(|var| is_broken[var.index()]);
            work.extend(read.map(|var| (id, var)).filter(|use_| !defined.contains(use_)));
            defined.extend(results.iter().filter(|var| is_broken[var.index()]).map(|var| (id, *var)));
        }
    }
    let mut live = FxHashSet::default();
    let mut joined = vec![Vec::new(); function.blocks.len()];
    while let Some((block, var)) = work.pop() {
        if live.insert((block, var)) {
            let predecessors = dominators.predecessors(block);
            if predecessors.len() > 1 {
                joined[block.index()].push(var);
            }
            work.extend(predecessors.iter().map(|from| (*from, var)).filter(|next| !defined.contains(next)));
        }
    }
    joined
}
