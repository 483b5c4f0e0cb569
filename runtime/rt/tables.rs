//! The sections that each object contributes to, in the formats of [`modc_abi::layout`].

use alloc::vec::Vec;
use core::cell::OnceCell;

use modc_abi::value::{Builtin, Header};

use super::context::CONTEXT;
use super::platform::image::{directory, table};

pub fn frames() -> &'static [u32] {
    // SAFETY: that table consists of aligned words.
    unsafe { table(directory().frames) }
}

pub fn counts_calls() -> bool {
    directory().counting.bytes > 0
}

struct Reader(&'static [u8]);

impl Reader {
    fn u32(&mut self) -> Option<u32> {
        self.0.split_off(..4)?.try_into().ok().map(u32::from_le_bytes)
    }

    fn u64(&mut self) -> Option<u64> {
        self.0.split_off(..8)?.try_into().ok().map(u64::from_le_bytes)
    }

    fn text(&mut self) -> Option<&'static [u8]> {
        let length = self.u32()? as usize;
        self.0.split_off(..length)
    }
}

/// The path, line and column of a place.
pub fn place(place: i64) -> Option<(&'static [u8], u32, u32)> {
    // SAFETY: any table consists of bytes.
    let mut reader = Reader(unsafe { table(directory().places) });
    loop {
        let path = reader.text()?;
        for _ in 0..reader.u32()? {
            let (number, line, column) = (reader.u64()?, reader.u32()?, reader.u32()?);
            if number == place as u64 {
                return Some((path, line, column));
            }
        }
    }
}

/// The text of each shape by its encoding, sorted at the first use.
pub type Shapes = OnceCell<Vec<(u64, &'static [u8])>>;

/// The text of the shape with this immediate or header.
fn shape(encoding: u64) -> Option<&'static [u8]> {
    let shapes = CONTEXT.shapes.get_or_init(|| {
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
