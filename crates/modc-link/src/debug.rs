//! What an executable tells debuggers and profilers of each function, besides the DWARF of its object.

use object::{LittleEndian as LE, U16, U32, U64, elf, pod};

use crate::processor::Processor;

pub const SYMBOL_BYTES: usize = size_of::<elf::Sym64<LE>>();

/// The size of a function's entry.
pub fn frame_bytes(processor: &Processor) -> u32 {
    24 + processor.prologue.len() as u32
}

/// Appends a function's entry. `common` is the offset of [`Processor::common_frame`] in the section.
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
