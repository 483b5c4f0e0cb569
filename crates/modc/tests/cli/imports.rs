//! Which file an import finds, and what it is called.

use std::os::unix::fs::symlink;

use crate::support::{Project, modules, run};

fn identities(project: &Project, line: &str) -> Vec<String> {
    let report = project.report(line);
    let mut names = [modules(&report, "compiled"), modules(&report, "cached")].concat();
    names.retain(|name| name != "Std.Prelude");
    names.sort();
    names
}

#[test]
fn the_search_goes_importer_main_include_library() {
    let project = Project::new(&[
        ("app/main.mod", "import Sub.User\n"),
        ("app/sub/user.mod", "import List\ndo println (List.length [])\n"),
    ]);
    let command = "run app/main.mod -I first -I second";
    assert_eq!(project.modc(command).succeeds(), "0\n");
    for folder in ["second", "first", "app", "app/sub"] {
        project.write(format!("{folder}/list.mod"), format!("fun length _ = \"{folder}\"\n"));
        assert_eq!(project.modc(command).succeeds(), format!("{folder}\n"));
    }
}

#[test]
fn identities_count_from_the_root_or_from_an_include_folder() {
    let project = Project::new(&[
        ("app/main.mod", "import Geo.WordCount\nimport Extra\n"),
        ("app/GEO/word_Count.mod", ""),
        ("lib/extra.mod", ""),
    ]);
    assert_eq!(identities(&project, "build app/main.mod -I lib"), ["Extra", "GEO.WordCount", "Main"]);
    let rooted = identities(&project, "build app/main.mod -I lib --root .");
    assert_eq!(rooted, ["App.GEO.WordCount", "App.Main", "Lib.Extra"]);
    let report = project.report("build app/main.mod -I lib");
    let sources: Vec<_> = report["modules"].as_array().unwrap().iter().map(|module| &module["source"]).collect();
    assert_eq!(sources[1..], ["GEO/word_Count.mod", "../lib/extra.mod", "main.mod"]);
}

#[test]
fn a_file_reached_by_several_routes_runs_once() {
    let project = Project::new(&[
        ("main.mod", "import Util.Once\nimport Util.User\nimport Once as Included\nimport Alias\n"),
        ("util/once.mod", "do println \"once\"\n"),
        ("util/user.mod", "import Once\n"),
    ]);
    symlink("util/once.mod", project.path("alias.mod")).unwrap();
    assert_eq!(project.modc("run main.mod -I util/../util").succeeds(), "once\n");
}

#[test]
fn different_files_with_one_name_stay_apart() {
    let project = Project::new(&[
        (
            "app/main.mod",
            "import Tool\nimport Util\nimport Std.List as Mine\nimport List\n\
                          do println (Tool.name, Util.name, Mine.name, List.rev [1, 2])\n",
        ),
        ("app/util.mod", "val name = \"app\"\n"),
        ("app/std/list.mod", "val name = \"mine\"\n"),
        ("lib/tool.mod", "import Util\nval name = Util.name\n"),
        ("lib/util.mod", "val name = \"lib\"\n"),
    ]);
    let names = identities(&project, "build app/main.mod -I lib");
    assert_eq!(names, ["Lib.Util", "Main", "Std.List", "Std.List_2", "Tool", "Util"]);
    assert_eq!(project.output(), "(\"lib\", \"app\", \"mine\", [2, 1])\n");
}

/// A backtrace hides the lines of a library's functions, so it shows which modules the compiler takes for one.
#[test]
fn a_users_module_is_no_librarys_whatever_its_name() {
    let project = Project::new(&[
        ("main.mod", "import Std.Mine\ndo println (Mine.half 0)\n"),
        ("std/mine.mod", "fun half n = 1 + 10 / n\n"),
        ("main.mlb", "$(SML_LIB)/basis/basis.mlb std/basis/mine.sml main.sml"),
        ("std/basis/mine.sml", "functor Mine () = struct\nfun half n = 1 + 10 div n end"),
        ("main.sml", "structure M = Mine ()\nval _ = print (Int.toString (M.half 0))"),
    ]);
    for (main, place) in [("main.mod", "std/mine.mod:1:"), ("main.mlb", "std/basis/mine.sml:2:")] {
        for flag in ["", "--interpret"] {
            run(project.modc_command(&format!("run {main} {flag}")).env("MODC_BACKTRACE", "1")).ends(1, &[place]);
        }
    }
    assert!(identities(&project, "build main.mlb").contains(&"Main/M".to_owned()), "its functor has instances");
}

#[test]
fn a_module_named_like_the_librarys_can_extend_it() {
    let project = Project::new(&[
        ("main.mod", "import List\ndo println (List.size [1, 2])\n"),
        ("list.mod", "import List\nfun size xs = List.length xs\n"),
        ("prelude.mod", "this is never read"),
    ]);
    project.modc("check main.mod").ends(1, &["cycle", "import Std.List"]);
    project.edit("list.mod", "import List", "import Std.List");
    assert_eq!(project.modc("run main.mod").succeeds(), "2\n");
}

#[test]
fn faulty_imports_are_all_reported_with_their_places() {
    let project = Project::new(&[
        ("main.mod", "import WordCount\nimport Strng\nimport Ping\ndo println (Strng.length absent)\n"),
        ("word_count.mod", ""),
        ("WordCount.mod", ""),
        ("ping.mod", "import Pong\n"),
        ("pong.mod", "import Main\n"),
    ]);
    let texts = [
        "main.mod:1:8",
        "WordCount.mod and word_count.mod",
        "main.mod:2:8",
        "did you mean `String`?",
        "main.mod -> ping.mod -> pong.mod -> main.mod",
        "pong.mod:1:8",
        "absent",
    ];
    project.modc("check main.mod").ends(1, &texts);
    project.modc("build main.mod").ends(1, &texts);
}

#[test]
fn any_path_will_do_for_the_main_file() {
    for name in ["dossier d'été/mon programme.mod", "$(x) \"q\"/2-fast.mod", "@at/-dash.mod", "bin/script", "std.mod"]
    {
        let project = Project::new(&[(name, "#!/usr/bin/env -S modc run\nfun f x = x\ndo println (f 1)\n")]);
        assert_eq!(run(project.modc_command("run").arg(name)).succeeds(), "1\n", "{name}");
    }
}

#[test]
fn hundreds_of_modules_build_in_a_folder_with_an_awkward_name() {
    const COUNT: usize = 220;
    let folder = "it's a \"long\" chain\\";
    let project = Project::new(&[]);
    project.write(format!("{folder}/m0.mod"), "val n = 0\n");
    for i in 1..=COUNT {
        project.write(format!("{folder}/m{i}.mod"), format!("import M{} as Last\nval n = Last.n + 1\n", i - 1));
    }
    project.write(format!("{folder}/main.mod"), format!("import M{COUNT}\ndo println M{COUNT}.n\n"));
    assert_eq!(run(project.modc_command("run").arg(format!("{folder}/main.mod"))).succeeds(), format!("{COUNT}\n"));
}
