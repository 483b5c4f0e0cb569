//! Arithmetic on constants, and on the ranges of integers.

use modc_abi::value::{MAX_INT, MAX_LENGTH, MIN_INT};
use modc_cfa::facts::{arithmetic, bitwise, floor_mod};
use modc_ir::{Arith, BitOp};
use modc_low::{CheckedOp, Cmp, FloatOp, IntOp, Op};

/// The integers from `low` to `high`. [`Range::ALL`] also stands for values that are no integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range {
    pub low: i64,
    pub high: i64,
}

impl Range {
    pub const ALL: Range = Range { low: MIN_INT, high: MAX_INT };

    pub fn exactly(n: i64) -> Range {
        Range { low: n, high: n }
    }

    pub fn constant(self) -> Option<i64> {
        (self.low == self.high).then_some(self.low)
    }

    /// What is left of this range where `self cmp other` holds. It stays as it is if nothing would be.
    pub fn narrowed(self, cmp: Cmp, other: Range) -> Range {
        let Range { low, high } = self;
        let (low, high) = match cmp {
            Cmp::Eq => (low.max(other.low), high.min(other.high)),
            Cmp::Ne if other.constant() == Some(low) => (low + 1, high),
            Cmp::Ne if other.constant() == Some(high) => (low, high - 1),
            Cmp::Ne => (low, high),
            Cmp::Lt => (low, high.min(other.high - 1)),
            Cmp::Le => (low, high.min(other.high)),
            Cmp::Gt => (low.max(other.low + 1), high),
            Cmp::Ge => (low.max(other.low), high),
        };
        if low <= high { Range { low, high } } else { self }
    }
}

/// The results that fit, and whether all do.
pub fn checked_range(op: CheckedOp, a: Range, b: Range) -> (Range, bool) {
    let corners = [(a.low, b.low), (a.low, b.high), (a.high, b.low), (a.high, b.high)].map(|(x, y)| match op {
        CheckedOp::Add => i128::from(x) + i128::from(y),
        CheckedOp::Sub => i128::from(x) - i128::from(y),
        CheckedOp::Mul => i128::from(x) * i128::from(y),
    });
    let (low, high) = corners.iter().fold((i128::MAX, i128::MIN), |(low, high), n| (low.min(*n), high.max(*n)));
    let fit = |n: i128| n.clamp(MIN_INT.into(), MAX_INT.into());
    (Range { low: fit(low) as i64, high: fit(high) as i64 }, fit(low) == low && fit(high) == high)
}

pub fn unchecked(op: CheckedOp) -> IntOp {
    match op {
        CheckedOp::Add => IntOp::Add,
        CheckedOp::Sub => IntOp::Sub,
        CheckedOp::Mul => IntOp::Mul,
    }
}

/// The range of an operation's result, if that is an integer.
pub fn result_range(op: Op, a: Range, b: Range) -> Option<Range> {
    let up_to = |high: i64| Range { low: 0, high };
    let wrapping =
        |op: CheckedOp| Some(checked_range(op, a, b)).filter(|(_, fits)| *fits).map_or(Range::ALL, |(range, _)| range);
    Some(match op {
        Op::Checked(op) => checked_range(op, a, b).0,
        Op::Int(op) if let (Some(x), Some(y)) = (a.constant(), b.constant()) => {
            exact(op, x, y).map_or(Range::ALL, Range::exactly)
        }
        Op::Int(IntOp::Add) => wrapping(CheckedOp::Add),
        Op::Int(IntOp::Sub) => wrapping(CheckedOp::Sub),
        Op::Int(IntOp::Mul) => wrapping(CheckedOp::Mul),
        Op::Int(IntOp::DivNatural) => up_to(a.high.max(0) / b.low.max(1)),
        Op::Int(IntOp::Div) if b.low > 0 => Range { low: a.low.min(0).div_euclid(b.low), high: a.high.max(0) / b.low },
        Op::Int(IntOp::ModNatural) => up_to((b.high - 1).max(0)),
        Op::Int(IntOp::Mod) if b.low >= 0 => up_to((b.high - 1).max(0)),
        Op::Int(IntOp::And) if a.low >= 0 || b.low >= 0 => {
            up_to([a, b].iter().filter(|range| range.low >= 0).map(|range| range.high).min().unwrap_or(MAX_INT))
        }
        Op::Int(IntOp::ShiftRight) if a.low >= 0 => up_to(a.high >> b.constant().unwrap_or(0).clamp(0, 62)),
        Op::Int(_) | Op::FloatToInt => Range::ALL,
        Op::Length => up_to(MAX_LENGTH),
        Op::GetByte => up_to(255),
        _ => return None,
    })
}

fn exact(op: IntOp, a: i64, b: i64) -> Option<i64> {
    let result = match op {
        IntOp::Add => arithmetic(Arith::Add, a, b),
        IntOp::Sub => arithmetic(Arith::Sub, a, b),
        IntOp::Mul => arithmetic(Arith::Mul, a, b),
        IntOp::Div | IntOp::DivNatural => arithmetic(Arith::Div, a, b),
        IntOp::Mod | IntOp::ModNatural => floor_mod(a, b),
        IntOp::And => Some(bitwise(BitOp::And, a, b)),
        IntOp::Or => Some(bitwise(BitOp::Or, a, b)),
        IntOp::Xor => Some(bitwise(BitOp::Xor, a, b)),
        IntOp::ShiftLeft => Some(bitwise(BitOp::ShiftLeft, a, b)),
        IntOp::ShiftRight => Some(bitwise(BitOp::ShiftRight, a, b)),
    };
    result.filter(|n| (MIN_INT..=MAX_INT).contains(n))
}

/// Leaves a NaN to the processor, which chooses its bits.
pub fn float(op: FloatOp, a: f64, b: f64) -> Option<f64> {
    let result = match op {
        FloatOp::Add => a + b,
        FloatOp::Sub => a - b,
        FloatOp::Mul => a * b,
        FloatOp::Div => a / b,
        FloatOp::Neg => -a,
        FloatOp::Abs => a.abs(),
        FloatOp::Sqrt => a.sqrt(),
    };
    (!result.is_nan()).then_some(result)
}

/// One over a power of two, by which multiplying gives just what dividing does.
pub fn exact_reciprocal(divisor: f64) -> Option<f64> {
    (divisor.to_bits() << 12 == 0 && divisor.is_normal() && divisor.recip().is_normal()).then(|| divisor.recip())
}
