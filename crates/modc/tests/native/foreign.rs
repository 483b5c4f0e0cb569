//! Calls of C functions.

use crate::support::{Project, run};

const FOREIGN: &str = "tests/projects/foreign";

fn shell(project: &Project, line: &str) {
    run(project.command("sh").args(["-ec", line])).succeeds();
}

fn make_archive(project: &Project) {
    shell(project, "mkdir -p lib; cc -O2 -c helpers.c; ar rcs lib/libhelpers.a helpers.o");
}

fn expected(project: &Project) -> String {
    String::from_utf8(project.read("expected")).unwrap()
}

#[test]
fn every_type_goes_in_and_out() {
    let project = Project::copy_of(FOREIGN);
    make_archive(&project);
    for flags in ["", "--cfa none", "--scope module", "--scope program"] {
        project.modc(&format!("build main.mod --verify -L lib -l helpers {flags}")).succeeds();
        assert_eq!(project.output(), expected(&project), "{flags}");
        let stressed = run(project.command(project.path("a.out")).env("MODC_GC_STRESS", "1"));
        assert_eq!(stressed.succeeds(), expected(&project), "{flags}");
    }
}

#[test]
fn run_and_link_find_a_shared_library() {
    let project = Project::copy_of(FOREIGN);
    shell(&project, "mkdir lib; cc -shared -fPIC helpers.c -o lib/libhelpers.so");
    assert_eq!(project.modc("run main.mod -Llib -lhelpers").succeeds(), expected(&project));
    for line in ["compile c.mod", "compile main.mod", "link main.o c.o -l helpers -L lib"] {
        project.modc(line).succeeds();
    }
    assert_eq!(project.output(), expected(&project));
}

#[test]
fn a_build_file_names_the_libraries() {
    let project = Project::copy_of(FOREIGN);
    make_archive(&project);
    project.write("Makefile", project.modc("deps main.mod -L lib -l helpers").succeeds());
    shell(&project, "make");
    assert_eq!(project.output(), expected(&project));
}

#[test]
fn a_changed_library_is_linked_again() {
    let project = Project::copy_of(FOREIGN);
    for (old, new) in [("C says", "C said"), ("C said", "C sang")] {
        project.edit("helpers.c", old, new);
        make_archive(&project);
        assert!(project.modc("run main.mod -L lib -l helpers").succeeds().contains(new));
    }
    project.modc("build main.mod").ends(1, &["no library defines the C functions `negate`, `next`", "-l NAME"]);
    project.modc("build main.mod -l helpers").ends(1, &["the library `helpers` was not found", "libhelpers.a"]);
}

#[test]
fn an_uncaught_overflow_names_the_call() {
    let project = Project::new(&[("main.mod", "foreign atol : string -> long\ndo atol \"4611686018427387904\"")]);
    project.modc("run main.mod").ends(1, &["uncaught exception: Overflow", "main.mod:2:4"]);
}

#[test]
fn the_interpreter_stops_at_the_first_call() {
    let project = Project::new(&[("main.mod", "foreign cbrt : float -> float\ndo println 1\ndo cbrt 8.0")]);
    let ended = project.modc("run --interpret main.mod");
    ended.ends(1, &["the interpreter cannot call the C function `cbrt`"]);
    assert_eq!(ended.stdout, b"1\n");
}

#[test]
fn a_wrong_declaration_is_an_error_at_its_place() {
    let many = format!("foreign f : {}int", "int -> ".repeat(16));
    for (source, place, message) in [
        ("foreign f : char -> int", "1:13", "expected a type"),
        ("foreign f : int", "1:16", "expected `->`"),
        ("foreign f : int ->", "1:19", "expected a type"),
        ("foreign F : int -> int", "1:9", "expected a function's name"),
        ("foreign f : int -> void -> int", "1:9", "`void` cannot be one of several"),
        ("foreign \"a b\" f : int -> int", "1:9", "not the name of a C function"),
        ("foreign \"\" f : int -> int", "1:9", "not the name of a C function"),
        ("foreign modc_main : int -> int", "1:9", "not the name of a C function"),
        ("do with { foreign f : int -> int } in f 1", "1:19", "inside an expression"),
        (&many, "1:9", "the limit is 15"),
    ] {
        Project::new(&[("main.mod", source)]).modc("check main.mod").ends(1, &[&format!("main.mod:{place}"), message]);
    }
}
