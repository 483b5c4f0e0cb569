//! Decides, from the outlines alone, what an executable keeps of each object and where.
//!
//! It keeps the pieces that the entry point reaches, with the first of each set of equal copies, and lays those of an
//! area end to end in the order of the objects. Nothing depends on an earlier link.

use std::collections::BTreeSet;
use std::collections::hash_map::Entry;

use modc_abi::{layout, origins};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Error;
use crate::area::{Area, ByArea, LOADED, MAX_ALIGNMENT};
use crate::deadlines::{self, Deadline};
use crate::dwarf::frames;
use crate::parts::{Outline, Piece};
use crate::processor::Processor;
use crate::resolve::{Import, Object, resolve};
use crate::shell::Needs;

/// An area's bytes must be within reach of 32 bits from all others.
const MAX_BYTES: u64 = 2_000_000_000;

pub struct Plan<'a> {
    pub(crate) processor: &'static Processor,
    /// Whether the code of each object starts with its [veneers](aarch64).
    pub(crate) has_veneers: bool,
    pub(crate) objects: Vec<Object<'a>>,
    /// Where the bytes of each object start in each area, and then where the last one's end.
    pub(crate) starts: Vec<ByArea<u64>>,
    /// For the pieces of all objects in a row.
    pub(crate) fates: Vec<Fate>,
    pub(crate) main: Import<'a>,
    pub(crate) deadlines: Vec<Deadline>,
    pub(crate) needs: Needs,
    /// The id of each module with its object, sorted.
    pub(crate) modules: Vec<(u32, usize)>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Fate {
    Dropped,
    /// At this offset in its area.
    Kept(Area, u32),
    /// An equal copy that is kept there stands in for it.
    Folded(Area, u32),
}

impl Fate {
    pub fn is_kept(&self) -> bool {
        matches!(self, Fate::Kept(..))
    }
}

impl<'a> Plan<'a> {
    pub fn new(outlines: &[&'a Outline]) -> Result<Plan<'a>, Error> {
        Plan::keeping(outlines, false)
    }

    /// If it keeps `all`, that includes what nothing reaches.
    pub(crate) fn keeping(outlines: &[&'a Outline], all: bool) -> Result<Plan<'a>, Error> {
        let platform = outlines.first().map(|outline| outline.platform).unwrap_or_default();
        if outlines.iter().any(|outline| outline.platform != platform) {
            return Err(Error::new("the objects are for different processors".to_owned(), None));
        }
        let processor = Processor::of(platform);
        let (objects, main) = resolve(outlines);
        let (reached, externals) = if all { everything(&objects) } else { reach(&objects, main) };
        let variables: BTreeSet<_> = outlines.iter().flat_map(|outline| outline.variables.iter()).collect();
        let place = |has_veneers| place(&objects, &reached, processor, has_veneers);
        let ((mut fates, mut starts), deadlines) =
            rayon::join(|| place(false), || deadlines::find(&objects, &reached, main));
        // The other half of the reach is for whatever the system's linker puts between the gap and the placeholder's
        // jumps.
        let has_veneers = processor.reach.is_some_and(|reach| starts[objects.len()][Area::Code as usize] > reach / 2);
        if has_veneers {
            (fates, starts) = place(true);
        }
        starts[objects.len()][Area::Deadlines as usize] = (deadlines.len() * size_of::<layout::Deadline>()) as u64;
        let sizes = starts[objects.len()];
        if sizes.iter().sum::<u64>() > MAX_BYTES {
            return Err(Error::new("the executable would have more than 2 GB".to_owned(), None));
        }
        let needs = Needs {
            platform,
            gaps: LOADED
                .map(|(_, areas)| with_room(areas.iter().map(|&it| sizes[it as usize].next_multiple_of(8)).sum())),
            externals: externals.into_iter().map(<[u8]>::to_vec).collect(),
            variables: variables.into_iter().map(<[u8]>::to_vec).collect(),
        };
        let mut modules: Vec<_> =
            outlines.iter().zip(0..).filter_map(|(it, object)| Some((it.module?, object))).collect();
        modules.sort_unstable();
        Ok(Plan { processor, has_veneers, objects, starts, fates, main, deadlines, needs, modules })
    }

    /// All that the shell of this executable depends on, apart from the C code and the system.
    pub fn needs(&self) -> &Needs {
        &self.needs
    }

    pub(crate) fn fates_of(&self, object: usize) -> &[Fate] {
        let Object { outline, first, .. } = self.objects[object];
        &self.fates[first..][..outline.pieces.len()]
    }
}

/// Rounds a size up by less than a 64th, or than 512 bytes, so that most edits leave it as it is.
fn with_room(size: u64) -> u64 {
    size.max(1).next_multiple_of((size.next_power_of_two() / 128).max(512))
}

/// For each piece, whether edges lead there from `root`; and the external names that they lead to.
fn reach<'a>(objects: &[Object<'a>], root: Import<'a>) -> (Vec<bool>, BTreeSet<&'a [u8]>) {
    let mut reached = vec![false; objects.last().map_or(0, |last| last.first + last.outline.pieces.len())];
    let mut followed: Vec<_> = objects.iter().map(|object| vec![false; object.imports.len()]).collect();
    let (mut externals, mut imports, mut inside) = (FxHashSet::default(), vec![root], Vec::new());
    // It stays in one object for as long as it can, which the processor's cache rewards.
    while let Some(import) = imports.pop() {
        let (object, followed) = match import {
            Import::External(name) => {
                externals.insert(name);
                continue;
            }
            Import::Piece { object, piece } => {
                inside.push(piece);
                (&objects[object as usize], &mut followed[object as usize])
            }
        };
        while let Some(target) = inside.pop().map(|target| target as usize) {
            match target.checked_sub(object.outline.pieces.len()) {
                Some(import) if !std::mem::replace(&mut followed[import], true) => imports.push(object.imports[import]),
                None if !std::mem::replace(&mut reached[object.first + target], true) => {
                    inside.extend_from_slice(object.outline.edges(target));
                }
                _ => {}
            }
        }
    }
    (reached, externals.into_iter().collect())
}

/// Like [`reach`], from every piece.
fn everything<'a>(objects: &[Object<'a>]) -> (Vec<bool>, BTreeSet<&'a [u8]>) {
    let imports = objects.iter().flat_map(|object| &object.imports);
    let externals = imports.filter_map(|import| if let Import::External(name) = import { Some(*name) } else { None });
    (vec![true; objects.iter().map(|object| object.outline.pieces.len()).sum()], externals.collect())
}

/// Gives [`Plan::fates`] and [`Plan::starts`].
fn place(
    objects: &[Object<'_>],
    reached: &[bool],
    processor: &Processor,
    has_veneers: bool,
) -> (Vec<Fate>, Vec<ByArea<u64>>) {
    let (mut fates, mut starts) = (Vec::with_capacity(reached.len()), Vec::with_capacity(objects.len() + 1));
    let (mut ends, mut copies) = (ByArea::<u64>::default(), FxHashMap::default());
    ends[Area::DebugFrame as usize] = frames::common(processor).len() as u64;
    for object @ &Object { outline, first, .. } in objects {
        starts.push(ends);
        ends[Area::Code as usize] += if has_veneers { object.veneer_bytes() } else { 0 };
        let reached = &reached[first..][..outline.pieces.len()];
        if outline.pieces.iter().zip(reached).any(|(piece, &is_reached)| is_reached && piece.area == Area::Code) {
            // The distances between its functions then depend on no other object, and so neither does its DWARF.
            ends[Area::Code as usize] = ends[Area::Code as usize].next_multiple_of(MAX_ALIGNMENT);
        }
        let mut classes = outline.classes.as_chunks().0.iter();
        for (piece, &is_reached) in outline.pieces.iter().zip(reached) {
            let class = piece.is_copy.then(|| classes.next()).flatten().map(|&class| u128::from_le_bytes(class));
            let is_wanted = is_reached || piece.area.is_table();
            fates.push(match class.filter(|_| is_wanted).map(|class| copies.entry(class)) {
                Some(Entry::Occupied(equal)) => Fate::Folded(piece.area, *equal.get()),
                Some(Entry::Vacant(entry)) => Fate::Kept(piece.area, *entry.insert(add(piece, processor, &mut ends))),
                None if is_wanted => Fate::Kept(piece.area, add(piece, processor, &mut ends)),
                None => Fate::Dropped,
            });
        }
    }
    starts.push(ends);
    (fates, starts)
}

/// Makes room for a piece and all that goes with it, and gives its offset.
fn add(piece: &Piece, processor: &Processor, ends: &mut ByArea<u64>) -> u32 {
    let offset = ends[piece.area as usize].next_multiple_of(piece.alignment.into());
    ends[piece.area as usize] = offset + u64::from(piece.size);
    ends[Area::Frames as usize] += u64::from(piece.roots);
    if piece.origins > 0 {
        ends[Area::Origins as usize] += origins::HEADER_BYTES as u64 + u64::from(piece.origins);
    }
    ends[Area::Pointers as usize] += 4 * u64::from(piece.pointers);
    if piece.area == Area::Code {
        ends[Area::DebugFrame as usize] += u64::from(frames::frame_bytes(processor));
    }
    if piece.name > 0 {
        ends[Area::Symbols as usize] += frames::SYMBOL_BYTES as u64;
        ends[Area::Names as usize] += u64::from(piece.name) + 1;
    }
    offset as u32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gap_holds_its_contents_with_little_to_spare() {
        for size in (0..28).flat_map(|bits| [(1 << bits) - 1, 1 << bits, (1 << bits) + 1, 3 << bits]) {
            let gap = with_room(size);
            assert!(gap > 0 && gap >= size && gap - size <= (size / 64).max(512), "{size} in {gap}");
        }
    }
}
