//! Adds values to nodes, and propagates what is new to the rules there.

use modc_ir::Promise;
use smallvec::SmallVec;

use super::class_table::ClassId;
use super::rule::Rule;
use super::state::{STEPS_PER_TARGET, Solver, SolverState};
use crate::Analysis;
use crate::facts::{Escape, NodeId, Object, ObjectId, ObjectKind, Scalars};
use crate::values::Cause;

/// Up to this many objects, a node is searched rather than indexed.
const SMALL_SET: usize = 64;

impl SolverState {
    pub(super) fn new_node(&mut self) -> NodeId {
        self.store.new_node(&mut self.facts, Vec::new())
    }

    pub(super) fn new_cut(&mut self) -> NodeId {
        let node = self.new_node();
        self.store.cut_at(node);
        node
    }

    pub(super) fn new_unbounded(&mut self) -> NodeId {
        let node = self.new_node();
        self.store.unbound(node);
        node
    }

    pub(super) fn has_objects(&self, node: NodeId) -> bool {
        !self.facts.values[node].objects.is_empty() || self.store.class_at(self.facts.values.root(node)).is_some()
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
        let (value, state) = (&self.facts.values[node], &self.store.nodes[node.index()]);
        let is_held = match &state.members {
            Some(members) => members.contains(&object),
            // With no early exit, this compares several at once.
            None => value.objects.iter().fold(false, |is_held, held| is_held | (*held == object)),
        };
        if is_held || !value.admits_objects() || state.has_overflowed && self.is_behind_unknown(node, object) {
            return;
        }
        let value = &mut self.facts.values[node];
        value.objects.listed_mut().push(object);
        value.sources.push(from);
        if value.objects.len() > SMALL_SET {
            let members = self.store.nodes[node.index()].members.get_or_insert_default();
            members.extend(&value.objects[members.len()..]);
        }
        self.store.touch(node);
    }

    pub(super) fn pass_class(&mut self, node: NodeId, class: ClassId) {
        self.steps_left -= 1;
        let node = self.facts.values.root(node);
        if !self.facts.values[node].admits_objects() || self.is_class_behind_unknown(node, class) {
            return;
        }
        let state = &mut self.store.nodes[node.index()];
        match state.class {
            Some(held) if self.classes.find(held) == self.classes.find(class) => {}
            Some(_) => self.store.to_meet.push((node, class)),
            None => {
                (state.class, state.has_sent_class, state.has_overflowed) = (Some(class), false, true);
                self.store.touch(node);
            }
        }
    }

    /// Unknown stands for all that has escaped. So a large set that holds it does without those objects, which keeps
    /// its other members from being unified with them and escaping in turn.
    fn is_behind_unknown(&self, node: NodeId, object: ObjectId) -> bool {
        self.facts.values[node].scalars.is_unknown()
            && (self.facts.objects[object].escape == Escape::Fully
                || self.classes.class_of(object).is_some_and(|class| self.has_class_escaped(class)))
    }

    pub(super) fn is_class_behind_unknown(&self, node: NodeId, class: ClassId) -> bool {
        self.facts.values[node].scalars.is_unknown() && self.has_class_escaped(class)
    }

    /// The class of a node, which it gives up once unknown stands for that.
    fn kept_class(&mut self, node: NodeId) -> Option<ClassId> {
        let class = self.store.class_at(node).filter(|class| !self.is_class_behind_unknown(node, *class));
        self.store.nodes[node.index()].class = class;
        class
    }

    /// Lets unknown stand for an object at a node.
    pub(super) fn lose_track(&mut self, from: NodeId, node: NodeId, object: ObjectId) {
        self.add_unknown(node, Cause::Untracked);
        self.pass_object(from, self.sinks.escaped, object);
    }

    /// The object with this key. If there is none yet, it is made with the fields that `fields` gives.
    pub(super) fn object(
        &mut self,
        key: u64,
        kind: ObjectKind,
        fields: impl FnOnce(&mut SolverState) -> SmallVec<[NodeId; 4]>,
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
            is_external: false,
            is_merged: false,
            merged_into: None,
            imported_from: None,
            distance: 0,
            published: false,
            is_sealed: false,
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
        let (seen, class) = (0..state.sent as usize, state.class.filter(|_| state.has_sent_class));
        if !self.facts.values[node].is_empty() {
            self.fire(rule, node, seen);
        }
        class.into_iter().for_each(|class| self.fire_class(rule, node, class));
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
        } else if let Some((node, class)) = self.store.to_meet.pop() {
            let node = self.facts.values.root(node);
            match self.kept_class(node) {
                Some(held) if !self.is_class_behind_unknown(node, class) => _ = self.unify_classes(held, class),
                _ => self.pass_class(node, class),
            }
        } else if let Some(node) = self.store.changed.pop_front() {
            self.store.nodes[node.index()].queued = false;
            if self.facts.values.root(node) == node {
                self.keep_within_bound(node);
                self.send(node);
            }
        } else {
            return false;
        }
        true
    }

    /// Gives a node's objects to a class, if it has one or they are too many.
    fn keep_within_bound(&mut self, node: NodeId) {
        let (mut class, count) = (self.kept_class(node), self.facts.values[node].objects.len());
        let bound = self.policy.bound(self.steps_left < self.steps_to_reserve(node, count));
        let state = &mut self.state.store.nodes[node.index()];
        if state.is_unbounded || count == 0 || class.is_none() && count <= bound {
            return;
        }
        (state.sent, state.members, state.has_overflowed) = (0, None, true);
        let value = &mut self.facts.values[node];
        value.sources = SmallVec::new();
        for object in std::mem::take(value.objects.listed_mut()) {
            if !self.is_behind_unknown(node, object) {
                class = Some(self.join(class, object, node));
            }
        }
        class.into_iter().for_each(|class| self.pass_class(node, class));
    }

    /// What it will cost to show a node's new objects to its rules. Only `auto` always bounds its sets. Under the
    /// others one large set with many calls could spend the budget many times over before anything noticed.
    fn steps_to_reserve(&self, node: NodeId, count: usize) -> i64 {
        if self.policy.analysis.splits() {
            return 0;
        }
        let state = &self.store.nodes[node.index()];
        let steps = |rule: &Rule| if matches!(rule, Rule::Call(_)) { STEPS_PER_TARGET } else { 1 };
        count.saturating_sub(state.sent as usize) as i64 * state.rules.iter().map(steps).sum::<i64>()
    }

    fn send(&mut self, node: NodeId) {
        self.statistics.iterations += 1;
        let listed = self.facts.values[node].objects.len();
        let state = &mut self.store.nodes[node.index()];
        let count = if state.class.is_some() { state.sent as usize } else { listed };
        let new = std::mem::replace(&mut state.sent, count as u32) as usize..count;
        let class = state.class.filter(|_| !std::mem::replace(&mut state.has_sent_class, true));
        for index in 0..state.rules.len() {
            let rule = self.store.nodes[node.index()].rules[index];
            self.fire(rule, node, new.clone());
            class.into_iter().for_each(|class| self.fire_class(rule, node, class));
        }
    }

    /// The rules of the smaller class move, and may see an object twice.
    fn merge(&mut self, a: NodeId, b: NodeId) {
        if a == b {
            return;
        }
        let size =
            |node: NodeId| self.store.nodes[node.index()].merged as usize + self.store.nodes[node.index()].rules.len();
        let (root, other) = if size(a) >= size(b) { (a, b) } else { (b, a) };
        let value = self.facts.values.absorb(root, other);
        let absorbed = &mut self.store.nodes[other.index()];
        let (rules, class) = (std::mem::take(&mut absorbed.rules), absorbed.class.take());
        let (merged, has_overflowed) = (absorbed.merged, absorbed.has_overflowed);
        self.store.nodes[root.index()].merged += merged;
        self.store.nodes[root.index()].has_overflowed |= has_overflowed;
        self.add_scalars_for(root, value.scalars, value.cause.unwrap_or(Cause::Untracked));
        value.objects.iter().zip(value.sources).for_each(|(object, from)| self.pass_object(from, root, *object));
        class.into_iter().for_each(|class| self.pass_class(root, class));
        self.statistics.edges -= rules.len() as u64;
        rules.into_iter().for_each(|rule| self.add_rule(root, rule));
    }
}
