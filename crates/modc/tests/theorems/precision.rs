//! The compiler's solver on pure programs, against the papers' rules and against itself.

use modc_cfa::Flow;
use modc_ir::Site;
use modc_semantics::calculus::{Flows, Point, Program, Strategy, kcfa, mcfa};

use crate::generated::for_each_seed;
use crate::solver::{Lowered, lower, solve};
use crate::specifications::included;
use crate::{LIMIT, terms};

/// What `--cfa` and `--scope` give for the declared variables and, if `with_parameters`, for the others too.
/// Under `imports` a parameter is also analysed for unknown clients, of which the papers know nothing.
fn solved(Lowered { modules, names }: &Lowered, analysis: &str, scope: &str, with_parameters: bool) -> Flows {
    let mut flows = Flows::default();
    let mut add = |point: Point, flow: &Flow| {
        flow.functions.iter().for_each(|it| flows.add(point.clone(), names[it].clone()));
        if flow.unknown {
            flows.add_unknown(point);
        }
    };
    let is_own = |name: &modc_ir::Name| !name.module().starts_with("Std.");
    for solution in solve(modules, analysis, scope) {
        let (bindings, variables) = (solution.bindings(), solution.variables());
        bindings.iter().filter(|it| is_own(it.0)).for_each(|(name, flow)| add(Point::Var(name.path().clone()), flow));
        for function in modules.iter().flat_map(|it| &it.functions).filter(|it| with_parameters && is_own(&it.name)) {
            for &var in &function.params {
                let flow = variables.get(&Site { function: function.name.clone(), var });
                flow.into_iter().for_each(|flow| add(Point::Var(names[&function.name].clone()), flow));
            }
        }
    }
    flows
}

fn generate(seed: u64) -> (Program, Lowered) {
    let program = terms::program(seed);
    let lowered = lower(&terms::sources(&program));
    (program, lowered)
}

const DEPTHS: [(&str, usize); 4] = [("0cfa", 0), ("kcfa:0", 0), ("kcfa:1", 1), ("kcfa:2", 2)];

fn is_as_precise_as(rules: fn(&Program, Strategy, usize) -> Option<Flows>, scope: &str) {
    for_each_seed(600, |seed| {
        let ((program, lowered), (analysis, k)) = (generate(seed), DEPTHS[seed as usize % DEPTHS.len()]);
        let Some(specified) = rules(&program, Strategy::Last(k), LIMIT) else { return Ok(false) };
        let found = solved(&lowered, analysis, scope, scope != "imports");
        included(&program, (analysis, &found), ("the paper", &specified)).map(|()| true)
    });
}

#[test]
fn merged_is_as_precise_as_kcfa() {
    is_as_precise_as(kcfa::whole, "merged");
}

#[test]
fn imports_is_as_precise_as_modular_kcfa() {
    is_as_precise_as(kcfa::modular, "imports");
}

#[test]
fn program_is_as_precise_as_module_variant_kcfa() {
    is_as_precise_as(kcfa::module_variant, "program");
}

#[test]
fn mcfa_is_as_precise_as_its_rules() {
    for_each_seed(300, |seed| {
        let ((program, lowered), m) = (generate(seed), 1 + seed as usize % 2);
        let Some(specified) = mcfa::whole(&program, m, LIMIT) else { return Ok(false) };
        let analysis = format!("mcfa:{m}");
        let found = solved(&lowered, &analysis, "merged", true);
        included(&program, (&analysis, &found), ("the handout", &specified)).map(|()| true)
    });
}

#[test]
fn program_within_imports_within_merged() {
    for_each_seed(600, |seed| {
        let ((program, lowered), (analysis, _)) = (generate(seed), DEPTHS[seed as usize % DEPTHS.len()]);
        let [variant, modular, whole] =
            ["program", "imports", "merged"].map(|it| solved(&lowered, analysis, it, false));
        included(&program, (&format!("{analysis} at program"), &variant), ("imports", &modular))?;
        included(&program, (&format!("{analysis} at imports"), &modular), ("merged", &whole)).map(|()| true)
    });
}

#[test]
fn zero_cfa_within_equality() {
    for_each_seed(300, |seed| {
        let ((program, lowered), scope) = (generate(seed), ["merged", "imports", "program"][seed as usize % 3]);
        let [inclusion, unification] = ["0cfa", "equality"].map(|it| solved(&lowered, it, scope, true));
        included(&program, (&format!("0cfa at {scope}"), &inclusion), ("equality", &unification)).map(|()| true)
    });
}
