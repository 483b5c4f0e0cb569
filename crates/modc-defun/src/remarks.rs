//! What the optimiser did with each call, for those who ask why.
//!
//! The passes note which functions they merged and what they decided about each direct call. The fate of a call is
//! then read from the decisions in its own function and in all those that took that function in. A tail call has no
//! place, so two tail calls from one function to another share their fate.

use modc_cfa::explain::CallCopy;
use modc_cfa::facts::{InstanceId, Target};
use modc_low::{Callee, Exit, Function, Op, Place, Program};
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

/// What became of a direct call. Sizes are roughly counts of instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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

/// The decisions of one compilation. Functions are known by their symbols.
#[derive(Debug, Default)]
pub struct Remarks {
    /// By instance.
    symbols: Vec<SmolStr>,
    merged: FxHashMap<SmolStr, SmolStr>,
    /// By caller and callee: the last verdict on each place.
    verdicts: FxHashMap<(SmolStr, SmolStr), FxHashMap<Place, Verdict>>,
    inlined_into: FxHashMap<SmolStr, Vec<SmolStr>>,
    /// The functions that are kept, each with the places of its indirect calls.
    kept: FxHashMap<SmolStr, FxHashSet<Place>>,
}

impl Remarks {
    pub(crate) fn new(lowered: &Program) -> Remarks {
        let symbols = lowered.functions.values().map(|function| function.symbol.name.clone()).collect();
        Remarks { symbols, ..Remarks::default() }
    }

    pub(crate) fn merge(&mut self, function: &Function, into: &Function) {
        self.merged.insert(function.symbol.name.clone(), into.symbol.name.clone());
    }

    pub(crate) fn decide(&mut self, caller: &Function, callee: &Function, place: Place, verdict: Verdict) {
        let (caller, callee) = (caller.symbol.name.clone(), callee.symbol.name.clone());
        if verdict == Verdict::Inlined {
            self.inlined_into.entry(callee.clone()).or_default().push(caller.clone());
        }
        self.verdicts.entry((caller, callee)).or_default().insert(place, verdict);
    }

    /// Says which of the finished program's functions get into the executable.
    pub fn keep<'a>(&mut self, functions: impl IntoIterator<Item = &'a Function>) {
        for function in functions {
            let mut places = FxHashSet::default();
            for block in function.blocks.values() {
                let indirect = block.stmts.iter().filter(|stmt| stmt.op == Op::Call(Callee::Indirect));
                places.extend(indirect.map(|stmt| stmt.place));
                places.extend(matches!(block.exit, Exit::TailCall(Callee::Indirect, ..)).then_some(0));
            }
            self.kept.insert(function.symbol.name.clone(), places);
        }
    }

    /// The symbol of the function that an instance became.
    pub fn symbol(&self, instance: InstanceId) -> &SmolStr {
        let symbol = &self.symbols[instance.index()];
        self.merged.get(symbol).unwrap_or(symbol)
    }

    /// An instance's own function, and all that took in its code.
    fn holders(&self, instance: InstanceId) -> Vec<&SmolStr> {
        let mut holders = vec![self.symbol(instance)];
        let mut seen: FxHashSet<&SmolStr> = holders.iter().copied().collect();
        let mut next = 0;
        while let Some(holder) = holders.get(next) {
            let callers = self.inlined_into.get(*holder).into_iter().flatten();
            holders.extend(callers.filter(|caller| seen.insert(caller)));
            next += 1;
        }
        holders
    }

    /// Whether any of an instance's code is in the executable.
    pub fn is_kept(&self, instance: InstanceId) -> bool {
        self.holders(instance).into_iter().any(|holder| self.kept.contains_key(holder))
    }

    /// Whether the executable still makes this call through a code pointer.
    pub fn stays_indirect(&self, call: &CallCopy) -> bool {
        let mut kept = self.holders(call.instance).into_iter().filter_map(|holder| self.kept.get(holder));
        kept.any(|indirect| places(call).any(|place| indirect.contains(&place)))
    }

    /// What became of a call of one target. If it is left anywhere in the executable, that is the answer.
    pub fn verdict(&self, call: &CallCopy, target: Target) -> Verdict {
        let callee = match target {
            Target::Partial(_) => return Verdict::Partial,
            Target::Opaque(_) => return Verdict::Elsewhere,
            Target::Enter(callee) if callee == call.instance && call.is_tail => return Verdict::Loop,
            Target::Enter(callee) => self.symbol(callee),
        };
        let (mut gone, mut refused) = (None, None);
        for holder in self.holders(call.instance) {
            let Some(verdicts) = self.verdicts.get(&(holder.clone(), callee.clone())) else { continue };
            match places(call).find_map(|place| verdicts.get(&place).copied()) {
                Some(verdict) if verdict.is_call() && self.kept.contains_key(holder) => return verdict,
                Some(verdict) if verdict.is_call() => refused = Some(verdict),
                Some(verdict) if *holder == *self.symbol(call.instance) => return verdict,
                verdict => gone = gone.or(verdict),
            }
        }
        gone.or(refused).unwrap_or(Verdict::Removed)
    }
}

/// The places that a call may have in the first-order IR.
fn places(call: &CallCopy) -> impl Iterator<Item = Place> {
    std::iter::once(call.site.place()).chain(call.is_tail.then_some(0))
}
