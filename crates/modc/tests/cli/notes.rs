//! What `explain` and `analyze` take from an earlier build.

use crate::explain::HOOKS;
use crate::support::Project;

/// What a command prints, and whether it analysed anything.
fn asked(project: &Project, line: &str) -> (String, bool) {
    let ended = project.modc(&format!("{line} --timings"));
    (ended.succeeds(), ended.stderr.contains("analysis"))
}

#[test]
fn a_build_gives_the_same_answers_without_the_work() {
    for scope in ["module", "imports", "program"] {
        let project = Project::copy_of(HOOKS);
        let lines =
            ["explain main.mod --at hooks.mod:7 --all", "analyze main.mod --indirect", "analyze main.mod --format dot"]
                .map(|line| format!("{line} --scope {scope} --build-dir out"));
        let afresh = lines.clone().map(|line| asked(&project, &line));
        assert!(afresh.iter().all(|(_, worked)| *worked) && !project.path("out").exists());
        project.modc(&format!("build main.mod --scope {scope} --build-dir out")).succeeds();
        assert_eq!(lines.map(|line| asked(&project, &line)), afresh.map(|(text, _)| (text, false)), "{scope}");
    }
}

#[test]
fn notes_that_are_stale_or_damaged_are_not_believed() {
    let project = Project::new(&[
        ("lib.mod", "fun first x = x\nfun second x = x + 1\nval chosen = (first, 1)\n"),
        ("main.mod", "import Lib\nval (f, n) = Lib.chosen\ndo println (f n)\n"),
    ]);
    let ask = || asked(&project, "explain main.mod --at main.mod:3:13");
    project.modc("build main.mod").succeeds();
    assert!(ask().0.contains("`Lib.first`"));
    project.edit("lib.mod", "(first, 1)", "(second, 1)");
    let (edited, _) = ask();
    assert!(edited.contains("`Lib.second`") && !edited.contains("`Lib.first`"), "{edited}");
    project.modc("build main.mod").succeeds();
    assert_eq!(ask(), (edited.clone(), false));

    project.damage_entry("Lib-notes");
    assert_eq!(ask(), (edited, true));

    project.edit("lib.mod", "x + 1", "y + 1");
    let ended = project.modc("explain main.mod --at main.mod:3:13");
    ended.ends(1, &["unknown name `y`"]);
    assert_eq!(ended.stderr.matches("unknown name").count(), 1);
}

#[test]
fn a_client_that_is_not_compiled_again_names_its_imports_new_lines() {
    let project = Project::copy_of(HOOKS);
    project.modc("build main.mod").succeeds();
    project.write("hooks.mod", [b"# A new line.\n".to_vec(), project.read("hooks.mod")].concat());
    assert_eq!(crate::support::modules(&project.report("build main.mod"), "compiled"), ["Hooks"]);
    let (text, worked) = asked(&project, "explain main.mod --at hooks.mod:8");
    assert!(!worked && text.contains("hooks.mod:7:21  stored in a cell"), "{text}");
}
