//! Follows the blocks of the code that is being built, to say which variables and labels may be used where.
//!
//! A label is entered once, after every jump to it. So the blocks form no cycle, and a block's dominator is known when
//! it is entered: it is the common ancestor of those that lead to it. A variable is in scope where its block dominates.
//! The entry of a nested function hangs below the block that makes the closure.

use modc_ir::Tree;

/// An index of [`Flow::blocks`].
pub(super) type BlockId = u32;

/// Holds the code that follows an exit. Like any block that cannot be reached, it is dropped, so it may use anything.
pub(super) const NOWHERE: BlockId = 0;

pub(super) struct Flow {
    blocks: Vec<Block>,
    dominators: Tree,
    /// The body of each `try`, below a root for its function.
    regions: Tree,
    /// The open functions, innermost last.
    frames: Vec<Frame>,
}

/// What may lead to a block.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Way {
    /// Any jump that gives so many values.
    Jump(usize),
    /// Only the match or the `try` that made it.
    #[default]
    Private,
    /// A jump from the arm that begins at this block. The match has entered it, and goes on to the later arms. All of
    /// those count as reached from the match itself, so the jump adds nothing to what is known.
    Decline(BlockId),
}

#[derive(Default)]
struct Block {
    way: Way,
    function: usize,
    region: usize,
    /// Of the ways into it so far.
    dominator: Option<usize>,
    /// Its own node, once it is entered, if it can be reached.
    node: Option<usize>,
    is_entered: bool,
    /// Whether its function would be incomplete without it.
    is_due: bool,
}

struct Frame {
    root: usize,
    region: usize,
    current: BlockId,
    /// How many blocks are due and not entered.
    due: usize,
}

impl Flow {
    pub fn new() -> Flow {
        let (dominators, regions, frames) = Default::default();
        Flow { blocks: vec![Block::default()], dominators, regions, frames }
    }

    pub fn begin_function(&mut self) {
        let node = match self.frames.is_empty() {
            true => Some(self.dominators.add(None)),
            false => self.node().map(|outer| self.dominators.add(Some(outer))),
        };
        let root = self.regions.add(None);
        self.frames.push(Frame { root, region: root, current: NOWHERE, due: 0 });
        self.move_to_new(node);
    }

    pub fn end_function(&mut self) -> Step<()> {
        let is_reached = self.is_reached();
        match self.frames.pop() {
            Some(frame) if frame.due > 0 => Err("a label that can be reached is never entered".to_owned()),
            Some(frame) if is_reached && frame.region != frame.root => Err("a function ends inside a `try`".to_owned()),
            _ => Ok(()),
        }
    }

    pub fn current(&self) -> BlockId {
        self.frames.last().map_or(NOWHERE, |frame| frame.current)
    }

    pub fn is_reached(&self) -> bool {
        self.node().is_some()
    }

    /// Whether every path to here passes through a block.
    pub fn sees(&self, block: BlockId) -> bool {
        let dominates = |node| self.blocks[block as usize].node.is_some_and(|it| self.dominators.contains(it, node));
        block == self.current() || self.node().is_none_or(dominates)
    }

    /// A new block, inside the same `try` as the current one.
    pub fn add(&mut self, way: Way) -> BlockId {
        let Frame { root, region, .. } = *self.frame();
        self.blocks.push(Block { way, function: root, region, ..Block::default() });
        self.blocks.len() as BlockId - 1
    }

    /// A new block that the current one leads to. One that is not `due` need not be entered.
    pub fn add_successor(&mut self, is_due: bool) -> BlockId {
        let block = self.add(Way::Private);
        self.lead_to(block, is_due);
        block
    }

    /// Notes an edge from the current block, which gives so many values.
    pub fn jump(&mut self, target: BlockId, values: usize) -> Step<()> {
        let (region, block) = (self.frame().region, self.own(target)?);
        let params = match block.way {
            Way::Private => return Err("only a match or a `try` leads to its own labels".to_owned()),
            Way::Decline(arm) if !self.sees(arm) => return Err("only an arm can decline its own value".to_owned()),
            Way::Decline(_) => 0,
            Way::Jump(params) => params,
        };
        if block.is_entered {
            return Err("a jump leads back to a label that has been entered; a loop is a function".to_owned());
        } else if params != values {
            return Err(format!("a label has {params} parameters, but is given {values}"));
        } else if !self.regions.contains(block.region, region) {
            return Err("a jump leads into a `try`".to_owned());
        } else if let Way::Jump(_) = block.way {
            self.lead_to(target, true);
        }
        Ok(())
    }

    /// Ends the current block, after the edges from it have been noted.
    pub fn exit(&mut self) {
        self.frame().current = NOWHERE;
    }

    pub fn enter(&mut self, target: BlockId) -> Step<()> {
        let block = self.own(target)?;
        if block.is_entered || matches!(block.way, Way::Decline(_)) {
            return Err("a label is entered twice".to_owned());
        } else if self.is_reached() {
            return Err("a label is entered while the block before it has no exit".to_owned());
        }
        let block = &mut self.blocks[target as usize];
        (block.is_entered, block.node) = (true, block.dominator.map(|it| self.dominators.add(Some(it))));
        let (region, was_due) = (block.region, block.is_due);
        let frame = self.frame();
        (frame.current, frame.region, frame.due) = (target, region, frame.due - usize::from(was_due));
        Ok(())
    }

    /// Goes on in the body of a `try`, and gives its handler.
    pub fn begin_try(&mut self) -> BlockId {
        let (handler, outer) = (self.add_successor(true), self.frame().region);
        self.frame().region = self.regions.add(Some(outer));
        let node = self.node().map(|before| self.dominators.add(Some(before)));
        self.move_to_new(node);
        handler
    }

    fn move_to_new(&mut self, node: Option<usize>) {
        let block = self.add(Way::Private);
        self.blocks[block as usize].node = node;
        self.frame().current = block;
    }

    fn lead_to(&mut self, target: BlockId, is_due: bool) {
        let Some(node) = self.node() else { return };
        let block = &mut self.blocks[target as usize];
        block.dominator = self.dominators.common_ancestor(&[block.dominator.unwrap_or(node), node]);
        if is_due && !std::mem::replace(&mut block.is_due, true) {
            self.frame().due += 1;
        }
    }

    fn own(&self, block: BlockId) -> Step<&Block> {
        let block = &self.blocks[block as usize];
        match self.frames.last() {
            Some(frame) if frame.root == block.function => Ok(block),
            _ => Err("a label is used outside its function".to_owned()),
        }
    }

    fn node(&self) -> Option<usize> {
        self.blocks[self.current() as usize].node
    }

    fn frame(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("the builder has checked that a function is open")
    }
}

pub(super) type Step<T> = Result<T, String>;
