//! The parts of the Basis Library that need a real process, and so cannot be cases, which the interpreter runs too.

use std::process::Stdio;

use crate::support::{Project, run};

fn prints_expected(folder: &str, main: &str) {
    let project = Project::copy_of(folder);
    project.modc(&format!("build {main} --verify")).succeeds();
    for stress in ["0", "1"] {
        let printed = run(project.command(project.path("a.out")).env("MODC_GC_STRESS", stress)).succeeds();
        assert_eq!(printed.as_bytes(), project.read("expected"), "{printed}");
    }
}

#[test]
fn sockets_talk_to_each_other() {
    prints_expected("tests/projects/network", "main.sml");
}

#[test]
fn a_process_has_users_locks_terminals_and_limits() {
    prints_expected("tests/projects/system", "main.mlb");
}

#[test]
fn the_log_gets_its_name_and_plain_messages() {
    let project = Project::copy_of("tests/projects/syslog");
    run(project.command("sh").args(["-ec", "cc -c log.c; ar rcs liblog.a log.o"])).succeeds();
    project.modc("build main.sml -L . -l log").succeeds();
    assert_eq!(project.output(), "open 3 128\nname1 4 100%s\nclose\n");
}

const BUFFERING: &str = r#"
    fun mark () = TextIO.output (TextIO.stdErr, "|")
    fun write mode =
      ( TextIO.StreamIO.setBufferMode (TextIO.getOutstream TextIO.stdOut, mode)
      ; TextIO.output (TextIO.stdOut, "a\n"); mark (); TextIO.output1 (TextIO.stdOut, #"b"); mark (); print "c"; mark () )
    val () = app write [IO.BLOCK_BUF, IO.LINE_BUF, IO.NO_BUF]"#;

#[test]
fn standard_output_follows_its_buffer_mode() {
    let project = Project::new(&[("main.sml", BUFFERING)]);
    project.modc("build main.sml").succeeds();
    assert_eq!(run(project.command("sh").args(["-c", "./a.out 2>&1"])).succeeds(), "||a\nbc|a\n||bc|a\n|b|c|");
}

#[test]
fn a_failed_write_to_standard_output_can_be_caught() {
    let caught = r#"handle IO.Io {name = "<stdout>", cause = OS.SysErr (text, _), ...} => raise Fail text"#;
    for write in [r#"print "x""#, r#"(TextIO.output (TextIO.stdOut, "x"); TextIO.flushOut TextIO.stdOut)"#] {
        let project = Project::new(&[("main.sml", &format!("val () = {write} {caught}"))]);
        project.modc("build main.sml").succeeds();
        run(project.command("sh").args(["-c", "./a.out >/dev/full"])).ends(1, &["Fail: No space left"]);
        for (line, status) in [("./a.out", 141), ("trap '' PIPE; ./a.out", 1)] {
            let (_, writer) = std::io::pipe().unwrap();
            let ended = project.command("sh").args(["-c", line]).stdout(Stdio::from(writer)).output().unwrap();
            let is_caught = String::from_utf8_lossy(&ended.stderr).contains("Fail: Broken pipe");
            assert_eq!((ended.status.code(), is_caught), (Some(status), status == 1), "{write}: {line}");
        }
    }
}
