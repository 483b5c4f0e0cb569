//! What C's pointers point to, and its functions on strings.

use std::collections::BTreeMap;
use std::io;

use modc_ir::{Machine, Prim};
use rustc_hash::FxHashMap;
use rustix::io::Errno;

use super::call::Call;
use crate::service::cause;
use crate::value::{Stop, Value};

/// Blocks of bytes at addresses that are made up. No block follows another directly, or begins at zero.
#[derive(Default)]
pub(crate) struct Memory {
    blocks: BTreeMap<i64, Vec<u8>>,
    lasting: FxHashMap<Vec<u8>, i64>,
}

const GAP: usize = 16;

impl Memory {
    pub(super) fn allocate(&mut self, contents: Vec<u8>) -> i64 {
        let end = self.blocks.last_key_value().map_or(0, |(start, block)| *start as usize + block.len());
        let address = (end + GAP).next_multiple_of(GAP) as i64;
        self.blocks.insert(address, contents);
        address
    }

    pub(super) fn free(&mut self, address: i64) {
        self.blocks.remove(&address);
    }

    /// The address of bytes that are never freed, with a zero after them.
    pub(super) fn keep(&mut self, contents: &[u8]) -> i64 {
        if let Some(&address) = self.lasting.get(contents) {
            return address;
        }
        let address = self.allocate([contents, b"\0"].concat());
        self.lasting.insert(contents.to_vec(), address);
        address
    }

    /// From an address to the end of its block; nothing if it is in none.
    pub(super) fn from(&mut self, address: i64) -> &mut [u8] {
        let block = self.blocks.range_mut(..=address).next_back();
        block.and_then(|(start, block)| block.get_mut((address - start) as usize..)).unwrap_or_default()
    }

    /// Does a [`Prim::ReadMemory`], which ignores `value`, or a [`Prim::WriteMemory`].
    pub fn follow(&mut self, prim: Prim, address: &Value, value: &Value) -> Result<Value, Stop> {
        let (Prim::ReadMemory(ty) | Prim::WriteMemory(ty)) = prim else { unreachable!("{prim} takes no address") };
        let bits =
            |value: &Value, ty| value.bits(ty).unwrap_or_else(|| panic!("{prim} was given the wrong kind of value"));
        let bytes = self.from(bits(address, Machine::Address) as i64).get_mut(..ty.bytes());
        let bytes = bytes.ok_or_else(|| Stop::unsupported("follow this address"))?;
        if prim == Prim::WriteMemory(ty) {
            bytes.copy_from_slice(&bits(value, ty).to_le_bytes()[..ty.bytes()]);
            return Ok(Value::UNIT);
        }
        Ok(Value::machine(ty, bytes.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte))))
    }

    pub(super) fn call(&mut self, call: &Call<'_>) -> io::Result<i64> {
        Ok(match call.function.name() {
            "strlen" => self.from(call.int(0)).iter().take_while(|&&byte| byte != 0).count() as i64,
            "memcpy" => call.fill(0, &self.from(call.int(1))[..call.int(2) as usize]),
            "strdup" => self.allocate(call.buffer(0, |text| [text, &b"\0"[..]].concat())),
            "strerror" => self.keep(cause(&io::Error::from_raw_os_error(call.int(0) as i32)).as_bytes()),
            "free" => {
                self.free(call.int(0));
                0
            }
            _ => return Err(Errno::NOSYS.into()),
        })
    }
}
