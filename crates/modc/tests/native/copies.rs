//! An executable keeps one of the equal copies that its modules made.

use crate::debugging::{frames, gdb};
use crate::support::{Project, run};

const COPIES: &str = "tests/projects/copies";

/// How many copies of a function of `Lib` a file holds, apart from those that `Lib` made for itself.
fn count(project: &Project, file: &str, own: &str, function: &str) -> usize {
    let symbols = |file: &str| {
        let listed = run(project.command("nm").args(["--defined-only", "--format=just-symbols", file])).succeeds();
        let prefix = format!("Lib.Lib.{function}$");
        listed.lines().filter(|name| name.starts_with(&prefix)).map(str::to_owned).collect::<Vec<_>>()
    };
    let own = symbols(own);
    symbols(file).iter().filter(|name| !own.contains(name)).count()
}

/// `objects` are those of `Lib`, `Left` and `Right`.
fn check(project: &Project, [lib, clients @ ..]: [&str; 3]) {
    for (function, kept) in [("insert", 1), ("show", 1), ("bracket", 1), ("longest", 1), ("pad", 2), ("visit", 2)] {
        assert_eq!(clients.map(|client| count(project, client, lib, function)), [1, 1], "{function}");
        assert_eq!(count(project, "a.out", lib, function), kept, "{function}");
    }
    let interpreted = project.modc("run --interpret main.mlb");
    interpreted.ends(1, &["uncaught exception Fail: twice: a", "raised at lib.sml:11:20"]);
    for stress in ["0", "1"] {
        let ended = run(project.command(project.path("a.out")).env("MODC_GC_STRESS", stress));
        assert_eq!(String::from_utf8_lossy(&ended.stdout), String::from_utf8_lossy(&interpreted.stdout));
        assert_eq!((ended.status, &ended.stderr), (interpreted.status, &interpreted.stderr));
    }
}

#[test]
fn a_build_keeps_one_of_equal_copies_and_all_that_differ() {
    let project = Project::copy_of(COPIES);
    project.modc("build main.mlb").succeeds();
    check(&project, [".modc/auto-imports/Lib.o", ".modc/auto-imports/Left.o", ".modc/auto-imports/Right.o"]);
}

#[test]
fn a_link_of_separate_objects_shares_copies_too() {
    let project = Project::copy_of(COPIES);
    for name in ["lib", "left", "right", "main"] {
        project.modc(&format!("compile {name}.sml --project main.mlb -o {name}.o")).succeeds();
    }
    project.modc("link lib.o left.o right.o main.o").succeeds();
    check(&project, ["lib.o", "left.o", "right.o"]);
}

#[test]
fn gdb_still_finds_names_callers_and_each_modules_own_lines() {
    let project = Project::copy_of(COPIES);
    project.modc("build main.mlb").succeeds();
    for file in ["left.sml", "right.sml"] {
        let said = gdb(&project, &[&format!("break {file}:19"), "run", "bt"]);
        assert!(frames(&said)[0].ends_with(&format!("/fn1 {file}:19")), "{said}");
        assert_eq!(frames(&said)[1], "Lib.Lib.visit lib.sml:26", "{said}");
    }
    let said = gdb(&project, &["break right.sml:7", "run", "break Lib.Lib.show", "continue", "bt"]);
    assert!(frames(&said)[0].starts_with("Lib.Lib.show "), "{said}");
    assert!(frames(&said)[1].ends_with(" right.sml:7"), "{said}");
}
