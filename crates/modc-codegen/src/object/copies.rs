//! Lists the sections that may give way to an equal one when objects are linked.
//!
//! Those are the functions that were cloned from other modules, and the constants that they reach. A clone into which
//! the module's own code was inlined is left out, since no other module has that code.

use cranelift_object::object::write::{self, Object, SymbolId};
use cranelift_object::object::{SectionKind, elf};
use modc_abi::layout::COPIES_SECTION;
use modc_abi::origins::Origins;
use modc_abi::places::SourceId;
use modc_low::{Function, Linkage};
use xxhash_rust::xxh3::{xxh3_128, xxh3_128_with_seed};

use super::tables;
use crate::code::MachineCode;
use crate::processor::Processor;

/// Of all that matters in a section, apart from its relocations.
pub type Digest = [u8; 16];

/// Gives `None` unless the function is a copy, in the object of the module with this id. Its origins count, so that a
/// backtrace never shows another function that happens to have the same code.
pub fn of_function(function: &Function, code: &MachineCode, origins: &[u8], module: Option<u32>) -> Option<Digest> {
    let is_own = |source: &SourceId| Some(source.module()) == module;
    if function.symbol.linkage != Linkage::Local || Origins::functions(origins).is_some_and(|it| it.iter().any(is_own))
    {
        return None;
    }
    let counts = [code.alignment, code.calls, code.frames.len() as u32, origins.len() as u32];
    let mut bytes: Vec<u8> = counts.iter().chain(&code.frames).flat_map(|word| word.to_le_bytes()).collect();
    bytes.extend_from_slice(origins);
    bytes.extend_from_slice(&code.bytes);
    Some(xxh3_128(&bytes).to_le_bytes())
}

/// The seed keeps data apart from functions.
pub fn of_data(bytes: &[u8]) -> Digest {
    xxh3_128_with_seed(bytes, 1).to_le_bytes()
}

pub fn write(object: &mut Object<'_>, copies: &[(SymbolId, Digest)], processor: &Processor) -> write::Result<()> {
    if copies.is_empty() {
        return Ok(());
    }
    let table = tables::section(object, COPIES_SECTION, SectionKind::Other, elf::SHF_EXCLUDE);
    copies.iter().try_for_each(|(symbol, digest)| {
        let offset = object.append_section_data(table, digest, 1);
        tables::relocate(object, (table, offset), (*symbol, 0), processor.relocate_none)
    })
}
