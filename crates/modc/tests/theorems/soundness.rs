//! Montagu and Jensen's theorem: every event of a trace lies within an analysis's answer.

use std::collections::{BTreeMap, BTreeSet};

use modc_cfa::Flow;
use modc_ir::{Module, Name, Site};
use modc_semantics::cps;
use modc_semantics::trace::{Seen, Step};
use modc_testgen::{ANALYSES, Mode, generate};

use crate::generated::core::lower_program;
use crate::generated::for_each_seed;
use crate::solver::{SCOPES, solve, trace};
use crate::terms;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Point {
    Callee(Site),
    /// A parameter, or the result of a call.
    Variable(Site),
    Result(Name),
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Value {
    Function(Name),
    Int(i64),
    Other,
}

fn value(seen: &Seen<'_>) -> Value {
    seen.function().cloned().map(Value::Function).or(seen.int().map(Value::Int)).unwrap_or(Value::Other)
}

fn observe(modules: &[Module], fuel: u64) -> BTreeSet<(Point, Value)> {
    let functions: BTreeMap<_, _> = modules.iter().flat_map(|it| &it.functions).map(|it| (&it.name, it)).collect();
    let mut facts = BTreeSet::new();
    trace(modules, fuel, |event| match &event.step {
        Step::Call(args) => {
            facts.insert((Point::Callee(event.site.clone()), Value::Function(event.function.clone())));
            for (&var, arg) in functions[event.function].params.iter().zip(args) {
                facts.insert((Point::Variable(Site { function: event.function.clone(), var }), value(arg)));
            }
        }
        Step::Return { value: result, is_final } => {
            facts.insert((Point::Result(event.function.clone()), value(result)));
            facts.extend(is_final.then(|| (Point::Variable(event.site.clone()), value(result))));
        }
        Step::Raise(_) => {}
    });
    facts
}

fn allows(flow: &Flow, value: &Value) -> bool {
    flow.unknown
        || match value {
            Value::Function(name) => flow.functions.contains(name),
            Value::Int(n) => {
                flow.int.is_some_and(|(min, max)| (min.unwrap_or(i64::MIN)..=max.unwrap_or(i64::MAX)).contains(n))
            }
            Value::Other => true,
        }
}

fn covers(modules: &[Module], facts: &BTreeSet<(Point, Value)>, analysis: &str, scope: &str) -> Result<(), String> {
    let mut answer = BTreeMap::<Point, Vec<Flow>>::new();
    for solution in solve(modules, analysis, scope) {
        let callees = solution
            .calls()
            .into_iter()
            .map(|call| (Point::Callee(call.site), Flow { functions: call.targets, unknown: call.unknown, int: None }));
        let variables = solution.variables().into_iter().map(|(site, flow)| (Point::Variable(site), flow));
        let results = solution.results().into_iter().map(|(name, flow)| (Point::Result(name), flow));
        callees.chain(variables).chain(results).for_each(|(point, flow)| answer.entry(point).or_default().push(flow));
    }
    let missed =
        facts.iter().find(|(point, value)| !answer.get(point).into_iter().flatten().any(|it| allows(it, value)));
    missed.map_or(Ok(()), |(point, value)| {
        Err(format!("--cfa {analysis} --scope {scope} misses {value:?} at {point:?}; it has {:?}", answer.get(point)))
    })
}

/// Every analysis, each at a scope that changes with the seed.
fn all_cover(seed: u64, modules: &[Module], fuel: u64) -> Result<bool, String> {
    let (facts, scopes) = (observe(modules, fuel), SCOPES.iter().cycle().skip(seed as usize % SCOPES.len()));
    ANALYSES.iter().zip(scopes).try_for_each(|(analysis, scope)| covers(modules, &facts, analysis, scope))?;
    // The machine refuses what is too large for it.
    let Ok(graph) = cps::explore(&modules.iter().collect::<Vec<_>>()) else { return Ok(false) };
    for fact in &facts {
        if let (Point::Callee(site), Value::Function(name)) = fact
            && !graph.targets.get(site).is_some_and(|targets| targets.contains(name))
        {
            return Err(format!("the small-step machine misses {name} at {site:?}"));
        }
    }
    Ok(true)
}

#[test]
fn every_analysis_covers_the_traces_of_pure_terms() {
    for_each_seed(120, |seed| {
        let sources = terms::sources(&terms::program(seed));
        all_cover(seed, &lower_program(&sources), 300).map_err(|fault| fault + &terms::listing(&sources))
    });
}

#[test]
fn every_analysis_covers_the_traces_of_whole_programs() {
    for_each_seed(24, |seed| {
        // The smallest of a few, since the coarse analyses find very many flows in a large program.
        let programs = (8 * seed..8 * (seed + 1)).map(|seed| generate(seed, Mode::of_seed(seed)).sources());
        let sources = programs.min_by_key(|sources| sources.iter().map(|it| it.text.len()).sum::<usize>()).unwrap();
        all_cover(seed, &lower_program(&sources), 20_000).map_err(|fault| fault + &terms::listing(&sources))
    });
}
