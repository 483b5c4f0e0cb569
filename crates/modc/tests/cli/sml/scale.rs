//! Generated code is ordinary input, and compiles to code of a size like its own.

use super::project;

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
