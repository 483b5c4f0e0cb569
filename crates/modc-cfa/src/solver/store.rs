//! Nodes, and the propagation of what arrives at them.

use std::collections::VecDeque;

use modc_ir::Promise;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::rules::Rule;
use super::{Solver, State};
use crate::Analysis;
use crate::facts::{Escape, Facts, NodeId, Object, ObjectId, ObjectKind, Scalars};
use crate::values::Cause;

/// Up to this many objects, a node is searched rather than indexed.
const SMALL_SET: usize = 12;
/// Once the budget is spent, a node takes no more objects than this. The rest escape, and it holds unknown.
const COARSE_SET: usize = 8;
/// How often an interval may grow before it is widened: at an input, an output or a cell, through which every
/// cycle passes; and anywhere else, where widening would undo what a guard has established.
const GROWTHS_AT_CUT: u8 = 3;
const GROWTHS_ELSEWHERE: u8 = 40;

#[derive(Default)]
pub(super) struct Store {
    nodes: Vec<Node>,
    changed: VecDeque<NodeId>,
    /// Merging waits until no rule is running.
    to_unify: Vec<(NodeId, NodeId)>,
}

struct Node {
    rules: Vec<Rule>,
    /// How many of its objects the rules have seen.
    sent: u32,
    /// How many nodes it stands for.
    merged: u32,
    queued: bool,
    growths_left: u8,
    /// Its objects, once it has outgrown [`SMALL_SET`].
    members: Option<Box<FxHashSet<ObjectId>>>,
}

impl Store {
    pub fn new_node(&mut self, facts: &mut Facts, rules: Vec<Rule>) -> NodeId {
        self.nodes.push(Node {
            rules,
            sent: 0,
            merged: 1,
            queued: false,
            growths_left: GROWTHS_ELSEWHERE,
            members: None,
        });
        facts.values.push()
    }

    /// Marks a node as one where intervals are widened.
    pub fn cut_at(&mut self, node: NodeId) {
        self.nodes[node.index()].growths_left = GROWTHS_AT_CUT;
    }

    pub fn unify(&mut self, a: NodeId, b: NodeId) {
        self.to_unify.push((a, b));
    }

    fn touch(&mut self, node: NodeId) {
        if !std::mem::replace(&mut self.nodes[node.index()].queued, true) {
            self.changed.push_back(node);
        }
    }
}

impl State {
    pub(super) fn new_node(&mut self) -> NodeId {
        self.store.new_node(&mut self.facts, Vec::new())
    }

    pub(super) fn new_cut(&mut self) -> NodeId {
        let node = self.new_node();
        self.store.cut_at(node);
        node
    }

    pub(super) fn add_unknown(&mut self, node: NodeId, cause: Cause) {
        self.add_scalars_for(node, Scalars::UNKNOWN, cause);
    }

    /// Adds scalars that may be unknown.
    pub(super) fn add_scalars_for(&mut self, node: NodeId, scalars: Scalars, cause: Cause) {
        if scalars.is_unknown() {
            self.facts.values[node].cause.get_or_insert(cause);
        }
        self.add_scalars(node, scalars);
    }

    pub(super) fn add_scalars(&mut self, node: NodeId, scalars: Scalars) {
        let node = self.facts.values.root(node);
        if let Some(Promise::Packed { element, is_vector }) = self.facts.values[node].promised
            && scalars.is_unknown()
        {
            let array = self.unknown_array(element, is_vector);
            self.add_object(node, array);
        }
        let scalars = self.facts.values[node].admits(scalars);
        let held = &mut self.facts.values[node].scalars;
        let mut joined = held.join(scalars);
        if joined == *held {
            return;
        }
        if !self.policy.analysis.has_intervals() {
            joined.ints = joined.ints.rounded();
        } else if joined.ints != held.ints {
            let growths_left = &mut self.store.nodes[node.index()].growths_left;
            if *growths_left == 0 {
                joined.ints = held.ints.widened(joined.ints);
            }
            *growths_left = growths_left.saturating_sub(1);
        }
        *held = joined;
        self.store.touch(node);
    }

    pub(super) fn add_object(&mut self, node: NodeId, object: ObjectId) {
        self.pass_object(node, node, object);
    }

    pub(super) fn pass_object(&mut self, from: NodeId, node: NodeId, object: ObjectId) {
        self.steps_left -= 1;
        let node = self.facts.values.root(node);
        if !self.facts.values[node].admits_objects() {
            return;
        }
        let held = &self.facts.values[node].objects;
        let count = held.len();
        let members = &self.store.nodes[node.index()].members;
        if members.as_ref().map_or_else(|| held.contains(&object), |members| members.contains(&object)) {
            return;
        }
        let is_full = count >= COARSE_SET || self.facts.values[node].scalars.is_unknown();
        // Where a packed array is promised, unknown is a stand-in itself.
        let is_needed = self.facts.objects[object].is_stand_in && self.facts.values[node].promised.is_some();
        if self.coarsened && is_full && !is_needed && !self.sinks.contains(node) {
            return self.lose_track(from, node, object, Cause::Budget);
        }
        let value = &mut self.facts.values[node];
        value.objects.push(object);
        value.sources.push(from);
        if count >= SMALL_SET {
            let members = self.store.nodes[node.index()].members.get_or_insert_default();
            members.extend(&value.objects[members.len()..]);
        }
        self.store.touch(node);
    }

    /// Lets unknown stand for every large set of objects, and keeps sets small from now on.
    pub(super) fn coarsen(&mut self) {
        self.coarsened = true;
        for node in (0..self.facts.values.len()).map(NodeId::new) {
            let is_large = self.facts.values.root(node) == node && self.facts.values[node].objects.len() > COARSE_SET;
            if is_large && !self.sinks.contains(node) {
                let state = &mut self.store.nodes[node.index()];
                (state.sent, state.members) = (0, None);
                self.facts.values[node].sources.clear();
                for object in std::mem::take(&mut self.facts.values[node].objects) {
                    self.lose_track(node, node, object, Cause::Budget);
                }
            }
        }
        self.drop_lost_targets();
    }

    /// Makes each call forget the objects that its callee no longer holds. They go through unknown.
    pub(super) fn drop_lost_targets(&mut self) {
        self.called.clear();
        for id in self.facts.calls.ids() {
            let call = &mut self.facts.calls[id];
            call.targets.retain(|(object, _)| self.facts.values[call.callee].objects.contains(object));
            self.called.extend(call.targets.iter().map(|(object, _)| (id, *object)));
        }
    }

    /// Lets unknown stand for an object at a node.
    pub(super) fn lose_track(&mut self, from: NodeId, node: NodeId, object: ObjectId, cause: Cause) {
        self.add_unknown(node, cause);
        self.pass_object(from, self.sinks.escaped, object);
    }

    /// The object with this key. If there is none yet, it is made with the fields that `fields` gives.
    pub(super) fn object(
        &mut self,
        key: u64,
        kind: ObjectKind,
        fields: impl FnOnce(&mut State) -> SmallVec<[NodeId; 4]>,
    ) -> ObjectId {
        if let Some(object) = self.objects.get(&key) {
            return *object;
        }
        let fields = fields(self);
        let object = Object {
            kind,
            key,
            fields,
            escape: Escape::Never,
            is_typed: false,
            is_stand_in: false,
            imported_from: None,
            distance: 0,
            published: false,
        };
        let id = self.facts.objects.push(object);
        self.objects.insert(key, id);
        id
    }
}

impl Solver<'_> {
    /// Hangs a rule on a node, and shows it what the node's other rules have seen.
    pub(super) fn add_rule(&mut self, node: NodeId, rule: Rule) {
        let node = self.facts.values.root(node);
        self.statistics.edges += 1;
        let state = &mut self.store.nodes[node.index()];
        state.rules.push(rule);
        let seen = 0..state.sent as usize;
        if !self.facts.values[node].is_empty() {
            self.fire(rule, node, seen);
        }
    }

    /// Whatever `from` holds, `to` holds, under any analysis.
    pub(super) fn include(&mut self, from: NodeId, to: NodeId) {
        if from != to {
            self.add_rule(from, Rule::Copy(to));
        }
    }

    /// A value moves from one variable or field to another.
    pub(super) fn flow(&mut self, from: NodeId, to: NodeId) {
        match self.policy.analysis {
            Analysis::Equality => self.store.unify(from, to),
            Analysis::Syntactic => self.add_rule(from, Rule::CopyData(to)),
            _ => self.include(from, to),
        }
    }

    /// Does one merge, or shows the rules of one changed node what is new there. Gives false if nothing is left.
    pub(super) fn propagate_one(&mut self) -> bool {
        if let Some((a, b)) = self.store.to_unify.pop() {
            self.merge(self.facts.values.root(a), self.facts.values.root(b));
            return true;
        }
        let Some(node) = self.store.changed.pop_front() else { return false };
        self.statistics.iterations += 1;
        let count = self.facts.values[node].objects.len();
        let state = &mut self.store.nodes[node.index()];
        state.queued = false;
        let new = std::mem::replace(&mut state.sent, count as u32) as usize..count;
        for index in 0..state.rules.len() {
            self.fire(self.store.nodes[node.index()].rules[index], node, new.clone());
        }
        true
    }

    /// The rules of the smaller class move, and may see an object twice.
    fn merge(&mut self, a: NodeId, b: NodeId) {
        if a == b {
            return;
        }
        let weight =
            |node: NodeId| self.store.nodes[node.index()].merged as usize + self.store.nodes[node.index()].rules.len();
        let (root, other) = if weight(a) >= weight(b) { (a, b) } else { (b, a) };
        let value = self.facts.values.absorb(root, other);
        let rules = std::mem::take(&mut self.store.nodes[other.index()].rules);
        self.store.nodes[root.index()].merged += self.store.nodes[other.index()].merged;
        self.add_scalars_for(root, value.scalars, value.cause.unwrap_or(Cause::Untracked));
        value.objects.into_iter().zip(value.sources).for_each(|(object, from)| self.pass_object(from, root, object));
        self.statistics.edges -= rules.len() as u64;
        rules.into_iter().for_each(|rule| self.add_rule(root, rule));
    }
}
