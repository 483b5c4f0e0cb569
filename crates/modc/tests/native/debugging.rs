//! What gdb makes of a compiled program.

use crate::support::{Project, modules, run};

const DEBUGGED: &str = "tests/projects/debugged";

pub fn gdb(project: &Project, commands: &[&str]) -> String {
    let mut gdb = project.command("gdb");
    gdb.env_remove("DEBUGINFOD_URLS").args(["-batch", "-nx"]);
    gdb.args(commands.iter().flat_map(|command| ["-ex", command]));
    run(gdb.arg("./a.out")).succeeds()
}

/// The frames of a backtrace that have a line, as `function path:line`.
pub fn frames(said: &str) -> Vec<String> {
    let frame = |line: &str| {
        let (call, place) = line.strip_prefix('#')?.split_once(" () at ")?;
        let place = place.trim_start_matches("./");
        Some(format!("{} {place}", call.rsplit(' ').next()?))
    };
    said.lines().filter_map(frame).collect()
}

#[test]
fn a_breakpoint_shows_its_line_and_the_calls_that_led_there() {
    let project = Project::copy_of(DEBUGGED);
    for scope in ["imports", "program"] {
        project.modc(&format!("build main.mod --scope {scope}")).succeeds();
        let said = gdb(&project, &["break main.mod:5", "run", "bt"]);
        assert!(said.contains(r#"(println "bottom";"#), "{said}");
        let expected = ["Main.count main.mod:5", "Main.count main.mod:8", "Main.count main.mod:8"];
        assert_eq!(frames(&said)[..3], expected, "{said}");
        assert!(frames(&said)[3].ends_with(" main.mod:11"), "{said}");
    }
}

#[test]
fn a_function_is_found_by_its_name() {
    let project = Project::copy_of(DEBUGGED);
    project.modc("build main.mod").succeeds();
    let said = gdb(&project, &["break Main.count", "run", "bt"]);
    assert!(frames(&said)[0].starts_with("Main.count main.mod:"), "{said}");
}

#[test]
fn code_from_another_module_has_its_own_lines() {
    let project = Project::copy_of(DEBUGGED);
    project.modc("build main.mod").succeeds();
    let inlined = gdb(&project, &["break main.mod:10", "run", "bt"]);
    assert!(frames(&inlined)[0].ends_with(" main.mod:10"), "{inlined}");
    let cloned = gdb(&project, &["break main.mod:13", "run", "bt"]);
    assert!(frames(&cloned)[0].ends_with(" main.mod:13"), "{cloned}");
    assert_eq!(frames(&cloned)[1], "Tree.walk tree.mod:9", "{cloned}");
}

#[test]
fn a_breakpoint_stops_in_a_functor_and_in_the_copies_that_clients_made() {
    let project = Project::copy_of(crate::backtraces::PROJECT);
    project.modc("build main.mlb").succeeds();
    let said = gdb(&project, &["break set.sml:7", "run functor", "bt"]);
    assert_eq!(frames(&said)[..2], ["Main/S.get set.sml:7", "Main.main main.sml:31"], "{said}");
    // The client is not compiled again, and yet its copy has the new line.
    project.edit("util.sml", "  fun walk", "\n\n  fun walk");
    assert_eq!(modules(&project.report("build main.mlb"), "compiled"), ["Util"]);
    let said = gdb(&project, &["break util.sml:8", "run clone", "bt"]);
    assert_eq!(frames(&said)[..2], ["Util.Util.walk util.sml:8", "Main.main main.sml:32"], "{said}");
}

#[test]
fn a_backtrace_has_inlined_calls_and_goes_on_past_the_collectors_marks() {
    let project = Project::copy_of(crate::backtraces::PROJECT);
    project.modc("build main.mlb").succeeds();
    let said = gdb(&project, &["set environment MODC_GC_STRESS 1", "break util.sml:3", "run marked", "bt"]);
    let frames = frames(&said);
    assert_eq!(frames[..2], ["Util.Util.first util.sml:3", "Main.build main.sml:26"], "{said}");
    assert_eq!(frames.iter().filter(|frame| *frame == "Main.build main.sml:27").count(), 300, "{said}");
    assert!(frames.last().unwrap().starts_with("Main$init main.sml:"), "{said}");
}

#[test]
fn the_top_level_has_the_line_of_a_declaration_that_is_too_large_to_inline() {
    let large = format!("do ({})\n", ["println (count 1)"; 40].join("; "));
    let text = format!("fun count n =\n  if n == 0 then 0 else 1 + count (n - 1)\ndo println 0\n{large}{large}");
    let project = Project::new(&[("main.mod", &text)]);
    project.modc("build main.mod").succeeds();
    let said = gdb(&project, &["break main.mod:4", "break main.mod:5", "run", "bt", "continue", "bt"]);
    let top_level: Vec<_> = frames(&said).into_iter().filter(|frame| frame.starts_with("Main$init")).collect();
    assert_eq!(top_level, ["Main$init main.mod:4", "Main$init main.mod:5"], "{said}");
    assert!(!said.contains("#0  Main$init"), "{said}");
}

#[test]
fn other_readers_of_dwarf_find_nothing_amiss() {
    let project = Project::copy_of(DEBUGGED);
    project.modc("build main.mod").succeeds();
    for command in ["readelf --debug-dump a.out", "valgrind -q --tool=none ./a.out"] {
        let ended = run(project.command("sh").args(["-c", command]));
        assert_eq!((ended.status, &ended.stderr[..]), (Some(0), ""), "{command}");
    }
}

#[test]
fn lines_follow_an_edit_that_changes_no_code() {
    for scope in ["imports", "program"] {
        let (project, build) = (Project::copy_of(DEBUGGED), format!("build main.mod --scope {scope}"));
        project.modc(&build).succeeds();
        project.edit("main.mod", "fun count", "# One more line.\nfun count");
        project.modc(&build).succeeds();
        assert_eq!(frames(&gdb(&project, &["break main.mod:6", "run", "bt"]))[1], "Main.count main.mod:9");
    }
}

#[test]
fn an_object_depends_on_neither_its_folder_nor_the_lines_of_its_imports() {
    let [first, second] = [(); 2].map(|()| Project::copy_of(DEBUGGED));
    second.edit("tree.mod", "fun grow", "\n\nfun grow");
    for project in [&first, &second] {
        project.modc("compile tree.mod").succeeds();
        project.modc("compile main.mod").succeeds();
    }
    assert!(first.read("main.o") == second.read("main.o"));
    assert!(first.read("tree.o") != second.read("tree.o"));
}
