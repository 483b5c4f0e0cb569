//! `modc compile`, `link` and `deps`.

use std::fs;

use super::{BASIS, FUNCTOR_EDIT, INNER_EDIT, SHAPES_OUTPUT, project, shapes};
use crate::deps::{TOOLS, attempt, build, edit, generate};

#[test]
fn build_files_make_the_program_and_rebuild_it() {
    for tool in TOOLS {
        let project = shapes();
        project.edit("main.mlb", "lib/", "$(LIB)/");
        generate(&project, tool, &["main.mlb", "--mlb-path-var", "LIB lib"]);
        assert_eq!(build(&project, tool).len(), 7);
        assert_eq!(project.output(), SHAPES_OUTPUT);

        let [file, old, new] = INNER_EDIT;
        edit(&project, file, old, new);
        assert_eq!(build(&project, tool), ["Lib.Hash", "link"]);
        let [file, old, new] = FUNCTOR_EDIT;
        edit(&project, file, old, new);
        assert_eq!(build(&project, tool), ["Lib.Twice_fun", "Apply", "Main", "link"]);
        assert!(project.output().starts_with("start\n4\n"));

        // The step of `main.sml` does not read the summary of `banner.sml`, which now hides the Basis's `print`.
        edit(&project, "banner.sml", "val ()", "val print = fn s => print (\">\" ^ s) val ()");
        let failed = attempt(&project, tool, "-j1");
        let said = String::from_utf8_lossy(&failed.stdout) + &*failed.stderr;
        assert!(said.contains("Main.o is stale: `print`") && said.contains("run it again"), "{said}");
        generate(&project, tool, &["main.mlb", "--mlb-path-var", "LIB lib"]);
        assert_eq!(build(&project, tool), ["Main", "link"]);
        assert!(project.output().starts_with(">start\n>4\n"));
    }
}

#[test]
fn files_cannot_disagree_on_a_type_that_one_left_open() {
    let listed = format!("{BASIS} open.sml local decide.sml in end main.sml");
    let main = "val () = r := [\"a\"] val () = app print (!r)";
    let project = project(&[
        ("main.mlb", &listed),
        ("open.sml", "val r = ref []"),
        ("decide.sml", "val () = ignore (!r)"),
        ("main.sml", main),
    ]);
    let tool = TOOLS[0];
    project.modc("build main.mlb").succeeds();
    generate(&project, tool, &["main.mlb"]);
    build(&project, tool);

    edit(&project, "decide.sml", "ignore (!r)", "r := [1]");
    project.modc("build main.mlb").ends(1, &["main.sml:1:", "int list"]);
    let failed = attempt(&project, tool, "-j1");
    let said = String::from_utf8_lossy(&failed.stdout) + &*failed.stderr;
    assert!(said.contains("Main.o is stale"), "{said}");

    edit(&project, "decide.sml", "1", "\"b\"");
    generate(&project, tool, &["main.mlb"]);
    build(&project, tool);
    assert_eq!(project.output(), "a");
}

#[test]
fn a_file_is_compiled_from_summaries_alone() {
    let project = shapes();
    fs::create_dir(project.path("out")).unwrap();
    let compile =
        |file: &str, object: usize| project.modc(&format!("compile {file} --project main.mlb -o out/{object}.o"));
    compile("main.sml", 5).ends(1, &["main.sml:2:", "Apply, Banner", "compile those first"]);
    let files = ["lib/hash.sig", "lib/hash.sml", "lib/twice.fun", "banner.sml", "apply.sml", "main.sml"];
    for (object, file) in files.into_iter().enumerate() {
        compile(file, object).succeeds();
        fs::remove_file(project.path(file)).unwrap();
    }
    let link = |objects: &[usize]| {
        project.modc(&objects.iter().fold("link".to_owned(), |line, object| format!("{line} out/{object}.o")))
    };
    link(&[5, 3, 1, 0, 4, 2]).succeeds();
    assert_eq!(project.output(), SHAPES_OUTPUT);
    link(&[0, 1, 2, 4, 5]).ends(1, &["the object of Banner is missing"]);
    link(&[0, 1, 2, 3, 4]).ends(1, &["last file is missing"]);

    project.write("apply.sml", "structure Plus = struct fun run (x : int) = x end val offset = \"none\"");
    compile("apply.sml", 4).succeeds();
    link(&[0, 1, 2, 3, 4, 5]).ends(1, &["out/5.o is stale"]);
    project.write("other.sml", "");
    compile("other.sml", 6).ends(1, &["main.mlb does not list other.sml"]);
    project.modc("compile main.mlb").ends(1, &["--project"]);
}

#[test]
fn a_summary_in_the_other_language_is_refused_by_name() {
    let project = project(&[
        ("a.mod", "val x = 1"),
        ("b.mod", "import A do println A.x"),
        ("a.sml", "val x = 1"),
        ("b.sml", "val y = x"),
        ("main.mlb", "a.sml b.sml"),
    ]);
    project.modc("compile a.mod").succeeds();
    project.modc("compile b.sml --project main.mlb").ends(1, &["a.modsum is in another language than b.sml"]);
    project.modc("compile a.sml --project main.mlb").succeeds();
    project.modc("compile b.mod").ends(1, &["a.modsum is in another language than b.mod"]);
}

#[test]
fn the_usual_extension_is_no_part_of_an_identity_in_any_letter_case() {
    let project = project(&[("HELLO.SML", "val x = 1")]);
    assert_eq!(project.report("compile HELLO.SML")["modules"][0]["name"], "HELLO");
}

#[test]
fn a_lone_file_needs_no_project() {
    let project = project(&[("hello.sml", "val () = print \"hello\"")]);
    project.modc("compile hello.sml").succeeds();
    project.modc("link hello.o").succeeds();
    assert_eq!(project.output(), "hello");
    generate(&project, "make", &["hello.sml", "-o", "made"]);
    assert_eq!(build(&project, "make"), ["Hello", "link"]);
    assert!(project.read("a.out") == project.read("made"));
}
