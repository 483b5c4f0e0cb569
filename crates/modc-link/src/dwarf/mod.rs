//! The program's DWARF, which is made from the tables that the runtime reads for its backtraces.
//!
//! An object holds no line of another module, so that moving text in one recompiles no other. Only linking can join the
//! origins of a clone with the places of the module that wrote it. It makes a [`CompilationUnit`] for each object,
//! which holds for as long as that object and the places of those modules do.
//!
//! | in | makes |
//! | --- | --- |
//! | `sources` | the names, files and lines of a unit's functions |
//! | `entries` | `.debug_info` and `.debug_rnglists`: each function, and the calls that were inlined into it |
//! | `lines` | `.debug_line` |
//! | `frames` | `.debug_frame` and the symbols, at every link |

mod entries;
pub(crate) mod frames;
mod lines;
mod section;
mod sources;

use std::io;

use modc_abi::origins::Origins;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::Xxh3;

use crate::area::{Area, ByArea};
use crate::plan::{Fate, Plan};
use crate::share::Share;
pub(crate) use entries::abbreviations;
pub(crate) use section::DebugSection;
use sources::{LinkedFunction, Sources};

/// The DWARF of the functions that are kept of one object.
#[derive(Default, Serialize, Deserialize)]
pub struct CompilationUnit {
    info: DebugSection,
    ranges: DebugSection,
    lines: DebugSection,
}

impl CompilationUnit {
    pub(crate) fn sections(&self) -> [(Area, &DebugSection); 3] {
        [(Area::DebugInfo, &self.info), (Area::DebugRanges, &self.ranges), (Area::DebugLine, &self.lines)]
    }
}

impl Plan<'_> {
    /// A hash of the places that the unit of this object is made from. With the object and its [`Plan::choice`], that
    /// decides the unit.
    pub fn places_digest(&self, object: usize) -> u128 {
        let mut hasher = Xxh3::new();
        for other in self.objects[object].outline.mentioned.iter().flat_map(|&module| self.objects_of(module)) {
            hasher.update(&self.objects[other].outline.places_digest.to_le_bytes());
        }
        hasher.digest128()
    }

    /// Those whose module has this id.
    fn objects_of(&self, module: u32) -> impl Iterator<Item = usize> {
        let later = &self.modules[self.modules.partition_point(|it| it.0 < module)..];
        later.iter().take_while(move |it| it.0 == module).map(|it| it.1)
    }

    /// `places` gives the [`crate::Contents::places`] of any object.
    pub fn unit<'a>(
        &self,
        object: usize,
        Share(contents): &Share,
        places: &dyn Fn(usize) -> io::Result<&'a [u8]>,
    ) -> io::Result<CompilationUnit> {
        let Some(first) = self.first_function(object) else { return Ok(CompilationUnit::default()) };
        let pieces = self.objects[object].outline.pieces.iter().zip(self.fates_of(object));
        let kept = pieces.filter(|(_, fate)| fate.is_kept());
        let offset_of = |fate: &Fate| if let Fate::Kept(Area::Code, at) = *fate { Some(at - first) } else { None };
        let functions = contents.of(kept.clone().map(|it| it.0)).zip(kept).filter_map(
            |((piece, parts, relocations), (_, fate))| {
                let (offset, origins) = (offset_of(fate)?, Origins::decode(parts.origins).unwrap_or_default());
                let is_placed = !origins.rows.is_empty() && origins.rows.iter().all(|(_, node)| node.is_some());
                let references = if is_placed { &[] } else { relocations }.iter().filter_map(|it| {
                    let target = offset_of(self.fates_of(object).get(it.target as usize)?)?;
                    (target != offset).then_some((it.offset + 4, target))
                });
                let references = references.collect();
                Some(LinkedFunction { symbol: parts.name, offset, size: piece.size, origins, references })
            },
        );
        let mut functions: Vec<_> = functions.collect();
        let tables = |module| self.objects_of(module).map(places).collect();
        let sources = Sources::gather(&mut functions, &tables)?;
        // The unit is named after its own file, or else after one that it has code from.
        let own = modc_abi::places::tables(places(object)?).next().and_then(|table| table.source());
        let Some(name) = own.or(sources.files.first().copied()) else { return Ok(CompilationUnit::default()) };
        let (info, ranges) = entries::write(name, &functions, &sources);
        Ok(CompilationUnit { info, ranges, lines: lines::write(name, &functions, &sources) })
    }

    /// Its offset in the code. Alignment leaves the object's others at the same distances from it in every link.
    pub(crate) fn first_function(&self, object: usize) -> Option<u32> {
        self.fates_of(object)
            .iter()
            .find_map(|fate| if let Fate::Kept(Area::Code, at) = *fate { Some(at) } else { None })
    }

    /// Where each unit starts in each of its areas and in the code, and then where the last ones end.
    pub(crate) fn unit_starts(&self, units: &[CompilationUnit]) -> Vec<ByArea<u64>> {
        let (mut starts, mut ends) = (Vec::with_capacity(units.len() + 1), ByArea::<u64>::default());
        for (object, unit) in units.iter().enumerate() {
            ends[Area::Code as usize] = self.first_function(object).unwrap_or(0).into();
            starts.push(ends);
            unit.sections().iter().for_each(|(area, section)| ends[*area as usize] += section.bytes.len() as u64);
        }
        starts.push(ends);
        starts
    }
}
