//! Allocation, loads, stores and the write barrier.
//!
//! The pinned register holds the tagged address of the next object. Its bits also tell the nursery's bounds, as
//! [`YOUNG_BYTES`] describes, so neither the test for room nor the barrier reads memory.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Type, Value};
use modc_abi::layout::{Global, Routine, YOUNG_BYTES};
use modc_abi::value::{Header, LENGTH_SHIFT};
use modc_low::{Op, Operand, SlotId, Stmt, Ty};
use smallvec::SmallVec;

use super::translator::{Reserved, Translator};
use super::types::{FIELDS, HEADER, MEMORY, WORD};
use crate::plan;
use crate::reference::Reference;

/// Objects share one test for room until they take this many bytes.
const MAX_RESERVATION: u32 = 1024;
/// How many statements before a store are looked at for the allocation of its value.
const MAX_LOOK_BACK: usize = 8;

impl Translator<'_> {
    /// Allocates the object of the first of `stmts`, which are the rest of the block.
    pub(super) fn allocate(&mut self, header: Header, bytes: u32, stmts: &[Stmt]) -> Value {
        let mut reserved = self.reserved.take().unwrap_or_else(|| self.reserve(stmts));
        let (start, offset) = (reserved.start, reserved.used as i32);
        reserved.used += bytes;
        self.reserved = (reserved.used < reserved.bytes).then_some(reserved);

        let header = self.word(header.0 as i64);
        self.builder.ins().store(MEMORY, header, start, offset + HEADER);
        let fields = &stmts[0].args[usize::from(matches!(stmts[0].op, Op::NewArray(_)))..];
        for (index, &field) in fields.iter().cycle().take(bytes as usize / 8 - 1).enumerate() {
            let field = self.stored_value(field);
            self.builder.ins().store(MEMORY, field, start, offset + FIELDS + 8 * index as i32);
        }
        if offset == 0 { start } else { self.builder.ins().iadd_imm_s(start, i64::from(offset)) }
    }

    /// Takes room for the objects up to the next call. A raise may leave some unused, which does no harm, as
    /// nothing walks the nursery.
    fn reserve(&mut self, stmts: &[Stmt]) -> Reserved {
        let (mut bytes, mut objects, own) = (0, SmallVec::<[_; 4]>::new(), self.node);
        let before_call = stmts.iter().take_while(|stmt| !plan::is_call(stmt));
        for (stmt, size) in before_call.filter_map(|stmt| Some((stmt, plan::allocation(stmt)?.1))) {
            if bytes > 0 && bytes + size > MAX_RESERVATION {
                break;
            }
            bytes += size;
            objects.extend(stmt.origin.id().map(|id| self.origins.node(id)).or(own).map(|node| (node, size)));
        }

        let (full, resume) = (self.new_cold_block(), self.new_block());
        let next = self.builder.ins().get_pinned_reg(WORD);
        let end = self.builder.ins().iadd_imm_s(next, i64::from(bytes));
        self.builder.ins().set_pinned_reg(end);
        let beyond = self.builder.ins().band_imm_s(end, YOUNG_BYTES as i64);
        let fits = self.compare(IntCC::Equal, beyond, 0);
        let branch = self.builder.ins().brif(fits, resume, &[], full, &[]);
        self.builder.switch_to_block(full);
        let node = (!objects.is_empty()).then(|| self.origins.reservation(&objects));
        self.attribute_to_node(node);
        let (mut before, mut after) = self.collect(bytes, resume);
        before.push(next.into());
        let end = self.builder.ins().get_pinned_reg(WORD);
        after.push(self.builder.ins().iadd_imm_s(end, -i64::from(bytes)).into());
        self.builder.ins().jump(resume, &after);
        self.attribute_to_node(own);
        let dfg = &mut self.builder.func.dfg;
        let call = dfg.insts[branch].branch_destination_mut(&mut dfg.jump_tables, &mut dfg.exception_tables);
        call[0].extend(before, &mut dfg.value_lists);

        let start = self.builder.append_block_param(resume, WORD);
        self.builder.switch_to_block(resume);
        Reserved { start, used: 0, bytes }
    }

    /// All 64 bits of a field. A constant float is its bits, which needs no float register.
    pub(super) fn stored_value(&mut self, operand: Operand) -> Value {
        if let Operand::Machine(_, bits) = operand {
            return self.word(bits as i64);
        }
        let value = self.value(operand);
        if self.builder.func.dfg.value_type(value).bytes() == 8 { value } else { self.bits_as(value, WORD) }
    }

    /// The base and offset of an object's word at a tagged index.
    fn element(&mut self, object: Value, index: Operand) -> (Value, i32) {
        if let Operand::Word(index @ 0..0x1000_0000) = index {
            return (object, FIELDS + 4 * index as i32);
        }
        let index = self.value(index);
        let offset = self.builder.ins().ishl_imm_s(index, 2);
        (self.builder.ins().iadd(object, offset), FIELDS)
    }

    pub(super) fn load_field(&mut self, ty: Type, object: Operand, field: u32) -> Value {
        self.load_element(ty, object, Operand::Word(2 * i64::from(field)))
    }

    pub(super) fn load_element(&mut self, ty: Type, object: Operand, index: Operand) -> Value {
        let object = self.value(object);
        let (base, offset) = self.element(object, index);
        self.builder.ins().load(ty, MEMORY, base, offset)
    }

    pub(super) fn load_byte(&mut self, string: Operand, index: Operand) -> Value {
        let (string, index) = (self.value(string), self.untagged(index));
        let base = self.builder.ins().iadd(string, index);
        let byte = self.builder.ins().uload8(WORD, MEMORY, base, FIELDS);
        self.tagged(byte)
    }

    pub(super) fn store_byte(&mut self, string: Operand, index: Operand, byte: Operand) {
        let (string, index, byte) = (self.value(string), self.untagged(index), self.untagged(byte));
        let base = self.builder.ins().iadd(string, index);
        self.builder.ins().istore8(MEMORY, byte, base, FIELDS);
    }

    /// The bit below the length is clear, so one shift gives it tagged.
    pub(super) fn length(&mut self, sequence: Operand) -> Value {
        let sequence = self.value(sequence);
        let header = self.builder.ins().load(WORD, MEMORY, sequence, HEADER);
        self.builder.ins().ushr_imm_s(header, i64::from(LENGTH_SHIFT) - 1)
    }

    pub(super) fn store(&mut self, object: Operand, index: Operand, value: Operand) {
        let may_be_young = self.function.type_of(value) == Ty::Value;
        let is_new = self.is_just_allocated(value);
        let (object, value) = (self.value(object), self.stored_value(value));
        let (base, offset) = self.element(object, index);
        if may_be_young {
            let (remember, done) = (self.new_cold_block(), self.new_block());
            let is_old = self.is_young(IntCC::UnsignedGreaterThanOrEqual, object);
            if is_new {
                self.fork(is_old, remember, done);
            } else {
                self.continue_if(is_old, done);
                let is_young = self.is_young(IntCC::UnsignedLessThan, value);
                self.fork(is_young, remember, done);
            }
            self.builder.switch_to_block(remember);
            let field = self.builder.ins().iadd_imm_s(base, i64::from(offset));
            self.call_routine(Routine::Remember, &[field]);
            self.builder.ins().jump(done, &[]);
            self.builder.switch_to_block(done);
        }
        self.builder.ins().store(MEMORY, value, base, offset);
    }

    /// Whether the latest statement of this block that may collect has allocated the value, which is therefore young.
    fn is_just_allocated(&self, value: Operand) -> bool {
        let earlier = &self.function.blocks[self.block].stmts[..self.position as usize - 1];
        let latest = earlier.iter().rev().take(MAX_LOOK_BACK).find(|stmt| plan::may_collect(stmt));
        latest.is_some_and(|stmt| plan::allocation(stmt).is_some() && value == stmt.results[0].into())
    }

    /// Compares the bits in which a word differs from the allocation pointer with the nursery's size. An integer may
    /// look young, which the collector sorts out.
    fn is_young(&mut self, cc: IntCC, word: Value) -> Value {
        let next = self.builder.ins().get_pinned_reg(WORD);
        let differing = self.builder.ins().bxor(next, word);
        self.compare(cc, differing, YOUNG_BYTES as i64)
    }

    pub(super) fn load_slot(&mut self, ty: Type, slot: SlotId) -> Value {
        let address = self.address(Reference::Slot(slot));
        self.builder.ins().load(ty, MEMORY, address, 0)
    }

    /// Tells the runtime of the stage, if one is due before this statement of the block.
    pub(super) fn announce_stage(&mut self, index: usize) {
        let Some(stages) = self.stages else { return };
        let Some(stage) = stages.announced_before(self.block, index) else { return };
        let (function, stage) = (self.value(Operand::Code(stages.function)), self.word(stage.into()));
        let context = self.address(Reference::Global(Global::Stage));
        self.builder.ins().store(MEMORY, function, context, 0);
        self.builder.ins().store(MEMORY, stage, context, 8);
    }

    pub(super) fn store_slot(&mut self, slot: SlotId, operand: Operand) {
        let (value, address) = (self.stored_value(operand), self.address(Reference::Slot(slot)));
        self.builder.ins().store(MEMORY, value, address, 0);
        if self.function.type_of(operand) == Ty::Value {
            self.call_routine(Routine::AddRoot, &[address]);
        }
    }
}
