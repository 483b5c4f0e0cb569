//! The types and names that a C function may have.

use modc_abi::service::SHIM_PREFIX;
use serde::{Deserialize, Serialize};

use crate::{Kind, Machine, Sign};

/// What a C function takes or gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum CType {
    /// The sign says how an integer is extended to fill a register.
    Machine(Machine, Sign),
    /// As an argument, the address of a string's bytes, which a zero follows. As a result, a C string, which is copied
    /// before anything can move what it points into; a null pointer gives `false`.
    Buffer,
    /// For arguments only: the address of the elements of a typed language's array or vector of machine values. The
    /// array escapes, so that it is packed and nothing is assumed of what C leaves in it.
    Elements,
    /// For results only. It gives `()`.
    Void,
}

impl CType {
    pub const INT: CType = CType::Machine(Machine::I32, Sign::Signed);
    pub const LONG: CType = CType::Machine(Machine::I64, Sign::Signed);
    pub const DOUBLE: CType = CType::Machine(Machine::F64, Sign::Signed);
    pub const POINTER: CType = CType::Machine(Machine::Address, Sign::Unsigned);

    pub fn machine(self) -> Option<Machine> {
        if let CType::Machine(ty, _) = self { Some(ty) } else { None }
    }

    /// The kind of value that stands for it as an argument.
    pub fn kind(self) -> Option<Kind> {
        match self {
            CType::Machine(ty, _) => Some(Kind::Machine(ty)),
            CType::Buffer => Some(Kind::String),
            CType::Elements | CType::Void => None,
        }
    }

    /// Whether C gets an address in the heap for it.
    pub fn is_lent(self) -> bool {
        matches!(self, CType::Buffer | CType::Elements)
    }
}

/// Whether it is a C identifier, and none of the runtime's but for its shims.
pub fn is_valid_c_name(name: &str) -> bool {
    name.starts_with(|first: char| !first.is_ascii_digit())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
        && (!name.starts_with("modc_") || name.starts_with(SHIM_PREFIX))
        && name != "main"
}
