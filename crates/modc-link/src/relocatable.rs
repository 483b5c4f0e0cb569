//! Writes the program as one object, for a static library. Another linker chooses its addresses, so it has no shell.
//!
//! Each area is a section, laid out as the plan says, and every reference is left as a relocation. So the loader sets
//! the addresses in the program's data, and the runtime has none to set.

use std::io;
use std::mem::offset_of;

use modc_abi::layout::{self, DIRECTORY_SYMBOL, Directory, Extent};
use object::write::{self, Object, SectionId, Symbol, SymbolId, SymbolSection};
use object::{RelocationFlags, SectionKind, SymbolKind, SymbolScope};
use rustc_hash::FxHashMap;

use crate::area::{Area, ByArea, MAX_ALIGNMENT, UNLOADED};
use crate::dwarf::{self, CompilationUnit, frames};
use crate::parts::{ADDRESS_OF, Parts, RelocationKind};
use crate::plan::{Fate, Plan};
use crate::processor::ExternalCall;
use crate::resolve::Import;
use crate::share::Share;
use crate::shell::placeholder;

const LOADED: [(&str, Area, SectionKind); 10] = [
    (".text.modc", Area::Code, SectionKind::Text),
    (".rodata.modc_constants", Area::Constants, SectionKind::ReadOnlyData),
    (".rodata.modc_frames", Area::Frames, SectionKind::ReadOnlyData),
    (".rodata.modc_shapes", Area::Shapes, SectionKind::ReadOnlyData),
    (".rodata.modc_places", Area::Places, SectionKind::ReadOnlyData),
    (".rodata.modc_origins", Area::Origins, SectionKind::ReadOnlyData),
    (".rodata.modc_counting", Area::Counting, SectionKind::ReadOnlyData),
    // The directory comes first here, since the deadlines count from it.
    (".rodata.modc_directory", Area::Deadlines, SectionKind::ReadOnlyData),
    (".data.rel.ro.modc", Area::Statics, SectionKind::ReadOnlyDataWithRel),
    (".data.modc", Area::Slots, SectionKind::Data),
];

/// A symbol, and an offset from it.
type SymbolOffset = (SymbolId, i64);

impl Plan<'_> {
    /// `share` gives that of each object.
    pub fn object(&self, share: impl Fn(usize) -> io::Result<Share>, units: &[CompilationUnit]) -> io::Result<Vec<u8>> {
        let mut writer = RelocatableWriter::new(self).map_err(io::Error::other)?;
        writer.add_directory().map_err(io::Error::other)?;
        for index in 0..self.objects.len() {
            writer.add(index, &share(index)?).map_err(io::Error::other)?;
        }
        for (unit, starts) in units.iter().zip(self.unit_starts(units)) {
            writer.add_unit(unit, &starts).map_err(io::Error::other)?;
        }
        writer.object.write().map_err(io::Error::other)
    }
}

struct RelocatableWriter<'a> {
    plan: &'a Plan<'a>,
    object: Object<'static>,
    sections: FxHashMap<usize, SectionId>,
    externals: FxHashMap<&'a [u8], SymbolOffset>,
}

impl<'a> RelocatableWriter<'a> {
    fn new(plan: &'a Plan<'a>) -> write::Result<RelocatableWriter<'a>> {
        let (mut object, mut sections) = (placeholder::empty(&plan.needs), FxHashMap::default());
        let debug = UNLOADED.into_iter().filter(|(_, area)| area.is_debug());
        for (name, area, kind) in LOADED.into_iter().chain(debug.map(|(name, area)| (name, area, SectionKind::Debug))) {
            let section = object.add_section(Vec::new(), name.into(), kind);
            object.append_section_data(section, &[], if area.is_debug() { 1 } else { MAX_ALIGNMENT });
            sections.insert(area as usize, section);
        }
        let addresses = object.add_section(Vec::new(), b".data.rel.ro".into(), SectionKind::ReadOnlyDataWithRel);
        let mut writer = RelocatableWriter { plan, object, sections, externals: FxHashMap::default() };
        writer.append(Area::DebugFrame, &frames::common(plan.processor));
        writer.append(Area::DebugAbbrev, &dwarf::abbreviations());
        for name in &plan.needs.externals {
            let plain = name.strip_prefix(&[ADDRESS_OF]);
            let mut target = (placeholder::external(&mut writer.object, plain.unwrap_or(name)), 0);
            if plain.is_some() {
                let word = writer.object.append_section_data(addresses, &[0; 8], 8);
                writer.relocate(addresses, word, RelocationKind::Address, target)?;
                target = (writer.object.section_symbol(addresses), word as i64);
            }
            writer.externals.insert(name, target);
        }
        Ok(writer)
    }

    fn section(&self, area: Area) -> SectionId {
        self.sections[&(area as usize)]
    }

    fn append(&mut self, area: Area, bytes: &[u8]) -> u64 {
        self.object.append_section_data(self.section(area), bytes, 1)
    }

    fn within(&mut self, area: Area, offset: u32) -> SymbolOffset {
        (self.object.section_symbol(self.section(area)), offset.into())
    }

    /// Nothing that is kept refers to what is dropped, so any target will do for that.
    fn piece(&mut self, fate: Fate) -> SymbolOffset {
        match fate {
            Fate::Kept(area, offset) | Fate::Folded(area, offset) => self.within(area, offset),
            Fate::Dropped => self.within(Area::Code, 0),
        }
    }

    fn import(&mut self, import: Import<'_>) -> SymbolOffset {
        match import {
            Import::Piece { object, piece } => self.piece(self.plan.fates_of(object as usize)[piece as usize]),
            Import::External(name) => self.externals.get(name).copied().unwrap_or_else(|| self.piece(Fate::Dropped)),
        }
    }

    fn relocate(
        &mut self,
        section: SectionId,
        offset: u64,
        kind: RelocationKind,
        (symbol, addend): SymbolOffset,
    ) -> write::Result<()> {
        let is_external = self.object.symbol(symbol).is_undefined();
        let r_type = match self.plan.processor.external_call {
            ExternalCall::Distance(r_type) if kind == RelocationKind::Distance && is_external => r_type,
            _ => self.plan.processor.type_of(kind),
        };
        let flags = RelocationFlags::Elf { r_type };
        self.object.add_relocation(section, write::Relocation { offset, symbol, addend, flags })
    }

    /// Has a field at `offset` in the directory's section hold the distance from the directory to `target`.
    fn list(&mut self, offset: usize, (symbol, addend): SymbolOffset) -> write::Result<()> {
        self.relocate(
            self.section(Area::Deadlines),
            offset as u64,
            RelocationKind::Distance,
            (symbol, addend + offset as i64),
        )
    }

    fn add_directory(&mut self) -> write::Result<()> {
        let (plan, mut directory) = (self.plan, [0; size_of::<Directory>()]);
        for (field, area, start) in [
            (offset_of!(Directory, code), Area::Code, 0),
            (offset_of!(Directory, origins), Area::Origins, 0),
            (offset_of!(Directory, frames), Area::Frames, 0),
            (offset_of!(Directory, shapes), Area::Shapes, 0),
            (offset_of!(Directory, places), Area::Places, 0),
            (offset_of!(Directory, counting), Area::Counting, 0),
            (offset_of!(Directory, deadlines), Area::Deadlines, size_of::<Directory>() as u32),
        ] {
            let bytes = plan.starts[plan.objects.len()][area as usize] as u32;
            directory[field + offset_of!(Extent, bytes)..][..4].copy_from_slice(&bytes.to_le_bytes());
            let table = self.within(area, start);
            self.list(field + offset_of!(Extent, distance), table)?;
        }
        self.append(Area::Deadlines, &directory);
        let main = self.import(plan.main);
        self.list(offset_of!(Directory, main), main)?;
        for deadline in &plan.deadlines {
            let at = self.append(Area::Deadlines, [0, deadline.stage, 0].map(u32::to_le_bytes).as_flattened()) as usize;
            let slot = deadline.slot.map(|slot| (offset_of!(layout::Deadline, slot), slot));
            for (field, piece) in [(offset_of!(layout::Deadline, function), deadline.function)].into_iter().chain(slot)
            {
                let target = self.piece(plan.fates[piece]);
                self.list(at + field, target)?;
            }
        }
        self.define(DIRECTORY_SYMBOL.as_bytes(), SymbolScope::Linkage, Area::Deadlines, 0, directory.len() as u32);
        Ok(())
    }

    fn define(&mut self, name: &[u8], scope: SymbolScope, area: Area, value: u32, size: u32) {
        let kind = if area == Area::Code { SymbolKind::Text } else { SymbolKind::Data };
        let (section, value, size) = (SymbolSection::Section(self.section(area)), value.into(), size.into());
        self.object.add_symbol(Symbol { kind, scope, section, value, size, ..placeholder::undefined(name) });
    }

    fn add(&mut self, index: usize, Share(contents): &Share) -> write::Result<()> {
        let (object, fates) = (&self.plan.objects[index], self.plan.fates_of(index));
        let mut targets: Vec<SymbolOffset> = fates.iter().map(|&fate| self.piece(fate)).collect();
        targets.extend(object.imports.iter().map(|&import| self.import(import)));
        let pieces = object.outline.pieces.iter().zip(fates).filter(|(_, fate)| fate.is_kept()).map(|(piece, _)| piece);
        let starts = targets.iter().zip(fates).filter(|(_, fate)| fate.is_kept()).map(|(start, _)| *start);
        for ((piece, Parts { bytes, roots, origins, name }, relocations), start) in contents.of(pieces).zip(starts) {
            let section = self.section(piece.area);
            let padding = start.1 as usize - self.object.section(section).data().len();
            self.append(
                piece.area,
                &vec![if piece.area == Area::Code { self.plan.processor.padding } else { 0 }; padding],
            );
            let offset = self.append(piece.area, bytes);
            for relocation in relocations {
                let (symbol, addend) = targets[relocation.target as usize];
                let target = (symbol, addend + i64::from(relocation.addend));
                self.relocate(section, offset + u64::from(relocation.offset), relocation.kind, target)?;
            }
            if !roots.is_empty() {
                let at = self.append(Area::Frames, roots);
                self.relocate(self.section(Area::Frames), at, RelocationKind::Distance, start)?;
            }
            if !origins.is_empty() {
                let at =
                    self.append(Area::Origins, [0, piece.size, piece.origins].map(u32::to_le_bytes).as_flattened());
                self.append(Area::Origins, origins);
                self.relocate(self.section(Area::Origins), at, RelocationKind::Distance, start)?;
            }
            if piece.area == Area::Code {
                self.describe_frame(start, piece.size)?;
            }
            if !name.is_empty() {
                self.define(name, SymbolScope::Compilation, piece.area, offset as u32, piece.size);
            }
        }
        Ok(())
    }

    fn add_unit(&mut self, unit: &CompilationUnit, starts: &ByArea<u64>) -> write::Result<()> {
        for (area, section) in unit.sections() {
            let start = self.append(area, &section.bytes);
            for &(at, linked) in &section.links {
                let target = self.within(linked, starts[linked as usize] as u32 + section.addend(at));
                let kind = if linked == Area::Code { RelocationKind::Address } else { RelocationKind::Offset };
                self.relocate(self.section(area), start + u64::from(at), kind, target)?;
            }
        }
        Ok(())
    }

    /// After its length, an entry has the offset of the common one, and then the function's address.
    fn describe_frame(&mut self, function: SymbolOffset, size: u32) -> write::Result<()> {
        let mut entry = Vec::new();
        frames::frame(&mut entry, self.plan.processor, 0, 0, size);
        let (at, common) = (self.append(Area::DebugFrame, &entry), self.within(Area::DebugFrame, 0));
        self.relocate(self.section(Area::DebugFrame), at + 4, RelocationKind::Offset, common)?;
        self.relocate(self.section(Area::DebugFrame), at + 8, RelocationKind::Address, function)
    }
}
