//! A function's machine code as blocks, whose jumps are chosen anew when it is encoded.

use smallvec::{SmallVec, smallvec};

use super::instruction::{BlockId, Inst, Referent};

/// The low four bits of a conditional jump's opcode. Flipping the lowest gives the opposite.
pub type Condition = u8;
pub const OVERFLOW: Condition = 0;
pub const NOT_ZERO: Condition = 5;

#[derive(Clone, Default)]
pub enum Exit {
    /// The last instruction leaves the function, or traps.
    #[default]
    Stop,
    Jump(BlockId),
    Branch {
        condition: Condition,
        yes: BlockId,
        no: BlockId,
    },
    /// The last instruction jumps to one of these.
    Table(Vec<BlockId>),
}

impl Exit {
    pub fn targets(&self) -> SmallVec<[BlockId; 2]> {
        match self {
            Exit::Stop => SmallVec::new(),
            Exit::Jump(target) => smallvec![*target],
            Exit::Branch { yes, no, .. } => smallvec![*yes, *no],
            Exit::Table(targets) => targets[..].into(),
        }
    }

    pub fn redirect(&mut self, new: impl Fn(BlockId) -> BlockId) {
        match self {
            Exit::Stop => {}
            Exit::Jump(target) => *target = new(*target),
            Exit::Branch { yes, no, .. } => (*yes, *no) = (new(*yes), new(*no)),
            Exit::Table(targets) => targets.iter_mut().for_each(|target| *target = new(*target)),
        }
    }
}

#[derive(Default)]
pub struct Block {
    /// A check is one of these: a conditional jump to a block that needs no register.
    pub insts: Vec<Inst>,
    pub exit: Exit,
    pub exit_origin: u32,
    /// Where Cranelift had its exit.
    pub exit_offset: u32,
    pub is_cold: bool,
    /// Whether it is reached by other means than exits: the function's start, a landing block or a stub.
    pub is_entry: bool,
}

pub struct Graph {
    /// In Cranelift's order.
    pub blocks: Vec<Block>,
    /// Where Cranelift's constants start, rounded down so that they keep their alignment.
    pub constants: Option<u32>,
}

impl std::ops::Index<BlockId> for Graph {
    type Output = Block;

    fn index(&self, id: BlockId) -> &Block {
        &self.blocks[id as usize]
    }
}

impl std::ops::IndexMut<BlockId> for Graph {
    fn index_mut(&mut self, id: BlockId) -> &mut Block {
        &mut self.blocks[id as usize]
    }
}

impl Graph {
    pub fn ids(&self) -> std::ops::Range<BlockId> {
        0..self.blocks.len() as BlockId
    }

    /// The blocks that can run, each after those that it leads to unless the edge closes a loop.
    pub fn postorder(&self) -> Vec<BlockId> {
        let next = |id: BlockId| {
            let named = self[id].insts.iter().filter_map(|inst| match inst.target {
                Referent::Block(block) => Some(block),
                _ => None,
            });
            let mut targets = self[id].exit.targets();
            targets.extend(named);
            (id, targets)
        };
        let (mut order, mut seen) = (Vec::with_capacity(self.blocks.len()), vec![false; self.blocks.len()]);
        let mut stack = vec![next(0)];
        seen[0] = true;
        while let Some((id, rest)) = stack.last_mut() {
            match rest.pop() {
                Some(target) if !std::mem::replace(&mut seen[target as usize], true) => stack.push(next(target)),
                Some(_) => {}
                None => {
                    order.push(*id);
                    stack.pop();
                }
            }
        }
        order
    }
}
