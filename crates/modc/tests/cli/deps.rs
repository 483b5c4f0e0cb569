//! `modc deps`, with real Make and Ninja.

use std::fs::{self, File};
use std::time::{Duration, SystemTime};

use crate::support::{Ended, Project, files_under, run};
use crate::{CLONED_EDIT, FIRST_ORDER_EDIT, LAYERS, LAYERS_OUTPUT};

pub const TOOLS: [&str; 2] = ["make", "ninja"];

pub fn generate(project: &Project, tool: &str, args: &[&str]) {
    let file = run(project.modc_command(&format!("deps --format {tool}")).args(args)).succeeds();
    project.write(if tool == "make" { "Makefile" } else { "build.ninja" }, file);
}

pub fn attempt(project: &Project, tool: &str, jobs: &str) -> Ended {
    run(project.command(tool).env_remove("MAKEFLAGS").arg(jobs).args((tool == "ninja").then_some("-v")))
}

/// Runs the tool, and gives the identities that it compiled, with `link` if it linked.
#[track_caller]
pub fn build(project: &Project, tool: &str) -> Vec<String> {
    let ended = attempt(project, tool, "-j3");
    let log = String::from_utf8_lossy(&ended.stdout);
    assert_eq!(ended.status, Some(0), "{tool}:\n{log}{}", ended.stderr);
    let step = |line: &str| match line.split_once("--identity ") {
        Some((_, rest)) => rest.split(' ').next().map(str::to_owned),
        None => line.contains(" link -o").then(|| "link".to_owned()),
    };
    log.lines().filter_map(step).collect()
}

/// Waits until a new file would be later than all that exist, however coarse the file system's clock.
pub fn let_time_pass(project: &Project) {
    let now = || {
        project.write("clock", "tick");
        fs::metadata(project.path("clock")).unwrap().modified().unwrap()
    };
    let start = now();
    while now() == start {
        std::thread::sleep(Duration::from_millis(2));
    }
}

pub fn edit(project: &Project, name: &str, old: &str, new: &str) {
    project.edit(name, old, new);
    let_time_pass(project);
    File::options().write(true).open(project.path(name)).unwrap().set_modified(SystemTime::now()).unwrap();
    let_time_pass(project);
}

#[test]
fn an_edit_runs_just_the_steps_that_it_affects() {
    const ALL: [&str; 4] = ["Base", "Middle", "Main", "link"];
    for tool in TOOLS {
        let project = Project::copy_of(LAYERS);
        generate(&project, tool, &["main.mod"]);
        assert_eq!(build(&project, tool), ALL);
        assert_eq!(project.output(), LAYERS_OUTPUT);
        assert_eq!(build(&project, tool), [""; 0]);

        let (old, new, output) = FIRST_ORDER_EDIT;
        edit(&project, "base.mod", old, new);
        assert_eq!(build(&project, tool), ["Base", "link"], "{tool}");
        assert_eq!(project.output(), output);
        assert_eq!(build(&project, tool), [""; 0]);
        edit(&project, "base.mod", new, old);

        let (old, new, output) = CLONED_EDIT;
        edit(&project, "base.mod", old, new);
        assert_eq!(build(&project, tool), ALL, "{tool}");
        assert_eq!(project.output(), output);

        fs::remove_file(project.path(".modc/steps/Middle.modsum")).unwrap();
        build(&project, tool);
        assert!(project.path(".modc/steps/Middle.modsum").exists());
    }
}

#[test]
fn flags_are_passed_on_and_changing_them_compiles_again() {
    for tool in TOOLS {
        let project = Project::copy_of("examples/series");
        for flags in ["", "--cfa none --count-calls --verify", ""] {
            let args: Vec<_> = ["main.mod"].into_iter().chain(flags.split_whitespace()).collect();
            let_time_pass(&project);
            generate(&project, tool, &args);
            assert_eq!(build(&project, tool), ["Series", "Main", "link"], "{tool} {flags}");
            project.modc(&format!("build main.mod -o built {flags}")).succeeds();
            assert!(project.read("a.out") == project.read("built"), "{tool} {flags}");
        }
    }
}

#[test]
fn names_mean_what_they_do_to_build() {
    for tool in TOOLS {
        let project = Project::new(&[
            (
                "app/main.mod",
                "import List\nimport Util\nimport Geo.Point\nimport Far\ndo println (List.n, Point.n, Far.n)",
            ),
            ("app/list.mod", "import Std.List\nval n = List.length [1]\n"),
            ("app/util.mod", "val n = 2\n"),
            ("app/geo/point.mod", "import Util\nval n = Util.n\n"),
            ("lib/far.mod", "import Util\nimport Deep.Er\nval n = Util.n + Er.n\n"),
            ("lib/util.mod", "val n = 3\n"),
            ("lib/deep/er.mod", "val n = 10 / 1\n"),
        ]);
        for line in ["app/main.mod -I lib", "app/main.mod -I lib --root ."] {
            let_time_pass(&project);
            generate(&project, tool, &line.split(' ').collect::<Vec<_>>());
            build(&project, tool);
            assert_eq!(project.output(), "(1, 2, 13)\n");
            project.modc(&format!("build {line} -o built")).succeeds();
            assert!(project.read("a.out") == project.read("built"), "{tool} {line}");
        }
    }
}

#[test]
fn a_step_needs_only_the_inputs_that_it_declares() {
    let project = Project::copy_of(LAYERS);
    generate(&project, "ninja", &["main.mod"]);
    build(&project, "ninja");
    let file = String::from_utf8(project.read("build.ninja")).unwrap();
    let steps: Vec<_> = file.split("\nbuild ").skip(1).collect();
    assert_eq!(steps.len(), 4);
    for step in steps {
        let (outputs, rest) = step.split_once(": modc ").unwrap();
        let (inputs, rest) = rest.split_once("\n  step = ").unwrap();
        let sandbox = Project::new(&[]);
        fs::create_dir_all(sandbox.path(".modc/steps")).unwrap();
        let inputs = inputs.split(' ').take_while(|input| !input.starts_with('/'));
        inputs.for_each(|input| sandbox.write(input, project.read(input)));
        run(sandbox.command("sh").args(["-c", &rest.lines().next().unwrap().replace("$$", "$")])).succeeds();
        outputs.split(' ').for_each(|output| assert!(sandbox.read(output) == project.read(output), "{output} differs"));
    }
}

#[test]
fn builds_in_different_folders_with_different_jobs_are_identical() {
    let outputs = |jobs: &str| {
        let project = Project::copy_of("examples/query");
        project.modc(&format!("build main.mod {jobs}")).succeeds();
        let files = [files_under(&project.path(".modc")), files_under(&project.cache), vec![project.path("a.out")]];
        let named = |path: &std::path::PathBuf| (path.file_name().unwrap().to_owned(), fs::read(path).unwrap());
        // A pack is in the order in which the work ended.
        files
            .iter()
            .flatten()
            .filter(|file| !file.ends_with("pack") && !file.ends_with("index"))
            .map(named)
            .collect::<Vec<_>>()
    };
    let (first, second) = (outputs("-j1"), outputs("-j4"));
    assert!(["Json.o", "Json.modsum", "Std.List.o"].iter().all(|file| first.iter().any(|(name, _)| name == file)));
    assert_eq!(first.len(), second.len());
    first.iter().zip(&second).for_each(|(a, b)| assert!(a == b, "{:?} differs", a.0));
}

#[test]
fn awkward_names_are_quoted() {
    const FOLDER: &str = "a b $HOME #1: été=100% (it's) \"so\" `x` &";
    for tool in TOOLS {
        let main = format!("{FOLDER}/my $main#.mod");
        let project = Project::new(&[(&main, "import Lib\ndo println Lib.n\n"), ("-l/lib.mod", "val n = 1\n")]);
        let output = "out put/$a:%=#";
        generate(&project, tool, &[&main, "-I=-l", "-o", output]);
        assert_eq!(build(&project, tool), ["Lib", "MyMain", "link"]);
        assert_eq!(build(&project, tool), [""; 0]);
        edit(&project, &main, "Lib.n", "(Lib.n + 1)");
        assert_eq!(build(&project, tool), ["MyMain", "link"]);
        assert_eq!(run(&mut project.command(project.path(output))).succeeds(), "2\n");
    }
}

#[test]
fn what_a_format_cannot_name_is_refused() {
    let project = Project::new(&[]);
    for (name, refusing) in [("a;b*[1]\\", "make"), ("~", "make"), ("a|b", "make ninja"), ("a\nb", "make ninja")] {
        let main = format!("{name}/main.mod");
        project.write(&main, "do println 1\n");
        for tool in TOOLS {
            if refusing.contains(tool) {
                let ended = run(project.modc_command(&format!("deps --format {tool}")).arg(&main));
                ended.ends(1, &["cannot name", "modc build"]);
                assert!(ended.stdout.is_empty());
            } else {
                generate(&project, tool, &[&main]);
                assert_eq!(build(&project, tool), ["Main", "link"]);
            }
        }
    }
}

#[test]
fn faults_are_named() {
    let project = Project::new(&[("main.mod", "do println 1\n"), ("bad.mod", "import Nowhere\n")]);
    project.modc("deps bad.mod").ends(1, &["bad.mod:1:8", "Nowhere"]);
    project.modc("deps main.mod -o main.mod").ends(1, &["overwrite"]);
    project.modc("deps main.mod --scope program").ends(2, &["modc build"]);
    project.modc("compile main.mod --identity ../x").ends(2, &["Geo.Point"]);
    project.modc("compile bad.mod --identity Bad --import Nowhere=Gone").ends(1, &["the summary of Gone"]);

    generate(&project, "make", &["main.mod"]);
    project.write("main.mod", "import List\n");
    attempt(&project, "make", "-j1").ends(2, &["main.mod:1:8", "the imports have changed"]);
}

#[test]
fn a_command_too_long_for_a_shell_takes_its_arguments_from_a_file() {
    // The paths of 40 objects in this folder come to 140 KB.
    let folder = format!("it's $a dir/{}", vec!["d".repeat(249); 14].join("/"));
    let imports: String = (0..40).map(|index| format!("import M{index}\n")).collect();
    let sum: Vec<_> = (0..40).map(|index| format!("M{index}.n")).collect();
    for tool in TOOLS {
        let project = Project::new(&[("main.mod", &format!("{imports}do println ({})\n", sum.join(" + ")))]);
        (0..40).for_each(|index| project.write(format!("m{index}.mod"), "val n = 2\n"));
        generate(&project, tool, &["main.mod", "--build-dir", &folder]);
        build(&project, tool);
        assert_eq!(project.output(), "80\n");
        assert!(!attempt(&project, tool, "-j1").succeeds().contains('@'), "{tool} linked again");
    }
}
