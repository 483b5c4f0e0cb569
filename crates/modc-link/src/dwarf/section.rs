//! The bytes of one DWARF section, with the fields that linking fills in.

use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use crate::area::Area;

const VERSION: u16 = 5;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct DebugSection {
    pub bytes: ByteBuf,
    /// The fields that count from where the unit's part of an area starts. One for code has 64 bits, and any other 32.
    pub links: Vec<(u32, Area)>,
}

impl DebugSection {
    /// Starts with the length, which [`DebugSection::finish`] sets, and the version.
    pub(super) fn new() -> DebugSection {
        DebugSection { bytes: [&[0; 4][..], &VERSION.to_le_bytes()].concat().into(), links: Vec::new() }
    }

    pub(super) fn offset(&self) -> u32 {
        self.bytes.len() as u32
    }

    pub(super) fn put(&mut self, bytes: &[u8]) {
        self.bytes.extend_from_slice(bytes);
    }

    pub(super) fn number(&mut self, number: u32) {
        modc_abi::bytes::put(&mut self.bytes, number.into());
    }

    pub(super) fn text(&mut self, text: &[u8]) {
        self.bytes.extend(text.iter().filter(|&&byte| byte != 0).chain([&0]));
    }

    pub(super) fn link(&mut self, area: Area, offset: u32) {
        self.links.push((self.offset(), area));
        self.put(&u64::from(offset).to_le_bytes()[..if area == Area::Code { 8 } else { 4 }]);
    }

    /// Has the field at `at` say how many bytes follow it.
    pub(super) fn set_length(&mut self, at: u32) {
        let length = self.offset() - at - 4;
        self.bytes[at as usize..][..4].copy_from_slice(&length.to_le_bytes());
    }

    pub(super) fn finish(mut self) -> DebugSection {
        self.set_length(0);
        self
    }

    /// Appends its bytes, given where the unit's part of each area starts.
    pub fn append_to(&self, bytes: &mut Vec<u8>, start: impl Fn(Area) -> u64) {
        let first = bytes.len();
        bytes.extend_from_slice(&self.bytes);
        for &(at, area) in &self.links {
            let field = &mut bytes[first + at as usize..][..if area == Area::Code { 8 } else { 4 }];
            let value = start(area) + u64::from(self.addend(at));
            field.copy_from_slice(&value.to_le_bytes()[..field.len()]);
        }
    }

    /// What a linked field holds.
    pub fn addend(&self, at: u32) -> u32 {
        u32::from_le_bytes(*self.bytes[at as usize..].first_chunk().expect("the field is there"))
    }
}
