//! Jump threading, which is case-of-known-constructor on a graph.
//!
//! A jump to a test whose outcome the jumper knows goes straight to that outcome, through a copy of the few
//! statements before the test. The object that was built only to be matched is then taken apart where it is built.
//!
//! ```text
//! a: jump j(alloc Some(x))      j(r): match r { Some => s, None => n }      =>      a: jump s(alloc Some(x))
//! ```

use modc_low::{Block, BlockId, Exit, Function, Op, Operands, Var, Vars};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::edit::Edit;
use crate::repair::{Allowance, repair};
use crate::size::stmt_size;

/// The most that is copied to skip a test.
const MAX_COPIED: usize = 10;

/// The jump that ends `from` leads to `through`, whose test will send it to `to`.
pub struct Shortcut {
    pub from: BlockId,
    pub through: BlockId,
    pub to: BlockId,
}

pub fn is_candidate(block: &Block) -> bool {
    matches!(block.exit, Exit::Match { .. } | Exit::Branch { .. })
        && block.stmts.len() <= 2 * MAX_COPIED
        && block.stmts.iter().map(stmt_size).sum::<usize>() <= MAX_COPIED
        && block.stmts.iter().all(|stmt| !matches!(stmt.op, Op::Call(_) | Op::SetSlot(_)))
}

/// The blocks were in reverse postorder when the shortcuts were found.
pub fn thread(function: &mut Function, shortcuts: &[Shortcut]) -> bool {
    if shortcuts.is_empty() {
        return false;
    }
    let mut jumps_to = vec![0_u32; function.blocks.len()];
    let mut is_loop = vec![false; function.blocks.len()];
    for (id, block) in function.blocks.iter() {
        if let Exit::Jump(target, _) = block.exit {
            jumps_to[target.index()] += 1;
            is_loop[target.index()] |= target <= id;
        }
    }
    let mut copies = FxHashMap::<(BlockId, BlockId), BlockId>::default();
    let mut redefined: Vec<Var> = Vec::new();
    let mut joins = FxHashMap::<BlockId, BlockId>::default();
    let mut chosen: Vec<&Shortcut> = Vec::new();
    let (mut allowance, mut granted) = (None, FxHashMap::<BlockId, bool>::default());
    let mut targets = FxHashMap::<BlockId, FxHashSet<BlockId>>::default();
    for shortcut @ Shortcut { from, through, to } in shortcuts {
        let join = &function.blocks[*through];
        // Skipping the first test of a loop would only peel it.
        let peels = is_loop[through.index()] && (from < through || matches!(join.exit, Exit::Branch { .. }));
        if jumps_to[through.index()] > 1
            && !peels
            && is_candidate(join)
            && targets.entry(*through).or_insert_with(|| join.exit.targets().collect()).contains(to)
            && *granted.entry(*through).or_insert_with(|| {
                allowance.get_or_insert_with(|| Allowance::new(function)).grants(*through, defined_in(join))
            })
        {
            chosen.push(shortcut);
        }
    }
    // Copy and redirect first, since making a join of `to` moves its statements, and it may itself be a `from`.
    for Shortcut { from, through, to } in &chosen {
        let copy = *copies.entry((*through, *to)).or_insert_with(|| {
            let join = &function.blocks[*through];
            redefined.extend(defined_in(join));
            let (params, stmts) = (join.params.clone(), join.stmts.clone());
            function.blocks.push(Block { params, stmts, exit: Exit::Unreachable, ..*join })
        });
        function.blocks[*from].exit.targets_mut().for_each(|target| *target = copy);
    }
    for Shortcut { through, to, .. } in &chosen {
        let join = *joins.entry(*to).or_insert_with(|| {
            let rest = function.split_block(*to, 0, Vars::new());
            function.blocks[*to].exit = Exit::Jump(rest, Operands::new());
            rest
        });
        function.blocks[copies[&(*through, *to)]].exit = Exit::Jump(join, Operands::new());
    }
    if !chosen.is_empty() {
        repair(function, &redefined);
    }
    !chosen.is_empty()
}

fn defined_in(block: &Block) -> impl Iterator<Item = Var> {
    block.params.iter().chain(block.stmts.iter().flat_map(|stmt| &stmt.results)).copied()
}
