//! What an executable keeps of an object. In a large program that is a small part, and it seldom changes.

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_128;

use crate::area::Area;
use crate::parts::{Contents, Kind, Relocation};
use crate::plan::{Fate, Plan};

/// The contents of the pieces that are kept, and of no others. It holds no address.
#[derive(Serialize, Deserialize)]
pub struct Share(pub(crate) Contents);

impl Plan<'_> {
    /// A hash of which pieces it keeps of the object with this index. With the object, that decides its share.
    pub fn choice(&self, object: usize) -> u128 {
        xxh3_128(&self.fates_of(object).iter().map(|fate| u8::from(fate.is_kept())).collect::<Vec<_>>())
    }

    /// `contents` go with the outline of this index.
    pub fn share(&self, object: usize, contents: &Contents) -> Share {
        let (fates, mut share) = (self.fates_of(object), Contents::default());
        let pieces = self.objects[object].outline.pieces.iter();
        for ((piece, parts, relocations), _) in contents.of(pieces).zip(fates).filter(|(_, fate)| fate.is_kept()) {
            let (start, before) = (share.bytes.len(), share.relocations.len());
            parts.iter().for_each(|part| share.bytes.extend_from_slice(part));
            for &relocation in relocations {
                let Relocation { kind, offset, target, .. } = relocation;
                let is_gone = !fates.get(target as usize).is_some_and(Fate::is_kept);
                if piece.area.is_debug() && kind == Kind::Address && is_gone {
                    // DWARF describes only a function's own code. Two zeros would end a list of ranges.
                    let nowhere = u64::from(piece.area == Area::DebugRanges);
                    share.bytes[start + offset as usize..][..8].copy_from_slice(&nowhere.to_le_bytes());
                } else {
                    share.relocations.push(relocation);
                }
            }
            share.counts.push((share.relocations.len() - before) as u32);
        }
        Share(share)
    }
}
