//! What the optimiser leaves of the programs in `tests/optimiser`, whose README gives the format.

use crate::support::{Project, files_under, run};

#[test]
fn programs_are_optimised_as_they_say_and_keep_their_meaning() {
    let project = Project::copy_of("tests/optimiser");
    let mut faults = Vec::new();
    for path in files_under(&project.path("")) {
        if path.parent() != Some(&project.path("")) || path.extension().is_none_or(|extension| extension != "mod") {
            continue;
        }
        let source = std::fs::read_to_string(&path).unwrap();
        let name = path.file_name().unwrap().display();
        project.write("main.mod", &source);
        let code = project.modc("emit defun main.mod --module Main").succeeds();
        let wanted = source.lines().filter_map(|line| line.strip_prefix("# has: ")).map(|text| (text, true));
        let unwanted = source.lines().filter_map(|line| line.strip_prefix("# lacks: ")).map(|text| (text, false));
        let demands: Vec<_> = wanted.chain(unwanted).collect();
        assert!(!demands.is_empty(), "{name} demands nothing");
        for (text, has) in demands.into_iter().filter(|(text, has)| code.contains(text) != *has) {
            faults.push(format!("{name} should {} `{text}`:\n{code}", if has { "have" } else { "lack" }));
        }
        project.modc("build main.mod --verify").succeeds();
        let compiled = run(project.command(project.path("a.out")).env("MODC_GC_STRESS", "1")).succeeds();
        assert_eq!(compiled, project.modc("run --interpret main.mod").succeeds(), "{name}");
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn a_function_applied_to_its_own_partial_applications_stays_within_budget() {
    let uses: String = (0..12).map(|i| format!("do cell := !cell {i}\n")).collect();
    let source = format!("fun wide a b c d e f g h i j k l = a + l\nval cell = ref wide\n{uses}do println !cell\n");
    let project = Project::new(&[("main.mod", &source)]);
    for analysis in ["arity", "equality", "0cfa", "auto"] {
        let ended = project.modc(&format!("run main.mod --verify --cfa {analysis}"));
        assert_eq!((ended.succeeds().as_str(), ended.stderr.as_str()), ("11\n", ""), "{analysis}");
    }
    // With call strings there is a partial application for each path of sites, so the budget has to stop it.
    assert_eq!(project.modc("run main.mod --verify --cfa kcfa:1").succeeds(), "11\n");
    let code = project.modc("emit defun main.mod --cfa kcfa:1").succeeds();
    assert!(code.lines().count() < 200_000, "{} lines of code", code.lines().count());
}

#[test]
fn a_large_set_is_unified_before_its_calls_overspend() {
    let lambdas: Vec<String> = (0..300).map(|i| format!("fn x => x + {i}")).collect();
    let calls: Vec<String> = (0..400).map(|i| format!("f {i}")).collect();
    let each = "fun each fs = case fs of [] => 0 | f :: rest => calls f + each rest end";
    let source = format!("fun calls f = {}\n{each}\ndo println (each [{}])\n", calls.join(" + "), lambdas.join(", "));
    let project = Project::new(&[("main.mod", &source)]);
    let ended = project.modc("analyze main.mod --cfa equality --format json");
    assert!(ended.stderr.contains("its largest sets are unified"), "{}", ended.stderr);
    assert_eq!(project.modc("run main.mod --verify --cfa equality").succeeds(), "41880000\n");
}

#[test]
fn calls_keep_no_targets_that_a_merge_lost_past_the_budget() {
    let project = Project::copy_of("tests/projects/past-budget");
    assert_eq!(project.report("build main.mod --verify --cfa equality")["coarsened"], true);
    let (compiled, interpreted) =
        (run(&mut project.command(project.path("a.out"))), project.modc("run --interpret main.mod"));
    assert_eq!((compiled.status, compiled.stdout), (interpreted.status, interpreted.stdout));
}
