//! Cranelift's bytes to a graph. It follows the jumps, since tables and constants lie among the instructions.

use std::ops::Range;

use cranelift_codegen::ir::{Function, Signature};
use cranelift_codegen::isa::CallConv;
use iced_x86::{Decoder, DecoderOptions, FlowControl, Instruction, Mnemonic};
use modc_abi::layout::Routine;
use rustc_hash::FxHashMap;

use super::graph::{Block, Exit, Graph};
use super::instruction::{
    ANY_ARGUMENTS, ARGUMENTS, Assembler, BlockId, CALLEE_SAVED, FIXED, Inst, R15, RBP, RESULTS, RSP, Referent,
    carrying, is_relative,
};
use crate::code::MachineCode;
use crate::reference::Reference;
use crate::translate::InstMark;

/// What is known of the code besides its bytes. Each list is in the order of the offsets.
pub struct Hints<'a> {
    pub function: &'a Function,
    pub callees: FxHashMap<Reference, &'a Signature>,
    pub marks: Vec<(Range<u32>, &'a InstMark)>,
    /// The `ud2` of each check.
    pub traps: Vec<u32>,
    /// Where exceptions arrive.
    pub landings: Vec<u32>,
    /// All code from here on is cold.
    pub cold: u32,
}

impl Hints<'_> {
    pub fn mark_at(&self, offset: u32) -> Option<&InstMark> {
        let (range, mark) = self.marks.get(self.marks.partition_point(|(range, _)| range.end <= offset))?;
        range.contains(&offset).then_some(mark)
    }
}

/// Enough for any constant that an instruction reads.
pub const CONSTANT_ALIGNMENT: u32 = 16;
const NO_BLOCK: BlockId = BlockId::MAX;

struct GraphReader<'a> {
    code: &'a MachineCode,
    hints: &'a Hints<'a>,
    decoder: Decoder<'a>,
    /// By offset.
    is_decoded: Vec<bool>,
    starts: Vec<u32>,
    instructions: Vec<(Instruction, u8)>,
    /// By the offset of each table, its targets.
    tables: FxHashMap<u32, Vec<u32>>,
}

pub fn decode(code: &MachineCode, hints: &Hints<'_>, assembler: &mut Assembler) -> Option<Graph> {
    let mut reader = GraphReader {
        code,
        hints,
        decoder: Decoder::new(64, &code.bytes, DecoderOptions::NONE),
        is_decoded: vec![false; code.bytes.len()],
        starts: [&[0], &hints.landings[..]].concat(),
        instructions: Vec::with_capacity(code.bytes.len() / 4),
        tables: FxHashMap::default(),
    };
    let mut done = 0;
    while let Some(&start) = reader.starts.get(done) {
        reader.follow(start)?;
        done += 1;
    }
    reader.starts.sort_unstable();
    reader.starts.dedup();
    reader.instructions.sort_by_key(|(it, _)| it.ip());
    reader.graph(assembler)
}

impl GraphReader<'_> {
    fn relocation_in(&self, it: &Instruction) -> Option<&crate::code::Relocation> {
        let all = &self.code.relocations;
        let next = all.get(all.partition_point(|relocation| relocation.offset < it.ip32()));
        next.filter(|relocation| relocation.offset < it.next_ip32())
    }

    /// Decodes from `start` until the code does not go on, and notes where it leads.
    fn follow(&mut self, start: u32) -> Option<()> {
        self.decoder.set_position(start as usize).ok()?;
        self.decoder.set_ip(start.into());
        while !std::mem::replace(self.is_decoded.get_mut(self.decoder.position())?, true) {
            let it = Some(self.decoder.decode()).filter(|it| !it.is_invalid())?;
            let is_addressed = it.is_ip_rel_memory_operand();
            let field = if is_addressed { self.decoder.get_constant_offsets(&it).displacement_offset() } else { 0 };
            self.instructions.push((it, field as u8));
            match it.flow_control() {
                FlowControl::Next | FlowControl::Call | FlowControl::IndirectCall => continue,
                FlowControl::ConditionalBranch => {
                    self.starts.extend([it.near_branch_target() as u32, it.next_ip32()]);
                    continue;
                }
                FlowControl::UnconditionalBranch if self.relocation_in(&it).is_none() => {
                    self.starts.push(it.near_branch_target() as u32);
                }
                FlowControl::IndirectBranch if let Some(InstMark::Table(length)) = self.hints.mark_at(it.ip32()) => {
                    let table = it.next_ip32();
                    let (entries, _) = self.code.bytes.get(table as usize..)?.get(..4 * length)?.as_chunks();
                    let target = |entry: &[u8; 4]| table.wrapping_add(u32::from_le_bytes(*entry));
                    let targets: Vec<u32> = entries.iter().map(target).collect();
                    self.starts.extend(&targets);
                    self.tables.insert(table, targets);
                }
                _ => {}
            }
            break;
        }
        Some(())
    }

    fn graph(&self, assembler: &mut Assembler) -> Option<Graph> {
        let mut ids = vec![NO_BLOCK; self.code.bytes.len() + 1];
        self.starts.iter().zip(0..).for_each(|(start, id)| ids[*start as usize] = id);
        let block_at = |offset: u32| ids[offset as usize];
        let mut graph = Graph { blocks: Vec::with_capacity(self.starts.len()), constants: None };
        // The prologue comes before the first row.
        let (mut origin, mut frame) = (u32::MAX, 0);
        for (id, run) in (0..).zip(self.instructions.chunk_by(|_, (next, _)| block_at(next.ip32()) == NO_BLOCK)) {
            let start = run[0].0.ip32();
            let is_entry = start == 0 || self.hints.landings.binary_search(&start).is_ok();
            let (insts, is_cold) = (Vec::with_capacity(run.len()), start >= self.hints.cold);
            let mut block = Block { insts, is_cold, is_entry, ..Block::default() };
            for (it, field) in run {
                let (at, end) = (it.ip32(), it.next_ip32());
                while self
                    .code
                    .origins
                    .rows
                    .get(origin.wrapping_add(1) as usize)
                    .is_some_and(|(offset, _)| *offset <= at)
                {
                    origin = origin.wrapping_add(1);
                }
                (block.exit_origin, block.exit_offset) = (origin, at);
                let (bytes, relocation) = (&self.code.bytes[at as usize..end as usize], self.relocation_in(it));
                let taken = || block_at(it.near_branch_target() as u32);
                block.exit = match it.flow_control() {
                    FlowControl::ConditionalBranch => {
                        let condition = bytes[usize::from(bytes[0] == 0x0f)] & 15;
                        block.exit = Exit::Branch { condition, yes: taken(), no: block_at(end) };
                        break;
                    }
                    FlowControl::UnconditionalBranch if relocation.is_none() => {
                        block.exit = Exit::Jump(taken());
                        break;
                    }
                    FlowControl::Next | FlowControl::Call | FlowControl::IndirectCall => Exit::Jump(block_at(end)),
                    _ => self
                        .tables
                        .get(&end)
                        .map_or(Exit::Stop, |it| Exit::Table(it.iter().map(|it| block_at(*it)).collect())),
                };
                let mut inst = assembler.describe(*it, bytes, origin);
                if let Some(relocation) = relocation {
                    let to_end = if is_relative(relocation.kind) { end - relocation.offset } else { 0 };
                    let offset = i32::try_from(relocation.addend + i64::from(to_end)).ok()?;
                    inst.target = Referent::Symbol(relocation.target, offset, relocation.kind);
                    inst.field = (relocation.offset - at) as u8;
                } else if it.is_ip_rel_memory_operand() {
                    let address = it.ip_rel_memory_address() as u32;
                    inst.field = *field;
                    inst.target = match it.mnemonic() {
                        Mnemonic::Lea if self.tables.contains_key(&address) => Referent::Table(id),
                        Mnemonic::Lea if self.hints.landings.binary_search(&address).is_ok() => {
                            Referent::Block(block_at(address))
                        }
                        _ => {
                            let first = address - address % CONSTANT_ALIGNMENT;
                            graph.constants = Some(graph.constants.map_or(first, |known| known.min(first)));
                            Referent::Constant(address)
                        }
                    };
                }
                if self.code.frames.get(frame as usize) == Some(&end) {
                    inst.frame = frame..frame + 3 + 2 * self.code.frames[frame as usize + 2];
                    frame = inst.frame.end;
                }
                let raises =
                    matches!(inst.target, Referent::Symbol(Reference::Routine(Routine::Raise | Routine::Fault), ..));
                if raises {
                    // It never returns, and as a call it would leave the processor predicting that it does.
                    let jump = Instruction::with_branch(iced_x86::Code::Jmp_rel32_64, 0).ok()?;
                    (inst, block.exit) = (assembler.assemble(jump, inst.target, origin)?, Exit::Stop);
                }
                if !matches!(block.exit, Exit::Table(_)) {
                    self.apply_convention(&mut inst);
                }
                block.insts.push(inst);
                if raises {
                    break;
                }
            }
            graph.blocks.push(block);
        }
        let is_sound = |block: &Block| !block.exit.targets().contains(&NO_BLOCK);
        let is_whole = graph.blocks.len() == self.starts.len() && frame as usize == self.code.frames.len();
        (is_whole && graph.blocks.iter().all(is_sound)).then_some(graph)
    }

    /// Gives a call, a tail call or a return the registers that it passes and those that it destroys.
    fn apply_convention(&self, inst: &mut Inst) {
        let flow = inst.decoded.flow_control();
        if flow == FlowControl::Next {
            return;
        }
        let callee =
            if let Referent::Symbol(callee, ..) = inst.target { self.hints.callees.get(&callee) } else { None };
        inst.is_transfer = true;
        inst.reads |= FIXED
            | match flow {
                FlowControl::Return => carrying(&self.hints.function.signature.returns, RESULTS),
                FlowControl::Exception => 0,
                _ => callee.map_or(ANY_ARGUMENTS, |callee| carrying(&callee.params, ARGUMENTS)),
            };
        inst.writes = match callee.map(|callee| callee.call_conv) {
            Some(CallConv::PreserveAll) => R15,
            Some(CallConv::Tail) => !(RSP | RBP),
            _ => !(RSP | RBP | CALLEE_SAVED),
        };
    }
}
