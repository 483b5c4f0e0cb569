//! The machine code of one function, with its relocations and tables.

use cranelift_codegen::binemit::Reloc;
use modc_abi::origins::{NodeId, Origins};

use crate::reference::Reference;

/// The machine code of a function.
pub struct MachineCode {
    pub bytes: Vec<u8>,
    pub alignment: u32,
    pub relocations: Vec<Relocation>,
    /// How many calls `frames` describes.
    pub calls: u32,
    /// The calls, as [`modc_abi::layout::FRAMES_SECTION`] has them.
    pub frames: Vec<u32>,
    /// It has only its rows until the code is finished.
    pub origins: Origins,
    /// The nodes whose places the code holds.
    pub placed: Vec<NodeId>,
}

pub struct Relocation {
    pub offset: u32,
    pub kind: Reloc,
    pub target: Reference,
    pub addend: i64,
}
