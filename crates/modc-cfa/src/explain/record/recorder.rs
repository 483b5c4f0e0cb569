//! The state that the walks share while a ledger is written.

use std::cell::OnceCell;

use modc_ir::{Id, Name, Var};
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::index::Index;
use crate::explain::ledger::{Chain, EscapeRoute, Hop, Ledger, NameId, UnknownOrigin, WordId};
use crate::facts::{Facts, FunctionId, InstanceId, NodeId, ObjectId};

pub(super) struct Recorder<'a> {
    pub facts: &'a Facts,
    pub index: &'a Index<'a>,
    pub ledger: Ledger,
    /// Those that are not of functions.
    pub names: FxHashMap<&'a Name, NameId>,
    pub words: FxHashMap<SmolStr, WordId>,
    pub chains: ChainMemo,
    pub escapes: EscapeMemo,
}

pub(super) fn name_of(function: FunctionId) -> NameId {
    Id::new(function.index())
}

impl<'a> Recorder<'a> {
    pub(super) fn name(&mut self, name: &'a Name) -> NameId {
        match self.facts.code.function_named(name).filter(|id| self.facts.function(*id).name == *name) {
            Some(function) => name_of(function),
            None => *self.names.entry(name).or_insert_with(|| self.ledger.names.push(name.clone())),
        }
    }

    pub(super) fn word(&mut self, word: &str) -> WordId {
        self.words.get(word).copied().unwrap_or_else(|| {
            let id = self.ledger.words.push(word.into());
            self.words.insert(word.into(), id);
            id
        })
    }
}

/// What tells one origin from another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Root {
    Hole(NodeId),
    Cell(ObjectId),
    Input(InstanceId),
    Opaque(FunctionId),
    TooFar,
    Untracked,
}

#[derive(Default)]
pub(super) struct EscapeMemo {
    pub origins: FxHashMap<Root, Id<UnknownOrigin>>,
    pub hops: FxHashMap<ObjectId, Id<Hop>>,
    /// For each function that escapes: the name by which it is exported, or else its first closure to get out.
    pub functions: OnceCell<FxHashMap<FunctionId, Result<Name, ObjectId>>>,
    pub publications: OnceCell<FxHashMap<Name, EscapeRoute>>,
}

/// An object at a node, or else the unknown there.
pub(super) type Point = (NodeId, Option<ObjectId>);

#[derive(Default)]
pub(super) struct ChainMemo {
    pub reached: FxHashMap<Point, Reached>,
    /// The work so far.
    pub steps: usize,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Reached {
    pub chain: Chain,
    /// The last variable, whose use is told once it is known where the value turns up next.
    pub holder: Option<(InstanceId, Var)>,
}
