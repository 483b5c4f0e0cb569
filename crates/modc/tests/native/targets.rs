//! Objects for another processor.

use crate::support::Project;

const PROJECT: &str = "tests/projects/foreign";
const AARCH64: &str = "--target aarch64-unknown-linux-gnu";

/// The `e_machine` of an ELF file.
fn machine(object: &[u8]) -> u16 {
    u16::from_le_bytes([object[18], object[19]])
}

#[test]
fn objects_and_listings_are_for_the_target() {
    let project = Project::copy_of(PROJECT);
    // One cache serves both, and holds the library's objects.
    for (flag, wanted) in [(AARCH64, 183), ("", 62), ("--target aarch64-linux-gnu", 183)] {
        project.modc(&format!("compile c.mod --verify {flag}")).succeeds();
        project.modc(&format!("compile main.mod --verify {flag}")).succeeds();
        assert_eq!([machine(&project.read("c.o")), machine(&project.read("main.o"))], [wanted; 2]);
    }
    assert!(project.modc(&format!("emit asm main.mod {AARCH64}")).succeeds().contains("x29, x30"));
    project.write("main.mod", "import List\ndo println (List.rev [1, 2])");
    assert_eq!(project.modc("run main.mod").succeeds(), "[2, 1]\n");
}

#[test]
fn no_executable_is_made_without_a_runtime() {
    let project = Project::new(&[("main.mod", "do println 1")]);
    project.modc(&format!("compile main.mod {AARCH64}")).succeeds();
    for line in [&format!("build main.mod {AARCH64}"), &format!("run main.mod {AARCH64}"), "link main.o"] {
        project.modc(line).ends(1, &["cannot make an executable for aarch64-unknown-linux-gnu"]);
    }
    assert!(!project.path("a.out").exists());
    project.modc("compile main.mod --target aarch64-apple-darwin").ends(2, &["choose x86_64-unknown-linux-gnu or"]);
}

#[test]
fn targets_do_not_mix() {
    let project = Project::copy_of(PROJECT);
    project.modc("compile c.mod").succeeds();
    project.modc("compile main.mod").succeeds();
    project.modc(&format!("compile c.mod {AARCH64}")).succeeds();
    project.modc("link main.o c.o").ends(1, &["c.o was compiled with", AARCH64]);
    project.modc("compile main.mod").ends(1, &["c.modsum was compiled with", AARCH64]);
}
