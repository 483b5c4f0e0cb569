//! What a module tells its clients.
//!
//! A summary is a set of items, each encoded and fingerprinted alone. A client decodes only the items that its
//! analysis reaches, and depends on no others.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use modc_ir::{Function, Machine, Name, Shape};
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;
use xxhash_rust::xxh3::xxh3_64;

use crate::behaviour::Behaviour;
use crate::code::Signature;
use crate::copying::PublishedInfo;
use crate::exported::Exported;

/// What a module tells its clients: items, each with a fingerprint of its own. It holds no source places.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Summary {
    module: SmolStr,
    is_library: bool,
    items: BTreeMap<u64, Vec<u8>>,
}

/// An item of another module's summary that an analysis read. The result stands while all of these do.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Use {
    pub module: SmolStr,
    pub item: u64,
    pub fingerprint: u64,
}

/// Supplies the summaries of a module's imports, direct and indirect, as the analysis asks for them.
pub trait Imports {
    fn summary(&self, module: &str) -> Option<Arc<Summary>>;
}

/// A summary is missing, damaged, or lacks a definition.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LinkError {
    pub module: SmolStr,
    pub message: String,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) enum SummaryItem {
    /// Like the next three, it is keyed by its name's digest.
    Value(Name, Exported),
    /// A top-level value that is another name for a top-level function.
    Alias(Name, Name),
    /// A function that clients analyse again. With `has_entry`, the module has a generic copy of it.
    Body { code: Arc<Function>, copy_info: PublishedInfo, has_entry: bool },
    /// A function that clients can call through its generic copy, as they would unknown code. If it `is_cloned`, those
    /// that are near enough take its body from [`body_key`] instead.
    Entry { name: Name, arity: u8, behaviour: Behaviour, unboxed: Option<Signature>, is_cloned: bool },
    /// An object that the module's initializers made, keyed by its own key. It has escaped.
    Object { kind: ExportedKind, fields: Vec<Exported>, is_typed: bool },
}

pub(crate) fn body_key(function: &Name) -> u64 {
    !function.digest()
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) enum ExportedKind {
    Closure(Name),
    /// Its first field holds the one object that was applied.
    Partial,
    Data(Shape),
    Ref,
    Array,
    Vector,
}

impl Summary {
    pub(crate) fn new(module: SmolStr, is_library: bool) -> Summary {
        Summary { module, is_library, items: BTreeMap::new() }
    }

    pub(crate) fn insert(&mut self, key: u64, item: &SummaryItem) {
        self.items.insert(key, postcard::to_stdvec(item).expect("items are plain data"));
    }

    pub(crate) fn item(&self, key: u64) -> Option<SummaryItem> {
        postcard::from_bytes(self.items.get(&key)?).ok()
    }

    pub fn module(&self) -> &SmolStr {
        &self.module
    }

    /// See [`modc_ir::Module::is_library`].
    pub fn is_library(&self) -> bool {
        self.is_library
    }

    /// The fingerprint of an item, if the summary has it.
    pub fn fingerprint(&self, item: u64) -> Option<u64> {
        self.items.get(&item).map(|bytes| xxh3_64(bytes))
    }

    /// Every item with its fingerprint, in order.
    pub fn fingerprints(&self) -> Vec<(u64, u64)> {
        self.items.iter().map(|(key, bytes)| (*key, xxh3_64(bytes))).collect()
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut texts: Vec<(u8, String)> = Vec::new();
        for key in self.items.keys() {
            texts.push(match self.item(*key) {
                Some(SummaryItem::Value(name, value)) => (0, format!("val {name} = {value}")),
                Some(SummaryItem::Alias(name, target)) => (0, format!("val {name} = {target}")),
                Some(SummaryItem::Object { kind, fields, .. }) => {
                    let fields: Vec<String> = fields.iter().map(Exported::to_string).collect();
                    (1, format!("object @{:08x} = {kind} ({})", *key as u32, fields.join(", ")))
                }
                Some(SummaryItem::Entry { is_cloned: true, .. }) => continue,
                Some(SummaryItem::Entry { name, arity, behaviour, unboxed, .. }) => {
                    let params = unboxed.iter().flat_map(|it| &it.params).map(|ty| ty.map_or("_", Machine::name));
                    let takes = format!(" takes ({})", params.collect::<Vec<_>>().join(", "));
                    (2, format!("opaque {name}/{arity}{} {behaviour}", if unboxed.is_some() { &takes } else { "" }))
                }
                Some(SummaryItem::Body { code, .. }) => (3, format!("\n{}", code.to_string().trim_end())),
                None => (4, "a damaged item".to_string()),
            });
        }
        texts.sort();
        writeln!(f, "summary of {}", self.module)?;
        texts.iter().try_for_each(|(_, text)| writeln!(f, "{text}"))
    }
}

impl fmt::Display for ExportedKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            ExportedKind::Closure(name) => write!(f, "closure {name}"),
            ExportedKind::Partial => f.write_str("partial"),
            ExportedKind::Data(shape) => shape.fmt(f),
            ExportedKind::Ref => f.write_str("ref"),
            ExportedKind::Array => f.write_str("array"),
            ExportedKind::Vector => f.write_str("vector"),
        }
    }
}
