//! Source files as editors save them, and the diagnostics about them.

use serde_json::{Value, json};

use crate::support::Project;

#[test]
fn every_encoding_compiles_and_gives_the_same_places() {
    let good = "# café\r\nval drink = \"thé\"\r\ndo println drink";
    let bad = good.replace("val drink = \"thé\"", "val drink = (\"é\", tea)");
    let encodings: [fn(&str) -> Vec<u8>; 3] = [
        |text| format!("\u{feff}{text}").into_bytes(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.chars().map(|c| c as u8).collect(),
    ];
    let project = Project::new(&[]);
    for encode in encodings {
        project.write("main.mod", encode(good));
        assert_eq!(project.modc("run main.mod").succeeds(), "thé\n");
        project.write("main.mod", encode(&bad));
        project.modc("check main.mod").ends(1, &["main.mod:2:19", "(\"é\", tea)"]);
    }
}

#[test]
fn what_is_no_source_is_refused_by_name() {
    let project = Project::new(&[("folder/file", ""), ("binary.mod", "\x7fELF\0\0\0\0\0\0\0\0")]);
    project.modc("build absent.mod").ends(1, &["absent.mod", "No such file"]);
    project.modc("build folder").ends(1, &["folder"]);
    project.modc("build binary.mod").ends(1, &["binary.mod", "not a text file"]);
    assert!(!project.path(".modc").exists());
}

#[test]
fn a_merge_conflict_is_named() {
    let text = "val a = 1\n<<<<<<< HEAD\nval b = 1\n=======\nval b = 2\n>>>>>>> other\n";
    for name in ["main.mod", "main.sml"] {
        let note = format!("{name}:2 begins a merge conflict");
        Project::new(&[(name, text)]).modc(&format!("check {name}")).ends(1, &[note.as_str()]);
    }
}

#[test]
fn an_empty_file_is_a_program() {
    assert_eq!(Project::new(&[("main.mod", "")]).modc("run main.mod").succeeds(), "");
}

#[test]
fn a_huge_line_is_never_printed_whole() {
    let items = "1, ".repeat(50_000);
    let name = "x".repeat(100_000);
    let project =
        Project::new(&[("main.mod", &format!("val a = [{items}oops, {items}1]\nval b = {name}\nval a = 2\n"))]);
    for format in ["text", "json"] {
        let ended = project.modc(&format!("check main.mod --message-format {format}"));
        ended.ends(1, &["main.mod:1:150010", "1, oops, 1", "main.mod:2:9", "main.mod:3:5"]);
        assert!(ended.stderr.len() < 5000, "{} bytes of diagnostics", ended.stderr.len());
    }
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    let errors = |name: &str| (0..80).map(|i| format!("val v{i} = {name}{i}\n")).collect::<String>();
    let main = format!("import Other\nval first = Other.v0\n{}", errors("late"));
    let ended = Project::new(&[("main.mod", &main), ("other.mod", &errors("early"))]).modc("check main.mod");
    ended.ends(1, &["other.mod:1:10", "late19", "60 more errors are not shown"]);
    assert!(!ended.stderr.contains("late20"));
}

#[test]
fn errors_in_several_modules_come_in_one_run_by_the_users_paths() {
    let project = Project::new(&[
        ("src/main.mod", "import Util.Text\ndo println (Text.f first)\n"),
        ("src/util/text.mod", "fun f x = second\n"),
    ]);
    let ended = project.modc("build src/main.mod");
    ended.ends(1, &["src/main.mod:2:20", "src/util/text.mod:1:11", "fun f x = second"]);
    assert!(ended.stdout.is_empty() && !ended.stderr.contains('\x1b'));
    project.modc("check src/main.mod --color always").ends(1, &["\x1b["]);
    project.modc("check src/main.mod --color").ends(1, &["\x1b["]);
}

#[test]
fn json_diagnostics_are_one_object_a_line() {
    let project = Project::new(&[("src/main.mod", "val limit = 1\nval limit = 2\n")]);
    let parse = |line: &str| -> Vec<Value> {
        let ended = project.modc(&format!("{line} --message-format json"));
        ended.ends(1, &[]);
        ended.stderr.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    };
    let [error] = &parse("build src/main.mod")[..] else { panic!("expected one error") };
    let fields = ["severity", "at", "path", "line", "column", "end_column"].map(|field| error[field].clone());
    assert_eq!(json!(fields), json!(["error", "main.mod:2:5", "main.mod", 2, 5, 10]));
    assert_eq!(error["related"][0]["line"], 1);
    assert!(parse("build absent.mod")[0]["message"].as_str().unwrap().contains("absent.mod"));
}
