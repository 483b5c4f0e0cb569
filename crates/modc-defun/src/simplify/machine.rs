//! Simpler forms of operations on machine values: constants, conversions that undo each other, and rotations.
//!
//! ```text
//! w = i32_from_int n;  l = i32_bits_i64 w;  b = i64_bits_i8 l      =>      b = i8_from_int n
//! ```

use modc_abi::value;
use modc_cfa::facts::{Ints, range_of};
use modc_ir::{Conversion, Keeps, Machine, MachineOp, Sign};
use modc_low::{Op, Operand, Operands};
use smallvec::smallvec;

use crate::edit::int;

pub enum Simpler {
    Value(Operand),
    Statement(Op, Operands),
    Overflows,
}

/// Whether [`simpler`] looks at the statements that have this operation.
pub fn is_looked_into(op: Op) -> bool {
    matches!(op, Op::Convert(_) | Op::FromInt(_) | Op::ToInt(..) | Op::Tag(_) | Op::Untag(_))
        || matches!(op, Op::Machine(_, MachineOp::ShiftLeft | MachineOp::ShiftRight))
}

pub fn simpler<'a>(
    op: Op,
    args: &[Operand],
    definition: impl Fn(Operand) -> Option<(Op, &'a Operands)>,
    range: impl Fn(Operand) -> Ints,
) -> Option<Simpler> {
    let constant = |ty: Machine, bits: u64| Some(Simpler::Value(Operand::Machine(ty, bits)));
    let unary = |op: Op, arg: Operand| Some(Simpler::Statement(op, smallvec![arg]));
    let first = *args.first()?;
    let source = definition(first).and_then(|(op, args)| Some((op, *args.first()?)));
    match (op, first, source) {
        (Op::Machine(ty, op), ..) => arithmetic(ty, op, args).or_else(|| rotation(ty, op, args, definition)),
        (Op::Convert(how), ..) if how.from == how.to => Some(Simpler::Value(first)),
        (Op::Convert(how), Operand::Machine(_, bits), _) => constant(how.to, how.apply(bits)),
        (Op::Convert(second), _, Some((Op::Convert(earlier), x))) => unary(Op::Convert(composed(earlier, second)?), x),
        (Op::Convert(how), _, Some((Op::FromInt(_), n))) if truncates(how) && !how.from.is_float() => {
            unary(Op::FromInt(Some(how.to).filter(|ty| !ty.is_float())?), n)
        }
        (Op::FromInt(ty), ..) if let Some(n) = range(first).constant() => constant(ty, ty.of_int(n)),
        // An integer holds all of a narrow value, but not the highest of 64 bits.
        (Op::FromInt(to), _, Some((Op::ToInt(from, sign), x)))
            if !(to.is_float() || from.is_boxed() && to.is_boxed()) =>
        {
            let keeps = if sign == Sign::Signed { Keeps::Number } else { Keeps::Bits };
            unary(Op::Convert(Conversion { from, to, keeps }), x)
        }
        (Op::ToInt(ty, sign), Operand::Machine(_, bits), _) => Some(Simpler::Value(int(ty.to_int(sign, bits)))),
        (Op::ToInt(ty, sign), _, Some((Op::FromInt(_), n))) if range_of(ty, sign).meet(range(n)) == range(n) => {
            Some(Simpler::Value(n))
        }
        (Op::ToInt(ty, _), _, Some((Op::Convert(how), x))) if ty.is_boxed() && !how.from.is_float() => {
            unary(Op::ToInt(how.from, if how.keeps == Keeps::Number { Sign::Signed } else { Sign::Unsigned }), x)
        }
        (Op::Tag(ty), Operand::Machine(_, bits), _) => {
            Some(Simpler::Value(Operand::Word(value::narrow(ty.bytes(), bits))))
        }
        (Op::Untag(ty), Operand::Word(word), _) => constant(ty, ty.wrap(value::as_narrow(word)?.1)),
        (Op::Tag(ty), _, Some((Op::Untag(other), x))) | (Op::Untag(ty), _, Some((Op::Tag(other), x)))
            if ty == other =>
        {
            Some(Simpler::Value(x))
        }
        _ => None,
    }
}

fn arithmetic(ty: Machine, op: MachineOp, args: &[Operand]) -> Option<Simpler> {
    use MachineOp::*;
    let bits = |index: usize| if let Operand::Machine(_, bits) = *args.get(index)? { Some(bits) } else { None };
    match (op, bits(0), bits(op.arity() - 1)) {
        (_, Some(a), Some(b)) => match op.apply(ty, a, b) {
            // The processor chooses the bits of a NaN.
            Some(result) if ty.is_float() && ty.float(result).is_nan() => None,
            Some(result) => Some(Simpler::Value(Operand::Machine(ty, result))),
            None => op.is_checked().then_some(Simpler::Overflows),
        },
        (Div, _, Some(divisor)) if ty == Machine::F64 => {
            let factor = Operand::float(exact_reciprocal(f64::from_bits(divisor))?);
            Some(Simpler::Statement(Op::Machine(ty, Mul), smallvec![args[0], factor]))
        }
        _ if ty.is_float() => None,
        (Add | Sub | CheckedAdd | CheckedSub | Or | Xor | ShiftLeft | ShiftRight | ShiftRightSigned, _, Some(0))
        | (Mul | CheckedMul | Div | Quot, _, Some(1)) => Some(Simpler::Value(args[0])),
        (Add | CheckedAdd | Or | Xor, Some(0), _) | (Mul | CheckedMul, Some(1), _) => Some(Simpler::Value(args[1])),
        _ => None,
    }
}

/// One over a power of two, by which multiplying gives just what dividing does.
fn exact_reciprocal(divisor: f64) -> Option<f64> {
    (divisor.to_bits() << 12 == 0 && divisor.is_normal() && divisor.recip().is_normal()).then(|| divisor.recip())
}

/// Standard ML has no rotation, so hashes join two shifts.
fn rotation<'a>(
    ty: Machine,
    op: MachineOp,
    args: &[Operand],
    definition: impl Fn(Operand) -> Option<(Op, &'a Operands)>,
) -> Option<Simpler> {
    let shifted = |wanted: MachineOp| {
        args.iter().find_map(|arg| match definition(*arg)? {
            (op, args)
                if op == Op::Machine(ty, wanted)
                    && let Operand::Machine(_, count) = args[1] =>
            {
                Some((args[0], count)).filter(|_| (1..ty.bits().into()).contains(&count))
            }
            _ => None,
        })
    };
    matches!(op, MachineOp::Or | MachineOp::Xor | MachineOp::Add).then_some(())?;
    let ((word, left), (other, right)) = (shifted(MachineOp::ShiftLeft)?, shifted(MachineOp::ShiftRight)?);
    (word == other && left + right == ty.bits().into()).then(|| {
        Simpler::Statement(Op::Machine(ty, MachineOp::RotateLeft), smallvec![word, Operand::Machine(ty, left)])
    })
}

/// Whether all the bits of its result are the low bits of its operand.
fn truncates(how: Conversion) -> bool {
    how.to.bytes() <= how.from.bytes() && (how.keeps == Keeps::Bits || !how.from.is_float())
}

/// The conversion that does the work of two in a row.
fn composed(first: Conversion, second: Conversion) -> Option<Conversion> {
    let loses_nothing = first.from.bytes() <= first.to.bytes();
    let keeps = match (first.keeps, second.keeps) {
        (Keeps::Number, _) if first.from.is_float() => return None,
        _ if truncates(second) && second.to.bytes() <= first.from.bytes() => Keeps::Bits,
        (keeps, _) if truncates(second) || loses_nothing && keeps == second.keeps => keeps,
        _ => return None,
    };
    Some(Conversion { from: first.from, to: second.to, keeps }).filter(|it| it.exists())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_composed_conversion_gives_what_its_two_parts_do() {
        let types = Machine::ALL.into_iter().flat_map(|from| Machine::ALL.map(|to| (from, to)));
        let all = types.flat_map(|(from, to)| [Keeps::Bits, Keeps::Number].map(|keeps| Conversion { from, to, keeps }));
        let all: Vec<Conversion> = all.filter(|it| it.exists()).collect();
        let pairs = all.iter().flat_map(|first| all.iter().map(move |second| (*first, *second)));
        let mut found = 0;
        for (first, second) in pairs.filter(|(first, second)| first.to == second.from) {
            let Some(both) = composed(first, second) else { continue };
            found += 1;
            for bits in [1, 0x80, 0x7f80, 0x8000_7f7f, 0x3ff0_0000_3f80_8080, 0xc123_4567_c9ab_cdef] {
                let bits = first.from.wrap(bits);
                assert_eq!(both.apply(bits), second.apply(first.apply(bits)), "{first}, then {second}, of {bits:#x}");
            }
        }
        assert!(found > 100);
    }
}
