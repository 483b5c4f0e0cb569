//! The report's count of indirect calls, held against the machine code and against what the processor executes.

use std::collections::BTreeSet;

use crate::support::{Project, modules, run};

/// A higher-order loop in `Repeat`, given two lambdas by `Main`. Its argument is the number of iterations.
const LOOP: &str = "tests/projects/loop";
const ITERATIONS: u64 = 100_000;

/// Builds the loop, and gives the indirect calls that the report counts and that `objdump` shows.
fn indirect_calls(project: &Project, flags: &str) -> (u64, u64) {
    let report = project.report(&format!("build main.mod {flags}"));
    let names: BTreeSet<_> = [modules(&report, "compiled"), modules(&report, "cached")].concat().into_iter().collect();
    let of_a_module = |symbol: &str| {
        names.iter().any(|name| symbol.strip_prefix(name).is_some_and(|rest| rest.starts_with(['.', '$'])))
    };
    let listing = run(project.command("objdump").args(["-d", "--no-show-raw-insn", "a.out"])).succeeds();
    let (mut inside, mut instructions, mut indirect) = (false, 0, 0);
    for line in listing.lines() {
        if let Some((_, symbol)) = line.strip_suffix(">:").and_then(|line| line.split_once(" <")) {
            inside = of_a_module(symbol);
        } else if inside {
            instructions += 1;
            let words: Vec<_> = line.split_whitespace().collect();
            let is_branch = |word: &str| word.starts_with("call") || word.starts_with("jmp");
            let on_x86 = |pair: &[&str]| is_branch(pair[0]) && pair[1].starts_with('*');
            indirect += words.windows(2).filter(|pair| on_x86(pair) || matches!(pair[0], "blr" | "br")).count() as u64;
        }
    }
    assert!(instructions > 20, "the modules' code is not in the listing");
    (report["calls"]["indirect"].as_u64().unwrap(), indirect)
}

/// The indirect branches that the program executes because of its iterations, as Cachegrind counts them.
fn indirect_branches(project: &Project) -> u64 {
    let executed = |iterations: u64| {
        let mut valgrind = project.command("valgrind");
        valgrind.args(["--tool=cachegrind", "--cache-sim=no", "--branch-sim=yes", "--cachegrind-out-file=counts"]);
        run(valgrind.args(["./a.out", &iterations.to_string()])).succeeds();
        let counts = String::from_utf8(project.read("counts")).unwrap();
        let row = |name| counts.lines().find_map(|line| line.strip_prefix(name)).unwrap().split_whitespace();
        row("events:").zip(row("summary:")).find(|(event, _)| *event == "Bi").unwrap().1.parse::<u64>().unwrap()
    };
    executed(2 * ITERATIONS).saturating_sub(executed(ITERATIONS))
}

#[test]
fn with_the_analysis_the_loop_has_no_indirect_branch() {
    for flags in ["--cfa 0cfa", "--cfa auto", "--scope program"] {
        let project = Project::copy_of(LOOP);
        assert_eq!(indirect_calls(&project, flags), (0, 0), "{flags}");
        assert!(indirect_branches(&project) < 100, "{flags}");
    }
}

#[test]
fn without_the_analysis_every_iteration_has_one() {
    let project = Project::copy_of(LOOP);
    let (reported, shown) = indirect_calls(&project, "--cfa none");
    assert!(reported > 0);
    assert_eq!(reported, shown);
    assert!(indirect_branches(&project) >= 2 * ITERATIONS - 100);
}

#[test]
fn count_calls_reports_what_ran() {
    let project = Project::copy_of(LOOP);
    let indirect = |analysis: &str| {
        let ended = project.modc(&format!("run main.mod --count-calls --cfa {analysis} -- 1000"));
        ended.ends(0, &["calls: direct=", " dispatched=", " table=", " indirect="]);
        ended.stderr.rsplit_once("indirect=").unwrap().1.trim().parse::<u64>().unwrap()
    };
    assert_eq!(indirect("0cfa"), 0);
    assert!(indirect("none") >= 2000);
}

#[test]
fn code_that_the_program_cannot_reach_is_not_counted() {
    let project = Project::copy_of(LOOP);
    let before = project.report("build main.mod --cfa none")["calls"].clone();
    project.edit("repeat.mod", "export times", "export times, unused\nfun unused f g = f (g 1) + g (f 2)");
    assert_eq!(project.report("build main.mod --cfa none")["calls"], before);
}
