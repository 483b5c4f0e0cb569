//! Standard ML and untyped modules in one program. What crosses is tested by the cases under `mixed/`.

use crate::support::{Project, modules};

/// Each block of the manual that begins with its file's name.
fn manual() -> Project {
    let (project, manual) = (Project::new(&[]), crate::support::repository().join("docs/mixing.md"));
    let page = std::fs::read_to_string(manual).unwrap();
    for block in page.split("```").skip(1).step_by(2).filter(|block| !block.starts_with("console")) {
        let text = block.split_once('\n').unwrap().1;
        project.write(text.split_whitespace().nth(1).unwrap(), text);
    }
    project
}

#[test]
fn the_programs_of_the_manual_run_and_rebuild() {
    let project = manual();
    project.report("build main.mod");
    assert_eq!(project.output(), "10.0\nTypeError \"expected a float\"\n");
    assert_eq!(modules(&project.report("build main.mod"), "compiled"), [""; 0]);
    project.edit("shapes.sml", "3.0 * r", "4.0 * r");
    project.report("build main.mod");
    assert!(project.output().starts_with("11.0\n"));

    project.report("build app.sml");
    assert_eq!(project.output(), "hello!!\n");
    let explained = project.modc("explain app.sml --at tools.mod:2").succeeds();
    assert!(explained.contains("2:17: inlined") && explained.contains("2:20: inlined"), "{explained}");
    project.edit("tools.mod", "f (f x)", "f x");
    project.report("build app.sml");
    assert_eq!(project.output(), "hello!\n");
    project.edit("tools.mod", "twice", "once");
    project.modc("build app.sml").ends(1, &["exports no value `twice`", "app.sml:2:27"]);

    for command in ["deps main.mod --format make", "compile app.sml"] {
        project.modc(command).ends(1, &["mixes Standard ML with another language"]);
    }
}

#[test]
fn standard_ml_hides_no_module_of_the_library() {
    let main = "import List\ndo println (List.length [1, 2])\n";
    let project = Project::new(&[("main.mod", main), ("list.sml", "broken"), ("list.core", "broken")]);
    assert_eq!(project.modc("run main.mod").succeeds(), "2\n");
}
