//! Reads an ELF object that modc made.

use modc_abi::bytes::Reader;
use modc_abi::layout::{
    COPIES_SECTION, COUNTING_SECTION, FRAMES_SECTION, LastUse, ORIGINS_SECTION, PLACES_SECTION, SHAPES_SECTION,
};
use modc_abi::origins::Origins;
use modc_abi::places;
use modc_platform::Platform;
use object::read::elf::{FileHeader, SectionHeader, SectionTable, Sym, SymbolTable};
use object::{LittleEndian as LE, SectionIndex, SymbolIndex, elf};
use rustc_hash::{FxHashMap, FxHashSet};
use xxhash_rust::xxh3::xxh3_128;

use super::{ADDRESS_OF, Contents, Outline, Piece, Relocation, RelocationKind, StageUse, TargetIndex, classes};
use crate::area::{Area, MAX_ALIGNMENT};
use crate::processor::Processor;

type Elf = elf::FileHeader64<LE>;
type Rela = elf::Rela64<LE>;

/// A section whose name starts with one of these is a piece of that area.
const AREAS: [(&str, Area); 7] = [
    (".text", Area::Code),
    (".rodata", Area::Constants),
    (".data.rel.ro", Area::Statics),
    (".data", Area::Slots),
    (SHAPES_SECTION, Area::Shapes),
    (PLACES_SECTION, Area::Places),
    (COUNTING_SECTION, Area::Counting),
];

/// The type of an empty relocation, on every processor.
const NONE: u32 = 0;

/// Gives `None` if the object is not one of modc's.
pub fn split(object: &[u8]) -> Option<(Outline, Contents)> {
    let input = Input::parse(object)?;
    let mut splitter = Splitter {
        input: &input,
        sections: Vec::new(),
        targets: vec![None; input.sections.len()],
        imports: FxHashMap::default(),
        outline: Outline { platform: input.platform, ..Outline::default() },
        contents: Contents::default(),
    };
    splitter.find_pieces()?;
    let names = splitter.read_symbols()?;
    names.into_iter().enumerate().try_for_each(|(piece, name)| splitter.add_piece(piece, name))?;
    let digests = splitter.copies()?;
    let Splitter { mut outline, contents, .. } = splitter;
    let places = contents.places(&outline);
    let module = places::tables(places).next().and_then(|table| table.module_id());
    (outline.module, outline.places_digest) = (module, xxh3_128(places));
    outline.mentioned.sort_unstable();
    outline.mentioned.dedup();
    classes::assign(&mut outline, &contents, &digests, xxh3_128(object));
    Some((outline, contents))
}

struct Input<'a> {
    bytes: &'a [u8],
    platform: Platform,
    sections: SectionTable<'a, Elf>,
    symbols: SymbolTable<'a, Elf>,
    /// By section.
    relocations: Vec<&'a [Rela]>,
}

enum InputSymbol<'a> {
    Defined { section: usize, offset: u64 },
    Imported(&'a [u8]),
}

impl<'a> Input<'a> {
    fn parse(bytes: &'a [u8]) -> Option<Input<'a>> {
        let header = Elf::parse(bytes).ok()?;
        let platform = Platform::ALL.into_iter().find(|&it| Processor::of(it).machine == header.e_machine(LE))?;
        let sections = header.sections(LE, bytes).ok()?;
        let symbols = sections.symbols(LE, bytes, elf::SHT_SYMTAB).ok()?;
        let mut relocations = vec![&[][..]; sections.len()];
        for section in sections.iter() {
            if let Some((entries, _)) = section.rela(LE, bytes).ok()? {
                *relocations.get_mut(section.sh_info(LE) as usize)? = entries;
            }
        }
        Some(Input { bytes, platform, sections, symbols, relocations })
    }

    fn name(&self, section: usize) -> Option<&'a [u8]> {
        self.sections.section_name(LE, self.sections.section(SectionIndex(section)).ok()?).ok()
    }

    fn data(&self, section: usize) -> Option<&'a [u8]> {
        self.sections.section(SectionIndex(section)).ok()?.data(LE, self.bytes).ok()
    }

    fn symbol(&self, index: SymbolIndex) -> Option<InputSymbol<'a>> {
        let symbol = self.symbols.symbol(index).ok()?;
        Some(match self.symbols.symbol_section(LE, symbol, index).ok()? {
            Some(section) => InputSymbol::Defined { section: section.0, offset: symbol.st_value(LE) },
            None => InputSymbol::Imported(self.symbols.symbol_name(LE, symbol).ok()?),
        })
    }

    fn target(&self, relocation: &Rela) -> Option<InputSymbol<'a>> {
        self.symbol(SymbolIndex(relocation.r_sym(LE, false) as usize))
    }

    /// The C symbol whose address is all that a constant holds. A static object is longer, for it has a header.
    fn address_in(&self, section: usize) -> Option<&'a [u8]> {
        let ([relocation], 8) = (self.relocations[section], self.data(section)?.len()) else { return None };
        if let InputSymbol::Imported(name) = self.target(relocation)? { Some(name) } else { None }
    }
}

struct Splitter<'a> {
    input: &'a Input<'a>,
    /// The section and area of each piece.
    sections: Vec<(usize, Area)>,
    /// By section.
    targets: Vec<Option<TargetIndex>>,
    imports: FxHashMap<Vec<u8>, TargetIndex>,
    outline: Outline,
    contents: Contents,
}

impl<'a> Splitter<'a> {
    fn find_pieces(&mut self) -> Option<()> {
        let mut addresses = Vec::new();
        // The first entry is no section. Its size holds their number when that is too large for the file's header.
        for (SectionIndex(index), _) in self.input.sections.enumerate().skip(1).filter(|it| it.1.sh_size(LE) > 0) {
            let name = self.input.name(index)?;
            let Some(&(_, area)) = AREAS.iter().find(|(start, _)| name.starts_with(start.as_bytes())) else { continue };
            match self.input.address_in(index).filter(|_| area == Area::Statics) {
                Some(symbol) => addresses.push((index, symbol)),
                None => {
                    self.targets[index] = Some(self.sections.len() as TargetIndex);
                    self.sections.push((index, area));
                }
            }
        }
        for (section, symbol) in addresses {
            self.targets[section] = Some(self.import(&[&[ADDRESS_OF], symbol].concat()));
        }
        Some(())
    }

    fn import(&mut self, name: &[u8]) -> TargetIndex {
        self.imports.get(name).copied().unwrap_or_else(|| {
            let target = (self.sections.len() + self.imports.len()) as TargetIndex;
            self.imports.insert(name.to_vec(), target);
            self.outline.imports.push(name);
            target
        })
    }

    fn piece(&self, section: usize) -> Option<usize> {
        Some((*self.targets.get(section)?)? as usize).filter(|&piece| piece < self.sections.len())
    }

    /// Lists the exports and the variables for C, and gives the name that a debugger shows for each piece.
    fn read_symbols(&mut self) -> Option<Vec<&'a [u8]>> {
        let mut names = vec![&[][..]; self.sections.len()];
        for (index, symbol) in self.input.symbols.enumerate() {
            let name = self.input.symbols.symbol_name(LE, symbol).ok()?;
            if symbol.is_common(LE) {
                self.outline.variables.push(name);
            } else if matches!(symbol.st_type(), elf::STT_FUNC | elf::STT_OBJECT)
                && !name.starts_with(b".L")
                && let InputSymbol::Defined { section, offset } = self.input.symbol(index)?
            {
                let piece = self.piece(section).filter(|_| offset == 0)?;
                names[piece] = name;
                if !symbol.is_local() {
                    self.outline.exports.push(name);
                    self.outline.exported.push(piece as u32);
                }
            }
        }
        Some(names)
    }

    fn add_piece(&mut self, piece: usize, name: &[u8]) -> Option<()> {
        let (input, (section, area)) = (self.input, self.sections[piece]);
        let (bytes, mut roots, mut relocations) = (input.data(section)?, &[][..], Vec::new());
        let (mut uses, mut origins) = (Vec::new(), &[][..]);
        for relocation in input.relocations[section] {
            if relocation.r_type(LE, false) != NONE {
                relocations.push(self.relocation(relocation, bytes.len())?);
            } else if let InputSymbol::Defined { section, .. } = input.target(relocation)?
                && input.name(section)? == FRAMES_SECTION.as_bytes()
            {
                roots = input.data(section).filter(|table| table.len() >= 8 && table.len() % 4 == 0)?;
            } else if let InputSymbol::Defined { section, .. } = input.target(relocation)?
                && input.name(section)? == ORIGINS_SECTION.as_bytes()
            {
                origins = Reader(input.data(section)?.get(relocation.r_addend.get(LE) as usize..)?).text()?;
                self.outline.mentioned.extend(Origins::functions(origins)?.iter().map(|function| function.module()));
            } else {
                let LastUse { stage, is_only_call } = LastUse::from_addend(relocation.r_addend.get(LE) as u64);
                uses.push(StageUse { piece: piece as u32, stage, target: self.target(relocation)?.0, is_only_call });
            }
        }
        // Only the runtime can write an address, and only to data.
        let is_data = matches!(area, Area::Statics | Area::Slots);
        let fits = |kind| match kind {
            RelocationKind::Address => is_data,
            RelocationKind::Distance => !is_data,
            RelocationKind::Branch | RelocationKind::Page | RelocationKind::InPage => area == Area::Code,
            RelocationKind::Offset => false,
        };
        let mut edges: Vec<_> =
            relocations.iter().map(|it| fits(it.kind).then_some(it.target)).collect::<Option<_>>()?;
        let pointers = if is_data { edges.len() as u32 } else { 0 };
        edges.sort_unstable();
        edges.dedup();
        self.add_addresses(piece, bytes, &relocations, !uses.is_empty());
        self.add_uses(uses, &edges);
        self.outline.edges.extend(edges);
        let alignment = input.sections.section(SectionIndex(section)).ok()?.sh_addralign(LE).max(1);
        self.outline.pieces.push(Piece {
            area,
            is_copy: false,
            alignment: MAX_ALIGNMENT.is_multiple_of(alignment).then_some(alignment as u8)?,
            size: bytes.len().try_into().ok()?,
            roots: roots.len() as u32,
            origins: origins.len() as u32,
            name: name.len() as u32,
            pointers,
            edges_end: self.outline.edges.len() as u32,
        });
        [bytes, roots, origins, name].iter().for_each(|part| self.contents.bytes.extend_from_slice(part));
        self.contents.counts.push(relocations.len() as u32);
        self.contents.relocations.extend(relocations);
        Some(())
    }

    /// A function with stages takes its own address only to announce them.
    fn add_addresses(&mut self, piece: usize, bytes: &[u8], relocations: &[Relocation], has_stages: bool) {
        let is_transfer = Processor::of(self.input.platform).is_transfer;
        let may_be_code = |target: TargetIndex| self.sections.get(target as usize).is_none_or(|it| it.1 == Area::Code);
        let taken = relocations.iter().filter(|it| !is_transfer(it, bytes)).map(|it| it.target);
        let mut taken: Vec<_> = taken.filter(|&it| may_be_code(it) && !(has_stages && it as usize == piece)).collect();
        taken.sort_unstable();
        taken.dedup();
        self.outline.addresses.extend(taken.into_iter().map(|target| (piece as u32, target)));
    }

    /// A last stage uses all that the function does not list.
    fn add_uses(&mut self, mut uses: Vec<StageUse>, edges: &[TargetIndex]) {
        let Some(&last) = uses.iter().max() else { return };
        uses.retain(|it| edges.binary_search(&it.target).is_ok());
        let listed: FxHashSet<_> = uses.iter().map(|it| it.target).chain([last.piece]).collect();
        let others = edges.iter().filter(|edge| !listed.contains(edge));
        uses.extend(others.map(|&target| StageUse { stage: last.stage + 1, target, is_only_call: false, ..last }));
        uses.sort_unstable();
        self.outline.uses.extend(uses);
    }

    /// What a relocation leads to, and how far into that.
    fn target(&mut self, relocation: &Rela) -> Option<(TargetIndex, u64)> {
        Some(match self.input.target(relocation)? {
            InputSymbol::Defined { section, offset } => ((*self.targets.get(section)?)?, offset),
            InputSymbol::Imported(name) => (self.import(name), 0),
        })
    }

    /// One in a section of `size` bytes.
    fn relocation(&mut self, relocation: &Rela, size: usize) -> Option<Relocation> {
        let kind = Processor::of(self.input.platform).kind_of(relocation.r_type(LE, false))?;
        let width = if kind == RelocationKind::Address { 8 } else { 4 };
        let (target, inside) = self.target(relocation)?;
        let offset = u32::try_from(relocation.r_offset.get(LE)).ok().filter(|&at| at as usize + width <= size)?;
        let addend = relocation.r_addend.get(LE).checked_add_unsigned(inside)?.try_into().ok()?;
        (kind != RelocationKind::Branch || addend == 0).then_some(Relocation { kind, offset, target, addend })
    }

    /// The digest of each piece that the object lists as a copy.
    fn copies(&self) -> Option<Vec<Option<&'a [u8; 16]>>> {
        let mut digests = vec![None; self.sections.len()];
        if let Some((SectionIndex(table), _)) = self.input.sections.section_by_name(LE, COPIES_SECTION.as_bytes()) {
            let listed = self.input.data(table)?;
            for relocation in self.input.relocations[table] {
                if let InputSymbol::Defined { section, .. } = self.input.target(relocation)?
                    && let Some(piece) = self.piece(section)
                {
                    digests[piece] = listed.get(relocation.r_offset.get(LE) as usize..)?.first_chunk();
                }
            }
        }
        Some(digests)
    }
}

#[cfg(test)]
mod tests {
    use object::write::Object;
    use object::{Architecture, BinaryFormat, Endianness, SectionKind};

    #[test]
    fn an_object_may_have_more_sections_than_its_header_can_count() {
        let mut object = Object::new(BinaryFormat::Elf, Architecture::X86_64, Endianness::Little);
        for _ in 0..70_000 {
            let section = object.add_section(Vec::new(), b".text.subsection".to_vec(), SectionKind::Text);
            object.append_section_data(section, &[0xc3], 1);
        }
        let (outline, _) = super::split(&object.write().unwrap()).unwrap();
        assert_eq!(outline.pieces.len(), 70_000);
    }
}
