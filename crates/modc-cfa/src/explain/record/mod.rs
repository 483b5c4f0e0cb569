//! Writes the ledger of a solution. Every build does this, so it takes time in proportion to the solution's size.
//!
//! `chain` walks back from a node to where a value began, and `escape` forward to where the analysis lost sight of
//! it. Neither visits anything twice.

mod chain;
mod escape;
mod index;
mod recorder;

use modc_ir::{Op, Role};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::ledger::{Call, Callee, Definition, InstanceRecord, Ledger, Opacity, Reach};
use crate::facts::{self, CallTarget, Facts, FunctionId, NodeId, ObjectId};
use crate::{Analysis, Solution};
use index::Index;
use recorder::{Recorder, name_of};

/// The first target of each call has its chain. For the others there are so many steps, and more for each call.
const STEPS: usize = 20_000;
const STEPS_PER_CALL: usize = 2;
/// Lists of more callees than this are shared.
const WIDE: usize = 4;

/// A function object, and the node at which it is called.
type Applied = (NodeId, ObjectId);

impl Ledger {
    pub fn of(solution: &Solution) -> Ledger {
        let facts = &solution.facts;
        let ledger = Ledger {
            modules: facts.modules.iter().map(|module| module.name.clone()).collect(),
            names: facts.code.functions.values().map(|function| function.name.clone()).collect(),
            definitions: facts.code.own_functions().into_iter().map(|id| definition(solution, id)).collect(),
            ..Ledger::default()
        };
        let (names, words, chains, escapes) = Default::default();
        let mut recorder = Recorder { facts, index: &Index::new(facts), ledger, names, words, chains, escapes };
        recorder.copies();
        let wide = recorder.calls();
        recorder.ports();
        recorder.more_chains(wide);
        recorder.ledger
    }
}

fn definition(solution: &Solution, id: FunctionId) -> Definition {
    let (body, copy_info) = (solution.facts.code.body(id), &solution.facts.function(id).copy_info);
    let statements = body.blocks.values().flat_map(|block| &block.stmts);
    let why = if solution.analysis == Analysis::None {
        Opacity::NeverCopied
    } else {
        Opacity::TooLarge(copy_info.cloned_total)
    };
    Definition {
        is_initializer: body.role == Role::Initializer,
        is_effect: body.role == Role::Initializer && !body.ops().any(|op| matches!(op, Op::SetGlobal(..))),
        is_anonymous: body.is_anonymous,
        is_stand_in: body.is_stand_in,
        calls: statements.filter(|stmt| matches!(stmt.op, Op::Apply(..))).map(|stmt| stmt.var).collect(),
        opacity: (!copy_info.cloned).then_some(why),
        unsplit: (!copy_info.is_split()).then_some((copy_info.splits.costs[0], copy_info.splits.limit)),
    }
}

impl<'a> Recorder<'a> {
    fn copies(&mut self) {
        let facts = self.facts;
        for instance in facts.instances.values() {
            let (function, owner) = (name_of(instance.function), self.word(&instance.owner));
            let is_shared = instance.body.role == Role::TopLevel && instance.context.owner.is_none();
            self.ledger.copies.push(InstanceRecord {
                function,
                owner,
                callers: 0,
                caller: None,
                is_generic: false,
                is_shared,
            });
        }
        facts.entries.iter().for_each(|entry| self.ledger.copies[entry.index()].is_generic = true);
        // A recursive call stays within one component and one context.
        let group = |it: &facts::Instance| (facts.function(it.function).copy_info.component, it.context.key);
        let groups: Vec<_> = facts.instances.values().map(group).collect();
        let mut last = vec![None; groups.len()];
        for call in facts.calls.values() {
            let site = Some((call.caller, call.var));
            for (_, target) in &call.targets {
                if let CallTarget::Enter(callee) = *target
                    && groups[callee.index()] != groups[call.caller.index()]
                    && std::mem::replace(&mut last[callee.index()], site) != site
                {
                    let copy = &mut self.ledger.copies[callee.index()];
                    (copy.callers, copy.caller) = (copy.callers + 1, copy.caller.into_iter().chain(site).min());
                }
            }
        }
    }

    /// Gives the calls that have several callees, by index, with where each of those is applied.
    fn calls(&mut self) -> Vec<(usize, Vec<Applied>)> {
        let facts = self.facts;
        let (mut wide, mut lists) = (Vec::new(), FxHashMap::default());
        let mut classes = FxHashMap::default();
        for first in facts.calls.values().filter(|call| call.offset == 0 && !facts.is_dispatcher(call.caller)) {
            let node = facts.instances[first.caller].node(first.var);
            let later = (1..first.args.len()).filter_map(|offset| facts.call(node, offset));
            let steps: SmallVec<[&facts::Call; 2]> = [first].into_iter().chain(later).collect();
            let mut list = |steps: &[&facts::Call]| {
                let (callees, applied) = callees(facts, steps);
                let mut store = || {
                    let start = self.ledger.callees.len() as u32;
                    self.ledger.callees.extend_from_slice(&callees);
                    start..self.ledger.callees.len() as u32
                };
                let is_wide = callees.len() > WIDE;
                (if is_wide { lists.entry(callees.clone()).or_insert_with(store).clone() } else { store() }, applied)
            };
            // The members of a class are listed once, and how each came to a call is not known.
            let dispatcher = steps.iter().find_map(|step| step.dispatcher);
            let (callees, applied) = match dispatcher {
                Some(id) => {
                    (classes.entry(id).or_insert_with(|| list(&[facts.dispatched(id)]).0).clone(), SmallVec::new())
                }
                None => list(&steps),
            };
            let unknown = steps.iter().find(|step| facts.values[step.callee].scalars.is_unknown());
            let call = Call {
                instance: first.caller,
                var: first.var,
                is_tail: self.index.is_tail_call(first.caller, first.var),
                dispatches: steps.iter().any(|step| facts.dispatches(step)),
                is_unified: dispatcher.is_some(),
                unknown: unknown.map(|step| self.chain(step.callee, None)),
                callees,
                chains: applied.first().map(|(node, object)| self.chain(*node, Some(*object))).into_iter().collect(),
            };
            if applied.len() > 1 {
                wide.push((self.ledger.calls.len(), applied.into_vec()));
            }
            self.ledger.calls.push(call);
        }
        wide
    }

    /// Follows the second callee of every call, then the third, and so on while the budget lasts.
    fn more_chains(&mut self, mut wide: Vec<(usize, Vec<Applied>)>) {
        let limit = self.chains.steps + STEPS + STEPS_PER_CALL * self.ledger.calls.len();
        for rank in 1.. {
            wide.retain(|(_, applied)| rank < applied.len());
            if wide.is_empty() {
                return;
            }
            for (call, applied) in &wide {
                if self.chains.steps > limit {
                    return;
                }
                let chain = self.chain(applied[rank].0, Some(applied[rank].1));
                self.ledger.calls[*call].chains.push(chain);
            }
        }
    }
}

/// The distinct callees of the steps of one application.
fn callees(facts: &Facts, steps: &[&facts::Call]) -> (SmallVec<[Callee; 2]>, SmallVec<[Applied; 2]>) {
    let (mut callees, mut applied) = (SmallVec::<[Callee; 2]>::new(), SmallVec::new());
    let mut later = FxHashSet::default();
    for step in steps {
        for (object, target) in &step.targets {
            let Some((_, function)) = facts.underlying(*object) else { continue };
            let reach = match *target {
                CallTarget::Enter(instance) => Reach::Enter(instance),
                CallTarget::Opaque(_) => Reach::Opaque,
                CallTarget::Partial(_) => Reach::Partial,
            };
            let callee = Callee { function: name_of(function), reach };
            if callees.first().is_none_or(|first| *first != callee && later.insert(callee)) {
                callees.push(callee);
                applied.push((step.callee, *object));
            }
        }
    }
    (callees, applied)
}
