//! Flags, help and exit statuses.

use std::fs::File;

use crate::support::{Project, run};

#[test]
fn wrong_usage_ends_with_status_2() {
    let project = Project::new(&[("main.mod", "do println 1\n")]);
    for (line, text) in [
        ("", "Usage"),
        ("biuld main.mod", "build"),
        ("build", "FILE"),
        ("build main.mod --cfa best", "0cfa"),
        ("build main.mod --scope world", "imports"),
        ("build main.mod -j 0", "--jobs"),
        ("build main.mod --unheard-of", "--unheard-of"),
        ("emit tokens main.mod", "defun"),
        ("emit summary main.mod --scope program", "no summaries"),
        ("analyze main.mod --format yaml", "json"),
        ("compile main.mod --scope program", "modc build"),
        ("compile main.mod --scope merged", "modc build"),
        ("compile main.mod -o main.modsum", "names the object"),
        ("link", "OBJECT"),
    ] {
        let ended = project.modc(line);
        ended.ends(2, &[text]);
        assert!(ended.stdout.is_empty(), "{line}");
    }
}

/// The commands that the help lists.
fn commands(project: &Project) -> Vec<String> {
    let help = project.modc("--help").succeeds();
    let lines = help.split_once("Commands:\n").unwrap().1.lines();
    let names = lines.map_while(|line| line.split_whitespace().next()).filter(|name| *name != "help");
    let names: Vec<_> = names.map(str::to_owned).collect();
    assert!(names.len() >= 9, "{help}");
    names
}

#[test]
fn shells_complete_commands_and_flags() {
    let project = Project::new(&[]);
    for shell in ["zsh", "fish", "bash"] {
        let script = project.modc(&format!("completions {shell}")).succeeds();
        assert!(commands(&project).iter().all(|command| script.contains(command)), "{shell}");
        project.write("script", script);
    }
    for (words, expected) in [("modc bu", "build"), ("modc build --sc", "--scope"), ("modc deps --format n", "ninja")] {
        let complete = format!(
            "source ./script; COMP_WORDS=({words}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
             _modc modc ${{COMP_WORDS[-1]}} ${{COMP_WORDS[-2]}}; echo ${{COMPREPLY[@]}}"
        );
        assert_eq!(run(project.command("bash").args(["-c", &complete])).succeeds().trim(), expected);
    }
}

#[test]
fn every_command_has_help_with_an_example() {
    let project = Project::new(&[]);
    for command in commands(&project).iter().map(String::as_str).chain([""]) {
        let help = project.modc(&format!("{command} --help")).succeeds();
        let (_, examples) = help.split_once("Example").unwrap();
        assert!(examples.contains(&format!("modc {command}")), "{help}");
    }
    assert!(project.modc("--version").succeeds().contains(env!("CARGO_PKG_VERSION")));
}

#[test]
fn run_passes_arguments_input_and_status_through() {
    let source = "import IO\nimport Sys\ndo println (Sys.args (), IO.read_line ())\ndo Sys.exit 7\n";
    let project = Project::new(&[("main.mod", source), ("input", "line\n")]);
    for flags in ["--stats", "--interpret"] {
        let mut command = project.modc_command(&format!("run main.mod {flags} -- --cfa"));
        let ended = run(command.arg("a b").stdin(File::open(project.path("input")).unwrap()));
        ended.ends(7, &[]);
        assert_eq!(String::from_utf8_lossy(&ended.stdout), "([\"--cfa\", \"a b\"], Some \"line\")\n");
    }
    assert!(!project.path("a.out").exists());
}

#[test]
fn the_interpreter_and_the_program_report_an_uncaught_exception_alike() {
    let project = Project::new(&[("main.mod", "do println 1\ndo println (1 / 0)\n")]);
    let compiled = project.modc("run main.mod");
    compiled.ends(1, &["uncaught exception: DivideByZero", "main.mod:2:"]);
    assert_eq!(project.modc("run main.mod --interpret").stderr, compiled.stderr);
}

#[test]
fn the_interpreter_warns_of_what_it_cannot_give() {
    let project = Project::new(&[("main.mod", "do println 1\n")]);
    project.modc("run main.mod --interpret --stats --count-calls").ends(0, &["no report", "counts no calls"]);
}

#[test]
fn a_build_is_silent_and_keeps_to_its_folders() {
    let project = Project::new(&[("src/main.mod", "do println 1\n")]);
    let ended = project.modc("build src/main.mod --build-dir elsewhere -o app --report report.json");
    assert_eq!((ended.succeeds().as_str(), ended.stderr.as_str()), ("", ""));
    assert!(project.path("app").exists() && !project.path("src/.modc").exists());
    let report: serde_json::Value = serde_json::from_slice(&project.read("report.json")).unwrap();
    assert_eq!(report["schema"], 1);
    assert!(report["modules"][1]["object"].as_str().unwrap().starts_with("../elsewhere/"), "{report}");
}

#[test]
fn a_file_may_hold_the_arguments() {
    let project = Project::new(&[
        ("my app.mod", "import Sys\ndo println (Sys.args ())\n"),
        ("words", "run --interpret\r\n'my app.mod' @words\n"),
        ("open", "run 'my app"),
        ("continued", "# It's one command.\nrun --interpret \\\n  'my app.mod' a\\\nb 'c\\\nd' \"'\" ''\n"),
    ]);
    assert_eq!(project.modc("@words").succeeds(), "[\"@words\"]\n");
    assert_eq!(project.modc("@continued").succeeds(), concat!(r#"["ab", "c\\\nd", "'", ""]"#, "\n"));
    project.modc("@open").ends(2, &["open ends inside a quotation"]);
    project.modc("@absent").ends(1, &["cannot read absent"]);
}
