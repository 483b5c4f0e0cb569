//! Montagu and Jensen's ∇CFA: a closure holds the abstract values of its variables, so values are trees, and widening
//! cuts them off at `⊤`.
//!
//! The slides give `⊤` for a call of `⊤` and look no further, which is enough for a program's result but not for its
//! other points. Here the argument is still analysed, and it *escapes*, as does every closure that is lost in a `⊤`:
//! its body is analysed with `⊤` for all its variables.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::strategy::Calls;
use super::syntax::outside_the_lambda_calculus;
use super::{Flows, Ident, Label, Point, Program, Strategy, Term, Terms};

/// `analyze` recurses, so it gives up at this depth whatever its limit.
const MAX_DEPTH: usize = 200;

/// `Clos♯`
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Clos {
    /// A finite disjunction of code and environment.
    Any(Rc<BTreeMap<Label, Env>>),
    Top,
}

/// `G♯`
type Env = BTreeMap<Ident, Clos>;

impl Clos {
    fn bottom() -> Clos {
        Clos::Any(Rc::default())
    }

    fn height(&self) -> usize {
        match self {
            Clos::Any(closures) => closures.values().map(|env| 1 + height(env)).max().unwrap_or(0),
            Clos::Top => 0,
        }
    }
}

fn height(env: &Env) -> usize {
    env.values().map(Clos::height).max().unwrap_or(0)
}

/// Analyses a whole program. Gives `None` if that takes more than `limit` steps.
pub fn whole(program: &Program, strategy: Strategy, limit: usize) -> Option<Flows> {
    let (inputs, outputs, visited, escaped, flows) = Default::default();
    let terms = &program.terms;
    let mut solver = Solver { terms, strategy, fuel: limit, inputs, outputs, visited, escaped, changed: true, flows };
    while std::mem::take(&mut solver.changed) {
        solver.visited.clear();
        let mut env = Env::new();
        for (_, x, e) in program.declarations() {
            let value = solver.analyze(&[], &env, e, 0)?;
            solver.note(Point::Var(x.clone()), &value);
            env.insert(x.clone(), value);
        }
        for lambda in solver.escaped.clone() {
            let unknown = terms.free_variables(lambda).into_iter().map(|y| (y, Clos::Top)).collect();
            let result = solver.call(&[], lambda, unknown, Clos::Top, 0)?;
            solver.escape(&result);
        }
    }
    Some(solver.flows)
}

/// The top-down solver `μ`. It runs `analyze` until a whole pass changes none of its tables.
struct Solver<'a> {
    terms: &'a Terms,
    strategy: Strategy,
    fuel: usize,
    /// The widened environment of each body in each maximal context.
    inputs: BTreeMap<(Calls, Label), Env>,
    /// The widened result of each body in each maximal context and environment.
    outputs: BTreeMap<(Calls, Label, Env), Clos>,
    /// The keys of `outputs` that this pass has begun.
    visited: BTreeSet<(Calls, Label, Env)>,
    escaped: BTreeSet<Label>,
    changed: bool,
    flows: Flows,
}

impl Solver<'_> {
    /// `analyze(false, δ, Γ♯, [t]ᵖ)`
    fn analyze(&mut self, calls: &[Label], env: &Env, p: Label, depth: usize) -> Option<Clos> {
        self.fuel = self.fuel.checked_sub(1).filter(|_| depth < MAX_DEPTH)?;
        let terms = self.terms;
        let value = match &terms[p] {
            Term::Var(x) => env[x].clone(),
            Term::Fn(..) => {
                let captured = terms.free_variables(p).iter().map(|y| (y.clone(), env[y].clone())).collect();
                Clos::Any(Rc::new(BTreeMap::from([(p, captured)])))
            }
            Term::App(t1, t2) => {
                match (self.analyze(calls, env, *t1, depth + 1)?, self.analyze(calls, env, *t2, depth + 1)?) {
                    (_, v2) if v2 == Clos::bottom() => v2,
                    (Clos::Top, v2) => self.escape(&v2),
                    (Clos::Any(v1), v2) => {
                        let (inner, mut result) = (self.strategy.extend(calls, p), Clos::bottom());
                        for (lambda, captured) in v1.iter() {
                            let returned = self.call(&inner, *lambda, captured.clone(), v2.clone(), depth + 1)?;
                            result = self.union(&result, &returned);
                        }
                        result
                    }
                }
            }
            other => outside_the_lambda_calculus(other),
        };
        self.note(Point::Expr(p), &value);
        Some(value)
    }

    /// `analyze(maximal(δ), δ, (Γ♯, x : V), t)`, for the body of `λx.t`.
    fn call(&mut self, calls: &[Label], lambda: Label, mut env: Env, argument: Clos, depth: usize) -> Option<Clos> {
        let (x, body) = self.terms.lambda(lambda);
        self.note(Point::Var(x.clone()), &argument);
        env.insert(x.clone(), argument);
        if !self.strategy.is_maximal(calls) {
            return self.analyze(calls, &env, body, depth);
        }
        let old = self.inputs.entry((calls.to_vec(), body)).or_insert_with(|| env.clone()).clone();
        let env: Env = old.iter().map(|(y, value)| (y.clone(), self.widen(value, &env[y], height(&old)))).collect();
        self.changed |= env != old;
        self.inputs.insert((calls.to_vec(), body), env.clone());

        let key = (calls.to_vec(), body, env);
        let old = self.outputs.get(&key).cloned().unwrap_or_else(Clos::bottom);
        if !self.visited.insert(key.clone()) {
            return Some(old);
        }
        let new = self.analyze(calls, &key.2, body, depth)?;
        let new = if old == Clos::bottom() { new } else { self.widen(&old, &new, old.height()) };
        self.changed |= new != old;
        self.outputs.insert(key, new.clone());
        Some(new)
    }

    /// `∇`: union, then truncation.
    fn widen(&mut self, old: &Clos, new: &Clos, height: usize) -> Clos {
        let both = self.union(old, new);
        self.truncate(&both, height)
    }

    fn union(&mut self, a: &Clos, b: &Clos) -> Clos {
        let (Clos::Any(left), Clos::Any(right)) = (a, b) else {
            self.escape(a);
            return self.escape(b);
        };
        let mut closures = BTreeMap::clone(left);
        for (lambda, env) in right.iter() {
            let joined = match left.get(lambda) {
                Some(own) => own.iter().map(|(y, value)| (y.clone(), self.union(value, &env[y]))).collect(),
                None => env.clone(),
            };
            closures.insert(*lambda, joined);
        }
        Clos::Any(Rc::new(closures))
    }

    fn truncate(&mut self, value: &Clos, height: usize) -> Clos {
        match value {
            _ if value.height() <= height => value.clone(),
            Clos::Any(closures) if height > 0 => {
                let mut cut =
                    |env: &Env| env.iter().map(|(y, it)| (y.clone(), self.truncate(it, height - 1))).collect();
                Clos::Any(Rc::new(closures.iter().map(|(lambda, env)| (*lambda, cut(env))).collect()))
            }
            _ => self.escape(value),
        }
    }

    /// Gives `⊤` for a value.
    fn escape(&mut self, value: &Clos) -> Clos {
        if let Clos::Any(closures) = value {
            for (lambda, env) in closures.iter() {
                self.changed |= self.escaped.insert(*lambda);
                for captured in env.values() {
                    self.escape(captured);
                }
            }
        }
        Clos::Top
    }

    fn note(&mut self, point: Point, value: &Clos) {
        match value {
            Clos::Any(closures) => {
                closures.keys().for_each(|lambda| self.flows.add(point.clone(), self.terms.lambda(*lambda).0.clone()));
            }
            Clos::Top => self.flows.add_unknown(point),
        }
    }
}
