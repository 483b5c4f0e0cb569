//! Connects the checks to their faults. They are frequent, and as blocks they would cost much compile time, so they
//! reach Cranelift as traps. It emits each as a conditional jump to a `ud2`. Here the jump is sent to a stub that
//! raises the fault.
//!
//! ```text
//! add rax, rcx          add rax, rcx
//! seto dl               jo  stub
//! test dl, dl      =>   ...
//! jne trap              stub: mov edi, FAULT; mov rsi, PLACE; jmp modc_rt_fault
//! ```

use cranelift_codegen::binemit::Reloc;
use iced_x86::{Code, Instruction, Mnemonic, OpKind, Register};
use modc_abi::layout::Routine;
use rustc_hash::FxHashMap;

use super::decode::Hints;
use super::graph::{Block, Condition, Exit, Graph, NOT_ZERO, OVERFLOW};
use super::instruction::{ANY_ARGUMENTS, Assembler, BlockId, FIXED, Inst, Referent};
use crate::reference::Reference;
use crate::translate::{InstMark, TrapCheck};

/// It is `None` if some trap of a check is still reached.
pub fn connect(graph: &mut Graph, hints: &Hints<'_>, assembler: &mut Assembler) -> Option<()> {
    let is_trap = |block: &Block| block.insts.len() == 1 && hints.traps.binary_search(&block.exit_offset).is_ok();
    let traps: Vec<bool> = graph.blocks.iter().map(is_trap).collect();
    let mut stubs = FxHashMap::default();
    for id in graph.ids() {
        let block = &mut graph[id];
        let Exit::Branch { condition, yes, no } = block.exit else { continue };
        match hints.mark_at(block.exit_offset) {
            Some(InstMark::OverflowBranch) => {
                block.exit = Exit::Branch { condition: test_overflow_flag(&mut block.insts, condition), yes, no };
            }
            Some(InstMark::Check(check)) if traps[yes as usize] => {
                let origin = block.exit_origin;
                let condition =
                    if check.tests_overflow { test_overflow_flag(&mut block.insts, condition) } else { condition };
                let stub = match stubs.get(&(check.fault, check.place)) {
                    Some(stub) => *stub,
                    None => add_stub(graph, *check, origin, assembler)?,
                };
                stubs.insert((check.fault, check.place), stub);
                graph[id].insts.push(jump_if(condition, stub, origin, assembler));
                graph[id].exit = Exit::Jump(no);
            }
            _ => {}
        }
    }
    let targets = graph.blocks.iter().flat_map(|block| block.exit.targets());
    (!targets.into_iter().any(|target| traps[target as usize])).then(|| join_runs(graph))
}

/// Drops a final `seto r; test r, r`, and gives the condition that then does the work of this one.
fn test_overflow_flag(insts: &mut Vec<Inst>, condition: Condition) -> Condition {
    let [.., set, test] = &insts[..] else { return condition };
    let (set, test) = (&set.decoded, &test.decoded);
    let is_pattern = (set.mnemonic(), test.mnemonic()) == (Mnemonic::Seto, Mnemonic::Test)
        && test.op1_kind() == OpKind::Register
        && [test.op0_register(), test.op1_register()] == [set.op0_register(); 2];
    if !is_pattern || condition | 1 != NOT_ZERO {
        return condition;
    }
    insts.truncate(insts.len() - 2);
    OVERFLOW ^ condition ^ NOT_ZERO
}

fn jump_if(condition: Condition, stub: BlockId, origin: u32, assembler: &mut Assembler) -> Inst {
    let mut jump = assembler.describe(Instruction::with(Code::Nopd), &[0x0f, 0x80 | condition, 0, 0, 0, 0], origin);
    (jump.target, jump.field, jump.reads) = (Referent::Block(stub), 2, FIXED);
    jump
}

fn add_stub(graph: &mut Graph, check: TrapCheck, origin: u32, assembler: &mut Assembler) -> Option<BlockId> {
    let routine = Referent::Symbol(Reference::Routine(Routine::Fault), 0, Reloc::X86CallPCRel4);
    let parts = [
        (Instruction::with2(Code::Mov_r32_imm32, Register::EDI, check.fault as u32), Referent::None),
        (Instruction::with2(Code::Mov_r64_imm64, Register::RSI, check.place.0), Referent::None),
        (Instruction::with_branch(Code::Jmp_rel32_64, 0), routine),
    ];
    let insts = parts.into_iter().map(|(part, target)| assembler.assemble(part.ok()?, target, origin));
    let mut insts: Vec<Inst> = insts.collect::<Option<_>>()?;
    (insts[2].is_transfer, insts[2].reads) = (true, ANY_ARGUMENTS);
    graph.blocks.push(Block { insts, is_cold: true, is_entry: true, exit_origin: origin, ..Block::default() });
    graph.ids().last()
}

/// Makes one block of those that only checks had parted.
fn join_runs(graph: &mut Graph) {
    let mut arrivals: Vec<u32> = graph.blocks.iter().map(|block| block.is_entry.into()).collect();
    graph.blocks.iter().flat_map(|block| block.exit.targets()).for_each(|target| arrivals[target as usize] += 1);
    for id in graph.ids() {
        let mut last = id;
        while let Exit::Jump(next) = graph[id].exit
            && next == last + 1
            && arrivals[next as usize] == 1
            && !matches!(graph[next].exit, Exit::Table(_))
        {
            let Block { insts, exit, exit_origin, .. } = std::mem::take(&mut graph[next]);
            graph[id].insts.extend(insts);
            (graph[id].exit, graph[id].exit_origin, last) = (exit, exit_origin, next);
        }
    }
}
