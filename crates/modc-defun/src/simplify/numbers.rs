//! Arithmetic on the ranges of integers.

use modc_cfa::facts::{Ints, LENGTHS, range_of};
use modc_ir::{Arith, BitOp, WordOp};
use modc_low::{CheckedOp, IntOp, Op};

fn arith(op: CheckedOp) -> Arith {
    match op {
        CheckedOp::Add => Arith::Add,
        CheckedOp::Sub => Arith::Sub,
        CheckedOp::Mul => Arith::Mul,
    }
}

/// Whether no operands in these ranges overflow.
pub fn fits(op: CheckedOp, a: Ints, b: Ints) -> bool {
    a.arithmetic(arith(op), b).1
}

/// The cheapest operation that does the same to operands in these ranges.
pub fn simplest(op: IntOp, a: Ints, b: Ints) -> IntOp {
    let (fits, are_natural) = (|op: Arith| a.arithmetic(op, b).1, a.is_natural() && b.is_natural());
    match op {
        IntOp::Div | IntOp::Quot | IntOp::Word(WordOp::Div) if are_natural => IntOp::DivNatural,
        IntOp::Mod | IntOp::Rem | IntOp::Word(WordOp::Mod) if are_natural => IntOp::ModNatural,
        IntOp::Word(WordOp::Add) if fits(Arith::Add) => IntOp::Add,
        IntOp::Word(WordOp::Sub) if fits(Arith::Sub) => IntOp::Sub,
        IntOp::Word(WordOp::Mul) if fits(Arith::Mul) => IntOp::Mul,
        _ => op,
    }
}

/// Whether `and` with a mask leaves every member of a range as it is.
pub fn is_within_mask(range: Ints, mask: i64) -> bool {
    mask == -1 || range.is_natural() && mask & (mask + 1) == 0 && range.high <= mask
}

/// The range of an operation's result, if that is an integer.
pub fn result_range(op: Op, a: Ints, b: Ints) -> Option<Ints> {
    // The optimiser only leaves out a check that cannot fail, so these never really wrap.
    let exact = |op: Arith| a.arithmetic(op, b).0;
    let (natural, positive) = (a.meet(Ints::NATURAL), b.meet(Ints::between(1, Ints::ANY.high)));
    let range = match op {
        Op::Checked(op) => exact(arith(op)),
        Op::Int(IntOp::Add) => exact(Arith::Add),
        Op::Int(IntOp::Sub) => exact(Arith::Sub),
        Op::Int(IntOp::Mul) => exact(Arith::Mul),
        Op::Int(IntOp::Div) => exact(Arith::Div),
        Op::Int(IntOp::Mod) => a.modulo(b),
        Op::Int(IntOp::DivNatural) => natural.arithmetic(Arith::Div, positive).0,
        Op::Int(IntOp::ModNatural) => natural.modulo(positive),
        Op::Int(IntOp::Quot) => a.quotient(b),
        Op::Int(IntOp::Rem) => a.remainder(b),
        Op::Int(IntOp::Word(op)) => a.unsigned(op, b),
        Op::Int(IntOp::And) => a.bitwise(BitOp::And, b),
        Op::Int(IntOp::Or) => a.bitwise(BitOp::Or, b),
        Op::Int(IntOp::Xor) => a.bitwise(BitOp::Xor, b),
        Op::Int(IntOp::ShiftLeft) => a.bitwise(BitOp::ShiftLeft, b),
        Op::Int(IntOp::ShiftRight) => a.bitwise(BitOp::ShiftRight, b),
        Op::FloatToInt => Ints::ANY,
        Op::ToInt(ty, sign) => range_of(ty, sign),
        Op::Length => LENGTHS,
        Op::GetByte => Ints::between(0, 255),
        _ => return None,
    };
    Some(if range.is_empty() { Ints::ANY } else { range })
}
