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
use crate::compilation::Compilation;
use crate::edit::{Edit, operands};
use crate::simplify::tidy;
use crate::size::block_size;

/// The most that the test, and then the base case, may measure.
const MAX_PART: usize = 5;
const MAX_CALLS: usize = 12;
/// How many tests whose other arms are slow paths, such as those of kinds, may come before the real one.
const MAX_CHECKS: usize = 3;

pub fn peel_base_cases(compilation: &mut Compilation) {
    for id in CallGraph::new(&mut compilation.program).order {
        if !is_deeply_recursive(&compilation.program, id) {
            continue;
        }
        let function = &mut compilation.program.functions[id];
        let mut calls: Vec<(BlockId, usize)> = Vec::new();
        for (block, body) in function.blocks.iter().filter(|(_, body)| !body.cold) {
            let own = body.stmts.iter().enumerate().filter(|(_, stmt)| stmt.op == Op::Call(Callee::Direct(id)));
            calls.extend(own.map(|(index, _)| (block, index)));
        }
        // With one recursive call the base case is met once in a long while.
        let recurses_twice = calls.len() > 1 || matches!(function.blocks[Function::ENTRY].exit, Exit::Jump(..));
        if let Some(head) = head(function, id).filter(|_| recurses_twice && calls.len() <= MAX_CALLS) {
            for (block, index) in calls.into_iter().rev() {
                inline_call(function, block, index, &head, &mut compilation.program.origins);
            }
            compilation.simplify(id);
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
    let is_base = |target: BlockId| {
        let block = &function.blocks[target];
        let is_leaf = block.stmts.iter().all(|stmt| !matches!(stmt.op, Op::Call(_)));
        matches!(block.exit, Exit::Return(_) | Exit::Raise(_)) && block_size(block) <= MAX_PART && is_leaf
    };
    let fast_arm = |test: &BlockId| {
        let mut arms = function.blocks[*test].exit.targets().filter(|arm| !function.blocks[*arm].cold);
        arms.next().filter(|arm| arms.all(|other| other == *arm) && !is_base(*arm))
    };
    let tests: Vec<BlockId> = std::iter::successors(Some(first), fast_arm).take(MAX_CHECKS + 1).collect();
    let is_test = |block: &Block| matches!(block.exit, Exit::Match { .. } | Exit::Branch { .. }) && can_repeat(block);
    let ends = |test: &BlockId| function.blocks[*test].exit.targets().any(is_base);
    let tests = &tests[..=tests.iter().rposition(ends)?];
    if !(can_repeat(entry) && tests.iter().all(|test| is_test(&function.blocks[*test]))) {
        return None;
    }
    let mut head = Function { calls: Default::default(), ..function.clone() };
    for test in tests {
        let start_over = Exit::TailCall(Callee::Direct(id), operands(&function.params));
        let call = head.add_block(None, Default::default(), start_over);
        head.blocks[call].cold = Some(test) != tests.last();
        // With one target for all the other cases, a wide match takes one test.
        let others =
            head.blocks[*test].exit.targets_mut().filter(|target| !is_base(**target) && !tests.contains(target));
        others.for_each(|target| *target = call);
    }
    tidy(&mut head);
    Some(head)
}
