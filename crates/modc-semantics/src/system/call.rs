//! The arguments of a call, and the C structures in them.

use std::ffi::OsStr;
use std::ops::Range;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

use modc_ir::{CType, Foreign, Sign};
use modc_platform::Platform;

use crate::value::Value;

pub(super) fn constant(name: &str) -> i64 {
    Platform::HOST.constant(name).unwrap_or_else(|| panic!("the platform lacks {name}"))
}

/// Where a member lies in its structure; or all of a type.
pub(super) fn place(path: &str) -> Range<usize> {
    let field = Platform::HOST.field(path).unwrap_or_else(|| panic!("the platform lacks {path}"));
    field.offset..field.offset + field.shape.size()
}

/// Reads a member that is not negative, or that has 64 bits.
pub(super) fn get(record: &[u8], path: &str) -> i64 {
    record[place(path)].iter().rev().fold(0, |number, &byte| number << 8 | i64::from(byte))
}

pub(super) fn set(record: &mut [u8], path: &str, value: i64) {
    record[place(path)].iter_mut().zip(value.to_le_bytes()).for_each(|(to, from)| *to = from);
}

pub(super) struct Call<'a> {
    pub function: Foreign,
    pub args: &'a [&'a Value],
}

impl Call<'_> {
    /// An integer or an address; zero for a buffer.
    pub fn int(&self, index: usize) -> i64 {
        let CType::Machine(ty, sign) = self.function.params()[index] else { return 0 };
        let bits =
            self.args[index].bits(ty).unwrap_or_else(|| panic!("{} was given the wrong kind of value", self.function));
        if sign == Sign::Signed { ty.signed(bits) } else { bits as i64 }
    }

    /// Lends a buffer, which is empty if the argument is an address.
    pub fn buffer<T>(&self, index: usize, action: impl FnOnce(&mut [u8]) -> T) -> T {
        if let Value::String(text) = self.args[index] { action(&mut text.bytes.borrow_mut()) } else { action(&mut []) }
    }

    pub fn path(&self, index: usize) -> PathBuf {
        self.buffer(index, |bytes| OsStr::from_bytes(bytes).into())
    }

    /// Copies as much as fits into a buffer, and tells how much that was.
    pub fn fill(&self, index: usize, contents: &[u8]) -> i64 {
        self.buffer(index, |bytes| bytes.iter_mut().zip(contents).map(|(to, from)| *to = *from).count() as i64)
    }

    /// Sets members of the structure of this type in a buffer, and gives zero.
    pub fn fill_struct(&self, index: usize, ty: &str, members: &[(&str, i64)]) -> i64 {
        self.buffer(index, |record| {
            members.iter().for_each(|(name, value)| set(record, &format!("{ty}.{name}"), *value))
        });
        0
    }
}
