//! An object in the form in which it is linked.
//!
//! An ELF file with a section for each function is mostly headers, and slow to go through. So it is [`split`] once,
//! into an [`Outline`], which is all that a [`crate::Plan`] needs, and the [`Contents`], from which its
//! [`crate::Share`] of the executable is taken.

mod classes;
mod split;

use modc_platform::Platform;
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use crate::area::Area;
pub use split::split;

/// In front of the name of an import, it means a word that the loader sets to the address of that C symbol.
pub const ADDRESS_OF: u8 = b'&';

/// The index of one of an object's pieces, or past those, of one of its imports.
pub type TargetIndex = u32;

/// What an object holds, and what in it refers to what.
#[derive(Default, Serialize, Deserialize)]
pub struct Outline {
    pub(crate) platform: Platform,
    pub(crate) pieces: Vec<Piece>,
    /// What each piece keeps alive, in turn.
    pub(crate) edges: Vec<TargetIndex>,
    /// Each piece with a target whose address it holds or computes, where that may be a function.
    pub(crate) addresses: Vec<(u32, TargetIndex)>,
    /// For each function that has stages, a use for each of its edges to another piece. They are sorted.
    pub(crate) uses: Vec<StageUse>,
    pub(crate) imports: Names,
    pub(crate) exports: Names,
    /// The piece of each export.
    pub(crate) exported: Vec<u32>,
    /// 16 bytes for each piece that is a copy. Copies that are equal have the same, in any object.
    pub(crate) classes: ByteBuf,
    /// The C variables that it defines, as any number of objects may.
    pub(crate) variables: Names,
    /// The [id](modc_abi::places::SourceId::module) of its module, and a hash of its table of places.
    pub(crate) module: Option<u32>,
    pub(crate) places_digest: u128,
    /// The modules that its code comes from, sorted.
    pub(crate) mentioned: Vec<u32>,
}

/// What is kept or dropped as a whole: a function, a group of static objects, a slot or a table.
#[derive(Serialize, Deserialize)]
pub struct Piece {
    pub area: Area,
    pub is_copy: bool,
    pub alignment: u8,
    pub size: u32,
    /// The sizes of a function's tables.
    pub roots: u32,
    pub origins: u32,
    /// The length of its symbol, if it has one.
    pub name: u32,
    /// How many of its words hold addresses.
    pub pointers: u32,
    pub edges_end: u32,
}

/// A [`modc_abi::layout::LastUse`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct StageUse {
    pub piece: u32,
    pub stage: u32,
    pub target: TargetIndex,
    pub is_only_call: bool,
}

/// An object's bytes.
#[derive(Default, Serialize, Deserialize)]
pub struct Contents {
    /// The [`Parts`] of each piece.
    pub(crate) bytes: ByteBuf,
    pub(crate) relocations: Vec<Relocation>,
    /// How many of them each piece has.
    pub(crate) counts: Vec<u32>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Relocation {
    pub kind: RelocationKind,
    pub offset: u32,
    pub target: TargetIndex,
    pub addend: i32,
}

/// What a relocation writes.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum RelocationKind {
    /// The way from there to the target, in 32 bits.
    Distance,
    /// The target's address, in 64.
    Address,
    /// The target's offset in its section of DWARF, in 32.
    Offset,
    /// The way to the target, in a call or a jump of aarch64. It has no addend.
    Branch,
    /// The way to the target's page of 4 KB, in its `adrp`.
    Page,
    /// The target's offset in that page, in its `add`.
    InPage,
}

/// Names in one allocation, each with a zero after it.
#[derive(Default, Serialize, Deserialize)]
pub struct Names(ByteBuf);

impl Names {
    fn push(&mut self, name: &[u8]) {
        self.0.extend_from_slice(name);
        self.0.push(0);
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        let mut rest = &self.0[..];
        std::iter::from_fn(move || {
            let name = std::ffi::CStr::from_bytes_until_nul(rest).ok()?.to_bytes();
            rest = &rest[name.len() + 1..];
            Some(name)
        })
    }
}

impl Outline {
    pub(crate) fn uses(&self, piece: u32) -> &[StageUse] {
        let rest = &self.uses[self.uses.partition_point(|it| it.piece < piece)..];
        &rest[..rest.partition_point(|it| it.piece == piece)]
    }

    pub(crate) fn edges(&self, piece: usize) -> &[TargetIndex] {
        let start = piece.checked_sub(1).map_or(0, |before| self.pieces[before].edges_end);
        &self.edges[start as usize..self.pieces[piece].edges_end as usize]
    }
}

pub struct Parts<'a> {
    pub bytes: &'a [u8],
    pub roots: &'a [u8],
    pub origins: &'a [u8],
    pub name: &'a [u8],
}

impl Contents {
    /// The object's table of places.
    pub fn places<'a>(&'a self, outline: &'a Outline) -> &'a [u8] {
        self.of(outline.pieces.iter()).find(|(piece, ..)| piece.area == Area::Places).map_or(&[], |it| it.1.bytes)
    }

    /// Each of the pieces that they are for, with its parts and its relocations.
    pub(crate) fn of<'a>(
        &'a self,
        pieces: impl Iterator<Item = &'a Piece>,
    ) -> impl Iterator<Item = (&'a Piece, Parts<'a>, &'a [Relocation])> {
        const FITTING: &str = "the contents go with the outline";
        let (mut bytes, mut relocations) = (&self.bytes[..], &self.relocations[..]);
        pieces.zip(&self.counts).map(move |(piece, &count)| {
            let sizes = [piece.size, piece.roots, piece.origins, piece.name];
            let [bytes, roots, origins, name] = sizes.map(|size| bytes.split_off(..size as usize).expect(FITTING));
            (piece, Parts { bytes, roots, origins, name }, relocations.split_off(..count as usize).expect(FITTING))
        })
    }
}
