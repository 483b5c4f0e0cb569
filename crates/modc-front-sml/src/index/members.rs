//! What a name stands for when only places count.

use std::sync::Arc;

use modc_source::index::FileSpan;
use rustc_hash::FxHashMap;

use crate::Namespace;
use crate::syntax::ast::Symbol;

pub(super) type Key = (Namespace, Symbol);

#[derive(Clone, Default)]
pub(crate) struct IndexedName {
    pub definition: Option<FileSpan>,
    pub specification: Option<FileSpan>,
    /// Whether a pattern takes it for a constructor.
    pub is_constructor: bool,
    /// The components of a structure or a signature, the constructors of a type, or a functor's result.
    pub members: Members,
    /// A functor's.
    pub parameter: Members,
}

#[derive(Clone, Default)]
pub(crate) enum Members {
    #[default]
    Unknown,
    Table(Arc<FxHashMap<Key, IndexedName>>),
    /// A structure and the signature through which it is seen.
    Matched(Arc<[Members; 2]>),
}

impl FromIterator<(Key, IndexedName)> for Members {
    fn from_iter<T: IntoIterator<Item = (Key, IndexedName)>>(all: T) -> Members {
        Members::Table(Arc::new(all.into_iter().collect()))
    }
}

impl Members {
    pub fn through(self, signature: Members) -> Members {
        match (self, signature) {
            // Of a signature that is not known, it is likeliest that it shows what is asked for.
            (structure, Members::Unknown) => structure,
            // Only the last signature counts, so a chain of them does not make a search longer.
            (Members::Matched(both), signature) => both[0].clone().through(signature),
            (structure, signature) => Members::Matched(Arc::new([structure, signature])),
        }
    }

    pub fn find(&self, namespace: Namespace, name: &Symbol) -> Option<IndexedName> {
        match self {
            Members::Unknown => None,
            Members::Table(table) => table.get(&(namespace, name.clone())).cloned(),
            Members::Matched(both) => Some(both[0].seen_as(namespace, name, both[1].find(namespace, name)?)),
        }
    }

    fn seen_as(&self, namespace: Namespace, name: &Symbol, specified: IndexedName) -> IndexedName {
        let Some(actual) = self.find(namespace, name) else { return specified };
        let members = match specified.members {
            Members::Unknown if namespace == Namespace::Type => Members::Unknown,
            shown => actual.members.through(shown),
        };
        IndexedName { definition: actual.definition.or(specified.definition), members, ..specified }
    }

    pub fn entries(&self) -> Vec<(Key, IndexedName)> {
        match self {
            Members::Unknown => Vec::new(),
            Members::Table(table) => table.iter().map(|(key, item)| (key.clone(), item.clone())).collect(),
            Members::Matched(both) => {
                let seen = |(key, item): (Key, IndexedName)| (key.clone(), both[0].seen_as(key.0, &key.1, item));
                both[1].entries().into_iter().map(seen).collect()
            }
        }
    }

    /// The definition of a component that a signature has left out.
    pub fn hidden(&self, namespace: Namespace, name: &Symbol) -> Option<FileSpan> {
        let Members::Matched(both) = self else { return None };
        both[0].find(namespace, name)?.definition
    }
}
