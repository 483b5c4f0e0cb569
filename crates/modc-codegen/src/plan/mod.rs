//! What translation needs to know of a function beforehand.

mod graph;
mod liveness;
mod stages;

use modc_abi::value::{Class, Header};
use modc_low::{Op, Operand, Stmt};

pub use graph::Graph;
pub use liveness::{Carry, Keep, Liveness};
pub use stages::{Schedule, Stages};

/// The most words of an array that is allocated in line.
const MAX_INLINE_ARRAY: usize = 16;
/// The most blocks that may read one value from a register, or edges that may bring it to one. Past that it goes
/// through the frame, since the register allocator takes the square of their number.
const MAX_FAN: usize = 1000;

/// The header of the object that a statement allocates in line, and its size in bytes.
pub fn allocation(stmt: &Stmt) -> Option<(Header, u32)> {
    let (header, fields) = match (stmt.op, &stmt.args[..]) {
        (Op::Alloc(header) | Op::AllocMutable(header), fields) => (header, fields.len()),
        (Op::NewArray(header), &[Operand::Word(length @ 0..=0xffff), ref columns @ ..]) => {
            let (length, words) = ((length >> 1) as usize, (length >> 1) as usize * columns.len());
            let is_words = header.class() != Class::Packed || header.packing().columns().all(|(_, width)| width == 8);
            (length == 0 || is_words && words <= MAX_INLINE_ARRAY).then_some((header.with_length(length), words))?
        }
        _ => return None,
    };
    Some((header, 8 * (fields as u32 + 1)))
}

/// Whether objects may move during a statement.
pub fn may_collect(stmt: &Stmt) -> bool {
    is_call(stmt) || allocation(stmt).is_some()
}

/// Whether a statement calls out on its usual path, so that no variable stays in a register across it.
pub fn is_call(stmt: &Stmt) -> bool {
    match stmt.op {
        Op::Call(_) | Op::Service(_) | Op::Foreign(_) => true,
        Op::NewArray(_) => allocation(stmt).is_none(),
        _ => false,
    }
}
