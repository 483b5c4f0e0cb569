//! Functions and variables written in C.

use std::fmt;
use std::sync::{Mutex, PoisonError};

use rustc_hash::{FxBuildHasher, FxHashSet};
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use smol_str::SmolStr;

use crate::{CType, Export, is_valid_c_name};

/// What is done with a [`Foreign`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum ForeignAccess {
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
    reach: ForeignAccess,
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
        Foreign::keep(Prototype {
            name: name.into(),
            reach: ForeignAccess::Call,
            params,
            result,
            is_pure,
            export: None,
        })
    }

    /// A call through a pointer, which comes before `params`.
    pub fn indirect(mut params: Vec<CType>, result: CType, is_pure: bool) -> Option<Foreign> {
        params.insert(0, CType::POINTER);
        Foreign::keep(Prototype {
            name: "*".into(),
            reach: ForeignAccess::Indirect,
            params,
            result,
            is_pure,
            export: None,
        })
    }

    pub fn address(name: &str) -> Option<Foreign> {
        let (name, params, result) = (name.into(), Vec::new(), CType::POINTER);
        Foreign::keep(Prototype { name, reach: ForeignAccess::Address, params, result, is_pure: true, export: None })
    }

    /// A definition counts as an effect, so that it stays for C code even if nothing here uses the address.
    pub fn define(export: Export) -> Option<Foreign> {
        let (name, params, result) = (export.variable(), Vec::new(), CType::POINTER);
        Foreign::keep(Prototype {
            name,
            reach: ForeignAccess::Define,
            params,
            result,
            is_pure: false,
            export: Some(export),
        })
    }

    fn keep(prototype: Prototype) -> Option<Foreign> {
        static KNOWN: Mutex<FxHashSet<&'static Prototype>> = Mutex::new(FxHashSet::with_hasher(FxBuildHasher));
        let Prototype { name, reach, params, result, export, .. } = &prototype;
        let is_address = params.is_empty() && *result == CType::POINTER;
        let is_valid = match reach {
            ForeignAccess::Call => is_valid_c_name(name),
            ForeignAccess::Indirect => params.first() == Some(&CType::POINTER),
            ForeignAccess::Address => is_address && is_valid_c_name(name),
            ForeignAccess::Define => {
                is_address && export.as_ref().is_some_and(|it| it.is_valid() && it.variable() == *name)
            }
        };
        if !is_valid || params.contains(&CType::Void) || *result == CType::Elements {
            return None;
        }
        let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        let kept = known.get(&prototype).copied().unwrap_or_else(|| Box::leak(Box::new(prototype)));
        known.insert(kept);
        Some(Foreign(kept))
    }

    pub fn name(self) -> &'static str {
        &self.0.name
    }

    pub fn reach(self) -> ForeignAccess {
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

    /// The C standard reserves these names and says what they do, so this holds whoever imports them.
    pub fn sets_rounding_mode(self) -> bool {
        matches!(self.name(), "fesetround" | "fesetenv" | "feupdateenv")
    }
}

impl fmt::Display for Foreign {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if matches!(self.reach(), ForeignAccess::Address | ForeignAccess::Define) { "&" } else { "" };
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
