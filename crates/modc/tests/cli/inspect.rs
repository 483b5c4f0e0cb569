//! `modc check`, `modc emit` and `modc analyze`.

use serde_json::{Value, json};

use crate::LAYERS;
use crate::support::{Project, files_under};

#[test]
fn looking_at_a_program_writes_nothing() {
    let project = Project::copy_of(LAYERS);
    let before = files_under(&project.path(""));
    assert_eq!(project.modc("check main.mod").succeeds(), "");
    for command in ["emit asm main.mod", "analyze main.mod", "analyze main.mod --indirect", "run --interpret main.mod"]
    {
        project.modc(command).succeeds();
    }
    assert_eq!(files_under(&project.path("")), before);
    assert!(!project.cache.exists());
}

#[test]
fn every_stage_prints_and_narrows() {
    let project = Project::copy_of(LAYERS);
    for stage in ["core", "summary", "defun", "clif", "asm"] {
        let emit = |flags: &str| project.modc(&format!("emit {stage} main.mod {flags}")).succeeds();
        let all = emit("");
        assert!(["twice", "mix", "score"].iter().all(|name| all.contains(name)), "{stage}:\n{all}");
        let base = emit("--module Base");
        assert!(base.contains("mix") && !base.contains("score"), "{stage}:\n{base}");
        let twice = emit("--module base --function twice");
        assert!(twice.contains("twice") && !twice.contains("mix"), "{stage}:\n{twice}");
        assert!(emit("--module List").contains("concat_map") && !all.contains("concat_map"), "{stage}");
    }
    assert!(project.modc("emit defun main.mod --scope program").succeeds().contains("Main"));
}

#[test]
fn emit_shows_a_function_that_a_build_would_drop() {
    let project = Project::new(&[("main.mod", "fun unused x = x * 12345\ndo println 1\n")]);
    for scope in ["imports", "program"] {
        let ended = project.modc(&format!("emit defun main.mod --function unused --scope {scope}"));
        ended.ends(0, &["inlines or drops"]);
        assert!(ended.succeeds().contains("Main.unused"));
    }
    let nested = Project::copy_of("examples/series").modc("emit asm main.mod --function loop");
    assert!(nested.succeeds().contains("Series.sum"));
}

#[test]
fn emit_names_what_it_cannot_find() {
    let project = Project::copy_of(LAYERS);
    project.modc("emit core main.mod --module Nowhere").ends(1, &["Nowhere", "Middle"]);
    project.modc("emit asm main.mod --function nothing").ends(1, &["nothing"]);
}

#[test]
fn analyze_names_functions_and_calls_by_their_places() {
    let project = Project::new(&[
        ("src/lib.mod", "export call\nval hidden = 7\nfun call f = f hidden\n"),
        ("src/main.mod", "import Lib\nval f = fn x => x\nval n = Lib.call f\n"),
    ]);
    let facts = project.modc("analyze src/main.mod --cfa 0cfa --format json").succeeds();
    let facts: Value = serde_json::from_str(&facts).unwrap();
    assert_eq!(facts["schema"], 1);
    assert_eq!(facts["bindings"]["Main.f"], json!({ "functions": ["main.mod:2:9"], "unknown": false, "int": null }));
    assert_eq!(facts["bindings"]["Lib.call"]["functions"], json!(["lib.mod:3:5"]));
    assert_eq!(facts["bindings"]["Lib.hidden"]["int"], json!({ "min": 7, "max": 7 }));
    let calls = facts["calls"].as_array().unwrap();
    assert!(
        calls.contains(&json!({ "at": "lib.mod:3:14", "in": "Main", "targets": ["main.mod:2:9"], "unknown": false }))
    );
    assert!(calls.contains(&json!({ "at": "lib.mod:3:14", "in": "Lib", "targets": [], "unknown": true })));

    let text = project.modc("analyze src/main.mod --cfa 0cfa").succeeds();
    assert!(text.contains("Lib.hidden: 7\n") && text.contains("lib.mod:3:14 calls Main.f (main.mod:2:9)"), "{text}");
}

#[test]
fn analyze_narrows_every_view_to_a_module() {
    let project = Project::copy_of(crate::explain::HOOKS);
    let show = |flags: &str| project.modc(&format!("analyze main.mod --module hooks {flags}")).succeeds();
    for (flags, own, other) in [
        ("", "hooks.mod:7:14 calls", "Main.fib"),
        ("--annotate", "fun fire", "fun fib"),
        ("--format json", "\"Hooks.fire\"", "Main.fib"),
        ("--format dot", "Hooks.fire", "Main.fib"),
        ("--format html", "\"at\":\"hooks.mod:7:14\"", "Main.fib"),
    ] {
        let text = show(flags);
        assert!(text.contains(own) && !text.contains(other), "{flags}:\n{text}");
    }
    assert!(project.modc("analyze main.mod --module List").succeeds().starts_with("module Std.List"));
    project.modc("analyze main.mod --module Nowhere").ends(1, &["no module `Nowhere`", "Hooks"]);
    project.modc("analyze main.mod --module Hooks --machine").ends(2, &["--machine"]);
}

#[test]
fn analyze_prints_each_fact_once_in_short_lines() {
    let items: String = (0..30).map(|n| format!("fn x => x + {n},\n")).collect();
    let client = "import Lib\ndo println (Lib.call Lib.inc)\n";
    let project = Project::new(&[
        ("lib.mod", "fun call f = f 1\nfun inc n = n + 1\n"),
        ("a.mod", client),
        ("b.mod", client),
        (
            "main.mod",
            &format!(
                "import A\nimport B\nimport List\nval all = [{items}fn x => x]\nval one = List.nth all 1\n\
                 do println (one 1)\ndo println (one 2)\nval {} = 1\n",
                "long".repeat(40)
            ),
        ),
    ]);
    let text = project.modc("analyze main.mod --cfa 0cfa").succeeds();
    assert!(text.lines().all(|line| line.chars().count() <= 80), "{text}");
    assert_eq!(text.matches("(main.mod:20:1)").count(), 1, "{text}");
    assert_eq!(text.matches("calls set 1\n").count(), 2, "{text}");
    assert_eq!(text.matches("lib.mod:1:14 calls Lib.inc").count(), 1, "{text}");
    assert!(text.contains("lib.mod:1:14 calls Lib.inc (lib.mod:2:5), in A, B\n"), "{text}");
}

#[test]
fn emit_shows_the_ir_between_passes() {
    let project = Project::copy_of("examples/series");
    let after = |pass: &str| project.modc(&format!("emit defun main.mod --module Main --after {pass}"));
    assert!(after("defunctionalize").succeeds().contains("call Main.do/1/fn1"));
    assert!(!after("inline:2").succeeds().contains("call Main.do/1/fn1"));
    after("inline").ends(0, &["this is the first"]);
    assert_eq!(after("prune").succeeds(), project.modc("emit defun main.mod --module Main").succeeds());
    assert!(after("simplify --scope program").succeeds().contains("Main.do/1/fn1"));
    for wrong in ["inlining", "inline:9"] {
        after(wrong).ends(2, &["defunctionalize, place-polls, simplify", "inline:2"]);
    }
    project.modc("emit asm main.mod --after inline").ends(2, &["emit defun"]);
}

#[test]
fn emitted_code_has_the_names_of_the_source() {
    let project = Project::copy_of(crate::explain::HOOKS);
    let text = project.modc("emit defun main.mod").succeeds();
    for part in ["module Hooks\n", "Hooks.twice(closure.0, f.1, x.2)", "Step(", "fn<Main.double#"] {
        assert!(text.contains(part), "no {part:?} in:\n{text}");
    }
}

#[test]
fn analyze_keeps_a_member_apart_from_the_value_of_a_module_in_a_folder() {
    let project = Project::new(&[
        ("a.mod", "mod B = { val c = 1 val d = 3 }\n"),
        ("a/b.mod", "val c = 2\n"),
        ("main.mod", "import A\nimport A.B\ndo println (A.B.c, B.c)\n"),
    ]);
    let facts: Value = serde_json::from_str(&project.modc("analyze main.mod --format json").succeeds()).unwrap();
    assert_eq!(["A::B.c", "A.B.c", "A.B.d"].map(|key| facts["bindings"][key]["int"]["min"].clone()), [1, 2, 3]);
}
