//! All that is particular to x86-64: finishing Cranelift's machine code, and the bytes of unwind information.
//!
//! Checks are frequent, and as blocks they would cost much compile time, so they reach Cranelift as traps. It emits
//! each as a conditional jump to a `ud2` at the function's end. Here the jump is sent to a stub that raises the fault.
//! Every other change is a peephole: code that does not match it stays as it is, and means the same.
//!
//! ```text
//! add rax, rcx          add rax, rcx
//! seto dl               jo  stub
//! test dl, dl      =>   nop
//! jne trap              ...
//! ...
//! trap: ud2             stub: mov edi, FAULT; mov rsi, PLACE; jmp modc_rt_fault
//! ```

use std::ops::Range;

use cranelift_codegen::binemit::Reloc;
use cranelift_object::object::elf;
use modc_abi::layout::Routine;
use modc_abi::value;
use rustc_hash::FxHashMap;
use target_lexicon::Architecture;

use crate::compile::{Code, Relocation};
use crate::reference::Reference;
use crate::target::{Machine, linux};
use crate::translate::{Check, Checks, Mark};

pub const MACHINE: Machine = Machine {
    triple: linux(Architecture::X86_64),
    checks: &[Checks::Traps, Checks::Branches],
    function_alignment: 32,
    relocate_none: elf::R_X86_64_NONE,
    relocate_address: elf::R_X86_64_32,
    relocate_pointer: elf::R_X86_64_64,
    relocate_distance: elf::R_X86_64_PC32,
    // Code alignment 1, and the return address in column 16. On entry the frame's base is `rsp + 8`.
    unwind_common: [1, b'z', b'R', 0, 1, 0x78, 16, 1, 0x1b, 0x0c, 7, 8, 0x90, 1, 0, 0],
    // `push rbp; mov rbp, rsp`
    unwind_function: [0, 0x41, 0x0e, 16, 0x86, 2, 0x43, 0x0d, 6, 0, 0, 0, 0, 0, 0, 0],
};

/// A conditional jump is `0f`, its condition, and a 32-bit distance.
const JUMP_SIZE: usize = 6;
const JO: u8 = 0x80;
const JNO: u8 = 0x81;
const JE: u8 = 0x84;
const JNE: u8 = 0x85;

/// Amends the instructions that were marked. Gives `None` if a check cannot be linked.
pub fn amend(code: &mut Code, traps: &[u32], marked: Vec<(Range<u32>, &Mark)>) -> Option<()> {
    let mut checks = Vec::new();
    for (range, mark) in marked {
        let bytes = range.start as usize..range.end as usize;
        match mark {
            Mark::Check(check) => checks.push((bytes, *check)),
            Mark::Epilogue => shorten_epilogue(&mut code.bytes[bytes]),
            Mark::OverflowBranch => fuse_overflow_branch(&mut code.bytes, bytes),
            Mark::Call { .. } => {}
        }
    }
    link_checks(code, traps, checks)?;
    jump_to_raise(code);
    Some(())
}

/// Links the checks, each given with the bytes that came from its instruction. `traps` are the offsets of their
/// `ud2`s, in order. Gives `None` unless exactly one jump leads to each.
fn link_checks(code: &mut Code, traps: &[u32], checks: Vec<(Range<usize>, Check)>) -> Option<()> {
    let mut linked = vec![false; traps.len()];
    let mut stubs = FxHashMap::default();
    for (range, check) in checks {
        let jumps = (range.start..(range.end + 1).saturating_sub(JUMP_SIZE))
            .filter_map(|at| Some((at, traps.binary_search(&jump_target(&code.bytes, at)?).ok()?)));
        for (mut at, trap) in jumps.collect::<Vec<_>>() {
            if std::mem::replace(&mut linked[trap], true) {
                return None;
            }
            let mut condition = code.bytes[at + 1];
            if check.tests_overflow
                && condition == JNE
                && let Some(start) = drop_overflow_result(&mut code.bytes, at)
            {
                (at, condition) = (start, JO);
            }
            let stub = *stubs.entry((check.fault, check.place)).or_insert_with(|| append_stub(code, check));
            code.bytes[at..at + 2].copy_from_slice(&[0x0f, condition]);
            code.bytes[at + 2..at + JUMP_SIZE].copy_from_slice(&((stub - at - JUMP_SIZE) as u32).to_le_bytes());
        }
    }
    linked.iter().all(|&linked| linked).then_some(())
}

/// Where the bytes at `at` lead, if they read as a conditional jump forward.
fn jump_target(bytes: &[u8], at: usize) -> Option<u32> {
    let &[0x0f, 0x80..=0x8f, a, b, c, d] = bytes[at..].first_chunk()? else { return None };
    u32::from_le_bytes([a, b, c, d]).checked_add((at + JUMP_SIZE) as u32)
}

/// If `seto r; test r, r` comes just before the jump at `at`, makes room for a jump in their place, with a `nop`
/// after it, and tells where.
fn drop_overflow_result(bytes: &mut [u8], at: usize) -> Option<usize> {
    let same_register = |set: u8, test: u8| set & 0xf8 == 0xc0 && test == set | (set & 7) << 3;
    let nop: &[u8] = match bytes[..at] {
        [.., 0x40, 0x0f, 0x90, set, 0x40, 0x84, test] | [.., 0x41, 0x0f, 0x90, set, 0x45, 0x84, test]
            if same_register(set, test) =>
        {
            &[0x0f, 0x1f, 0x80, 0, 0, 0, 0]
        }
        [.., 0x0f, 0x90, set @ 0xc0..=0xc3, 0x84, test] if same_register(set, test) => &[0x0f, 0x1f, 0x44, 0, 0],
        _ => return None,
    };
    let start = at - nop.len();
    bytes[start + JUMP_SIZE..at + JUMP_SIZE].copy_from_slice(nop);
    Some(start)
}

/// Makes a branch on an overflow result, whose bytes are in `range`, test the flag itself where it can.
fn fuse_overflow_branch(bytes: &mut [u8], range: Range<usize>) {
    // The range may end in a jump to the other target.
    let (at, condition, distance) = match bytes[range.clone()] {
        [.., 0x0f, condition @ (JE | JNE), a, b, c, d, 0xe9, _, _, _, _] => (range.end - 11, condition, [a, b, c, d]),
        [.., 0x0f, condition @ (JE | JNE), a, b, c, d] => (range.end - JUMP_SIZE, condition, [a, b, c, d]),
        _ => return,
    };
    if let Some(start) = drop_overflow_result(bytes, at) {
        let distance = i32::from_le_bytes(distance) + (at - start) as i32;
        bytes[start..start + 2].copy_from_slice(&[0x0f, if condition == JNE { JO } else { JNO }]);
        bytes[start + 2..start + JUMP_SIZE].copy_from_slice(&distance.to_le_bytes());
    }
}

/// Turns the calls that raise into jumps. They never return, and would leave the processor predicting that they do.
fn jump_to_raise(code: &mut Code) {
    for relocation in &code.relocations {
        if let Reference::Routine(Routine::Raise | Routine::Fault) = relocation.target
            && let [.., opcode @ 0xe8] = &mut code.bytes[..relocation.offset as usize]
        {
            *opcode = 0xe9;
        }
    }
}

/// Cranelift's epilogue pops the frame, and then sets `rsp` from `rbp` all the same. That makes each return wait for
/// the load of `rbp` in the return before it, so the move is dropped if the bytes end as expected.
fn shorten_epilogue(bytes: &mut [u8]) {
    const NOP: [u8; 3] = [0x0f, 0x1f, 0x00];
    match bytes {
        [.., a @ 0x48, b @ 0x89, c @ 0xec, d @ 0x5d, e @ 0xc3] => {
            [*a, *b, *c, *d, *e] = [*d, *e, NOP[0], NOP[1], NOP[2]]
        }
        // A direct tail call, whose relocation stays in place, and an indirect one.
        [.., a @ 0x48, b @ 0x89, c @ 0xec, 0x5d, 0xe9, 0, 0, 0, 0] => [*a, *b, *c] = NOP,
        [.., a @ 0x48, b @ 0x89, c @ 0xec, 0x5d, 0x41, 0xff, 0xe0..=0xe7] => [*a, *b, *c] = NOP,
        _ => {}
    }
}

fn append_stub(code: &mut Code, check: Check) -> usize {
    let start = code.bytes.len();
    code.bytes.push(0xbf);
    code.bytes.extend((check.fault as u32).to_le_bytes());
    code.bytes.extend([0x48, 0xbe]);
    code.bytes.extend(value::int(check.place).to_le_bytes());
    code.bytes.push(0xe9);
    let (offset, target) = (code.bytes.len() as u32, Reference::Routine(Routine::Fault));
    code.relocations.push(Relocation { offset, kind: Reloc::X86CallPCRel4, target, addend: -4 });
    code.bytes.extend([0; 4]);
    start
}
