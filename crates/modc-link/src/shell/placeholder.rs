//! The object that the system's linker gets in place of the program.
//!
//! Its section [`DIRECTORY_SYMBOL`] has room for the runtime's directory. After that come 32 bits for each gap and
//! each external name, in which the linker leaves the distance from there to it.

use std::fs::File;
use std::io::{self, BufWriter};
use std::path::Path;

use modc_abi::layout::{CONTEXT_SYMBOL, DIRECTORY_SYMBOL, Directory};
use modc_platform::Platform;
use object::write::{Object, Relocation, SectionId, Symbol, SymbolId, SymbolSection};
use object::{BinaryFormat, Endianness, RelocationFlags, SectionKind, SymbolFlags, SymbolKind, SymbolScope, elf};

use crate::area::{LOADED, MAX_ALIGNMENT};
use crate::parts::{ADDRESS_OF, RelocationKind};
use crate::processor::{ExternalCall, Processor};

/// What a program asks of its shell.
#[derive(Clone, Hash)]
pub struct Needs {
    pub(crate) platform: Platform,
    /// The size of the gap in each section of [`LOADED`].
    pub(crate) gaps: [u64; LOADED.len()],
    /// The imports that no object defines, sorted.
    pub(crate) externals: Vec<Vec<u8>>,
    pub(crate) variables: Vec<Vec<u8>>,
}

/// The shell has this section unless the user has its DWARF stripped.
pub const DEBUG_PROBE: &str = ".debug_abbrev";

pub fn write(needs: &Needs, path: &Path) -> io::Result<()> {
    let zeros = vec![0; needs.gaps.into_iter().max().unwrap_or(0) as usize];
    let mut file = BufWriter::new(File::create(path)?);
    let object = build(needs, &zeros).map_err(io::Error::other)?;
    object.write_stream(&mut file).map_err(|cause| io::Error::other(cause.to_string()))?;
    file.into_inner()?;
    Ok(())
}

/// An object with nothing but the variables that the program defines for C.
pub fn empty<'a>(needs: &Needs) -> Object<'a> {
    let mut object = Object::new(BinaryFormat::Elf, Processor::of(needs.platform).architecture, Endianness::Little);
    // Without it the linker would make the stack executable.
    object.add_section(Vec::new(), b".note.GNU-stack".into(), SectionKind::Other);
    for name in &needs.variables {
        // The value is its alignment.
        let (kind, scope, section) = (SymbolKind::Data, SymbolScope::Dynamic, SymbolSection::Common);
        // lld would keep the type of a common symbol, and then refuse the variable to a shared library's clients.
        let flags = SymbolFlags::Elf { st_info: elf::STB_GLOBAL << 4 | elf::STT_OBJECT, st_other: elf::STV_DEFAULT };
        object.add_symbol(Symbol { kind, scope, section, flags, size: 8, value: 8, ..undefined(name) });
    }
    object
}

/// The symbol for a name of C or of the runtime.
pub fn external(object: &mut Object<'_>, name: &[u8]) -> SymbolId {
    object.symbol_id(name).unwrap_or_else(|| object.add_symbol(undefined(name)))
}

fn build<'a>(needs: &Needs, zeros: &'a [u8]) -> object::write::Result<Object<'a>> {
    let mut object = empty(needs);
    let processor = Processor::of(needs.platform);
    let distance = (&[0; 4][..], processor.type_of(RelocationKind::Distance));
    let mut section = |name: &str, kind| object.add_section(Vec::new(), name.into(), kind);
    let kinds = [SectionKind::Text, SectionKind::ReadOnlyData, SectionKind::Data];
    let gaps: Vec<_> = LOADED.iter().zip(kinds).map(|((name, _), kind)| section(name, kind)).collect();
    let directory = section(DIRECTORY_SYMBOL, SectionKind::ReadOnlyData);
    let addresses = section(".data.rel.ro", SectionKind::ReadOnlyDataWithRel);
    let jumps = section(".text.modc_jumps", SectionKind::Text);
    let probe = section(DEBUG_PROBE, SectionKind::Debug);

    object.append_section_data(probe, &[0], 1);
    object.append_section_data(directory, &[0; size_of::<Directory>()], 8);
    let (kind, section) = (SymbolKind::Data, SymbolSection::Section(directory));
    object.add_symbol(Symbol { kind, scope: SymbolScope::Linkage, section, ..undefined(DIRECTORY_SYMBOL.as_bytes()) });
    for (gap, size) in gaps.into_iter().zip(needs.gaps) {
        object.set_section_data(gap, &zeros[..size as usize], MAX_ALIGNMENT);
        let start = object.section_symbol(gap);
        refer(&mut object, directory, (start, 0), distance)?;
    }
    for name in &needs.externals {
        let plain = name.strip_prefix(&[ADDRESS_OF]);
        let symbol = external(&mut object, plain.unwrap_or(name));
        let (section, field) = match processor.external_call {
            _ if plain.is_some() => (addresses, (&[0; 8][..], processor.type_of(RelocationKind::Address))),
            ExternalCall::Distance(r_type) => (directory, (&[0; 4][..], r_type)),
            // It is the only data that code names directly.
            ExternalCall::Jump(..) if name == CONTEXT_SYMBOL.as_bytes() => (directory, distance),
            ExternalCall::Jump(ref instruction, r_type) => (jumps, (&instruction[..], r_type)),
        };
        let offset = refer(&mut object, section, (symbol, 0), field)?;
        if section != directory {
            let start = object.section_symbol(section);
            refer(&mut object, directory, (start, offset), distance)?;
        }
    }
    Ok(object)
}

/// Appends some bytes for the linker to complete by a type of relocation, and gives their offset.
fn refer(
    object: &mut Object<'_>,
    from: SectionId,
    to: (SymbolId, u64),
    (bytes, r_type): (&[u8], u32),
) -> object::write::Result<u64> {
    let offset = object.append_section_data(from, bytes, bytes.len() as u64);
    let flags = RelocationFlags::Elf { r_type };
    object.add_relocation(from, Relocation { offset, symbol: to.0, addend: to.1 as i64, flags }).map(|()| offset)
}

pub fn undefined(name: &[u8]) -> Symbol {
    Symbol {
        name: name.to_vec(),
        value: 0,
        size: 0,
        // Only symbols of a known kind can be found by name.
        kind: SymbolKind::Text,
        scope: SymbolScope::Unknown,
        weak: false,
        section: SymbolSection::Undefined,
        flags: SymbolFlags::None,
    }
}
