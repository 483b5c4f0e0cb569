//! Linkers, kinds of executable, and folders of libraries.

use crate::debugging::{frames, gdb};
use crate::support::{Ended, Project, run};

/// Collects under marked frames, reaches static objects, raises, calls C, and overflows its stack.
pub const PROGRAM: &str = r#"
import List
foreign "cbrt" cube_root : float -> float
fun build n = if n == 0 then [Some "end"] else Some (show n) :: build (n - 1)
fun deep n = deep (n + 1) / 2 + 1
val list = build 1000
do println (List.length list, List.last list, cube_root 27.0 > 2.9, try List.head [] catch error => error end)
do println (deep 0)
"#;

const FIXED: u8 = 2;
const POSITION_INDEPENDENT: u8 = 3;

fn build_with(project: &Project, compiler: &str, flags: &str) -> Ended {
    run(project.modc_command(&format!("build main.mod {flags}")).env("CC", compiler))
}

#[test]
fn every_linker_makes_every_kind_of_executable() {
    let project = Project::new(&[("main.mod", PROGRAM)]);
    for linker in ["bfd", "gold", "lld", "mold"] {
        let kinds =
            [("", POSITION_INDEPENDENT), ("-no-pie", FIXED), ("-static", FIXED), ("-static-pie", POSITION_INDEPENDENT)];
        // gold does not know the last kind.
        for (flag, kind) in kinds.into_iter().filter(|(flag, _)| (linker, *flag) != ("gold", "-static-pie")) {
            let compiler = format!("cc -fuse-ld={linker} -Wl,--fatal-warnings,-z,text {flag}");
            build_with(&project, &compiler, "").succeeds();
            assert_eq!(project.read("a.out")[16], kind, "{compiler}");
            let environment = [("MODC_GC_STRESS", "1"), ("MODC_STACK_LIMIT", "1M")];
            let ended = run(project.command(project.path("a.out")).envs(environment));
            assert_eq!(ended.stdout, b"(1001, Some \"end\", true, OutOfBounds)\n", "{compiler}");
            ended.ends(1, &["stack overflow"]);
        }
    }
}

#[test]
fn the_program_shares_its_symbols_and_lines_with_c_code_and_can_be_stripped() {
    let project = Project::new(&[
        ("main.mod", "foreign answer : void -> int\ndo println (answer ())\n"),
        ("answer.c", "int answer(void) {\n  return 42;\n}\n"),
    ]);
    let has = |section: &str| run(project.command("readelf").args(["-SW", "a.out"])).succeeds().contains(section);
    for compiler in ["bfd", "gold", "lld", "mold"].map(|linker| format!("cc -fuse-ld={linker}")) {
        let flags = "answer.c --cc-opt=-g --cc-opt=-fno-asynchronous-unwind-tables --link-opt=-gz";
        build_with(&project, &compiler, flags).succeeds();
        let said = gdb(&project, &["break answer.c:2", "run", "bt"]);
        assert!(frames(&said)[0].ends_with("answer.c:2") && frames(&said)[1].ends_with(" main.mod:2"), "{said}");
        assert_eq!(run(project.command("readelf").args(["-a", "--debug-dump=info,frames", "a.out"])).stderr, "");
        run(project.command("strip").arg("a.out")).succeeds();
        assert_eq!(project.output(), "42\n");

        for (flag, stripped) in [("-Wl,-S", ".debug_"), ("-s", ".symtab")] {
            build_with(&project, &format!("{compiler} {flag}"), "answer.c").succeeds();
            assert!(has(".text") && !has(stripped), "{compiler} {flag}");
            assert_eq!(project.output(), "42\n");
        }
    }
}

#[test]
fn an_output_of_the_c_compiler_that_cannot_hold_the_program_is_refused() {
    let project = Project::new(&[
        ("main.mod", "do println 1\n"),
        ("text", "echo text > \"$2\"\n"),
        ("other", "cp /bin/true \"$2\"\n"),
        ("cut", "cc \"$@\"; truncate -s 5000 \"$2\"\n"),
    ]);
    for compiler in ["sh text", "sh other", "sh cut"] {
        build_with(&project, compiler, "").ends(1, &["left no room for the program"]);
    }
}

#[test]
fn an_executable_can_be_written_to_a_pipe() {
    let project = Project::new(&[("main.mod", "do println 1\n")]);
    let script = "\"$0\" build main.mod -o /dev/stdout | cat > piped; \"$0\" build main.mod";
    run(project.command("sh").args(["-ec", script, env!("CARGO_BIN_EXE_modc")])).succeeds();
    assert!(project.read("piped") == project.read("a.out"));
}

#[test]
fn an_executable_can_be_on_another_file_system_than_the_build_folder() {
    let (project, elsewhere) =
        (Project::new(&[("main.mod", "do println 1\n")]), tempfile::tempdir_in("/dev/shm").unwrap());
    let build = format!("build main.mod --build-dir {}", elsewhere.path().display());
    assert_eq!([(); 2].map(|()| project.report(&build)["linked"] == true), [true, false]);
    assert_eq!(project.output(), "1\n");
}

#[test]
fn many_static_objects_get_their_addresses_and_outlast_collections() {
    let rows: Vec<_> = (0..8000).map(|n| format!("(\"{n}\", Some \"x\")")).collect();
    let source =
        format!("import List\nval rows = [{}]\ndo println (List.last (List.rev (List.rev rows)))\n", rows.join(",\n"));
    let project = Project::new(&[("main.mod", &source)]);
    project.modc("build main.mod").succeeds();
    assert_eq!(
        run(project.command(project.path("a.out")).env("MODC_GC_STRESS", "1")).succeeds(),
        "(\"7999\", Some \"x\")\n"
    );
}

#[test]
fn what_each_linker_misses_is_explained() {
    let project = Project::new(&[("main.mod", "foreign absent : void -> int\ndo absent ()")]);
    for compiler in ["bfd", "gold", "lld", "mold"].map(|linker| format!("cc -fuse-ld={linker}")) {
        build_with(&project, &compiler, "").ends(1, &["no library defines the C function `absent`"]);
        build_with(&project, &compiler, "-l nowhere").ends(1, &["the library `nowhere` was not found"]);
    }
}

#[test]
fn a_folder_of_libraries_may_have_any_name() {
    let project = Project::new(&[
        ("main.mod", "foreign answer : void -> int\ndo println (answer ())"),
        ("answer.c", "int answer(void) { return 42; }"),
    ]);
    for (folder, output) in [("a:b", "a:b/app"), ("$LIB", "$LIB/app"), ("${ORIGIN}x", "app"), ("=a,b;c", "app")] {
        let script = "mkdir \"$0\"; cc -shared -fPIC -Wl,-soname,libanswer.so answer.c -o \"./$0/libanswer.so\"";
        run(project.command("sh").args(["-ec", script, folder])).succeeds();
        for _ in 0..2 {
            project.modc(&format!("build main.mod -L {folder} -l answer -o {output}")).succeeds();
        }
        assert_eq!(run(project.command(project.path(output)).current_dir("/")).succeeds(), "42\n", "{folder}");
        assert_eq!(project.modc(&format!("run main.mod -L {folder} -l answer")).succeeds(), "42\n", "{folder}");
    }
}

#[test]
fn a_static_executable_has_no_run_path() {
    let project = Project::new(&[
        ("main.mod", "foreign answer : void -> int\ndo println (answer ())"),
        ("answer.c", "int answer(void) { return 42; }"),
    ]);
    let script = "cc -fPIC -c answer.c; cc -shared answer.o -o libanswer.so; ar rcs libanswer.a answer.o";
    run(project.command("sh").args(["-ec", script])).succeeds();
    // With one, the C library would end it at its start.
    build_with(&project, "cc -static-pie", "-L . -l answer").succeeds();
    assert_eq!(project.output(), "42\n");
}
