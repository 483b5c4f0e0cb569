//! Writes the executable: the shell, and in parallel each object's share of each area.

use std::fs::File;
use std::io;
use std::ops::Range;
use std::os::unix::fs::FileExt;

use modc_abi::layout::Directory;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::area::{Area, ByArea};
use crate::deadlines::Deadline;
use crate::dwarf::{self, CompilationUnit, frames};
use crate::layout::Layout;
use crate::parts::{Parts, Piece, Relocation, RelocationKind};
use crate::plan::{Fate, Plan};
use crate::processor::aarch64;
use crate::resolve::Import;
use crate::share::Share;
use crate::shell::Shell;

/// About how much a thread gathers before it writes. That still fits in the processor's cache.
const BATCH_BYTES: u64 = 1 << 20;
/// In the order of the fields of a [`Directory`].
const DIRECTORY: [Area; 9] = [
    Area::Code,
    Area::Frames,
    Area::Shapes,
    Area::Places,
    Area::Origins,
    Area::Counting,
    Area::Pointers,
    Area::Statics,
    Area::Deadlines,
];
const _: () = assert!(size_of::<Directory>() == 4 + 8 * DIRECTORY.len());

impl Plan<'_> {
    /// Fills an empty regular file. The shell was linked for this plan's needs, and `share` gives that of each object.
    pub fn write(
        &self,
        shell: &Shell,
        share: impl Fn(usize) -> io::Result<Share> + Sync,
        units: &[CompilationUnit],
        file: &File,
    ) -> io::Result<()> {
        let (mut sizes, unit_starts) = (self.starts[self.objects.len()], self.unit_starts(units));
        let abbreviations = dwarf::abbreviations();
        sizes[Area::DebugAbbrev as usize] = abbreviations.len() as u64;
        for area in [Area::DebugInfo, Area::DebugRanges, Area::DebugLine] {
            sizes[area as usize] = unit_starts[units.len()][area as usize];
        }
        let layout = Layout::new(shell, &sizes).ok_or_else(|| io::Error::other("the linker's output is not sound"))?;
        // Where the file system can do it, this is quicker than finding room for each write.
        let _ = rustix::fs::fallocate(file, rustix::fs::FallocateFlags::empty(), 0, layout.size);
        shell.loaded.iter().try_for_each(|(offset, bytes)| file.write_all_at(bytes, *offset))?;
        layout.rest.iter().try_for_each(|(offset, bytes)| file.write_all_at(bytes, *offset))?;
        for (area, bytes) in [(Area::DebugFrame, frames::common(self.processor)), (Area::DebugAbbrev, abbreviations)] {
            layout.areas[area as usize].map_or(Ok(()), |start| file.write_all_at(&bytes, start.offset))?;
        }

        let externals = self.needs.externals.iter().map(Vec::as_slice).zip(shell.externals.iter().copied()).collect();
        let writer = ExecutableWriter { plan: self, layout, externals, directory: shell.directory.address };
        file.write_all_at(&writer.directory(), shell.directory.offset)?;
        if let Some(table) = writer.layout.areas[Area::Deadlines as usize] {
            file.write_all_at(&writer.deadlines(), table.offset)?;
        }
        self.batches().into_par_iter().try_for_each_init(ByArea::default, |buffers: &mut ByArea<Vec<u8>>, objects| {
            let mut starts = self.starts[objects.start];
            for (area, _) in units[objects.start].sections() {
                starts[area as usize] = unit_starts[objects.start][area as usize];
            }
            let mut batch = Batch { writer: &writer, starts: &starts, buffers };
            for object in objects {
                batch.add(object, &share(object)?)?;
                for (area, section) in units[object].sections() {
                    let start = |area: Area| writer.address(area, unit_starts[object][area as usize]);
                    section.append_to(&mut batch.buffers[area as usize], start);
                }
            }
            batch.write(file)
        })
    }

    fn batches(&self) -> Vec<Range<usize>> {
        let (mut batches, mut start) = (Vec::new(), 0);
        let before = |object: usize| self.starts[object].iter().sum::<u64>();
        for end in 1..=self.objects.len() {
            if end == self.objects.len() || before(end) - before(start) >= BATCH_BYTES {
                batches.push(std::mem::replace(&mut start, end)..end);
            }
        }
        batches
    }
}

struct ExecutableWriter<'a> {
    plan: &'a Plan<'a>,
    layout: Layout,
    externals: FxHashMap<&'a [u8], u64>,
    /// Its address.
    directory: u64,
}

impl ExecutableWriter<'_> {
    fn address(&self, area: Area, offset: u64) -> u64 {
        self.layout.areas[area as usize].map_or(0, |start| start.address) + offset
    }

    /// Nothing that is kept asks for the address of what is dropped.
    fn address_of_piece(&self, fate: Fate) -> u64 {
        match fate {
            Fate::Kept(area, offset) | Fate::Folded(area, offset) => self.address(area, offset.into()),
            Fate::Dropped => 0,
        }
    }

    fn address_of_import(&self, import: Import<'_>) -> u64 {
        match import {
            Import::Piece { object, piece } => {
                self.address_of_piece(self.plan.fates[self.plan.objects[object as usize].first + piece as usize])
            }
            Import::External(name) => self.externals.get(name).copied().unwrap_or(0),
        }
    }

    fn deadlines(&self) -> Vec<u8> {
        let piece = |piece: usize| distance(self.directory, self.address_of_piece(self.plan.fates[piece]));
        let entry = |it: &Deadline| [piece(it.function), it.stage.to_le_bytes(), it.slot.map_or([0; 4], piece)];
        self.plan.deadlines.iter().flat_map(entry).flatten().collect()
    }

    fn directory(&self) -> Vec<u8> {
        let sizes = &self.plan.starts[self.plan.objects.len()];
        let extent =
            |area| [distance(self.directory, self.address(area, 0)), (sizes[area as usize] as u32).to_le_bytes()];
        let main = distance(self.directory, self.address_of_import(self.plan.main));
        [&main[..], DIRECTORY.map(extent).as_flattened().as_flattened()].concat()
    }
}

/// The plan's limit on the size keeps it within 32 bits, and the system's linker has checked that of the gaps.
fn distance(from: u64, to: u64) -> [u8; 4] {
    (to.wrapping_sub(from) as u32).to_le_bytes()
}

/// The bytes of some objects in a row.
struct Batch<'a> {
    writer: &'a ExecutableWriter<'a>,
    /// Where each buffer goes in its area.
    starts: &'a ByArea<u64>,
    buffers: &'a mut ByArea<Vec<u8>>,
}

impl Batch<'_> {
    /// The address of the next byte of an area.
    fn next(&self, area: Area) -> u64 {
        self.writer.address(area, self.starts[area as usize] + self.buffers[area as usize].len() as u64)
    }

    fn add(&mut self, index: usize, Share(contents): &Share) -> io::Result<()> {
        let (writer, object, fates) = (self.writer, &self.writer.plan.objects[index], self.writer.plan.fates_of(index));
        let imports = object.imports.iter().map(|&import| writer.address_of_import(import));
        let targets: Vec<u64> = fates.iter().map(|&fate| writer.address_of_piece(fate)).chain(imports).collect();
        let pieces =
            object.outline.pieces.iter().zip(fates).filter_map(|(piece, fate)| fate.is_kept().then_some(piece));
        let addresses = targets.iter().zip(fates).filter_map(|(&address, fate)| fate.is_kept().then_some(address));
        let (veneers, code) = (self.next(Area::Code), &mut self.buffers[Area::Code as usize]);
        if writer.plan.has_veneers {
            code.resize(code.len() + object.veneer_bytes() as usize, writer.plan.processor.padding);
        }
        for ((piece, parts, relocations), address) in contents.of(pieces).zip(addresses) {
            let padding = (address - self.next(piece.area)) as usize;
            let buffer = &mut self.buffers[piece.area as usize];
            let start = buffer.len() + padding;
            buffer.resize(start, if piece.area == Area::Code { writer.plan.processor.padding } else { 0 });
            buffer.extend_from_slice(parts.bytes);
            for &Relocation { kind, offset, target, addend } in relocations {
                let from = address + u64::from(offset);
                let mut to = targets[target as usize].wrapping_add_signed(addend.into());
                if kind == RelocationKind::Branch && !aarch64::reaches(from, to) {
                    to = self.veneer(veneers + aarch64::VENEER_BYTES * u64::from(target), from, to)?;
                }
                self.relocate(piece.area, start + offset as usize, kind, from, to);
            }
            self.describe(piece, address, &parts);
        }
        // An object whose functions all gave way to others' has only padding.
        let end = writer.address(Area::Code, writer.plan.starts[index + 1][Area::Code as usize]);
        let (padding, code) = (end - self.next(Area::Code), &mut self.buffers[Area::Code as usize]);
        code.resize(code.len() + padding as usize, writer.plan.processor.padding);
        Ok(())
    }

    /// Writes the veneer at `address` for a call, and gives that address.
    fn veneer(&mut self, address: u64, from: u64, to: u64) -> io::Result<u64> {
        if !self.writer.plan.has_veneers || !aarch64::reaches(from, address) {
            return Err(io::Error::other("a module has more than the 128 MB of code that a call can pass over"));
        }
        let (back, code) = (self.next(Area::Code) - address, &mut self.buffers[Area::Code as usize]);
        let at = code.len() - back as usize;
        aarch64::write_veneer(&mut code[at..], address, to);
        Ok(address)
    }

    /// The field is at `at` in its area's buffer, and has the address `from`.
    fn relocate(&mut self, area: Area, at: usize, kind: RelocationKind, from: u64, to: u64) {
        let (field, directory) = (&mut self.buffers[area as usize][at..], self.writer.directory);
        match kind {
            RelocationKind::Distance => field[..4].copy_from_slice(&distance(from, to)),
            RelocationKind::Branch => aarch64::set_branch(field, from, to),
            RelocationKind::Page => aarch64::set_page(field, from, to),
            RelocationKind::InPage => aarch64::set_in_page(field, to),
            RelocationKind::Offset => unreachable!("only DWARF has these"),
            RelocationKind::Address => {
                field[..8].copy_from_slice(&to.wrapping_sub(directory).to_le_bytes());
                self.buffers[Area::Pointers as usize].extend(distance(directory, from));
            }
        }
    }

    /// Adds what the runtime and debuggers know of a piece.
    fn describe(&mut self, piece: &Piece, address: u64, &Parts { roots, origins, name, .. }: &Parts<'_>) {
        if let Some(calls) = roots.get(4..) {
            let function = distance(self.next(Area::Frames), address);
            self.buffers[Area::Frames as usize].extend(function);
            self.buffers[Area::Frames as usize].extend_from_slice(calls);
        }
        if !origins.is_empty() {
            let function = distance(self.next(Area::Origins), address);
            let header = [function, piece.size.to_le_bytes(), piece.origins.to_le_bytes()];
            [header.as_flattened(), origins]
                .iter()
                .for_each(|it| self.buffers[Area::Origins as usize].extend_from_slice(it));
        }
        let is_function = piece.area == Area::Code;
        if is_function {
            let common = self.writer.address(Area::DebugFrame, 0) as u32;
            frames::frame(
                &mut self.buffers[Area::DebugFrame as usize],
                self.writer.plan.processor,
                common,
                address,
                piece.size,
            );
        }
        if !name.is_empty() {
            let section = self.writer.layout.areas[piece.area as usize].map_or(0, |start| start.section);
            let at = self.next(Area::Names) as u32;
            frames::symbol(&mut self.buffers[Area::Symbols as usize], at, is_function, section, address, piece.size);
            self.buffers[Area::Names as usize].extend_from_slice(name);
            self.buffers[Area::Names as usize].push(0);
        }
    }

    /// Leaves the buffers empty.
    fn write(self, file: &File) -> io::Result<()> {
        for ((buffer, start), area) in self.buffers.iter_mut().zip(self.starts).zip(self.writer.layout.areas) {
            area.map_or(Ok(()), |area| file.write_all_at(buffer, area.offset + start))?;
            buffer.clear();
        }
        Ok(())
    }
}
