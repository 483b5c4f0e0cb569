//! Which parts of memory an operation reads and writes, and so when an earlier result can stand for it.

use modc_abi::service::{Effect, Service};
use modc_low::flow::Dominators;
use modc_low::{Block, BlockId, Exit, Function, Op};

/// A set of the parts.
pub type Parts = u8;
pub const CELLS: Parts = 1;
pub const ARRAYS: Parts = 2;
/// Of strings and of packed arrays, which the runtime and C may write.
pub const BYTES: Parts = 4;
/// A slot never changes, but loading it again is cheaper than keeping it across a call.
pub const SLOTS: Parts = 8;
pub const ALL: Parts = CELLS | ARRAYS | BYTES | SLOTS;

/// The most blocks that are looked through for what they write on the way to a join.
const MAX_BETWEEN: usize = 48;

/// The one part that a result depends on, or none. It is `None` if no earlier result can stand for it.
pub fn read_by(op: Op) -> Option<Parts> {
    match op {
        Op::LoadMutable(_) => Some(CELLS),
        Op::Get => Some(ARRAYS),
        Op::GetByte | Op::ReadBytes(_) | Op::GetPacked(..) => Some(BYTES),
        Op::SetPacked(..) | Op::WriteBytes(_) | Op::ReadMemory(_) | Op::WriteMemory(_) => None,
        Op::GetSlot(_) => Some(SLOTS),
        Op::Service(service) => (service.effect() == Effect::Pure).then_some(0),
        Op::Foreign(function) => function.is_pure().then(|| if op.reads_mutable() { BYTES } else { 0 }),
        Op::Alloc(_) | Op::AllocMutable(_) | Op::NewArray(_) | Op::Call(_) | Op::Interrupted | Op::Pass => None,
        Op::Store(_) | Op::Set | Op::SetByte | Op::Opaque | Op::SetSlot(_) | Op::Count(_) => None,
        _ => Some(0),
    }
}

pub fn written_by(op: Op) -> Parts {
    match op {
        Op::Store(_) => CELLS,
        Op::Set => ARRAYS,
        Op::SetByte | Op::WriteBytes(_) | Op::SetPacked(..) => BYTES,
        Op::Foreign(function) if !function.is_pure() => BYTES,
        Op::Service(Service::CallOut | Service::Capture | Service::Poll) => ALL,
        Op::Service(Service::CopyElements) => BYTES | ARRAYS,
        Op::Service(service) if service.effect() != Effect::Pure => BYTES,
        Op::Call(_) => ALL,
        _ => 0,
    }
}

/// A landing block follows its `try` in the graph, but runs after any part of the body.
pub fn written_in(block: &Block) -> Parts {
    let by_exit = if matches!(block.exit, Exit::Try { .. }) { ALL } else { 0 };
    block.stmts.iter().fold(by_exit, |parts, stmt| parts | written_by(stmt.op))
}

/// By block, what may be written between the end of its immediate dominator and its start.
pub fn written_before(function: &Function, dominators: &Dominators) -> Vec<Parts> {
    let own: Vec<Parts> = function.blocks.values().map(written_in).collect();
    let (mut seen_for, mut work) = (vec![None; own.len()], Vec::new());
    let before = |id: BlockId| {
        let is_plain = |parent: &BlockId| !matches!(function.blocks[*parent].exit, Exit::Try { .. });
        let Some(parent) = dominators.parent(id).filter(is_plain) else { return ALL };
        let (mut parts, mut steps) = (0, 0);
        work.clear();
        work.push(id);
        while let Some(block) = work.pop() {
            for &from in dominators.predecessors(block).iter().filter(|from| **from != parent) {
                if seen_for[from.index()].replace(id) != Some(id) {
                    (parts, steps) = (parts | own[from.index()], steps + 1);
                    if parts == ALL || steps > MAX_BETWEEN {
                        return ALL;
                    }
                    work.push(from);
                }
            }
        }
        parts
    };
    function.blocks.ids().map(before).collect()
}
