//! Resolves the imports of each object to the pieces of others.

use modc_low::MAIN_SYMBOL;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::parts::Outline;
use crate::processor::aarch64;

pub(crate) struct Object<'a> {
    pub outline: &'a Outline,
    /// The number of its first piece among those of all objects.
    pub first: usize,
    pub imports: Vec<Import<'a>>,
}

impl Object<'_> {
    /// It has room for one for each target, though few are written.
    pub fn veneer_bytes(&self) -> u64 {
        aarch64::VENEER_BYTES * (self.outline.pieces.len() + self.imports.len()) as u64
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Import<'a> {
    Piece {
        object: u32,
        piece: u32,
    },
    /// Of the runtime, or of C.
    External(&'a [u8]),
}

/// Finds what the imports mean, and the entry point.
pub(crate) fn resolve<'a>(outlines: &[&'a Outline]) -> (Vec<Object<'a>>, Import<'a>) {
    let mut exports = FxHashMap::default();
    exports.reserve(outlines.iter().map(|outline| outline.exported.len()).sum());
    for (outline, object) in outlines.iter().zip(0..) {
        exports.extend(outline.exports.iter().zip(outline.exported.iter().map(|&piece| (object, piece))));
    }
    let find =
        |name| exports.get(name).map_or(Import::External(name), |&(object, piece)| Import::Piece { object, piece });
    let object =
        |&outline: &&'a Outline| Object { outline, first: 0, imports: outline.imports.iter().map(find).collect() };
    let (mut objects, mut pieces): (Vec<_>, _) = (outlines.par_iter().map(object).collect(), 0);
    for object in &mut objects {
        object.first = pieces;
        pieces += object.outline.pieces.len();
    }
    (objects, find(MAIN_SYMBOL.as_bytes()))
}
