//! The ways to look at a program's flows: `--trace`, `--machine`, `--annotate` and open analysis.

use serde_json::{Value, json};

use crate::support::{Project, run};

fn main_file(text: &str) -> Project {
    Project::new(&[("main.mod", text)])
}

fn as_json(project: &Project, flags: &str) -> Value {
    serde_json::from_str(&project.modc(&format!("analyze main.mod --format json {flags}")).succeeds()).unwrap()
}

#[test]
fn a_trace_nests_calls_tail_calls_and_raises() {
    let project = main_file(
        "fun inc n = n + 1\nfun apply f = fn x => f x\nfun fail v = raise v\n\
         do apply inc 4\ndo try fail \"no\" catch _ => () end\n",
    );
    let ended = project.modc("run main.mod --interpret --trace");
    assert_eq!(ended.succeeds(), "");
    let expected = "\
call Main.apply (main.mod:2:5) at main.mod:4:4 with <fn Main.inc>
return <fn Main.apply/fn1> from Main.apply to main.mod:4:4
call Main.apply/fn1 (main.mod:2:15) at main.mod:4:4 with 4
  call Main.inc (main.mod:1:5) at main.mod:2:23 with 4
  return 5 from Main.inc to main.mod:2:23
return 5 from Main.apply/fn1 to main.mod:4:4
call Main.fail (main.mod:3:5) at main.mod:5:8 with \"no\"
raise \"no\" from Main.fail to main.mod:5:8
";
    assert_eq!(ended.stderr, expected);
}

#[test]
fn a_trace_keeps_its_lines_short_and_the_output_apart() {
    let project = main_file("fun grow n v = if n == 0 then 7 else grow (n - 1) (v, v)\ndo println (grow 500 0)\n");
    let ended = project.modc("run main.mod --trace");
    assert_eq!(ended.succeeds(), "7\n");
    assert!(ended.stderr.contains("[500] call Main.grow"));
    assert!(ended.stderr.lines().all(|line| line.chars().count() < 200));
}

#[test]
fn an_endless_trace_stops_with_its_reader() {
    let project = main_file("fun spin n = spin n\ndo spin 0\n");
    let script = format!("'{}' run main.mod --trace 2>&1 | head -3", env!("CARGO_BIN_EXE_modc"));
    assert_eq!(run(project.command("sh").args(["-c", &script])).succeeds().lines().count(), 3);
}

#[test]
fn the_machine_merges_returns_as_in_the_lecture() {
    let project = main_file("fun id x = x\nval v1 = id 3\nval v2 = id 4\n");
    let graph = as_json(&project, "--machine");
    for variable in ["Main.id/x", "Main.v1", "Main.v2"] {
        assert_eq!(graph["flows"][variable], json!(["3", "4"]), "{variable}");
    }
    let dot = project.modc("analyze main.mod --machine --format dot").succeeds();
    assert!(dot.starts_with("digraph machine {") && dot.contains("main.mod:3:10") && dot.contains("x ↦ 4"), "{dot}");
    assert_eq!(dot.matches(" -> ").count(), graph["transitions"].as_array().unwrap().len());
    assert!(project.modc("analyze main.mod --machine").succeeds().contains("FlowsTo[Main.v1] = {3, 4}"));
}

#[test]
fn the_machine_shares_an_environment_when_states_explode() {
    let choices: String = (0..30).map(|n| format!("val x{n} = if true == false then 1 else 2\n")).collect();
    let ended = main_file(&choices).modc("analyze main.mod --machine");
    ended.ends(0, &["share one environment"]);
    assert!(ended.succeeds().contains("FlowsTo[Main.x29] = {1, 2}"));
}

#[test]
fn views_that_do_not_go_together_are_wrong_usage() {
    for flags in ["--annotate --machine", "--annotate --format json", "--annotate --format dot"] {
        main_file("").modc(&format!("analyze main.mod {flags}")).ends(2, &["--annotate"]);
    }
}

#[test]
fn annotated_source_shows_flow_types_and_still_runs() {
    let project = main_file("fun id x = x\nfun apply f x = f x\nfun unused y = y\nval n = apply id 4\ndo print n\n");
    let annotated = project.modc("analyze main.mod --annotate --cfa 0cfa --scope merged").succeeds();
    let expected = "\
# module Main (main.mod)
fun id x = x
#   ^ id : {4} -> {4}
fun apply f x = f x
#   ^ apply : {id} -> {4} -> {4}
#               ^ call {id} : {4}
fun unused y = y
#   ^ unused is never called
val n = apply id 4
#       ^ call {apply} : {4}
do print n
#  ^ call {Std.Prelude.print} : {}
";
    assert_eq!(annotated, expected);
    assert_eq!(main_file(&annotated).modc("run main.mod --interpret").succeeds(), "4");
}

const DRAFT: &str = "\
import Geo.Shapes
import Later
mod Inner = Shapes.Inner
fun side shape = case shape of Shapes.Square s => s | Shapes.Dot => 0 | _ => 1 end
val a = side (Shapes.Square 3)
val b = Inner.scale 2
val c = with Later in render side
val d = Later.table.find 1
";

#[test]
fn open_calls_name_the_holes_that_they_wait_for() {
    let project = main_file(DRAFT);
    let facts = as_json(&project, "--scope module --verify");
    let holes = |at: &str| {
        let call = facts["calls"].as_array().unwrap().iter().find(|call| call["at"] == format!("main.mod:{at}"));
        call.unwrap_or_else(|| panic!("there is no call at {at}: {facts:#}"))["holes"].clone()
    };
    assert_eq!(holes("5:9"), Value::Null);
    assert_eq!(holes("5:15"), json!(["Geo.Shapes.Square"]));
    assert_eq!(holes("6:9"), json!(["Geo.Shapes.Inner.scale"]));
    assert_eq!(holes("7:23"), json!(["Later.render"]));
    assert_eq!(holes("8:9"), json!(["Later.table"]));
    let ended = project.modc("analyze main.mod --scope module");
    ended.ends(0, &["warning: cannot find module `Later`"]);
    assert!(ended.succeeds().contains("main.mod:7:23 calls unknown, and waits for Later.render"));
}

#[test]
fn only_open_analysis_takes_a_missing_import() {
    let project = main_file(DRAFT);
    for command in ["analyze main.mod", "build main.mod --scope module", "check main.mod --scope module"] {
        project.modc(command).ends(1, &["error: cannot find module `Later`"]);
    }
    project.write("main.mod", format!("{DRAFT}val e = render\n"));
    project.modc("analyze main.mod --scope module").ends(1, &["unknown name `render`"]);
}
