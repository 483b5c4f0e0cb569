//! The graph along which control really flows: a landing block follows the blocks that may raise to it.

use modc_low::flow::{self, BlockLists};
use modc_low::{BlockId, Exit, Function};

use super::MAX_FAN;

pub struct Graph {
    /// The reachable blocks in reverse postorder.
    pub order: Vec<BlockId>,
    pub successors: BlockLists,
    pub predecessors: BlockLists,
    rank: Vec<u32>,
    cold: Vec<bool>,
    /// By block, how many jumps, and statements that may raise, lead there.
    arrivals: Vec<usize>,
}

impl Graph {
    pub fn new(function: &Function) -> Graph {
        let count = function.blocks.len();
        let mut edges = Vec::with_capacity(2 * count);
        let mut arrivals = vec![0; count];
        for (id, block) in function.blocks.iter() {
            if let Exit::Jump(target, _) = block.exit {
                arrivals[target.index()] += 1;
            }
            match block.exit {
                Exit::Try { body, .. } => edges.push((id, body)),
                _ => edges.extend(block.exit.targets().map(|target| (id, target))),
            }
            if let Some(landing) = block.handler
                && block.may_raise()
            {
                edges.push((id, landing));
                arrivals[landing.index()] += block.stmts.iter().filter(|stmt| stmt.op.may_raise()).count().max(1);
            }
        }
        let successors = BlockLists::new(count, &edges);
        let order = flow::reverse_postorder_by(count, |block| successors[block].iter().copied());
        let predecessors = flow::predecessors_by(count, &order, |block| successors[block].iter().copied());
        let mut rank = vec![u32::MAX; count];
        for (index, block) in order.iter().enumerate() {
            rank[block.index()] = index as u32;
        }
        let mut graph = Graph { order, successors, predecessors, rank, cold: vec![false; count], arrivals };
        graph.find_cold_blocks(function);
        graph
    }

    /// A block is cold if it says so, if only cold blocks lead to it, or if it leads only to a raise.
    fn find_cold_blocks(&mut self, function: &Function) {
        for &id in &self.order[1..] {
            let mut entries = self.predecessors[id].iter().filter(|&&from| self.rank(from) < self.rank(id));
            self.cold[id.index()] = function.blocks[id].cold || entries.all(|&from| self.is_cold(from));
        }
        let mut doomed = vec![false; self.cold.len()];
        for &id in self.order.iter().rev() {
            doomed[id.index()] = match &function.blocks[id].exit {
                Exit::Return(_) | Exit::TailCall(..) => false,
                exit => exit.targets().all(|target| doomed[target.index()]),
            };
        }
        if !doomed[Function::ENTRY.index()] {
            self.cold.iter_mut().zip(doomed).for_each(|(cold, doomed)| *cold |= doomed);
        }
    }

    /// The block's index in `order`.
    pub fn rank(&self, block: BlockId) -> usize {
        self.rank[block.index()] as usize
    }

    pub fn is_cold(&self, block: BlockId) -> bool {
        self.cold[block.index()]
    }

    /// Whether so many edges lead to a block that nothing enters it in a register.
    pub fn is_wide_join(&self, block: BlockId) -> bool {
        self.arrivals[block.index()] > MAX_FAN
    }

    /// The blocks that lead back to this one, which make it a loop's header.
    pub fn latches(&self, block: BlockId) -> impl Iterator<Item = BlockId> {
        self.predecessors[block].iter().copied().filter(move |&from| self.rank(from) >= self.rank(block))
    }

    /// By rank, whether a block might run again after itself or a later one.
    pub fn spanned_by_loops(&self) -> Vec<bool> {
        let mut end = 0;
        let spanned = self.order.iter().enumerate().map(|(rank, &block)| {
            end = self.latches(block).map(|latch| self.rank(latch) + 1).fold(end, usize::max);
            rank < end
        });
        spanned.collect()
    }
}
