//! Lee and Yi's kCFA (figure 5), kCFA/m (figure 6) and module-variant kCFA (figure 7).
//!
//! The three share their rules for expressions. With [`Strategy::Repeats`] those are the constraints of Montagu and
//! Jensen's k*CFA, with one correction to the slides: a body is analysed in its closure's environment, not the
//! caller's. Each analysis gives `None` if it needs more than `limit` edges.

use std::collections::{BTreeMap, BTreeSet};

use super::graph::{Graph, Node};
use super::strategy::Calls;
use super::syntax::outside_the_lambda_calculus;
use super::{Flows, Ident, Label, Point, Program, Strategy, Term};

/// `(C, M)`. Only the module-variant analysis has a module index.
type Context = (Calls, Option<usize>);

/// `σ`: the context in which each variable was bound.
type Env = BTreeMap<Ident, Context>;

/// The edges from variables to closures that a module exports: `δ`.
type Exported = Vec<(Node<Context>, (Label, Env))>;

/// kCFA of the whole program.
pub fn whole(program: &Program, strategy: Strategy, limit: usize) -> Option<Flows> {
    Analysis::new(program, strategy, false).solve_whole(limit)
}

/// Module-variant kCFA: kCFA coupled with the index of the module whose declaration is being evaluated.
pub fn module_variant(program: &Program, strategy: Strategy, limit: usize) -> Option<Flows> {
    Analysis::new(program, strategy, true).solve_whole(limit)
}

/// kCFA/m: each module in turn, from what its imports have exported. The answer is `Δ₁ ∪ … ∪ Δₙ`.
pub fn modular(program: &Program, strategy: Strategy, limit: usize) -> Option<Flows> {
    let (mut flows, mut exports) = (Flows::default(), Vec::<Exported>::new());
    for (index, unit) in program.units.iter().enumerate() {
        let mut analysis = Analysis::new(program, strategy, false);
        for (node, closure) in program.imports(index).into_iter().flat_map(|import| exports[import].clone()) {
            analysis.graph.value(node, closure);
        }
        unit.declarations.iter().for_each(|(x, e)| analysis.declare(x, *e));
        analysis.solve(limit)?;
        analysis.graph.add_to(&mut flows, &program.terms);
        exports.push(analysis.export(&unit.signature));
    }
    Some(flows)
}

struct Analysis<'a> {
    program: &'a Program,
    strategy: Strategy,
    module_variant: bool,
    /// `C, σ ⊢ e`
    reached: BTreeSet<(Context, Env, Label)>,
    graph: Graph<Context, Env>,
}

impl<'a> Analysis<'a> {
    fn new(program: &'a Program, strategy: Strategy, module_variant: bool) -> Analysis<'a> {
        Analysis { program, strategy, module_variant, reached: BTreeSet::new(), graph: Graph::new() }
    }

    /// The context of a declared variable: `ε`, or `(ε, M')`.
    fn declared(&self, x: &Ident) -> Context {
        (Vec::new(), self.program.module_of(x).filter(|_| self.module_variant))
    }

    /// Rule Dec, which figure 7 calls (let).
    fn declare(&mut self, x: &Ident, e: Label) {
        let context = self.declared(x);
        let env = self.program.terms.free_variables(e).iter().map(|y| (y.clone(), self.declared(y))).collect();
        self.graph.edge((Point::Var(x.clone()), context.clone()), (Point::Expr(e), context.clone()));
        self.reached.insert((context, env, e));
    }

    fn solve_whole(mut self, limit: usize) -> Option<Flows> {
        self.program.declarations().for_each(|(_, x, e)| self.declare(x, e));
        self.solve(limit)?;
        Some(self.graph.flows(&self.program.terms))
    }

    fn solve(&mut self, limit: usize) -> Option<()> {
        loop {
            let before = self.graph.size + self.reached.len();
            self.reached.clone().iter().for_each(|(context, env, label)| self.rules(context, env, *label));
            self.graph.propagate();
            match self.graph.size + self.reached.len() {
                size if size > limit => return None,
                size if size == before => return Some(()),
                _ => {}
            }
        }
    }

    fn rules(&mut self, context: &Context, env: &Env, l: Label) {
        let terms = &self.program.terms;
        let here = |label| (Point::Expr(label), context.clone());
        match &terms[l] {
            // Var
            Term::Var(x) => self.graph.edge(here(l), (Point::Var(x.clone()), env[x].clone())),
            // Lam
            Term::Fn(..) => {
                let captured = terms.free_variables(l).iter().map(|y| (y.clone(), env[y].clone())).collect();
                self.graph.value(here(l), (l, captured));
            }
            Term::App(a, b) => {
                // Appd
                self.reached.extend([*a, *b].map(|part| (context.clone(), env.clone(), part)));
                // App
                let inner = (self.strategy.extend(&context.0, l), context.1);
                for (lambda, mut captured) in self.graph.values(&here(*a)) {
                    let (x, body) = terms.lambda(lambda);
                    captured.insert(x.clone(), inner.clone());
                    self.reached.insert((inner.clone(), captured, body));
                    self.graph.edge((Point::Var(x.clone()), inner.clone()), here(*b));
                    self.graph.edge(here(l), (Point::Expr(body), inner.clone()));
                }
            }
            other => outside_the_lambda_calculus(other),
        }
    }

    /// The export phase, `E(Δ, sig)`.
    fn export(&self, signature: &[Ident]) -> Exported {
        // Sig
        let mut pending: Vec<_> = signature.iter().map(|x| (x.clone(), self.declared(x))).collect();
        let (mut needed, mut exported) = (BTreeSet::new(), Vec::new());
        while let Some((x, context)) = pending.pop() {
            let node = (Point::Var(x), context);
            if needed.insert(node.clone()) {
                // ExportFn
                for (lambda, env) in self.graph.values(&node) {
                    pending.extend(env.clone());
                    exported.push((node.clone(), (lambda, env)));
                }
            }
        }
        exported
    }
}
