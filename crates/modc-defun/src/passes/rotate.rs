//! Repeats the test at the head of a short loop at its end, so that each round takes one jump in place of two.
//!
//! ```text
//! head(i): if i < n then body else done             if 0 < n then body(0) else done
//! body: ...; jump head(i + 1)                =>     body(i): ...; if i + 1 < n then body(i + 1) else done
//! ```

use modc_low::flow::Dominators;
use modc_low::{Block, BlockId, Exit, Function, IntOp, Op, Operand, Operands, Stmt, Var, Vars};

use super::call_graph::CallGraph;
use crate::Unit;
use crate::edit::Edit;
use crate::loops::Loops;
use crate::repair::{Allowance, repair};
use crate::size::stmt_size;

/// In a larger loop one jump is lost among the rest, and not worth the code.
const MAX_LOOP_SIZE: usize = 16;
const MAX_HEAD_SIZE: usize = 2;

pub fn rotate_loops(unit: &mut Unit) {
    let mut rotated = CallGraph::new(&mut unit.program).order;
    rotated.retain(|id| rotate_in(&mut unit.program.functions[*id]));
    unit.simplify_each(&rotated);
}

/// The function is tidy. Gives whether it changed.
fn rotate_in(function: &mut Function) -> bool {
    let goes_back = |(id, block): (BlockId, &Block)| matches!(block.exit, Exit::Jump(target, _) if target <= id);
    if !function.blocks.iter().any(goes_back) {
        return false;
    }
    let (mut allowance, mut redefined) = (Allowance::new(function), Vec::new());
    let mut changed = false;
    for (head, latch) in short_loops(function) {
        let Block { params, stmts, .. } = &function.blocks[head];
        let defined: Vec<Var> = params.iter().chain(stmts.iter().flat_map(|stmt| &stmt.results)).copied().collect();
        if allowance.grants(head, defined.iter().copied()) {
            redefined.extend(defined);
            rotate(function, head, latch);
            changed = true;
        }
    }
    if changed {
        repair(function, &redefined);
    }
    changed
}

/// The head of each loop that is worth it, and the one block that leads back there.
fn short_loops(function: &Function) -> Vec<(BlockId, BlockId)> {
    let dominators = Dominators::new(function);
    let loops = Loops::new(function, &dominators);
    let size_of = |block: &Block| {
        let size = |stmt: &Stmt| if matches!(stmt.op, Op::Call(_)) { MAX_LOOP_SIZE } else { stmt_size(stmt) };
        block.stmts.iter().map(size).sum::<usize>()
    };
    let mut sizes = vec![0; function.blocks.len()];
    for (id, block) in function.blocks.iter() {
        loops.innermost(id).into_iter().for_each(|head| sizes[head.index()] += 1 + size_of(block));
        loops.around(id).into_iter().for_each(|outer| sizes[outer.index()] += MAX_LOOP_SIZE);
    }
    let heads = function.blocks.iter().filter(|(id, _)| loops.is_header(*id) && sizes[id.index()] <= MAX_LOOP_SIZE);
    let with_latch = |(head, block): (BlockId, &Block)| {
        let stays: Vec<bool> = block.exit.targets().map(|target| loops.innermost(target) == Some(head)).collect();
        let is_test = matches!(block.exit, Exit::Branch { .. } | Exit::Match { .. }) && stays.len() == 2;
        let mut latches = dominators.predecessors(head).iter().filter(|from| loops.innermost(**from) == Some(head));
        let latch = *latches.next().filter(|_| latches.next().is_none())?;
        (is_test && stays[0] != stays[1] && size_of(block) <= MAX_HEAD_SIZE).then_some((head, latch))
    };
    heads.filter_map(with_latch).collect()
}

/// Gives the latch a copy of the head. The variables of the head then have two definitions.
fn rotate(function: &mut Function, head: BlockId, latch: BlockId) {
    count_last(&mut function.blocks[latch]);
    let copy = function.blocks.push(function.blocks[head].clone());
    function.blocks[latch].exit.targets_mut().for_each(|target| *target = copy);
    let mut exit = function.blocks[copy].exit.clone();
    for arm in exit.targets_mut() {
        let join = function.split_block(*arm, 0, Vars::new());
        function.blocks[*arm].exit = Exit::Jump(join, Operands::new());
        *arm = function.blocks.push(function.blocks[*arm].clone());
    }
    function.blocks[copy].exit = exit;
}

/// Moves the steps of counters to the end of a block, so that each new value can take the register of the old one.
fn count_last(block: &mut Block) {
    let is_step = |stmt: &Stmt| {
        matches!((stmt.op, &stmt.args[..]), (Op::Int(IntOp::Add | IntOp::Sub), [_, Operand::Word(_)]))
            && !block.stmts.iter().any(|other| other.args.contains(&stmt.results[0].into()))
    };
    let (steps, mut others): (Vec<Stmt>, Vec<Stmt>) = block.stmts.iter().cloned().partition(is_step);
    others.extend(steps);
    block.stmts = others;
}
