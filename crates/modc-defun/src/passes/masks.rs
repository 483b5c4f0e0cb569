//! Removes a mask if nothing looks at the bits that it clears. Arithmetic on narrow words masks after every step:
//!
//! ```text
//! s = add a, b;  t = and s, 255;  u = add t, c;  and u, 255      =>      s = add a, b;  u = add s, c;  and u, 255
//! ```
//!
//! One walk from the last statement to the first finds the bits of each variable that some use depends on.

use modc_ir::WordOp;
use modc_low::flow::reverse_postorder;
use modc_low::{Function, IntOp, Op, Operand, Stmt};

use super::call_graph::CallGraph;
use crate::Unit;
use crate::edit::Substitution;

/// Of a tagged integer. Its lowest bit is always clear.
const ALL_BITS: u64 = !1;

pub fn remove_masks(unit: &mut Unit) {
    for id in CallGraph::new(&mut unit.program).order {
        let function = &mut unit.program.functions[id];
        if function.blocks.values().flat_map(|block| &block.stmts).filter_map(as_mask).nth(1).is_some() {
            remove_from(function);
        }
    }
}

fn remove_from(function: &mut Function) {
    let (mut needed, mut substitution) = (vec![0_u64; function.vars.len()], Substitution::new(function));
    let need = |needed: &mut [u64], operands: &[Operand], bits: u64| {
        operands.iter().filter_map(|operand| operand.as_var()).for_each(|var| needed[var.index()] |= bits);
    };
    for id in reverse_postorder(function).into_iter().rev() {
        let block = &mut function.blocks[id];
        need(&mut needed, block.exit.operands(), ALL_BITS);
        let mut kept = Vec::with_capacity(block.stmts.len());
        while let Some(mut stmt) = block.stmts.pop() {
            let bits = stmt.results.first().map_or(ALL_BITS, |result| needed[result.index()]);
            // Carries only go up.
            let and_lower = u64::MAX.unbounded_shr(bits.leading_zeros()) & ALL_BITS;
            match (as_mask(&stmt), stmt.op) {
                (Some((value, mask)), _) => {
                    need(&mut needed, &[value], bits & mask);
                    if bits & !mask == 0 {
                        substitution.set(stmt.results[0], value);
                        continue;
                    }
                }
                (_, Op::Int(IntOp::And | IntOp::Or | IntOp::Xor)) => need(&mut needed, &stmt.args, bits),
                (_, Op::Int(IntOp::ShiftLeft)) => {
                    need(&mut needed, &stmt.args[..1], and_lower);
                    need(&mut needed, &stmt.args[1..], ALL_BITS);
                }
                (_, Op::Int(op)) if let Some(wrapping) = wrapping(op).filter(|_| and_lower != ALL_BITS) => {
                    need(&mut needed, &stmt.args, and_lower);
                    // Without the masks of its operands, its result may not fit.
                    stmt.op = Op::Int(IntOp::Word(wrapping));
                }
                _ => need(&mut needed, &stmt.args, ALL_BITS),
            }
            kept.push(stmt);
        }
        kept.reverse();
        block.stmts = kept;
    }
    substitution.apply(function);
}

/// The value and the constant, if the statement is an `and` of those.
fn as_mask(stmt: &Stmt) -> Option<(Operand, u64)> {
    match (stmt.op, &stmt.args[..]) {
        (Op::Int(IntOp::And), &[value, Operand::Word(mask)] | &[Operand::Word(mask), value]) => {
            Some((value, mask as u64))
        }
        _ => None,
    }
}

fn wrapping(op: IntOp) -> Option<WordOp> {
    match op {
        IntOp::Add | IntOp::Word(WordOp::Add) => Some(WordOp::Add),
        IntOp::Sub | IntOp::Word(WordOp::Sub) => Some(WordOp::Sub),
        IntOp::Mul | IntOp::Word(WordOp::Mul) => Some(WordOp::Mul),
        _ => None,
    }
}
