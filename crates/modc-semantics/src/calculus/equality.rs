//! The two constraint systems of Might's lecture: Palsberg's 0CFA, and equality CFA, which has `=` for each `⊆`.
//!
//! Both constrain every body, whether or not anything calls it.

use super::graph::Graph;
use super::syntax::outside_the_lambda_calculus;
use super::{Flows, Label, Point, Program, Term};

/// 0CFA with subset constraints.
pub fn inclusion(program: &Program) -> Flows {
    solve(program, |graph, part, whole| graph.edge((whole, ()), (part, ())))
}

/// Equality CFA.
pub fn unification(program: &Program) -> Flows {
    solve(program, |graph, left, right| {
        graph.edge((left.clone(), ()), (right.clone(), ()));
        graph.edge((right, ()), (left, ()));
    })
}

fn solve(program: &Program, relate: fn(&mut Graph<(), ()>, Point, Point)) -> Flows {
    let (terms, mut graph) = (&program.terms, Graph::new());
    let labels: Vec<Label> = program.declarations().flat_map(|(.., e)| terms.within(e)).collect();
    program.declarations().for_each(|(_, x, e)| relate(&mut graph, Point::Expr(e), Point::Var(x.clone())));
    loop {
        let before = graph.size;
        for &l in &labels {
            match &terms[l] {
                Term::Var(v) => relate(&mut graph, Point::Var(v.clone()), Point::Expr(l)),
                // {λv.e} ⊆ FlowsTo[λv.e]
                Term::Fn(..) => graph.value((Point::Expr(l), ()), (l, ())),
                // For λv.e ∈ FlowsTo[e₁]: FlowsTo[e] ⊆ FlowsTo[e₁(e₂)] and FlowsTo[e₂] ⊆ FlowsTo[v]
                Term::App(e1, e2) => {
                    for (lambda, ()) in graph.values(&(Point::Expr(*e1), ())) {
                        let (v, body) = terms.lambda(lambda);
                        relate(&mut graph, Point::Expr(body), Point::Expr(l));
                        relate(&mut graph, Point::Expr(*e2), Point::Var(v.clone()));
                    }
                }
                other => outside_the_lambda_calculus(other),
            }
        }
        graph.propagate();
        if graph.size == before {
            return graph.flows(terms);
        }
    }
}
