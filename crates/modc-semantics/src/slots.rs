//! Lays a function's variables out in a frame, and finds what a waiting frame must let go of.
//!
//! Every edge of Core leads forward, so a variable needs its slot only from its definition to its last use in the
//! order of the blocks. That keeps frames small. For safety in space that is not enough: while a call runs, the
//! caller may hold only what it can still use on the path that it has taken. The running closure counts as a
//! variable, which `Captured` and `Sibling` use.

use modc_ir::{Block, Function, Op, Stmt, Var};
use rustc_hash::FxHashSet;

pub(crate) type Slot = u32;

/// On entry the closure is here, and the arguments follow it.
pub(crate) const CLOSURE: Slot = 0;

/// Slots past these are never cleared early, or loading a frame of many thousands would take quadratic time.
const TRACKED: usize = 1024;

pub(crate) struct Slots {
    /// By variable, and then for the closure.
    assigned: Vec<Slot>,
    pub count: usize,
    /// By block: the slots that it or a later block may read before writing them.
    live_in: Vec<SlotSet>,
}

impl Slots {
    pub fn new(function: &Function) -> Slots {
        let (assigned, count) = assign(function);
        let mut slots = Slots { assigned, count, live_in: vec![SlotSet::new(count); function.blocks.len()] };
        for (id, block) in function.blocks.iter().rev() {
            let mut live = slots.walk_back(function, block, |_, _| {});
            block.params.iter().for_each(|&param| live.set(slots.of(param), false));
            slots.live_in[id.index()] = live;
        }
        slots
    }

    pub fn of(&self, var: Var) -> Slot {
        self.assigned[var.index()]
    }

    /// By statement: for a call that returns to this block, the slots to clear once it has read its operands.
    pub fn dead_at_calls(&self, function: &Function, block: &Block) -> Vec<Box<[Slot]>> {
        let waits = |index: usize| matches!(block.stmts[index].op, Op::Apply(..)) && !block.is_tail_call(index);
        let mut result = vec![Box::default(); block.stmts.len()];
        if !(0..block.stmts.len()).any(waits) {
            return result;
        }
        let mut dying = vec![Vec::new(); block.stmts.len()];
        let live = self.walk_back(function, block, |index, slot| dying[index].push(slot));
        let mut dead: FxHashSet<Slot> =
            (0..self.count.min(TRACKED) as Slot).filter(|&slot| !live.contains(slot)).collect();
        for (index, stmt) in block.stmts.iter().enumerate() {
            let target = self.of(stmt.var);
            dead.extend(&dying[index]);
            if waits(index) {
                result[index] = std::mem::take(&mut dead).into_iter().collect();
            }
            if dying[index].contains(&target) {
                dead.insert(target);
            } else {
                dead.remove(&target);
            }
        }
        result
    }

    /// The slots that are live before a block's statements. Tells `dies` of each that a statement is the last to touch.
    fn walk_back(&self, function: &Function, block: &Block, mut dies: impl FnMut(usize, Slot)) -> SlotSet {
        let mut live = SlotSet::new(self.count);
        block.exit.successors().chain(block.handler).for_each(|next| live.add_all(&self.live_in[next.index()]));
        block.exit.operands().iter().for_each(|&var| live.set(self.of(var), true));
        for (index, stmt) in block.stmts.iter().enumerate().rev() {
            for slot in reads(function, stmt).chain([stmt.var]).map(|var| self.of(var)) {
                if !live.contains(slot) {
                    dies(index, slot);
                }
                live.set(slot, true);
            }
            live.set(self.of(stmt.var), false);
        }
        live
    }
}

fn closure(function: &Function) -> Var {
    Var::new(function.vars.len())
}

fn reads<'a>(function: &Function, stmt: &'a Stmt) -> impl Iterator<Item = Var> + use<'a> {
    stmt.op.operands().chain(matches!(stmt.op, Op::Captured(_) | Op::Sibling(_)).then(|| closure(function)))
}

/// The slot of each variable, and how many there are. A statement's result never shares one with its operands.
fn assign(function: &Function) -> (Vec<Slot>, usize) {
    let mut mentions: Vec<Vec<Var>> = vec![[closure(function)].iter().chain(&function.params).copied().collect()];
    for block in function.blocks.values() {
        mentions.push(block.params.clone());
        mentions.extend(block.stmts.iter().map(|stmt| reads(function, stmt).chain([stmt.var]).collect()));
        mentions.push(block.exit.operands().to_vec());
    }
    let mut left = vec![0_usize; function.vars.len() + 1];
    mentions.iter().flatten().for_each(|var| left[var.index()] += 1);
    let (mut assigned, mut free, mut count) = (vec![Slot::MAX; left.len()], Vec::new(), 0);
    for vars in mentions {
        for var in &vars {
            if assigned[var.index()] == Slot::MAX {
                assigned[var.index()] = free.pop().unwrap_or_else(|| {
                    count += 1;
                    count - 1
                });
            }
        }
        for var in vars {
            left[var.index()] -= 1;
            if left[var.index()] == 0 {
                free.push(assigned[var.index()]);
            }
        }
    }
    (assigned, count as usize)
}

/// It always contains the slots that are not tracked.
#[derive(Clone)]
struct SlotSet(Vec<u64>);

impl SlotSet {
    fn new(slots: usize) -> SlotSet {
        SlotSet(vec![0; slots.min(TRACKED).div_ceil(64)])
    }

    fn contains(&self, slot: Slot) -> bool {
        self.0.get(slot as usize / 64).is_none_or(|word| word >> (slot % 64) & 1 == 1)
    }

    fn set(&mut self, slot: Slot, member: bool) {
        if let Some(word) = self.0.get_mut(slot as usize / 64) {
            *word = *word & !(1 << (slot % 64)) | u64::from(member) << (slot % 64);
        }
    }

    fn add_all(&mut self, other: &SlotSet) {
        self.0.iter_mut().zip(&other.0).for_each(|(word, more)| *word |= more);
    }
}
