//! The manual, which `tests/docs` runs. Two pages use the example compiler, so `cargo build -p tiny` must have run.

use crate::support::{Project, repository, run};

/// The status and the report of `tests/docs`.
fn check(project: &Project, pages: &[&str]) -> (Option<i32>, String) {
    let mut command = project.command(repository().join("tests/docs"));
    let ended = run(command.args(["--modc", env!("CARGO_BIN_EXE_modc")]).args(pages));
    (ended.status, format!("{}{}", String::from_utf8_lossy(&ended.stdout), ended.stderr))
}

#[test]
fn every_page_does_what_it_shows() {
    let (status, report) = check(&Project::new(&[]), &[]);
    assert_eq!(status, Some(0), "{report}");
}

#[test]
fn a_wrong_page_fails_at_its_lines() {
    let page = "[link](#nowhere)\n```console\n$ echo one\ntwo\n```\n```sml\nval n : int = ()\n```\n";
    let (status, report) = check(&Project::new(&[("page.md", page)]), &["page.md"]);
    assert_eq!(status, Some(1), "{report}");
    for failure in ["page.md:1: the link", "page.md:3: `echo one` prints", "page.md:6: this does not pass"] {
        assert!(report.contains(failure), "{report}");
    }
}
