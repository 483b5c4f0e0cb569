//! What keeps large programs quick to build.

use crate::support::{Project, modules, run};

/// `M0` to `M{last}`, where each is `text` with `Prev` for the one before it.
fn chain(last: usize, first: &str, text: &str, main: &str) -> Project {
    let project = Project::new(&[("m0.mod", first), ("main.mod", &format!("import M{last} as Prev\n{main}"))]);
    (1..=last).for_each(|n| project.write(format!("m{n}.mod"), format!("import M{} as Prev\n{text}", n - 1)));
    project
}

const WRAPPER: &str = "fun apply f x = Prev.apply (fn y => f (y + 1)) x\n";

#[test]
fn an_edit_low_in_a_chain_recompiles_only_the_modules_nearby() {
    let project = chain(30, "fun apply f x = f x\n", WRAPPER, "do println (Prev.apply (fn x => x * 2) 0)\n");
    project.modc("build main.mod --verify").succeeds();
    assert_eq!(project.output(), "60\n");
    project.edit("m0.mod", "= f x", "= if x < 0 then f 0 else f (x + 100)");
    let compiled = modules(&project.report("build main.mod --verify"), "compiled");
    assert!(compiled.contains(&"M11".to_owned()) && compiled.len() <= 13, "{compiled:?}");
    assert_eq!(project.output(), "260\n");
    let explained = project.modc("explain main.mod --at m19.mod:2:38").succeeds();
    assert!(explained.contains("indirect"), "{explained}");
}

#[test]
fn a_closure_is_followed_through_ten_modules() {
    let down = chain(9, "fun apply f x = f x\n", WRAPPER, "do println (Prev.apply (fn x => x * 2) 0)\n");
    let up =
        chain(9, "val f = fn x => x * 9\n", "val f = case (Prev.f, 0) of (f, _) => f end\n", "do println (Prev.f 2)\n");
    for project in [down, up] {
        assert_eq!(project.report("build main.mod")["calls"]["indirect"], 0);
        assert_eq!(project.output(), "18\n");
    }
}

#[test]
fn the_last_module_does_not_copy_the_closures_of_all_the_others() {
    let text = "import List\nval before = Prev.step\nval step = let f = before in fn x => f x + 1\n\
                val all = List.append [step] Prev.all\n";
    let main = "import List\ndo println (List.foldl (fn sum f => sum + f 0) 0 Prev.all)\n";
    let project = chain(30, "val step = fn x => x\nval all = []\n", text, main);
    project.modc("build main.mod --verify").succeeds();
    assert_eq!(project.output(), "465\n");
    let code = project.modc("emit defun main.mod --module Main").succeeds();
    assert!(code.contains("M29.step") && !code.contains("M15.step"), "{code}");
}

#[test]
fn wide_calls_share_a_dispatcher() {
    let items: Vec<String> = (0..60).map(|n| format!("fn x => if x < 0 then 0.5 else k * {n} + x")).collect();
    let sites: String = (0..40).map(|n| format!("fun use{n} fs = (List.nth fs {n}) {n}\n")).collect();
    let uses: Vec<String> = (0..40).map(|n| format!("use{n} table")).collect();
    let text = format!(
        "import List\nimport Open\nval k = !Open.seed\nval closed = [{}]\n{sites}\
         fun total table = List.sum [{}]\ndo println (total TABLE)\n\
         do println (try use39 (List.append (List.take 39 TABLE) [!Open.other]) catch TypeError _ => 0 end)\n",
        items.join(", "),
        uses.join(", ")
    );
    for (other, table) in [("7", "closed"), ("fn x => x", "Open.keep := closed; !Open.other :: closed")] {
        let text = text.replace("TABLE", &format!("({table})"));
        let open = format!("val seed = ref 3\nval keep = ref []\nval other = ref ({other})\n");
        let project = Project::new(&[("main.mod", &text), ("open.mod", &open)]);
        project.modc("build main.mod --verify").succeeds();
        assert_eq!(project.output(), project.modc("run --interpret main.mod").succeeds());
        let symbols = run(project.command("objdump").args(["-t", "a.out"])).succeeds();
        assert!(symbols.contains("Main$dispatch0"), "{symbols}");
    }
}

/// A cell that holds a record, and `count` updates of it.
fn updates(fields: usize, count: usize) -> Project {
    let initial: Vec<String> = (0..fields).map(|n| format!("f{n} = 0")).collect();
    let line = |n: usize| format!("do st := {{ !st with f{} = (!st).f0 + {n} }}\n", n % fields);
    let lines: String = (0..count).map(line).collect();
    Project::new(&[("main.mod", &format!("val st = ref {{ {} }}\n{lines}do println (!st).f1", initial.join(", ")))])
}

#[test]
fn updates_of_one_record_do_not_each_copy_all_the_others() {
    let [small, large] = [100, 400].map(|count| {
        let facts = updates(30, count).modc("analyze main.mod --format json").succeeds();
        serde_json::from_str::<serde_json::Value>(&facts).unwrap()["statistics"]["edges"].as_u64().unwrap()
    });
    assert!(large <= 5 * small, "{small} edges became {large}");
}

#[test]
fn an_update_for_each_field_of_a_wide_record_is_little_code() {
    let [small, large] =
        [100, 400].map(|fields| updates(fields, fields).modc("emit defun main.mod --module Main").succeeds().len());
    assert!(large <= 5 * small, "{small} bytes of code became {large}");
}
