//! The example language, compiled in two modules by separate processes.

use std::fs;
use std::path::Path;
use std::process::Command;

use tempfile::TempDir;

fn demo() -> TempDir {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("range.tiny"), include_str!("../demo/range.tiny")).unwrap();
    fs::write(folder.path().join("main.tiny"), include_str!("../demo/main.tiny")).unwrap();
    folder
}

/// Standard output, or after status 1 standard error.
fn run(folder: &TempDir, program: impl AsRef<Path>, line: &str) -> Result<String, String> {
    let ended = Command::new(program.as_ref()).args(line.split_whitespace()).current_dir(folder).output().unwrap();
    let [stdout, stderr] = [ended.stdout, ended.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(matches!(ended.status.code(), Some(0 | 1)), "{stderr}");
    if ended.status.success() { Ok(stdout) } else { Err(stderr) }
}

fn tiny(folder: &TempDir, line: &str) -> Result<String, String> {
    run(folder, env!("CARGO_BIN_EXE_tiny"), line)
}

#[test]
fn a_client_needs_only_a_summary_and_has_no_indirect_calls() {
    let folder = demo();
    assert_ne!(tiny(&folder, "compile range.tiny").unwrap(), "range: 0 indirect calls\n");
    fs::remove_file(folder.path().join("range.tiny")).unwrap();
    assert_eq!(tiny(&folder, "compile main.tiny range.summary").unwrap(), "main: 0 indirect calls\n");
    tiny(&folder, "link demo range.object main.object").unwrap();
    let expected = format!("{}\n{}\n", (1..=20).product::<i64>(), (0..10_000_000).step_by(7).sum::<i64>());
    assert_eq!(run(&folder, folder.path().join("demo"), ""), Ok(expected));
}

#[test]
fn an_exception_in_copied_code_names_its_own_source() {
    let folder = demo();
    fs::write(folder.path().join("main.tiny"), "(range.sum (lambda (i) (< i 1)) 0 3)").unwrap();
    for line in ["compile range.tiny", "compile main.tiny range.summary", "link demo range.object main.object"] {
        tiny(&folder, line).unwrap();
    }
    let said = run(&folder, folder.path().join("demo"), "").unwrap_err();
    assert!(said.contains("TypeError") && said.contains("range.tiny:8:27"), "{said}");
}

#[test]
fn faults_are_reported() {
    let folder = demo();
    tiny(&folder, "compile range.tiny").unwrap();
    for (source, expected) in [
        ("(print 1", "main.tiny:1:1: this `(` is never closed"),
        ("é)", "main.tiny:1:2: this `)` closes nothing"),
        (&"(".repeat(100_000), "nested too deeply"),
        ("\n (if 1 2)", "main.tiny:2:2: this form"),
        ("(+ 1)", "main.tiny:1:1: Add takes 2 operands"),
        ("(print x)", "main.x is used before it is defined"),
        ("(range.product 1)", "lacks range.product"),
        ("(list.map 1)", "the summary of list is missing"),
    ] {
        fs::write(folder.path().join("main.tiny"), source).unwrap();
        let said = tiny(&folder, "compile main.tiny range.summary").unwrap_err();
        assert!(said.contains(expected), "{said}");
    }
    assert!(tiny(&folder, "compile main.tiny range.object").unwrap_err().starts_with("range.object: this is no"));
}
