//! Generated code is ordinary input.

use modc_front_mod::MAX_NESTING;
use modc_plugin::unstable::into_core;

use crate::support::{Program, output, with_large_stack};

fn joined(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

#[track_caller]
fn prints(source: &str, expected: &str) {
    assert_eq!(with_large_stack(|| output(source)), expected);
}

#[track_caller]
fn refused(source: &str, message: &str) {
    let diagnostics = with_large_stack(|| Program::default().add("Main", source).diagnostics);
    assert!(matches!(&diagnostics[..], [only] if only.message.contains(message)), "{diagnostics:?}");
}

#[test]
fn long_lists_and_sequences() {
    prints(
        &format!("import List do print (List.sum [{}])", joined(50_000, ", ", |n| format!("max {n} 0"))),
        "1249975000",
    );
    prints(
        &format!("import List do print (List.length ({} :: []))", joined(50_000, " :: ", |_| "\"é\"".into())),
        "50000",
    );
    prints(
        &format!("val r = ref 0 do ({}; print !r)", joined(20_000, "; ", |_| "r := max (!r + 1) 0".into())),
        "20000",
    );
    prints(&format!("{} do print v19999", joined(20_000, "\n", |n| format!("val v{n} = {n}"))), "19999");
}

#[test]
fn long_chains() {
    let count = MAX_NESTING + 1;
    prints(&format!("do let x = 0 in {} print x", joined(count, " ", |_| "let x = x + 1 in".into())), "20001");
    prints(
        &format!("fun f n = {} else 0 do print (f 20000)", joined(count, " else ", |n| format!("if n == {n} then -n"))),
        "-20000",
    );
    prints(&format!("do print ({})", joined(count, " + ", |_| "1".into())), "20001");
    prints(&format!("do print ({})", joined(count, " && ", |_| "1 < 2".into())), "true");
    prints(&format!("do 1 |> {} |> print", joined(count, " |> ", |_| "max 2".into())), "2");
}

#[test]
fn large_groups() {
    let ring = joined(5000, " and ", |n| format!("f{n} n = if n == 0 then {n} + k else f{} (n - 1)", (n + 1) % 5000));
    prints(&format!("val k = 1 fun {ring} do print (f0 7000)"), "2001");
    prints(&format!("fun g k = let fun {ring} in f0 7000 do print (g 1)"), "2001");
    let line = joined(5000, " and ", |n| format!("f{n} n = f{} (n + k)", n + 1));
    prints(&format!("fun g k = let fun {line} and f5000 n = n in f0 0 do print (g 2)"), "10000");
}

#[test]
fn many_parameters_and_fields() {
    let (params, args) = (joined(200, " ", |n| format!("p{n}")), joined(200, " ", |n| format!("({n} + 0)")));
    prints(&format!("fun f {params} = (p0, p15, p199) do print (f {args})"), "(0, 15, 199)");
    prints(&format!("data T = K {params} val k = K do let K {params} = k {args} in print p199"), "199");
    refused(&format!("val t = ({})", joined(65_536, ", ", |_| "0".into())), "limit is 65535");
    refused(&format!("data T = K {}", joined(65_536, " ", |_| "x".into())), "limit is 65535");
    let lets = joined(65_535, " ", |n| format!("let v{n} = x + 1 in"));
    refused(&format!("fun f x = {lets} fn _ => [{}]", joined(65_535, ", ", |n| format!("v{n}"))), "limit is 65534");
}

/// As flat closures, these would capture the square of their size.
#[test]
fn closures_grow_no_faster_than_their_text() {
    let all = |count: usize| joined(count, ", ", |n| format!("p{n}"));
    let lambdas = |count: usize| joined(count, " ", |n| format!("fn p{n} =>"));
    let shapes: [&(dyn Fn(usize) -> String + Sync); 4] = [
        &|count| format!("val f = {} [{}]", lambdas(count), all(count)),
        &|count| format!("fun f {} = [{}]", joined(4 * count, " ", |n| format!("p{n}")), all(4 * count)),
        &|count| {
            let steps = joined(count, " ", |n| format!("(print p{n}; fn _ =>"));
            format!("val f = {} {steps} 0{}", lambdas(count), ")".repeat(count))
        },
        &|count| {
            let lets = joined(count, " ", |n| format!("let v{n} = x + {n} in"));
            let ring = joined(count, " and ", |n| format!("p{n} n = p{} (n + v{n})", (n + 1) % count));
            format!("fun f x = {lets} let fun {ring} in [{}]", all(count))
        },
    ];
    for shape in shapes {
        let operands = |count: usize| {
            let module = with_large_stack(|| into_core(Program::default().add("Main", &shape(count)).code.unwrap()).0);
            let stmts = module.functions.iter().flat_map(|it| it.blocks.values()).flat_map(|block| &block.stmts);
            stmts.map(|stmt| 1 + stmt.op.operands().count()).sum::<usize>()
        };
        let (small, large) = (operands(300), operands(3000));
        assert!(large <= 13 * small, "{small} became {large} in {}", shape(2));
    }
}

/// Each level binds a variable, and prints some of those above it: itself, from a closure beside the next level, or
/// from a second deep nest. Some levels are recursive functions, which count as variables too.
#[test]
fn deeply_nested_functions_see_the_right_variables() {
    fn nest(random: &mut fastrand::Rng, mut scope: Vec<(String, u32)>, depth: usize, printed: &mut String) -> String {
        let (mut opening, mut closing, rate) = (String::new(), String::new(), random.usize(1..6));
        for level in 1..=depth {
            let (name, value) = (format!("v{}", scope.len()), random.u32(..1000));
            scope.push((name.clone(), value));
            let is_recursive = random.u8(..8) == 0;
            if is_recursive {
                scope.push((format!("f{name} (-1)"), 7));
            }
            let count = if level == depth { scope.len() } else { usize::from(random.usize(..6) < rate) };
            let mut body = String::new();
            for _ in 0..count {
                let (text, value) = &scope[random.usize(..scope.len())];
                *printed += &value.to_string();
                body +=
                    &if random.bool() { format!("print ({text});") } else { format!("(fn _ => print ({text})) 0;") };
            }
            if depth > 50 && random.u8(..40) == 0 {
                body += &format!("{};", nest(random, scope.clone(), 50, printed));
            }
            if is_recursive {
                opening += &format!("{value} |> (let fun f{name} {name} = if {name} < 0 then 7 else ({body} ");
                closing.insert_str(0, &format!(") in f{name})"));
            } else {
                opening += &format!("{value} |> (fn {name} => ({body} ");
                closing.insert_str(0, "))");
            }
        }
        format!("{opening} 0 {closing}")
    }
    for seed in 0..12 {
        let mut expected = String::new();
        let program = nest(&mut fastrand::Rng::with_seed(seed), Vec::new(), 60 + 20 * seed as usize, &mut expected);
        prints(&format!("do {program}"), &expected);
    }
}

#[test]
fn large_matches() {
    prints(&format!("do print (case 19999 of {} end)", joined(20_000, " | ", |n| format!("{n} => -{n}"))), "-19999");
    prints(
        &format!("do print (case 4999 of {} end)", joined(5000, " | ", |n| format!("x if x == {n} => -x"))),
        "-4999",
    );
    let items = joined(50_000, ", ", |n| n.to_string());
    prints(&format!("do print (case [{items}] of [] => 0 | [{items}] => 1 | _ => 2 end)"), "1");
    refused(&format!("fun f [{}] = 0", joined(100_001, ", ", |_| "_".into())), "too long");
}

/// As a tree, this match has 2^40 leaves.
#[test]
fn a_wide_match_stays_linear() {
    let row = |n: usize| joined(80, ", ", |column| if column % 40 == n { "true".into() } else { "_".into() });
    let alternatives = joined(40, ", ", |n| format!("(Some x{n} | Failure x{n})"));
    let arms = joined(40, " | ", |n| format!("({}) => {n}", row(n)));
    let source = format!("fun f t = case t of {arms} | ({alternatives}) => x0 | _ => \"fallback\" end");
    let text = Program::default().add("Main", &source).code.unwrap().to_string();
    assert_eq!(text.matches("fallback").count(), 1);
    assert!(text.lines().count() < 5000, "{} lines", text.lines().count());
}

#[test]
fn nesting_up_to_the_limit() {
    let depth = MAX_NESTING - 5;
    let nest = |open: &str, inside: &str, close: &str| format!("{}{inside}{}", open.repeat(depth), close.repeat(depth));
    prints(&format!("do print {}", nest("(1 + ", "0", ")")), &depth.to_string());
    prints(&format!("do print {}", nest("(false || true && 0 < 0 + 1 * max 1 ", "1", "; 1)")), "1");
    prints(&format!("do print {}", nest("case 1 of 0 => 0 | _ => ", "7", " end")), "7");
    prints(&format!("do print try {} catch n => n end", nest("try ", "raise 7", " catch 0 => 0 end")), "7");
    prints(&format!("fun f x = {} do print (f 1)", nest("fn _ => ", "x", "")), "<fn>");
    prints(&format!("fun f {} = 1 do print 2", nest("(Some ", "_", ")")), "2");
    prints(&nest("mod M = { ", "do print 3", " }"), "3");
}

#[test]
fn deeper_nesting_is_one_clear_error() {
    for open in
        ["(", "[", "{ x = ", "fn x => ", "- ", "!", "if true then ", "let x = ", "(let x = ", "with { do ", "raise "]
    {
        refused(&format!("do {}", open.repeat(10 * MAX_NESTING)), "levels deep");
    }
    refused(&format!("val {}", "(".repeat(10 * MAX_NESTING)), "levels deep");
    refused(&"mod M = { ".repeat(10 * MAX_NESTING), "levels deep");
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    let long_name = "x".repeat(1000);
    for source in
        [joined(20_000, "\n", |n| format!("val v{n} = {long_name}{n}")), "val $ ".repeat(20_000), "val ".repeat(20_000)]
    {
        let diagnostics = Program::default().add("Main", &source).diagnostics;
        assert_eq!(diagnostics.len(), 100);
        assert!(diagnostics.iter().all(|diagnostic| diagnostic.message.len() < 200));
    }
}
