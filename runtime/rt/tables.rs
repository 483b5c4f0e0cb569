//! The sections that each object contributes to, in the formats of [`modc_abi::layout`].

use alloc::vec::Vec;
use core::cell::OnceCell;

use modc_abi::bytes::Reader;
use modc_abi::value::{Builtin, Header};

use super::global::Global;
use super::platform::image::{directory, table};

pub fn frames() -> &'static [u32] {
    // SAFETY: that table consists of aligned words.
    unsafe { table(directory().frames) }
}

pub fn counts_calls() -> bool {
    directory().counting.bytes > 0
}

pub fn places() -> &'static [u8] {
    // SAFETY: any table consists of bytes.
    unsafe { table(directory().places) }
}

pub fn origins() -> &'static [u8] {
    // SAFETY: as above.
    unsafe { table(directory().origins) }
}

globals! {
    /// The text of each shape by its encoding, sorted at the first use.
    static SHAPES: OnceCell<Vec<(u64, &'static [u8])>> = OnceCell::new();
}

/// The text of the shape with this immediate or header.
fn shape(encoding: u64) -> Option<&'static [u8]> {
    let shapes = SHAPES.get_or_init(|| {
        // SAFETY: any table consists of bytes.
        let mut reader = Reader(unsafe { table(directory().shapes) });
        let mut shapes: Vec<_> = core::iter::from_fn(|| Some((reader.u64()?, reader.text()?))).collect();
        for builtin in Builtin::ALL {
            let encoding = if builtin.fields() == 0 { builtin.word() as u64 } else { builtin.header().0 };
            shapes.push((encoding, builtin.name().as_bytes()));
        }
        shapes.sort_unstable_by_key(|(encoding, _)| *encoding);
        shapes
    });
    shapes.binary_search_by_key(&encoding, |(encoding, _)| *encoding).ok().map(|index| shapes[index].1)
}

const UNNAMED: &[u8] = b"<unnamed>";

pub fn immediate_name(word: i64) -> &'static [u8] {
    shape(word as u64).unwrap_or(UNNAMED)
}

pub fn constructor_name(header: Header) -> &'static [u8] {
    shape(header.with_raw(0).0).unwrap_or(UNNAMED)
}

pub fn field_names(header: Header) -> impl Iterator<Item = &'static [u8]> {
    shape(header.with_raw(0).0).unwrap_or(UNNAMED).split(|&byte| byte == 0)
}
