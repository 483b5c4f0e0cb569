//! What checking leaves of a file.
//!
//! | part | holds | is read by |
//! | --- | --- | --- |
//! | the exports of an [`Interface`] | the types of its declarations | the checking of later files |
//! | its [`ApplicationTable`] | the applications in each body, and where their values go | the instances that reach them |
//! | [`Terms`] | its code | the instances of its own bodies |
//!
//! An edit inside a function changes only the terms. Each part keeps its types and accesses as one [graph](node).

mod application_table;
mod decode;
mod encode;
mod node;
mod terms;

use std::collections::BTreeMap;
use std::hash::Hash;
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};
use smol_str::SmolStr;
use xxhash_rust::xxh3::Xxh3Default;

use crate::InputFile;
use crate::env::{Env, EnvEntry, ExportRef, Functor, Reads, Shape, Status};
use crate::namespace::Namespace;
use crate::syntax::ast::Symbol;
use crate::term::Body;
use crate::types::Inference;
pub(crate) use application_table::{ApplicationTable, BodyOutline};
pub(crate) use decode::Graph;
pub(crate) use encode::Encoder;
use node::{Children, Label};
pub(crate) use terms::StoredBody;
pub use terms::Terms;

/// The top-level declarations of one file. Its encoding holds no source places, and is cheap to decode.
#[derive(Serialize, Deserialize)]
pub struct Interface {
    module: SmolStr,
    pub(crate) is_library: bool,
    pub(crate) is_faulty: bool,
    is_partial: bool,
    /// Sorted by namespace and name.
    exports: Vec<Export>,
    #[serde(with = "serde_bytes")]
    nodes: Vec<u8>,
    pub(crate) application_table: ApplicationTable,
    /// One for each export, on first use.
    #[serde(skip)]
    entries: OnceLock<Option<Vec<EnvEntry>>>,
}

/// One name that a file declares.
#[derive(Debug, Serialize, Deserialize)]
pub struct Export {
    pub namespace: Namespace,
    pub name: SmolStr,
    /// Whether it is a constructor or an exception, which a pattern does not bind.
    pub is_constructor: bool,
    /// Changes if anything does that checking can learn through this name, even from other files.
    pub digest: u128,
    node: u32,
}

impl Interface {
    /// A file with errors has no `bodies`. No digest tells of that, so an error inside a function has no other file
    /// checked again.
    pub(crate) fn new<'a>(
        unit: &InputFile<'_>,
        declarations: &[(Symbol, EnvEntry)],
        bodies: &[Body],
        is_partial: bool,
        encoder: impl Fn() -> Encoder<'a>,
    ) -> Interface {
        let (is_faulty, application_table, mut encoder) =
            (bodies.is_empty(), ApplicationTable::new(bodies, encoder()), encoder());
        let latest: BTreeMap<_, _> = declarations.iter().map(|(name, it)| ((it.namespace(), name), it)).collect();
        let export = |((namespace, name), entry): ((Namespace, &Symbol), &EnvEntry)| {
            let node = encoder.entry(entry);
            let is_constructor = matches!(entry, EnvEntry::Value(value) if value.status != Status::Variable);
            Export { namespace, name: name.clone(), is_constructor, digest: encoder.digest(node), node }
        };
        let exports = latest.into_iter().map(export).collect();
        let (module, is_library, nodes) = (unit.identity.into(), unit.dialect.is_library, encoder.finish());
        Interface {
            module,
            is_library,
            is_faulty,
            is_partial,
            exports,
            nodes,
            application_table,
            entries: OnceLock::new(),
        }
    }

    /// The identity of the file's module.
    pub fn module(&self) -> &SmolStr {
        &self.module
    }

    /// Whether a syntax error, or the `open` of a missing structure, may have hidden some of the file's declarations.
    pub fn is_partial(&self) -> bool {
        self.is_partial
    }

    pub fn exports(&self) -> &[Export] {
        &self.exports
    }

    fn index_of(&self, namespace: Namespace, name: &str) -> Option<usize> {
        self.exports.binary_search_by(|it| (it.namespace, it.name.as_str()).cmp(&(namespace, name))).ok()
    }

    /// What an export means. `others` gives the interfaces that this one refers to.
    pub(crate) fn entry(&self, namespace: Namespace, name: &str, others: Others<'_>) -> Option<&EnvEntry> {
        let index = self.index_of(namespace, name)?;
        if self.entries.get().is_none() {
            // Not `get_or_init`, which would hold a lock while it reads other interfaces.
            let _ = self.entries.set(entries(self, others));
        }
        self.entries.get()?.as_ref()?.get(index)
    }

    /// Covers just those members of one of its structures that a client [has read](crate::MemberReads).
    pub fn digest_of_members(&self, structure: &str, reads: &[u8], others: Others<'_>) -> Option<u128> {
        fn add(env: &Env, reads: &Reads, encoder: &mut Encoder<'_>, hasher: &mut Xxh3Default) {
            let Reads::Members(members) = reads else { return };
            for (namespace, name, inner) in members {
                match (env.find(*namespace, name), inner) {
                    (Some(EnvEntry::Structure(env)), Reads::Members(_)) => {
                        Some(0_u128).hash(hasher);
                        add(&env, inner, encoder, hasher);
                    }
                    (entry, _) => entry.map(|it| encoder.entry(&it)).map(|node| encoder.digest(node)).hash(hasher),
                }
            }
        }
        let entry = self.entry(Namespace::Structure, structure, others)?;
        let (EnvEntry::Structure(env), Ok(reads)) = (entry, postcard::from_bytes(reads)) else { return None };
        let (types, wants, mut hasher) = (Inference::default(), Default::default(), Xxh3Default::new());
        add(env, &reads, &mut Encoder::new(&types, &wants), &mut hasher);
        Some(hasher.digest128())
    }
}

impl std::fmt::Debug for Interface {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "the interface of {}", self.module)
    }
}

pub(crate) type Others<'a> = &'a mut dyn FnMut(&str) -> Option<Arc<Interface>>;

/// An entry for each export; `None` if the interface is damaged, or one that it refers to is missing.
fn entries(interface: &Interface, others: Others<'_>) -> Option<Vec<EnvEntry>> {
    let export_ref = |it: &super::Export| ExportRef {
        module: interface.module.clone(),
        is_library: interface.is_library,
        name: it.name.clone(),
        digest: it.digest,
    };
    // A signature must be the same one in the instances that the file makes of it, since those are told by its address.
    let export_refs = interface.exports.iter().rev().map(|export| (export.node, export_ref(export))).collect();
    let mut imported = |namespace, export_ref: &ExportRef| {
        others(&export_ref.module)?.entry(namespace, &export_ref.name, others).cloned()
    };
    let graph = Graph::with_exports(&interface.nodes, &export_refs, &mut imported)?;
    let as_export = |export: &super::Export| {
        Some(match graph.entry(export.node)?.clone() {
            EnvEntry::Structure(env) if env.export_ref().is_none() => {
                EnvEntry::Structure(Shape::Exported(export_ref(export), env).into())
            }
            EnvEntry::Functor(it) if it.export_ref.is_none() => {
                EnvEntry::Functor(Arc::new(Functor { export_ref: Some(export_ref(export)), ..Functor::clone(&it) }))
            }
            other => other,
        })
    };
    interface.exports.iter().map(as_export).collect()
}

impl Interface {
    /// Of the type constructors that it holds itself.
    pub(crate) fn type_ids(&self) -> Vec<u64> {
        let (mut rest, mut ids) = (&self.nodes[..], Vec::new());
        while let Ok(((label, _), after)) = postcard::take_from_bytes::<(Label, Children)>(rest) {
            ids.extend(if let Label::Tycon(tycon) = label { Some(tycon.id) } else { None });
            rest = after;
        }
        ids
    }
}
