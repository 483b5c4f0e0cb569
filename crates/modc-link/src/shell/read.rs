//! Finds the gaps and the external names in what the system's linker wrote.

use modc_abi::layout::{DIRECTORY_SYMBOL, Directory};
use object::read::elf::{FileHeader, ProgramHeader, SectionHeader, SectionTable};
use object::{LittleEndian as LE, elf, pod};
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use super::placeholder::Needs;
use crate::area::{LOADED, MAX_ALIGNMENT};

#[derive(Serialize, Deserialize)]
pub struct Shell {
    /// All that is loaded but for the gaps, by its offset in the file.
    pub(crate) loaded: Vec<(u64, ByteBuf)>,
    pub(crate) sections: Vec<Section>,
    pub(crate) directory: LoadedAddress,
    pub(crate) gaps: [LoadedAddress; LOADED.len()],
    /// The address that code uses for each of [`Needs::externals`].
    pub(crate) externals: Vec<u64>,
}

/// A place in a loaded section.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct LoadedAddress {
    pub section: u16,
    pub address: u64,
    /// In the file.
    pub offset: u64,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Section {
    pub name: String,
    /// As ELF has it.
    pub header: ByteBuf,
    /// Unless it is loaded.
    pub contents: Option<ByteBuf>,
}

type Elf = elf::FileHeader64<LE>;

/// Gives `None` unless the file holds the placeholder as it was given.
pub fn shell(bytes: &[u8], needs: &Needs) -> Option<Shell> {
    let header = Elf::parse(bytes).ok()?;
    let table = header.sections(LE, bytes).ok().filter(|table| table.len() < usize::from(elf::SHN_LORESERVE) / 2)?;
    let (_, listing) = table.section_by_name(LE, DIRECTORY_SYMBOL.as_bytes())?;
    let directory = locate(&table, listing.sh_addr(LE), listing.sh_size(LE))?;
    let distances = listing.data(LE, bytes).ok()?.get(size_of::<Directory>()..)?.as_chunks().0;
    let fields = (directory.address + size_of::<Directory>() as u64..).step_by(4);
    let address = |(field, &distance): (u64, _)| field.wrapping_add_signed(i32::from_le_bytes(distance).into());
    let mut addresses = fields.zip(distances).map(address);

    let (mut gaps, mut cuts) = ([LoadedAddress::default(); LOADED.len()], Vec::new());
    for (gap, size) in gaps.iter_mut().zip(needs.gaps) {
        *gap = locate(&table, addresses.next().filter(|start| start.is_multiple_of(MAX_ALIGNMENT))?, size)?;
        let contents = bytes.get(gap.offset as usize..)?.get(..size as usize)?;
        (contents.iter().fold(0, |all, byte| all | byte) == 0).then(|| cuts.push((gap.offset, size)))?;
    }
    let externals: Vec<_> = addresses.collect();
    if externals.len() != needs.externals.len() {
        return None;
    }

    let segments = header.program_headers(LE, bytes).ok()?.iter();
    let end = segments.map(|segment| segment.p_offset(LE).saturating_add(segment.p_filesz(LE))).max()?;
    cuts.sort_unstable();
    let (mut loaded, mut start) = (Vec::new(), 0);
    for (offset, size) in cuts.into_iter().chain([(end, 0)]) {
        loaded.push((start, bytes.get(start as usize..offset as usize)?.to_vec().into()));
        start = offset + size;
    }
    let section = |header: &elf::SectionHeader64<LE>| {
        let is_unloaded = header.sh_flags(LE) & u64::from(elf::SHF_ALLOC) == 0 && header.sh_type(LE) != elf::SHT_NULL;
        Some(Section {
            name: String::from_utf8_lossy(table.section_name(LE, header).ok()?).into_owned(),
            header: pod::bytes_of(header).to_vec().into(),
            contents: if is_unloaded { Some(header.data(LE, bytes).ok()?.to_vec().into()) } else { None },
        })
    };
    Some(Shell { loaded, sections: table.iter().map(section).collect::<Option<_>>()?, directory, gaps, externals })
}

/// Where the file has the `size` bytes that are loaded at `address`.
fn locate(table: &SectionTable<'_, Elf>, address: u64, size: u64) -> Option<LoadedAddress> {
    table.enumerate().find_map(|(index, section)| {
        let inside = address.checked_sub(section.sh_addr(LE))?;
        let is_loaded =
            section.sh_flags(LE) & u64::from(elf::SHF_ALLOC) != 0 && section.sh_type(LE) == elf::SHT_PROGBITS;
        let offset = section.sh_offset(LE).checked_add(inside)?;
        (is_loaded && inside.checked_add(size)? <= section.sh_size(LE)).then_some(LoadedAddress {
            section: index.0 as u16,
            address,
            offset,
        })
    })
}
