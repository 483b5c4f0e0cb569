//! `modc mlton`, and C files on the command line.

use super::{BASIS, project};
use crate::support::{Ended, Project, run};

const SIZES: &str = "val () = print (Int.toString (getOpt (Int.precision, 0)) ^ \" \" ^ Int.toString Word.wordSize)";
const ARGUMENTS: &str = "val () = print (String.concatWith \",\" (CommandLine.arguments ()))";

fn mlton(project: &Project, words: &[&str]) -> Ended {
    run(project.modc_command("mlton").args(words))
}

fn output(project: &Project, program: &str, args: &[&str]) -> String {
    run(project.command(project.path(program)).args(args)).succeeds()
}

#[test]
fn the_output_and_the_default_types_are_mltons() {
    let project = project(&[("src/sizes.sml", SIZES)]);
    project.modc("mlton src/sizes.sml").succeeds();
    assert_eq!(output(&project, "src/sizes", &[]), "32 32");
    project
        .modc("mlton @MLton max-heap 1g -- -codegen c -inline 50 -default-type intinf -output -x src/sizes.sml")
        .succeeds();
    assert_eq!(output(&project, "-x", &[]), "0 32");
}

#[test]
fn a_link_named_mlton_is_the_same() {
    let project = project(&[("sizes.sml", SIZES)]);
    std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_modc"), project.path("mlton")).unwrap();
    assert!(output(&project, "mlton", &[]).starts_with("MLton 2"));
    output(&project, "mlton", &["-default-type", "word64", "--scope", "imports", "sizes.sml", "--verify"]);
    assert_eq!(output(&project, "sizes", &[]), "32 64");
}

#[test]
fn what_has_no_effect_is_refused_by_name() {
    let project = project(&[("a.sml", ""), ("bad.sml", "val x : int = 2147483648")]);
    for flags in ["-profile time", "-stop g", "-format plugin", "-target arm", "-z", "-stop tc -show-basis b"] {
        project.modc(&format!("mlton {flags} a.sml")).ends(1, &[flags.trim_start_matches("-stop tc ")]);
    }
    mlton(&project, &["-const", "MLton.detectOverflow false", "a.sml"]).ends(1, &["MLton.detectOverflow"]);
    project.modc("mlton -default-type int7 a.sml").ends(1, &["int7"]);
    project.modc("mlton a.sml -output").ends(1, &["`-output` needs a value"]);
    project.modc("mlton a.c").ends(1, &["a.c"]);
    project.modc("mlton -stop tc bad.sml").ends(1, &["bad.sml:1:15", "does not fit the type `int`"]);
    project.modc("mlton -stop tc a.sml").succeeds();
    assert!(!project.path("a").exists());
}

#[test]
fn the_files_are_listed_before_all_exist() {
    let mlb = format!("{BASIS} $(PART)/part.mlb lexer-$(DEFAULT_INT).sml");
    let project = project(&[("app/main.mlb", &mlb), ("app/lib/part.mlb", "a.sml a.sml"), ("app/lib/a.sml", "")]);
    let listed = mlton(&project, &["-mlb-path-var", "PART lib", "-stop", "f", "app/main.mlb"]).succeeds();
    assert_eq!(listed, "app/main.mlb\napp/lib/part.mlb\napp/lib/a.sml\napp/lexer-int32.sml\n");
    assert!(project.modc("mlton -show path-map").succeeds().contains("TARGET_OS linux\n"));
}

#[test]
fn annotations_are_set_and_disabled() {
    let mlb = format!("{BASIS} ann \"nonexhaustiveMatch ignore\" in a.sml end");
    let project = project(&[("main.mlb", &mlb), ("a.sml", "fun f 0 = 1")]);
    let strict = ["-default-ann", "nonexhaustiveMatch error", "-stop", "tc", "main.mlb"];
    mlton(&project, &strict).succeeds();
    mlton(&project, &[&["-disable-ann", "nonexhaustiveMatch"], &strict[..]].concat()).ends(1, &["not exhaustive"]);
}

#[test]
fn a_program_takes_off_the_runtimes_options() {
    let project = project(&[("echo.sml", ARGUMENTS)]);
    let given = ["@MLton", "gc-summary", "--", "@MLton", "stop", "--", "@MLton", "--", "a"];
    project.modc("mlton echo.sml").succeeds();
    assert_eq!(output(&project, "echo", &given), "@MLton,--,a");
    run(project.command(project.path("echo")).arg("@MLton")).ends(1, &["no `--`"]);
    for command in ["mlton -runtime stop echo.sml", "build echo.sml -o echo"] {
        project.modc(command).succeeds();
        assert_eq!(output(&project, "echo", &given), given.join(","));
    }
}

#[test]
fn an_unhandled_exception_is_reported_in_mltons_words() {
    let project = project(&[("main.sml", "val () = raise Fail \"x\"")]);
    project.modc("mlton -runtime stop main.sml").succeeds();
    let ended = run(&mut project.command(project.path("main")));
    assert_eq!((ended.status, ended.stderr.as_str()), (Some(1), "unhandled exception: Fail: x\n"));
}

#[test]
fn exceptions_keep_their_history_on_request() {
    // Neither the tail calls nor the calls that an earlier exception has ended leave a frame.
    let source = "fun f () = raise Fail \"x\"\nfun g () = f () handle e => raise e\n\
                  fun loop 0 = app (fn () => (g (); ())) [()] | loop n = ((f () handle _ => ()); loop (n - 1))\n\
                  fun h () = (loop 100; ())\n\
                  val () = h () handle e => print (String.concatWith \",\" (MLton.Exn.history e))";
    let project = project(&[("main.sml", source)]);
    let calls = "f.<raise> main.sml 1.18,f main.sml 1.5,g main.sml 2.5,loop.fn main.sml 3.19,h main.sml 4.5,<main>";
    for (setting, history) in [("Exn.keepHistory true", calls), ("Exn.keepHistory false", "")] {
        mlton(&project, &["-const", setting, "main.sml"]).succeeds();
        assert_eq!(output(&project, "main", &[]), history);
    }
}

const CALLER: &str = "val scaled = _import \"scaled\" : int -> int; val () = print (Int.toString (scaled 7))";

#[test]
fn c_files_are_compiled_and_linked() {
    let scaled = "#include \"export.h\"\n#include \"offset.h\"\nInt32 base(void);\n\
                  Int32 scaled(Int32 n) { return FACTOR * n + OFFSET + base(); }";
    let base = "#include \"ml-types.h\"\nInt32 base(void) { return 1000; }";
    let project =
        project(&[("main.sml", CALLER), ("scaled.c", scaled), ("base.c", base), ("offset.h", "#define OFFSET 1")]);
    let build = |more: &[&str]| {
        let flags = ["-default-ann", "allowFFI true", "-export-header", "export.h", "main.sml", "scaled.c"];
        mlton(&project, &[&["-target-cc-opt", "darwin", "-bad"], more, &flags].concat())
    };
    build(&["-cc-opt", "-g -DFACTOR=2"]).ends(1, &["no library defines the C function `base`"]);
    let with_base = |factor: &str| {
        let flags = ["-default-ann", "allowFFI true", "-cc-opt", factor, "main.sml", "scaled.c", "base.c"];
        mlton(&project, &flags).succeeds();
        output(&project, "main", &[])
    };
    assert_eq!(with_base("-DFACTOR=2"), "1015");
    project.write("offset.h", "#define OFFSET 2");
    assert_eq!(with_base("-DFACTOR=2"), "1016");
    assert_eq!(with_base("-DFACTOR=3"), "1023");
    build(&[]).ends(1, &["cannot compile scaled.c", "FACTOR"]);

    project.write("base.c", "int base(void) { return 2000; }");
    run(project.command("sh").args(["-c", "cc -fPIC -c base.c && ar rcs libbase.a base.o"])).succeeds();
    build(&["-cc-opt", "-DFACTOR=0", "-target-link-opt", "linux", "-L. -lbase -no-pie"]).succeeds();
    assert_eq!(output(&project, "main", &[]), "2002");
}

#[test]
fn the_header_replaces_no_input_and_no_other_output() {
    let files = [("app.mlb", "a.sml b.sml"), ("a.sml", "val a = 1"), ("kept", "val b = 2"), ("glue.c", "int glue;")];
    let project = project(&files);
    std::os::unix::fs::symlink("kept", project.path("b.sml")).unwrap();
    for stop in ["", "-stop tc "] {
        for (header, text) in files {
            project.modc(&format!("mlton {stop}-export-header {header} app.mlb glue.c")).ends(1, &["would overwrite"]);
            assert_eq!(std::fs::read_to_string(project.path(header)).unwrap(), text);
        }
    }
    project.modc("mlton -export-header app app.mlb").ends(1, &["would overwrite another output"]);
    project.modc("mlton -stop tc -export-header app.h app.mlb").succeeds();
    assert!(std::fs::read_to_string(project.path("app.h")).unwrap().contains("Int32"));
}

#[test]
fn warnings_of_annotations_can_be_turned_off() {
    let project = project(&[("app.mlb", "ann \"shiny true\" \"deadCode maybe\" \"ffiStr\" in end")]);
    let warnings = ["unknown annotation `shiny`", "`deadCode` takes `true` or `false`", "`ffiStr` takes the name"];
    project.modc("mlton -stop tc -warn-ann false -warn-ann true app.mlb").ends(0, &warnings);
    assert_eq!(project.modc("mlton -stop tc -warn-ann false app.mlb").stderr, "");
    project.modc("mlton -warn-ann maybe app.mlb").ends(1, &["-warn-ann maybe"]);
}

#[test]
fn c_files_serve_every_command_that_links() {
    let source = "foreign \"triple\" triple : long -> long\ndo println (triple 14)\n";
    let project = Project::new(&[("main.mod", source), ("triple.c", "long triple(long n) { return BY * n; }")]);
    project.modc("build main.mod triple.c --cc-opt -DBY=3").succeeds();
    assert_eq!(project.output(), "42\n");
    assert_eq!(project.modc("run main.mod --c-file triple.c --cc-opt -DBY=2").succeeds(), "28\n");
    project.write("Makefile", project.modc("deps main.mod triple.c --cc-opt -DBY=4").succeeds());
    run(&mut project.command("make")).succeeds();
    assert_eq!(project.output(), "56\n");
    project.modc("build main.mod triple.c -o triple.c").ends(1, &["triple.c"]);
    project.modc("build main.mod absent.c").ends(1, &["absent.c"]);
    project.modc("build main.mod other.mod").ends(2, &["one main file"]);
}
