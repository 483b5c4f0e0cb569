//! What an executable tells debuggers and profilers of each function, besides its [`super::CompilationUnit`].

use gimli::constants as dw;
use modc_abi::layout::{MARK_NOTE_OFFSET, MARK_SIGN};
use object::{LittleEndian as LE, U16, U32, U64, elf, pod};

use crate::processor::Processor;

pub const SYMBOL_BYTES: usize = size_of::<elf::Sym64<LE>>();

/// The entry that those of all functions refer to. Its rule for the return address holds wherever a frame has that.
pub fn common(processor: &Processor) -> Vec<u8> {
    let (expression, column) = (return_address(), processor.return_column);
    // The length, the mark of such an entry, version 1, no augmentation, and a data alignment of -8.
    let mut bytes = vec![0, 0, 0, 0, 0xff, 0xff, 0xff, 0xff, 1, 0, processor.code_alignment, 0x78, column];
    bytes.extend([dw::DW_CFA_def_cfa.0].iter().chain(&processor.first_base));
    bytes.extend([dw::DW_CFA_val_expression.0, column, expression.len() as u8].iter().chain(&expression));
    bytes.resize(bytes.len().next_multiple_of(8), dw::DW_CFA_nop.0);
    bytes[0] = bytes.len() as u8 - 4;
    bytes
}

/// Takes the base of a frame to its return address. That is the word below the base, unless the collector has put a
/// [mark](MARK_NOTE_OFFSET) there. Then it is in the innermost mark that is not below the base.
fn return_address() -> Vec<u8> {
    let (dup, over, deref, minus) = (dw::DW_OP_dup.0, dw::DW_OP_over.0, dw::DW_OP_deref.0, dw::DW_OP_minus.0);
    let (add, deref_size) = (dw::DW_OP_plus_uconst.0, dw::DW_OP_deref_size.0);
    let jump = |op: dw::DwOp, by: isize| [&[op.0][..], &(by as i16).to_le_bytes()].concat();
    let (is_outer, step) = ([over, over, add, 8, deref, dw::DW_OP_le.0], [dw::DW_OP_lit16.0, minus]);
    let round = (is_outer.len() + step.len() + 6) as isize;
    let lookup = [
        &[add, MARK_NOTE_OFFSET + 4, dup, deref_size, 4, dw::DW_OP_plus.0, deref][..],
        &is_outer,
        &jump(dw::DW_OP_bra, step.len() as isize + 3),
        &step,
        &jump(dw::DW_OP_skip, -round),
        &[deref],
    ];
    let lookup = lookup.concat();
    // Valgrind would warn of each operation here that it lacks, for every function. It silently takes the frame pointer
    // instead if it first meets more values than it has room for.
    let saved = [&[dw::DW_OP_lit0.0; 20][..], &[dw::DW_OP_pick.0, 20, dup, dw::DW_OP_lit8.0, minus, deref]].concat();
    let sign = [dup, add, MARK_NOTE_OFFSET, deref_size, 4, dw::DW_OP_const4u.0];
    let unless_marked = jump(dw::DW_OP_bra, lookup.len() as isize);
    [&saved[..], &sign, &MARK_SIGN.to_le_bytes(), &[dw::DW_OP_ne.0], &unless_marked, &lookup].concat()
}

/// The size of a function's entry.
pub fn frame_bytes(processor: &Processor) -> u32 {
    24 + processor.prologue.len() as u32
}

/// Appends a function's entry. `common` is the offset of the [`common`] one in the section.
pub fn frame(bytes: &mut Vec<u8>, processor: &Processor, common: u32, address: u64, size: u32) {
    bytes.extend_from_slice([frame_bytes(processor) - 4, common].map(u32::to_le_bytes).as_flattened());
    bytes.extend_from_slice([address, size.into()].map(u64::to_le_bytes).as_flattened());
    bytes.extend_from_slice(processor.prologue);
}

/// Appends a local symbol.
pub fn symbol(bytes: &mut Vec<u8>, name: u32, is_function: bool, section: u16, address: u64, size: u32) {
    bytes.extend_from_slice(pod::bytes_of(&elf::Sym64 {
        st_name: U32::new(LE, name),
        st_info: if is_function { elf::STT_FUNC } else { elf::STT_OBJECT },
        st_other: elf::STV_DEFAULT,
        st_shndx: U16::new(LE, section),
        st_value: U64::new(LE, address),
        st_size: U64::new(LE, size.into()),
    }));
}
