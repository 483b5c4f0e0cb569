//! The compiler's solver on pure programs, against the papers' rules and against itself.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::{AtomicU64, Ordering};

use modc_cfa::Flow;
use modc_ir::{Module, Name, Site};
use modc_semantics::calculus::{Flows, Point, Program, Strategy, kcfa, mcfa};
use modc_testgen::Mode;

use crate::generated::core::lower_program;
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

/// The targets of each call in a whole program and whether it may be unknown, and whether any set was unified.
fn calls(modules: &[Module], analysis: &str) -> (BTreeMap<Site, (BTreeSet<Name>, bool)>, bool) {
    let solution = solve(modules, analysis, "merged").remove(0);
    let mut sites = BTreeMap::<Site, (BTreeSet<Name>, bool)>::new();
    for call in solution.calls() {
        let (targets, unknown) = sites.entry(call.site).or_default();
        targets.extend(call.targets);
        *unknown |= call.unknown;
    }
    (sites, solution.warning().is_some())
}

/// Pure terms, and programs with cells and exceptions.
fn either_kind(seed: u64) -> Vec<Module> {
    match seed % 4 {
        0 => lower_program(&modc_testgen::generate(seed, Mode::of_seed(seed / 4)).sources()),
        _ => generate(seed).1.modules,
    }
}

#[test]
fn auto_within_0cfa_unless_it_unifies() {
    for_each_seed(240, |seed| {
        let modules = either_kind(seed);
        let (coarse, _) = calls(&modules, "0cfa");
        let mut is_judged = false;
        for analysis in ["auto", "auto:8"] {
            let (fine, has_unified) = calls(&modules, analysis);
            let is_within = |site: &Site, targets: &BTreeSet<Name>| {
                targets.is_empty() || coarse.get(site).is_some_and(|(wide, _)| targets.is_subset(wide))
            };
            if let Some(call) = fine.iter().find(|(site, (targets, _))| !has_unified && !is_within(site, targets)) {
                return Err(format!("--cfa {analysis} has {call:?}, and 0cfa {:?}", coarse.get(call.0)));
            }
            is_judged |= !has_unified;
        }
        Ok(is_judged || seed % 4 == 0)
    });
}

/// That it stays sound is among the tests of `soundness`.
#[test]
fn auto_with_lowered_budgets_unifies_and_is_never_unknown() {
    let unified = AtomicU64::new(0);
    for_each_seed(240, |seed| {
        let analysis = format!("auto:{}", 1 + seed % 3);
        let (sites, has_unified) = calls(&either_kind(seed), &analysis);
        unified.fetch_add(has_unified.into(), Ordering::Relaxed);
        let unknown = sites.iter().find(|(_, (_, unknown))| *unknown);
        unknown.map_or(Ok(true), |(site, _)| Err(format!("--cfa {analysis} has unknown at {site:?}")))
    });
    assert!(unified.into_inner() > 0, "no program overspent");
}

#[test]
fn zero_cfa_within_equality() {
    for_each_seed(300, |seed| {
        let ((program, lowered), scope) = (generate(seed), ["merged", "imports", "program"][seed as usize % 3]);
        let [inclusion, unification] = ["0cfa", "equality"].map(|it| solved(&lowered, it, scope, true));
        included(&program, (&format!("0cfa at {scope}"), &inclusion), ("equality", &unification)).map(|()| true)
    });
}
