//! The shape of a function's graph: predecessors, order and dominators.
//!
//! The edges are those of [`Exit::targets`](crate::Exit::targets), so a landing block follows its `Try` and
//! nothing else. Unreachable blocks are ignored throughout.

use crate::{BlockId, Function};

/// The blocks that the entry reaches, each before its successors unless the edge closes a loop.
pub fn reverse_postorder(function: &Function) -> Vec<BlockId> {
    reverse_postorder_by(function.blocks.len(), |block| function.blocks[block].exit.targets())
}

/// [`reverse_postorder`] over other edges. Where it can, it keeps a block's successors in the order given.
pub fn reverse_postorder_by<I>(blocks: usize, successors: impl Fn(BlockId) -> I) -> Vec<BlockId>
where
    I: DoubleEndedIterator<Item = BlockId>,
{
    let mut order = Vec::with_capacity(blocks);
    if blocks == 0 {
        return order;
    }
    let mut seen = vec![false; blocks];
    seen[Function::ENTRY.index()] = true;
    let mut stack = Vec::with_capacity(blocks.min(64));
    stack.push((Function::ENTRY, successors(Function::ENTRY)));
    while let Some((block, rest)) = stack.last_mut() {
        match rest.next_back() {
            Some(next) if !std::mem::replace(&mut seen[next.index()], true) => stack.push((next, successors(next))),
            Some(_) => {}
            None => {
                order.push(*block);
                stack.pop();
            }
        }
    }
    order.reverse();
    order
}

/// A list of blocks for each block.
#[derive(Clone, Debug)]
pub struct BlockLists {
    starts: Vec<u32>,
    items: Vec<BlockId>,
}

impl BlockLists {
    /// Lists the second of each pair under the first, keeping their order.
    pub fn new(blocks: usize, pairs: &[(BlockId, BlockId)]) -> BlockLists {
        let mut starts = vec![0; blocks + 1];
        for (key, _) in pairs {
            starts[key.index()] += 1;
        }
        for index in 0..blocks {
            starts[index + 1] += starts[index];
        }
        let mut items = vec![Function::ENTRY; pairs.len()];
        for &(key, item) in pairs.iter().rev() {
            starts[key.index()] -= 1;
            items[starts[key.index()] as usize] = item;
        }
        BlockLists { starts, items }
    }
}

impl std::ops::Index<BlockId> for BlockLists {
    type Output = [BlockId];

    fn index(&self, block: BlockId) -> &[BlockId] {
        &self.items[self.starts[block.index()] as usize..self.starts[block.index() + 1] as usize]
    }
}

/// Each block's distinct predecessors among `order`, in that order.
pub fn predecessors(function: &Function, order: &[BlockId]) -> BlockLists {
    predecessors_by(function.blocks.len(), order, |block| function.blocks[block].exit.targets())
}

/// [`predecessors`] over other edges.
pub fn predecessors_by<I>(blocks: usize, order: &[BlockId], successors: impl Fn(BlockId) -> I) -> BlockLists
where
    I: Iterator<Item = BlockId>,
{
    let mut latest = vec![None; blocks];
    let mut edges = Vec::with_capacity(2 * order.len());
    for &block in order {
        for target in successors(block) {
            if latest[target.index()].replace(block) != Some(block) {
                edges.push((target, block));
            }
        }
    }
    BlockLists::new(blocks, &edges)
}

const UNREACHED: u32 = u32::MAX;

/// The dominator tree, by Cooper, Harvey and Kennedy's iteration over the reverse postorder.
#[derive(Clone, Debug)]
pub struct Dominators {
    order: Vec<BlockId>,
    predecessors: BlockLists,
    children: BlockLists,
    /// By block, its index in `order`. The remaining tables go by that index.
    rank: Vec<u32>,
    parent: Vec<u32>,
    /// A subtree is numbered from `first`, and has `size` blocks.
    first: Vec<u32>,
    size: Vec<u32>,
}

impl Dominators {
    pub fn new(function: &Function) -> Dominators {
        let order = reverse_postorder(function);
        let predecessors = predecessors(function, &order);
        let mut rank = vec![UNREACHED; function.blocks.len()];
        for (index, block) in order.iter().enumerate() {
            rank[block.index()] = index as u32;
        }
        let parent = parents(&order, &predecessors, &rank);

        let mut size = vec![1; order.len()];
        for index in (1..order.len()).rev() {
            size[parent[index] as usize] += size[index];
        }
        let (mut first, mut free) = (vec![0; order.len()], vec![1; order.len()]);
        let mut edges = Vec::with_capacity(order.len());
        for index in 1..order.len() {
            let above = parent[index] as usize;
            first[index] = free[above];
            free[above] += size[index];
            free[index] = first[index] + 1;
            edges.push((order[above], order[index]));
        }
        let children = BlockLists::new(function.blocks.len(), &edges);
        Dominators { order, predecessors, children, rank, parent, first, size }
    }

    /// The [`reverse_postorder`], in which a block follows those that dominate it.
    pub fn order(&self) -> &[BlockId] {
        &self.order
    }

    pub fn predecessors(&self, block: BlockId) -> &[BlockId] {
        &self.predecessors[block]
    }

    /// The immediate dominator. The entry and unreachable blocks have none.
    pub fn parent(&self, block: BlockId) -> Option<BlockId> {
        let rank = self.rank[block.index()];
        (rank != 0 && rank != UNREACHED).then(|| self.order[self.parent[rank as usize] as usize])
    }

    /// The blocks that it immediately dominates, in reverse postorder.
    pub fn children(&self, block: BlockId) -> &[BlockId] {
        &self.children[block]
    }

    /// Whether both are reachable, and every path to `below` meets `above`. A block dominates itself.
    pub fn dominates(&self, above: BlockId, below: BlockId) -> bool {
        let (above, below) = (self.rank[above.index()], self.rank[below.index()]);
        above != UNREACHED
            && below != UNREACHED
            && self.first[below as usize].wrapping_sub(self.first[above as usize]) < self.size[above as usize]
    }
}

fn parents(order: &[BlockId], predecessors: &BlockLists, rank: &[u32]) -> Vec<u32> {
    let mut parent = vec![UNREACHED; order.len()];
    if let Some(entry) = parent.first_mut() {
        *entry = 0;
    }
    // The last search that climbed past each block. All of those lie below its answer, so none is climbed twice.
    let (mut climbed, mut search) = (vec![0_usize; order.len()], 0);
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (index, &block) in order.iter().enumerate().skip(1) {
            search += 1;
            let known = predecessors[block].iter().map(|from| rank[from.index()]);
            let common = known.filter(|&from| parent[from as usize] != UNREACHED).reduce(|mut common, mut other| {
                while common != other && climbed[other as usize] != search {
                    let later = if common > other { &mut common } else { &mut other };
                    climbed[*later as usize] = search;
                    *later = parent[*later as usize];
                }
                common
            });
            let common = common.unwrap_or(UNREACHED);
            changed |= std::mem::replace(&mut parent[index], common) != common;
        }
    }
    parent
}
