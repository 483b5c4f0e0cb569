//! The commands that show a program.

use serde_json::{Value, json};

use super::shapes;
use crate::support::Project;

/// The outer call of `step` in the functor's body, and the function that the client gives for it.
const CALL: &str = "lib/twice.fun:5:29";
const TARGET: &str = "apply.sml:1:31";

#[test]
fn the_code_of_a_functor_is_shown_where_it_is_written() {
    let project = shapes();
    let show = |line: &str| project.modc(line).succeeds();
    let facts: Value = serde_json::from_str(&show("analyze main.mlb --format json")).unwrap();
    let call = facts["calls"].as_array().unwrap().iter().find(|call| call["at"] == CALL && call["in"] == "Apply");
    assert_eq!(call.unwrap()["targets"], json!([TARGET]));

    let explained = show("explain main.mlb --at twice.fun:5:29");
    assert!(explained.starts_with(&format!("{CALL}: inlined")), "{explained}");
    assert!(explained.contains("step (step x)") && explained.contains(TARGET), "{explained}");

    let annotated = show("analyze main.mlb --annotate");
    let (_, below) = annotated.split_once("step (step x)\n").unwrap();
    assert!(below.starts_with("(*    ^ ") && below.lines().nth(1).unwrap().ends_with(" *)"), "{annotated}");
    assert!(show("analyze main.mlb --format dot").contains("tooltip=\"lib/twice.fun:5:7\""));

    let page = show("analyze main.mlb --format html");
    let (_, file) = page.split_once("data-path=\"lib/twice.fun\"").unwrap();
    let (file, _) = file.split_once("</details>").unwrap();
    let comment = r#"<span class="comment">   of two lines, with a (* nested *) one and a val in it. *)</span>"#;
    for part in [comment, r#"<span class="keyword">functor</span>"#, r#"title="inlined">step</a>"#] {
        assert!(file.contains(part), "{file}");
    }
}

#[test]
fn a_builds_notes_follow_a_functor_that_moves() {
    let project = shapes();
    let built_and_explained = |at: &str| {
        project.modc("build main.mlb").succeeds();
        let ended = project.modc(&format!("explain main.mlb --timings --at {at}"));
        assert!(!ended.stderr.contains("front end") && !ended.stderr.contains("analysis"), "{}", ended.stderr);
        assert!(ended.succeeds().starts_with(&format!("{at}: inlined")), "{}", ended.succeeds());
    };
    built_and_explained(CALL);
    // First the client is compiled without the functor's file, and then that file without the client.
    for (file, at) in [("apply.sml", CALL), ("lib/twice.fun", "lib/twice.fun:6:29")] {
        project.write(file, [b"(* A new line. *)\n".to_vec(), project.read(file)].concat());
        built_and_explained(at);
    }
}

#[test]
fn emit_and_compare_take_a_project() {
    let project = shapes();
    let show = |line: &str| project.modc(line).succeeds();
    let core = show("emit core main.mlb");
    assert!(core.contains("module Lib.Hash_sig") && !core.contains("module Basis."), "{core}");
    assert!(show("emit summary main.mlb --module Int").contains("Basis.Int"));
    assert!(show("emit asm main.mlb --function mix").contains("ret"));
    assert!(show("compare main.mlb --analyses none,auto --scopes imports").contains("auto"));
}

#[test]
fn the_hook_in_print_is_told_apart_from_the_programs_own_calls() {
    let project = Project::new(&[("main.sml", "val () = print \"hello\"\n")]);
    let show = |line: &str| project.modc(line).succeeds();
    assert!(!show("analyze main.sml").contains("unknown"));
    let facts: Value = serde_json::from_str(&show("analyze main.sml --format json")).unwrap();
    let hook = facts["calls"].as_array().unwrap().iter().find(|call| call["in"] == "Main" && call["unknown"] == true);
    let explained = show(&format!("explain main.sml --at {}", hook.unwrap()["at"].as_str().unwrap()));
    assert!(explained.contains("your program needs no change"), "{explained}");
    assert!(show("analyze main.sml --format html").contains(r#"data-first="""#));
}
