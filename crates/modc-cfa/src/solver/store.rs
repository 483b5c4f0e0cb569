//! What the solver keeps for each node beside its value, and the worklist.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::class_table::ClassId;
use super::rule::Rule;
use crate::facts::{Facts, NodeId, ObjectId};

/// How often an interval may grow before it is widened: at an input, an output or a cell, through which every
/// cycle passes; and anywhere else, where widening would undo what a guard has established.
const GROWTHS_AT_CUT: u8 = 3;
const GROWTHS_ELSEWHERE: u8 = 40;

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Store {
    pub nodes: Vec<NodeState>,
    pub changed: VecDeque<NodeId>,
    /// Merging waits until no rule is running.
    pub to_unify: Vec<(NodeId, NodeId)>,
    /// So do the classes that came to a node which had one.
    pub to_meet: Vec<(NodeId, ClassId)>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct NodeState {
    pub rules: SmallVec<[Rule; 1]>,
    /// How many of its objects the rules have seen.
    pub sent: u32,
    /// How many nodes it stands for.
    pub merged: u32,
    /// With a class, it lists only the objects that have yet to join.
    pub class: Option<ClassId>,
    pub has_sent_class: bool,
    pub has_overflowed: bool,
    /// Whether it lists its objects however many they are, and the members of each class that comes.
    pub is_unbounded: bool,
    pub queued: bool,
    pub growths_left: u8,
    /// Its objects, once it has outgrown [`SMALL_SET`].
    pub members: Option<Box<FxHashSet<ObjectId>>>,
}

impl Store {
    pub fn new_node(&mut self, facts: &mut Facts, rules: Vec<Rule>) -> NodeId {
        self.nodes.push(NodeState {
            rules: rules.into(),
            sent: 0,
            merged: 1,
            class: None,
            has_sent_class: false,
            has_overflowed: false,
            is_unbounded: false,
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

    pub fn unbound(&mut self, node: NodeId) {
        self.nodes[node.index()].is_unbounded = true;
    }

    pub fn is_unbounded(&self, node: NodeId) -> bool {
        self.nodes[node.index()].is_unbounded
    }

    pub fn rules(&self, root: NodeId) -> &[Rule] {
        &self.nodes[root.index()].rules
    }

    pub fn class_at(&self, root: NodeId) -> Option<ClassId> {
        self.nodes[root.index()].class
    }

    pub fn has_overflowed(&self, root: NodeId) -> bool {
        self.nodes[root.index()].has_overflowed
    }

    pub fn unify(&mut self, a: NodeId, b: NodeId) {
        self.to_unify.push((a, b));
    }

    pub fn touch(&mut self, node: NodeId) {
        if !std::mem::replace(&mut self.nodes[node.index()].queued, true) {
            self.changed.push_back(node);
        }
    }
}
