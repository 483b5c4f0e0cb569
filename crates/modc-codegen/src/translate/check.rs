//! Conditions, as branches, booleans and checks.

use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::{self, InstBuilder, InstructionData, Value, types};
use modc_abi::fault::Fault;
use modc_abi::layout::{Global, Routine};
use modc_abi::value::{self, Header, POINTER_TAG, UNBOXED_SHIFT};
use modc_ir::MachineTest;
use modc_low::{Block, BlockId, CheckedOp, Cmp, Cond, Exit, Key, Operand};

use super::output::{InstMark, TrapCheck, trap_for};
use super::translator::Translator;
use super::types::{HEADER, MEMORY, UNALIGNED, WORD};
use crate::processor::Checks;
use crate::reference::Reference;

/// The most conditional moves that replace a branch.
const MAX_SELECTS: usize = 2;

/// Whether only pointers have this key, so that testing it reads a header.
pub fn is_object_key(key: Key) -> bool {
    !matches!(key, Key::Word(_) | Key::Int)
}

impl Translator<'_> {
    pub(super) fn compare(&mut self, cc: IntCC, value: Value, constant: i64) -> Value {
        self.builder.ins().icmp_imm_s(cc, value, constant)
    }

    pub(super) fn is_pointer(&mut self, value: Value) -> Value {
        let untagged = self.builder.ins().iadd_imm_s(value, -POINTER_TAG);
        let bits = self.builder.ins().band_imm_s(untagged, 3);
        self.compare(IntCC::Equal, bits, 0)
    }

    /// Compares a value with a key by `cc`, equal or not. For an object's key the value must be a pointer.
    pub(super) fn has_key(&mut self, cc: IntCC, value: Value, key: Key) -> Value {
        let (bits, mask) = match key {
            Key::Word(word) => return self.compare(cc, value, word),
            Key::Int => {
                let bit = self.builder.ins().band_imm_s(value, 1);
                return self.compare(cc, bit, 0);
            }
            Key::Header(header) => {
                let found = self.builder.ins().load(WORD, MEMORY, value, HEADER);
                return self.compare(cc, found, header.0 as i64);
            }
            Key::Arity(arity) => (Header::closure(0, arity.into(), 0).0 as u8, 0xff),
            Key::Class(class) => class.bits_and_mask(),
        };
        let mut byte = self.builder.ins().uload8(types::I32, MEMORY, value, HEADER);
        if mask != 0xff {
            byte = self.builder.ins().band_imm_s(byte, i64::from(mask));
        }
        self.compare(cc, byte, bits.into())
    }

    /// Whether a condition holds, given that an object's key is asked only of a pointer.
    fn holds(&mut self, cond: Cond, args: &[Value]) -> Value {
        let cc = match cond {
            Cond::Is(key) => return self.has_key(IntCC::Equal, args[0], key),
            Cond::IsNot(key) => return self.has_key(IntCC::NotEqual, args[0], key),
            Cond::Pointers => {
                let [a, b] = [0, 1].map(|index| self.builder.ins().iadd_imm_s(args[index], -POINTER_TAG));
                let either = self.builder.ins().bor(a, b);
                let tags = self.builder.ins().band_imm_s(either, 3);
                return self.compare(IntCC::Equal, tags, 0);
            }
            Cond::Unboxed(field) => {
                let bit = UNBOXED_SHIFT + u32::from(field);
                let byte = self.builder.ins().uload8(types::I32, MEMORY, args[0], HEADER + bit as i32 / 8);
                let set = self.builder.ins().band_imm_s(byte, 1 << (bit % 8));
                return self.compare(IntCC::NotEqual, set, 0);
            }
            Cond::Packing(packing) => {
                let found = self.builder.ins().uload16(types::I32, UNALIGNED, args[0], HEADER + 1);
                return self.compare(IntCC::Equal, found, packing.0.into());
            }
            Cond::Fits(op) => {
                let second = if op == CheckedOp::Mul { self.builder.ins().sshr_imm_s(args[1], 1) } else { args[1] };
                let (_, overflow) = self.overflowing(op, args[0], second);
                return self.compare(IntCC::Equal, overflow, 0);
            }
            Cond::Machine(ty, test) => return self.machine_test(ty, test, args[0], args[1]),
            Cond::Below => IntCC::UnsignedLessThan,
            Cond::Word(Cmp::Eq) => IntCC::Equal,
            Cond::Word(Cmp::Ne) => IntCC::NotEqual,
            Cond::Word(Cmp::Lt) => IntCC::SignedLessThan,
            Cond::Word(Cmp::Le) => IntCC::SignedLessThanOrEqual,
            Cond::Word(Cmp::Gt) => IntCC::SignedGreaterThan,
            Cond::Word(Cmp::Ge) => IntCC::SignedGreaterThanOrEqual,
        };
        self.builder.ins().icmp(cc, args[0], args[1])
    }

    /// Falls through to the block that stays in more loops, or else to `yes`. Nothing else may use `truth`.
    pub(super) fn fork(&mut self, truth: Value, yes: ir::Block, no: ir::Block) {
        // Cranelift lays out the second target first.
        let is_negated = self.depths[yes] >= self.depths[no] && self.negate(truth);
        let (first, second) = if is_negated { (no, yes) } else { (yes, no) };
        self.builder.ins().brif(truth, first, &[], second, &[]);
    }

    /// Turns a comparison into its opposite, and tells whether it was one.
    fn negate(&mut self, truth: Value) -> bool {
        let dfg = &mut self.builder.func.dfg;
        match dfg.value_def(truth).inst().map(|inst| &mut dfg.insts[inst]) {
            Some(InstructionData::IntCompare { cond, .. }) => *cond = cond.complement(),
            Some(InstructionData::FloatCompare { cond, .. }) => *cond = cond.complement(),
            _ => return false,
        }
        true
    }

    /// Goes on in a new block if `truth` holds.
    pub(super) fn continue_if(&mut self, truth: Value, otherwise: ir::Block) {
        let next = self.new_block();
        self.fork(truth, next, otherwise);
        self.builder.switch_to_block(next);
    }

    /// Goes on in a new block unless `truth` holds.
    pub(super) fn leave_if(&mut self, truth: Value, target: ir::Block) {
        let next = self.new_block();
        self.builder.ins().brif(truth, target, &[], next, &[]);
        self.builder.switch_to_block(next);
    }

    pub(super) fn branch(&mut self, cond: Cond, args: &[Value], yes: ir::Block, no: ir::Block) {
        if let Cond::Is(key) | Cond::IsNot(key) = cond
            && is_object_key(key)
        {
            let is_pointer = self.is_pointer(args[0]);
            self.continue_if(is_pointer, if cond == Cond::Is(key) { no } else { yes });
        }
        let truth = self.holds(cond, args);
        self.fork(truth, yes, no);
    }

    /// If two arms only choose a word or two for one join, as `max` does, chooses without a branch and tells so.
    pub(super) fn select(&mut self, cond: Cond, args: &[Value], yes: BlockId, no: BlockId) -> bool {
        let function = self.function;
        let jump = |arm: BlockId| match &function.blocks[arm] {
            Block { exit: Exit::Jump(target, args), stmts, cold: false, .. } if stmts.is_empty() => {
                Some((*target, args))
            }
            _ => None,
        };
        let (Some((target, firsts)), Some((other, seconds))) = (jump(yes), jump(no)) else { return false };
        let differing = || firsts.iter().zip(seconds).filter(|(first, second)| first != second);
        if target != other
            || !matches!(cond, Cond::Word(_) | Cond::Below | Cond::Machine(..))
            || differing().count() > MAX_SELECTS
            || differing().any(|(&first, _)| function.type_of(first).is_float())
        {
            return false;
        }
        let truth = self.holds(cond, args);
        let mut chosen = self.values(firsts);
        for index in (0..chosen.len()).filter(|&index| firsts[index] != seconds[index]) {
            let second = self.value(seconds[index]);
            chosen[index] = self.builder.ins().select(truth, chosen[index], second);
        }
        self.jump(target, &chosen, false);
        true
    }

    /// Whether any condition holds.
    fn truth(&mut self, cond: Cond, args: &[Value]) -> Value {
        let (cc, key) = match cond {
            Cond::Is(key) if is_object_key(key) => (IntCC::Equal, key),
            Cond::IsNot(key) if is_object_key(key) => (IntCC::NotEqual, key),
            _ => return self.holds(cond, args),
        };
        let (object, done) = (self.new_block(), self.new_block());
        let is_pointer = self.is_pointer(args[0]);
        let otherwise = self.builder.ins().iconst(types::I8, i64::from(cc != IntCC::Equal));
        self.builder.ins().brif(is_pointer, object, &[], done, &[otherwise.into()]);
        self.builder.switch_to_block(object);
        let truth = self.has_key(cc, args[0], key);
        self.builder.ins().jump(done, &[truth.into()]);
        let truth = self.builder.append_block_param(done, types::I8);
        self.builder.switch_to_block(done);
        truth
    }

    pub(super) fn test(&mut self, cond: Cond, args: &[Operand]) -> Value {
        let args = self.values(args);
        let truth = self.truth(cond, &args);
        let bit = self.builder.ins().uextend(WORD, truth);
        let step = self.builder.ins().ishl_imm_s(bit, i64::from((value::TRUE - value::FALSE).ilog2()));
        self.builder.ins().iadd_imm_s(step, value::FALSE)
    }

    pub(super) fn guard(&mut self, cond: Cond, args: &[Operand], fault: Fault) {
        let args = self.values(args);
        // A trap must be a single jump, and equality of floats takes two.
        if !self.uses_traps() || matches!(cond, Cond::Machine(ty, MachineTest::Equal) if ty.is_float()) {
            return self.check_by_branch(fault, |this, pass, fail| this.branch(cond, &args, pass, fail));
        }
        let check = TrapCheck { fault, place: self.place(), tests_overflow: false };
        let truth = match cond {
            Cond::Is(key) if is_object_key(key) => {
                let is_pointer = self.is_pointer(args[0]);
                self.builder.ins().trapz(is_pointer, trap_for(fault));
                self.mark(InstMark::Check(check));
                self.holds(cond, &args)
            }
            _ => self.truth(cond, &args),
        };
        self.builder.ins().trapz(truth, trap_for(fault));
        self.mark(InstMark::Check(check));
    }

    /// Raises `Overflow` if the latest instruction's overflow result is set. Nothing else may use that result.
    pub(super) fn check_overflow(&mut self, overflow: Value) {
        let fault = Fault::Overflow;
        if self.uses_traps() {
            self.builder.ins().trapnz(overflow, trap_for(fault));
            let place = self.place();
            self.mark(InstMark::Check(TrapCheck { fault, place, tests_overflow: true }));
        } else {
            self.check_by_branch(fault, |this, pass, fail| {
                this.fork(overflow, fail, pass);
                this.mark(InstMark::OverflowBranch);
            });
        }
    }

    fn uses_traps(&self) -> bool {
        self.processor.checks == Checks::Traps && self.landing().is_none()
    }

    /// `branch` chooses between the block that goes on and the block that raises the fault.
    pub(super) fn check_by_branch(&mut self, fault: Fault, branch: impl FnOnce(&mut Self, ir::Block, ir::Block)) {
        let (pass, fail) = (self.new_block(), self.new_cold_block());
        branch(self, pass, fail);
        self.builder.switch_to_block(fail);
        let place = self.place();
        let place = self.word(place.0);
        if let Some(landing) = self.landing() {
            let faults = self.address(Reference::Global(Global::Faults));
            let exception = self.builder.ins().load(WORD, MEMORY, faults, 8 * fault as i32);
            self.jump(landing, &[exception, place], true);
        } else {
            let fault = self.word(fault as i64);
            self.leave_by(Routine::Fault, &[fault, place]);
        }
        self.builder.switch_to_block(pass);
    }
}
