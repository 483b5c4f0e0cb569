//! Keeps the slow paths of integer arithmetic from rejoining the fast one.
//!
//! Where integers may be big, each operation tests its operands and has a slow path. That path comes back with a value
//! of any kind, so the next operation must test again. Here the slow paths go on in a copy of the code that follows
//! them, as far as the next loop's header. What is left of the original then knows all that its tests have found.
//!
//! ```text
//! a = if n is int && sub_fits n, 1 then n - 1 else slow(n)        if n is int && sub_fits n, 1 then (n - 1) * 2 ...
//! if a is int && mul_fits a, 2 then a * 2 ...                 =>  else { a = slow(n); if a is int && ... }
//! ```

use modc_low::flow::Dominators;
use modc_low::{Block, BlockId, Cond, Exit, Function, Key, Op, Operand, Operands, Ty, Var, Vars};
use rustc_hash::FxHashMap;

use super::call_graph::CallGraph;
use crate::compilation::Compilation;
use crate::edit::Edit;
use crate::loops::Loops;
use crate::repair::{Allowance, repair};
use crate::size::block_size;

/// The most that is copied in one function.
const MAX_COPIED: usize = 400;
/// How many tests of kinds may come before an operation.
const MAX_TESTS: usize = 6;

pub fn separate_slow_paths(compilation: &mut Compilation) {
    let mut changed = CallGraph::new(&mut compilation.program).order;
    changed.retain(|id| {
        let function = &mut compilation.program.functions[*id];
        let tests_overflow = |block: &Block| matches!(block.exit, Exit::Branch { cond: Cond::Fits(_), .. });
        function.blocks.values().any(tests_overflow) && {
            prefer_integers(function);
            separate(function)
        }
    });
    compilation.simplify_each(&changed);
}

/// Where a number may be an integer or a float, the float is the slow path, as it is in Core's own `add`.
fn prefer_integers(function: &mut Function) {
    for id in function.blocks.ids() {
        let exit = &function.blocks[id].exit;
        let Some((value, small)) = integer_case(exit) else { continue };
        let others: Vec<BlockId> = exit.targets().filter(|target| *target != small).collect();
        if computes_with(function, small, value, MAX_TESTS)
            && others.iter().all(|other| takes_other_number(function, *other, MAX_TESTS))
        {
            others.into_iter().for_each(|other| function.blocks[other].cold = true);
        }
    }
}

/// The value that an exit tests for being an integer, and where it goes if it is one.
fn integer_case(exit: &Exit) -> Option<(Operand, BlockId)> {
    let Exit::Match { value, cases, .. } = exit else { return None };
    cases.iter().find(|(key, _)| *key == Key::Int).map(|(_, target)| (*value, *target))
}

/// Whether a block does arithmetic on an integer, once the other operand has been found to be one too.
fn computes_with(function: &Function, id: BlockId, value: Operand, tests: usize) -> bool {
    let block = &function.blocks[id];
    match (block.stmts.first(), &block.exit) {
        (Some(stmt), _) => matches!(stmt.op, Op::Int(_) | Op::Test(_) | Op::Guard(..)),
        (None, Exit::Branch { args, .. }) => args.contains(&value),
        (None, Exit::Jump(next, _)) => tests > 0 && computes_with(function, *next, value, tests - 1),
        (None, exit) => {
            integer_case(exit).is_some_and(|(_, next)| tests > 0 && computes_with(function, next, value, tests - 1))
        }
    }
}

/// Whether a block only tests kinds on its way to a float or to a slow path.
fn takes_other_number(function: &Function, id: BlockId, tests: usize) -> bool {
    let block = &function.blocks[id];
    let gives_float = |result: &Var| function.vars[*result].ty == Ty::FLOAT;
    block.cold
        || match (block.stmts.first(), &block.exit) {
            (Some(stmt), _) => stmt.results.iter().any(gives_float),
            (None, Exit::Match { .. } | Exit::Jump(..)) if tests > 0 => {
                block.exit.targets().all(|next| takes_other_number(function, next, tests - 1))
            }
            _ => false,
        }
}

/// Gives whether it changed the function.
fn separate(function: &mut Function) -> bool {
    let dominators = Dominators::new(function);
    let loops = Loops::new(function, &dominators);
    // In this order a block follows all that lead to it, unless it heads a loop.
    let (mut is_slow, mut is_shared) = (vec![false; function.blocks.len()], vec![false; function.blocks.len()]);
    for &id in &dominators.order()[1..] {
        let sources = || dominators.predecessors(id).iter().map(|from| from.index());
        is_slow[id.index()] = function.blocks[id].cold || sources().all(|from| is_slow[from]);
        is_shared[id.index()] =
            !is_slow[id.index()] && !loops.is_header(id) && sources().any(|from| is_slow[from] || is_shared[from]);
    }
    let mut shared: Vec<BlockId> = dominators.order().iter().copied().filter(|id| is_shared[id.index()]).collect();
    let blocks = || shared.iter().map(|id| &function.blocks[*id]);
    let defined = |block: &Block| -> Vec<Var> {
        block.params.iter().chain(block.stmts.iter().flat_map(|stmt| &stmt.results)).copied().collect()
    };
    let mut allowance = Allowance::new(function);
    if shared.is_empty()
        || blocks().map(block_size).sum::<usize>() > MAX_COPIED
        || function.blocks.values().any(|block| block.handler.is_some())
        || blocks().flat_map(|block| &block.stmts).any(|stmt| matches!(stmt.op, Op::SetSlot(_)))
        || !shared.iter().all(|id| allowance.grants(*id, defined(&function.blocks[*id])))
    {
        return false;
    }
    let redefined: Vec<Var> = blocks().flat_map(defined).collect();
    // A slow arm serves the original and the copy, so it must become a join.
    let tests = blocks().filter(|block| !matches!(block.exit, Exit::Jump(..)));
    for arm in tests.flat_map(|block| block.exit.targets()).collect::<Vec<_>>() {
        if std::mem::take(&mut is_slow[arm.index()]) {
            let rest = function.split_block(arm, 0, Vars::new());
            function.blocks[arm].exit = Exit::Jump(rest, Operands::new());
            shared.push(arm);
        }
    }
    let mut copy = |id: &BlockId| (*id, function.blocks.push(Block { cold: true, ..function.blocks[*id].clone() }));
    let copies: FxHashMap<BlockId, BlockId> = shared.iter().map(&mut copy).collect();
    for id in function.blocks.ids().filter(|id| is_slow.get(id.index()).is_none_or(|is_slow| *is_slow)) {
        function.blocks[id].exit.targets_mut().for_each(|target| *target = *copies.get(target).unwrap_or(target));
    }
    repair(function, &redefined);
    true
}
