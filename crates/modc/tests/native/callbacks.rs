//! Executables whose C code calls back.

use modc_driver::Target;

use crate::support::{Project, other_target, run};

#[test]
fn c_calls_back_with_every_type_and_at_any_depth() {
    let project = Project::copy_of("tests/projects/callbacks");
    let expected = String::from_utf8(project.read("expected")).unwrap();
    for flags in ["", "--cfa none", "--scope program --link-opt=-static"] {
        project.modc(&format!("build main.mlb helpers.c --export-header exports.h --verify {flags}")).succeeds();
        for stress in ["0", "1"] {
            let printed = run(project.command(project.path("a.out")).env("MODC_GC_STRESS", stress)).succeeds();
            assert_eq!(printed, expected, "{flags}");
        }
    }
}

#[test]
fn threads_and_continuations_pass_through_callbacks() {
    let project = Project::copy_of("tests/projects/callbacks");
    let expected = String::from_utf8(project.read("expected")).unwrap().replace("at the end 80", "1 54 11\n3\nleft\n7");
    for target in [Target::default(), other_target()] {
        project.modc(&format!("build control.mlb helpers.c --export-header exports.h --target {target}")).succeeds();
        for stress in ["0", "1"] {
            let mut command =
                if target == other_target() { project.emulated("a.out") } else { project.command("./a.out") };
            let ended = run(command.env("MODC_GC_STRESS", stress));
            assert_eq!(String::from_utf8_lossy(&ended.stdout), expected, "{target}");
            ended.ends(1, &["went on with a call from C that is not the latest"]);
        }
    }
}

#[test]
fn every_analysis_knows_that_a_callback_changes_cells() {
    let source = r#"
foreign reentrant twice : int -> string -> string
val step = ref (fn n => n + 1)
val total = ref 0
fun add n = (total := !step (!total + n); step := (fn n => n * 2); print "add "; show !total)
foreign export add : int -> string
fun watch n = let before = !total in let text = twice n (show n ++ "!") in (before, text, !total, !step 4)
do println (watch 1, watch 2)
"#;
    let twice = "#include <stdio.h>\nconst char *add(int);\n\
                 const char *twice(int n, const char *text) { add(n); printf(\"%s \", text); return add(n); }\n";
    let project = Project::new(&[("main.mod", source), ("twice.c", twice)]);
    for flags in ["", "--cfa equality", "--cfa 0cfa --scope merged", "--cfa nabla:1 --scope program", "--scope module"]
    {
        project.modc(&format!("build main.mod twice.c --verify {flags}")).succeeds();
        let printed = run(project.command(project.path("a.out")).env("MODC_GC_STRESS", "1")).succeeds();
        assert_eq!(printed, "add 1! add add 2! add ((0, \"6\", 6, 8), (6, \"36\", 36, 8))\n", "{flags}");
    }
    project.modc("run --interpret main.mod").ends(1, &["twice"]);
}

#[test]
fn the_words_of_these_declarations_are_still_names() {
    let source = "foreign \"abs\" reentrant : int -> int\nval foreign = 1\nval shown = foreign export shown\n\
                  mod M = { foreign reentrant : int -> int }\ndo println (reentrant (0 - shown))\n";
    assert_eq!(Project::new(&[("main.mod", source)]).modc("run main.mod").succeeds(), "1\n");
}

#[test]
fn a_wrong_export_is_an_error_at_its_place() {
    let project = Project::new(&[]);
    for (file, source, place, message) in [
        ("a.mod", "foreign export absent : int -> int", "1:16", "unknown name `absent`"),
        ("a.mod", "foreign export \"int\" not : int -> int", "1:16", "`int` is not the name of a C function"),
        ("a.mod", "foreign export show : int -> string option", "1:16", "only for a string that comes from C"),
        ("a.mod", "foreign puts : string option -> int", "1:9", "only for a string that comes from C"),
        ("a.mod", "do with { foreign export not : int -> int } in 1", "1:26", "inside an expression"),
        ("a.sml", "val f = _export \"f\" : int -> int;", "1:23", "must be `(a -> r) -> unit`"),
        ("a.sml", "val f = _export \"f\" : int -> unit;", "1:23", "must be `(a -> r) -> unit`"),
        ("a.sml", "val f = _export \"f\" : (string -> int) -> unit;", "1:24", "take an `MLton.Pointer.t`"),
        ("a.sml", "val f = _export \"f\" : (int -> exn) -> unit;", "1:31", "cannot give a value of this type"),
        ("a.sml", "val f = _export \"f\" external : (int -> int) -> unit;", "1:21", "not an attribute of `_export`"),
        ("a.sml", "val f = _export \"main\" : (int -> int) -> unit;", "1:17", "`main` is not the name of a C function"),
    ] {
        project.write(file, source);
        let ended = run(project.modc_command(&format!("check {file} --default-ann")).arg("allowFFI true"));
        ended.ends(1, &[&format!("{file}:{place}"), message]);
    }
    project.write("a.mod", "foreign export not : int -> int\nforeign export not : long -> int");
    project.modc("build a.mod").ends(1, &["a.mod exports `not` with two different types"]);
    project.write("a.mod", "foreign export \"a_open\" not : int -> int");
    project.modc("build a.mod --library -o liba.so").ends(1, &["a.mod exports `a_open`"]);
}
