//! The loops of a function's graph.

use modc_low::flow::Dominators;
use modc_low::{BlockId, Function};

/// A loop is named by its header: the target of an edge that leads back in the reverse postorder.
pub struct Loops {
    /// By block, the innermost loop that holds it.
    innermost: Vec<Option<BlockId>>,
    /// By header, the loop around its own.
    outer: Vec<Option<BlockId>>,
}

impl Loops {
    pub fn new(function: &Function, dominators: &Dominators) -> Loops {
        let count = function.blocks.len();
        let mut rank = vec![0; count];
        dominators.order().iter().enumerate().for_each(|(index, block)| rank[block.index()] = index);
        let mut loops = Loops { innermost: vec![None; count], outer: vec![None; count] };
        for &header in dominators.order() {
            let is_later = |block: &&BlockId| rank[block.index()] >= rank[header.index()];
            let mut work: Vec<BlockId> = dominators.predecessors(header).iter().filter(is_later).copied().collect();
            if !work.is_empty() {
                loops.outer[header.index()] = loops.innermost[header.index()].replace(header);
            }
            while let Some(block) = work.pop() {
                if loops.innermost[block.index()].replace(header) != Some(header) {
                    work.extend(dominators.predecessors(block).iter().filter(is_later));
                }
            }
        }
        loops
    }

    /// The innermost loop that holds a block.
    pub fn innermost(&self, block: BlockId) -> Option<BlockId> {
        self.innermost[block.index()]
    }

    /// The loop around the one that a block heads, if it heads one.
    pub fn around(&self, header: BlockId) -> Option<BlockId> {
        self.outer[header.index()]
    }

    pub fn is_header(&self, block: BlockId) -> bool {
        self.innermost[block.index()] == Some(block)
    }

    pub fn in_loop(&self, block: BlockId) -> bool {
        self.innermost[block.index()].is_some()
    }

    /// Whether every loop that holds `block` also holds `other`, so that `block` runs no more often.
    pub fn is_no_deeper(&self, block: BlockId, other: BlockId) -> bool {
        let mut around = std::iter::successors(self.innermost[other.index()], |header| self.outer[header.index()]);
        self.innermost[block.index()].is_none_or(|header| around.any(|outer| outer == header))
    }
}

pub enum Visit {
    Enter(BlockId),
    Leave,
}

/// Walks the dominator tree depth first, without recursion.
pub fn walk_dominators(dominators: &Dominators, mut visit: impl FnMut(Visit)) {
    let mut stack = vec![Visit::Enter(Function::ENTRY)];
    while let Some(step) = stack.pop() {
        if let Visit::Enter(block) = step {
            stack.push(Visit::Leave);
            stack.extend(dominators.children(block).iter().rev().map(|child| Visit::Enter(*child)));
        }
        visit(step);
    }
}
