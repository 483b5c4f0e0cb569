//! `modc repl`, fed from a file or typed at.

use std::fs::File;

use crate::support::{Ended, Project, repository, run};

fn session(project: &Project, line: &str, input: &str, variables: &[(&str, &str)]) -> Ended {
    project.write("input", input);
    run(project.modc_command(line).envs(variables.iter().copied()).stdin(File::open(project.path("input")).unwrap()))
}

/// In a transcript the lines that start with `- ` are the input, those with `! ` are among the messages in that order, and
/// the others are the output.
fn replay(project: &Project, line: &str, name: &str, variables: &[(&str, &str)]) {
    let transcript = std::fs::read_to_string(repository().join("tests/repl").join(name)).unwrap();
    let marked = |mark: &'static str| transcript.lines().filter_map(move |line| line.strip_prefix(mark));
    let ended = session(project, line, &marked("- ").collect::<Vec<_>>().join("\n"), variables);
    let output: Vec<_> = transcript.lines().filter(|line| !line.starts_with("- ") && !line.starts_with("! ")).collect();
    assert_eq!(ended.succeeds(), output.join("\n") + "\n", "{name}:\n{}", ended.stderr);
    marked("! ").fold(&*ended.stderr, |rest, text| {
        rest.split_once(text).unwrap_or_else(|| panic!("{name} lacks {text:?}:\n{}", ended.stderr)).1
    });
}

/// They share a project, since the first session has the library compiled.
#[test]
fn sessions_go_as_their_transcripts() {
    let project = Project::new(&[
        ("app.mlb", "$(SML_LIB)/basis/basis.mlb local hidden.sml in counter.sml end"),
        ("hidden.sml", "val count = ref 0 val () = print \"loaded\\n\""),
        ("counter.sml", "structure Counter = struct fun next () = (count := !count + 1; !count) end"),
        ("outer.sml", "val first = 1;\nuse \"inner.sml\";\nval third = second + 1"),
        ("inner.sml", "val second = first + 1"),
        ("faulty.sml", "val fine = 1;\nval wrong = fine + \"a\""),
        ("more.mlb", "$(SML_LIB)/basis/basis.mlb more.sml"),
        ("more.sml", "val more = 7"),
        ("tools.mod", "fun twice f x = f (f x)"),
        ("triple.c", "long triple(long n) { return 3 * n; }"),
    ]);
    replay(&project, "repl", "values.txt", &[("MODC_GC_STRESS", "1")]);
    replay(&project, "repl", "faults.txt", &[("MODC_STACK_LIMIT", "8M")]);
    project.write("arguments", "repl app.mlb --c-file triple.c --default-ann 'allowFFI true'");
    replay(&project, "@arguments", "files.txt", &[]);

    let ended =
        session(&project, "repl", "print \"a\"; val () = OS.Process.exit OS.Process.failure; print \"b\";", &[]);
    assert_eq!((ended.status, &*ended.stdout), (Some(1), &b"aval it = () : unit\n"[..]));
    let import = |name| format!("structure T = _import \"{name}\" : sig val twice : ('a -> 'a) -> 'a -> 'a end;");
    let mixed = session(&project, "repl", &format!("{} {} T.twice Int.abs ~7;", import("Tool"), import("Tools")), &[]);
    assert!(mixed.stderr.contains("did you mean `Tools`?"), "{}", mixed.stderr);
    assert!(mixed.succeeds().ends_with("val it = 7 : int\n"), "{}", mixed.stderr);
    session(&project, "repl faulty.sml", "1;", &[]).ends(1, &["faulty.sml:2:20"]);

    let mut terminal = project.command("python3");
    run(terminal.arg(repository().join("tests/repl/terminal")).arg(env!("CARGO_BIN_EXE_modc"))).succeeds();
}

#[test]
fn what_cannot_be_a_session_is_refused() {
    let project = Project::new(&[("main.mod", "")]);
    project.modc("repl main.mod").ends(2, &["only Standard ML"]);
    project.modc("repl --scope program").ends(2, &["never a whole program"]);
    project.modc("repl absent.sml").ends(1, &["cannot read absent.sml"]);
}
