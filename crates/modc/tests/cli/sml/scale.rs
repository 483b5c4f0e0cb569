//! Generated code is ordinary input, and compiles to code of a size like its own.

use std::collections::HashMap;

use super::project;
use crate::support::run;

/// No analysis knows its value.
const ZERO: &str = "val zero = if CommandLine.name () = \"\" then 1 else 0\n";

fn each(count: usize, separator: &str, text: impl Fn(usize) -> String) -> String {
    (0..count).map(text).collect::<Vec<_>>().join(separator)
}

/// The code for a program four times as large may be eight times as long, where a square would give sixteen.
#[track_caller]
fn grows_slowly(size: usize, program: impl Fn(usize) -> String) {
    let [small, large] = [size, 4 * size].map(|size| {
        let project = project(&[("main.sml", &format!("{ZERO}{}", program(size)))]);
        project.modc("emit defun main.sml --module Main").succeeds().lines().count()
    });
    assert!(large <= 8 * small, "{small} lines became {large}");
}

/// How many times the instructions `modc COMMAND` executes at four times the size, as Cachegrind counts them.
fn growth_of_work(command: &str, size: usize, program: impl Fn(usize) -> String) -> f64 {
    let [small, large] = [size, 4 * size].map(|size| {
        let project = project(&[("main.sml", &program(size))]);
        let line = format!("{command} main.sml -j 1");
        // This fills the user's cache.
        project.modc(&format!("{line} --build-dir first")).succeeds();
        let mut valgrind = project.command("valgrind");
        valgrind.args(["--tool=cachegrind", "--cache-sim=no", "--cachegrind-out-file=counts"]);
        run(valgrind.arg(env!("CARGO_BIN_EXE_modc")).args(line.split(' '))).succeeds();
        let counts = String::from_utf8(project.read("counts")).unwrap();
        counts.lines().find_map(|line| line.strip_prefix("summary: ")).unwrap().parse::<f64>().unwrap()
    });
    large / small
}

#[track_caller]
fn work_grows_slowly(command: &str, size: usize, program: impl Fn(usize) -> String) {
    let growth = growth_of_work(command, size, program);
    assert!(growth <= 4.5, "the work grew {growth:.1} times");
}

#[test]
fn sharing_constraints_copy_their_signature_once() {
    work_grows_slowly("check", 100, |count| {
        let spec = |i| format!("structure S{} : sig type t val x : t end sharing type S{i}.t = S{0}.t\n", i + 1);
        let specs = each(count, "", spec);
        format!("functor F (structure S0 : sig eqtype t val x : t end {specs}) = struct val b = S{count}.x = S0.x end")
    });
}

#[test]
fn where_clauses_copy_their_signature_once() {
    work_grows_slowly("check", 150, |count| {
        let specs = each(count, "\n", |i| format!("type t{i} val x{i} : t{i}"));
        format!("signature S = sig {specs} end {}", each(count, "\n", |i| format!("where type t{i} = int list")))
    });
}

#[test]
fn a_large_structure_is_not_copied_where_it_is_opened() {
    work_grows_slowly("check", 200, |count| {
        let uses = each(count, "\n", |i| format!("fun f{i} () = let open Big in v{i} end"));
        format!("structure Big = struct {} end {uses}", each(count, "\n", |i| format!("val v{i} = ()")))
    });
}

#[test]
fn two_wide_record_types_are_compared_once() {
    work_grows_slowly("check", 250, |count| {
        let fields = |rest: &str| each(count, ", ", |i| format!("f{i} {rest}"));
        let uses = each(count, "\n", |_| "val _ = take r".into());
        format!("fun take (_ : {{{}}}) = () val r = {{{}}} {uses}", fields(": int"), fields("= 0"))
    });
}

fn comparison(count: usize, last: &str) -> String {
    let clauses =
        each(count, "\n| ", |i| format!("f (C{i} a, C{i} b) = a - b | f (C{i} _, _) = 1 | f (_, C{i} _) = 2"));
    format!("datatype t = {} | Last of int\nfun {clauses} {last}", each(count, " | ", |i| format!("C{i} of int")))
}

#[test]
fn a_comparison_of_many_constructors_is_checked_quickly_and_in_full() {
    // The match compiler halves such a match until the parts are small, which adds a logarithm.
    let growth = growth_of_work("check", 100, |count| comparison(count, "| f _ = 0"));
    assert!(growth <= 6.5, "the work grew {growth:.1} times");
    let project = project(&[("main.sml", &comparison(400, "| f (C399 0, Last _) = 0"))]);
    project.modc("check main.sml").ends(0, &["(Last _, Last _)", "main.sml:401:"]);
}

/// It is too large to inline, and its result is its argument.
const CALLED: &str = "fun f n = if n < 0 then 1 + f (n + 1) * f (n + 2) else n\n";

fn machine(states: usize) -> String {
    let step = |i| if i % 2 == 0 { format!("a + {i}, SOME a :: seen") } else { format!("f (a + {i}), seen") };
    let rules = each(states, "\n| ", |i| format!("{i} => run (if a < zero then 0 else {}, {}, k)", i + 1, step(i)));
    format!("{ZERO}{CALLED}fun run (state, a, seen, k) = case state of {rules} | _ => a + length seen + length k\n")
}

#[test]
fn jumps_to_a_wide_match_do_not_each_search_it() {
    work_grows_slowly("emit defun", 400, |states| {
        let rules = each(states, "\n| ", |i| format!("{i} => run ({}, a + 1)", i + 1));
        format!("{ZERO}fun run (state, a) = case state of {rules} | _ => a val n = run (zero, zero)")
    });
}

#[test]
fn nested_handlers_that_all_leave_for_one_join_are_climbed_once() {
    work_grows_slowly("emit defun", 400, |depth| {
        let handlers = each(depth, "\n", |i| format!(") handle _ => x * {}", i + 2));
        format!("fun run x = {}x * x {handlers} val n = run (size (CommandLine.name ()))", "(".repeat(depth))
    });
}

/// The register allocator takes the square of the edges that bring one value, and of the blocks that read one.
#[test]
fn no_register_is_shared_by_thousands_of_branches() {
    let calls = each(1100, " + ", |i| format!("f (x + {i})"));
    let text = format!(
        "{}fun sum (x, kept) = ({calls}) handle Overflow => length kept\n\
         val kept = List.tabulate (3 + zero, Int.toString)\n\
         val () = app (fn n => print (Int.toString n ^ \" \"))\n\
         [run (zero, 0, [], kept), sum (zero, kept), sum (valOf Int.maxInt div 700, kept)]",
        machine(2200)
    );
    let project = project(&[("main.sml", &text)]);
    project.modc("build main.sml --verify").succeeds();
    let stressed = run(project.command(project.path("a.out")).env("MODC_GC_STRESS", "1")).succeeds();
    assert_eq!([project.output(), stressed], ["2420003 604450 3 "; 2]);
    for function in project.modc("emit clif main.sml --module Main").succeeds().split("function ") {
        let mut mentions = HashMap::<&str, usize>::new();
        for word in function.split_inclusive(|c: char| !c.is_ascii_alphanumeric()) {
            let is_value = word.strip_prefix('v').is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
            if is_value || word.starts_with("block") && word.ends_with('(') {
                *mentions.entry(word.trim_end_matches(|c: char| !c.is_ascii_digit())).or_default() += 1;
            }
        }
        assert_eq!(mentions.into_iter().find(|(_, count)| *count > 1000), None);
    }
}

/// Each closure outlives the use of one more array, and must not keep that.
#[test]
fn deeply_nested_closures_keep_only_what_they_need() {
    let takes = each(100, " ", |i| format!("Take (fn a{i} =>"));
    let gives = each(100, " ", |i| format!("Give (Array.sub (a{i}, 0), fn () =>"));
    let text = format!(
        "{ZERO}datatype t = Take of int array -> t | Give of int * (unit -> t) | Done\n\
         fun go (Take k, n) = go (k (Array.array (10000 + zero, n)), n + 1)\n\
         | go (Give (first, k), n) =\n\
         (print (Int.toString (first + IntInf.toInt (MLton.size k div 80000)) ^ \" \"); go (k (), n))\n\
         | go (Done, _) = ()\n\
         val () = go ({takes} {gives} Done{}, 0)",
        ")".repeat(200)
    );
    let list = "$(SML_LIB)/basis/basis.mlb $(SML_LIB)/basis/mlton.mlb main.sml";
    let project = project(&[("main.sml", &text), ("main.mlb", list)]);
    assert_eq!(project.modc("run main.mlb --verify").succeeds(), "99 ".repeat(100));
}

#[test]
fn a_chain_of_combinators_is_not_specialised_exponentially() {
    grows_slowly(16, |depth| {
        let layers = each(depth, "", |i| {
            let call = |step| format!("f{i} (fn y => k (y {step} 2)) (x div 2)");
            format!("fun f{} k x = if x mod 2 = zero then {} else {}\n", i + 1, call("+"), call("div"))
        });
        format!("fun f0 k x = k (x + zero)\n{layers}val () = print (Int.toString (f{depth} (fn x => x) zero))")
    });
}

#[test]
fn a_wide_match_does_not_copy_its_later_rules() {
    grows_slowly(8, |rules| {
        let row = |rule| each(2 * rules, ", ", |i| if i / 2 == rule { "SOME (1, _)" } else { "_" }.to_owned());
        let clauses = each(rules, "", |rule| format!("f ({}) = {rule} | ", row(rule)));
        format!("fun {clauses}f _ = (print \"none\"; zero)")
    });
}

#[test]
fn many_tests_of_one_variable_do_not_pass_each_result_to_every_join() {
    for test in ["<", "="] {
        let sizes = [200, 800].map(|count| {
            let items = each(count, ", ", |i| format!("if x {test} {i} then x else {i}"));
            let text = format!("{ZERO}fun f x = [{items}]\nval () = app (print o Int.toString) (f zero)");
            project(&[("main.sml", &text)]).modc("emit defun main.sml --module Main").succeeds().len()
        });
        assert!(sizes[1] <= 8 * sizes[0], "{sizes:?} bytes of code");
    }
}

#[test]
fn a_chain_of_structures_that_grows_as_a_square_is_refused() {
    let chain = each(4000, "\n", |i| format!("structure A{} = struct open A{i} val a{i} = 1 end", i + 1));
    let project = project(&[("main.sml", &format!("structure A0 = struct end\n{chain}"))]);
    project.modc("check main.sml").ends(1, &["main.sml:2450:", "over 3000000 components"]);
}

#[test]
fn long_and_deep_forms_build() {
    let list = each(50_000, ", ", |i| i.to_string());
    let sequence = each(5000, "; ", |i| format!("add {i}"));
    let lets = each(5000, "", |i| format!("let val x = x + {i} in\n")) + "x" + &" end".repeat(5000);
    let group =
        each(1000, "and ", |i| format!("f{i} (0, a) = a | f{i} (n, a) = f{} (n - 1, a + {i})\n", (i + 1) % 1000));
    let constructors = each(5000, " | ", |i| format!("C{i}"));
    let rules = each(5000, " | ", |i| format!("C{i} => {i}"));
    let values = each(5000, "", |i| format!("val v = v + {i}\n"));
    let text = format!(
        "{ZERO}val sum = ref zero fun add n = sum := !sum + n val () = ({sequence})\nfun deep x = {lets}\n\
         fun {group}datatype t = {constructors}\nval number = fn {rules}\nval v = zero\n{values}\
         val () = app (fn n => print (Int.toString n ^ \" \")) [foldl op+ zero [{list}], !sum, deep zero, \
         f0 (2000, zero), number (if zero = 0 then C4321 else C7), v]"
    );
    let output = project(&[("main.sml", &text)]).modc("run main.sml").succeeds();
    assert_eq!(output, "1249975000 12497500 12497500 999000 4321 12497500 ");
}
