//! The abstract semantics of the simple module language (Lee, §1.4 and §1.5), with holes, injection and linking (§2).
//!
//! The semantics with holes needs no rules of its own: a context may end in [`Ctx::Hole`], and what looks a name up
//! there has no result. Every state has its own heap, so the number of judgements can be exponential. Whatever
//! computes a fixpoint therefore gives `None` when they pass a limit.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::{Ctx, Flows, Ident, Label, Point, Term, Terms, Time, Value};

/// Chooses the timestamp of a binding. `tick(x) = x` gives 0CFA.
pub type Tick = fn(&Ident) -> Time;

/// Timestamps to sets of values, as a set of pairs.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Heap(Rc<BTreeSet<(Time, Value<Time>)>>);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct State {
    pub ctx: Ctx<Time>,
    pub heap: Heap,
}

pub type Config = (Label, State);

/// The paper's `Result`.
pub type Answer = (Value<Time>, Heap);

/// The configurations `c` that are reached, each with every `r` for which `c ⇓ r`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Judgements(BTreeMap<Config, BTreeSet<Answer>>);

impl Heap {
    /// `h[t ↦ v]`, a weak update.
    pub(super) fn with(&self, time: Time, value: Value<Time>) -> Heap {
        let mut heap = self.clone();
        Rc::make_mut(&mut heap.0).insert((time, value));
        heap
    }

    /// `h ∪ h_H[σ]`
    fn injected(&self, outer: &State) -> Heap {
        let own = self.0.iter().map(|(time, value)| (time.clone(), value.map(Time::clone, &outer.ctx)));
        Heap(Rc::new(outer.heap.0.iter().cloned().chain(own).collect()))
    }
}

impl State {
    /// `(σ, ∅)`
    pub fn new(ctx: Ctx<Time>) -> State {
        State { ctx, heap: Heap::default() }
    }

    /// Injection, `s_H[s]`: fills the holes with the context of `outer`, and adds its heap.
    pub fn injected(&self, outer: &State) -> State {
        State { ctx: self.ctx.map(Time::clone, &outer.ctx), heap: self.heap.injected(outer) }
    }
}

impl FromIterator<(Config, Option<Answer>)> for Judgements {
    fn from_iter<I: IntoIterator<Item = (Config, Option<Answer>)>>(judgements: I) -> Judgements {
        let mut all = Judgements::default();
        judgements.into_iter().for_each(|(config, answer)| all.0.entry(config).or_default().extend(answer));
        all
    }
}

impl Judgements {
    fn iter(&self) -> impl Iterator<Item = (&Config, Option<&Answer>)> {
        self.0.iter().flat_map(|(c, answers)| answers.iter().map(Some).chain([None]).map(move |answer| (c, answer)))
    }

    pub fn count(&self) -> usize {
        self.iter().count()
    }

    pub fn is_subset(&self, other: &Judgements) -> bool {
        self.0.iter().all(|(config, answers)| other.0.get(config).is_some_and(|all| answers.is_subset(all)))
    }

    /// `J|_e`: the results of one term, in any state.
    pub fn results(&self, term: Label) -> BTreeSet<Answer> {
        self.0.iter().filter(|((label, _), _)| *label == term).flat_map(|(_, answers)| answers.clone()).collect()
    }

    /// `J|_m`: the results of a module, as the states in which its clients start.
    pub fn exports(&self, module: Label) -> Vec<State> {
        self.results(module).into_iter().filter_map(|answer| as_state(&answer)).collect()
    }

    /// `S ▷ J_H`
    fn injected(&self, states: &[State]) -> Judgements {
        let inject = |outer: &State, (term, state): &Config, answer: Option<&Answer>| {
            let answer = answer.map(|(value, heap)| (value.map(Time::clone, &outer.ctx), heap.injected(outer)));
            ((*term, state.injected(outer)), answer)
        };
        states.iter().flat_map(|outer| self.iter().map(move |(config, answer)| inject(outer, config, answer))).collect()
    }

    /// What each expression may return.
    pub fn flows(&self, terms: &Terms) -> Flows {
        let mut flows = Flows::default();
        for ((term, _), answer) in self.iter() {
            if let Some((Value::Closure(lambda, _), _)) = answer {
                flows.add(Point::Expr(*term), terms.lambda(*lambda).0.clone());
            }
        }
        flows
    }
}

fn as_state((value, heap): &Answer) -> Option<State> {
    match value {
        Value::Module(ctx) => Some(State { ctx: ctx.clone(), heap: heap.clone() }),
        Value::Closure(..) => None,
    }
}

pub struct Semantics<'a> {
    pub terms: &'a Terms,
    pub tick: Tick,
    /// The most judgements that a fixpoint may have.
    pub limit: usize,
}

impl Semantics<'_> {
    /// `⟦e⟧ S`
    pub fn meaning(&self, term: Label, states: &[State]) -> Option<Judgements> {
        self.fixpoint(states.iter().map(|state| ((term, state.clone()), None)).collect())
    }

    /// Linking, `S ∝ J_H`: fills the holes of what was derived, and resumes the fixpoint.
    pub fn link(&self, states: &[State], open: &Judgements) -> Option<Judgements> {
        self.fixpoint(open.injected(states))
    }

    /// `lfp(λX. Step(X) ∪ Eval(X) ∪ start)`
    fn fixpoint(&self, mut known: Judgements) -> Option<Judgements> {
        loop {
            let before = known.count();
            if before > self.limit {
                return None;
            }
            let mut derived = Vec::new();
            for config in known.0.keys() {
                let (steps, answers) = self.rules(config, &known);
                derived.extend(steps.into_iter().map(|next| (next, Vec::new())));
                derived.push((config.clone(), answers));
            }
            derived.into_iter().for_each(|(config, answers)| known.0.entry(config).or_default().extend(answers));
            if known.count() == before {
                return Some(known);
            }
        }
    }

    /// Step and Eval for one configuration `c`: each `c ↪ c'` (figure 8) and each `c ⇓ r` (figure 7) whose premises
    /// are known. The transitions lead to exactly the premises of the big step, so `premise` records them.
    fn rules(&self, (term, State { ctx, heap }): &Config, known: &Judgements) -> (Vec<Config>, Vec<Answer>) {
        let (mut steps, mut answers) = (Vec::new(), Vec::new());
        let mut premise = |term: Label, ctx: &Ctx<Time>, heap: &Heap| {
            let config = (term, State { ctx: ctx.clone(), heap: heap.clone() });
            let results = known.0.get(&config).into_iter().flatten();
            steps.push(config);
            results
        };
        match &self.terms[*term] {
            // ExprID
            Term::Var(x) => {
                let values = heap.0.iter().filter(|(time, _)| ctx.value(x) == Some(time));
                answers.extend(values.map(|(_, value)| (value.clone(), heap.clone())));
            }
            // Fn
            Term::Fn(..) => answers.push((Value::Closure(*term, ctx.clone()), heap.clone())),
            // App, by AppL, AppR and AppBody
            Term::App(e1, e2) => {
                for (function, heap) in premise(*e1, ctx, heap) {
                    let Value::Closure(lambda, captured) = function else { continue };
                    let (x, body) = self.terms.lambda(*lambda);
                    for (argument, heap) in premise(*e2, ctx, heap) {
                        let time = (self.tick)(x);
                        let heap = heap.with(time.clone(), argument.clone());
                        answers.extend(premise(body, &captured.with_value(x, time), &heap).cloned());
                    }
                }
            }
            // Link, by LinkL and LinkR
            Term::Link(m1, e2) => {
                for exported in premise(*m1, ctx, heap).filter_map(as_state) {
                    answers.extend(premise(*e2, &exported.ctx, &exported.heap).cloned());
                }
            }
            // Empty
            Term::Empty => answers.push((Value::Module(Ctx::Empty), heap.clone())),
            // ModID
            Term::ModId(d) => answers.extend(ctx.module(d).map(|it| (Value::Module(it.clone()), heap.clone()))),
            // LetE, by LetEL and LetER
            Term::Val(x, e1, m2) => {
                for (value, heap) in premise(*e1, ctx, heap) {
                    let time = (self.tick)(x);
                    let heap = heap.with(time.clone(), value.clone());
                    for rest in premise(*m2, &ctx.with_value(x, time.clone()), &heap).filter_map(as_state) {
                        answers.push((Value::Module(rest.ctx.with_value(x, time.clone())), rest.heap));
                    }
                }
            }
            // LetM, by LetML and LetMR
            Term::Mod(d, m1, m2) => {
                for inner in premise(*m1, ctx, heap).filter_map(as_state) {
                    for rest in premise(*m2, &ctx.with_module(d, &inner.ctx), &inner.heap).filter_map(as_state) {
                        answers.push((Value::Module(rest.ctx.with_module(d, &inner.ctx)), rest.heap));
                    }
                }
            }
        }
        (steps, answers)
    }
}
