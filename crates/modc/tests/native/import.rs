//! Standard ML's `_import`, and the Basis Library that is built on it.

use crate::support::{Ended, Project, repository, run};

/// Runs `modc` with the project's folder `basis` as the Basis Library.
fn as_library(project: &Project, line: &str) -> Ended {
    run(project.modc_command(line).env("MODC_BASIS_DIR", "basis"))
}

#[test]
fn every_type_goes_in_and_out() {
    let project = Project::copy_of("tests/projects/import");
    run(project.command("sh").args(["-ec", "cc -O2 -c helpers.c; ar rcs libhelpers.a helpers.o"])).succeeds();
    let expected = String::from_utf8(project.read("expected")).unwrap();
    for flags in ["", "--cfa none", "--scope program"] {
        as_library(&project, &format!("build main.sml --verify -L . -l helpers {flags}")).succeeds();
        assert_eq!(project.output(), format!("{expected}the heap grew meanwhile\n"), "{flags}");
        let stressed = run(project.command(project.path("a.out")).env("MODC_GC_STRESS", "1"));
        assert!(stressed.succeeds().starts_with(&expected), "{flags}:\n{}", stressed.succeeds());
    }
    as_library(&project, "emit asm main.sml --verify --scope merged --target aarch64-linux-gnu").succeeds();
}

#[test]
fn a_program_shares_functions_variables_and_arrays_with_c() {
    let project = Project::copy_of("tests/projects/ffi");
    run(project.command("sh").args(["-ec", "cc -O2 -c helpers.c; ar rcs libhelpers.a helpers.o"])).succeeds();
    for (flags, cc) in [("", "cc"), ("", "cc -static"), ("--cfa 0cfa --scope merged", "cc")] {
        run(project.modc_command(&format!("build main.mlb --verify -L . -l helpers {flags}")).env("CC", cc)).succeeds();
        for stress in ["0", "1"] {
            let printed = run(project.command(project.path("a.out")).env("MODC_GC_STRESS", stress)).succeeds();
            assert_eq!(printed.as_bytes(), project.read("expected"), "{flags} {cc}:\n{printed}");
        }
    }
}

#[test]
fn a_wrong_declaration_is_an_error_at_its_place() {
    let many = format!("_import \"f\" : {}char -> unit;", "char * ".repeat(15));
    for (source, column, message) in [
        (r#"_import "f" : int32;"#, 23, "must be that of a function"),
        (r#"_import "f" : int32 * exn -> unit;"#, 31, "cannot take a value of this type"),
        (r#"_import "f" : 'a -> unit;"#, 23, "cannot take a value of this type"),
        (r#"_import "f" : {x : char} -> unit;"#, 23, "cannot take a value of this type"),
        (r#"_import "f" : char * unit -> unit;"#, 30, "`unit` can only be the whole argument"),
        (r#"_import "f" : unit -> char -> char;"#, 31, "cannot give a value of this type"),
        (r#"_import "f" : unit -> string;"#, 31, "take the result as a pointer"),
        (r#"_import "f" : missing -> unit;"#, 23, "missing"),
        (r#"_import "a b" : unit -> unit;"#, 17, "not the name of a C function"),
        (r#"_import "modc_main" : unit -> unit;"#, 17, "not the name of a C function"),
        (r#"_import f : unit -> unit;"#, 17, "expected a C function's name"),
        (r#"_import "f" fast : unit -> unit;"#, 21, "`fast` is not an attribute"),
        (r#"_import "f" pure impure : unit -> unit;"#, 26, "only one of `pure` and `impure`"),
        (r#"_import "f" : string array -> unit;"#, 23, "cannot take a value of this type"),
        (r#"_import * public : pointer -> unit -> unit;"#, 19, "`public` is not an attribute of `_import *`"),
        (r#"_import * : int -> unit -> unit;"#, 21, "must have the type `MLton.Pointer.t`"),
        (r#"_import * : pointer -> unit;"#, 32, "must be that of a function"),
        (r#"_address "f" : int;"#, 24, "must have the type `MLton.Pointer.t`"),
        (r#"_address "" : pointer;"#, 18, "not the name of a C symbol"),
        (r#"_symbol "x" : int;"#, 23, "must be `(unit -> t) * (t -> unit)`"),
        (r#"_symbol "x" : (unit -> int) * (char -> unit);"#, 40, "the type that the getter gives"),
        (r#"_symbol "x" : (unit -> string) * (string -> unit);"#, 32, "cannot hold a value of this type"),
        (r#"(_import "f" : unit -> unit)"#, 36, "`;`"),
        (&many, 23, "the limit is 15"),
        (r#"_const "ENOSUCH""#, 16, "has no constant `ENOSUCH`"),
        (r#"_size "struct none""#, 15, "has no type `struct none`"),
        (r#"_field "struct stat.none""#, 16, "has no field `struct stat.none`"),
        (r#"0 : _type "struct stat""#, 19, "has no scalar type `struct stat`"),
        (r#"let val cast = _prim "c_to_int" : 'a -> int in cast "" end"#, 56, "needs a known integer or pointer type"),
        (r#"_type "int""#, 9, "stands for a type"),
    ] {
        let project = Project::new(&[("basis/it.sml", &format!("val f = {source}"))]);
        as_library(&project, "check basis").ends(1, &[&format!("it.sml:1:{column}"), message]);
    }
}

#[test]
fn a_program_has_none_of_the_librarys_forms() {
    let project = Project::new(&[("main.sml", "fun f _size _type' = size\nval n = f () 1 2 3")]);
    project.modc("check main.sml").succeeds();
    let forms = [(r#"_import "sin" : real -> real;"#, "`allowFFI true`"), (r#"_const "EINTR""#, "is not supported")];
    for (form, message) in forms {
        project.write("main.sml", format!("val it = {form}"));
        project.modc("check main.sml").ends(1, &["main.sml:1:10", message]);
    }
}

#[test]
fn the_library_gets_the_constants_of_the_target() {
    let project = Project::new(&[
        ("basis/it.sml", r#"fun leave () : unit = (_prim "exit" : int -> unit) (_size "struct stat")"#),
        ("main.sml", "val () = leave ()"),
    ]);
    // One cache serves both.
    for (target, size) in [("x86_64", "exit(144)"), ("aarch64", "exit(128)"), ("x86_64", "exit(144)")] {
        let code = as_library(&project, &format!("emit defun main.sml --target {target}")).succeeds();
        assert!(code.contains(size), "{target}:\n{code}");
    }
}

#[test]
fn the_interpreter_ignores_the_target() {
    let project = Project::new(&[("main.sml", r#"val () = print (Bool.toString (OS.FileSys.isDir "."))"#)]);
    assert_eq!(project.modc("run --interpret main.sml --target aarch64").succeeds(), "true");
}

#[test]
fn local_time_follows_the_zone() {
    let source = r#"
        fun show seconds =
          let val time = Time.fromSeconds seconds val date = Date.fromTimeLocal time
          in print (Date.fmt "%H:%M %Z " date ^ Bool.toString (valOf (Date.isDst date)) ^ " "
                    ^ Bool.toString (Date.toTime date = time) ^ "\n") end
        val () = app show [0, 1000000000]"#;
    let project = Project::new(&[("main.sml", source)]);
    let printed = run(project.modc_command("run main.sml").env("TZ", "AAA3:30BBB,M3.2.0,M11.1.0")).succeeds();
    assert_eq!(printed, "20:30 AAA false true\n23:16 BBB true true\n");
}

#[test]
fn the_interpreter_says_what_it_lacks() {
    let source = r#"
        val () = ignore (Posix.Process.fork ()) handle OS.SysErr (_, SOME e) => print (OS.errorName e)
        val () = Posix.Process.exec ("/bin/true", ["true"])"#;
    let ended = Project::new(&[("main.sml", source)]).modc("run --interpret main.sml");
    ended.ends(1, &["the interpreter cannot replace itself with another program"]);
    assert_eq!(ended.stdout, b"nosys");
}

/// glibc warns of the functions that need its shared libraries even in a static program. Only the system's
/// databases may use those.
#[test]
fn all_that_the_library_imports_links_statically_and_silently() {
    let mut names = Vec::new();
    for file in crate::support::files_under(&repository().join("crates/modc-front-sml/basis")) {
        if file.to_string_lossy().ends_with("-db.sml") {
            continue;
        }
        let text = std::fs::read_to_string(file).unwrap();
        names.extend(text.split("_import \"").skip(1).map(|rest| rest.split('"').next().unwrap().to_owned()));
    }
    assert!(names.iter().any(|name| name == "readdir"));
    let project = Project::new(&[("main.c", "int main(void) { return 0; }")]);
    let wanted =
        names.iter().filter(|name| !name.starts_with("modc_")).map(|name| format!("-Wl,--require-defined={name}"));
    run(project.command("cc").args(["-static", "-Wl,--fatal-warnings", "main.c"]).args(wanted).arg("-lm")).succeeds();
}

#[test]
fn a_static_program_has_the_system_while_everything_moves() {
    let project = Project::copy_of("tests/cases/sml/basis-posix");
    run(project.modc_command("build main.sml").env("CC", "cc -static -Wl,--fatal-warnings")).succeeds();
    let printed = run(project.command(project.path("a.out")).env("MODC_GC_STRESS", "1")).succeeds();
    assert_eq!(printed.as_bytes(), project.read("expected"));
}
