//! Keeps machine code, so that after an edit the functions that came out the same skip Cranelift.
//!
//! A function is known by a hash of all that Cranelift and the later steps are given. What it refers to is numbered
//! in the order of its own uses, so its code is found again whatever else in the module has changed.

use std::hash::{Hash, Hasher};

use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::ir;
use modc_abi::origins::{NodeId, Origins};
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_128;

use crate::code::{MachineCode, Relocation};
use crate::reference::Reference;
use crate::translate::Translation;

/// Code with another kind of relocation is not kept.
const KINDS: [Reloc; 7] = [
    Reloc::X86CallPCRel4,
    Reloc::X86PCRel4,
    Reloc::X86CallPLTRel4,
    Reloc::Abs8,
    Reloc::Arm64Call,
    Reloc::Aarch64AdrPrelPgHi21,
    Reloc::Aarch64AddAbsLo12Nc,
];

/// The machine code of an object's functions, for the next time that it is generated.
#[derive(Default, Serialize, Deserialize)]
pub struct KeptCode(Vec<Kept>);

#[derive(Serialize, Deserialize)]
pub(crate) struct Kept {
    key: u128,
    bytes: Vec<u8>,
    alignment: u32,
    /// The offset, the index of the kind, that of the reference, and the addend.
    relocations: Vec<(u32, u8, u32, i64)>,
    calls: u32,
    frames: Vec<u32>,
    rows: Vec<(u32, Option<NodeId>)>,
}

/// Collects what is written, since hashing it in one piece is several times quicker.
struct Collector(Vec<u8>);

impl Hasher for Collector {
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    fn finish(&self) -> u64 {
        xxh3_128(&self.0) as u64
    }
}

pub(crate) fn key(clif: &ir::Function, translation: &Translation) -> u128 {
    let mut hasher = Collector(Vec::with_capacity(128 * clif.dfg.num_insts()));
    (&clif.stencil, clif.params.base_srcloc()).hash(&mut hasher);
    clif.params.user_named_funcs().values().for_each(|name| name.hash(&mut hasher));
    translation.locations.hash(&mut hasher);
    for reference in translation.references.all() {
        // A call that raises is amended.
        let routine = if let Reference::Routine(routine) = reference { Some(routine) } else { None };
        routine.hash(&mut hasher);
    }
    xxh3_128(&hasher.0)
}

impl Kept {
    pub fn new(key: u128, code: &MachineCode, translation: &Translation) -> Option<Kept> {
        let relocation = |it: &Relocation| {
            let kind = KINDS.iter().position(|kind| *kind == it.kind)? as u8;
            Some((it.offset, kind, translation.references.index(it.target)?, it.addend))
        };
        Some(Kept {
            key,
            bytes: code.bytes.clone(),
            alignment: code.alignment,
            relocations: code.relocations.iter().map(relocation).collect::<Option<_>>()?,
            calls: code.calls,
            frames: code.frames.clone(),
            rows: code.origins.rows.clone(),
        })
    }
}

impl KeptCode {
    pub(crate) fn new(mut functions: Vec<Kept>) -> KeptCode {
        functions.sort_unstable_by_key(|kept| kept.key);
        KeptCode(functions)
    }

    pub(crate) fn find(&self, key: u128, translation: &Translation) -> Option<MachineCode> {
        let kept = &self.0[self.0.binary_search_by_key(&key, |kept| kept.key).ok()?];
        let relocation = |&(offset, kind, target, addend): &(u32, u8, u32, i64)| {
            let (kind, target) = (KINDS[usize::from(kind)], translation.references.all()[target as usize]);
            Relocation { offset, kind, target, addend }
        };
        Some(MachineCode {
            bytes: kept.bytes.clone(),
            alignment: kept.alignment,
            relocations: kept.relocations.iter().map(relocation).collect(),
            calls: kept.calls,
            frames: kept.frames.clone(),
            origins: Origins { rows: kept.rows.clone(), ..Origins::default() },
            placed: Vec::new(),
        })
    }
}
