//! Programs under the system's limits on memory.

use crate::support::{Ended, Project, run};

/// Keeps so many megabytes alive while it replaces them, a megabyte at a time: as lists, as large arrays, or as both.
const HOLD: &str = r#"
val (shape, megabytes) =
  case CommandLine.arguments () of [shape, size] => (shape, valOf (Int.fromString size)) | _ => raise Match
datatype block = Cells of int list | Large of int array
fun cells (0, list) = list | cells (n, list) = cells (n - 1, n :: list)
fun block i =
  if shape = "lists" orelse shape = "both" andalso i mod 2 = 0 then Cells (cells (1048576 div 24, []))
  else Large (Array.array (1048576 div 8, i))
fun size (Cells list) = 24 * length list | size (Large array) = 8 * Array.length array
val held = Array.tabulate (megabytes, block)
val () = Array.modifyi (block o #1) held
val () = Array.modifyi (block o #1) held
val () = print (Int.toString ((Array.foldl (fn (block, sum) => size block + sum) 0 held + 524288) div 1048576))
"#;

fn shell(project: &Project, line: &str) -> Ended {
    run(project.command("sh").args(["-ec", line]))
}

#[test]
fn a_small_program_needs_little() {
    let project = Project::new(&[("main.mod", "do println \"hello\"")]);
    project.modc("build main.mod").succeeds();
    for limit in ["-d 4000", "-d 60000", "-d 1000000", "-v 40000", "-v 1000000"] {
        assert_eq!(shell(&project, &format!("ulimit {limit}; ./a.out")).succeeds(), "hello\n", "{limit}");
    }
    shell(&project, "ulimit -d 900; ./a.out").ends(1, &["out of memory"]);
}

#[test]
fn the_heap_may_take_three_tenths_of_a_limit() {
    let project = Project::new(&[("main.sml", HOLD)]);
    project.modc("build main.sml").succeeds();
    for (limit, fits, exceeds) in [("-v 307200", 82, 110), ("-d 307200", 85, 110), ("-v 81920", 18, 30)] {
        for shape in ["lists", "arrays", "both"] {
            let hold = |megabytes| shell(&project, &format!("ulimit {limit}; ./a.out {shape} {megabytes}"));
            assert_eq!(hold(fits).succeeds(), fits.to_string(), "{limit} {shape}");
            hold(exceeds).ends(1, &["the heap is exhausted"]);
        }
    }
}

#[test]
fn the_stack_may_take_a_quarter_of_a_limit() {
    let source = "fun deep n = if n == 0 then 0 else deep (n - 1) / 2 + n % 2\n\
                  do println (deep 1000000)\n\
                  do println (deep 100000000)";
    let project = Project::new(&[("main.mod", source)]);
    project.modc("build main.mod").succeeds();
    for limit in ["-v 300000", "-d 300000"] {
        let ended = shell(&project, &format!("ulimit {limit}; ./a.out"));
        ended.ends(1, &["stack overflow"]);
        assert_eq!(ended.stdout, b"0\n");
    }
}

/// Sends a program's reads of the system's files to a tree in the current folder.
const MOCK: &str = r#"
#include <fcntl.h>
#include <string.h>
int open(const char *path, int flags, ...) {
    int is_mocked = !strncmp(path, "/proc/self/", 11) || !strncmp(path, "/sys/", 5);
    return openat(AT_FDCWD, path + is_mocked, flags, 0666);
}
"#;

#[test]
fn the_heap_keeps_within_an_outer_control_group() {
    let project = Project::new(&[
        ("main.sml", HOLD),
        ("mock.c", MOCK),
        ("proc/self/cgroup", "4:memory:/outer/inner\n"),
        ("proc/self/mountinfo", "9 1 0:9 / /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory\n"),
        ("sys/fs/cgroup/memory/outer/memory.limit_in_bytes", "104857600\n"),
    ]);
    project.modc("build main.sml").succeeds();
    shell(&project, "cc -shared -fPIC mock.c -o mock.so").succeeds();
    assert_eq!(shell(&project, "./a.out lists 40").succeeds(), "40");
    assert_eq!(shell(&project, "LD_PRELOAD=./mock.so ./a.out lists 28").succeeds(), "28");
    shell(&project, "LD_PRELOAD=./mock.so ./a.out lists 40").ends(1, &["the heap is exhausted"]);
}
