//! The sections that the runtime and debuggers read. [`modc_abi::layout`] gives the formats of the runtime's.

use cranelift_object::object::write::{self, Object, Relocation, SectionId, SymbolId};
use cranelift_object::object::{FileFlags, RelocationFlags, SectionFlags, SectionKind, elf};
use modc_abi::layout::{COUNTING_SECTION, FRAMES_SECTION, LastUse, PLACES_SECTION, SHAPES_SECTION};
use modc_ir::{Encoding, Shape};
use modc_low::{Op, Program};

use crate::Options;
use crate::compile::Code;
use crate::target::Machine;

/// Under any other ABI, GNU ld ignores the flag that retains a section.
pub const FILE_FLAGS: FileFlags = FileFlags::Elf { os_abi: elf::ELFOSABI_GNU, abi_version: 0, e_flags: 0 };

pub fn section(object: &mut Object<'_>, name: &str, kind: SectionKind, flags: u32) -> SectionId {
    let id = object.add_section(Vec::new(), name.into(), kind);
    object.section_mut(id).flags = SectionFlags::Elf { sh_flags: flags.into() };
    id
}

/// Adds a section that the linker keeps though nothing refers to it.
fn retained(object: &mut Object<'_>, name: &str, bytes: &[u8]) {
    if !bytes.is_empty() {
        let id = section(object, name, SectionKind::ReadOnlyData, elf::SHF_ALLOC | elf::SHF_GNU_RETAIN);
        object.append_section_data(id, bytes, 1);
    }
}

pub fn relocate(
    object: &mut Object<'_>,
    from: (SectionId, u64),
    to: (SymbolId, u64),
    r_type: u32,
) -> write::Result<()> {
    let flags = RelocationFlags::Elf { r_type };
    object.add_relocation(from.0, Relocation { offset: from.1, symbol: to.0, addend: to.1 as i64, flags })
}

/// Each function's roots are a section that only an empty relocation in the function refers to. So linking keeps
/// both or neither, whereas one table would keep every function alive.
pub fn frames(object: &mut Object<'_>, functions: &[(SymbolId, &Code)], machine: &Machine) -> write::Result<()> {
    for &(symbol, code) in functions.iter().filter(|(_, code)| code.calls > 0) {
        let table = section(object, FRAMES_SECTION, SectionKind::ReadOnlyData, elf::SHF_ALLOC);
        let bytes: Vec<u8> = [0, code.calls].iter().chain(&code.frames).flat_map(|word| word.to_le_bytes()).collect();
        object.append_section_data(table, &bytes, 4);
        relocate(object, (table, 0), (symbol, 0), machine.relocate_distance)?;
        let text = object.symbol(symbol).section.id().expect("the function is defined");
        let table = object.section_symbol(table);
        relocate(object, (text, 0), (table, 0), machine.relocate_none)?;
    }
    Ok(())
}

pub fn last_uses(
    object: &mut Object<'_>,
    function: SymbolId,
    uses: &[(SymbolId, LastUse)],
    machine: &Machine,
) -> write::Result<()> {
    let text = object.symbol(function).section.id().expect("the function is defined");
    uses.iter().try_for_each(|(used, last)| relocate(object, (text, 0), (*used, last.addend()), machine.relocate_none))
}

/// Every function keeps a frame pointer, so one description of the frame fits all.
pub fn unwind(object: &mut Object<'_>, functions: &[(SymbolId, &Code)], machine: &Machine) -> write::Result<()> {
    let table = section(object, ".eh_frame", SectionKind::ReadOnlyData, elf::SHF_ALLOC);
    let mut bytes = Vec::new();
    let mut entry = |words: &[u32], rest: &[u8]| {
        let length = (4 * words.len() + rest.len()) as u32;
        bytes.extend([length].iter().chain(words).flat_map(|word| word.to_le_bytes()));
        bytes.extend(rest);
        bytes.len() as u32
    };
    let mut start = entry(&[0], &machine.unwind_common);
    for &(symbol, code) in functions {
        let text = object.symbol(symbol).section.id().expect("the function is defined");
        let text = object.section_symbol(text);
        relocate(object, (table, u64::from(start) + 8), (text, 0), machine.relocate_distance)?;
        start = entry(&[start + 4, 0, code.bytes.len() as u32], &machine.unwind_function);
    }
    object.append_section_data(table, &bytes, 8);
    Ok(())
}

fn append_text(bytes: &mut Vec<u8>, text: &str) {
    bytes.extend((text.len() as u32).to_le_bytes());
    bytes.extend(text.as_bytes());
}

pub fn shapes(object: &mut Object<'_>, program: &Program) {
    let mut bytes = Vec::new();
    for shape in &program.shapes {
        let text = match shape {
            Shape::Tuple(_) => continue,
            Shape::Constructor(constructor) => constructor.name().to_string(),
            Shape::Record(names) => names.join("\0"),
        };
        bytes.extend(match shape.encoding() {
            Encoding::Immediate(word) => word.to_le_bytes(),
            Encoding::Object(header) => header.0.to_le_bytes(),
        });
        append_text(&mut bytes, &text);
    }
    retained(object, SHAPES_SECTION, &bytes);
}

pub fn places(object: &mut Object<'_>, options: &Options<'_>) {
    let mut bytes = Vec::new();
    let others = options.places_elsewhere.iter().map(|(source, places)| (&source[..], &places[..]));
    for (source, places) in others.chain([(options.source, options.places)]).filter(|(_, places)| !places.is_empty()) {
        append_text(&mut bytes, source);
        bytes.extend((places.len() as u32).to_le_bytes());
        for (place, position) in places {
            bytes.extend(place.to_le_bytes());
            bytes.extend(position.line.to_le_bytes());
            bytes.extend(position.column.to_le_bytes());
        }
    }
    if !bytes.is_empty() {
        retained(object, PLACES_SECTION, &bytes);
    }
}

pub fn counting(object: &mut Object<'_>, program: &Program) {
    let blocks = program.functions.values().flat_map(|function| function.blocks.values());
    if blocks.flat_map(|block| &block.stmts).any(|stmt| matches!(stmt.op, Op::Count(_))) {
        retained(object, COUNTING_SECTION, &[1]);
    }
}
