//! What a file declares, as later files see it.
//!
//! The declarations are kept as one graph of [`Node`]s without duplicates. A node's digest covers all that it reaches,
//! so an export's digest changes only if something does that a client can learn through that name. A structure,
//! signature or functor from another file is one node, which names that export and holds its digest.

mod decode;
mod encode;

use std::sync::{Arc, OnceLock};

use modc_ir::{Name, Position};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

pub(crate) use encode::Encoder;

use crate::env::{Access, Entry, Home, Status, Variant};
use crate::foreign::Hidden;
use crate::syntax::ast::{Fixity, Symbol};
use crate::types::Representation;
use crate::{Dialect, Usage};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Namespace {
    /// Variables, constructors and exceptions.
    Value,
    Type,
    Structure,
    Signature,
    Functor,
    /// What `infix`, `infixr` and `nonfix` say of an identifier.
    Fixity,
}

/// Where the tokens of a functor's text are in its file, by their offsets in that text.
pub(crate) type Places = Vec<(u32, Position)>;

/// The top-level declarations of one file. Its encoding holds no source places, and is cheap to decode.
#[derive(Serialize, Deserialize)]
pub struct Interface {
    module: SmolStr,
    pub(crate) is_faulty: bool,
    pub(crate) is_partial: bool,
    /// Sorted by namespace and name.
    exports: Vec<Export>,
    /// Each node after those that it reaches.
    #[serde(with = "serde_bytes")]
    nodes: Vec<u8>,
    /// One for each export, on first use.
    #[serde(skip)]
    entries: OnceLock<Option<Vec<Entry>>>,
    /// This and the next are only known if the file was read in this run. These go on to its source map.
    #[serde(skip)]
    pub(crate) places: FxHashMap<Name, Places>,
    #[serde(skip)]
    pub(crate) usage: Usage,
}

/// One name that a file declares.
#[derive(Debug, Serialize, Deserialize)]
pub struct Export {
    pub namespace: Namespace,
    pub name: SmolStr,
    /// Whether it is a constructor or an exception, which a pattern does not bind.
    pub is_constructor: bool,
    /// Changes if anything does that a client can learn through this name, even from other files.
    pub digest: u128,
    node: u32,
}

#[derive(Serialize, Deserialize)]
struct Node {
    label: Label,
    children: Vec<u32>,
}

/// Each comment says what the node's children are.
#[derive(Serialize, Deserialize)]
enum Label {
    Parameter(u32),
    /// The type constructor, then its arguments.
    Con,
    Tuple,
    Record(Arc<[Symbol]>),
    Function,
    Alias(SmolStr),
    Error,
    Tycon {
        id: u64,
        name: SmolStr,
        arity: usize,
        representation: Representation,
        hidden: Option<Hidden>,
        is_flexible: bool,
        equality: u8,
    },
    Variants(Arc<[Variant]>),
    /// Its type. A datatype's constructor also has the variants, which its access leaves out.
    Value {
        parameters: Vec<bool>,
        status: Status,
        access: Access,
    },
    /// Its body, then a value for each constructor.
    TypeDef {
        arity: usize,
        constructors: Vec<Symbol>,
    },
    /// An entry for each name.
    Structure {
        names: Vec<Symbol>,
        is_partial: bool,
    },
    /// Its structure, then the type constructors that it binds.
    Signature,
    /// An entry for each name of its closure.
    Functor {
        name: Name,
        text: Arc<str>,
        dialect: Dialect,
        fixities: Vec<(Symbol, Fixity)>,
        names: Vec<Symbol>,
    },
    Fixity(Fixity),
    Imported(Namespace, Home),
}

impl Interface {
    /// The identity of the file's module.
    pub fn module(&self) -> &SmolStr {
        &self.module
    }

    /// Whether a syntax error may have hidden some of the file's declarations.
    pub fn is_partial(&self) -> bool {
        self.is_partial
    }

    pub fn exports(&self) -> &[Export] {
        &self.exports
    }

    pub fn usage(&self) -> &Usage {
        &self.usage
    }

    pub fn find(&self, namespace: Namespace, name: &str) -> Option<&Export> {
        self.index_of(namespace, name).map(|index| &self.exports[index])
    }

    fn index_of(&self, namespace: Namespace, name: &str) -> Option<usize> {
        self.exports.binary_search_by(|it| (it.namespace, it.name.as_str()).cmp(&(namespace, name))).ok()
    }

    /// What an export means. `others` gives the interfaces that this one refers to.
    pub(crate) fn entry(&self, namespace: Namespace, name: &str, others: decode::Others<'_>) -> Option<&Entry> {
        let index = self.index_of(namespace, name)?;
        if self.entries.get().is_none() {
            // Not `get_or_init`, which would hold a lock while it reads other interfaces.
            let _ = self.entries.set(decode::entries(self, others));
        }
        self.entries.get()?.as_ref()?.get(index)
    }
}

impl std::fmt::Debug for Interface {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "the interface of {}", self.module)
    }
}
