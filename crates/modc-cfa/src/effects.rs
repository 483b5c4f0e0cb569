//! Finds the calls that may capture their continuation, and so return more than once.
//!
//! An instance may capture if it is `callcc`'s, or calls one that may, or an opaque function whose summary says so, or
//! unknown code. In a program without [continuations](modc_ir::Control) none does.

use modc_ir::{Op, Prim, Service};

use crate::facts::{Call, CallTarget, Facts, InstanceId, NodeId};

pub struct Capturing<'a> {
    facts: &'a Facts,
    /// By instance. It is empty in a program without continuations.
    instances: Vec<bool>,
}

impl<'a> Capturing<'a> {
    pub fn new(facts: &'a Facts) -> Capturing<'a> {
        if !facts.control().continuations {
            return Capturing { facts, instances: Vec::new() };
        }
        let mut capturing = Capturing { facts, instances: vec![false; facts.instances.len()] };
        let is_callcc = |op: &Op| matches!(op, Op::Prim(Prim::Service(Service::NeedsContinuations), _));
        let mut work: Vec<InstanceId> =
            facts.instances.ids().filter(|id| facts.instances[*id].statements().any(|it| is_callcc(&it.op))).collect();
        let mut callers = vec![Vec::new(); facts.instances.len()];
        for call in facts.calls.values() {
            entered(call).for_each(|callee| callers[callee.index()].push(call.caller));
            work.extend(capturing.captures_out_of_sight(call).then_some(call.caller));
        }
        while let Some(id) = work.pop() {
            if !std::mem::replace(&mut capturing.instances[id.index()], true) {
                work.append(&mut callers[id.index()]);
            }
        }
        capturing
    }

    pub fn instance(&self, id: InstanceId) -> bool {
        self.instances.get(id.index()).is_some_and(|captures| *captures)
    }

    /// Takes the node that the application defines.
    pub fn application(&self, result: NodeId) -> bool {
        let captures = |call| self.captures_out_of_sight(call) || entered(call).any(|id| self.instance(id));
        !self.instances.is_empty() && self.facts.steps(result).any(captures)
    }

    fn captures_out_of_sight(&self, call: &Call) -> bool {
        let captures = |(_, target): &(_, CallTarget)| match *target {
            CallTarget::Opaque(function) => {
                self.facts.function(function).behaviour.as_ref().is_none_or(|it| it.may_capture)
            }
            CallTarget::Enter(_) | CallTarget::Partial(_) => false,
        };
        self.facts.values[call.callee].scalars.is_unknown() || call.targets.iter().any(captures)
    }
}

fn entered(call: &Call) -> impl Iterator<Item = InstanceId> {
    let known = call.targets.iter().filter_map(|(_, it)| if let CallTarget::Enter(id) = *it { Some(id) } else { None });
    known.chain(call.dispatcher)
}
