//! Fits a program's areas into its shell.
//!
//! Those that are loaded go into the gaps. The shell's other sections are laid out anew after all that is loaded, and
//! the program's symbols and DWARF join those of their names.

use std::mem::offset_of;

use object::read::elf::SectionHeader;
use object::{LittleEndian as LE, U32, U64, elf, pod};

use crate::area::{Area, ByArea, LOADED, UNLOADED};
use crate::dwarf::frames::SYMBOL_BYTES;
use crate::shell::{DEBUG_PROBE, LoadedAddress, Section, Shell};

type FileHeader = elf::FileHeader64<LE>;
type Header = elf::SectionHeader64<LE>;

pub struct Layout {
    /// The address of an area that is not loaded is its offset in its section. One that is stripped has no location.
    pub areas: ByArea<Option<LoadedAddress>>,
    /// What the file holds besides the areas and [`Shell::loaded`], by offset. It is written after that.
    pub rest: Vec<(u64, Vec<u8>)>,
    pub size: u64,
}

impl Layout {
    pub fn new(shell: &Shell, sizes: &ByArea<u64>) -> Option<Layout> {
        let (last_start, last) = shell.loaded.last()?;
        let mut layout = Layout { areas: ByArea::default(), rest: Vec::new(), size: last_start + last.len() as u64 };
        for ((_, areas), mut locate) in LOADED.into_iter().zip(shell.gaps) {
            for &area in areas {
                layout.areas[area as usize] = Some(locate);
                let size = sizes[area as usize].next_multiple_of(8);
                (locate.address, locate.offset) = (locate.address + size, locate.offset + size);
            }
        }

        let mut headers = Vec::new();
        for (section, index) in with_debug_sections(shell)?.into_iter().zip(0..) {
            let mut header = *pod::from_bytes::<Header>(&section.header).ok()?.0;
            if let Some(contents) = section.contents {
                let area = UNLOADED.iter().find(|(name, _)| *name == section.name).map(|&(_, area)| area);
                layout.append(
                    &mut header,
                    index,
                    contents.into_vec(),
                    area.map(|area| (area, sizes[area as usize])),
                )?;
            }
            headers.push(header);
        }
        let (table, bytes) = (layout.size.next_multiple_of(8), pod::bytes_of_slice(&headers).to_vec());
        layout.size = table + bytes.len() as u64;
        layout.rest.extend([
            (table, bytes),
            (offset_of!(FileHeader, e_shoff) as u64, table.to_le_bytes().to_vec()),
            (offset_of!(FileHeader, e_shnum) as u64, (headers.len() as u16).to_le_bytes().to_vec()),
        ]);
        Some(layout)
    }

    /// Puts a section at the end of the file, with room for an area of some size.
    fn append(
        &mut self,
        header: &mut Header,
        section: u16,
        mut bytes: Vec<u8>,
        room: Option<(Area, u64)>,
    ) -> Option<()> {
        let start = self.size.next_multiple_of(header.sh_addralign(LE).max(1));
        self.size = start + bytes.len() as u64;
        if let Some((area, size)) = room {
            if area == Area::Symbols {
                // The local symbols come first, after the empty one, and the header counts them.
                self.rest.push((start + SYMBOL_BYTES as u64 + size, bytes.get(SYMBOL_BYTES..)?.to_vec()));
                bytes.truncate(SYMBOL_BYTES);
                header.sh_info.set(LE, header.sh_info(LE) + (size / SYMBOL_BYTES as u64) as u32);
            }
            let address = bytes.len() as u64;
            self.areas[area as usize] = Some(LoadedAddress { section, address, offset: start + address });
            self.size += size;
        }
        self.rest.push((start, bytes));
        header.sh_offset.set(LE, start);
        header.sh_size.set(LE, self.size - start);
        Some(())
    }
}

/// The shell's sections, and an empty one for each area of DWARF that it lacks, unless DWARF is stripped.
fn with_debug_sections(shell: &Shell) -> Option<Vec<Section>> {
    let has = |name| shell.sections.iter().any(|section| section.name == name);
    let names = pod::from_bytes::<FileHeader>(&shell.loaded.first()?.1).ok()?.0.e_shstrndx.get(LE);
    let mut sections = shell.sections.clone();
    for (name, _) in UNLOADED.into_iter().filter(|&(name, area)| area.is_debug() && has(DEBUG_PROBE) && !has(name)) {
        let names = sections.get_mut(usize::from(names))?.contents.as_mut()?;
        let header = Header {
            sh_name: U32::new(LE, names.len() as u32),
            sh_type: U32::new(LE, elf::SHT_PROGBITS),
            sh_addralign: U64::new(LE, 1),
            ..*pod::from_bytes(&[0; size_of::<Header>()]).ok()?.0
        };
        names.extend(name.bytes().chain([0]));
        let header = pod::bytes_of(&header).to_vec().into();
        sections.push(Section { name: name.to_owned(), header, contents: Some(Default::default()) });
    }
    Some(sections)
}
