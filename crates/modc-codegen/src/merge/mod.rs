//! Joins the objects of a program into one, for the system's linker.
//!
//! That linker is slow with a section for each function. So this keeps the sections that the entry point reaches,
//! with one of each set of equal copies, lays those of a kind end to end, and resolves the calls between them. What is
//! left to the linker is a dozen sections, the addresses in data and tables, and the calls of the runtime and of C.
//! Only x86-64 is linked.

mod fold;

use cranelift_object::object::read::elf::{FileHeader, SectionHeader, SectionTable, Sym, SymbolTable};
use cranelift_object::object::write::{self, Object, SectionId, SymbolId, SymbolSection};
use cranelift_object::object::{
    Architecture, BinaryFormat, Endianness, LittleEndian as LE, RelocationFlags, SectionKind, SymbolFlags, SymbolIndex,
    SymbolKind, SymbolScope, elf,
};
use modc_low::MAIN_SYMBOL;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::object::{make_common, tables};
use crate::x64;

type Elf = elf::FileHeader64<LE>;

/// A section whose name starts with one of these joins the section of that name.
const JOINED: [&str; 4] = [".text", ".rodata", ".data.rel.ro", ".data"];
/// `int3`, between functions.
const PADDING: u8 = 0xcc;

struct Input<'a> {
    bytes: &'a [u8],
    sections: SectionTable<'a, Elf>,
    symbols: SymbolTable<'a, Elf>,
    /// By section.
    relocations: Vec<&'a [elf::Rela64<LE>]>,
    /// By symbol.
    targets: Vec<Target<'a>>,
}

#[derive(Clone, Copy)]
enum Target<'a> {
    Defined { input: u32, section: u32, offset: u64 },
    External(&'a [u8]),
}

impl<'a> Input<'a> {
    fn parse(bytes: &'a [u8], input: u32) -> Option<Input<'a>> {
        let sections = Elf::parse(bytes).ok()?.sections(LE, bytes).ok()?;
        let symbols = sections.symbols(LE, bytes, elf::SHT_SYMTAB).ok()?;
        let mut relocations = vec![&[][..]; sections.len()];
        for section in sections.iter() {
            if let Some((entries, _)) = section.rela(LE, bytes).ok()? {
                *relocations.get_mut(section.sh_info(LE) as usize)? = entries;
            }
        }
        let target = |(index, symbol): (SymbolIndex, &'a elf::Sym64<LE>)| {
            Some(match symbols.symbol_section(LE, symbol, index).ok()? {
                Some(section) => Target::Defined { input, section: section.0 as u32, offset: symbol.st_value(LE) },
                None => Target::External(symbols.symbol_name(LE, symbol).ok()?),
            })
        };
        let targets = symbols.enumerate().map(target).collect::<Option<_>>()?;
        Some(Input { bytes, sections, symbols, relocations, targets })
    }

    fn exports(&self) -> impl Iterator<Item = (&'a [u8], Target<'a>)> {
        let defined = self.symbols.iter().zip(&self.targets).filter(|(it, _)| !it.is_local() && !it.is_undefined(LE));
        defined.filter_map(|(symbol, target)| Some((self.symbols.symbol_name(LE, symbol).ok()?, *target)))
    }

    fn target(&self, relocation: &elf::Rela64<LE>) -> Target<'a> {
        self.targets[relocation.r_sym(LE, false) as usize]
    }
}

/// Gives `None` if one of the objects is not from [`crate::emit_object`].
pub fn merge(objects: &[impl AsRef<[u8]> + Sync]) -> Option<Vec<u8>> {
    let parsed = objects.par_iter().enumerate().map(|(index, bytes)| Input::parse(bytes.as_ref(), index as u32));
    let mut inputs: Vec<Input<'_>> = parsed.collect::<Option<_>>()?;
    let exports: FxHashMap<&[u8], Target<'_>> = inputs.iter().flat_map(Input::exports).collect();
    inputs.par_iter_mut().flat_map_iter(|input| &mut input.targets).for_each(|target| {
        if let Target::External(name) = target {
            *target = exports.get(name).copied().unwrap_or(*target);
        }
    });

    let mut reached = reach(&inputs, *exports.get(MAIN_SYMBOL.as_bytes())?);
    let mut output = Output {
        object: Object::new(BinaryFormat::Elf, Architecture::X86_64, Endianness::Little),
        sections: Vec::new(),
        places: Vec::new(),
        folded: fold::fold(&inputs, &mut reached),
        externals: FxHashMap::default(),
        functions: Vec::new(),
    };
    inputs.iter().zip(reached).try_for_each(|(input, reached)| output.place(input, &reached))?;
    for (index, input) in inputs.iter().enumerate() {
        output.name(index, input)?;
        output.relocate(index, input)?;
    }
    output.finish()
}

/// By input and section, whether relocations lead there from `root`.
fn reach(inputs: &[Input<'_>], root: Target<'_>) -> Vec<Vec<bool>> {
    let mut reached: Vec<Vec<bool>> = inputs.iter().map(|input| vec![false; input.sections.len()]).collect();
    let mut work = vec![root];
    while let Some(target) = work.pop() {
        if let Target::Defined { input, section, .. } = target
            && !std::mem::replace(&mut reached[input as usize][section as usize], true)
        {
            let input = &inputs[input as usize];
            work.extend(input.relocations[section as usize].iter().map(|relocation| input.target(relocation)));
        }
    }
    reached
}

struct Joined<'a> {
    name: &'a str,
    id: SectionId,
    symbol: SymbolId,
    alignment: u64,
    bytes: Vec<u8>,
}

struct Output<'a> {
    object: Object<'a>,
    sections: Vec<Joined<'a>>,
    /// By input and section, if it is kept: the index of the section that it joined, and its offset there.
    places: Vec<Vec<Option<(usize, u64)>>>,
    /// The section that stands in for each copy that is not kept.
    folded: FxHashMap<fold::Section, fold::Section>,
    externals: FxHashMap<&'a [u8], SymbolId>,
    functions: Vec<tables::Span>,
}

impl<'a> Output<'a> {
    fn place(&mut self, input: &Input<'a>, reached: &[bool]) -> Option<()> {
        let is_used = reached.contains(&true);
        let mut places = vec![None; reached.len()];
        for (index, section) in input.sections.iter().enumerate() {
            let flags = section.sh_flags(LE) as u32;
            let is_debug = flags == 0 && section.sh_type(LE) == elf::SHT_PROGBITS && section.sh_size(LE) > 0;
            if !(reached[index] || flags & elf::SHF_GNU_RETAIN != 0 || is_debug && is_used) {
                continue;
            }
            let at = self.section(str::from_utf8(input.sections.section_name(LE, section).ok()?).ok()?, flags);
            let (joined, alignment) = (&mut self.sections[at], section.sh_addralign(LE).max(1));
            let (offset, is_code) =
                ((joined.bytes.len() as u64).next_multiple_of(alignment), flags & elf::SHF_EXECINSTR != 0);
            joined.alignment = joined.alignment.max(alignment);
            joined.bytes.resize(offset as usize, if is_code { PADDING } else { 0 });
            joined.bytes.extend_from_slice(section.data(LE, input.bytes).ok()?);
            places[index] = Some((at, offset));
            if is_code {
                self.functions.push(tables::Span { symbol: joined.symbol, offset, size: section.sh_size(LE) as u32 });
            }
        }
        self.places.push(places);
        Some(())
    }

    /// The index of the section that one with this name and these flags joins.
    fn section(&mut self, name: &'a str, flags: u32) -> usize {
        let name = JOINED.into_iter().find(|prefix| name.starts_with(prefix)).unwrap_or(name);
        self.sections.iter().position(|joined| joined.name == name).unwrap_or_else(|| {
            let flags = if flags & elf::SHF_ALLOC == 0 { flags } else { flags | elf::SHF_GNU_RETAIN };
            let id = tables::section(&mut self.object, name, SectionKind::Other, flags);
            let symbol = self.object.section_symbol(id);
            self.sections.push(Joined { name, id, symbol, alignment: 1, bytes: Vec::new() });
            self.sections.len() - 1
        })
    }

    /// Copies the symbols that a debugger shows. The linker sees only the entry point, and the variables for C.
    fn name(&mut self, index: usize, input: &Input<'a>) -> Option<()> {
        for variable in input.symbols.iter().filter(|symbol| symbol.is_common(LE)) {
            let symbol = self.external(input.symbols.symbol_name(LE, variable).ok()?);
            make_common(self.object.symbol_mut(symbol));
        }
        let symbols = input.symbols.iter().zip(&input.targets);
        let is_named =
            |it: &elf::Sym64<LE>| !it.is_undefined(LE) && matches!(it.st_type(), elf::STT_FUNC | elf::STT_OBJECT);
        for (symbol, target) in symbols.filter(|(symbol, _)| is_named(symbol)) {
            let Target::Defined { section, offset, .. } = *target else { continue };
            let Some((at, start)) = self.places[index][section as usize] else { continue };
            let name = input.symbols.symbol_name(LE, symbol).ok()?;
            if !name.starts_with(b".L") {
                self.object.add_symbol(write::Symbol {
                    value: start + offset,
                    size: symbol.st_size(LE),
                    kind: if symbol.st_type() == elf::STT_FUNC { SymbolKind::Text } else { SymbolKind::Data },
                    scope: if name == MAIN_SYMBOL.as_bytes() { SymbolScope::Dynamic } else { SymbolScope::Compilation },
                    section: SymbolSection::Section(self.sections[at].id),
                    ..undefined(name)
                });
            }
        }
        Some(())
    }

    fn external(&mut self, name: &'a [u8]) -> SymbolId {
        *self.externals.entry(name).or_insert_with(|| self.object.add_symbol(undefined(name)))
    }

    /// Where a relocation in the joined section `from` finds its target. DWARF describes only a function's own code.
    fn destination(&self, target: fold::Section, from: usize) -> Option<(usize, u64)> {
        let place = |(input, section): fold::Section| self.places[input as usize][section as usize];
        let stand_in = || self.folded.get(&target).filter(|_| !self.sections[from].name.starts_with(".debug"));
        place(target).or_else(|| place(*stand_in()?))
    }

    fn relocate(&mut self, index: usize, input: &Input<'a>) -> Option<()> {
        for (section, relocations) in input.relocations.iter().enumerate() {
            let Some((at, start)) = self.places[index][section] else { continue };
            for relocation in relocations.iter().filter(|it| it.r_type(LE, false) != elf::R_X86_64_NONE) {
                let (r_type, offset) = (relocation.r_type(LE, false), start + relocation.r_offset.get(LE));
                let mut addend = relocation.r_addend.get(LE);
                let symbol = match input.target(relocation) {
                    Target::External(name) => self.external(name),
                    Target::Defined { input, section, offset: inside } => {
                        let Some((to, start)) = self.destination((input, section), at) else {
                            // DWARF of a function that was dropped. Two zeros would end a list of ranges.
                            self.sections[at].bytes[offset as usize] =
                                u8::from(self.sections[at].name == ".debug_ranges");
                            continue;
                        };
                        addend += (start + inside) as i64;
                        if to == at && matches!(r_type, elf::R_X86_64_PC32 | elf::R_X86_64_PLT32) {
                            let distance = i32::try_from(addend - offset as i64).ok()?;
                            self.sections[at].bytes[offset as usize..][..4].copy_from_slice(&distance.to_le_bytes());
                            continue;
                        }
                        self.sections[to].symbol
                    }
                };
                let relocation = write::Relocation { offset, symbol, addend, flags: RelocationFlags::Elf { r_type } };
                self.object.add_relocation(self.sections[at].id, relocation).ok()?;
            }
        }
        Some(())
    }

    fn finish(mut self) -> Option<Vec<u8>> {
        for joined in self.sections {
            self.object.set_section_data(joined.id, joined.bytes, joined.alignment);
        }
        tables::unwind(&mut self.object, &self.functions, &x64::MACHINE).ok()?;
        // Without it the linker would make the stack executable.
        tables::section(&mut self.object, ".note.GNU-stack", SectionKind::Other, 0);
        self.object.flags = tables::FILE_FLAGS;
        self.object.write().ok()
    }
}

fn undefined(name: &[u8]) -> write::Symbol {
    write::Symbol {
        name: name.to_vec(),
        value: 0,
        size: 0,
        kind: SymbolKind::Unknown,
        scope: SymbolScope::Unknown,
        weak: false,
        section: SymbolSection::Undefined,
        flags: SymbolFlags::None,
    }
}
