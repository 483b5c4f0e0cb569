//! What C's pointers point to, and its functions on strings.

use std::collections::BTreeMap;
use std::io;

use modc_ir::{CType, Machine, Prim};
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
    variables: FxHashMap<&'static str, i64>,
}

pub(super) fn address(address: i64) -> Value {
    Value::machine(Machine::Address, address as u64)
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

    /// The address of a variable that the program defines.
    pub(super) fn variable(&mut self, name: &'static str) -> i64 {
        let address = self.variables.get(name).copied().unwrap_or_else(|| self.allocate(vec![0; 8]));
        self.variables.insert(name, address);
        address
    }

    /// Zero if there is no room.
    fn allocate_zeros(&mut self, size: u64) -> i64 {
        // Asking first turns a refusal into a result, and `vec!` then gets pages that are not touched.
        let size = usize::try_from(size).ok().filter(|size| Vec::<u8>::new().try_reserve_exact(*size).is_ok());
        size.map_or(0, |size| self.allocate(vec![0; size]))
    }

    /// Does `malloc`, `calloc` or `free`, if the call is of one with a type that fits, whoever declared it.
    pub(super) fn manage(&mut self, call: &Call<'_>) -> Option<Value> {
        let (function, size) = (call.function, |index| call.int(index) as u64);
        let is_size = |ty: &CType| matches!(ty, CType::Machine(Machine::I32 | Machine::I64, _));
        match (function.name(), function.params(), function.result()) {
            ("malloc", [bytes], CType::POINTER) if is_size(bytes) => Some(address(self.allocate_zeros(size(0)))),
            ("calloc", [count, each], CType::POINTER) if is_size(count) && is_size(each) => {
                Some(address(self.allocate_zeros(size(0).saturating_mul(size(1)))))
            }
            ("free", [CType::POINTER], CType::Void) => {
                self.free(call.int(0));
                Some(Value::UNIT)
            }
            _ => None,
        }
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
            _ => return Err(Errno::NOSYS.into()),
        })
    }
}
