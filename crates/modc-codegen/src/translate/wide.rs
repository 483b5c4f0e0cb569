//! Arithmetic on the 64 bits of floats. A chain of it stays in integer registers: see [`crate::plan::wide_vars`].

use cranelift_codegen::ir::{InstBuilder, InstructionData, MemFlagsData, Opcode, Type, Value};
use modc_ir::WideOp;
use modc_low::{Operand, Var};

use super::{Translator, WORD, clif_type};

impl Translator<'_> {
    /// The type of the register that holds a variable.
    pub(super) fn held_as(&self, var: Var) -> Type {
        if self.is_wide[var.index()] { WORD } else { clif_type(self.function.vars[var].ty) }
    }

    /// The same bits in a register of this type. Cranelift drops a cast that nothing uses.
    pub(super) fn cast(&mut self, value: Value, ty: Type) -> Value {
        let dfg = &self.builder.func.dfg;
        match dfg.value_def(value).inst().map(|inst| dfg.insts[inst]) {
            _ if dfg.value_type(value) == ty => value,
            Some(InstructionData::LoadNoOffset { opcode: Opcode::Bitcast, arg, .. }) => arg,
            _ => self.builder.ins().bitcast(ty, MemFlagsData::new(), value),
        }
    }

    /// A word, or the bits of a float, in an integer register.
    pub(super) fn bits(&mut self, operand: Operand) -> Value {
        let value = self.stored_value(operand);
        self.cast(value, WORD)
    }

    pub(super) fn wide_op(&mut self, op: WideOp, a: Operand, b: Operand) -> Value {
        let x = self.bits(a);
        let quotient = match (op, b) {
            (WideOp::Mod, Operand::Float(divisor)) if divisor.is_power_of_two() => {
                return self.builder.ins().band_imm_s(x, (divisor - 1) as i64);
            }
            (WideOp::Div | WideOp::Mod, Operand::Float(divisor @ 1..)) => self.unsigned_quotient(x, divisor),
            (WideOp::Quot | WideOp::Rem, Operand::Float(divisor)) if divisor as i64 > 1 => {
                self.signed_quotient(x, divisor)
            }
            _ => return self.wide_instruction(op, x, b),
        };
        if matches!(op, WideOp::Div | WideOp::Quot) {
            return quotient;
        }
        let multiple = self.wide_instruction(WideOp::Mul, quotient, b);
        self.builder.ins().isub(x, multiple)
    }

    fn wide_instruction(&mut self, op: WideOp, x: Value, b: Operand) -> Value {
        let y = self.bits(b);
        let ins = self.builder.ins();
        match op {
            WideOp::Add => ins.iadd(x, y),
            WideOp::Sub => ins.isub(x, y),
            WideOp::Mul => ins.imul(x, y),
            WideOp::And => ins.band(x, y),
            WideOp::Or => ins.bor(x, y),
            WideOp::Xor => ins.bxor(x, y),
            WideOp::Div => ins.udiv(x, y),
            WideOp::Mod => ins.urem(x, y),
            WideOp::Quot => ins.sdiv(x, y),
            WideOp::Rem => ins.srem(x, y),
            WideOp::MulHigh => ins.umulhi(x, y),
            WideOp::MulHighSigned => ins.smulhi(x, y),
            WideOp::ShiftLeft => ins.ishl(x, y),
            WideOp::ShiftRight => ins.ushr(x, y),
            WideOp::ShiftRightSigned => ins.sshr(x, y),
        }
    }

    /// Granlund and Montgomery's division by a multiplier of 65 bits, whose top bit is added separately.
    fn unsigned_quotient(&mut self, dividend: Value, divisor: u64) -> Value {
        let shift = divisor.ilog2();
        if divisor.is_power_of_two() {
            return self.builder.ins().ushr_imm_s(dividend, i64::from(shift));
        }
        let excess = (2_u128 << shift) - u128::from(divisor);
        let multiplier = self.word(((excess << 64) / u128::from(divisor) + 1) as i64);
        let high = self.builder.ins().umulhi(multiplier, dividend);
        let rest = self.builder.ins().isub(dividend, high);
        let half = self.builder.ins().ushr_imm_s(rest, 1);
        let sum = self.builder.ins().iadd(high, half);
        self.builder.ins().ushr_imm_s(sum, i64::from(shift))
    }

    /// Their signed division, toward zero, for a divisor above one.
    fn signed_quotient(&mut self, dividend: Value, divisor: u64) -> Value {
        let shift = (divisor - 1).ilog2();
        let multiplier = self.word(((1_u128 << (64 + shift)) / u128::from(divisor) + 1) as i64);
        let high = self.builder.ins().smulhi(multiplier, dividend);
        let sum = self.builder.ins().iadd(high, dividend);
        let floor = self.builder.ins().sshr_imm_s(sum, i64::from(shift));
        let sign = self.builder.ins().sshr_imm_s(dividend, 63);
        self.builder.ins().isub(floor, sign)
    }
}
