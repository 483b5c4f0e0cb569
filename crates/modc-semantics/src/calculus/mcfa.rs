//! m-CFA, by the rules of Padhye's handout: environments are flat, so a closure is a lambda and one context.
//!
//! The printed function-flow rule uses the caller's context for the closure's too. Here the closure has its own, and
//! its free variables are copied from there.

use std::collections::BTreeSet;

use super::graph::Graph;
use super::strategy::Calls;
use super::syntax::outside_the_lambda_calculus;
use super::{Flows, Ident, Point, Program, Strategy, Term};

/// Gives `None` if it needs more than `limit` constraints.
pub fn whole(program: &Program, m: usize, limit: usize) -> Option<Flows> {
    let terms = &program.terms;
    let var = |x: &Ident, context: &Calls| (Point::Var(x.clone()), context.clone());
    let expr = |label, context: &Calls| (Point::Expr(label), context.clone());
    // `δ ⊢ ⟦e⟧`, and the constraints that it gives.
    let (mut reached, mut graph) = (BTreeSet::new(), Graph::<Calls, Calls>::new());
    for (_, x, e) in program.declarations() {
        graph.edge(var(x, &Vec::new()), expr(e, &Vec::new()));
        reached.insert((Vec::new(), e));
    }
    loop {
        let before = graph.size + reached.len();
        for (context, l) in reached.clone() {
            match &terms[l] {
                // var
                Term::Var(x) => graph.edge(expr(l, &context), var(x, &context)),
                // lambda
                Term::Fn(..) => graph.value(expr(l, &context), (l, context)),
                Term::App(l1, l2) => {
                    // apply
                    reached.extend([(context.clone(), *l1), (context.clone(), *l2)]);
                    // function-flow-δ
                    let inner = Strategy::Last(m).extend(&context, l);
                    for (lambda, own) in graph.values(&expr(*l1, &context)) {
                        let (x, l0) = terms.lambda(lambda);
                        graph.edge(var(x, &inner), expr(*l2, &context));
                        graph.edge(expr(l, &context), expr(l0, &inner));
                        terms.free_variables(lambda).iter().for_each(|y| graph.edge(var(y, &inner), var(y, &own)));
                        reached.insert((inner.clone(), l0));
                    }
                }
                other => outside_the_lambda_calculus(other),
            }
        }
        graph.propagate();
        match graph.size + reached.len() {
            size if size > limit => return None,
            size if size == before => return Some(graph.flows(terms)),
            _ => {}
        }
    }
}
