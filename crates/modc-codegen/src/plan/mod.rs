//! What translation needs to know of a function beforehand.

mod graph;
mod liveness;
mod wide;

use modc_abi::value::Header;
use modc_low::{Op, Operand, Stmt};

pub use graph::Graph;
pub use liveness::{Carry, Keep, Liveness};
pub use wide::wide_vars;

/// The longest array that is allocated in line.
const MAX_INLINE_ARRAY: i64 = 16;

/// The header of the object that a statement allocates in line, and its size in bytes.
pub fn allocation(stmt: &Stmt) -> Option<(Header, u32)> {
    let (header, fields) = match (stmt.op, &stmt.args[..]) {
        (Op::Alloc(header) | Op::AllocMutable(header), fields) => (header, fields.len()),
        (Op::NewArray(class), &[Operand::Word(length), _]) if (0..=MAX_INLINE_ARRAY).contains(&(length >> 1)) => {
            let length = (length >> 1) as usize;
            (Header::sequence(class, length), length)
        }
        _ => return None,
    };
    Some((header, 8 * (fields as u32 + 1)))
}

/// Whether a statement calls out on its usual path, so that no variable stays in a register across it.
pub fn is_call(stmt: &Stmt) -> bool {
    match stmt.op {
        Op::Call(_) | Op::Service(_) | Op::Foreign(_) => true,
        Op::NewArray(_) => allocation(stmt).is_none(),
        _ => false,
    }
}
