//! Errors whose explanation is in other files. The cases `sml/errors-*` have their texts.

use serde_json::Value;

use super::{BASIS, project};
use crate::support::{Project, modules};

fn errors(project: &Project) -> Vec<Value> {
    let ended = project.modc("check main.mlb --message-format json");
    ended.ends(1, &[]);
    ended.stderr.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn places(error: &Value) -> Vec<&str> {
    let related = error["related"].as_array().unwrap().iter();
    [error].into_iter().chain(related).map(|place| place["at"].as_str().unwrap()).collect()
}

#[test]
fn places_in_other_files_follow_edits_that_have_nothing_else_checked_again() {
    let project = project(&[
        ("main.mlb", &format!("{BASIS} size.sig wrap.sml main.sml")),
        ("size.sig", "signature SIZE = sig val size : int end\ndatatype t = T"),
        ("wrap.sml", "signature WRAP = sig include SIZE end\nval wrapped = [T]"),
        ("main.sml", "structure Box : WRAP = struct val size = 1 end\ndatatype t = U\nval all = wrapped"),
    ]);
    project.modc("build main.mlb").succeeds();
    project.edit("size.sig", "signature", "(* A comment. *)\nsignature");
    let report = project.report("build main.mlb");
    let checked = report["modules"].as_array().unwrap().iter().filter(|module| module["checked"] == true);
    assert_eq!(checked.map(|module| &module["name"]).collect::<Vec<_>>(), ["Size_sig"]);
    assert!(!modules(&report, "compiled").contains(&"Wrap".to_owned()));

    project.edit("main.sml", "size = 1", "size = \"one\"");
    project.edit("main.sml", "= wrapped", "= U :: wrapped");
    let errors = errors(&project);
    assert_eq!(places(&errors[0]), ["main.sml:1:35", "main.sml:1:17", "size.sig:2:26"]);
    assert_eq!(places(&errors[1]), ["main.sml:3:16", "main.sml:2:10", "size.sig:3:10"]);
}

#[test]
fn a_local_is_blamed_only_if_it_is_what_hides_the_name() {
    let project = project(&[
        ("main.mlb", "local lib.mlb in structure Front end main.sml"),
        ("lib.mlb", "local inner.mlb in front.sml end"),
        ("inner.mlb", "inner.sml"),
        ("inner.sml", "structure Inner = struct end"),
        ("front.sml", "structure Front = Inner"),
        ("main.sml", "structure Mine = Inner"),
    ]);
    assert_eq!(places(&errors(&project)[0]), ["main.sml:1:18", "lib.mlb:1:1", "inner.mlb:1:1", "inner.sml:1:11"]);

    project.write("main.mlb", "lib.mlb app.mlb");
    project.write("app.mlb", "main.sml");
    assert_eq!(errors(&project)[0]["help"], "app.mlb sees only what it lists itself; list inner.mlb there");

    project.write("main.mlb", "basis Lib = bas inner.sml end main.sml");
    assert_eq!(errors(&project)[0]["help"], "main.sml sees it only where the `basis` that has it is opened");
}

#[test]
fn a_structure_that_many_files_miss_is_one_error() {
    let names: Vec<_> = (0..30).map(|index| format!("user{index}.sml")).collect();
    let project = project(&[
        ("main.mlb", &format!("{BASIS} {} util.sml", names.join(" "))),
        ("util.sml", "infix ++ structure Util = struct fun a ++ b = a + b val one = 1 end"),
    ]);
    project.write(&names[0], "val three = Util.one + Util.one + Util.one");
    names[1..].iter().for_each(|name| project.write(name, "val two = 1 ++ 1 + Util.one + Util.one + Util.one"));
    let errors: Vec<_> = errors(&project).into_iter().filter(|it| it["severity"] == "error").collect();
    assert_eq!(errors.len(), 1, "{errors:#?}");
    assert!(errors[0]["help"].as_str().unwrap().contains("this error stands for 90 uses in 30 files"), "{errors:#?}");
}
