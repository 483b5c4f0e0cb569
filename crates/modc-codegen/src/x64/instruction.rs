//! One machine instruction, with the registers that it reads and writes.

use std::ops::Range;

use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::ir::AbiParam;
use iced_x86::{
    Code, Encoder, Instruction, InstructionInfoFactory, InstructionInfoOptions, Mnemonic, OpAccess, OpKind, Register,
};

use crate::reference::Reference;

pub type BlockId = u32;

/// A set with a bit for each general register by its number, and then for each of `xmm0` to `xmm15`.
pub type Registers = u32;

const fn set(numbers: &[u32]) -> Registers {
    match numbers {
        [] => 0,
        [first, rest @ ..] => 1 << *first | set(rest),
    }
}

pub const RSP: Registers = set(&[4]);
pub const RBP: Registers = set(&[5]);
/// The allocation pointer.
pub const R15: Registers = set(&[15]);
/// These are live everywhere.
pub const FIXED: Registers = RSP | RBP | R15;
/// What C keeps across a call, but for those.
pub const CALLEE_SAVED: Registers = set(&[3, 12, 13, 14]);
pub const ARGUMENTS: &[u32] = &[7, 6, 2, 1, 8, 9];
/// Those of Cranelift's `tail` convention.
pub const RESULTS: &[u32] = &[0, 1, 2, 6, 7, 8, 9, 10];
pub const ANY_ARGUMENTS: Registers = set(ARGUMENTS) | 0xff << 16;

/// The registers that carry these values, if words go in `general` in turn.
pub fn carrying(values: &[AbiParam], general: &[u32]) -> Registers {
    let floats = values.iter().filter(|value| value.value_type.is_float()).count();
    set(&general[..general.len().min(values.len() - floats)]) | ((1 << floats.min(8)) - 1) << 16
}

/// The set of just this register, whatever part of it is named. It is empty for `rip` and for none.
pub fn bit(register: Register) -> Registers {
    match register {
        _ if register.is_gpr() => 1 << register.full_register().number(),
        _ if register.is_xmm() => 1 << (16 + register.number()),
        _ => 0,
    }
}

/// The part of the one register in `set` that is as wide as `model`.
pub fn like(model: Register, set: Registers) -> Register {
    let number = set.trailing_zeros();
    match model.size() {
        // `ah` to `bh` lie between `bl` and `spl`.
        1 => Register::AL + if number < 4 { number } else { number + 4 },
        2 => Register::AX + number,
        4 => Register::EAX + number,
        8 => Register::RAX + number,
        _ => Register::XMM0 + (number - 16),
    }
}

/// What a field of an instruction refers to.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Referent {
    #[default]
    None,
    /// So many bytes past a symbol.
    Symbol(Reference, i32, Reloc),
    Block(BlockId),
    /// The jump table at the end of this block.
    Table(BlockId),
    /// What Cranelift put at this offset.
    Constant(u32),
    /// A further constant with these bits.
    Literal(u64),
}

/// Whether a relocation gives a distance, which counts from the end of its instruction.
pub fn is_relative(kind: Reloc) -> bool {
    kind != Reloc::Abs8
}

#[derive(Clone)]
pub struct Inst {
    pub decoded: Instruction,
    bytes: [u8; 15],
    length: u8,
    /// Where in its bytes it names `target`.
    pub field: u8,
    pub target: Referent,
    pub reads: Registers,
    pub writes: Registers,
    /// Whether it writes its first operand, a register, without reading it as that operand.
    pub overwrites: bool,
    /// A call, or an instruction that leaves the function. Its registers come from a convention.
    pub is_transfer: bool,
    /// Its index among the function's rows of origins.
    pub origin: u32,
    /// Of a call, its entry in the table of frames.
    pub frame: Range<u32>,
}

impl Inst {
    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..self.length.into()]
    }

    /// The destination and the source, if it copies one whole register to another.
    pub fn as_copy(&self) -> Option<(Registers, Registers)> {
        let it = &self.decoded;
        let is_move = matches!(it.code(), Code::Mov_r64_rm64 | Code::Mov_rm64_r64)
            || matches!(it.mnemonic(), Mnemonic::Movdqa | Mnemonic::Movaps | Mnemonic::Movapd);
        (is_move && it.op0_kind() == OpKind::Register && it.op1_kind() == OpKind::Register)
            .then_some((self.writes, self.reads))
    }

    /// Whether all that it does is to give a register a value. To name a variable of C may be to define it.
    pub fn is_pure(&self) -> bool {
        use Mnemonic::*;
        !matches!(self.target, Referent::Symbol(Reference::ForeignAddress(_), ..))
            && self.overwrites
            && matches!(self.decoded.mnemonic(), Mov | Lea | Movzx | Movsx | Movsxd | Movdqa | Movsd | Movq)
    }

    /// The offset from `rsp` of its operand in memory, if that is in the frame.
    pub fn slot(&self) -> Option<i32> {
        let it = &self.decoded;
        (it.memory_base() == Register::RSP && it.memory_index() == Register::None)
            .then(|| it.memory_displacement32() as i32)
    }

    /// Its operands from `first` on, and its address, with one register in place of another.
    pub fn renamed(&self, first: u32, from: Registers, to: Registers) -> Instruction {
        let mut it = self.decoded;
        it.set_code(for_any_register(it.code()));
        let new = |register: Register| if bit(register) == from { like(register, to) } else { register };
        for operand in first..it.op_count() {
            if it.op_kind(operand) == OpKind::Register {
                it.set_op_register(operand, new(it.op_register(operand)));
            }
        }
        it.set_memory_base(new(it.memory_base()));
        it.set_memory_index(new(it.memory_index()));
        it
    }
}

/// The general form of an instruction that has a shorter one for `rax`.
fn for_any_register(code: Code) -> Code {
    match code {
        Code::Test_RAX_imm32 => Code::Test_rm64_imm32,
        Code::Cmp_RAX_imm32 => Code::Cmp_rm64_imm32,
        Code::Cmp_EAX_imm32 => Code::Cmp_rm32_imm32,
        Code::Add_RAX_imm32 => Code::Add_rm64_imm32,
        Code::And_RAX_imm32 => Code::And_rm64_imm32,
        _ => code,
    }
}

/// Makes instructions, and holds the memory that doing so reuses.
pub struct Assembler {
    encoder: Encoder,
    infos: InstructionInfoFactory,
}

impl Default for Assembler {
    fn default() -> Assembler {
        Assembler { encoder: Encoder::new(64), infos: InstructionInfoFactory::new() }
    }
}

impl Assembler {
    pub(super) fn describe(&mut self, decoded: Instruction, encoded: &[u8], origin: u32) -> Inst {
        let info = self.infos.info_options(&decoded, InstructionInfoOptions::NO_MEMORY_USAGE);
        let (mut reads, mut writes) = (0, 0);
        // Cranelift never reads what lies above the byte that a `setcc` writes.
        let is_whole = |register: Register| register.size() > 2 || decoded.condition_code() != Default::default();
        for used in info.used_registers() {
            let (register, access) = (used.register(), used.access());
            if access != OpAccess::Write || !is_whole(register) {
                reads |= bit(register);
            }
            if !matches!(access, OpAccess::Read | OpAccess::CondRead) {
                writes |= bit(register);
            }
        }
        let overwrites = decoded.op_count() > 0
            && decoded.op0_kind() == OpKind::Register
            && info.op0_access() == OpAccess::Write
            && is_whole(decoded.op0_register());
        let (mut bytes, length) = ([0; 15], encoded.len() as u8);
        bytes[..encoded.len()].copy_from_slice(encoded);
        let (field, target, is_transfer, frame) = Default::default();
        Inst { decoded, bytes, length, field, target, reads, writes, overwrites, is_transfer, origin, frame }
    }

    /// It is `None` if the processor has no such instruction, as for a shift by another register than `cl`.
    pub(super) fn assemble(&mut self, decoded: Instruction, target: Referent, origin: u32) -> Option<Inst> {
        let result = self.encoder.encode(&decoded, 0);
        let (mut buffer, offsets) = (self.encoder.take_buffer(), self.encoder.get_constant_offsets());
        let field = if offsets.has_displacement() { offsets.displacement_offset() } else { offsets.immediate_offset() };
        let inst = result.ok().map(|_| Inst { target, field: field as u8, ..self.describe(decoded, &buffer, origin) });
        buffer.clear();
        self.encoder.set_buffer(buffer);
        inst
    }

    /// An instruction like `old`, with other operands.
    pub(super) fn change(&mut self, old: &Inst, decoded: Instruction) -> Option<Inst> {
        let has_high_byte = (0..old.decoded.op_count())
            .any(|operand| (Register::AH..=Register::BH).contains(&old.decoded.op_register(operand)));
        let is_fixed = old.is_transfer || has_high_byte || old.decoded.mnemonic() == Mnemonic::Xchg;
        if is_fixed { None } else { self.assemble(decoded, old.target, old.origin) }
    }
}
