//! The instrumented big-step semantics of the simple module language (Lee, figure 3), and its abstraction (§1.6).

use super::holes::{self, Judgements, Tick};
use super::{Ctx, Flows, Ident, Label, Point, Term, Terms, Time, Value};

/// Evaluation recurses, so it stops at this depth whatever its fuel.
const MAX_DEPTH: usize = 200;

/// `ℓ = (n, t)`, where `n` is an index into the heap.
type Address = (usize, Time);

/// A configuration, and its result if it has one. The heap only grows, so its length stands for its state.
struct Judgement {
    term: Label,
    ctx: Ctx<Address>,
    heap: usize,
    result: Option<(Value<Address>, usize)>,
}

/// All that happened in an evaluation, up to where it ended, got stuck or ran out of fuel.
pub struct Run<'a> {
    terms: &'a Terms,
    tick: Tick,
    fuel: usize,
    heap: Vec<(Ident, Value<Address>)>,
    judgements: Vec<Judgement>,
    /// The lambdas that were called, in order.
    pub calls: Vec<Ident>,
}

/// Evaluates a term in the empty state, through at most `fuel` configurations.
pub fn run(terms: &Terms, term: Label, tick: Tick, fuel: usize) -> Run<'_> {
    let mut run = Run { terms, tick, fuel, heap: Vec::new(), judgements: Vec::new(), calls: Vec::new() };
    run.eval(term, &Ctx::Empty, 0);
    run
}

impl Run<'_> {
    /// `(term, σ, h) ⇓ (v, h')`. Its calls of itself are the transitions `↪` of figure 4.
    fn eval(&mut self, term: Label, ctx: &Ctx<Address>, depth: usize) -> Option<Value<Address>> {
        let index = self.judgements.len();
        if index >= self.fuel || depth >= MAX_DEPTH {
            return None;
        }
        self.judgements.push(Judgement { term, ctx: ctx.clone(), heap: self.heap.len(), result: None });
        let (terms, depth) = (self.terms, depth + 1);
        let value = match &terms[term] {
            // ExprID
            Term::Var(x) => self.heap[ctx.value(x)?.0].1.clone(),
            // Fn
            Term::Fn(..) => Value::Closure(term, ctx.clone()),
            // App
            Term::App(e1, e2) => {
                let Value::Closure(lambda, captured) = self.eval(*e1, ctx, depth)? else { return None };
                let argument = self.eval(*e2, ctx, depth)?;
                let (x, body) = terms.lambda(lambda);
                let address = self.allocate(x, argument);
                self.calls.push(x.clone());
                self.eval(body, &captured.with_value(x, address), depth)?
            }
            // Link
            Term::Link(m1, e2) => {
                let exported = self.eval_module(*m1, ctx, depth)?;
                self.eval(*e2, &exported, depth)?
            }
            // Empty
            Term::Empty => Value::Module(Ctx::Empty),
            // ModID
            Term::ModId(d) => Value::Module(ctx.module(d)?.clone()),
            // LetE
            Term::Val(x, e1, m2) => {
                let value = self.eval(*e1, ctx, depth)?;
                let address = self.allocate(x, value);
                let rest = self.eval_module(*m2, &ctx.with_value(x, address.clone()), depth)?;
                Value::Module(rest.with_value(x, address))
            }
            // LetM
            Term::Mod(d, m1, m2) => {
                let inner = self.eval_module(*m1, ctx, depth)?;
                let rest = self.eval_module(*m2, &ctx.with_module(d, &inner), depth)?;
                Value::Module(rest.with_module(d, &inner))
            }
        };
        self.judgements[index].result = Some((value.clone(), self.heap.len()));
        Some(value)
    }

    fn eval_module(&mut self, module: Label, ctx: &Ctx<Address>, depth: usize) -> Option<Ctx<Address>> {
        match self.eval(module, ctx, depth)? {
            Value::Module(exported) => Some(exported),
            Value::Closure(..) => None,
        }
    }

    /// `n ∈ fresh(h)`, `t = tick(x)`, `h[(n, t) ↦ v]`
    fn allocate(&mut self, x: &Ident, value: Value<Address>) -> Address {
        self.heap.push((x.clone(), value));
        (self.heap.len() - 1, (self.tick)(x))
    }

    /// Whether the term has a value.
    pub fn ended(&self) -> bool {
        self.judgements.first().is_some_and(|judgement| judgement.result.is_some())
    }

    /// The lambdas that were in fact bound to each variable and returned by each expression.
    pub fn flows(&self) -> Flows {
        let bound = self.heap.iter().map(|(x, value)| (Point::Var(x.clone()), value));
        let returned = self.judgements.iter().filter_map(|it| Some((Point::Expr(it.term), &it.result.as_ref()?.0)));
        let mut flows = Flows::default();
        for (point, value) in bound.chain(returned) {
            if let Value::Closure(lambda, _) = value {
                flows.add(point, self.terms.lambda(*lambda).0.clone());
            }
        }
        flows
    }

    /// `α`: the judgements with each address `(n, t)` replaced by `t`.
    pub fn abstraction(&self) -> Judgements {
        let time: fn(&Address) -> Time = |(_, time)| time.clone();
        let mut heaps = vec![holes::Heap::default()];
        for (index, (x, value)) in self.heap.iter().enumerate() {
            heaps.push(heaps[index].with((self.tick)(x), value.map(time, &Ctx::Hole)));
        }
        let abstracted = self.judgements.iter().map(|Judgement { term, ctx, heap, result }| {
            let state = holes::State { ctx: ctx.map(time, &Ctx::Hole), heap: heaps[*heap].clone() };
            ((*term, state), result.as_ref().map(|(value, heap)| (value.map(time, &Ctx::Hole), heaps[*heap].clone())))
        });
        abstracted.collect()
    }
}
