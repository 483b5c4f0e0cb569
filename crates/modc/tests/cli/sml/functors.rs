//! What becomes of functors and their applications.

use serde_json::Value;

use super::{BASIS, project};
use crate::deps::{TOOLS, build, generate};
use crate::support::{Project, modules, run};

/// `scramble` is too large for a client to copy.
const INNER: &str = "functor Inner (X : sig val step : int -> int end) =
struct
  fun scramble (0, n) = n
    | scramble (k, n) = scramble (k - 1, (n * 31 + k * k * 7 + n div 3 + n mod 5 + k div 2 + k mod 7 + n * k mod 11
        + n div 13 + n mod 17 + k * 19 + n div 23 + k mod 29 + n mod 37 + k div 41 + 100) mod 1000)
  fun run n = X.step (scramble (3, n))
  fun check n =
    if n < 0 then raise Domain else 1 + check (n - 1)
end";
const OUTER: &str = "functor Outer (val first : int) =
struct
  val () = print \"before \"
  structure A = Inner (fun step n = n + first)
  val () = print \"between \"
  structure B = Inner (fun step n = n * 2)
  fun all n = A.run n + B.run n
end";
const MAIN: &str = "structure M = Outer (val first = 1)
val () = print (Int.toString (M.all (length (CommandLine.arguments ()))))
val () = if null (CommandLine.arguments ()) then () else ignore (M.A.check 2)";

fn nested() -> Project {
    let list = format!("{BASIS} inner.fun outer.fun main.sml");
    project(&[("main.mlb", &list), ("inner.fun", INNER), ("outer.fun", OUTER), ("main.sml", MAIN)])
}

fn compiled(project: &Project) -> Vec<String> {
    modules(&project.report("build main.mlb"), "compiled").into_iter().filter(|it| !it.starts_with("Std.")).collect()
}

#[test]
fn each_application_is_a_module_and_an_edit_compiles_only_the_instances_of_its_functor() {
    let project = nested();
    let report = project.report("build main.mlb");
    let own =
        report["modules"].as_array().unwrap().iter().filter(|it| it["name"].as_str().unwrap().starts_with("Main"));
    let own: Vec<_> =
        own.map(|it| format!("{} {}", it["name"].as_str().unwrap(), it["source"].as_str().unwrap())).collect();
    let expected = [
        "Main/M/before-A outer.fun",
        "Main/M/A inner.fun",
        "Main/M/before-B outer.fun",
        "Main/M/B inner.fun",
        "Main/M outer.fun",
        "Main main.sml",
    ];
    assert_eq!(own[1..], expected);
    assert_eq!(own[0], "Main/before-M main.sml");
    let before = project.output();
    assert!(before.starts_with("before between "), "{before}");

    project.edit("inner.fun", "+ 100", "+ 101");
    assert_eq!(compiled(&project), ["Inner_fun", "Main/M/A", "Main/M/B"]);
    assert_ne!(project.output(), before);
    project.edit("outer.fun", "\"between \"", "\"amongst \"");
    assert_eq!(compiled(&project), ["Main/M/before-B", "Outer_fun"]);
    project.edit("inner.fun", "(n - 1)\n", "(n - 1)\n  fun unused n = n + 1\n");
    assert_eq!(compiled(&project), ["Inner_fun", "Main/M/A", "Main/M/B"]);
}

#[test]
fn an_exception_shows_its_line_in_the_functor() {
    let place = |project: &Project| {
        run(project.command(project.path("a.out")).arg("fail")).ends(1, &["Domain", "inner.fun:8:19"])
    };
    let project = nested();
    project.modc("build main.mlb").succeeds();
    place(&project);
    let project = nested();
    generate(&project, TOOLS[0], &["main.mlb"]);
    build(&project, TOOLS[0]);
    place(&project);
}

#[test]
fn a_debugger_stops_in_the_functor() {
    let project = nested();
    project.modc("build main.mlb").succeeds();
    let commands = ["-batch", "-nx", "-ex", "break inner.fun:4", "-ex", "run", "-ex", "bt", "./a.out"];
    let said = run(project.command("gdb").env_remove("DEBUGINFOD_URLS").args(commands)).succeeds();
    assert!(
        said.lines().any(|it| it.starts_with("#0") && it.contains("Main/M/A") && it.ends_with("inner.fun:4")),
        "{said}"
    );
}

#[test]
fn a_summary_with_an_older_body_of_a_functor_is_refused() {
    let project = nested();
    let compile = |file: &str| project.modc(&format!("compile {file} --project main.mlb -o {file}.o"));
    ["inner.fun", "outer.fun", "main.sml"].iter().for_each(|file| _ = compile(file).succeeds());
    project.edit("inner.fun", "+ 100", "+ 101");
    compile("inner.fun").succeeds();
    project.modc("link inner.fun.o outer.fun.o main.sml.o").ends(1, &["main.sml.o is stale", "Inner_fun"]);
}

#[test]
fn analyze_shows_a_functor_that_nothing_applies_with_its_holes() {
    let project = project(&[(
        "main.sml",
        "functor Sort (Key : sig type t structure Order : sig val less : t * t -> bool end exception Tie of t end) =\n\
         struct fun min (a, b) = if Key.Order.less (a, b) then a else raise Key.Tie b end\n\
         functor Used () = struct val one = 1 end structure U = Used ()",
    )]);
    let text = project.modc("analyze main.sml --verify").succeeds();
    assert!(text.contains("module Main(Sort) (main.sml)") && text.contains("waits for Key.Order.less"), "{text}");
    assert!(!text.contains("Main(Used)"), "{text}");
    let facts: Value = serde_json::from_str(&project.modc("analyze main.sml --format json").succeeds()).unwrap();
    let call = facts["calls"].as_array().unwrap().iter().find(|call| call["at"] == "main.sml:2:28").unwrap();
    assert_eq!((&call["part"], &call["holes"][0]), (&"Main(Sort)".into(), &"Key.Order.less".into()));
}

#[test]
fn analyze_names_a_value_by_its_path_however_the_file_is_cut() {
    let facts: Value = serde_json::from_str(&nested().modc("analyze main.mlb --format json").succeeds()).unwrap();
    assert_eq!(facts["bindings"]["Main.M.A.run"]["functions"][0], "inner.fun:6:7");
}

fn doubling(first: &str, count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).fold(format!("{first}\n"), |text, index| text + &line(index) + "\n")
}

#[test]
fn a_signature_costs_its_types_and_not_its_components() {
    let signatures = doubling("signature S0 = sig val x : int end", 60, |i| {
        format!("signature S{} = sig structure A : S{i} and B : S{i} end", i + 1)
    });
    let structures = doubling("structure X0 : S0 = struct val x = 7 end", 60, |i| {
        format!("structure X{0} : S{0} = struct structure A = X{i} and B = X{i} end", i + 1)
    });
    let path = "A.B.".repeat(30);
    let uses = format!(
        "functor F (X : S60) = struct val x = X.{path}x end structure Y = F (X60) val () = print (Int.toString Y.x)"
    );
    let project = project(&[("main.sml", &[signatures, structures, uses].concat())]);
    assert_eq!(project.modc("run main.sml").succeeds(), "7");
}

#[test]
fn what_doubles_on_each_line_is_refused_with_its_place() {
    let types = doubling("signature S0 = sig type t end", 30, |i| {
        format!("signature S{} = sig structure A : S{i} and B : S{i} end", i + 1)
    });
    let instances = doubling("functor F0 () = struct end", 40, |i| {
        format!("functor F{} () : sig end = struct structure A = F{i} () and B = F{i} () end", i + 1)
    });
    let results = doubling("functor F0 () = struct datatype t = T end", 40, |i| {
        format!("functor F{} () = struct structure A = F{i} () and B = F{i} () end", i + 1)
    });
    for (text, said) in [
        (types, ["main.sml:21:", "more than 1000000 types"]),
        (instances + "structure All = F40 ()", ["main.sml:42:17", "more than 1000000 times"]),
        (results, ["main.sml:", "over 3000000 components"]),
    ] {
        project(&[("main.sml", &text)]).modc("check main.sml").ends(1, &said);
    }
}

#[test]
fn a_structure_named_before_is_not_the_code_before_another() {
    let main = "structure before = F (F (val n = 1))\nval () = print \"sum \"\nstructure F = F (val n = 10)\n\
                val () = print (Int.toString (before.n + F.n))";
    let (list, functor) = (format!("{BASIS} f.sml main.sml"), "functor F (val n : int) = struct val n = n + 1 end");
    let project = project(&[("main.mlb", &list), ("f.sml", functor), ("main.sml", main)]);
    assert_eq!(project.modc("run main.mlb").succeeds(), "sum 14");
}
