//! What a client knows of a function that is too large to clone.

use crate::ladder::sites;
use crate::support::{Project, modules};

/// `big.mod` has these functions, each padded at `PAD` with code that does not run.
fn project(functions: &str, main: &str) -> Project {
    let padding = format!("if n < 0 then ({})", vec!["println (n + 17)"; 600].join("; "));
    let big = format!("import List\n{}", functions.replace("PAD", &padding));
    let project = Project::new(&[("big.mod", &big), ("main.mod", &format!("import Big\nimport List\n{main}"))]);
    let summary = project.modc("emit summary main.mod --module Big").succeeds();
    assert!(summary.contains("opaque Big.") && !summary.contains("17"), "{summary}");
    project
}

fn resolves(functions: &str, main: &str, output: &str) -> Project {
    let project = project(functions, main);
    assert_eq!(sites(&project, "main.mod", "")["indirect"], 0);
    assert_eq!(project.output(), output);
    project
}

#[test]
fn an_argument_that_comes_back_is_known() {
    let big = "fun keep n f = (PAD; if n > 0 then keep (n - 1) f else f)\n";
    let project =
        resolves(big, "do println (Big.keep 3 (fn x => x + 1) 1, Big.keep 0 (fn x => x * 5) 1)\n", "(2, 5)\n");
    assert_eq!(project.report("build main.mod")["calls"]["dispatched"], 0);
    assert!(
        project
            .modc("emit summary main.mod --module Big")
            .succeeds()
            .contains("opaque Big.keep/2 only reads #0 and gives #1")
    );
}

#[test]
fn an_argument_is_known_in_the_data_that_holds_it_and_out_of_it() {
    let big = "fun wrap n f = (PAD; if n == 0 then None else Some (n, f))\n\
               fun second n p = (PAD; case p of (_, f) => f end)\n";
    let main = "do case Big.wrap 1 (fn x => x + 1) of Some (n, f) => println (f n) | None => () end\n\
                do println (Big.second 1 (fn x => 0, fn x => x * 5) 1)\n";
    resolves(big, main, "2\n5\n");
}

#[test]
fn a_closure_that_it_makes_is_known() {
    resolves("fun adder n = (PAD; fn x => x + n)\n", "do println (Big.adder 1 2 + Big.adder 10 20)\n", "33\n");
}

#[test]
fn a_cell_that_it_only_reads_keeps_its_contents() {
    let main = "val cell = ref [fn x => x + 1]\ndo println (Big.count 1 (cell, 0))\n\
                do List.iter (fn f => println (f 1)) (!cell)\n";
    resolves("fun count n p = (PAD; case p of (cell, _) => List.length (!cell) end)\n", main, "1\n2\n");
}

#[test]
fn the_captures_of_a_closure_that_it_calls_are_known() {
    let main = "fun go g = Big.run 1 (fn x => g (g x))\ndo println (go (fn x => x * 3))\n";
    let project = project("fun run n f = (PAD; f n)\n", main);
    assert_eq!(sites(&project, "main.mod", "")["indirect"], 1, "only the call inside `run`");
}

#[test]
fn what_it_writes_keeps_or_hands_on_is_not_taken_to_be_known() {
    let big = "val last = ref (ref (fn x => x))\ndata Signal = Thrown cell\n\
               fun write n p = (PAD; case p of (cell, _) => cell := (fn x => 0 - x) end)\n\
               fun swap n cell = (PAD; let old = !last in (last := cell; old))\n\
               fun hand n cell k = (PAD; k cell)\nfun later n cell = (PAD; fn () => cell := (fn x => 100))\n\
               fun throw n cell = (PAD; raise (Thrown cell))\n";
    let main = "fun fresh k = ref (fn x => x + k)\nval a = fresh 1\nval b = fresh 2\nval c = fresh 3\n\
                val d = fresh 4\nval e = fresh 5\ndo Big.write 1 (a, 0)\ndo Big.swap 1 b\n\
                do Big.swap 1 (fresh 9) := (fn x => 20)\ndo Big.hand 1 c (fn cell => cell := (fn x => 30))\n\
                do Big.later 1 d ()\ndo try Big.throw 1 e catch Big.Thrown cell => cell := (fn x => 50) end\n\
                do println ((!a) 1, (!b) 1, (!c) 1, (!d) 1, (!e) 1)\n";
    let project = project(big, main);
    sites(&project, "main.mod", "");
    assert_eq!(project.output(), "(-1, 20, 30, 100, 50)\n");
}

#[test]
fn an_edit_that_leaves_its_behaviour_alone_recompiles_no_client() {
    let big = "fun wrap n f = (PAD; Some (n + 1000, f))\n";
    let main = "do case Big.wrap 1 (fn x => x + 1) of Some (n, f) => println (f n) | None => () end\n";
    let project = resolves(big, main, "1002\n");
    project.edit("big.mod", "Some (n + 1000, f)", "if n > 5 then println n; Some (n * 2 + 7, f)");
    assert_eq!(modules(&project.report("build main.mod"), "compiled"), ["Big"]);
    assert_eq!(project.output(), "10\n");
}
