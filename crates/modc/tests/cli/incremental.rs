//! What is compiled again after an edit.

use crate::support::{Project, modules, run};
use crate::{CLONED_EDIT, FIRST_ORDER_EDIT, LAYERS, LAYERS_OUTPUT};

const NOTHING: [&str; 0] = [];

fn compiled(project: &Project, flags: &str) -> Vec<String> {
    modules(&project.report(&format!("build main.mod {flags}")), "compiled")
}

fn built(flags: &str) -> Project {
    let project = Project::copy_of(LAYERS);
    assert_eq!(compiled(&project, flags), ["Base", "Main", "Middle", "Std.List", "Std.Prelude"]);
    assert_eq!(project.output(), LAYERS_OUTPUT);
    project
}

#[test]
fn a_build_without_change_does_nothing() {
    for scope in ["module", "imports", "program", "merged"] {
        let flags = format!("--scope {scope}");
        let project = built(&flags);
        project.write("base.mod", project.read("base.mod"));
        let report = project.report(&format!("build main.mod {flags}"));
        assert_eq!(modules(&report, "compiled"), NOTHING);
        assert_eq!(report["linked"], false);
        let timings = project.modc(&format!("build main.mod --timings {flags}")).stderr;
        assert!(
            timings.contains("total") && !timings.contains("analysis") && !timings.contains("front end"),
            "{timings}"
        );
    }
}

#[test]
fn a_comment_recompiles_its_module_alone() {
    for scope in ["module", "imports", "program"] {
        let flags = format!("--scope {scope}");
        let project = built(&flags);
        project.edit("base.mod", "export", "# Every line below moves.\nexport");
        assert_eq!(compiled(&project, &flags), ["Base"]);
    }
}

#[test]
fn an_edit_inside_a_large_first_order_function_recompiles_its_module_alone() {
    let (old, new, output) = FIRST_ORDER_EDIT;
    let project = built("");
    project.edit("base.mod", old, new);
    assert_eq!(compiled(&project, ""), ["Base"]);
    assert_eq!(project.output(), output);
}

#[test]
fn a_large_function_stays_first_order_if_it_accumulates_or_uses_lambdas_inside() {
    let steps: String = (0..20).map(|i| format!("let x = (x * 3 + {i}) % 1009 in\n")).collect();
    let endings = [
        "if n == 0 then acc else big (n - 1) (acc + x + 17)",
        "List.foldl (fn a b => a + b * n) (acc + 17) (List.map (fn i => i + x) (List.range 0 n))",
    ];
    for (ending, analysis) in endings.into_iter().flat_map(|ending| [(ending, "auto"), (ending, "0cfa")]) {
        let base = format!("import List\nfun big n acc = let x = n + List.length [] in\n{steps}{ending}\n");
        let project = Project::new(&[("base.mod", &base), ("main.mod", "import Base\ndo println (Base.big 5 0)\n")]);
        let flags = format!("--cfa {analysis}");
        compiled(&project, &flags);
        let before = project.output();
        project.edit("base.mod", "+ 17)", "+ 18)");
        assert_eq!(compiled(&project, &flags), ["Base"], "{analysis}: {ending}");
        assert_ne!(project.output(), before);
    }
}

#[test]
fn an_edit_to_a_cloned_body_recompiles_an_indirect_client() {
    let (old, new, output) = CLONED_EDIT;
    let project = built("");
    project.edit("base.mod", old, new);
    assert_eq!(compiled(&project, ""), ["Base", "Main", "Middle"]);
    assert_eq!(project.output(), output);
}

/// The modules that were compiled from their cached analysis with holes.
fn resumed(report: &serde_json::Value) -> Vec<&str> {
    let modules = report["modules"].as_array().unwrap().iter().filter(|module| module["resumed"] == true);
    modules.map(|module| module["name"].as_str().unwrap()).collect()
}

#[test]
fn the_clients_of_a_cloned_body_resume_their_analysis() {
    let (old, new, output) = CLONED_EDIT;
    for flags in ["", "--cfa 0cfa", "--cfa kcfa:1"] {
        let (project, build) = (built(flags), format!("build main.mod {flags}"));
        let first = project.read("a.out");
        project.edit("base.mod", old, new);
        assert_eq!(resumed(&project.report(&build)), ["Middle", "Main"]);
        assert_eq!(project.output(), output);

        project.edit("base.mod", new, old);
        project.edit("middle.mod", "import Base", "import Base # Edited too.");
        assert_eq!(resumed(&project.report(&build)), ["Main"]);
        assert!(project.read("a.out") == first);
    }
}

#[test]
fn a_client_that_resumes_is_not_lowered() {
    let (old, new, output) = CLONED_EDIT;
    for flags in ["", "--cfa nabla:1"] {
        let (project, build) = (built(flags), format!("build main.mod --timings {flags}"));
        project.edit("base.mod", old, new);
        // This compiles `Base` and no client.
        project.write("other.mod", "import Base\n");
        project.modc(&format!("build other.mod {flags}")).succeeds();
        let timings = project.modc(&build).stderr;
        assert!(timings.contains("analysis") && !timings.contains("front end"), "{timings}");
        assert_eq!(project.output(), output);
    }
}

#[test]
fn an_analysis_with_holes_that_is_damaged_is_made_again() {
    let (old, new, output) = CLONED_EDIT;
    let project = built("");
    let first = project.read("a.out");
    project.damage_entry("Main-open");
    project.damage_entry("Middle-open");
    project.edit("base.mod", old, new);
    assert_eq!(resumed(&project.report("build main.mod")), NOTHING);
    assert_eq!(project.output(), output);

    project.edit("base.mod", new, old);
    assert_eq!(resumed(&project.report("build main.mod")), ["Middle", "Main"]);
    assert!(project.read("a.out") == first);
}

#[test]
fn an_analysis_with_holes_is_not_resumed_once_the_library_has_changed() {
    let project = Project::new(&[
        ("basis/say.sml", "val write = _prim \"print\" : string -> unit\nfun say (s : string) : unit = write s\n"),
        ("lib.sml", "fun apply (f : string -> unit) : unit = f \"a\"\n"),
        ("main.sml", "val () = say \"b\"\nval () = apply say\n"),
        ("main.mlb", "$(SML_LIB)/basis/basis.mlb lib.sml main.sml\n"),
    ]);
    let build = || {
        run(project.modc_command("build main.mlb --report report.json").env("MODC_BASIS_DIR", "basis")).succeeds();
        serde_json::from_slice(&project.read("report.json")).unwrap()
    };
    build();
    project.edit("basis/say.sml", "= write s", "= (write s; write s)");
    assert_eq!(resumed(&build()), NOTHING);
    assert_eq!(project.output(), "bbaa");
    project.edit("lib.sml", "\"a\"", "\"c\"");
    assert_eq!(resumed(&build()), ["Main"]);
    assert_eq!(project.output(), "bbcc");
}

#[test]
fn without_summaries_only_an_interface_reaches_clients() {
    let (old, new, output) = CLONED_EDIT;
    let project = built("--scope module");
    project.edit("base.mod", old, new);
    assert_eq!(compiled(&project, "--scope module"), ["Base"]);
    assert_eq!(project.output(), output);
    project.edit("base.mod", "export twice, mix", "export twice");
    project.modc("build main.mod --scope module").ends(1, &["middle.mod:7", "mix"]);
}

#[test]
fn an_edit_to_the_main_module_leaves_its_imports() {
    let project = built("");
    project.edit("main.mod", "x + 1", "x + 2");
    assert_eq!(compiled(&project, ""), ["Main"]);
    assert_eq!(project.output(), "6\n5249\n");
}

#[test]
fn code_that_a_client_cloned_raises_from_its_new_line() {
    for scope in ["imports", "program"] {
        let project = Project::new(&[
            ("guard.mod", "fun check ok x = if ok x then x else raise Failure \"no\"\n"),
            ("main.mod", "import Guard\ndo println (Guard.check (fn x => x > 0) 0)\n"),
        ]);
        let command = format!("run main.mod --scope {scope}");
        project.modc(&command).ends(1, &["guard.mod:1:"]);
        project.edit("guard.mod", "fun", "\n\nfun");
        assert_eq!(compiled(&project, &format!("--scope {scope}")), ["Guard"]);
        project.modc(&command).ends(1, &["guard.mod:3:"]);
    }
}

#[test]
fn a_changed_initial_value_reaches_cached_clients() {
    let project = Project::new(&[
        ("state.mod", "val limit = 1\nval cell = ref 10\n"),
        ("relay.mod", "import State\nval limit = State.limit\nfun read _ = !State.cell\n"),
        ("main.mod", "import Relay\ndo println (Relay.limit + Relay.read ())\n"),
    ]);
    assert_eq!(project.modc("run main.mod").succeeds(), "11\n");
    project.edit("state.mod", "ref 10", "ref 20");
    assert_eq!(project.modc("run main.mod").succeeds(), "21\n");
    project.edit("state.mod", "= 1\n", "= 2\n");
    assert_eq!(project.modc("run main.mod").succeeds(), "22\n");
}

#[test]
fn each_choice_of_flags_has_its_own_cache() {
    let project = built("--cfa 0cfa");
    for flags in ["--cfa none", "--cfa 0cfa --scope module", "--cfa 0cfa --count-calls"] {
        assert_eq!(compiled(&project, flags).len(), 5, "{flags}");
    }
    assert_eq!(compiled(&project, "--cfa 0cfa"), NOTHING);
    assert_eq!(run(&mut project.command(project.path("a.out"))).stderr, "");
}

#[test]
fn verify_trusts_only_what_was_verified() {
    let project = built("");
    assert_eq!(compiled(&project, "--verify").len(), 5);
    assert_eq!(compiled(&project, "--verify"), NOTHING);
    assert_eq!(compiled(&project, ""), NOTHING);
}

#[test]
fn a_main_module_can_later_be_imported() {
    let project = Project::new(&[
        ("tool.mod", "fun twice f x = f (f x)\ndo println \"tool\"\n"),
        ("main.mod", "import Tool\ndo println (Tool.twice (fn x => x * 3) 1)\n"),
    ]);
    assert_eq!(project.modc("run tool.mod").succeeds(), "tool\n");
    assert_eq!(project.modc("run main.mod").succeeds(), "tool\n9\n");
    assert_eq!(project.modc("run tool.mod").succeeds(), "tool\n");
}

#[test]
fn a_new_file_that_hides_an_import_is_noticed() {
    let project = Project::new(&[("main.mod", "import List\ndo println (List.length [1])\n")]);
    assert_eq!(project.modc("run main.mod").succeeds(), "1\n");
    project.write("list.mod", "fun length _ = \"mine\"\n");
    assert_eq!(project.modc("run main.mod").succeeds(), "mine\n");
}

#[test]
fn warnings_are_shown_again_from_the_cache() {
    for scope in ["imports", "program"] {
        let project = Project::new(&[("main.mod", "import List\ndo println 1\n")]);
        let command = format!("build main.mod --scope {scope}");
        let first = project.modc(&command);
        first.ends(0, &["warning", "main.mod:1:"]);
        assert_eq!(project.modc(&command).stderr, first.stderr);
    }
}

#[test]
fn projects_share_the_compiled_library() {
    let first = built("");
    let mut second = Project::copy_of(LAYERS);
    second.cache.clone_from(&first.cache);
    let report = second.report("build main.mod");
    assert_eq!(modules(&report, "cached"), ["Std.List", "Std.Prelude"]);
    for module in report["modules"].as_array().unwrap() {
        assert!(second.path(module["object"].as_str().unwrap()).is_file(), "{module}");
    }
}

#[test]
fn a_changed_or_missing_executable_is_linked_again() {
    let project = built("");
    project.write("a.out", "something else");
    assert_eq!(project.report("build main.mod")["linked"], true);
    std::fs::remove_file(project.path("a.out")).unwrap();
    assert_eq!(compiled(&project, ""), NOTHING);
    assert_eq!(project.output(), LAYERS_OUTPUT);
}

#[test]
fn an_incremental_build_equals_a_clean_one_elsewhere() {
    for scope in ["imports", "program"] {
        let (edited, clean) = (built(&format!("--scope {scope}")), Project::copy_of(LAYERS));
        for (old, new, _) in [FIRST_ORDER_EDIT, CLONED_EDIT] {
            edited.edit("base.mod", old, new);
            edited.modc(&format!("build main.mod -j 4 --scope {scope}")).succeeds();
            clean.edit("base.mod", old, new);
        }
        clean.modc(&format!("build main.mod -j 1 --scope {scope}")).succeeds();
        assert!(edited.read("a.out") == clean.read("a.out"), "the executables differ at --scope {scope}");
    }
}

#[test]
fn the_user_cache_drops_compilers_that_have_not_run_for_a_month() {
    let project = Project::new(&[("main.mod", "do println 1\n")]);
    let folders = [("a".repeat(32), 40), ("b".repeat(32), 20), ("notes".to_owned(), 40)].map(|(name, days)| {
        let folder = project.cache.join(name);
        std::fs::create_dir_all(&folder).unwrap();
        let then = std::time::SystemTime::now() - std::time::Duration::from_secs(days * 24 * 60 * 60);
        std::fs::File::create(folder.join("last-used")).unwrap().set_modified(then).unwrap();
        folder
    });
    let foreign = project.cache.join("c".repeat(32));
    std::fs::create_dir(&foreign).unwrap();
    project.modc("build main.mod").succeeds();
    assert_eq!(folders.map(|folder| folder.exists()), [false, true, true]);
    assert!(foreign.exists());
}
