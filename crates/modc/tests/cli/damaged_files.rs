//! Commands on files with seeded mutations. This reaches the readers that the targets of `cargo fuzz` lack, since they
//! are in the driver or the command line, and the rendering of whatever errors they give.

use std::fs;

use crate::mutations::{Rounds, mutated};
use crate::support::{BUILD_FOLDER, Ended, Project, files_under, repository, run};
use crate::{LAYERS, LAYERS_OUTPUT};

/// Gives each mutation of the seeds to `modc` as `file`. It must succeed, or fail with a message and status 1 or 2.
fn survives(rounds: usize, project: &Project, file: &str, seeds: &[Vec<u8>], line: &str, check: impl Fn(&Ended)) {
    let Rounds { count, mut random } = Rounds::at_least(rounds);
    project.write(file, &seeds[0]);
    project.modc(line).succeeds();
    for _ in 0..count {
        let bytes = mutated(seeds, &mut random);
        project.write(file, &bytes);
        let ended = project.modc(line);
        let is_orderly = ended.status == Some(0) || matches!(ended.status, Some(1 | 2)) && !ended.stderr.is_empty();
        let is_own_fault = ["panicked", "internal error"].iter().any(|it| ended.stderr.contains(it));
        assert!(is_orderly && !is_own_fault, "{:?}: {}\non {}", ended.status, ended.stderr, bytes.escape_ascii());
        check(&ended);
    }
}

/// The text, and the same in UTF-16 and UTF-32.
fn encodings(text: &str) -> [Vec<u8>; 4] {
    [
        text.into(),
        format!("\u{feff}{}", text.replace('\n', "\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
    ]
}

fn small_cases(name: &str) -> impl Iterator<Item = Vec<u8>> {
    let files = files_under(&repository().join("tests/cases")).into_iter().filter(move |path| path.ends_with(name));
    files.map(|path| fs::read(path).unwrap()).filter(|bytes| bytes.len() < 2000)
}

#[test]
fn sources_in_any_encoding() {
    let sources = [
        ("main.mod", "# café\nval x = \"é\"\ndo println x\n"),
        ("main.sml", "(* café *)\n(*#line 7.1 \"é.grm\"*)\nval x = [1, 2]\nfun f (y :: _) = y\n"),
        ("main.core", include_str!("../../../../tests/cases/core/version-1/main.core")),
    ];
    for (file, text) in sources {
        let project =
            if file == "main.core" { Project::copy_of("tests/cases/core/version-1") } else { Project::new(&[]) };
        let seeds = Vec::from_iter(encodings(text).into_iter().chain(small_cases(file)));
        survives(10, &project, file, &seeds, &format!("check {file}"), |_| {});
    }
}

fn small_project() -> Project {
    Project::new(&[
        ("main.mlb", "local $(LIB)/a.mlb in structure B = A end\nann \"warnUnused true\" in \"b.sml\" end\n"),
        ("lib/a.mlb", "basis One = bas a.sml end open One\n"),
        ("lib/a.sml", "structure A = struct val x = 1 end\n"),
        ("b.sml", "val y = B.x\n"),
        ("map", "HERE .\n\nLIB $(HERE)/lib\n"),
    ])
}

#[test]
fn ml_basis_files_and_path_maps() {
    for file in ["main.mlb", "map"] {
        let project = small_project();
        let text = String::from_utf8(project.read(file)).unwrap();
        let seeds = [text.clone().into(), project.read("lib/a.mlb"), "$(LIB) main.mlb LIB=$(LIB)".into()];
        let seeds = [&seeds[..], &encodings(&text)[..2]].concat();
        survives(15, &project, file, &seeds, "check main.mlb --mlb-path-map map", |_| {});
    }
}

#[test]
fn files_of_arguments() {
    let line = "check 'main'\\.mlb\n  --mlb-path-var \"LIB lib\" --default-ann 'allowOrPats true' --cfa kcfa:2 # all\n";
    survives(15, &small_project(), "words", &encodings(line)[..2], "@words", |_| {});
}

#[test]
fn summaries_and_objects() {
    let project = Project::copy_of(LAYERS);
    for step in ["base.mod -o base.o", "middle.mod -o middle.o", "main.mod --main -o main.o"] {
        project.modc(&format!("compile {step}")).succeeds();
    }
    let [summary, object] = ["middle.modsum", "middle.o"].map(|file| project.read(file));
    let prints_the_same = |ended: &Ended| assert!(ended.status != Some(0) || project.output() == LAYERS_OUTPUT);
    let seeds = [object, project.read("base.o"), summary.clone()];
    survives(20, &project, "middle.o", &seeds, "link base.o middle.o main.o", prints_the_same);
    let (seeds, sound) = ([summary, project.read("base.modsum")], project.read("main.o"));
    let gives_the_same = |_: &Ended| assert!(project.read("main.o") == sound);
    survives(20, &project, "middle.modsum", &seeds, "compile main.mod --main -o main.o", gives_the_same);
}

#[test]
fn objects_of_c() {
    let project =
        Project::new(&[("main.mod", "do println 1\n"), ("add.c", "int add(int a, int b) { return a + b; }\n")]);
    run(project.command("cc").args(["-c", "add.c"])).succeeds();
    // Only for a static library does modc read them itself.
    survives(4, &project, "add.o", &[project.read("add.o")], "build main.mod add.o --library -o libmain.a", |_| {});
}

/// A build must mend its caches, whatever has happened to them.
#[test]
fn caches() {
    let (project, Rounds { count, mut random }) = (Project::copy_of(LAYERS), Rounds::at_least(8));
    assert_eq!(project.modc("run main.mod").succeeds(), LAYERS_OUTPUT);
    for round in 0..count {
        let folder = if random.bool() { project.path(BUILD_FOLDER) } else { project.cache.clone() };
        let file = random.choice(files_under(&folder)).unwrap();
        fs::write(&file, mutated(&[fs::read(&file).unwrap()], &mut random)).unwrap();
        // An edit has the build read what it would otherwise pass over.
        let edited = random.choice(["base.mod", "middle.mod", "main.mod"]).unwrap();
        project.write(edited, [format!("# {round}\n").into_bytes(), project.read(edited)].concat());
        let ended = project.modc("run main.mod");
        assert!(ended.stdout == LAYERS_OUTPUT.as_bytes(), "after damage to {}: {}", file.display(), ended.stderr);
    }
}
