//! What a compiled program says of where it failed, and of its collector's work.

use std::process::Command;

use crate::support::{Project, modules, other_target, run};

pub const PROJECT: &str = "tests/projects/backtrace";

const TOP: &str = "Main (top level) at main.sml:42:31";

/// Each way to fail, the first line of its report, and its backtrace without the top level. The first place is the
/// first in that.
const FAILURES: [(&str, &str, &[&str]); 9] = [
    (
        "deep",
        "uncaught exception Empty",
        &[
            "Std.Basis.List.List.hd",
            "Util.Util.first at util.sml:3:20",
            "Main.count at main.sml:7:19",
            "Main.count at main.sml:8:19",
            "... the line above, 999 more times",
            "Main.main at main.sml:29:23",
        ],
    ),
    ("functor", "uncaught exception Missing #\"a\"", &["Main/S.get at set.sml:7:48", "Main.main at main.sml:31:27"]),
    (
        "clone",
        "uncaught exception Option",
        &[
            "Std.Basis.Option.Option.valOf",
            "Main.main/fn1 at main.sml:32:43",
            "Util.Util.walk at util.sml:6:9",
            "Util.Util.walk at util.sml:6:15",
            "Util.Util.walk at util.sml:6:15",
            "Main.main at main.sml:32:24",
        ],
    ),
    (
        "again",
        "uncaught exception Empty",
        &[
            "Std.Basis.List.List.hd",
            "Util.Util.first at util.sml:3:20",
            "Main.count at main.sml:7:19",
            "Main.count at main.sml:8:19",
            "Main.main/fn2 at main.sml:33:46",
            "Main.guarded at main.sml:13:17",
            "Main.main at main.sml:33:24",
        ],
    ),
    (
        "passed",
        "uncaught exception Io: openIn \"absent\" failed with SysErr: No such file or directory",
        &["Std.Basis.TextIo.TextIO.openIn", "Main.main at main.sml:34:35"],
    ),
    (
        "returned",
        "uncaught exception Stop 7",
        &["Main.search at main.sml:16:34", "Main.attempt at main.sml:19:18", "Main.main at main.sml:36:27"],
    ),
    ("library", "uncaught exception Empty", &["Std.Basis.List.List.map", "Main.main at main.sml:37:30"]),
    ("service", "uncaught exception Div", &["Std.Basis.IntInf.IntInf.divide", "Main.main at main.sml:38:45"]),
    (
        "marked",
        "uncaught exception Empty",
        &[
            "Std.Basis.List.List.hd",
            "Util.Util.first at util.sml:3:20",
            "Main.build at main.sml:26:23",
            "Main.build at main.sml:27:27",
            "... the line above, 299 more times",
            "Main.main at main.sml:40:25",
        ],
    ),
];

fn first_lines(headline: &str, calls: &[&str]) -> String {
    format!("{headline}\n  raised at {}\n", calls.iter().find_map(|call| call.split_once(" at ")).unwrap().1)
}

fn whole_report(headline: &str, calls: &[&str]) -> String {
    let lines: String = calls.iter().map(|call| format!("  {call}\n")).collect();
    format!("{}backtrace, from the innermost call:\n{lines}", first_lines(headline, calls))
}

#[track_caller]
fn said(command: &mut Command) -> String {
    let ended = run(command);
    ended.ends(1, &[]);
    ended.stderr
}

fn check_failures(program: impl Fn() -> Command) {
    for (how, headline, calls) in FAILURES {
        assert_eq!(said(program().arg(how)), first_lines(headline, calls), "{how}");
        let traced = said(program().arg(how).env("MODC_BACKTRACE", "1").env("MODC_GC_STRESS", "1"));
        assert_eq!(traced, whole_report(headline, &[calls, &[TOP]].concat()), "{how}");
    }
    let overflow =
        |variable| said(program().arg("overflow").env("MODC_STACK_LIMIT", "1M").env("MODC_BACKTRACE", variable));
    let (short, long) = (overflow("0"), overflow("1"));
    let lines: Vec<&str> = short.lines().collect();
    assert!(matches!(lines[..], [first, _] if first.starts_with("stack overflow: ")), "{short}");
    assert!(["10", "11"].iter().any(|line| lines[1].starts_with(&format!("  reached at main.sml:{line}:"))), "{short}");
    assert!(long.starts_with(&short) && long.ends_with(&format!("  Main.main at main.sml:30:27\n  {TOP}\n")), "{long}");
    let parts = ["Main.even at main.sml:10:40\n", "Main.odd at main.sml:11:17\n", "... the 2 lines above, "];
    assert!(parts.iter().all(|part| long.contains(part)) && long.lines().count() < 15, "{long}");
}

#[test]
fn a_failure_is_reported_at_the_users_line_and_with_its_calls_if_they_are_asked_for() {
    let project = Project::copy_of(PROJECT);
    project.modc("build main.mlb --verify").succeeds();
    check_failures(|| project.command(project.path("a.out")));
    // An exception that is returned from call to call pays for no backtrace.
    let search = project.modc("emit defun main.mlb --function search").succeeds();
    assert!(search.contains(", scalar\n") && !search.contains(" = pass "), "{search}");
    for (how, headline, calls) in FAILURES {
        assert_eq!(
            said(&mut project.modc_command(&format!("run --interpret main.mlb {how}"))),
            first_lines(headline, calls)
        );
    }

    // The two ends of a long backtrace, and what it leaves out, add up to the recursion's depth.
    let ragged = said(project.command(project.path("a.out")).arg("ragged").env("MODC_BACKTRACE", "1"));
    let calls = |line: &str| match line.split_whitespace().collect::<Vec<_>>()[..] {
        ["Main.ragged", ..] => 1,
        ["...", count, "more", "calls"] | ["...", "the", "line", "above,", count, ..] => count.parse().unwrap(),
        ["...", "the", lines, _, _, times, ..] => lines.parse::<usize>().unwrap() * times.parse::<usize>().unwrap(),
        _ => 0,
    };
    assert_eq!(ragged.lines().map(calls).sum::<usize>(), 5001, "{ragged}");
    assert!(ragged.lines().count() < 120 && ragged.ends_with(&format!("{TOP}\n")), "{ragged}");

    // A comment moves the lines of code that a client has inlined, and does not compile that client.
    project.edit("util.sml", "struct\n", "struct (* A comment *)\n\n");
    assert_eq!(modules(&project.report("build main.mlb --verify"), "compiled"), ["Util"]);
    assert!(said(project.command(project.path("a.out")).arg("deep")).ends_with("raised at util.sml:4:20\n"));
}

#[test]
fn the_other_processor_reports_the_same() {
    let project = Project::copy_of(PROJECT);
    project.modc(&format!("build main.mlb --target {}", other_target())).succeeds();
    check_failures(|| project.emulated("a.out"));
}

const MOD: &str = "import List
fun divide n = 100 / n
fun total numbers = 1 + List.length (List.map (fn n => 1 + divide n) numbers)
fun guarded f = try f () catch e => (println \"failed\"; raise e) end
do println (guarded (fn () => 1 + total [2, 1, 0]))
";

#[test]
fn every_analysis_and_scope_gives_the_same_calls() {
    let project = Project::new(&[("main.mod", MOD)]);
    let calls = [
        "Main.divide at main.mod:2:20",
        "Main.total/fn1 at main.mod:3:60",
        "Main.total at main.mod:3:38",
        "Main.do/1/fn1 at main.mod:5:35",
        "Main.guarded at main.mod:4:21",
        "Main (top level) at main.mod:5:13",
    ];
    for flags in ["", "--cfa none", "--scope module", "--scope program", "--link-opt=-s"] {
        let report = said(project.modc_command(&format!("run main.mod --verify {flags}")).env("MODC_BACKTRACE", "1"));
        let own: String =
            report.lines().filter(|line| !line.contains("Std.List")).map(|line| format!("{line}\n")).collect();
        assert_eq!(own, whole_report("uncaught exception: DivideByZero", &calls), "{flags}");
    }
}

const CAPTURING: &str = "exception Other
val saved : int SMLofNJ.Cont.cont list ref = ref []
fun down 0 = SMLofNJ.Cont.callcc (fn k => (saved := k :: !saved; 0)) + hd (map (fn _ => 1) (tl (!saved)))
  | down n = 1 + down (n - 1)
val () = print (Int.toString (1 + down 200 handle Other => 0))
";

#[test]
fn calls_that_a_continuation_has_moved_to_the_heap_are_shown() {
    let project = Project::new(&[("main.sml", CAPTURING)]);
    let calls = [
        "Std.Basis.List.List.hd",
        "Main.down at main.sml:3:72",
        "Main.down at main.sml:4:18",
        "... the line above, 199 more times",
        "Main (top level) at main.sml:5:35",
    ];
    let report = said(project.modc_command("run main.sml").env("MODC_BACKTRACE", "1"));
    assert_eq!(report, whole_report("uncaught exception Empty", &calls));
}

#[test]
fn a_program_with_mltons_report_has_a_backtrace_too() {
    let project = Project::new(&[("main.sml", "val () = ignore (valOf (Int.fromString \"x\") + 1)")]);
    project.modc("mlton main.sml").succeeds();
    let report = |variable| said(project.command(project.path("main")).env("MODC_BACKTRACE", variable));
    let calls = ["Std.Basis.Option.Option.valOf", "Main (top level) at main.sml:1:18"];
    assert_eq!(report("0"), "unhandled exception: Option\n");
    assert_eq!(report("1"), whole_report("unhandled exception: Option", &calls));
    let summary = said(project.command(project.path("main")).args(["@MLton", "gc-summary", "--"]));
    assert!(summary.contains("\nminor collections: 0\n"), "{summary}");
}

const KEEPING: &str = "fun grow n list = if n == 0 then list else grow (n - 1) (n :: list)
fun count list n = case list of | [] => n | first :: rest => count rest (n + first) end
do println (count (grow 1000000 []) 0)
";

#[test]
fn a_program_reports_its_collectors_work_if_asked() {
    let project = Project::new(&[("main.mod", KEEPING)]);
    assert_eq!(project.modc("run main.mod").stderr, "");
    let summary = run(project.modc_command("run main.mod").env("MODC_GC_SUMMARY", "1")).stderr;
    let row =
        |line| str::split_once(line, ": ").map(|(label, number)| (label, number.parse::<u64>().unwrap())).unwrap();
    let (labels, numbers): (Vec<_>, Vec<_>) = summary.lines().map(row).unzip();
    let expected = "total microseconds, collector microseconds, longest collection microseconds, minor collections, \
                    major collections, total bytes allocated, peak heap bytes, max bytes live, last bytes live";
    assert_eq!(labels.join(", "), expected);
    let [time, collecting, longest, minor, major, allocated, peak, most_live, last_live] = numbers[..] else {
        panic!()
    };
    assert!(time >= collecting && collecting >= longest && longest > 0 && minor >= major && major > 0, "{summary}");
    // A cell of the list takes 24 bytes, and all of them live until the end.
    assert!((24_000_000..24_100_000).contains(&allocated) && (24_000_000..=allocated).contains(&peak), "{summary}");
    assert!((6_000_000..=peak).contains(&most_live) && last_live == most_live, "{summary}");
}
