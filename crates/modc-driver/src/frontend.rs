//! What the driver needs of a language whose files import each other.

use std::any::Any;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use modc_ir::{Diagnostic, Module, SourceMap};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use smol_str::SmolStr;

use crate::digest::Digest;

pub trait Frontend: Sync {
    /// The extension of its source files, without the dot.
    fn extension(&self) -> &'static str;

    /// The name and source of each module of its standard library.
    fn library(&self) -> &'static [(&'static str, &'static str)];

    /// The library module that every other sees without importing it.
    fn prelude(&self) -> &'static str;

    /// The imports of a file, in order. Every build calls it on every file, so it must be cheap.
    fn imports(&self, source: &str) -> Vec<Import>;

    /// Lowers a file to Core. The result depends on nothing but `unit`.
    fn lower(&self, unit: &Unit<'_>) -> Lowered;

    /// The interface of a module that does not exist yet, if the language can do without the real one.
    fn hole(&self, _identity: &str) -> Option<Interface> {
        None
    }
}

pub struct Import {
    /// `["Geo", "WordCount"]`
    pub path: Vec<SmolStr>,
    pub span: Range<usize>,
}

/// A file to lower.
pub struct Unit<'a> {
    pub identity: &'a str,
    pub source: &'a str,
    /// One for each [`Import`]; `None` where the driver has reported that it failed.
    pub imports: Vec<Option<&'a Interface>>,
    /// `None` for the prelude itself.
    pub prelude: Option<&'a Interface>,
    pub library: bool,
}

pub struct Lowered {
    /// `None` after an error.
    pub code: Option<(Module, SourceMap)>,
    pub interface: Arc<Interface>,
    pub diagnostics: Vec<Diagnostic>,
}

/// What the front end must know of a module to lower its clients. To the driver it is bytes, and a client is
/// lowered again when they change, so they hold no source places.
pub struct Interface {
    pub(crate) bytes: Vec<u8>,
    pub(crate) digest: Digest,
    decoded: OnceLock<Option<Box<dyn Any + Send + Sync>>>,
}

impl Interface {
    pub fn new<T: Serialize + Send + Sync + 'static>(value: T) -> Interface {
        let bytes = crate::artifact::encode(&value);
        Interface { decoded: OnceLock::from(Some(Box::new(value) as _)), ..Interface::from_bytes(bytes) }
    }

    pub(crate) fn from_bytes(bytes: Vec<u8>) -> Interface {
        Interface { digest: Digest::of_bytes(&bytes), bytes, decoded: OnceLock::new() }
    }

    /// The value that it was made from, decoded on first use; `None` if that was no `T`.
    pub fn get<T: DeserializeOwned + Send + Sync + 'static>(&self) -> Option<&T> {
        let decode = || postcard::from_bytes::<T>(&self.bytes).ok().map(|value| Box::new(value) as _);
        self.decoded.get_or_init(decode).as_ref()?.downcast_ref()
    }
}

impl Serialize for Interface {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(&self.bytes)
    }
}

impl<'de> Deserialize<'de> for Interface {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Interface, D::Error> {
        <&[u8]>::deserialize(deserializer).map(|bytes| Interface::from_bytes(bytes.to_vec()))
    }
}
