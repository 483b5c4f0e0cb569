//! What the driver needs of a language whose files import each other.

use std::any::Any;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use modc_ir::{Control, Diagnostic, Members, Module, SourceMap};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use smol_str::SmolStr;

use crate::digest::{Digest, encode};

pub trait Frontend: Sync {
    /// The extension of its source files, without the dot.
    fn extension(&self) -> &'static str;

    /// The name and source of each module of its standard library.
    fn library(&self) -> &'static [(&'static str, &'static str)] {
        &[]
    }

    /// The library module that every other of this language sees without importing it.
    fn prelude(&self) -> Option<&'static str> {
        None
    }

    /// The modules of a file, of which there is at least one. Every build calls it on every file, so it must be cheap.
    fn parts(&self, source: &str) -> Vec<ModuleOutline>;

    /// Lowers a module to Core. The result depends on nothing but `unit`.
    fn lower(&self, unit: &ModuleInput<'_>) -> Lowered;

    /// What a module offers to those of other languages, unless an error has hidden that.
    fn members(&self, interface: &Interface) -> Option<Members>;

    /// The interface of a module that does not exist yet, if the language can do without the real one.
    fn hole(&self, _identity: &str) -> Option<Interface> {
        None
    }
}

/// What is known of a module before any is lowered. A file's modules start in order, and an import of it means the last.
#[derive(Clone, Default)]
pub struct ModuleOutline {
    /// Its bytes in the file.
    pub span: Range<usize>,
    pub imports: Vec<Import>,
    /// The identity that it gives itself, in place of that of its path. Later modules of the file import it by that.
    pub name: Option<(SmolStr, Range<usize>)>,
    /// The file that its places point into, from the folder of its own, if that is another.
    pub source: Option<SmolStr>,
    /// What it needs of the whole program.
    pub control: Control,
    /// The C libraries that it needs.
    pub libraries: Vec<SmolStr>,
    /// Whether it may call functions that trust their arguments.
    pub is_trusted: bool,
    /// Whether it is a copy of a module of a standard library.
    pub is_library: bool,
}

impl ModuleOutline {
    /// The only module of a file.
    pub fn whole(source: &str, imports: Vec<Import>) -> ModuleOutline {
        ModuleOutline { span: 0..source.len(), imports, ..ModuleOutline::default() }
    }
}

#[derive(Clone)]
pub struct Import {
    /// `["Geo", "WordCount"]`
    pub path: Vec<SmolStr>,
    pub span: Range<usize>,
}

impl Import {
    /// `module` is as it is written: `Geo.WordCount`.
    pub fn new(module: &str, span: Range<usize>) -> Import {
        Import { path: module.split('.').map(SmolStr::new).collect(), span }
    }
}

/// What a module knows of an import.
pub enum Imported<'a> {
    /// It is in the importer's language.
    Interface(&'a Interface),
    Members(Members),
}

/// A module to lower.
pub struct ModuleInput<'a> {
    pub identity: &'a str,
    /// The text of its whole file.
    pub source: &'a str,
    pub part: &'a ModuleOutline,
    /// One for each [`Import`]; `None` where the failure of that has been reported.
    pub imports: Vec<Option<Imported<'a>>>,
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
        let bytes = encode(&value);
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
