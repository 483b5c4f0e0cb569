//! Removes the moves whose results are dead, and computes a value in the register that it would be moved to.
//!
//! ```text
//! mov r10, r9;  add r10, rax;  mov rcx, r10        =>        mov rcx, r9;  add rcx, rax
//! ```

use smallvec::SmallVec;

use super::graph::Graph;
use super::instruction::{Assembler, BlockId, CALLEE_SAVED, FIXED, Inst, RBP, RSP, Registers, bit, like};

/// How far back a value's computation is looked for.
const WINDOW: usize = 24;

/// `order` is a postorder. Tells whether a register seems to be live across a call that does not keep it.
pub fn coalesce(graph: &mut Graph, order: &[BlockId], assembler: &mut Assembler) -> bool {
    let (live_in, mut seems_unsaved) = (liveness(graph, order), false);
    let mut is_kept = Vec::new();
    for &id in order {
        let (mut live, insts) = (live_out(graph, id, &live_in), &mut graph[id].insts);
        is_kept.clear();
        is_kept.resize(insts.len(), true);
        for index in (0..insts.len()).rev() {
            let (earlier, [inst, ..]) = insts.split_at_mut(index) else { unreachable!("the index is within") };
            seems_unsaved |= inst.is_transfer && inst.writes & live & CALLEE_SAVED != 0;
            let mut is_needless = |(to, from): (Registers, Registers)| {
                to == from
                    || from & live == 0 && to & (RSP | RBP) == 0 && retarget(earlier, from, to, assembler).is_some()
            };
            is_kept[index] = !(is_dead(inst, live) || inst.as_copy().is_some_and(&mut is_needless));
            if is_kept[index] {
                live = live_before(inst, live);
            }
        }
        let mut flags = is_kept.iter();
        insts.retain(|_| flags.next() == Some(&true));
    }
    seems_unsaved
}

fn is_dead(inst: &Inst, live: Registers) -> bool {
    inst.writes & live == 0 && inst.is_pure()
}

fn live_before(inst: &Inst, live: Registers) -> Registers {
    live & !inst.writes | inst.reads | FIXED
}

fn live_out(graph: &Graph, id: BlockId, live_in: &[Registers]) -> Registers {
    graph[id].exit.targets().iter().fold(FIXED, |live, target| live | live_in[*target as usize])
}

/// By block, the registers that are live into it. What only dead instructions read is dead too.
fn liveness(graph: &Graph, order: &[BlockId]) -> Vec<Registers> {
    let (mut live_in, mut last_out) = (vec![0; graph.blocks.len()], vec![0; graph.blocks.len()]);
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for &id in order {
            let out = live_out(graph, id, &live_in);
            if std::mem::replace(&mut last_out[id as usize], out) != out {
                let step = |live, inst: &Inst| if is_dead(inst, live) { live } else { live_before(inst, live) };
                live_in[id as usize] = graph[id].insts.iter().rev().fold(out, step);
                changed = true;
            }
        }
    }
    live_in
}

/// Has the instructions that computed the value of `from` leave it in `to`, if they can all do that.
fn retarget(insts: &mut [Inst], from: Registers, to: Registers, assembler: &mut Assembler) -> Option<()> {
    let is_start = |inst: &Inst| inst.overwrites && inst.writes == from && bit(inst.decoded.op0_register()) == from;
    let is_in_the_way = |inst: &Inst| inst.is_transfer || (inst.reads | inst.writes) & to != 0;
    let mut window = insts.iter().enumerate().rev().take(WINDOW);
    let (start, first) = window.find(|(_, inst)| is_start(inst) || is_in_the_way(inst)).filter(|it| is_start(it.1))?;

    // The first may read what was in the register before. One that only seems to, as `xor rax, rax`, names it twice.
    let mut decoded = if first.reads & from == 0 { first.renamed(0, from, to) } else { first.decoded };
    decoded.set_op0_register(like(decoded.op0_register(), to));
    let mut changes: SmallVec<[(usize, Inst); 2]> = SmallVec::new();
    changes.push((start, assembler.change(first, decoded)?));
    let mentions = |inst: &Inst| (inst.reads | inst.writes) & from != 0;
    for (index, inst) in insts.iter().enumerate().skip(start + 1).filter(|(_, inst)| mentions(inst)) {
        changes.push((index, assembler.change(inst, inst.renamed(0, from, to)).filter(|new| !mentions(new))?));
    }
    changes.into_iter().for_each(|(index, inst)| insts[index] = inst);
    Some(())
}
