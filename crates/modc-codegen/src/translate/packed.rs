//! Machine values in memory that the collector does not read: packed arrays, bytes, and what lies outside the heap.

use cranelift_codegen::ir::{InstBuilder, StackSlotData, StackSlotKind, Type, Value};
use modc_abi::value::Header;
use modc_low::{Op, Operand};

use super::translator::Translator;
use super::types::{FIELDS, UNALIGNED, WORD};

/// A base, and an offset from it.
#[derive(Clone, Copy)]
pub struct Address(Value, i32);

impl Translator<'_> {
    /// What an operation reads or writes.
    pub(super) fn accessed(&mut self, op: Op, args: &[Operand]) -> Address {
        match op {
            Op::GetPacked(packing, column) | Op::SetPacked(packing, column) => {
                let (offset, _) = packing.columns().nth(column.into()).expect("the element has that column");
                let Address(base, start) = self.indexed(args, packing.stride());
                Address(base, start + offset as i32)
            }
            Op::ReadMemory(_) | Op::WriteMemory(_) => Address(self.value(args[0]), 0),
            _ => self.indexed(args, 1),
        }
    }

    /// Of an element of `stride` bytes. The operands start with a sequence and a tagged index.
    fn indexed(&mut self, args: &[Operand], stride: usize) -> Address {
        let sequence = self.value(args[0]);
        let offset = match args[1] {
            Operand::Word(index @ 0..0x100_0000) => {
                return Address(sequence, FIELDS + (index >> 1) as i32 * stride as i32);
            }
            index if stride % 2 == 1 => {
                let index = self.untagged(index);
                self.times(index, stride as i64)
            }
            index => {
                let doubled = self.value(index);
                self.times(doubled, stride as i64 / 2)
            }
        };
        Address(self.builder.ins().iadd(sequence, offset), FIELDS)
    }

    pub(super) fn read(&mut self, ty: Type, Address(base, offset): Address) -> Value {
        self.builder.ins().load(ty, UNALIGNED, base, offset)
    }

    pub(super) fn write(&mut self, value: Operand, Address(base, offset): Address) {
        let value = self.value(value);
        self.builder.ins().store(UNALIGNED, value, base, offset);
    }

    /// The arguments of [`modc_abi::layout::Routine::NewPacked`], from the operands of the statement.
    pub(super) fn new_packed_arguments(&mut self, header: Header, args: &[Operand]) -> [Value; 3] {
        let size = 8 * (args.len() as u32 - 1);
        let columns = self.builder.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, size, 3));
        for (index, &column) in (0..).zip(&args[1..]) {
            let bits = self.stored_value(column);
            self.builder.ins().stack_store(WORD, bits, columns, 8 * index);
        }
        [self.value(args[0]), self.word(header.0 as i64), self.builder.ins().stack_addr(WORD, columns, 0)]
    }
}
