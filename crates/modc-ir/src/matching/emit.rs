//! Turns runs of arms into blocks. A part is loaded where it is first needed, and reused wherever that dominates.

use rustc_hash::{FxHashMap, FxHashSet};

use super::checks::{Checks, ChoiceId, PartId, Question, SubjectPart};
use super::decide::{Decision, DecisionId, decide};
use super::pattern::ArmEntry;
use crate::tree::Tree;
use crate::{Builder, Label, Op, Shape, Var};

/// A stretch of code. It sees the loads of the scope around it, which dominates it.
type Scope = usize;

pub(super) struct Emitter<'a> {
    b: &'a mut Builder,
    checks: &'a Checks,
    entries: &'a mut [ArmEntry],
    scopes: Tree,
    loads: FxHashMap<(Scope, PartId), Var>,
    /// The parts that some scope has loaded.
    loaded: Vec<bool>,
}

impl<'a> Emitter<'a> {
    pub fn new(b: &'a mut Builder, checks: &'a Checks, entries: &'a mut [ArmEntry]) -> Self {
        let loaded = vec![false; checks.parts.len()];
        Emitter { b, checks, entries, scopes: Tree::default(), loads: FxHashMap::default(), loaded }
    }

    /// Tries `arms` from the current block, going to `failure` if none takes the value. Says whether that can happen.
    pub fn run(&mut self, arms: &[usize], failure: Label) -> bool {
        let is_plain = matches!(*arms, [arm] if !self.checks.arms[arm].has_alternatives);
        let Some(nodes) = (!is_plain).then(|| decide(self.checks, arms)).flatten() else {
            if let [arm] = *arms {
                return self.single(arm, failure);
            }
            let (first, second) = arms.split_at(arms.len() / 2);
            return self.in_turn([first, second], failure);
        };
        let (mut declines, mut ambiguous) = (FxHashMap::default(), FxHashSet::default());
        for node in &nodes {
            if let Decision::Take { arm, declined, .. } = node
                && declines.insert(*arm, *declined).is_some_and(|earlier| earlier != *declined)
            {
                ambiguous.insert(*arm);
            }
        }
        let may_fail = nodes.iter().any(|node| matches!(node, Decision::Fail));
        if ambiguous.is_empty() {
            self.graph(&nodes, failure);
        } else {
            // A guard that ends its run has only one place to fail to.
            let taken: Vec<usize> = arms.iter().copied().filter(|arm| declines.contains_key(arm)).collect();
            self.in_turn(taken.split_inclusive(|arm| ambiguous.contains(arm)), failure);
        }
        may_fail
    }

    fn in_turn<'r>(&mut self, runs: impl IntoIterator<Item = &'r [usize]>, failure: Label) -> bool {
        for run in runs {
            let next = self.b.label();
            if !self.run(run, next) {
                return false;
            }
            self.b.enter(next);
        }
        self.b.jump(failure, &[]);
        true
    }

    fn graph(&mut self, nodes: &[Decision], failure: Label) {
        let labels: Vec<Label> = nodes.iter().map(|_| self.b.label()).collect();
        let mut waiting = vec![0_usize; nodes.len()];
        nodes.iter().flat_map(Decision::successors).for_each(|node| waiting[node] += 1);
        // By node: the scopes of the predecessors that have been emitted.
        let mut before: Vec<Vec<Scope>> = vec![Vec::new(); nodes.len()];
        let mut ready: Vec<DecisionId> = vec![0];
        self.b.jump(labels[0], &[]);
        while let Some(id) = ready.pop() {
            let scope = self.scopes.add(self.scopes.common_ancestor(&before[id]));
            self.b.enter(labels[id]);
            match &nodes[id] {
                Decision::Fail => self.b.jump(failure, &[]),
                Decision::Take { arm, choices, declined } => {
                    let mut bound = Vec::new();
                    choices.iter().for_each(|&choice| self.bind(choice, scope, &mut bound));
                    self.take(*arm, bound, declined.map(|node| labels[node]));
                }
                Decision::Switch { part, cases, default } => {
                    let value = self.load(*part, scope);
                    let cases = cases.iter().map(|(test, node)| (test.clone(), labels[*node])).collect();
                    self.b.switch(value, cases, default.map(|node| labels[node]));
                }
            }
            for next in nodes[id].successors() {
                before[next].push(scope);
                if before[next].len() == waiting[next] {
                    ready.push(next);
                }
            }
        }
    }

    /// Runs one arm's checks in order, and its alternatives one after the other.
    fn single(&mut self, arm: usize, failure: Label) -> bool {
        let (flat, scope, mut bound) = (&self.checks.arms[arm], self.scopes.add(None), Vec::new());
        let may_fail = self.choice(flat.choice, scope, failure, &mut bound);
        self.take(arm, bound, flat.guarded.then_some(failure));
        may_fail || flat.guarded
    }

    /// Runs the checks of a choice and loads its bindings. Says whether it has a way to `failure`.
    fn choice(&mut self, choice: ChoiceId, scope: Scope, failure: Label, bound: &mut Vec<(usize, Var)>) -> bool {
        let (all, mut may_fail) = (self.checks, false);
        let mut pending: Vec<usize> = all.choices[choice].checks.iter().rev().copied().collect();
        while let Some(check) = pending.pop().map(|check| &all.checks[check]) {
            match &check.question {
                Question::Test { test, then, .. } => {
                    let (value, next) = (self.load(check.part, scope), self.b.label());
                    self.b.switch(value, vec![(test.clone(), next)], Some(failure));
                    self.b.enter(next);
                    pending.extend(then.iter().rev());
                    may_fail = true;
                }
                Question::Or(choices) => may_fail |= self.alternatives(choices, scope, failure, bound),
            }
        }
        self.bind(choice, scope, bound);
        may_fail
    }

    fn alternatives(
        &mut self,
        choices: &[ChoiceId],
        scope: Scope,
        failure: Label,
        bound: &mut Vec<(usize, Var)>,
    ) -> bool {
        let (mut join, mut may_fail) = (None, true);
        for &choice in choices {
            let (inner, next, mut own) = (self.scopes.add(Some(scope)), self.b.label(), Vec::new());
            may_fail &= self.choice(choice, inner, next, &mut own);
            own.sort_unstable();
            let (bindings, args): (Vec<usize>, Vec<Var>) = own.into_iter().unzip();
            let ((label, _), _) = join.get_or_insert_with(|| (self.b.join(args.len()), bindings));
            self.b.jump(*label, &args);
            self.b.enter(next);
        }
        self.b.jump(failure, &[]);
        if let Some(((label, params), bindings)) = join {
            self.b.enter(label);
            bound.extend(bindings.into_iter().zip(params));
        }
        may_fail
    }

    fn bind(&mut self, choice: ChoiceId, scope: Scope, bound: &mut Vec<(usize, Var)>) {
        for &(binding, part) in &self.checks.choices[choice].binds {
            bound.push((binding, self.load(part, scope)));
        }
    }

    fn take(&mut self, arm: usize, mut bound: Vec<(usize, Var)>, declined: Option<Label>) {
        let entry = &mut self.entries[arm];
        entry.reachable = true;
        bound.sort_unstable();
        self.b.jump(entry.label, &bound.into_iter().map(|(_, var)| var).collect::<Vec<_>>());
        if let Some(declined) = declined {
            self.b.enter(entry.decline);
            self.b.jump(declined, &[]);
        }
    }

    fn load(&mut self, part: PartId, scope: Scope) -> Var {
        if self.loaded[part] {
            let mut scopes = std::iter::successors(Some(scope), |&scope| self.scopes.parent(scope));
            if let Some(&var) = scopes.find_map(|scope| self.loads.get(&(scope, part))) {
                self.loads.insert((scope, part), var);
                return var;
            }
        }
        let op = match &self.checks.parts[part] {
            SubjectPart::Given(var) => return *var,
            SubjectPart::Tuple(vars) => Op::Make(Shape::Tuple(vars.len() as u32), vars.clone()),
            SubjectPart::Field(whole, shape, index) => Op::Field(self.load(*whole, scope), shape.clone(), *index),
            SubjectPart::Select(whole, name) => Op::Select(self.load(*whole, scope), name.clone()),
        };
        let var = self.b.emit(op);
        self.loaded[part] = true;
        self.loads.insert((scope, part), var);
        var
    }
}
