//! Inlines a recursive function's base case at its recursive calls.
//!
//! Half of the calls in a walk over a tree only find a leaf, and Cranelift gives each of them the whole prologue.
//!
//! ```text
//! n = size(left)        =>        n = if left is Leaf then 0 else size(left)
//! ```

use modc_low::{Block, BlockId, Callee, Exit, Function, FunctionId, Op};

use super::call_graph::{CallGraph, is_deeply_recursive};
use super::splice::inline_call;
use crate::Unit;
use crate::edit::{Edit, operands};
use crate::simplify::tidy;
use crate::size::block_size;

/// The most that the test, and then the base case, may measure.
const MAX_PART: usize = 5;
const MAX_CALLS: usize = 12;

pub fn peel_base_cases(unit: &mut Unit) {
    for id in CallGraph::new(&mut unit.program).order {
        if !is_deeply_recursive(&unit.program, id) {
            continue;
        }
        let function = &mut unit.program.functions[id];
        let mut calls: Vec<(BlockId, usize)> = Vec::new();
        for (block, body) in function.blocks.iter() {
            let own = body.stmts.iter().enumerate().filter(|(_, stmt)| stmt.op == Op::Call(Callee::Direct(id)));
            calls.extend(own.map(|(index, _)| (block, index)));
        }
        // With one recursive call the base case is met once in a long while.
        let recurses_twice = calls.len() > 1 || matches!(function.blocks[Function::ENTRY].exit, Exit::Jump(..));
        if let Some(head) = head(function, id).filter(|_| recurses_twice && calls.len() <= MAX_CALLS) {
            for (block, index) in calls.into_iter().rev() {
                inline_call(function, block, index, &head, &mut unit.program.origins);
            }
            unit.simplify(id);
        }
    }
}

/// A function that makes the first test, and either ends or starts over in the real one.
fn head(function: &Function, id: FunctionId) -> Option<Function> {
    let can_repeat = |block: &Block| {
        let is_plain = |op: Op| {
            matches!(op, Op::Load(_) | Op::Int(_) | Op::Checked(_) | Op::Guard(..) | Op::Length)
                || matches!(op, Op::Machine(ty, _) if !ty.is_float())
        };
        block_size(block) <= MAX_PART && block.stmts.iter().all(|stmt| is_plain(stmt.op))
    };
    let entry = &function.blocks[Function::ENTRY];
    let first = if let Exit::Jump(header, _) = entry.exit { header } else { Function::ENTRY };
    let test = &function.blocks[first];
    let is_base = |target: BlockId| {
        let block = &function.blocks[target];
        let is_leaf = block.stmts.iter().all(|stmt| !matches!(stmt.op, Op::Call(_)));
        matches!(block.exit, Exit::Return(_) | Exit::Raise(_)) && block_size(block) <= MAX_PART && is_leaf
    };
    let is_test = matches!(test.exit, Exit::Match { .. } | Exit::Branch { .. });
    if !(is_test && can_repeat(entry) && can_repeat(test) && test.exit.targets().any(is_base)) {
        return None;
    }
    let mut head = Function { calls: Default::default(), ..function.clone() };
    let call = head.add_block(None, Default::default(), Exit::TailCall(Callee::Direct(id), operands(&function.params)));
    // With one target for all the other cases, a wide match takes one test.
    head.blocks[first].exit.targets_mut().filter(|target| !is_base(**target)).for_each(|target| *target = call);
    tidy(&mut head);
    Some(head)
}
