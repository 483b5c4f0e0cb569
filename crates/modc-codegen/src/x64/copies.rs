//! Copy propagation: an instruction reads a value from where it first was, so that the copy may become dead.
//!
//! ```text
//! mov rbx, rdi;  mov [rsp+8], rbx;  mov rax, [rsp+8]       =>      mov rbx, rdi;  mov [rsp+8], rdi;  mov rax, rdi
//! lea rcx, [rip+x];  mov rax, [rcx]                        =>      lea rcx, [rip+x];  mov rax, [rip+x]
//! ```

use iced_x86::{Code, Instruction, MemoryOperand, Mnemonic, OpKind, Register};
use smallvec::SmallVec;

use super::graph::Graph;
use super::instruction::{Assembler, BlockId, FIXED, Inst, R15, RSP, Referent, Registers, bit, like};
use crate::reference::Reference;

const MAX_FACTS: usize = 12;

/// What a register is known to equal.
#[derive(Clone, Copy, PartialEq)]
enum KnownValue {
    Register(Registers),
    /// The word at this offset from `rsp`.
    Slot(i32),
    Address(Referent),
    /// A constant that takes 64 bits.
    Wide(u64),
}

#[derive(Clone, Default)]
struct Facts(SmallVec<[(Registers, KnownValue); 4]>);

/// `order` is a postorder.
pub fn propagate(graph: &mut Graph, order: &[BlockId], assembler: &mut Assembler) {
    let mut waiting: Vec<u32> = graph.blocks.iter().map(|block| block.is_entry.into()).collect();
    order.iter().flat_map(|id| graph[*id].exit.targets()).for_each(|target| waiting[target as usize] += 1);
    let mut arrived: Vec<Option<Facts>> = vec![None; graph.blocks.len()];
    for &id in order.iter().rev() {
        // A block that some edge has yet to reach starts with no facts.
        let mut facts = arrived[id as usize].take().filter(|_| waiting[id as usize] == 0).unwrap_or_default();
        graph[id].insts.retain_mut(|inst| {
            facts.improve(inst, assembler);
            facts.learn(inst)
        });
        for target in graph[id].exit.targets() {
            waiting[target as usize] -= 1;
            match &mut arrived[target as usize] {
                // Reading through a copy past a join would keep both registers live on every path there.
                Some(known) => {
                    known.0.retain(|fact| !matches!(fact.1, KnownValue::Register(_)) && facts.0.contains(fact))
                }
                none => *none = Some(facts.clone()),
            }
        }
    }
}

impl Facts {
    fn improve(&self, inst: &mut Inst, assembler: &mut Assembler) {
        for &(register, source) in &self.0 {
            let it = &inst.decoded;
            let better = match source {
                KnownValue::Slot(offset) if it.code() == Code::Mov_r64_rm64 && inst.slot() == Some(offset) => {
                    let copy = Instruction::with2(it.code(), it.op0_register(), like(Register::RAX, register));
                    copy.ok().and_then(|copy| assembler.change(inst, copy))
                }
                _ if inst.reads & register == 0 || inst.is_transfer => None,
                KnownValue::Register(original) => {
                    let is_written = it.op0_kind() == OpKind::Register && inst.writes & bit(it.op0_register()) != 0;
                    let renamed = inst.renamed(is_written.into(), register, original);
                    (renamed != *it).then(|| assembler.change(inst, renamed)).flatten()
                }
                KnownValue::Address(Referent::Symbol(symbol, offset, kind))
                    if bit(it.memory_base()) == register && it.memory_index() == Register::None =>
                {
                    let target = Referent::Symbol(symbol, offset + it.memory_displacement32() as i32, kind);
                    let mut direct = *it;
                    direct.set_memory_base(Register::RIP);
                    direct.set_memory_displacement64(0);
                    direct.set_memory_displ_size(8);
                    assembler.assemble(direct, target, inst.origin)
                }
                KnownValue::Wide(bits) if it.code() == Code::Movq_xmm_rm64 && it.op1_kind() == OpKind::Register => {
                    let load = Instruction::with2(
                        Code::Movsd_xmm_xmmm64,
                        it.op0_register(),
                        MemoryOperand::with_base(Register::RIP),
                    );
                    load.ok().and_then(|load| assembler.assemble(load, Referent::Literal(bits), inst.origin))
                }
                _ => None,
            };
            better.into_iter().for_each(|better| *inst = better);
        }
        shorten_test(inst).and_then(|test| assembler.change(inst, test)).into_iter().for_each(|test| *inst = test);
    }

    /// Gives whether the instruction has any effect.
    fn learn(&mut self, inst: &Inst) -> bool {
        let (it, copy) = (&inst.decoded, inst.as_copy());
        if copy.is_some_and(|(to, from)| to == from || self.0.contains(&(to, KnownValue::Register(from)))) {
            return false;
        }
        let stored = inst.slot().filter(|_| it.op0_kind() == OpKind::Memory);
        let may_store_anywhere = it.op0_kind() == OpKind::Memory && stored.is_none() && inst.reads & FIXED & !R15 != 0;
        self.0.retain(|(register, source)| {
            let is_changed = match *source {
                KnownValue::Register(original) => inst.writes & original != 0,
                KnownValue::Slot(offset) => {
                    let overlaps = stored.is_some_and(|stored| stored.abs_diff(offset) < width(it).max(8));
                    overlaps || may_store_anywhere || inst.writes & RSP != 0
                }
                KnownValue::Address(_) | KnownValue::Wide(_) => false,
            };
            // A collection changes the frame, and leaves the registers stale.
            !(is_changed || inst.writes & *register != 0 || inst.is_transfer)
        });
        let fact = match (copy, inst.slot(), it.code()) {
            // The allocation pointer stays live, so it is the one to read.
            (Some((R15, from)), ..) => (from, KnownValue::Register(R15)),
            (Some((to, from)), ..) => (to, KnownValue::Register(from)),
            (_, Some(offset), Code::Mov_r64_rm64) => (inst.writes, KnownValue::Slot(offset)),
            (_, Some(offset), Code::Mov_rm64_r64) => (bit(it.op1_register()), KnownValue::Slot(offset)),
            (.., Code::Mov_r64_imm64) if inst.target == Referent::None => {
                (inst.writes, KnownValue::Wide(it.immediate64()))
            }
            _ if it.mnemonic() == Mnemonic::Lea
                && matches!(inst.target, Referent::Symbol(Reference::Slot(_) | Reference::Global(_), ..)) =>
            {
                (inst.writes, KnownValue::Address(inst.target))
            }
            _ => return true,
        };
        if fact.0 & FIXED == 0 {
            if self.0.len() == MAX_FACTS {
                self.0.remove(0);
            }
            self.0.push(fact);
        }
        true
    }
}

fn width(it: &Instruction) -> u32 {
    it.memory_size().size() as u32
}

/// A test of a register's low bits needs only its first byte.
fn shorten_test(inst: &Inst) -> Option<Instruction> {
    let it = &inst.decoded;
    let is_wide = matches!(
        it.code(),
        Code::Test_rm64_imm32 | Code::Test_rm32_imm32 | Code::Test_RAX_imm32 | Code::Test_EAX_imm32
    );
    (is_wide && it.op0_kind() == OpKind::Register && it.immediate(1) < 0x80).then_some(())?;
    Instruction::with2(Code::Test_rm8_imm8, like(Register::AL, inst.reads), it.immediate(1) as u32).ok()
}
