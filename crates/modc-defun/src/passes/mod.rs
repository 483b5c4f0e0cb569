//! The passes over a whole program, and their order.

mod arguments;
mod call_graph;
mod constructors;
mod control;
mod halves;
mod inline;
mod merge;
mod peel;
mod propagate;
mod raises;
mod results;
mod sink;
mod slow;
mod splice;
mod unroll;

use crate::compilation::Compilation;
use crate::extract;

pub type Pass = fn(&mut Compilation);

pub const PASSES: &[(&str, Pass)] = &[
    // Every loop is still a recursion.
    ("place-polls", control::place_polls),
    // Clones must be equal to merge, and must merge before inlining takes each for a function that is called once.
    ("simplify", simplify_all),
    ("merge", merge::merge),
    ("inline", inline::inline),
    // Inlining gathers each loop into one function. What is left to pass between functions is now flattened.
    ("propagate", propagate::propagate),
    ("flatten-results", results::flatten_results),
    ("flatten-arguments", arguments::flatten_arguments),
    // That shrinks functions, and shows the objects that were inside the flattened ones.
    ("inline", inline::inline),
    ("propagate", propagate::propagate),
    ("flatten-results", results::flatten_results),
    ("flatten-arguments", arguments::flatten_arguments),
    // This and peeling hide recursion and make objects mutable, so they come after all that looks at either.
    ("loop-constructors", constructors::loop_constructors),
    // Its copies would make a function look too large to inline. The fast path that it leaves shows the base case.
    ("separate-slow-paths", slow::separate_slow_paths),
    ("peel-base-cases", peel::peel_base_cases),
    // The test after each call would hide both of those.
    ("return-raises", raises::return_raises),
    ("propagate", propagate::propagate),
    // Copies of a loop would make its function look too large to inline, and need the constants that reach it.
    ("unroll-loops", unroll::unroll_loops),
    // Simplification would merge the copies that sinking makes.
    ("sink", sink::sink),
    // Simplification would not see that these touch a reference.
    ("split-halves", halves::split_halves),
    ("expand-control", control::expand_control),
    ("prune", prune),
];

fn simplify_all(compilation: &mut Compilation) {
    let order = call_graph::CallGraph::new(&mut compilation.program).order;
    order.iter().for_each(|id| _ = splice::make_loop(&mut compilation.program.functions[*id], *id));
    compilation.simplify_each(&order);
}

fn prune(compilation: &mut Compilation) {
    let program = extract::reachable(&compilation.program);
    compilation.remarks.iter_mut().for_each(|remarks| remarks.finish(&compilation.program, &program));
    *compilation = Compilation { program, remarks: compilation.remarks.take(), ..Compilation::default() };
}
