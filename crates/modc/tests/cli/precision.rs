//! What the choice of `--cfa` does to the compiled program.

use modc_testgen::ANALYSES;

use crate::support::{Project, files_under, repository};

/// Van Horn and Mairson's term, whose innermost closure has `2^depth` environments under kCFA.
fn worst_case(depth: usize) -> String {
    let levels: String =
        (0..depth).map(|n| format!("(fn f{n} => (if wide then f{n} 0; f{n} 1)) (fn x{n} =>\n")).collect();
    let sum: Vec<String> = (0..depth).map(|n| format!("x{n}")).collect();
    let innermost = format!("(fn z => z ({})) (fn y => y)", sum.join(" + "));
    format!("import Sys\nval wide = Sys.args () != []\ndo println ({levels}{innermost}{})\n", ")".repeat(depth))
}

#[test]
fn an_analysis_that_explodes_says_so_when_asked_and_the_program_is_right() {
    let project = Project::new(&[("main.mod", &worst_case(40))]);
    for flags in ["--cfa kcfa:1", "--cfa kstar:1 --scope merged"] {
        project.modc(&format!("analyze main.mod {flags}")).ends(0, &["warning", "budget"]);
        let built = project.modc(&format!("build main.mod --verify {flags}"));
        assert_eq!((built.succeeds(), built.stderr), Default::default());
        let stats = project.modc(&format!("build main.mod --stats {flags}")).succeeds();
        assert!(stats.lines().last().unwrap().starts_with("budget: the analysis ran out of its budget in "), "{stats}");
        assert_eq!(project.output(), "40\n");
    }
    project.write("twice.mod", format!("import Main\n{}", worst_case(40)));
    assert_eq!(project.modc("analyze twice.mod --cfa kcfa:1").stderr.matches("budget").count(), 1);
    let report = project.report("build main.mod --cfa kcfa:1");
    let spent = report["modules"].as_array().unwrap().iter().filter(|module| module["coarsened"] == true);
    assert_eq!(spent.map(|module| &module["name"]).collect::<Vec<_>>(), ["Main"]);
    // Flat environments do not multiply.
    assert_eq!(project.report("build main.mod --cfa mcfa:1")["coarsened"], false);
    assert!(!project.modc("analyze main.mod --cfa mcfa:1").stderr.contains("budget"));
}

#[test]
fn more_precise_analyses_leave_fewer_indirect_and_dispatched_calls() {
    let project = Project::copy_of("tests/projects/wrappers");
    let left = ["none", "0cfa", "kcfa:1", "kstar:1"].map(|analysis| {
        let ended = project.modc(&format!("run main.mod --count-calls --scope merged --cfa {analysis}"));
        assert_eq!(ended.succeeds(), "1000\n3000\n5000\n7000\n");
        let count = |kind: &str| {
            ended.stderr.split_whitespace().find_map(|word| word.strip_prefix(kind)).unwrap().parse::<u64>().unwrap()
        };
        (count("indirect="), count("dispatched=") + count("table="))
    });
    assert!(left.is_sorted_by(|coarse, fine| coarse > fine), "{left:?}");
    assert_eq!(left[3], (0, 0));
}

#[test]
fn intervals_remove_overflow_and_bounds_checks() {
    let project = Project::copy_of("tests/projects/intervals");
    let checks = |analysis: &str| {
        assert_eq!(project.modc(&format!("run main.mod --verify --cfa {analysis}")).succeeds(), "9801\n");
        let code = project.modc(&format!("emit defun main.mod --cfa {analysis}")).succeeds();
        ["checked_", "OutOfBounds"].map(|check| code.contains(check))
    };
    assert_eq!(checks("kstar:1"), [true, true]);
    assert_eq!(checks("nabla-star:1"), [false, false]);
}

/// Each ends in a comment that says what it prints.
#[test]
fn the_flow_examples_print_their_results() {
    let project = Project::copy_of("examples/flow");
    let files = files_under(&repository().join("examples/flow"));
    let programs = files.iter().filter(|file| file.extension().is_some_and(|extension| extension == "mod"));
    for (file, analysis) in programs.zip(ANALYSES.iter().cycle()) {
        let name = file.file_name().unwrap().to_str().unwrap();
        let text = String::from_utf8(project.read(name)).unwrap();
        let output = project.modc(&format!("run {name} --verify --scope merged --cfa {analysis}")).succeeds();
        assert_eq!(output, text.rsplit_once("# ").unwrap().1, "{name} under {analysis}");
    }
}
