//! Reads the floats of a tuple whose header may say that some are in boxes.
//!
//! Only polymorphic code makes such a tuple, so one test serves all the floats that a run of statements reads. If it
//! fails, they are copied to the frame, and read from there.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, StackSlotData, StackSlotKind, Value, types};
use modc_abi::value::UNBOXED_SHIFT;
use modc_low::{Op, Operand, Stmt};

use super::translator::{Floats, Translator};
use super::types::{FIELDS, HEADER, MEMORY, WORD};
use crate::plan;

/// How many statements are looked through for more loads from the tuple.
const MAX_RUN: usize = 100;

impl Translator<'_> {
    /// The first of `stmts` is the load, and the others are the rest of the block.
    pub(super) fn load_float(&mut self, field: u8, stmts: &[Stmt]) -> Value {
        let tuple = stmts[0].args[0];
        let mut latest = self.floats.iter().rev().take(MAX_RUN);
        let known = latest.find(|it| it.tuple == tuple && it.fields >> field & 1 != 0).copied();
        let Floats { base, .. } = known.unwrap_or_else(|| self.find_floats(tuple, stmts));
        self.builder.ins().load(types::F64, MEMORY, base, FIELDS + 8 * i32::from(field))
    }

    fn find_floats(&mut self, tuple: Operand, stmts: &[Stmt]) -> Floats {
        let run = stmts.iter().take(MAX_RUN).take_while(|stmt| !plan::may_collect(stmt));
        let bit = |stmt: &Stmt| if let Op::LoadFloat(field) = stmt.op { 1 << field } else { 0 };
        let fields: u32 = run.filter(|stmt| stmt.args.first() == Some(&tuple)).fold(0, |bits, stmt| bits | bit(stmt));

        let (object, copy, done) = (self.value(tuple), self.new_cold_block(), self.new_block());
        let unboxed = self.builder.ins().load(types::I32, MEMORY, object, HEADER + UNBOXED_SHIFT as i32 / 8);
        let in_place = self.builder.ins().band_imm_u(unboxed, i64::from(fields));
        let has_boxes = match fields.count_ones() {
            1 => self.compare(IntCC::Equal, in_place, 0),
            _ => self.builder.ins().icmp_imm_u(IntCC::NotEqual, in_place, i64::from(fields)),
        };
        self.builder.ins().brif(has_boxes, copy, &[], done, &[object.into()]);

        self.builder.switch_to_block(copy);
        let (first, last) = (fields.trailing_zeros() as i32, fields.ilog2() as i32);
        let room = StackSlotData::new(StackSlotKind::ExplicitSlot, 8 * (last - first + 1) as u32, 3);
        let area = self.builder.create_sized_stack_slot(room);
        let unboxed = self.builder.ins().load(WORD, MEMORY, object, HEADER);
        for field in (first..=last).filter(|field| fields >> field & 1 != 0) {
            let word = self.builder.ins().load(WORD, MEMORY, object, FIELDS + 8 * field);
            let own = self.builder.ins().iadd_imm_s(object, 8 * i64::from(field));
            let is_own = self.builder.ins().band_imm_s(unboxed, 1 << (UNBOXED_SHIFT as i32 + field));
            let holder = self.builder.ins().select(is_own, own, word);
            let bits = self.builder.ins().load(WORD, MEMORY, holder, FIELDS);
            self.builder.ins().stack_store(WORD, bits, area, 8 * (field - first));
        }
        let start = self.builder.ins().stack_addr(WORD, area, 0);
        let base = self.builder.ins().iadd_imm_s(start, i64::from(-FIELDS - 8 * first));
        self.builder.ins().jump(done, &[base.into()]);

        self.builder.switch_to_block(done);
        let floats = Floats { tuple, fields, base: self.builder.append_block_param(done, WORD) };
        self.floats.push(floats);
        floats
    }
}
