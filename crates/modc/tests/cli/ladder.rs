//! What `auto` does when a part of a program overspends, and in a closed world.

use serde_json::Value;

use crate::support::Project;

/// Builds a program, checks it against the interpreter, and gives its call sites.
pub fn sites(project: &Project, main: &str, flags: &str) -> Value {
    let calls = project.report(&format!("build {main} --verify {flags}"))["calls"].clone();
    assert_eq!(project.output(), project.modc(&format!("run --interpret {main}")).succeeds());
    calls
}

#[test]
fn church_numerals_are_resolved_as_under_0cfa_in_about_as_much_code() {
    let text = "fun zero f x = x\nfun succ n f x = f (n f x)\nfun mult m n f = m (n f)\n\
                fun pair a b k = k a b\nfun first p = p (fn a b => a)\nfun second p = p (fn a b => b)\n\
                fun fact n = second (n (fn p => pair (succ (first p)) (mult (succ (first p)) (second p))) \
                (pair zero (succ zero)))\n\
                do println (fact (succ (succ (succ (succ zero)))) (fn x => x + 1) 0)\n";
    let project = Project::new(&[("main.mod", text)]);
    let calls = sites(&project, "main.mod", "");
    assert_eq!((project.output().as_str(), &calls["indirect"], &calls["table"]), ("24\n", &0.into(), &0.into()));
    let [auto, zero] = ["auto", "0cfa"].map(|cfa| project.modc(&format!("emit defun main.mod --cfa {cfa}")).succeeds());
    assert!(auto.len() <= 3 * zero.len(), "{} bytes of code against {}", auto.len(), zero.len());
}

/// A list of closures, some with captures and some of two parameters, and one call that knows its callee.
fn table_of(count: usize) -> String {
    let item = |n: usize| match n % 3 {
        0 => format!("do add (fn x y => x + y + {n})\n"),
        1 => format!("do add (let k = !seed in fn x => (seed := k; fn y => k * x + y + {n}))\n"),
        _ => format!("do add (sum3 {n})\n"),
    };
    format!(
        "import List\nval seed = ref 2\nval all = ref []\nfun add f = all := f :: !all\nfun sum3 a b c = a + b + c\n{}\
         do println (List.foldl (fn total f => total + f 1 2) 0 (!all))\n",
        (0..count).map(item).collect::<String>()
    )
}

#[test]
fn a_call_of_very_many_closures_goes_through_a_table() {
    let project = Project::new(&[("main.mod", &table_of(600))]);
    let calls = sites(&project, "main.mod", "");
    assert_eq!((&calls["indirect"], &calls["table"]), (&0.into(), &1.into()), "{calls}");
    let counted = project.modc("run main.mod --count-calls").stderr;
    assert!(counted.contains("table=600 indirect=0"), "{counted}");
    let explained = project.modc("explain main.mod --at main.mod:606:47").succeeds();
    for words in ["dispatched", "were unified", "by a jump table", "called from a dispatcher"] {
        assert!(explained.contains(words), "{explained}");
    }
}

#[test]
fn the_work_for_a_table_of_closures_grows_with_its_length() {
    let [small, large] = [300, 1200].map(|count| {
        let facts = Project::new(&[("main.mod", &table_of(count))]).modc("analyze main.mod --format json").succeeds();
        serde_json::from_str::<Value>(&facts).unwrap()["statistics"]["edges"].as_u64().unwrap()
    });
    assert!(large <= 5 * small, "{small} edges became {large}");
}

#[test]
fn a_dispatcher_blames_the_call_that_was_given_no_function() {
    for (odd, import) in [("7", ""), ("fn x => x", ""), ("!Open.cell", "import Open\n")] {
        let text = format!(
            "import List\n{import}val all = [fn x y => x, fn x y => y, fn x y => 0, {odd}]\n\
             fun use f =\n  f 1 2\ndo List.iter (fn f => println (use f)) all\n"
        );
        let project = Project::new(&[("main.mod", &text), ("open.mod", "val cell = ref 7\n")]);
        let expected = project.modc("run --interpret main.mod");
        let ended = project.modc("run main.mod --verify --cfa auto:1");
        assert!(expected.stderr.contains("TypeError"), "{}", expected.stderr);
        assert_eq!((ended.stdout, ended.stderr), (expected.stdout, expected.stderr));
    }
}

#[test]
fn a_combinator_on_every_line_leaves_the_budget_to_the_loop_at_the_end() {
    let lines: String = (0..1500).map(|n| format!("do check (both (both (step {n}) (step 1)) (step 2))\n")).collect();
    let text = format!(
        "import List\nval total = ref 0\nfun step k x = [x + k]\nfun both f g x = List.concat (List.map g (f x))\n\
         fun check f = total := !total + List.length (f 1)\n{lines}\
         fun times n f x = if n == 0 then x else times (n - 1) f (f x)\n\
         do println (times 9 (fn x => x + 1) (!total) + times 9 (fn x => x * 2) 1)\n"
    );
    let project = Project::new(&[("main.mod", &text)]);
    assert_eq!(sites(&project, "main.mod", "")["indirect"], 0);
    let facts: Value = serde_json::from_str(&project.modc("analyze main.mod --format json").succeeds()).unwrap();
    assert!(facts["statistics"]["states"].as_u64().unwrap() < 40 * 1500, "{}", facts["statistics"]);
    let explained = project.modc("explain main.mod --at main.mod:1506:58").succeeds();
    assert!(explained.contains("inlined") && !explained.contains("dispatched"), "{explained}");
}

#[test]
fn a_closed_program_has_no_indirect_call_whatever_the_runtime_is_given() {
    let text = "exception Later of unit -> string\n\
                val hooks : (unit -> unit) list ref = ref []\n\
                val () = OS.Process.atExit (fn () => List.app (fn hook => hook ()) (!hooks))\n\
                val () = hooks := [fn () => print \"a\\n\", fn () => TextIO.output (TextIO.stdOut, \"b\\n\")]\n\
                val () = (raise Later (fn () => \"c\\n\")) handle Later text => print (text ())\n\
                val () = if null (CommandLine.arguments ()) then () else raise Later (fn () => \"d\")\n";
    let project = Project::new(&[("main.sml", text)]);
    for flags in ["--scope program", "--scope program --cfa auto:1"] {
        assert_eq!(sites(&project, "main.sml", flags)["indirect"], 0);
        assert_eq!(project.output(), "c\na\nb\n");
        project.modc(&format!("run main.sml {flags} -- x")).ends(1, &["uncaught exception Later"]);
    }
}
