//! All that the solver keeps while it runs. The other files of this folder add the methods.

use std::collections::{BTreeSet, VecDeque};
use std::sync::Arc;

use modc_ir::{BlockId, Name};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use super::class_table::Classes;
use super::horizon::Horizon;
use super::policy::Policy;
use super::rule::{Projection, Rule};
use super::store::Store;
use crate::exported::Exported;
use crate::facts::{CallId, Escape, Facts, FrameId, FunctionId, InstanceId, NodeId, ObjectId};
use crate::report::Statistics;
use crate::summary::{Imports, LinkError, Summary, Use};

/// Steps that the solver may take, for a start and for each statement that it analyses, before it tightens the
/// bound on sets.
pub(super) const BASE_STEPS: u64 = 2_000_000;
pub(super) const STEPS_PER_STATEMENT: u64 = 150;
/// What a call's target costs of the budget, for the code that it will become.
pub(super) const STEPS_PER_TARGET: i64 = 30;

/// What the names of other modules stand for.
#[derive(Clone, Copy)]
pub(crate) enum World<'a> {
    /// Not yet known, but for the library's modules among these.
    Holes(&'a dyn Imports),
    Summaries(&'a dyn Imports),
    Unknown,
}

/// The solver's state between runs.
#[derive(Serialize, Deserialize)]
pub(crate) struct SolverState {
    pub facts: Facts,
    pub(super) policy: Policy,
    pub(super) store: Store,
    pub(super) classes: Classes,
    pub(super) projections: Vec<Projection>,
    pub(super) sinks: Sinks,
    pub(super) copies: RecordCopies,
    pub(super) reader: SummaryReader,
    pub(super) horizon: Horizon,
    /// Blocks that were reached, whose rules are not yet in place.
    pub(super) fresh_blocks: VecDeque<(InstanceId, BlockId)>,
    /// The statements that wait for linking, each with the node of what it raises.
    pub(super) waiting: Vec<(InstanceId, (BlockId, u32), NodeId)>,
    pub(super) instances: FxHashMap<(FunctionId, u64), InstanceId>,
    pub(super) frames: FxHashMap<(u64, u64), FrameId>,
    pub(super) objects: FxHashMap<u64, ObjectId>,
    pub(super) entered: FxHashSet<(FrameId, ObjectId)>,
    pub(super) called: FxHashSet<(CallId, ObjectId)>,
    /// The first instance at each of kCFA's addresses.
    pub(super) addresses: FxHashMap<(FunctionId, u64), InstanceId>,
    /// For `arity` and `type`: all the functions of one module, arity and type.
    pub(super) pools: FxHashMap<(u64, usize, Option<u32>), NodeId>,
    pub(super) statistics: Statistics,
    /// The index of each module under analysis.
    pub(super) own_modules: FxHashMap<smol_str::SmolStr, usize>,
    pub(super) started: bool,
    /// Whether there is code out of sight, for which the exports escape.
    pub(super) has_clients: bool,
    /// Negative while the budget is overspent.
    pub(super) steps_left: i64,
}

/// The state, with the world that it is being run in.
pub(super) struct Solver<'a> {
    pub state: &'a mut SolverState,
    pub world: World<'a>,
}

impl std::ops::Deref for Solver<'_> {
    type Target = SolverState;

    fn deref(&self) -> &SolverState {
        self.state
    }
}

impl std::ops::DerefMut for Solver<'_> {
    fn deref_mut(&mut self) -> &mut SolverState {
        self.state
    }
}

/// The nodes that objects flow into in order to escape or be published.
#[derive(Serialize, Deserialize)]
pub(super) struct Sinks {
    pub escaped: NodeId,
    pub read_only: NodeId,
    /// What opaque functions only read.
    pub shown: NodeId,
    pub published: NodeId,
    pub uncaught: NodeId,
    /// The arrays that C is given.
    pub lent: FxHashSet<ObjectId>,
    pub entries: FxHashMap<FunctionId, InstanceId>,
    /// The functions whose entries take unknown inputs.
    pub generic: FxHashSet<FunctionId>,
    /// The published functions that clients may make closures of, or read the captures of.
    pub open: FxHashSet<FunctionId>,
}

impl Sinks {
    pub fn new(store: &mut Store, facts: &mut Facts) -> Sinks {
        let rules = [Rule::Escape(Escape::Fully), Rule::Escape(Escape::ReadOnly), Rule::Show, Rule::Publish];
        let sinks @ [escaped, read_only, shown, published] = rules.map(|rule| store.new_node(facts, vec![rule]));
        sinks.into_iter().for_each(|sink| store.unbound(sink));
        let uncaught = store.new_node(facts, Vec::new());
        (facts.escaped, facts.uncaught) = (Some(escaped), Some(uncaught));
        let (lent, entries, generic, open) = Default::default();
        Sinks { escaped, read_only, shown, published, uncaught, lent, entries, generic, open }
    }
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct SummaryReader {
    #[serde(skip)]
    pub summaries: FxHashMap<SmolStr, Option<Arc<Summary>>>,
    pub loaded: FxHashSet<Name>,
    /// What the bodies that were read name in turn, each with its distance, the nearest first.
    pub named: VecDeque<(Name, u8)>,
    /// The fields of imported objects that nothing has read yet.
    pub unread: FxHashMap<NodeId, Exported>,
    pub uses: BTreeSet<Use>,
    /// The first thing that went wrong. The analysis goes on without the item.
    #[serde(skip)]
    pub error: Option<LinkError>,
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct RecordCopies {
    /// The header of each record that was copied, which takes a hash of all its names to work out.
    pub headers: FxHashMap<ObjectId, u64>,
    /// By header, how many statements have their own copy.
    pub own: FxHashMap<u64, usize>,
    /// What each statement makes of a header, and whether others make that too.
    pub made: FxHashMap<(NodeId, u64), (ObjectId, bool)>,
    /// The records whose fields flow to the common copy.
    pub pooled: FxHashSet<ObjectId>,
}
