//! What an executable keeps of an object. In a large program that is a small part, and it seldom changes.

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_128;

use crate::parts::Contents;
use crate::plan::Plan;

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
        for ((_, parts, relocations), _) in contents.of(pieces).zip(fates).filter(|(_, fate)| fate.is_kept()) {
            [parts.bytes, parts.roots, parts.origins, parts.name]
                .iter()
                .for_each(|it| share.bytes.extend_from_slice(it));
            share.relocations.extend_from_slice(relocations);
            share.counts.push(relocations.len() as u32);
        }
        Share(share)
    }
}
