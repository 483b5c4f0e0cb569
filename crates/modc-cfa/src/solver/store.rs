//! Nodes, and the propagation of what arrives at them.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::rules::Rule;
use super::{Solver, State};
use crate::facts::{Escape, Facts, NodeId, Object, ObjectId, ObjectKind, Scalars, Value};

/// Up to this many objects, a node is searched rather than indexed.
const SMALL_SET: usize = 12;
/// Once the budget is spent, a node takes no more objects than this. The rest escape, and it holds unknown.
const COARSE_SET: usize = 8;

#[derive(Default)]
pub(super) struct Store {
    nodes: Vec<Node>,
    changed: VecDeque<NodeId>,
    /// The members of the nodes that outgrew [`SMALL_SET`].
    members: FxHashSet<(NodeId, ObjectId)>,
}

#[derive(Default)]
struct Node {
    rules: Vec<Rule>,
    /// How many of its objects the rules have seen.
    sent: usize,
    queued: bool,
}

impl Store {
    pub fn new_node(&mut self, facts: &mut Facts, rules: Vec<Rule>) -> NodeId {
        self.nodes.push(Node { rules, ..Node::default() });
        facts.values.push(Value::default())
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

    pub(super) fn node_holding(&mut self, scalars: Scalars) -> NodeId {
        let node = self.new_node();
        self.add_scalars(node, scalars);
        node
    }

    pub(super) fn add_scalars(&mut self, node: NodeId, scalars: Scalars) {
        let held = &mut self.facts.values[node].scalars;
        let joined = held.join(scalars);
        if joined != *held {
            *held = joined;
            self.store.touch(node);
        }
    }

    pub(super) fn add_object(&mut self, node: NodeId, object: ObjectId) {
        self.steps_left -= 1;
        let held = &self.facts.values[node].objects;
        let count = held.len();
        if if count <= SMALL_SET { held.contains(&object) } else { self.store.members.contains(&(node, object)) } {
            return;
        }
        if self.coarsened && count >= COARSE_SET && !self.sinks.contains(node) {
            self.add_scalars(node, Scalars::UNKNOWN);
            return self.add_object(self.sinks.escaped, object);
        }
        let held = &mut self.facts.values[node].objects;
        held.push(object);
        if count >= SMALL_SET {
            let unindexed = if count == SMALL_SET { 0 } else { count };
            self.store.members.extend(held[unindexed..].iter().map(|object| (node, *object)));
        }
        self.store.touch(node);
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
        let object = Object { kind, key, fields, escape: Escape::Never, imported_from: None, published: false };
        let id = self.facts.objects.push(object);
        self.objects.insert(key, id);
        id
    }
}

impl Solver<'_> {
    /// Hangs a rule on a node, and shows it what the node's other rules have seen.
    pub(super) fn add_rule(&mut self, node: NodeId, rule: Rule) {
        let state = &mut self.store.nodes[node.index()];
        state.rules.push(rule);
        let seen = 0..state.sent;
        if !self.facts.values[node].is_empty() {
            self.fire(rule, node, seen);
        }
    }

    /// Whatever `from` holds, `to` holds.
    pub(super) fn flow(&mut self, from: NodeId, to: NodeId) {
        if from != to {
            self.add_rule(from, Rule::Copy(to));
        }
    }

    /// Shows the rules of one changed node what is new there. Gives false if no node has changed.
    pub(super) fn propagate_one(&mut self) -> bool {
        let Some(node) = self.store.changed.pop_front() else { return false };
        let count = self.facts.values[node].objects.len();
        let state = &mut self.store.nodes[node.index()];
        state.queued = false;
        let new = std::mem::replace(&mut state.sent, count)..count;
        for index in 0..state.rules.len() {
            self.fire(self.store.nodes[node.index()].rules[index], node, new.clone());
        }
        true
    }
}
