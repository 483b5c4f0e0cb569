//! Trims prologues and epilogues.
//!
//! The translation saves every live variable at a call, so no caller relies on the registers that Cranelift's convention
//! has the callee keep. Their saves go here. The loads that restore them are then dead, and `coalesce` removes those.

use iced_x86::{Code, OpKind};

use super::graph::Graph;
use super::instruction::{CALLEE_SAVED, RBP, RSP, bit};

pub fn trim(graph: &mut Graph) {
    let mut untouched = CALLEE_SAVED;
    graph[0].insts.retain(|inst| {
        untouched &= !inst.writes;
        let is_store = inst.decoded.code() == Code::Mov_rm64_r64 && inst.decoded.op0_kind() == OpKind::Memory;
        !(is_store && inst.slot().is_some() && bit(inst.decoded.op1_register()) & untouched != 0)
    });
    // An epilogue pops the frame, and then sets `rsp` from `rbp` all the same. That would make each return wait for
    // the load of `rbp` in the return before it.
    graph.blocks.iter_mut().for_each(|block| block.insts.retain(|inst| inst.as_copy() != Some((RSP, RBP))));
}
