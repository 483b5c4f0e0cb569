//! `modc explain`.

use serde_json::{Value, json};

use crate::support::Project;

pub const HOOKS: &str = "tests/projects/hooks";

pub fn explain(project: &Project, rest: &str) -> Value {
    let text = project.modc(&format!("explain main.mod --format json --at {rest}")).succeeds();
    serde_json::from_str::<Value>(&text).unwrap()["calls"][0].take()
}

/// The text has each of `parts`, in this order.
#[track_caller]
pub fn in_order(text: &str, parts: &[&str]) {
    parts.iter().fold(text, |rest, part| rest.split_once(part).unwrap_or_else(|| panic!("no {part:?} in:\n{text}")).1);
}

#[test]
fn an_indirect_call_names_its_cause_and_a_flag_that_resolves_it() {
    let project = Project::copy_of(HOOKS);
    let text = project.modc("explain main.mod --at hooks.mod:7").succeeds();
    let cause = "`current` is a cell that escapes through `set`";
    in_order(&text, &["hooks.mod:7:14: indirect", "fun fire x", "Main's copy of `Hooks.fire`", cause, "hooks.mod:4:"]);
    in_order(&text, &["main.mod:13:15", "passed to `Hooks.set`", "stored in a cell", "read from a cell"]);
    in_order(&text, &["help: with `--scope program` it is dispatched"]);
    assert_eq!(explain(&project, "hooks.mod:7 --scope program")["kind"], "dispatched");
    assert_eq!(project.report("build main.mod --scope program")["calls"]["indirect"], 0);
}

#[test]
fn only_a_function_without_a_name_is_called_by_its_place() {
    let project = Project::copy_of(HOOKS);
    project.write("named.sml", "fun pick n = let fun fn2 x = x + n in if n > 0 then fn2 else fn y => y * n end\nval () = print (Int.toString (pick (length (CommandLine.arguments ())) 2))\n");
    let graph = project.modc("analyze named.sml --format dot").succeeds();
    in_order(&graph, &["label=\"pick/fn2\""]);
    assert_eq!(graph.matches("label=\"fn at 1:").count(), 1, "{graph}");
}

#[test]
fn advice_has_the_code_size_that_compare_finds() {
    let project = Project::copy_of(HOOKS);
    let size = |flags: &str| {
        let table = project.modc(&format!("compare main.mod --format json {flags}")).succeeds();
        serde_json::from_str::<Value>(&table).unwrap()["rows"][0]["code_bytes"].take()
    };
    let (now, then) = (size("--cfa none --scope imports"), size("--cfa 0cfa --scope imports"));
    let expected = json!({
        "flags": "--cfa 0cfa", "kind": "dispatched", "modules": null, "code_bytes": then, "code_bytes_now": now
    });
    // The sizes are first those of code generated in memory, and then those of a build's objects.
    for _ in 0..2 {
        let call = explain(&project, "main.mod:8 --cfa none");
        assert!(call["advice"].as_array().unwrap().contains(&expected), "{call:#}");
        in_order(&call["help"].to_string(), &["`--cfa 0cfa` it is dispatched", &format!("from {now} to {then} bytes")]);
        project.modc("build main.mod --cfa none").succeeds();
    }
    let in_vain = explain(&project, "main.mod:8");
    assert_eq!(in_vain["help"], json!([]));
    in_order(&in_vain["notes"].to_string(), &["no less than dispatched with `--cfa 0cfa`, `--scope program`"]);
}

/// A program that is too large to compile again for each piece of advice. `Pad` has nothing to do with the rest.
pub fn large() -> Project {
    let sum = |n: usize| (0..20).map(|k| format!("x * {}", n + k)).collect::<Vec<_>>().join(" + ");
    let pad: String = (0..400).map(|n| format!("fun pad{n} x = {}\n", sum(n))).collect();
    let pick = "fun apply f x = f x\nfun inc n = n + 1\ndo println (apply inc 1)\n";
    let main = "import Pad\nimport Pick\nfun last x = x\ndo println (last (Pad.pad0 1))\n";
    Project::new(&[("pad.mod", &format!("export pad0\n{pad}")), ("pick.mod", pick), ("main.mod", main)])
}

#[test]
fn a_large_program_is_tried_only_where_the_call_is() {
    let project = large();
    let call = explain(&project, "pick.mod:1 --cfa none");
    let advice = call["advice"].as_array().unwrap();
    let told: Vec<_> = advice.iter().map(|it| format!("{} {}", it["flags"], it["modules"])).collect();
    assert_eq!(told, [r#""--cfa auto" ["Pick"]"#, r#""--cfa 0cfa" ["Pick"]"#]);
    assert_eq!(advice[0]["kind"], explain(&project, "pick.mod:1")["kind"]);
    assert_eq!(call["untried"], json!(["--scope program"]));
    in_order(&call["notes"].to_string(), &["`--scope program`", "`--try`"]);

    let tried = explain(&project, "pick.mod:1 --cfa none --try");
    assert_eq!([&tried["untried"], &tried["advice"][0]["modules"]], [&json!([]), &Value::Null]);
    project.modc("build main.mod --cfa none --scope program").succeeds();
    assert_eq!(explain(&project, "pick.mod:1 --cfa none")["untried"], json!([]));
}

#[test]
fn a_call_of_thousands_of_targets_names_them_all() {
    let items: Vec<String> = (0..3000).map(|n| format!("fn x => x + {n}")).collect();
    let text =
        format!("import List\nfun call f = f 1\ndo println (List.sum (List.map call [{}]))\n", items.join(",\n"));
    let project = Project::new(&[("main.mod", &text)]);
    let copy = |flags: &str| explain(&project, &format!("main.mod:2 --cfa 0cfa {flags}"))["copies"][0].take();
    let usual = copy("");
    assert_eq!(usual["more_targets"], 2988);
    for target in usual["targets"].as_array().unwrap() {
        in_order(&target["path"].to_string(), &["defined", "put in a list", "a parameter of `Main.call`"]);
    }
    assert_eq!(copy("--all")["targets"].as_array().unwrap().len(), 3000);
}

#[test]
fn each_target_has_its_chain_of_places() {
    let call = explain(&Project::copy_of(HOOKS), "main.mod:8");
    assert_eq!(call["kind"], "dispatched");
    let targets = call["copies"][0]["targets"].as_array().unwrap();
    assert_eq!(targets.iter().map(|target| &target["at"]).collect::<Vec<_>>(), ["main.mod:6:5", "main.mod:11:49"]);
    let steps = ["main.mod:6:5", "main.mod:11:28", "put in `Step`", "main.mod:8:", "taken from `Step`, as `action`"];
    in_order(&targets[0]["path"].to_string(), &steps);
}

#[test]
fn a_chain_goes_on_in_the_module_that_wrote_the_summary() {
    let project = Project::new(&[
        ("lib.mod", "export table\nfun add a b = a + b\nval table = { step = add 1 }\n"),
        ("main.mod", "import Lib\ndo println (Lib.table.step 2)\n"),
    ]);
    let text = project.modc("explain main.mod --at main.mod:2:14").succeeds();
    let steps = ["lib.mod:2:5", "given some of its arguments", "put in a record", "summary of Lib", "the field `step`"];
    in_order(&text, &steps);
}

#[test]
fn each_clone_is_told_apart_and_dropped_ones_do_not_count() {
    let project = Project::copy_of(HOOKS);
    let call = explain(&project, "hooks.mod:8:17 --all");
    assert_eq!(call["kind"], "inlined");
    let copies = call["copies"].as_array().unwrap();
    let told: Vec<_> = copies.iter().map(|it| format!("{} {} {}", it["in"], it["kind"], it["kept"])).collect();
    assert_eq!(told, [r#""Main" "inlined" true"#, r#""Hooks" "indirect" false"#]);
    assert_eq!(explain(&project, "hooks.mod:8:17")["copies"].as_array().unwrap().len(), 1);
    assert_eq!(explain(&project, "main.mod:9")["kind"], "unused");
}

#[test]
fn every_flag_that_loses_a_target_says_so() {
    let project = Project::copy_of(HOOKS);
    for (rest, cause, help) in [
        ("main.mod:15:13 --scope module", "`Hooks.twice` belongs to another module", "`--scope imports`"),
        ("hooks.mod:8 --scope module", "`Hooks.twice` is exported", "`--scope imports`"),
        ("main.mod:8 --cfa none", "`--cfa none`", "`--cfa auto`"),
        ("main.mod:8 --cfa syntactic", "`--cfa syntactic`", "`--cfa auto`"),
    ] {
        let call = explain(&project, rest);
        in_order(&call["copies"][0]["unknown"]["cause"].to_string(), &[cause]);
        in_order(&call["help"].to_string(), &[help]);
    }
}

#[test]
fn it_says_why_a_call_is_not_inlined_or_specialised() {
    let project = Project::copy_of(HOOKS);
    assert_eq!(explain(&project, "main.mod:7")["copies"][0]["targets"][0]["outcome"], "not inlined: it is recursive");

    let big: String = (0..400).map(|n| format!("print (n + {n}); ")).collect();
    let project = Project::new(&[
        ("lib.mod", &format!("fun big n = ({big}n)\n")),
        (
            "main.mod",
            &format!(
                "import Lib\nfun big n = ({big}n)\nfun apply f x = f x\n\
                 fun count n = if n == 0 then 0 else\ncount (n - 1)\n\
                 do big 1\ndo big 2\ndo Lib.big (count 9)\ndo apply (fn x => x) 1\ndo apply big 1\n"
            ),
        ),
    ]);
    let text = |rest: &str| project.modc(&format!("explain main.mod --at main.mod:{rest}")).succeeds();
    in_order(&text("5"), &["became a loop"]);
    in_order(&text("6"), &["direct", "not inlined", "the limit", "not specialised", "each copy would measure"]);
    in_order(&text("8:4"), &["another module's object", "the summary of Lib leaves its body out"]);
    in_order(&text("3 --cfa 0cfa"), &["dispatched", "2 calls share one copy", "with `--cfa auto` it is"]);
}

#[test]
fn a_place_is_found_as_users_write_it() {
    let project = Project::new(&[("src/main.mod", "fun f x = x\n\ndo println (f 1)\n")]);
    let at = |place: &str| project.modc(&format!("explain src/main.mod --at {place}"));
    for path in ["main.mod", "src/main.mod", "./src/main.mod"] {
        in_order(&at(&format!("{path}:3")).succeeds(), &["main.mod:3:4:", "main.mod:3:13:"]);
    }
    assert!(at("main.mod:3:15").succeeds().starts_with("main.mod:3:13:"));
    at("main.mod:1").ends(1, &["no call at main.mod:1", "main.mod:3:4"]);
    at("other.mod:1").ends(1, &["`other.mod` is no file", "main.mod"]);
    at("prelude.mod:999").ends(1, &["no call at <std>/prelude.mod:999"]);
    at("main.mod").ends(2, &["main.mod:12"]);
}
