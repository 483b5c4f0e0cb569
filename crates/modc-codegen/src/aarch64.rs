//! All that is particular to aarch64. The code stays as Cranelift emits it, but for the addresses of handlers.
//!
//! Cranelift would take such an address with one `adr`, and panic if the handler is more than 1 MB away. So the
//! translation asks for that of [`Reference::Landing`], and here the two instructions get the handler of the next call:
//!
//! ```text
//! adrp x0, landing                  adr x0, . + (distance & 0xfff)
//! add  x0, x0, :lo12:landing   =>   add x0, x0, distance >> 12, lsl 12
//! ```

use cranelift_codegen::binemit::Reloc;
use cranelift_object::object::elf;
use target_lexicon::{Aarch64Architecture, Architecture};

use crate::code::MachineCode;
use crate::processor::{Checks, Processor, linux};
use crate::reference::Reference;

pub const PROCESSOR: Processor = Processor {
    triple: linux(Architecture::Aarch64(Aarch64Architecture::Aarch64)),
    checks: Checks::Branches,
    integer_results: 6,
    names_landings: true,
    function_alignment: 16,
    relocate_none: elf::R_AARCH64_NONE,
    relocate_distance: elf::R_AARCH64_PREL32,
    // Code alignment 4, and the return address in `x30`. On entry the frame's base is `sp`.
    unwind_common: [1, b'z', b'R', 0, 4, 0x78, 30, 1, 0x1b, 0x0c, 31, 0, 0, 0, 0, 0],
    // `stp x29, x30, [sp, #-16]!; mov x29, sp`
    unwind_function: [0, 0x41, 0x0e, 16, 0x9d, 2, 0x9e, 1, 0x41, 0x0d, 29, 0, 0, 0, 0, 0],
};

const ADR: u32 = 0x1000_0000;
/// With an immediate that is shifted by 12.
const ADD_PAGES: u32 = 0x9140_0000;
const SUB_PAGES: u32 = 0xd140_0000;

/// `calls` has the return address and the handler of each call that has one, in order. Gives `None` if the code is not
/// as expected, or if a handler is more than 16 MB from its call.
pub fn finish(mut code: MachineCode, calls: &[(u32, u32)]) -> Option<MachineCode> {
    let named = code.relocations.extract_if(.., |it| it.target == Reference::Landing);
    let starts: Vec<u32> = named.filter(|it| it.kind == Reloc::Aarch64AdrPrelPgHi21).map(|it| it.offset).collect();
    (starts.len() == calls.len()).then_some(())?;
    let mut earlier = 0;
    for (&start, &(returns_to, handler)) in starts.iter().zip(calls) {
        (earlier..returns_to).contains(&start).then(|| earlier = returns_to)?;
        let pair = code.bytes.get_mut(start as usize..)?.first_chunk_mut::<8>()?;
        let (register, distance) = (u32::from(pair[0] & 31), i64::from(handler) - i64::from(start));
        let (low, pages) = (distance as u32 & 0xfff, Some((distance >> 12).unsigned_abs()).filter(|&it| it < 1 << 12)?);
        let step = if distance < 0 { SUB_PAGES } else { ADD_PAGES } | (pages as u32) << 10 | register << 5;
        pair.copy_from_slice([ADR | (low / 4) << 5, step].map(|it| (it | register).to_le_bytes()).as_flattened());
    }
    Some(code)
}
