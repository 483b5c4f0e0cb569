//! `modc compare`.

use serde_json::Value;

use crate::explain::HOOKS;
use crate::support::{Project, files_under};

fn rows(project: &Project, rest: &str) -> Vec<Value> {
    let text = project.modc(&format!("compare main.mod --format json {rest}")).succeeds();
    serde_json::from_str::<Value>(&text).unwrap()["rows"].as_array().unwrap().clone()
}

#[test]
fn the_table_has_every_analysis_and_scope_and_writes_nothing() {
    let project = Project::new(&[("main.mod", "fun twice f x = f (f x)\ndo twice (fn x => x + 1) 1\n")]);
    let table = project.modc("compare main.mod").succeeds();
    let rows: Vec<Vec<&str>> = table.lines().map(|line| line.split_whitespace().collect()).collect();
    assert_eq!(rows[0], ["indirect", "dispatched", "direct", "analysis", "code"]);
    assert_eq!(rows.iter().filter(|row| row.ends_with(&["B"])).count(), 48, "{table}");
    assert!(rows.iter().any(|row| row.starts_with(&["auto", "merged", "0", "0"])), "{table}");
    assert_eq!(files_under(&project.path("")).len(), 1);
    assert!(!project.cache.exists());
}

#[test]
fn the_counts_are_those_of_a_build() {
    let project = Project::copy_of(HOOKS);
    let rows = rows(&project, "--analyses none,auto --scopes imports,program");
    assert_eq!(rows.len(), 4);
    for row in rows {
        let (cfa, scope) = (row["cfa"].as_str().unwrap(), row["scope"].as_str().unwrap());
        let report = project.report(&format!("build main.mod --cfa {cfa} --scope {scope}"));
        for kind in ["indirect", "dispatched", "direct"] {
            assert_eq!(row["sites"][kind], report["calls"][kind], "{kind} under {cfa} and {scope}");
        }
        assert!(row["code_bytes"].as_u64().unwrap() > 0 && row["executed"].is_null());
    }
}

#[test]
fn running_counts_calls_and_passes_arguments_and_input() {
    let source = "import IO\nimport Sys\nfun twice f x = f (f x)\n\
                  do if (Sys.args (), IO.read_line ()) != ([\"go\"], Some \"in\") then Sys.exit 3\n\
                  do println (twice (fn x => x + 1) 1)\n";
    let project = Project::new(&[("main.mod", source), ("input", "in\n")]);
    let rows = rows(&project, "--analyses none,auto --scope imports --run --repeat 1 --input input -- go");
    assert!(rows[0]["executed"]["indirect"].as_u64().unwrap() >= 3 && rows[0]["run_seconds"].is_f64());
    assert_eq!(rows[1]["executed"]["indirect"], 0);
    project.modc("compare main.mod --cfa auto --scope imports --run").ends(1, &["--cfa auto --scope imports", "3"]);
    project.modc("compare main.mod --analyses auto,best").ends(2, &["`best` is no analysis"]);
}
