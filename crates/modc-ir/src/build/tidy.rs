//! Gives a function's blocks the form that Core requires.
//!
//! A jump to a block that only returns or jumps on takes that block's exit, which makes tail calls evident. A block
//! that only one jump leads to is appended to the jump's block. A shared target of a switch gets a block in front
//! of it. What is left and can be reached is numbered in reverse postorder.
//!
//! ```text
//! b0: switch c: b2, b3          b0: switch c: b1, b2
//! b1(r): return r          =>   b1: x = f a; return x
//! b2: x = f a; jump b1(x)       b2: return a
//! b3: jump b1(a)
//! ```

use std::mem;

use super::draft::{DraftOrigin, Variable};
use crate::{Block, BlockId, Exit, Op, Table, Var};

/// If it `keeps_blocks`, it only makes tail calls evident, and changes nothing in code that has been through it before.
pub(super) fn tidy(mut blocks: Table<Block>, vars: &mut [Variable], keeps_blocks: bool) -> Table<Block> {
    if blocks[BlockId::new(0)].exit.successors().next().is_none() {
        return blocks.into_values().take(1).collect();
    }
    if keeps_blocks {
        return_from_calls(&mut blocks)
    } else {
        thread_jumps(&mut blocks, vars)
    }
    let order = reverse_postorder(&blocks);
    let mut edges_into = vec![0_u32; blocks.len()];
    for target in order.iter().flat_map(|&id| blocks[id].exit.successors()) {
        edges_into[target.index()] += 1;
    }
    for id in order {
        if !keeps_blocks {
            merge_successors(&mut blocks, id, &edges_into, vars);
        }
        split_shared_targets(&mut blocks, id, &edges_into);
    }
    renumber(blocks)
}

/// Has each block return whose last statement is a call, if jumps alone lead from there to a return of its result.
fn return_from_calls(blocks: &mut Table<Block>) {
    // By block: the variable that its exit comes to return.
    let mut returned: Vec<Option<Var>> = vec![None; blocks.len()];
    for id in reverse_postorder(blocks).into_iter().rev() {
        let block = &blocks[id];
        let result = match &block.exit {
            Exit::Return(var) => Some(*var),
            Exit::Jump(target, args) if blocks[*target].stmts.is_empty() => returned[target.index()]
                .map(|var| blocks[*target].params.iter().position(|param| *param == var).map_or(var, |at| args[at])),
            _ => None,
        };
        returned[id.index()] = result;
        let call = block.stmts.last().filter(|last| matches!(last.op, Op::Apply(..)) && block.handler.is_none());
        if let Some(var) = call.map(|call| call.var).filter(|var| result == Some(*var)) {
            blocks[id].exit = Exit::Return(var);
        }
    }
}

fn thread_jumps(blocks: &mut Table<Block>, vars: &mut [Variable]) {
    for id in reverse_postorder(blocks).into_iter().rev() {
        let mut exit = mem::replace(&mut blocks[id].exit, Exit::Unreachable);
        if let Exit::Switch { .. } = exit {
            for_each_target(&mut exit, |target| *target = forwarded(&blocks[*target], vars).unwrap_or(*target));
        } else if let Exit::Jump(target, args) = &mut exit {
            let next = &blocks[*target];
            if let (Exit::Return(var), [], None) = (&next.exit, &next.stmts[..], blocks[id].handler) {
                let returned = next.params.iter().position(|param| param == var).map_or(*var, |index| args[index]);
                pass_name(*var, returned, vars);
                exit = Exit::Return(returned);
            } else if let Some(further) = forwarded(next, vars) {
                *target = further;
            }
        }
        blocks[id].exit = exit;
    }
}

/// Where a block leads, if all that it does is to pass its parameters on.
fn forwarded(block: &Block, vars: &[Variable]) -> Option<BlockId> {
    let Exit::Jump(target, args) = &block.exit else { return None };
    let only_passes = *args == block.params && args.iter().all(|var| vars[var.index()].uses == 1);
    (block.stmts.is_empty() && only_passes).then_some(*target)
}

fn pass_name(param: Var, arg: Var, vars: &mut [Variable]) {
    vars[arg.index()].promise = vars[arg.index()].promise.max(vars[param.index()].promise);
    if vars[arg.index()].name.is_none() {
        vars[arg.index()].name = vars[param.index()].name.clone();
    }
}

fn merge_successors(blocks: &mut Table<Block>, id: BlockId, edges_into: &[u32], vars: &mut [Variable]) {
    while let Exit::Jump(target, args) = &blocks[id].exit
        && edges_into[target.index()] == 1
        && blocks[*target].handler == blocks[id].handler
    {
        for (param, &(mut arg)) in blocks[*target].params.iter().zip(args) {
            if let DraftOrigin::Alias(earlier) = vars[arg.index()].origin {
                arg = earlier;
            }
            vars[param.index()].origin = DraftOrigin::Alias(arg);
            pass_name(*param, arg, vars);
        }
        let target = *target;
        let merged = take(&mut blocks[target]);
        blocks[id].stmts.extend(merged.stmts);
        blocks[id].exit = merged.exit;
    }
}

fn split_shared_targets(blocks: &mut Table<Block>, id: BlockId, edges_into: &[u32]) {
    if !matches!(blocks[id].exit, Exit::Switch { .. }) {
        return;
    }
    let (mut exit, handler) = (mem::replace(&mut blocks[id].exit, Exit::Unreachable), blocks[id].handler);
    for_each_target(&mut exit, |target| {
        if edges_into[target.index()] > 1 || blocks[*target].handler != handler {
            let exit = Exit::Jump(*target, Vec::new());
            *target = blocks.push(Block { params: Vec::new(), stmts: Vec::new(), exit, handler });
        }
    });
    blocks[id].exit = exit;
}

fn renumber(mut blocks: Table<Block>) -> Table<Block> {
    let order = reverse_postorder(&blocks);
    let mut renamed = vec![BlockId::new(0); blocks.len()];
    for (index, id) in order.iter().enumerate() {
        renamed[id.index()] = BlockId::new(index);
    }
    let moved = order.into_iter().map(|id| {
        let mut block = take(&mut blocks[id]);
        block.handler = block.handler.map(|handler| renamed[handler.index()]);
        for_each_target(&mut block.exit, |target| *target = renamed[target.index()]);
        block
    });
    moved.collect()
}

/// Successors come in the order written, wherever the edges allow it.
fn reverse_postorder(blocks: &Table<Block>) -> Vec<BlockId> {
    let mut seen = vec![false; blocks.len()];
    let (mut order, mut stack) = (Vec::new(), vec![(BlockId::new(0), false)]);
    while let Some((id, finished)) = stack.pop() {
        if finished {
            order.push(id);
        } else if !mem::replace(&mut seen[id.index()], true) {
            stack.push((id, true));
            stack.extend(blocks[id].exit.successors().map(|target| (target, false)));
        }
    }
    order.reverse();
    order
}

fn take(block: &mut Block) -> Block {
    mem::replace(block, Block { params: Vec::new(), stmts: Vec::new(), exit: Exit::Unreachable, handler: None })
}

fn for_each_target(exit: &mut Exit, visit: impl FnMut(&mut BlockId)) {
    match exit {
        Exit::Return(_) | Exit::Unreachable => {}
        Exit::Jump(target, _) => [target].into_iter().for_each(visit),
        Exit::Switch { cases, default, .. } => cases.iter_mut().map(|case| &mut case.1).chain(default).for_each(visit),
        Exit::Try { body, handler } => [body, handler].into_iter().for_each(visit),
    }
}
