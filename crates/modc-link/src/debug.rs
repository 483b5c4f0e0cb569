//! What an executable tells debuggers and profilers of each function, besides the DWARF of its object.

use object::{LittleEndian as LE, U16, U32, U64, elf, pod};

/// The DWARF entry that those of all functions refer to. It has its length, its mark, version 1 and no augmentation,
/// code alignment 1, data alignment -8, and the return address in column 16. On entry the frame's base is `rsp + 8`.
pub const COMMON_FRAME: [u8; 24] =
    [20, 0, 0, 0, 0xff, 0xff, 0xff, 0xff, 1, 0, 1, 0x78, 16, 0x0c, 7, 8, 0x90, 1, 0, 0, 0, 0, 0, 0];

/// Every function starts with `push rbp; mov rbp, rsp`.
const PROLOGUE: [u8; 8] = [0x41, 0x0e, 16, 0x86, 2, 0x43, 0x0d, 6];

pub const FRAME_BYTES: usize = 24 + PROLOGUE.len();
pub const SYMBOL_BYTES: usize = size_of::<elf::Sym64<LE>>();

/// Appends a function's entry. `common` is the offset of [`COMMON_FRAME`] in the section.
pub fn frame(bytes: &mut Vec<u8>, common: u32, address: u64, size: u32) {
    bytes.extend_from_slice([FRAME_BYTES as u32 - 4, common].map(u32::to_le_bytes).as_flattened());
    bytes.extend_from_slice([address, size.into()].map(u64::to_le_bytes).as_flattened());
    bytes.extend_from_slice(&PROLOGUE);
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
