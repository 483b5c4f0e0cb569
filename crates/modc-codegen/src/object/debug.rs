//! DWARF: one unit, with a name and a sequence of lines for each function.
//!
//! The source's path is relative, so an object is the same wherever it was built.

use cranelift_codegen::gimli::write::{
    Address, AttributeValue, DwarfUnit, EndianVec, LineProgram, LineString, Range, RangeList, RelocateWriter,
    Relocation, RelocationTarget, Sections,
};
use cranelift_codegen::gimli::{self, Encoding, Format, LineEncoding, LittleEndian};
use cranelift_object::object::write::{self, Object, SymbolId};
use cranelift_object::object::{RelocationFlags, SectionKind};

use super::lines::{Description, Row};
use super::tables;
use crate::compile::Code;
use crate::{Error, Options};

const ENCODING: Encoding = Encoding { format: Format::Dwarf32, version: 4, address_size: 8 };

#[derive(Clone)]
struct Section {
    bytes: EndianVec<LittleEndian>,
    relocations: Vec<Relocation>,
}

impl RelocateWriter for Section {
    type Writer = EndianVec<LittleEndian>;

    fn writer(&self) -> &Self::Writer {
        &self.bytes
    }

    fn writer_mut(&mut self) -> &mut Self::Writer {
        &mut self.bytes
    }

    fn relocate(&mut self, relocation: Relocation) {
        self.relocations.push(relocation);
    }
}

pub fn write(
    object: &mut Object<'_>,
    functions: &[(SymbolId, &Code)],
    descriptions: &[Description<'_>],
    options: &Options<'_>,
) -> Result<(), Error> {
    if options.source.is_empty() || options.source.contains('\0') || functions.is_empty() {
        return Ok(());
    }
    let mut sections = Sections::new(Section { bytes: EndianVec::new(LittleEndian), relocations: Vec::new() });
    unit(options.source, functions, descriptions).write(&mut sections).map_err(Error::new)?;

    let mut added = Vec::new();
    sections.for_each(|name, section| {
        if !section.bytes.slice().is_empty() {
            let id = tables::section(object, name.name(), SectionKind::Debug, 0);
            object.append_section_data(id, section.bytes.slice(), 1);
            added.push((name, id, section));
        }
        Ok::<(), Error>(())
    })?;
    let machine = options.target.machine();
    for &(_, id, section) in &added {
        for relocation in &section.relocations {
            let target = match relocation.target {
                RelocationTarget::Symbol(index) => object.symbol(functions[index].0).section.id(),
                RelocationTarget::Section(wanted) => added.iter().find(|it| it.0 == wanted).map(|it| it.1),
            };
            let symbol = object.section_symbol(target.expect("DWARF refers only to what this object defines"));
            let r_type = if relocation.size == 8 { machine.relocate_pointer } else { machine.relocate_address };
            let (offset, addend, flags) =
                (relocation.offset as u64, relocation.addend, RelocationFlags::Elf { r_type });
            object.add_relocation(id, write::Relocation { offset, symbol, addend, flags }).map_err(Error::new)?;
        }
    }
    Ok(())
}

/// Its symbols are indices of `functions`.
fn unit(source: &str, functions: &[(SymbolId, &Code)], descriptions: &[Description<'_>]) -> DwarfUnit {
    let (text, path) = (|text: &str| AttributeValue::String(text.into()), |text: &str| LineString::String(text.into()));
    let mut lines = LineProgram::new(ENCODING, LineEncoding::default(), path("."), None, path(source), None);
    let file = lines.add_file(path(source), lines.default_directory(), None);
    let mut dwarf = DwarfUnit::new(ENCODING);
    let (unit, mut ranges) = (&mut dwarf.unit, Vec::new());
    for (symbol, ((_, code), description)) in functions.iter().zip(descriptions).enumerate() {
        let (begin, length) = (Address::Symbol { symbol, addend: 0 }, code.bytes.len() as u64);
        ranges.push(Range::StartLength { begin, length });
        let id = unit.add(unit.root(), gimli::DW_TAG_subprogram);
        let entry = unit.get_mut(id);
        entry.set(gimli::DW_AT_name, text(description.name));
        entry.set(gimli::DW_AT_low_pc, AttributeValue::Address(begin));
        entry.set(gimli::DW_AT_high_pc, AttributeValue::Udata(length));
        let Some(&first) = description.rows.first() else { continue };
        lines.begin_sequence(Some(begin));
        // Without a row of its own, gdb would take all of the first line for the prologue, and stop after it.
        let prologue = Row { offset: 0, ..first };
        for (index, row) in [&prologue].into_iter().chain(&description.rows).enumerate() {
            let next = lines.row();
            (next.file, next.address_offset, next.line) = (file, row.offset.into(), row.line.into());
            (next.is_statement, next.prologue_end) = (!row.is_borrowed, index == 1);
            lines.generate_row();
        }
        lines.end_sequence(length);
    }
    unit.line_program = lines;
    let ranges = unit.ranges.add(RangeList(ranges));
    let root = unit.get_mut(unit.root());
    root.set(gimli::DW_AT_producer, text("modc"));
    // Debuggers know no closer language, and this one lets them take names as they are.
    root.set(gimli::DW_AT_language, AttributeValue::Language(gimli::DW_LANG_C99));
    root.set(gimli::DW_AT_name, text(source));
    root.set(gimli::DW_AT_comp_dir, text("."));
    root.set(gimli::DW_AT_low_pc, AttributeValue::Address(Address::Constant(0)));
    root.set(gimli::DW_AT_ranges, AttributeValue::RangeListRef(ranges));
    dwarf
}
