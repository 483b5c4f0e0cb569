//! Each `SIGSEGV` but that of a stack overflow does what it would to a C program.

use std::os::unix::process::ExitStatusExt;

use crate::support::Project;

const SIGSEGV: i32 = 11;

const HELPERS: &str = r#"
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>
static void handle(int signal) { _exit(70 + signal); }
__attribute__((constructor)) static void prepare(void) {
    if (getenv("HANDLE")) signal(SIGSEGV, handle);
    if (getenv("IGNORE")) signal(SIGSEGV, SIG_IGN);
}
void provoke(void) {
    if (getenv("SEND")) kill(getpid(), SIGSEGV); else *(volatile int *)8 = 0;
}
"#;

#[test]
fn a_signal_or_a_fault_in_c_is_not_swallowed() {
    let source = "foreign provoke : void -> void\ndo println 1\ndo provoke ()\ndo println 2";
    let project = Project::new(&[("main.mod", source), ("helpers.c", HELPERS)]);
    let script = "cc -c helpers.c; ar rcs libhelpers.a helpers.o";
    assert!(project.command("sh").args(["-ec", script]).status().unwrap().success());
    project.modc("build main.mod -L . -l helpers").succeeds();
    for (settings, ending, printed) in [
        ("SEND=1", (None, Some(SIGSEGV)), "1\n"),
        ("SEND=1 HANDLE=1", (Some(70 + SIGSEGV), None), "1\n"),
        ("SEND=1 IGNORE=1", (Some(0), None), "1\n2\n"),
        ("", (None, Some(SIGSEGV)), "1\n"),
        ("HANDLE=1", (Some(70 + SIGSEGV), None), "1\n"),
        ("IGNORE=1", (None, Some(SIGSEGV)), "1\n"),
    ] {
        let line = format!("ulimit -c 0; exec env {settings} ./a.out");
        let output = project.command("sh").args(["-c", &line]).output().unwrap();
        assert_eq!((output.status.code(), output.status.signal()), ending, "{settings}");
        assert_eq!(output.stdout, printed.as_bytes(), "{settings}");
    }
}
