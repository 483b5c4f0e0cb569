//! Functions written in C.

use std::fmt;
use std::sync::{Mutex, PoisonError};

use modc_abi::service::SHIM_PREFIX;
use rustc_hash::{FxBuildHasher, FxHashSet};
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use smol_str::SmolStr;

use crate::{Kind, Machine, Sign};

/// What a C function takes or gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum CType {
    /// The sign says how an integer is extended to fill a register.
    Machine(Machine, Sign),
    /// As an argument, the address of a string's bytes, which a zero follows. As a result, a C string, which is copied
    /// before anything can move what it points into; a null pointer gives `false`.
    Buffer,
    /// For results only. It gives `()`.
    Void,
}

impl CType {
    pub const INT: CType = CType::Machine(Machine::I32, Sign::Signed);
    pub const LONG: CType = CType::Machine(Machine::I64, Sign::Signed);
    pub const DOUBLE: CType = CType::Machine(Machine::F64, Sign::Signed);

    pub fn machine(self) -> Option<Machine> {
        if let CType::Machine(ty, _) = self { Some(ty) } else { None }
    }

    /// The kind of value that stands for it as an argument.
    pub fn kind(self) -> Option<Kind> {
        match self {
            CType::Machine(ty, _) => Some(Kind::Machine(ty)),
            CType::Buffer => Some(Kind::String),
            CType::Void => None,
        }
    }
}

#[derive(Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
struct Prototype {
    name: SmolStr,
    params: Vec<CType>,
    result: CType,
    is_pure: bool,
}

/// The name and type of a C function. Each distinct one is kept for the life of the process, so that the
/// operations that hold one stay small and `Copy`. They compare and hash by content.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Foreign(&'static Prototype);

impl Foreign {
    /// Gives `None` if the name is not valid, or a parameter is `Void`.
    pub fn new(name: &str, params: Vec<CType>, result: CType, is_pure: bool) -> Option<Foreign> {
        static KNOWN: Mutex<FxHashSet<&'static Prototype>> = Mutex::new(FxHashSet::with_hasher(FxBuildHasher));
        if !Foreign::is_valid_name(name) || params.contains(&CType::Void) {
            return None;
        }
        let prototype = Prototype { name: name.into(), params, result, is_pure };
        let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        let kept = known.get(&prototype).copied().unwrap_or_else(|| Box::leak(Box::new(prototype)));
        known.insert(kept);
        Some(Foreign(kept))
    }

    /// Whether it is a C identifier, and none of the runtime's but for its shims.
    pub fn is_valid_name(name: &str) -> bool {
        name.starts_with(|first: char| !first.is_ascii_digit())
            && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
            && (!name.starts_with("modc_") || name.starts_with(SHIM_PREFIX))
            && name != "main"
    }

    pub fn name(self) -> &'static str {
        &self.0.name
    }

    pub fn params(self) -> &'static [CType] {
        &self.0.params
    }

    pub fn result(self) -> CType {
        self.0.result
    }

    /// Whether it changes nothing, and depends on nothing but its arguments, the contents of its buffers and the
    /// rounding mode. A call may then be dropped, or share another's result.
    pub fn is_pure(self) -> bool {
        self.0.is_pure
    }

    pub fn sets_rounding_mode(self) -> bool {
        self.name() == "fesetround"
    }
}

impl fmt::Display for Foreign {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "foreign {}", self.name())
    }
}

impl Serialize for Foreign {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Foreign {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Foreign, D::Error> {
        let Prototype { name, params, result, is_pure } = Prototype::deserialize(deserializer)?;
        Foreign::new(&name, params, result, is_pure).ok_or_else(|| D::Error::custom("invalid C function"))
    }
}
