//! What is kept of a solution in order to explain it. It is plain data, a small part of the solution's size.

use modc_ir::{Id, Name, Site, Table, Var};
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;
use smol_str::SmolStr;

use crate::facts::InstanceId;

pub type NameId = Id<Name>;
pub type WordId = Id<SmolStr>;
/// The last link of a chain, unless the source shows nothing of it.
pub(super) type Chain = Option<Id<Link>>;

/// The calls of one solution, each with the chains by which its targets get there. Chains share their beginnings.
#[derive(Default, Serialize, Deserialize)]
pub struct Ledger {
    pub(super) modules: Vec<SmolStr>,
    /// Those of `definitions` come first.
    pub names: Table<Name>,
    pub words: Table<SmolStr>,
    pub(super) definitions: Vec<Definition>,
    /// By instance.
    pub(super) copies: Vec<InstanceRecord>,
    pub(super) calls: Vec<Call>,
    /// The targets of each call are a run of these, which wide calls share.
    pub(super) callees: Vec<Callee>,
    pub(super) links: Table<Link>,
    pub(super) origins: Table<UnknownOrigin>,
    pub(super) hops: Table<Hop>,
    /// The chains of what the summary holds, sorted by key. Those of clients go on here.
    pub(super) ports: Vec<(u64, Chain)>,
}

impl Ledger {
    /// The functions of the modules that were analysed, in their order.
    pub fn definitions(&self) -> impl Iterator<Item = (&Name, &Definition)> {
        self.names.values().zip(&self.definitions)
    }
}

#[derive(Serialize, Deserialize)]
pub struct Definition {
    pub is_initializer: bool,
    /// Whether it is an initializer that defines no value.
    pub is_effect: bool,
    pub is_anonymous: bool,
    pub is_stand_in: bool,
    /// Its applications, whether or not the program reaches them.
    pub calls: Vec<Var>,
    pub(super) opacity: Option<Opacity>,
    /// If it is too large to be split: what a copy measures, and the limit.
    pub(super) unsplit: Option<(u32, u32)>,
}

/// An instance.
#[derive(Serialize, Deserialize)]
pub(super) struct InstanceRecord {
    pub function: NameId,
    pub owner: WordId,
    /// How many calls it has but for recursive ones, and the first of them.
    pub callers: u32,
    pub caller: Option<(InstanceId, Var)>,
    pub is_generic: bool,
    /// It is of a top-level function, in the context that all share.
    pub is_shared: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Call {
    pub instance: InstanceId,
    pub var: Var,
    pub is_tail: bool,
    /// Whether it has to choose between known targets.
    pub dispatches: bool,
    /// Whether its callees are a class, which has one dispatcher for all its calls.
    pub is_unified: bool,
    pub(super) unknown: Option<Chain>,
    pub(super) callees: std::ops::Range<u32>,
    /// Those of its first callees.
    pub(super) chains: SmallVec<[Chain; 2]>,
}

/// A function that a call may reach.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Callee {
    pub function: NameId,
    pub reach: Reach,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Reach {
    Enter(InstanceId),
    /// It calls the generic copy in another object.
    Opaque,
    /// The arguments are too few.
    Partial,
}

#[derive(Serialize, Deserialize)]
pub(super) enum Link {
    /// A step, after those of a chain.
    After(Chain, Binding),
    /// The value comes out of a module's summary, under this key.
    Port(WordId, u64),
    /// The value is unknown from the start.
    Origin(Id<UnknownOrigin>),
}

/// A statement or a parameter, with the name that it binds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Binding {
    pub function: NameId,
    pub var: Var,
    pub event: Event,
    pub name: Option<WordId>,
}

/// What happens to a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Event {
    /// The top-level name is given it.
    Bound(NameId),
    /// It is read by its top-level name.
    Named(NameId),
    Passed(NameId),
    Parameter,
    /// A call gives it.
    Returned,
    PartlyApplied,
    Captured(NameId),
    Packed(Container),
    Unpacked(Container),
    Stored,
    Loaded,
    Caught,
    /// The branches of a condition or a match meet.
    Joined,
    /// A cell is made.
    Allocated,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Container {
    Tuple,
    Record,
    List,
    Constructor(WordId),
    Field(WordId),
}

/// Where an unknown value begins.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum UnknownOrigin {
    /// A name of another module, whose summary was not read.
    Hole(Name),
    /// A cell that unseen code may write. It has a name if a variable is bound to it where it is made.
    Cell { name: Option<SmolStr>, made: Option<Site>, is_array: bool, escape: Id<Hop> },
    /// An input of the generic copy of a function. If clients have no copies of their own, they all call that one.
    Generic { function: Name, escape: Id<Hop>, opaque: Option<Opacity> },
    /// What a function gives or raises, whose body is not in its module's summary.
    Opaque(Name),
    /// An object that a summary names, but that lies beyond the horizon.
    TooFar,
    /// The analysis does not follow functions this far.
    Untracked,
}

/// One object's part of the way to code that the analysis does not see.
#[derive(Debug, Serialize, Deserialize)]
pub struct Hop {
    pub(super) chain: Chain,
    pub(super) then: Then,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) enum Then {
    /// It is inside another object, which escapes.
    Held(Id<Hop>),
    Leaves(EscapeRoute),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum EscapeRoute {
    Exported(Name),
    /// The name is private, but clients copy these functions, among others, which use it.
    Through(Vec<Name>),
    /// It is passed to unknown code, or to this function, whose body is not in its module's summary.
    Argument(Site, Option<Name>),
    /// It is stored in something unknown.
    Stored,
    /// The generic copy of this function returns or raises it.
    Output(Name),
    /// The analysis stopped following it.
    Lost,
}

/// Why a client does not see a function's body.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Opacity {
    /// The analysis copies no functions.
    NeverCopied,
    /// A copy would bring this much code into each client, which is more than it is likely to gain.
    TooLarge(u32),
    /// The summary has it, but too many modules or too much code lie between it and the caller.
    TooFar,
}
