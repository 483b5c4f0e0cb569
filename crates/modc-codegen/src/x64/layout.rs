//! Orders the blocks, starting from Cranelift's order, so that fewer jumps are taken.
//!
//! A jump to a jump goes straight on, and one to a short return gets a copy of it. A loop that ends in a jump is turned
//! until one of its tests comes last:
//!
//! ```text
//! head: test; jcc done                       jmp head
//! body: ...;  jmp head        =>       body: ...
//! done:                                head: test; jncc body
//! ```

use std::ops::Range;

use super::graph::{Block, Exit, Graph};
use super::instruction::{BlockId, Referent};

/// The most instructions that are copied in place of a jump.
const MAX_COPIED: usize = 5;
/// The most jumps that one is followed through, which also ends an endless loop of them.
const MAX_HOPS: usize = 8;
/// The most blocks of a loop that is turned.
const MAX_LOOP: usize = 200;

pub struct BlockOrder {
    pub order: Vec<BlockId>,
    /// The innermost loops that make no call, as parts of the order.
    pub tight_loops: Vec<Range<usize>>,
}

pub fn arrange(graph: &mut Graph) -> BlockOrder {
    thread_jumps(graph);
    for id in graph.ids() {
        if let Exit::Jump(target) = graph[id].exit
            && !graph[id].is_cold
            && (id + 1..target).any(|between| !graph[between].insts.is_empty())
            && matches!(graph[target].exit, Exit::Stop)
        {
            copy_in(graph, id, target);
        }
    }
    let mut order = graph.postorder();
    order.sort_unstable();
    let hot = order.iter().take_while(|id| !graph[**id].is_cold).count();
    let loops = find_loops(graph, &order[..hot]);
    let mut tight_loops = Vec::new();
    let mut inner: Vec<Range<usize>> = Vec::new();
    for range in loops {
        let nested = inner.split_off(inner.partition_point(|other| other.end <= range.start));
        if range.len() <= MAX_LOOP {
            let free = nested.last().map_or(range.start, |last| last.end - 1);
            let moved = turn(graph, &mut order, range.clone(), free);
            let first_nested = tight_loops.partition_point(|it: &Range<usize>| it.start < range.start);
            tight_loops[first_nested..].iter_mut().for_each(|it| *it = it.start + moved..it.end + moved);
            let calls = |id: &BlockId| graph[*id].insts.iter().any(|inst| inst.is_transfer);
            if nested.is_empty() && !order[range.clone()].iter().any(calls) {
                tight_loops.push(range.clone());
            }
        }
        inner.push(range);
    }
    BlockOrder { order, tight_loops }
}

fn thread_jumps(graph: &mut Graph) {
    let next = |id: &BlockId| match graph[*id] {
        Block { exit: Exit::Jump(target), ref insts, .. } if insts.is_empty() => Some(target),
        _ => None,
    };
    let last = |id| std::iter::successors(Some(id), next).take(MAX_HOPS).last().unwrap_or(id);
    let ends: Vec<BlockId> = graph.ids().map(last).collect();
    graph.blocks.iter_mut().for_each(|block| block.exit.redirect(|target| ends[target as usize]));
}

/// Ends a block with a copy of the one that it jumps to, if that is short.
fn copy_in(graph: &mut Graph, id: BlockId, target: BlockId) {
    let Block { insts, exit, exit_origin, .. } = &graph[target];
    if insts.len() <= MAX_COPIED
        && insts.iter().all(|it| it.frame.is_empty() && !matches!(it.target, Referent::Table(_)))
    {
        let (insts, exit, exit_origin) = (insts.clone(), exit.clone(), *exit_origin);
        graph[id].insts.extend(insts);
        (graph[id].exit, graph[id].exit_origin) = (exit, exit_origin);
    }
}

/// For each block that a later one leads back to, the part of the order up to the last of those, and to the end of any
/// loop that starts there. They are sorted by their ends, so inner loops come first.
fn find_loops(graph: &Graph, order: &[BlockId]) -> Vec<Range<usize>> {
    let mut ends = vec![0; order.len()];
    for (index, id) in order.iter().enumerate() {
        let heads =
            graph[*id].exit.targets().into_iter().filter_map(|target| order[..=index].binary_search(&target).ok());
        heads.for_each(|head| ends[head] = index + 1);
    }
    let (mut loops, mut outermost) = (Vec::new(), Vec::<Range<usize>>::new());
    for (head, mut end) in ends.into_iter().enumerate().rev().filter(|(_, end)| *end > 0) {
        // An inner loop's first test may be what leads back to the outer one.
        while let Some(inner) = outermost.pop_if(|inner| inner.start < end) {
            end = end.max(inner.end);
        }
        outermost.push(head..end);
        loops.push(head..end);
    }
    loops.sort_by_key(|range| (range.end, range.len()));
    loops
}

/// Moves the end of a loop to its front, where the block at `free` or a later one can be its last. Gives how many moved.
fn turn(graph: &mut Graph, order: &mut [BlockId], range: Range<usize>, free: usize) -> usize {
    let (head, last) = (order[range.start], order[range.end - 1]);
    if range.start == 0 || !matches!(graph[last].exit, Exit::Jump(target) if target == head) {
        return 0;
    }
    let after = order.get(range.end).copied();
    let leaves_by = |index: usize| match graph[order[index]].exit {
        Exit::Branch { yes, no, .. } => [(yes, no), (no, yes)]
            .into_iter()
            .find(|(stay, leave)| *stay == order[index + 1] && !order[range.clone()].contains(leave))
            .map(|(_, leave)| (index, leave)),
        _ => None,
    };
    // The best test to end with is one that leaves for the code after the loop, and next any that is not a check.
    let tests = (free..range.end - 1).filter_map(leaves_by);
    let Some((test, _)) = tests.max_by_key(|(_, leave)| (Some(*leave) == after, !graph[*leave].is_cold)) else {
        return 0;
    };
    let (before, moved) = (order[range.start - 1], range.end - 1 - test);
    if test == range.start && matches!(graph[before].exit, Exit::Jump(target) if target == head) {
        copy_in(graph, before, head);
    }
    order[range].rotate_right(moved);
    moved
}
