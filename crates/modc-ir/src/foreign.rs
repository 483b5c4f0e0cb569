//! Functions and variables written in C.

use std::fmt;
use std::sync::{Mutex, PoisonError};

use modc_abi::service::SHIM_PREFIX;
use rustc_hash::{FxBuildHasher, FxHashSet};
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use smol_str::SmolStr;

use crate::{Export, Kind, Machine, Sign};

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

/// What is done with a [`Foreign`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Reach {
    /// The function of that name is called.
    Call,
    /// The function at the address in the first argument is called with the others.
    Indirect,
    /// Nothing is called. The result is the address of the function or variable of that name.
    Address,
    /// Likewise, and the program defines it, as 8 bytes that start as zeros. It is an [`Export::variable`].
    Define,
}

#[derive(Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
struct Prototype {
    name: SmolStr,
    reach: Reach,
    params: Vec<CType>,
    result: CType,
    is_pure: bool,
    export: Option<Export>,
}

/// The name and type of a C function. Each distinct one is kept for the life of the process, so that the
/// operations that hold one stay small and `Copy`. They compare and hash by content.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Foreign(&'static Prototype);

impl Foreign {
    /// Gives `None` if the name is not valid, or a type cannot stand where it does.
    pub fn new(name: &str, params: Vec<CType>, result: CType, is_pure: bool) -> Option<Foreign> {
        Foreign::keep(Prototype { name: name.into(), reach: Reach::Call, params, result, is_pure, export: None })
    }

    /// A call through a pointer, which comes before `params`.
    pub fn indirect(mut params: Vec<CType>, result: CType, is_pure: bool) -> Option<Foreign> {
        params.insert(0, CType::POINTER);
        Foreign::keep(Prototype { name: "*".into(), reach: Reach::Indirect, params, result, is_pure, export: None })
    }

    pub fn address(name: &str) -> Option<Foreign> {
        let (name, params, result) = (name.into(), Vec::new(), CType::POINTER);
        Foreign::keep(Prototype { name, reach: Reach::Address, params, result, is_pure: true, export: None })
    }

    /// A definition counts as an effect, so that it stays for C code even if nothing here uses the address.
    pub fn define(export: Export) -> Option<Foreign> {
        let (name, params, result) = (export.variable(), Vec::new(), CType::POINTER);
        Foreign::keep(Prototype { name, reach: Reach::Define, params, result, is_pure: false, export: Some(export) })
    }

    fn keep(prototype: Prototype) -> Option<Foreign> {
        static KNOWN: Mutex<FxHashSet<&'static Prototype>> = Mutex::new(FxHashSet::with_hasher(FxBuildHasher));
        let Prototype { name, reach, params, result, export, .. } = &prototype;
        let is_address = params.is_empty() && *result == CType::POINTER;
        let is_valid = match reach {
            Reach::Call => Foreign::is_valid_name(name),
            Reach::Indirect => params.first() == Some(&CType::POINTER),
            Reach::Address => is_address && Foreign::is_valid_name(name),
            Reach::Define => is_address && export.as_ref().is_some_and(|it| it.is_valid() && it.variable() == *name),
        };
        if !is_valid || params.contains(&CType::Void) || *result == CType::Elements {
            return None;
        }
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

    pub fn reach(self) -> Reach {
        self.0.reach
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

    /// What it defines.
    pub fn export(self) -> Option<&'static Export> {
        self.0.export.as_ref()
    }

    pub fn sets_rounding_mode(self) -> bool {
        self.name() == "fesetround"
    }
}

impl fmt::Display for Foreign {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if matches!(self.reach(), Reach::Address | Reach::Define) { "&" } else { "" };
        write!(f, "foreign {sign}{}", self.name())
    }
}

impl Serialize for Foreign {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Foreign {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Foreign, D::Error> {
        Foreign::keep(Prototype::deserialize(deserializer)?).ok_or_else(|| D::Error::custom("invalid C function"))
    }
}
