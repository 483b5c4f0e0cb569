//! Arithmetic. An integer `n` is the word `2n`, so sums, remainders and bit operations need no untagging.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Opcode, Value};
use modc_ir::WordOp;
use modc_low::{BlockId, CheckedOp, IntOp, Op, Operand};

use super::output::InstMark;
use super::translator::Translator;
use super::types::WORD;

/// The greatest count by which a shift keeps any bit.
const MAX_SHIFT: i64 = 62;

/// The operands of a commutative operation, with a constant last.
fn constant_last(a: Operand, b: Operand) -> (Operand, Operand) {
    if matches!(a, Operand::Word(_)) { (b, a) } else { (a, b) }
}

impl Translator<'_> {
    pub(super) fn untagged(&mut self, integer: Operand) -> Value {
        if let Operand::Word(word) = integer {
            return self.word(word >> 1);
        }
        let value = self.value(integer);
        self.builder.ins().sshr_imm_s(value, 1)
    }

    pub(super) fn tagged(&mut self, value: Value) -> Value {
        self.builder.ins().iadd(value, value)
    }

    pub(super) fn int_op(&mut self, op: IntOp, a: Operand, b: Operand) -> Value {
        // The machine wraps an even word just as a word of 63 bits must.
        let op = match op {
            IntOp::Word(WordOp::Add) => IntOp::Add,
            IntOp::Word(WordOp::Sub) => IntOp::Sub,
            IntOp::Word(WordOp::Mul) => IntOp::Mul,
            _ => op,
        };
        let (a, b) = match op {
            IntOp::Add | IntOp::Mul | IntOp::And | IntOp::Or | IntOp::Xor => constant_last(a, b),
            _ => (a, b),
        };
        let a = self.value(a);
        match (op, b) {
            (IntOp::ShiftLeft | IntOp::ShiftRight | IntOp::Word(WordOp::ShiftRight), _) => self.shift(op, a, b),
            (
                IntOp::Div
                | IntOp::Mod
                | IntOp::DivNatural
                | IntOp::ModNatural
                | IntOp::Quot
                | IntOp::Rem
                | IntOp::Word(_),
                _,
            ) => self.divide(op, a, b),
            (IntOp::Sub, Operand::Word(word)) => self.builder.ins().iadd_imm_s(a, word.wrapping_neg()),
            (IntOp::Mul, Operand::Word(word)) => self.times(a, word >> 1),
            (IntOp::Mul, _) => {
                let b = self.untagged(b);
                self.builder.ins().imul(a, b)
            }
            _ => {
                let b = self.value(b);
                let ins = self.builder.ins();
                match op {
                    IntOp::Add => ins.iadd(a, b),
                    IntOp::Sub => ins.isub(a, b),
                    IntOp::And => ins.band(a, b),
                    IntOp::Or => ins.bor(a, b),
                    _ => ins.bxor(a, b),
                }
            }
        }
    }

    pub(super) fn times(&mut self, value: Value, factor: i64) -> Value {
        match factor {
            1 => value,
            3 | 5 | 9 => {
                let scaled = self.times(value, factor - 1);
                self.builder.ins().iadd(value, scaled)
            }
            1.. if factor.count_ones() == 1 => self.builder.ins().ishl_imm_s(value, i64::from(factor.ilog2())),
            _ => self.builder.ins().imul_imm_s(value, factor),
        }
    }

    fn shift(&mut self, op: IntOp, value: Value, count: Operand) -> Value {
        // A shift by 63 leaves at most the sign of an even word.
        let count = if let Operand::Word(word) = count {
            self.word(((word >> 1) as u64).min(MAX_SHIFT as u64 + 1) as i64)
        } else {
            let (count, most) = (self.untagged(count), self.word(MAX_SHIFT + 1));
            self.builder.ins().umin(count, most)
        };
        let shifted = match op {
            IntOp::ShiftLeft => return self.builder.ins().ishl(value, count),
            IntOp::ShiftRight => self.builder.ins().sshr(value, count),
            _ => self.builder.ins().ushr(value, count),
        };
        self.builder.ins().band_imm_s(shifted, -2)
    }

    fn divide(&mut self, op: IntOp, dividend: Value, divisor: Operand) -> Value {
        let wants_quotient = matches!(op, IntOp::Div | IntOp::DivNatural | IntOp::Quot | IntOp::Word(WordOp::Div));
        if let Operand::Word(word @ 1..) = divisor {
            if !wants_quotient && op != IntOp::Rem && word.count_ones() == 1 {
                return self.builder.ins().band_imm_s(dividend, word - 1);
            }
            let quotient = match op {
                IntOp::Word(_) => {
                    let untagged = self.builder.ins().ushr_imm_s(dividend, 1);
                    self.quotient_by_constant(untagged, word >> 1, true)
                }
                // Raised by one less than the divisor, a negative dividend rounds toward zero.
                IntOp::Quot | IntOp::Rem => {
                    let sign = self.builder.ins().sshr_imm_s(dividend, 63);
                    let bias = self.builder.ins().band_imm_s(sign, word - 2);
                    let raised = self.builder.ins().iadd(dividend, bias);
                    self.quotient_by_constant(raised, word, false)
                }
                _ => self.quotient_by_constant(dividend, word, matches!(op, IntOp::DivNatural | IntOp::ModNatural)),
            };
            if wants_quotient {
                return self.tagged(quotient);
            }
            let multiple = self.times(quotient, word);
            return self.builder.ins().isub(dividend, multiple);
        }
        let divisor = self.value(divisor);
        let result = match op {
            IntOp::Div | IntOp::Mod | IntOp::Quot | IntOp::Rem => self.divide_signed(op, dividend, divisor),
            _ => self.divide_unsigned(wants_quotient, dividend, divisor),
        };
        if wants_quotient { self.tagged(result) } else { result }
    }

    fn divide_unsigned(&mut self, wants_quotient: bool, dividend: Value, divisor: Value) -> Value {
        let ins = self.builder.ins();
        if wants_quotient { ins.udiv(dividend, divisor) } else { ins.urem(dividend, divisor) }
    }

    /// Negative operands are rare, and Cranelift's signed division has branches of its own, so that is out of line. It
    /// rounds toward zero, which is one more than the floor if the remainder and the divisor differ in sign.
    fn divide_signed(&mut self, op: IntOp, dividend: Value, divisor: Value) -> Value {
        let wants_quotient = matches!(op, IntOp::Div | IntOp::Quot);
        let (negative, done) = (self.new_cold_block(), self.new_block());
        let either = self.builder.ins().bor(dividend, divisor);
        let is_negative = self.compare(IntCC::SignedLessThan, either, 0);
        self.leave_if(is_negative, negative);
        let natural = self.divide_unsigned(wants_quotient, dividend, divisor);
        self.builder.ins().jump(done, &[natural.into()]);

        self.builder.switch_to_block(negative);
        let ins = self.builder.ins();
        let mut result = if wants_quotient { ins.sdiv(dividend, divisor) } else { ins.srem(dividend, divisor) };
        if matches!(op, IntOp::Div | IntOp::Mod) {
            let (remainder, step) = if wants_quotient {
                let multiple = self.builder.ins().imul(result, divisor);
                (self.builder.ins().isub(dividend, multiple), self.word(-1))
            } else {
                (result, divisor)
            };
            let signs = self.builder.ins().bxor(remainder, divisor);
            let differ = self.builder.ins().sshr_imm_s(signs, 63);
            let step = self.builder.ins().band(step, differ);
            let correction = self.builder.ins().select(remainder, step, remainder);
            result = self.builder.ins().iadd(result, correction);
        }
        self.builder.ins().jump(done, &[result.into()]);
        self.builder.switch_to_block(done);
        self.builder.append_block_param(done, WORD)
    }

    /// The floor of a word over a positive word, by multiplying with the divisor's reciprocal. Both are even, unless
    /// the dividend is natural.
    fn quotient_by_constant(&mut self, dividend: Value, divisor: i64, is_natural: bool) -> Value {
        let shift = divisor.ilog2();
        if divisor.count_ones() == 1 {
            return self.builder.ins().sshr_imm_s(dividend, i64::from(shift));
        }
        let (scale, divisor) = (1_u128 << (63 + shift), divisor as u128);
        if is_natural {
            // Granlund and Montgomery's multiplier, which fits in a word since the dividend has 63 bits.
            let multiplier = self.word((2 * scale).div_ceil(divisor) as i64);
            let high = self.builder.ins().umulhi(multiplier, dividend);
            return self.builder.ins().ushr_imm_s(high, i64::from(shift));
        }
        // Made odd, the dividend has the same floor, and its exact quotient is at least `1 / divisor` from any
        // integer. The nearest multiplier errs by less than that, whatever the dividend's sign.
        let odd = self.builder.ins().iadd_imm_s(dividend, 1);
        let multiplier = self.word(((scale + divisor / 2) / divisor) as i64);
        let high = self.builder.ins().smulhi(odd, multiplier);
        self.builder.ins().sshr_imm_s(high, i64::from(shift - 1))
    }

    pub(super) fn checked_op(&mut self, op: CheckedOp, a: Operand, b: Operand) -> Value {
        let (result, overflow) = self.overflowing_op(op, a, b);
        self.check_overflow(overflow);
        result
    }

    /// Branches on [`Cond::Fits`](modc_low::Cond::Fits). If `yes` begins with the same operation, that is now done.
    pub(super) fn branch_if_fits(&mut self, op: CheckedOp, args: &[Operand], yes: BlockId, no: BlockId) {
        let (result, overflow) = self.overflowing_op(op, args[0], args[1]);
        let first = self.function.blocks[yes].stmts.first();
        if let Some(stmt) = first.filter(|stmt| stmt.op == Op::Int(op.unchecked()) && stmt.args[..] == *args) {
            self.fitted.insert(stmt.results[0], result);
        }
        let (yes, no) = (self.arm(yes), self.arm(no));
        self.builder.ins().brif(overflow, no, &[], yes, &[]);
        self.mark(InstMark::OverflowBranch);
    }

    /// Gives the result, and whether it overflowed.
    fn overflowing_op(&mut self, op: CheckedOp, a: Operand, b: Operand) -> (Value, Value) {
        let (op, (a, b)) = match (op, b) {
            (CheckedOp::Sub, Operand::Word(word)) if word != i64::MIN => (CheckedOp::Add, (a, Operand::Word(-word))),
            (CheckedOp::Sub, _) => (op, (a, b)),
            _ => (op, constant_last(a, b)),
        };
        let (a, b) = (self.value(a), if op == CheckedOp::Mul { self.untagged(b) } else { self.value(b) });
        self.overflowing(op, a, b)
    }

    /// On two signed integers of any one width.
    pub(super) fn checked(&mut self, op: CheckedOp, a: Value, b: Value) -> Value {
        let (result, overflow) = self.overflowing(op, a, b);
        self.check_overflow(overflow);
        result
    }

    pub(super) fn overflowing(&mut self, op: CheckedOp, a: Value, b: Value) -> (Value, Value) {
        // Cranelift overwrites the first operand, and can fold a load only into the second.
        let dfg = &self.builder.func.dfg;
        let made_by = |value, opcode| dfg.value_def(value).inst().is_some_and(|it| dfg.insts[it].opcode() == opcode);
        let swaps = op != CheckedOp::Sub
            && made_by(a, Opcode::Load)
            && !made_by(b, Opcode::Load)
            && !made_by(b, Opcode::Iconst);
        let (a, b) = if swaps { (b, a) } else { (a, b) };
        match op {
            CheckedOp::Add => self.builder.ins().sadd_overflow(a, b),
            CheckedOp::Sub => self.builder.ins().ssub_overflow(a, b),
            CheckedOp::Mul => self.builder.ins().smul_overflow(a, b),
        }
    }
}
