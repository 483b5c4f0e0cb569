//! Signals and weak pointers, which the interpreter lacks, and how a build learns what control a program uses.

use super::{BASIS, project, with_shared_basis};
use crate::deps::{TOOLS, build, generate};
use crate::support::{Project, modules, other_target, run};

/// On each processor, with and without a collection at every allocation.
fn prints(file: &str, lines: &[&str]) {
    let project = with_shared_basis(Project::copy_of("tests/projects/control"));
    project.modc(&format!("build {file} --verify")).succeeds();
    project.modc(&format!("build {file} --target {} -o other", other_target())).succeeds();
    for stress in ["0", "1"] {
        for mut program in [project.command(project.path("a.out")), project.emulated("other")] {
            let output = run(program.env("MODC_GC_STRESS", stress)).succeeds();
            assert_eq!(output.lines().collect::<Vec<_>>(), lines, "{program:?}");
        }
    }
}

#[test]
fn handlers_run_in_loops_and_blocked_calls_but_not_in_atomic_sections() {
    let handled = ["true", "true", "handled", "sent", "atomic", "handled", "over", "true", "handled", "true"];
    prints("signals.sml", &[&handled[..], &["refused", "flag", "intr", "timed out", "true"]].concat());
}

#[test]
fn weak_pointers_and_finalizers_follow_the_collector() {
    prints("weak.sml", &["true", "false", "2", "first", "second", "collected", "in use", "used", "end", "at exit"]);
}

/// `Maker.each` and `Maker.sum` are too large to clone, and `Search.twice` is all that names `callcc`.
fn searching(main: &str) -> Project {
    let padding = " + x".repeat(1200);
    let maker = format!(
        "structure Maker = struct
           fun build f [] = [] | build f (x :: xs) = f x :: build f xs
           fun each f [] = () | each f (x :: xs) = (f (x{padding}); each f xs)
           fun sum [] = 0 | sum (x :: xs) = x{padding} + sum xs
         end"
    );
    let search = "structure Search = struct
          open MLton
          fun twice build =
            let
              val (again, results) = (ref NONE, ref [])
              fun step 2 = Cont.callcc (fn k => (again := SOME k; 2)) | step n = n
            in
              results := build step [1, 2, 3] :: !results;
              case !again of SOME k => (again := NONE; Cont.throw (k, 7)) | NONE => List.concat (rev (!results))
            end
        end";
    let listed = format!("{BASIS} $(SML_LIB)/basis/mlton.mlb maker.sml search.sml main.sml");
    project(&[("main.mlb", &listed), ("maker.sml", &maker), ("search.sml", search), ("main.sml", main)])
}

const USING: &str = "val () = app (print o Int.toString) (Search.twice Maker.build)";

#[test]
fn only_a_program_that_reaches_callcc_is_compiled_for_it() {
    let project = searching("val () = app (print o Int.toString) (Maker.build (fn n => n) [4, 5])");
    let fills_in_place = || project.modc("emit defun main.mlb --module Maker").succeeds().contains("alloc_mutable");
    project.modc("build main.mlb").succeeds();
    assert_eq!(project.output(), "45");
    assert!(fills_in_place());

    project.write("main.sml", USING);
    assert!(modules(&project.report("build main.mlb"), "compiled").contains(&"Maker".to_owned()));
    assert_eq!(project.output(), "123173");
    assert!(!fills_in_place());
    let summary = project.modc("emit summary main.mlb --module Maker").succeeds();
    let captures = |name: &str| summary.lines().find(|line| line.contains(name)).unwrap().contains("may capture");
    assert_eq!([captures("Maker.each/"), captures("Maker.sum/")], [true, false], "{summary}");
}

#[test]
fn build_files_say_what_control_the_program_uses() {
    let project = searching(USING);
    generate(&project, TOOLS[0], &["main.mlb"]);
    build(&project, TOOLS[0]);
    assert_eq!(project.output(), "123173");
}

#[test]
fn a_program_that_was_compiled_without_its_control_says_so() {
    let project = project(&[("main.sml", "val () = MLton.Cont.callcc (fn _ => print \"called\")")]);
    for flags in ["", "--control continuations"] {
        project.modc(&format!("compile main.sml --main -o main.o {flags}")).succeeds();
        project.modc("link main.o -o a.out").succeeds();
        let ended = run(&mut project.command(project.path("a.out")));
        match flags {
            "" => ended.ends(1, &["must be compiled with `--control continuations`"]),
            _ => assert_eq!(ended.succeeds(), "called"),
        }
    }
}
