//! `modc analyze --indirect`.

use serde_json::{Value, json};

use crate::explain::in_order;
use crate::support::Project;

/// Any module may write the two cells. The one that comes later is called more often.
fn cells() -> Project {
    Project::new(&[
        ("cells.mod", "val rare = ref (fn x => x)\nval common = ref (fn x => x)\n"),
        ("first.mod", "import Cells\ndo println ((!Cells.rare) 1)\ndo println ((!Cells.common) 2)\n"),
        ("main.mod", "import Cells\nimport First\ndo println ((!Cells.common) 3)\n"),
    ])
}

fn listed(project: &Project, flags: &str) -> Value {
    let text = project.modc(&format!("analyze main.mod --indirect --format json {flags}")).succeeds();
    serde_json::from_str(&text).unwrap()
}

#[test]
fn the_largest_cause_comes_first_and_the_total_is_the_reports() {
    let project = cells();
    let list = listed(&project, "");
    assert_eq!(list["kinds"], json!([{ "kind": "cell", "sites": 3 }]));
    assert_eq!(project.report("build main.mod")["calls"]["indirect"], 3);
    let causes = list["causes"].as_array().unwrap();
    assert_eq!(causes.iter().map(|cause| &cause["at"]).collect::<Vec<_>>(), ["cells.mod:2:14", "cells.mod:1:12"]);
    let calls = json!([{ "at": "first.mod:3:13", "sites": 1 }, { "at": "main.mod:3:13", "sites": 1 }]);
    assert_eq!(causes[0]["calls"], calls);

    let text = project.modc("analyze main.mod --indirect").succeeds();
    in_order(
        &text,
        &["3  call sites are indirect", "2  `common` is a cell", "first.mod:3:13 main.mod:3:13", "1  `rare`"],
    );
    assert!(text.lines().all(|line| line.chars().count() <= 80), "{text}");
}

#[test]
fn a_call_counts_once_for_each_place_that_it_is_inlined_at() {
    let project = cells();
    let calls = "do println (fire 1)\ndo println (fire 2)\ndo println (fire 3)\n";
    project.write(
        "main.mod",
        format!(
            "import Cells\nfun fire x = (!Cells.rare) x\nfun loop n = if n == 0 then 0 else \
                                       fire n + fire (n + 1) + loop (n - 1)\ndo println (loop 9)\n{calls}"
        ),
    );
    let sites = project.report("build main.mod")["calls"]["indirect"].take();
    assert!(sites.as_u64().unwrap() > 1);
    assert_eq!(listed(&project, "")["causes"][0]["calls"], json!([{ "at": "main.mod:2:14", "sites": sites }]));
}

#[test]
fn functions_that_escape_at_one_place_are_one_cause() {
    let main = "import Lib\ndo println (Lib.run [fn f => f 1, fn f => f 2 + 1])\n";
    let project = Project::new(&[("lib.mod", "import List\nfun run all = List.length all\n"), ("main.mod", main)]);
    let list = listed(&project, "--scope module --module Main");
    let cause = "each of 2 functions escapes into an unknown function, so its callers may give it any function";
    let found = list["causes"].as_array().unwrap().iter().find(|it| it["cause"] == cause);
    assert_eq!(found.map(|it| [&it["at"], &it["sites"]]), Some([&json!("main.mod:2:13"), &json!(2)]), "{list:#}");
}

#[test]
fn the_list_follows_the_flags() {
    let project = cells();
    assert_eq!(listed(&project, "--module Main")["kinds"], json!([{ "kind": "cell", "sites": 1 }]));
    assert_eq!(listed(&project, "--scope module")["kinds"][0]["kind"], "hole");
    assert_eq!(project.modc("analyze main.mod --indirect --scope program").succeeds(), "no call is indirect\n");
    for (flags, named) in
        [("--indirect --format dot", "--indirect"), ("--indirect --annotate", "--annotate"), ("--try", "html")]
    {
        project.modc(&format!("analyze main.mod {flags}")).ends(2, &[named]);
    }
}
