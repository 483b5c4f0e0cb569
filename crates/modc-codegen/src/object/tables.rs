//! The sections that the runtime and debuggers read. [`modc_abi::layout`] gives the formats of the runtime's.

use cranelift_object::object::write::{self, Object, Relocation, SectionId, SymbolId};
use cranelift_object::object::{FileFlags, RelocationFlags, SectionFlags, SectionKind, elf};
use modc_abi::bytes::put_text;
use modc_abi::layout::{COUNTING_SECTION, FRAMES_SECTION, LastUse, ORIGINS_SECTION, PLACES_SECTION, SHAPES_SECTION};
use modc_ir::{Encoding, Shape};
use modc_low::{Op, Program};

use crate::code::MachineCode;
use crate::processor::Processor;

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
pub fn frames(
    object: &mut Object<'_>,
    functions: &[(SymbolId, &MachineCode)],
    processor: &Processor,
) -> write::Result<()> {
    for &(symbol, code) in functions.iter().filter(|(_, code)| code.calls > 0) {
        let table = section(object, FRAMES_SECTION, SectionKind::ReadOnlyData, elf::SHF_ALLOC);
        let bytes: Vec<u8> = [0, code.calls].iter().chain(&code.frames).flat_map(|word| word.to_le_bytes()).collect();
        object.append_section_data(table, &bytes, 4);
        relocate(object, (table, 0), (symbol, 0), processor.relocate_distance)?;
        let text = object.symbol(symbol).section.id().expect("the function is defined");
        let table = object.section_symbol(table);
        relocate(object, (text, 0), (table, 0), processor.relocate_none)?;
    }
    Ok(())
}

/// They are in one section. An empty relocation in each function gives the offset of its table, which is a text there.
pub fn origins(
    object: &mut Object<'_>,
    functions: &[(SymbolId, &MachineCode)],
    origins: &[Vec<u8>],
    processor: &Processor,
) -> write::Result<()> {
    let (tables, mut bytes) = (section(object, ORIGINS_SECTION, SectionKind::ReadOnlyData, elf::SHF_ALLOC), Vec::new());
    let start = object.section_symbol(tables);
    for (&(symbol, _), table) in functions.iter().zip(origins).filter(|(_, table)| !table.is_empty()) {
        let text = object.symbol(symbol).section.id().expect("the function is defined");
        relocate(object, (text, 0), (start, bytes.len() as u64), processor.relocate_none)?;
        put_text(&mut bytes, table);
    }
    object.append_section_data(tables, &bytes, 1);
    Ok(())
}

pub fn last_uses(
    object: &mut Object<'_>,
    function: SymbolId,
    uses: &[(SymbolId, LastUse)],
    processor: &Processor,
) -> write::Result<()> {
    let text = object.symbol(function).section.id().expect("the function is defined");
    uses.iter()
        .try_for_each(|(used, last)| relocate(object, (text, 0), (*used, last.addend()), processor.relocate_none))
}

/// Every function keeps a frame pointer, so one description of the frame fits all.
pub fn unwind(
    object: &mut Object<'_>,
    functions: &[(SymbolId, &MachineCode)],
    processor: &Processor,
) -> write::Result<()> {
    let table = section(object, ".eh_frame", SectionKind::ReadOnlyData, elf::SHF_ALLOC);
    let mut bytes = Vec::new();
    let mut entry = |words: &[u32], rest: &[u8]| {
        let length = (4 * words.len() + rest.len()) as u32;
        bytes.extend([length].iter().chain(words).flat_map(|word| word.to_le_bytes()));
        bytes.extend(rest);
        bytes.len() as u32
    };
    let mut start = entry(&[0], &processor.unwind_common);
    for &(symbol, code) in functions {
        let text = object.symbol(symbol).section.id().expect("the function is defined");
        let text = object.section_symbol(text);
        relocate(object, (table, u64::from(start) + 8), (text, 0), processor.relocate_distance)?;
        start = entry(&[start + 4, 0, code.bytes.len() as u32], &processor.unwind_function);
    }
    object.append_section_data(table, &bytes, 8);
    Ok(())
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
        put_text(&mut bytes, text.as_bytes());
    }
    retained(object, SHAPES_SECTION, &bytes);
}

pub fn places(object: &mut Object<'_>, table: &[u8]) {
    retained(object, PLACES_SECTION, table);
}

pub fn counting(object: &mut Object<'_>, program: &Program) {
    let blocks = program.functions.values().flat_map(|function| function.blocks.values());
    if blocks.flat_map(|block| &block.stmts).any(|stmt| matches!(stmt.op, Op::Count(_))) {
        retained(object, COUNTING_SECTION, &[1]);
    }
}
