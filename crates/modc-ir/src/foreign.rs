//! Functions written in C.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::{Mutex, PoisonError};

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use smol_str::SmolStr;

use crate::Kind;

/// What a C function takes or gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum CType {
    /// A signed integer of 32 bits.
    Int,
    /// A signed integer of 64 bits.
    Long,
    Double,
    /// `const char *`
    String,
    /// For results only.
    Void,
}

impl CType {
    /// The kind of value that stands for it.
    pub fn kind(self) -> Option<Kind> {
        match self {
            CType::Int | CType::Long => Some(Kind::Int),
            CType::Double => Some(Kind::FLOAT),
            CType::String => Some(Kind::String),
            CType::Void => None,
        }
    }
}

#[derive(Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
struct Prototype {
    name: SmolStr,
    params: Vec<CType>,
    result: CType,
}

/// The name and type of a C function. Each distinct one is kept for the life of the process, so that the
/// operations that hold one stay small and `Copy`. They compare and hash by content.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Foreign(&'static Prototype);

impl Foreign {
    /// Gives `None` if the name is not valid, or a parameter is `Void`.
    pub fn new(name: &str, params: Vec<CType>, result: CType) -> Option<Foreign> {
        static KNOWN: Mutex<BTreeSet<&'static Prototype>> = Mutex::new(BTreeSet::new());
        if !Foreign::is_valid_name(name) || params.contains(&CType::Void) {
            return None;
        }
        let prototype = Prototype { name: name.into(), params, result };
        let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        let kept = known.get(&prototype).copied().unwrap_or_else(|| Box::leak(Box::new(prototype)));
        known.insert(kept);
        Some(Foreign(kept))
    }

    /// Whether it is a C identifier, and not one of the runtime's.
    pub fn is_valid_name(name: &str) -> bool {
        name.starts_with(|first: char| !first.is_ascii_digit())
            && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
            && !name.starts_with("modc_")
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
        let Prototype { name, params, result } = Prototype::deserialize(deserializer)?;
        Foreign::new(&name, params, result).ok_or_else(|| D::Error::custom("invalid C function"))
    }
}
