//! Programs for the other processor. The cases and generated programs run there too.

use modc_driver::Target;

use crate::support::{Project, other_target, run};

const PROJECT: &str = "tests/projects/foreign";

/// The `e_machine` of an ELF file.
fn machine(object: &[u8]) -> u16 {
    u16::from_le_bytes([object[18], object[19]])
}

fn other() -> String {
    format!("--target {}", other_target())
}

#[test]
fn objects_and_listings_are_for_the_target() {
    let project = Project::copy_of(PROJECT);
    // One cache serves both, and holds the library's objects.
    for (target, wanted) in [("aarch64-unknown-linux-gnu", 183), ("x86_64", 62), ("aarch64-linux-gnu", 183)] {
        project.modc(&format!("compile c.mod --verify --target {target}")).succeeds();
        project.modc(&format!("compile main.mod --verify --target {target}")).succeeds();
        assert_eq!([machine(&project.read("c.o")), machine(&project.read("main.o"))], [wanted; 2]);
    }
    assert!(project.modc("emit asm main.mod --target aarch64").succeeds().contains("x29, x30"));
    project.write("main.mod", "import List\ndo println (List.rev [1, 2])");
    assert_eq!(project.modc("run main.mod").succeeds(), "[2, 1]\n");
    project.modc("compile main.mod --target aarch64-apple-darwin").ends(2, &["choose x86_64-unknown-linux-gnu or"]);
}

#[test]
fn run_uses_qemu_and_link_takes_the_target_from_the_objects() {
    let project = Project::new(&[("main.mod", "do println (1 + 2)\ndo raise Failure \"x\"")]);
    project.modc(&format!("compile main.mod {}", other())).succeeds();
    project.modc("link main.o").succeeds();
    for ended in [run(&mut project.emulated("a.out")), project.modc(&format!("run main.mod {}", other()))] {
        assert_eq!(ended.stdout, b"3\n");
        ended.ends(1, &["raised at main.mod:2"]);
    }
}

#[test]
fn a_missing_or_wrong_tool_is_named() {
    let project = Project::new(&[("main.mod", "do println 1")]);
    let (line, platform) = (format!("run main.mod {}", other()), other_target().platform());
    let without_tools = || run(project.modc_command(&line).env("PATH", "").env_remove("CC"));
    without_tools().ends(1, &[&format!("`{}` was not found", platform.c_compiler()), "apt install gcc-"]);
    project.modc(&format!("{line} --cc cc")).ends(1, &[&format!("must be for {}", platform.name())]);
    project.modc(&line).succeeds();
    without_tools().ends(1, &[&format!("`qemu-{}` was not found", platform.processor()), "apt install qemu-user"]);
}

#[test]
fn c_is_called_with_every_type_and_the_basis_knows_the_machine() {
    let (project, other) = (Project::copy_of("tests/projects/ffi"), other());
    project.modc(&format!("build main.mlb helpers.c {other}")).succeeds();
    for stress in ["0", "1"] {
        let printed = run(project.emulated("a.out").env("MODC_GC_STRESS", stress)).succeeds();
        assert_eq!(printed.as_bytes(), project.read("expected"), "{printed}");
    }
    project.write("arch.sml", "open MLton.Platform.Arch val () = print (toString host)");
    let (name, wrong) = if other_target() == Target::Aarch64 { ("ARM64", "amd64") } else { ("AMD64", "arm64") };
    project.modc(&format!("mlton -target-link-opt {wrong} -bad -target {} arch.sml", other_target())).succeeds();
    assert_eq!(run(&mut project.emulated("arch")).succeeds(), name);
}

#[test]
fn c_calls_back_in_an_executable_and_in_both_kinds_of_library() {
    let (project, other) = (Project::copy_of("tests/projects/callbacks"), other());
    let check = |project: &Project| {
        for stress in ["0", "1"] {
            let printed = run(project.emulated("a.out").env("MODC_GC_STRESS", stress)).succeeds();
            assert_eq!(printed.as_bytes(), project.read("expected"), "{printed}");
        }
    };
    project.modc(&format!("build main.mlb helpers.c --export-header exports.h {other}")).succeeds();
    check(&project);
    let mut libraries = Project::copy_of("tests/projects/libraries");
    libraries.cache.clone_from(&project.cache);
    libraries.modc(&format!("build left.mlb --library -o libleft.a {other}")).succeeds();
    libraries.modc(&format!("build right.mod relay.c --library -o libright.so {other}")).succeeds();
    let arguments = ["-O2", "-pthread", "host.c", "libleft.a", "./libright.so", "-lm"];
    run(libraries.command(other_target().platform().c_compiler()).args(arguments)).succeeds();
    check(&libraries);
    run(libraries.emulated("a.out").arg("raise")).ends(1, &["`left_misbehave`, which raised", "Fail: on purpose"]);
}

#[test]
fn every_kind_of_executable_collects_raises_and_overflows() {
    let project = Project::new(&[("main.mod", crate::linkers::PROGRAM)]);
    let pages = ["65536", "16384", "4096"].into_iter().cycle();
    for (kind, page) in ["-pie", "-no-pie", "-static", "-static-pie", "-fuse-ld=gold"].into_iter().zip(pages) {
        project
            .modc(&format!("build main.mod {} --link-opt {kind} --link-opt -Wl,--fatal-warnings,-z,text", other()))
            .succeeds();
        let mut program = project.emulated("a.out");
        program.envs((other_target() == Target::Aarch64).then_some(("QEMU_PAGESIZE", page)));
        let ended = run(program.envs([("MODC_GC_STRESS", "1"), ("MODC_STACK_LIMIT", "1M")]));
        assert_eq!(ended.stdout, b"(1001, Some \"end\", true, OutOfBounds)\n", "{kind}");
        ended.ends(1, &["stack overflow"]);
    }
}

#[test]
fn targets_do_not_mix() {
    let (project, other) = (Project::copy_of(PROJECT), other());
    project.modc("compile c.mod").succeeds();
    project.modc("compile main.mod").succeeds();
    project.modc(&format!("compile c.mod {other}")).succeeds();
    project.modc("link main.o c.o").ends(1, &["c.o was compiled with", &other]);
    project.modc("compile main.mod").ends(1, &["c.modsum was compiled with", &other]);
}
