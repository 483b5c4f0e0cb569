//! All that is particular to x86-64: finishing Cranelift's machine code, and the bytes of unwind information.
//!
//! | step | in | does |
//! | --- | --- | --- |
//! | decode | `decode` | Turns the bytes into a `graph` of instructions again. |
//! | connect the checks | `checks` | Sends each trap to a stub that raises its fault, and tests overflow by `jo`. |
//! | trim the frame | `frame` | Drops the saving of registers that no caller needs, which `unsaved` checks. |
//! | remove moves | `copies`, `coalesce` | Undoes the copies that the register allocator leaves. |
//! | lay out | `layout` | Orders the blocks so that a round of a loop takes one jump. |
//! | encode | `encode` | Chooses short jumps, and keeps small loops within a line of the cache. |

mod checks;
mod coalesce;
mod copies;
mod decode;
mod encode;
mod frame;
mod graph;
mod instruction;
mod layout;
mod unsaved;

use cranelift_object::object::elf;
use target_lexicon::Architecture;

use crate::code::MachineCode;
use crate::processor::{Checks, Processor, linux};
pub use decode::Hints;
pub use instruction::Assembler;

pub const PROCESSOR: Processor = Processor {
    triple: linux(Architecture::X86_64),
    checks: Checks::Traps,
    integer_results: 8,
    names_landings: false,
    function_alignment: 32,
    relocate_none: elf::R_X86_64_NONE,
    relocate_distance: elf::R_X86_64_PC32,
    // Code alignment 1, and the return address in column 16. On entry the frame's base is `rsp + 8`.
    unwind_common: [1, b'z', b'R', 0, 1, 0x78, 16, 1, 0x1b, 0x0c, 7, 8, 0x90, 1, 0, 0],
    // `push rbp; mov rbp, rsp`
    unwind_function: [0, 0x41, 0x0e, 16, 0x86, 2, 0x43, 0x0d, 6, 0, 0, 0, 0, 0, 0, 0],
};

/// Gives the final code and the offsets of its blocks, or `None` if Cranelift's code is not as expected.
pub fn finish(code: &MachineCode, hints: &Hints<'_>, assembler: &mut Assembler) -> Option<(MachineCode, Vec<u32>)> {
    let mut graph = decode::decode(code, hints, assembler)?;
    checks::connect(&mut graph, hints, assembler)?;
    frame::trim(&mut graph);
    let order = graph.postorder();
    // A copy that has been read through can no longer be coalesced, so that comes first, and again for what is left.
    let mut seems_unsaved = coalesce::coalesce(&mut graph, &order, assembler);
    copies::propagate(&mut graph, &order, assembler);
    seems_unsaved |= coalesce::coalesce(&mut graph, &order, assembler);
    if seems_unsaved && unsaved::has_unsaved_value(hints.function) {
        return None;
    }
    let layout = layout::arrange(&mut graph);
    Some(encode::encode(&graph, &layout, code))
}
