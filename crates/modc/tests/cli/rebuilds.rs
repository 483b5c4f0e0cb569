//! What a rebuild opens and runs.

use std::collections::BTreeSet;
use std::fs;

use crate::support::{BUILD_FOLDER, Project, modules, run};

/// A chain of modules, each of which prints a number as it starts.
fn chain() -> Project {
    let project = Project::new(&[("m0.mod", "do print 0\n"), ("main.mod", "import M5\n")]);
    (1..6).for_each(|n| project.write(format!("m{n}.mod"), format!("import M{}\ndo print {n}\n", n - 1)));
    project.modc("build main.mod").succeeds();
    project
}

/// The objects and summaries of the build folder that a build opens, and whether it runs the C compiler.
fn traced(project: &Project, flags: &str) -> (Vec<String>, bool) {
    let mut strace = project.command("strace");
    strace.args(["-f", "-o", "trace", "-e", "trace=openat,execve", env!("CARGO_BIN_EXE_modc"), "build", "main.mod"]);
    run(strace.args(flags.split_whitespace())).succeeds();
    let (trace, folder) = (String::from_utf8(project.read("trace")).unwrap(), format!("{BUILD_FOLDER}/"));
    let paths = trace.lines().filter_map(|line| Some(line.split('"').nth(1)?.split_once(&folder)?.1));
    let names: BTreeSet<_> = paths.filter(|name| !name.contains('/') && name.starts_with('M')).collect();
    (names.into_iter().map(str::to_owned).collect(), trace.matches("execve(").count() > 1)
}

#[test]
fn a_build_without_change_opens_no_object_and_no_summary() {
    let project = chain();
    assert_eq!(traced(&project, "--report report.json"), (vec![], false));
}

#[test]
fn an_edit_opens_only_its_neighbours_and_needs_no_c_compiler() {
    let project = chain();
    project.edit("m3.mod", "print 3", "print 7");
    let (opened, ran) = traced(&project, "--report report.json");
    let near = ["M2.modsum", "M3.o", "M4.modsum"];
    assert!(!ran && opened.contains(&near[1].into()) && opened.iter().all(|it| near.contains(&&it[..])), "{opened:?}");
    assert_eq!(project.output(), "012745");
    assert_eq!(traced(&project, ""), (vec![], false));
}

#[test]
fn a_link_takes_more_or_less_of_an_object_that_has_not_changed() {
    let steps = "let x = (x * 3 + 1) % 1009 in\n".repeat(30);
    let lib = format!("fun one x = {steps}x\nfun other x = {steps}x + 1000000\n");
    let project = Project::new(&[("lib.mod", &lib), ("main.mod", "import Lib\ndo println (Lib.one 1 > 9999)\n")]);
    project.modc("build main.mod").succeeds();
    project.edit("main.mod", "one", "other");
    assert_eq!(modules(&project.report("build main.mod"), "compiled"), ["Main"]);
    assert_eq!(project.output(), "true\n");
    project.modc("build main.mod --build-dir clean -o fresh").succeeds();
    assert!(project.read("a.out") == project.read("fresh"));
}

#[test]
fn a_build_folder_that_was_copied_is_read_once() {
    let project = chain();
    run(project.command("sh").args(["-ec", "mv .modc old; cp -r old .modc"])).succeeds();
    let (opened, ran) = traced(&project, "");
    assert!(!ran && opened.len() == 15, "{opened:?}");
    assert_eq!(traced(&project, ""), (vec![], false));
}

#[test]
fn the_c_compiler_runs_again_for_a_program_that_has_other_needs() {
    let project = chain();
    let first = project.read("a.out");
    let long = format!("print \"{}\"", "x".repeat(5000));
    for new in [&long[..], "print 3\nforeign getpid : void -> int\ndo getpid ()"] {
        project.edit("m3.mod", "print 3", new);
        assert!(traced(&project, "").1);
        assert!(project.output().ends_with("45"));
        project.edit("m3.mod", new, "print 3");
        assert!(traced(&project, "").1 && project.read("a.out") == first);
    }
}

#[test]
fn the_c_compiler_runs_again_if_a_file_of_the_system_has_changed() {
    for linker in ["bfd", "gold", "lld", "mold"] {
        let project = Project::new(&[("main.mod", "foreign answer : void -> int\ndo print (answer ())\n")]);
        for answer in ["1", "2"] {
            project.write("answer.c", format!("int answer(void) {{ return {answer}; }}"));
            run(project.command("cc").args(["-c", "answer.c"])).succeeds();
            let compiler = format!("cc -fuse-ld={linker} {}", project.path("answer.o").display());
            run(project.modc_command("build main.mod").env("CC", compiler)).succeeds();
            assert_eq!(project.output(), answer, "{linker}");
            fs::remove_file(project.path("a.out")).unwrap();
        }
    }
}
