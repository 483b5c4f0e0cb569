//! What a translation gives beside Cranelift's IR: the instructions to find again in the machine code.

use cranelift_codegen::ir::{self, TrapCode};
use modc_abi::fault::Fault;
use modc_abi::origins::{ExceptionPlace, NodeId, Origins};

use crate::reference::References;

/// Set in the source location of an instruction in a cold block.
pub const COLD: u32 = 1 << 30;

/// The trap of a [`InstMark::Check`].
pub const fn trap_for(fault: Fault) -> TrapCode {
    TrapCode::unwrap_user(2 + fault as u8)
}

/// An instruction to find again in the machine code.
#[derive(Hash)]
pub enum InstMark {
    /// A call during which the collector may run. `bytes` is the room that it asks for.
    Call {
        roots: Vec<RootRun>,
        bytes: u32,
    },
    Check(TrapCheck),
    /// A jump through a table of so many entries.
    Table(usize),
    /// A branch that is the only use of the overflow result of the instruction before it.
    OverflowBranch,
}

/// Adjacent roots in a stack slot, counted in words.
#[derive(Clone, Copy, Hash)]
pub struct RootRun {
    pub area: ir::StackSlot,
    pub start: u32,
    pub length: u32,
}

/// A trap, and the fault that it raises.
#[derive(Clone, Copy, Hash)]
pub struct TrapCheck {
    pub fault: Fault,
    pub place: ExceptionPlace,
    /// It is the only use of the overflow result of the instruction before it.
    pub tests_overflow: bool,
}

pub struct Translation {
    /// By Cranelift source location.
    pub locations: Vec<(Option<NodeId>, Option<InstMark>)>,
    /// It has no rows yet.
    pub origins: Origins,
    /// The nodes whose places the code holds.
    pub placed: Vec<NodeId>,
    pub references: References,
}
