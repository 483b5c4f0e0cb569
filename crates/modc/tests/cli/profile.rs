//! `modc profile`

use std::io::{BufRead, BufReader};
use std::os::unix::process::CommandExt;
use std::process::Stdio;

use serde_json::{Value, json};

use crate::pictures::probed;
use crate::support::{Project, other_target, run};

const PROJECT: &str = "tests/projects/profiled";
/// About a second's work.
const TIME: &str = "time 20000000";

#[track_caller]
fn profile(project: &Project, line: &str) -> Value {
    serde_json::from_str(&project.modc(&format!("profile --format json {line}")).succeeds()).unwrap()
}

/// A field of the row that has this name, or else this place.
fn field(rows: &Value, name: &str, field: &str) -> f64 {
    let row = rows.as_array().unwrap().iter().find(|row| row["name"] == name || row["at"] == name);
    row.map_or(0.0, |row| row[field].as_f64().unwrap())
}

#[track_caller]
fn check_split(rows: &Value, split: &[(&str, f64)], points: f64) {
    for (name, share) in split {
        assert!((field(rows, name, "self_percent") - share).abs() <= points, "{name} is not at {share}%: {rows:#}");
    }
}

#[test]
fn time_is_within_five_points_of_a_known_split() {
    let project = Project::copy_of(PROJECT);
    assert!(!project.modc("emit defun main.mlb --module Main").succeeds().contains("spin"), "it is not inlined");
    let report = profile(&project, &format!("main.mlb {TIME}"));
    check_split(&report["functions"], &[("Main.own", 50.0), ("Work.Work.spin", 30.0), ("Main.hooked", 20.0)], 5.0);
    let in_file = |lines: &[&str]| lines.iter().map(|line| field(&report["lines"], line, "self_percent")).sum::<f64>();
    assert!((in_file(&["work.sml:4", "work.sml:5"]) - 30.0).abs() <= 5.0, "{report:#}");
    assert!(field(&report["functions"], "Main.time", "total_percent") > 95.0, "{report:#}");
    assert_eq!([&report["unit"], &report["calls"][0]["at"]], ["nanoseconds", "hook.sml:6:35"]);
    assert!((field(&report["calls"], "hook.sml:6:35", "total_percent") - 20.0).abs() <= 5.0, "{report:#}");
    let stacks = report["stacks"].as_array().unwrap();
    assert!(stacks.iter().any(|it| it["functions"] == json!(["Main (top level)", "Main.time", "Work.Work.spin"])));
    assert_eq!(stacks.iter().map(|it| it["self"].as_u64().unwrap()).sum::<u64>(), report["total"]);

    let report = profile(&project, "main.mlb collect 10000000");
    let collecting = json!(["Main (top level)", "Main.grow", "(collector)"]);
    assert!(report["stacks"].as_array().unwrap().iter().any(|it| it["functions"] == collecting), "{report:#}");
}

#[test]
fn allocation_is_split_among_the_objects_that_share_a_test_for_room() {
    let project = Project::copy_of(PROJECT);
    for target in [Default::default(), other_target()] {
        let mut command = project.modc_command(&format!("profile main.mlb --alloc --format json --target {target}"));
        let report = run(command.args(["allocate", "200000"]).envs(modc_testgen::EMULATED_MEMORY)).succeeds();
        let report: Value = serde_json::from_str(&report).unwrap();
        check_split(&report["lines"], &[("work.sml:9", 25.0), ("main.sml:19", 25.0), ("main.sml:20", 50.0)], 2.0);
        assert!(report["total"].as_u64().unwrap().abs_diff(96 * 200_000) < 200_000, "{report:#}");
    }
}

const OUTSIDE: &str = "fun search n = if n == 0 then 0 else (show 1.5e300; 1 + search (n - 1))
fun repeat n = if n == 0 then 0 else search 3000 + repeat (n - 1)
do println (repeat 700)
";

#[test]
fn time_in_the_runtime_is_found_below_its_caller_however_deep_that_is() {
    let project = Project::new(&[("main.mod", OUTSIDE)]);
    let report = profile(&project, "main.mod");
    assert!(field(&report["functions"], "(runtime or C)", "self_percent") > 50.0, "{report:#}");
    assert!(field(&report["lines"], "main.mod:1", "self_percent") > 90.0, "{report:#}");
    assert!(field(&report["lines"], "main.mod:3", "total_percent") > 90.0, "{report:#}");
}

#[test]
fn a_program_that_fails_or_is_interrupted_still_has_its_table() {
    let project = Project::copy_of(PROJECT);
    let failed = project.modc("profile main.mlb fail 2000000");
    failed.ends(1, &["uncaught exception Fail: late", "the program failed (exit status: 1)"]);
    let table = String::from_utf8(failed.stdout).unwrap();
    assert!(table.contains(" s of processor time, in ") && table.contains("\n  self   total  line\n"), "{table}");
    assert!(table.lines().any(|row| row.contains("%  Main.own ") && row.ends_with(" main.sml:4:5")), "{table}");

    let spinning = "fun spin n = if n == 0 then 0 else spin (n - 1)\ndo spin 200000000\ndo println 1\n";
    let waiting = format!("import Io\n{spinning}do Io.flush ()\ndo spin (0 - 1)");
    project.write("main.mod", waiting);
    let mut command = project.modc_command("profile main.mod -o report");
    let mut child = command.process_group(0).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap(), "1");
    run(project.command("sh").args(["-c", &format!("kill -INT -{}", child.id())])).succeeds();
    assert_eq!(child.wait().unwrap().code(), Some(1));
    assert!(String::from_utf8(project.read("report")).unwrap().contains("%  Main.spin "));

    project.write("main.mod", "do println 1");
    project.modc("profile main.mod").ends(0, &["1\n", "samples make a rough profile"]);
    project.modc("profile main.mod -o main.mod").ends(1, &["main.mod"]);
    assert_eq!(project.read("main.mod"), b"do println 1");
}

#[test]
fn the_flame_graph_zooms_and_leads_to_lines_and_explanations() {
    let project = Project::copy_of(PROJECT);
    let page = project.modc(&format!("profile main.mlb --format html {TIME}")).succeeds();
    let script = r##"
        const frame = (name) => all(".frame").find((it) => it.querySelector("button").textContent === name);
        const box = (name) => frame(name).getBoundingClientRect();
        const share = (name) => (100 * box(name).width) / all("#flame")[0].getBoundingClientRect().width;
        const explained = () => all("#explanation h2")[0].textContent;
        const found = { title: document.title, shares: ["Main.own", "Work.Work.spin", "Main.hooked"].map(share) };
        found.isBelow = box("Work.Work.spin").top >= box("Main.time").bottom;
        frame("Work.Work.spin").querySelector("button").click();
        found.zoomed = ["Work.Work.spin", "Main.time", "Main.own"].map(share).map(Math.round);
        found.lit = all(".lit").map((line) => line.closest(".file").dataset.path);
        all("#whole")[0].click();
        found.isRestored = share("Main.own") === found.shares[0];
        all('[data-path="main.sml"] .call')[0].click();
        found.other = explained().includes("main.sml");
        all(".frame .tag")[0].click();
        await until(() => !explained().includes("main.sml"));
        found.explained = explained();
        found.first = all("#hot-functions tr")[1].cells[0].textContent;
        found.fetched = performance.getEntriesByType("resource").length;
        return found;"##;
    let mut found = probed(&project, page, script);
    let shares = found.as_object_mut().and_then(|found| found.remove("shares")).unwrap_or_else(|| panic!("{found}"));
    for (index, share) in [50.0, 30.0, 20.0].into_iter().enumerate() {
        assert!((shares[index].as_f64().unwrap() - share).abs() <= 5.0, "{shares}");
    }
    let expected = json!({
        "title": "Profile of main.sml", "isBelow": true, "zoomed": [100, 100, 0], "lit": ["work.sml"], "isRestored": true,
        "other": true, "explained": "indirecthook.sml:6:35", "first": "Main.own", "fetched": 0,
    });
    assert_eq!(found, expected);
}
