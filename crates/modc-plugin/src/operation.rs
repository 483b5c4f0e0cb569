//! The operations by name.

use std::fmt;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use smol_str::SmolStr;

/// What is known of an operation for [`Builder::operate`](crate::Builder::operate). It displays as its name.
///
/// ```
/// use modc_plugin::Operation;
///
/// let identical = Operation::named("identical").unwrap();
/// assert_eq!((identical.arity(), identical.is_safe()), (2, true));
/// assert!(!Operation::named("i32_write_memory").unwrap().is_safe());
/// assert!(Operation::all().any(|operation| operation.name() == "call_cc"));
/// ```
///
#[doc = include_str!("operations.md")]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Operation {
    name: &'static str,
    pub(crate) core: modc_ir::Operation,
}

impl Operation {
    /// The operation of this name, if there is one.
    pub fn named(name: &str) -> Option<Operation> {
        static BY_NAME: LazyLock<FxHashMap<&str, Operation>> =
            LazyLock::new(|| Operation::all().map(|operation| (operation.name, operation)).collect());
        BY_NAME.get(name).copied()
    }

    /// Every operation. A release may add to them, but never removes one or changes its meaning.
    pub fn all() -> impl Iterator<Item = Operation> {
        modc_ir::Operation::all().map(|(name, core)| Operation { name, core })
    }

    /// Its name, here and in `.core` text.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// How many operands it takes.
    pub fn arity(self) -> usize {
        self.core.arity()
    }

    /// Whether a module that is not trusted may use it.
    pub fn is_safe(self) -> bool {
        self.core.is_safe()
    }
}

impl fmt::Display for Operation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

impl Serialize for Operation {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name)
    }
}

impl<'de> Deserialize<'de> for Operation {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Operation, D::Error> {
        Operation::named(&SmolStr::deserialize(deserializer)?)
            .ok_or_else(|| serde::de::Error::custom("unknown operation"))
    }
}
