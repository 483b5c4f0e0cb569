//! What the optimiser did with each call, for those who ask why.
//!
//! The passes note which functions they merged and what they decided about each direct call. Once it is known
//! what the executable keeps, the fate of a call is read from the decisions in its own function and in all those that
//! took that function in. A tail call has no place, so two tail calls from one function to another share their fate.

use std::sync::OnceLock;

use modc_cfa::explain::{CallCopy, Reach};
use modc_cfa::facts::InstanceId;
use modc_ir::Site;
use modc_low::{Callee, Exit, FunctionId, Op, PlaceKey, Program};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

/// With more known targets than this, a call may keep its code pointer in a function that it shares with others.
const WIDE: usize = 16;

/// What became of a direct call. Sizes are roughly counts of instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Verdict {
    Inlined,
    /// It is a tail call of the function that it is in, and became a jump.
    Loop,
    /// Simplification left no call to decide on.
    Removed,
    /// The arguments are too few for a body to run.
    Partial,
    /// The callee's code is in another object.
    Elsewhere,
    /// The call goes by way of the dispatcher of a class.
    Dispatcher,
    Recursive,
    TooLarge {
        size: usize,
        limit: usize,
    },
    /// The call does not seem to run often, so the limit is lower.
    Cold {
        size: usize,
        limit: usize,
    },
    CallerFull {
        size: usize,
        limit: usize,
    },
    /// The callee is made of code that was inlined many times over.
    Moved,
}

impl Verdict {
    /// Whether a call instruction is left.
    pub fn is_call(self) -> bool {
        !matches!(self, Verdict::Inlined | Verdict::Loop | Verdict::Removed | Verdict::Partial)
    }
}

/// Enough of a place to tell the calls of one function apart. That of a tail call is zero.
type CallKey = u32;

/// The decisions of one compilation. Functions have the numbers that lowering gave them, instances first.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Remarks {
    /// By instance: what its symbol has after its function's name.
    suffixes: Vec<SmolStr>,
    merged: Vec<(FunctionId, FunctionId)>,
    /// Caller, callee, place and verdict, the latest last.
    decisions: Vec<(FunctionId, FunctionId, CallKey, Verdict)>,
    /// For each function of the finished program: its number here, and where it calls through a code pointer.
    finished: Vec<(FunctionId, Vec<CallKey>)>,
}

impl Remarks {
    pub(crate) fn new(lowered: &Program, instances: usize) -> Remarks {
        let symbols = lowered.functions.values().take(instances).map(|function| &function.symbol.name);
        let suffixes = symbols.map(|symbol| symbol[symbol.rfind('$').unwrap_or(symbol.len())..].into()).collect();
        Remarks { suffixes, ..Remarks::default() }
    }

    pub(crate) fn merge(&mut self, function: FunctionId, into: FunctionId) {
        self.merged.push((function, into));
    }

    pub(crate) fn decide(&mut self, caller: FunctionId, callee: FunctionId, place: PlaceKey, verdict: Verdict) {
        self.decisions.push((caller, callee, place as CallKey, verdict));
    }

    /// Notes what is left of a program once it is `pruned`, which renumbers its functions.
    pub(crate) fn finish(&mut self, program: &Program, pruned: &Program) {
        let numbers: FxHashMap<_, _> = program.functions.iter().map(|(id, it)| (&it.symbol.name, id)).collect();
        for function in pruned.functions.values() {
            let mut spots = Vec::new();
            for block in function.blocks.values() {
                let indirect = block.stmts.iter().filter(|stmt| stmt.op == Op::Call(Callee::Indirect));
                spots.extend(indirect.map(|stmt| stmt.place as CallKey));
                spots.extend(matches!(block.exit, Exit::TailCall(Callee::Indirect, ..)).then_some(0));
            }
            self.finished.push((numbers[&function.symbol.name], spots));
        }
    }

    pub fn suffix(&self, instance: InstanceId) -> &str {
        &self.suffixes[instance.index()]
    }
}

/// What became of the calls of one compilation in one executable.
pub struct Fates {
    merged: FxHashMap<FunctionId, FunctionId>,
    /// By caller, callee and place: the last verdict.
    verdicts: FxHashMap<(FunctionId, FunctionId, CallKey), Verdict>,
    inlined_into: FxHashMap<FunctionId, Vec<FunctionId>>,
    kept: FxHashSet<FunctionId>,
    /// How many calls through a code pointer there are at each place of the kept functions.
    indirect: FxHashMap<(FunctionId, CallKey), usize>,
    /// By instance, on first use.
    holders: Vec<OnceLock<Vec<FunctionId>>>,
}

impl Fates {
    /// `kept` says of each function of the finished program whether it gets into the executable.
    pub fn new(remarks: &Remarks, kept: &[bool]) -> Fates {
        let kept = remarks.finished.iter().zip(kept).filter_map(|(function, kept)| kept.then_some(function));
        let mut inlined_into = FxHashMap::<FunctionId, Vec<FunctionId>>::default();
        for (caller, callee, ..) in remarks.decisions.iter().filter(|decision| decision.3 == Verdict::Inlined) {
            inlined_into.entry(*callee).or_default().push(*caller);
        }
        let mut indirect = FxHashMap::default();
        for (id, spots) in kept.clone() {
            spots.iter().for_each(|spot| *indirect.entry((*id, *spot)).or_default() += 1);
        }
        Fates {
            merged: remarks.merged.iter().copied().collect(),
            verdicts: remarks.decisions.iter().map(|&(from, to, spot, verdict)| ((from, to, spot), verdict)).collect(),
            inlined_into,
            indirect,
            kept: kept.map(|(id, _)| *id).collect(),
            holders: remarks.suffixes.iter().map(|_| OnceLock::new()).collect(),
        }
    }

    /// The instance that stands for all those whose code came out the same.
    pub fn leader(&self, instance: InstanceId) -> InstanceId {
        let leader = self.function(instance).index();
        if leader < self.holders.len() { InstanceId::new(leader) } else { instance }
    }

    fn function(&self, instance: InstanceId) -> FunctionId {
        let own = FunctionId::new(instance.index());
        self.merged.get(&own).copied().unwrap_or(own)
    }

    /// An instance's own function, and all that took in its code.
    fn holders(&self, instance: InstanceId) -> &[FunctionId] {
        self.holders[self.leader(instance).index()].get_or_init(|| {
            let mut holders = vec![self.function(instance)];
            let mut seen: FxHashSet<FunctionId> = holders.iter().copied().collect();
            let mut next = 0;
            while let Some(holder) = holders.get(next) {
                let callers = self.inlined_into.get(holder).into_iter().flatten();
                holders.extend(callers.filter(|caller| seen.insert(**caller)));
                next += 1;
            }
            holders
        })
    }

    /// Whether any of an instance's code is in the executable.
    pub fn is_kept(&self, instance: InstanceId) -> bool {
        self.holders(instance).iter().any(|holder| self.kept.contains(holder))
    }

    /// Whether the executable still makes this call, whose callee is unknown, through a code pointer.
    pub fn stays_indirect(&self, call: &CallCopy<'_>) -> bool {
        let has_it = |holder: &FunctionId| spots(call).any(|spot| self.indirect.contains_key(&(*holder, spot)));
        call.callees().len() > WIDE || self.holders(call.instance).iter().any(has_it)
    }

    /// How many of the executable's calls through a code pointer each of these indirect calls has become. Calls that
    /// one function has at one place, as it has all its tail calls, share them evenly.
    pub fn pointer_calls(&self, calls: &[CallCopy<'_>]) -> Vec<usize> {
        let (mut counts, mut calls_at) = (vec![0; calls.len()], FxHashMap::<_, Vec<usize>>::default());
        let mut seen = FxHashSet::default();
        // Copies that came out the same are one in the executable.
        for (index, call) in calls.iter().enumerate().filter(|(_, it)| seen.insert((self.leader(it.instance), it.var)))
        {
            let places = self.holders(call.instance).iter().flat_map(|holder| spots(call).map(|spot| (*holder, spot)));
            let mut places = places.filter(|place| self.indirect.contains_key(place)).peekable();
            counts[index] = usize::from(places.peek().is_none());
            places.for_each(|place| calls_at.entry(place).or_default().push(index));
        }
        for (place, sharers) in calls_at {
            sharers.iter().cycle().take(self.indirect[&place]).for_each(|index| counts[*index] += 1);
        }
        counts
    }

    /// What became of a call of one target. If it is left anywhere in the executable, that is the answer.
    pub fn verdict(&self, call: &CallCopy<'_>, reach: Reach) -> Verdict {
        let callee = match reach {
            Reach::Partial => return Verdict::Partial,
            _ if call.is_unified => return Verdict::Dispatcher,
            Reach::Opaque => return Verdict::Elsewhere,
            Reach::Enter(callee) if callee == call.instance && call.is_tail => return Verdict::Loop,
            Reach::Enter(callee) => self.function(callee),
        };
        let (mut gone, mut refused) = (None, None);
        for (rank, holder) in self.holders(call.instance).iter().enumerate() {
            match spots(call).find_map(|spot| self.verdicts.get(&(*holder, callee, spot)).copied()) {
                Some(verdict) if verdict.is_call() && self.kept.contains(holder) => return verdict,
                Some(verdict) if verdict.is_call() => refused = Some(verdict),
                Some(verdict) if rank == 0 => return verdict,
                verdict => gone = gone.or(verdict),
            }
        }
        gone.or(refused).unwrap_or(Verdict::Removed)
    }
}

/// The places that a call may have in the first-order IR.
fn spots(call: &CallCopy<'_>) -> impl Iterator<Item = CallKey> {
    std::iter::once(Site::place_in(call.function(), call.var) as CallKey).chain(call.is_tail.then_some(0))
}
