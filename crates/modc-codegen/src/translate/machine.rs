//! Arithmetic on machine values, and conversions between them.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::immediates::{Ieee32, Ieee64};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Type, Value};
use modc_abi::value::{self, NARROW_SHIFT};
use modc_ir::{Conversion, Keeps, Machine, MachineOp, MachineTest, Sign};
use modc_low::{CheckedOp, Operand};

use super::translator::Translator;
use super::types::{WORD, machine_type};

impl Translator<'_> {
    pub(super) fn machine_constant(&mut self, ty: Machine, bits: u64) -> Value {
        match ty {
            Machine::F32 => self.builder.ins().f32const(Ieee32::with_bits(bits as u32)),
            Machine::F64 => self.builder.ins().f64const(Ieee64::with_bits(bits)),
            _ => self.builder.ins().iconst(machine_type(ty), bits as i64),
        }
    }

    /// The same bits in a register of another type of that size.
    fn cast(&mut self, value: Value, ty: Type) -> Value {
        let is_so = self.builder.func.dfg.value_type(value) == ty;
        if is_so { value } else { self.builder.ins().bitcast(ty, MemFlagsData::new(), value) }
    }

    /// An integer cut or extended to a type.
    pub(super) fn resize(&mut self, value: Value, ty: Type, sign: Sign) -> Value {
        match (self.builder.func.dfg.value_type(value).bits().cmp(&ty.bits()), sign) {
            (std::cmp::Ordering::Equal, _) => value,
            (std::cmp::Ordering::Greater, _) => self.builder.ins().ireduce(ty, value),
            (_, Sign::Signed) => self.builder.ins().sextend(ty, value),
            (_, Sign::Unsigned) => self.builder.ins().uextend(ty, value),
        }
    }

    /// The low bits of a value, with zeros above them, in a register of any type.
    pub(super) fn bits_as(&mut self, value: Value, ty: Type) -> Value {
        let from = self.builder.func.dfg.value_type(value);
        if from == ty {
            return value;
        }
        let bits = self.cast(value, from.as_int());
        let resized = self.resize(bits, ty.as_int(), Sign::Unsigned);
        self.cast(resized, ty)
    }

    pub(super) fn convert(&mut self, Conversion { from, to, keeps }: Conversion, operand: Operand) -> Value {
        let (value, ty) = (self.value(operand), machine_type(to));
        match (keeps, from, to) {
            (Keeps::Number, Machine::F32, Machine::F64) => self.builder.ins().fpromote(ty, value),
            (Keeps::Number, Machine::F64, Machine::F32) => self.builder.ins().fdemote(ty, value),
            (Keeps::Number, ..) => self.resize(value, ty, Sign::Signed),
            (Keeps::Bits, ..) => self.bits_as(value, ty),
        }
    }

    pub(super) fn machine_of_int(&mut self, ty: Machine, integer: Operand) -> Value {
        let (integer, to) = (self.untagged(integer), machine_type(ty));
        if ty.is_float() { self.builder.ins().fcvt_from_sint(to, integer) } else { self.bits_as(integer, to) }
    }

    pub(super) fn machine_to_int(&mut self, sign: Sign, operand: Operand) -> Value {
        let value = self.value(operand);
        let wide = self.resize(value, WORD, sign);
        self.tagged(wide)
    }

    pub(super) fn float_to_int(&mut self, float: Operand) -> Value {
        let float = self.value(float);
        let integer = self.builder.ins().fcvt_to_sint_sat(WORD, float);
        self.tagged(integer)
    }

    pub(super) fn tag(&mut self, ty: Machine, operand: Operand) -> Value {
        let value = self.value(operand);
        let bits = self.bits_as(value, WORD);
        let shifted = self.builder.ins().ishl_imm_s(bits, i64::from(NARROW_SHIFT));
        self.builder.ins().iadd_imm_s(shifted, value::narrow(ty.bytes(), 0))
    }

    pub(super) fn untag(&mut self, ty: Machine, operand: Operand) -> Value {
        let word = self.value(operand);
        let bits = self.builder.ins().ushr_imm_s(word, i64::from(NARROW_SHIFT));
        self.bits_as(bits, machine_type(ty))
    }

    pub(super) fn machine_test(&mut self, ty: Machine, test: MachineTest, a: Value, b: Value) -> Value {
        let (int_cc, float_cc) = match test {
            MachineTest::Equal => (IntCC::Equal, FloatCC::Equal),
            MachineTest::Less => (IntCC::SignedLessThan, FloatCC::LessThan),
            MachineTest::LessOrEqual => (IntCC::SignedLessThanOrEqual, FloatCC::LessThanOrEqual),
            MachineTest::Below => (IntCC::UnsignedLessThan, FloatCC::LessThan),
        };
        if ty.is_float() { self.builder.ins().fcmp(float_cc, a, b) } else { self.builder.ins().icmp(int_cc, a, b) }
    }

    pub(super) fn machine_op(&mut self, ty: Machine, op: MachineOp, args: &[Operand]) -> Value {
        use MachineOp::*;
        let (a, b) = match (op, args[0], args[args.len() - 1]) {
            // Only a second operand can be part of the instruction.
            (Add | Mul | CheckedAdd | CheckedMul | And | Or | Xor, a @ Operand::Machine(..), b) if !ty.is_float() => {
                (b, a)
            }
            (_, a, b) => (a, b),
        };
        let x = self.value(a);
        if let (Div | Mod | Quot | Rem, Operand::Machine(_, divisor), false) = (op, b, ty.is_float())
            && let Some(result) = self.divide_by_constant(ty, op, x, divisor)
        {
            return result;
        }
        let y = if op.arity() == 2 { self.value(b) } else { x };
        let ins = self.builder.ins();
        match op {
            Add if ty.is_float() => ins.fadd(x, y),
            Sub if ty.is_float() => ins.fsub(x, y),
            Mul if ty.is_float() => ins.fmul(x, y),
            Div if ty.is_float() => ins.fdiv(x, y),
            Neg if ty.is_float() => ins.fneg(x),
            Abs => ins.fabs(x),
            Sqrt => ins.sqrt(x),
            Add => ins.iadd(x, y),
            Sub => ins.isub(x, y),
            Mul => ins.imul(x, y),
            Div => ins.udiv(x, y),
            Neg => ins.ineg(x),
            CheckedAdd => self.checked(CheckedOp::Add, x, y),
            CheckedSub => self.checked(CheckedOp::Sub, x, y),
            CheckedMul => self.checked(CheckedOp::Mul, x, y),
            Mod => ins.urem(x, y),
            Quot => ins.sdiv(x, y),
            Rem => ins.srem(x, y),
            And => ins.band(x, y),
            Or => ins.bor(x, y),
            Xor => ins.bxor(x, y),
            ShiftLeft => ins.ishl(x, y),
            ShiftRight => ins.ushr(x, y),
            ShiftRightSigned => ins.sshr(x, y),
            RotateLeft => ins.rotl(x, y),
            SwapBytes if ty == Machine::I8 => x,
            SwapBytes => ins.bswap(x),
        }
    }

    /// By multiplying, in 64 bits. `None` for a divisor that is left to the processor.
    fn divide_by_constant(&mut self, ty: Machine, op: MachineOp, dividend: Value, divisor: u64) -> Option<Value> {
        let sign = if matches!(op, MachineOp::Quot | MachineOp::Rem) { Sign::Signed } else { Sign::Unsigned };
        if divisor < 2 || sign == Sign::Signed && ty.signed(divisor) < 0 {
            return None;
        }
        if op == MachineOp::Mod && divisor.is_power_of_two() {
            let mask = self.machine_constant(ty, divisor - 1);
            return Some(self.builder.ins().band(dividend, mask));
        }
        let wide = self.resize(dividend, WORD, sign);
        let quotient = match sign {
            Sign::Signed => self.signed_quotient(wide, divisor),
            Sign::Unsigned if ty.is_boxed() || divisor.is_power_of_two() => self.unsigned_quotient(wide, divisor),
            // A multiplier with twice the dividend's bits is exact enough as it is.
            Sign::Unsigned => {
                let multiplier = self.word((u64::MAX / divisor + 1) as i64);
                self.builder.ins().umulhi(multiplier, wide)
            }
        };
        let quotient = self.resize(quotient, machine_type(ty), sign);
        if matches!(op, MachineOp::Div | MachineOp::Quot) {
            return Some(quotient);
        }
        let divisor = self.machine_constant(ty, divisor);
        let multiple = self.builder.ins().imul(quotient, divisor);
        Some(self.builder.ins().isub(dividend, multiple))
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
