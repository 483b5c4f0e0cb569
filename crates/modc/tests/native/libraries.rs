//! Libraries for C, and the programs that load them.

use crate::debugging::{frames, gdb};
use crate::support::{Project, run};

const SOURCES: [(&str, &str); 2] = [("left.mlb", "libleft"), ("right.mod relay.c", "libright")];

fn build_both(project: &Project, extension: &str, compiler: &str) {
    for (sources, library) in SOURCES {
        let line = format!("build {sources} --library -o {library}.{extension}");
        run(project.modc_command(&line).env("CC", compiler)).succeeds();
    }
}

fn shell(project: &Project, script: &str) -> String {
    run(project.command("sh").args(["-ec", script])).succeeds()
}

#[track_caller]
fn check_host(project: &Project, host: &[&str], what: &str) {
    for stress in ["0", "1"] {
        let printed = run(project.command(host[0]).args(&host[1..]).env("MODC_GC_STRESS", stress)).succeeds();
        assert_eq!(printed, String::from_utf8(project.read("expected")).unwrap(), "{what}");
    }
}

#[test]
fn c_and_python_call_two_libraries_that_call_back() {
    let project = Project::copy_of("tests/projects/libraries");
    for linker in ["bfd", "gold", "lld", "mold"] {
        let compiler = format!("cc -fuse-ld={linker} -Wl,--fatal-warnings,-z,text");
        build_both(&project, "so", &compiler);
        shell(&project, &format!("{compiler} -Wall -Werror -pthread host.c ./libleft.so ./libright.so"));
        check_host(&project, &["./a.out"], linker);
        check_host(&project, &["python3", "host.py"], linker);
        // gold adds its own marks.
        let shown = "nm -Dj --defined-only libleft.so libright.so | grep -v '^_\\|:$\\|^$' | LC_ALL=C sort | xargs";
        assert_eq!(shell(&project, shown), PUBLIC, "{linker}");
    }
}

const PUBLIC: &str = "left_bounce left_close left_hook left_misbehave left_open left_power left_unset right_bounce \
                      right_close right_greet right_hook right_open right_report right_scale\n";

#[test]
fn two_archives_go_into_one_executable_or_shared_library() {
    let project = Project::copy_of("tests/projects/libraries");
    build_both(&project, "a", "cc");
    let shown = "nm -gj --defined-only libleft.a libright.a | grep -v ':$\\|^$' | LC_ALL=C sort | xargs";
    assert_eq!(shell(&project, shown), PUBLIC);
    assert!(!shell(&project, "nm libright.a").contains("gmp"));
    shell(&project, "cc -c -g host.c");
    for flags in ["-static", "-no-pie -fuse-ld=gold", "-fuse-ld=lld", "-fuse-ld=mold", "-Wl,--gc-sections"] {
        shell(&project, &format!("cc {flags} -Wl,--fatal-warnings,-z,text -pthread host.o libleft.a libright.a -lm"));
        check_host(&project, &["./a.out"], flags);
    }
    let said = gdb(&project, &["break right.mod:26", "run", "bt"]);
    assert!(frames(&said)[0].ends_with(" right.mod:26"), "{said}");
    shell(&project, "for it in left right; do cc -shared -u ${it}_open lib$it.a -lm -o lib$it.so; done");
    check_host(&project, &["python3", "host.py"], "from archives");
}

#[test]
fn a_call_that_cannot_be_served_is_reported() {
    let project = Project::copy_of("tests/projects/libraries");
    build_both(&project, "so", "cc");
    shell(&project, "cc -pthread host.c ./libleft.so ./libright.so");
    let misuse = |how: &str| run(project.command("./a.out").arg(how).env("MODC_STACK_LIMIT", "1M"));
    for (how, message) in [
        ("early", "C called `left_bounce` while its library is not open\n"),
        ("late", "C called `left_bounce` while its library is not open\n"),
        ("twice", "C called `right_open` while the library is open already\n"),
        ("close", "C called `left_close` during a call of the library\n"),
        ("unset", "C called `left_unset` before the program has exported it\n"),
        ("unmarked", "C called `left_bounce` during a call of C that is not marked `reentrant`\n"),
        ("thread", "C called `left_bounce` while another thread is running"),
        ("null", "uncaught exception: Failure \"right_greet: was given NULL\"\n  raised at right.mod:21:"),
        ("overflow", "stack overflow: the recursion is too deep"),
        ("nested", "stack overflow: the callbacks from C are nested too deeply"),
    ] {
        misuse(how).ends(1, &[message]);
    }
    let raised = misuse("raise");
    let report = "C called `left_misbehave`, which raised an exception\nuncaught exception Fail: on purpose\n";
    raised.ends(1, &[report, "raised at left.sml:21:"]);
    assert!(raised.stdout.ends_with(b"left closes after 0\n"));
    // The host's handler ends the process with the signal's number.
    misuse("fault").ends(11, &[]);
}

#[test]
fn a_thread_outlasts_the_call_that_started_it_and_signals_are_given_back() {
    let source = r#"
open MLton
val (caller, counter) : Int32.int Thread.t option ref * unit Thread.t option ref = (ref NONE, ref NONE)
fun count n = (Thread.switch (fn self => (counter := SOME self; Thread.prepare (valOf (!caller), n))); count (n + 1))
val () = counter := SOME (Thread.new (fn () => count 1))
fun next () = Thread.switch (fn self => (caller := SOME self; Thread.prepare (valOf (!counter), ())))
val () = _export "next" : (unit -> Int32.int) -> unit; next
val () = Signal.setHandler (Posix.Signal.usr1, Signal.Handler.simple (fn () => print "signal "))
"#;
    let host = r#"
#include <signal.h>
#include <stdio.h>
#include "libx.h"
int main(void) {
  signal(SIGUSR1, SIG_IGN);
  for (int round = 0; round < 2; round++) {
    x_open(0, NULL);
    for (int call = 0; call < 3; call++) printf("%d ", next());
    raise(SIGUSR1);
    printf("%d\n", next());
    x_close();
  }
  return signal(SIGUSR1, SIG_DFL) != SIG_IGN;
}
"#;
    let basis = "$(SML_LIB)/basis/basis.mlb $(SML_LIB)/basis/mlton.mlb ann \"allowFFI true\" in x.sml end";
    let project = Project::new(&[("x.mlb", basis), ("x.sml", source), ("host.c", host)]);
    project.modc("build x.mlb --library -o libx.so").succeeds();
    shell(&project, "cc host.c ./libx.so");
    for stress in ["0", "1"] {
        let printed = run(project.command("./a.out").env("MODC_GC_STRESS", stress)).succeeds();
        assert_eq!(printed, "1 2 3 signal 4\n".repeat(2));
    }
}

#[test]
fn a_top_level_that_has_left_a_callback_cannot_return() {
    let source = r#"val call = _import "f" reentrant : unit -> unit;
val () = MLton.Cont.callcc (fn k => (_export "f" : (unit -> unit) -> unit; (fn () => MLton.Cont.throw (k, ())); call ()))
val () = print "once"
"#;
    let basis = "$(SML_LIB)/basis/basis.mlb $(SML_LIB)/basis/mlton.mlb ann \"allowFFI true\" in x.sml end";
    let host = "#include \"libx.h\"\nint main(void) { x_open(0, 0); }\n";
    let project = Project::new(&[("x.mlb", basis), ("x.sml", source), ("host.c", host)]);
    project.modc("build x.mlb --library -o libx.so").succeeds();
    shell(&project, "cc host.c ./libx.so");
    let ended = run(&mut project.command("./a.out"));
    assert_eq!(ended.stdout, b"once");
    ended.ends(1, &["a call from C that is not the latest"]);
}

#[test]
fn every_command_that_links_makes_a_library() {
    let source = "fun twice n = 2 * n\nforeign export twice : int -> int\n";
    let host = "#include \"out/libx.h\"\nint main(void) { x_open(0, 0); int n = twice(21); x_close(); return n; }\n";
    let project = Project::new(&[("main.mod", source), ("host.c", host), ("out/keep", "")]);
    let check = |library: &str| {
        shell(&project, &format!("cc host.c {library} -lm"));
        run(&mut project.command("./a.out")).ends(42, &[]);
        shell(&project, "rm out/libx.h");
    };
    // The second build only puts the header back.
    for is_linked in [true, false] {
        assert_eq!(project.report("build main.mod --library -o out/libx.so.1")["linked"], is_linked);
        check("out/libx.so.1");
    }
    project.modc("compile main.mod").succeeds();
    project.modc("link main.o --library -o out/libx.a").succeeds();
    check("out/libx.a");
    for (tool, file) in [("make", "Makefile"), ("ninja", "build.ninja")] {
        let flags = "--library=shared --library-name x --export-header out/libx.h";
        project.write(file, project.modc(&format!("deps main.mod --format {tool} {flags} -o out/{tool}")).succeeds());
        shell(&project, tool);
        check(&format!("out/{tool}"));
    }
    project.modc("build main.mod -o libx.so").ends(2, &["give `--library`"]);
    project.modc("build main.mod --library").ends(2, &["`-o libNAME.so`"]);
    project.modc("build main.mod --library -o lib3d.so").ends(2, &["`3d_open`", "--library-name"]);
    project.modc("build main.mod --library -o x.a --export-header x.a").ends(1, &["would overwrite another output"]);
}

#[test]
fn mlton_names_a_library_and_its_header_as_it_would() {
    let source = "val () = _export \"inner\" private : (int -> int) -> unit; (fn n => 2 * n)\n";
    let glue = "#define PART_OF_A_B\n#include \"a_b.h\"\nPUBLIC Int32 outer(Int32 n) { return inner(n); }\n";
    let host =
        "#include \"a_b.h\"\nint outer(int), inner = 21;\nint main(void) { a_b_open(0, 0); return outer(inner); }\n";
    let project = Project::new(&[("liba-b.sml", source), ("glue.c", glue), ("host.c", host)]);
    for (flags, output) in [
        ("-format library", "./liba-b.so"),
        ("-format archive", "liba-b.a"),
        ("-format libarchive -libname a_b -output other.a", "other.a"),
    ] {
        let mut command = project.modc_command(&format!("mlton {flags} liba-b.sml glue.c -default-ann"));
        run(command.arg("allowFFI true")).succeeds();
        shell(&project, &format!("cc host.c {output} -lm; rm a_b.h"));
        run(&mut project.command("./a.out")).ends(42, &[]);
    }
}
