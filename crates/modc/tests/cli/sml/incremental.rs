//! What is checked and compiled again after an edit.

use super::{BASIS, FUNCTOR_EDIT, INNER_EDIT, SHAPES_OUTPUT, project, shapes};
use crate::support::{Project, files_under, modules};

/// The project's own modules that a build compiles.
#[track_caller]
fn compiled(project: &Project, flags: &str) -> Vec<String> {
    let report = project.report(&format!("build main.mlb {flags}"));
    modules(&report, "compiled").into_iter().filter(|name| !name.starts_with("Std.")).collect()
}

#[track_caller]
fn after(project: &Project, [file, old, new]: [&str; 3]) -> Vec<String> {
    project.edit(file, old, new);
    compiled(project, "")
}

#[test]
fn an_edit_compiles_only_what_it_affects() {
    let project = shapes();
    assert_eq!(
        compiled(&project, ""),
        ["Apply", "Apply/Plus", "Apply/before-Plus", "Banner", "Lib.Hash", "Lib.Hash_sig", "Lib.Twice_fun", "Main"]
    );
    assert_eq!(project.output(), SHAPES_OUTPUT);
    let timings = project.modc("build main.mlb --timings").stderr;
    assert!(timings.contains("total") && !timings.contains("front end") && !timings.contains("linking"), "{timings}");

    assert_eq!(after(&project, ["lib/hash.sml", "structure", "(* Lines move. *)\nstructure"]), ["Lib.Hash"]);
    assert_eq!(
        after(&project, ["lib/twice.fun", "  fun", "  (* Lines move. *)\n  fun"]),
        ["Apply/Plus", "Lib.Twice_fun"]
    );
    assert_eq!(after(&project, ["lib/hash.sml", "unrelated = 1", "other = \"one\""]), ["Lib.Hash"]);
    assert_eq!(after(&project, ["main.mlb", "main.sml", "(* The last. *) main.sml"]), [""; 0]);
    assert_eq!(after(&project, INNER_EDIT), ["Lib.Hash"]);
    assert_ne!(project.output(), SHAPES_OUTPUT);
    assert_eq!(after(&project, FUNCTOR_EDIT), ["Apply/Plus", "Lib.Twice_fun", "Main"]);
    assert!(project.output().starts_with("start\n4\n"));

    project.write("late.sml", "val offset = 10 val () = print \"late\\n\"");
    assert_eq!(after(&project, ["main.mlb", "apply.sml", "apply.sml late.sml"]), ["Late", "Main"]);
    assert!(project.output().starts_with("start\nlate\n14\n"));
    assert_eq!(
        after(&project, ["main.mlb", "banner.sml\napply.sml late.sml", "late.sml apply.sml banner.sml"]),
        ["Main"]
    );
    assert!(project.output().starts_with("late\nstart\n4\n"));
    assert_eq!(after(&project, ["banner.sml", "val ()", "val offset = 20 val ()"]), ["Banner", "Main"]);
    assert!(project.output().starts_with("late\nstart\n24\n"));

    project.modc("build main.mlb --build-dir clean -o fresh").succeeds();
    assert!(project.read("a.out") == project.read("fresh"));
    ["Banner-names", "Main-names"].iter().for_each(|name| project.damage_entry(name));
    assert_eq!(compiled(&project, ""), [""; 0]);
}

#[test]
fn a_new_constructor_fixity_or_annotation_reaches_a_file_that_used_none() {
    let main = "fun f x = \"any\" | f _ = \"other\"\nfun plus a b = a\n";
    let files = [("main.mlb", "a.sml main.sml"), ("a.sml", ""), ("main.sml", main)];
    let project = project(&files);
    for _ in 0..2 {
        project.modc("build main.mlb").ends(0, &["warning", "main.sml:1:"]);
    }
    project.write("main.mlb", "a.sml ann \"redundantMatch error\" in main.sml end");
    project.modc("build main.mlb").ends(1, &["error", "main.sml:1:"]);
    project.write("a.sml", "datatype t = x | y");
    assert_eq!(project.modc("build main.mlb").stderr, "");
    project.write("a.sml", "datatype t = x | y infix plus");
    project.modc("build main.mlb").ends(1, &["main.sml:2:"]);
}

#[test]
fn every_scope_builds_and_rebuilds_the_same_program() {
    for scope in ["module", "program", "merged"] {
        let (project, flags) = (shapes(), format!("--scope {scope}"));
        compiled(&project, &flags);
        assert_eq!(project.output(), SHAPES_OUTPUT);
        assert_eq!(compiled(&project, &flags), [""; 0]);
        let [file, old, new] = FUNCTOR_EDIT;
        project.edit(file, old, new);
        compiled(&project, &flags);
        assert!(project.output().starts_with("start\n4\n"), "{scope}");
    }
}

#[test]
fn a_changed_initial_value_reaches_files_that_read_or_write_the_cell() {
    let project = project(&[
        ("main.mlb", &format!("{BASIS} cells.sml reader.sml writer.sml main.sml")),
        ("cells.sml", "val count = ref 1 val step = ref (fn x => x + 1) val scale = ref 0.5"),
        ("reader.sml", "fun read () = !step (!count) + (if !scale > 1.0 then 100 else 0)"),
        ("writer.sml", "fun write () = ()"),
        ("main.sml", "fun show () = print (Int.toString (read ()) ^ \" \") val () = (show (); write (); show ())"),
    ]);
    compiled(&project, "");
    assert_eq!(project.output(), "2 2 ");
    for (edit, output) in [
        (["cells.sml", "ref 1", "ref 7"], "8 8 "),
        (["cells.sml", "x + 1", "x * 3"], "21 21 "),
        (["writer.sml", "= ()", "= (count := 2; step := ~; scale := 2.0)"], "21 98 "),
        (["cells.sml", "0.5", "1.5"], "121 98 "),
        (["cells.sml", "ref 7", "ref 1"], "103 98 "),
    ] {
        after(&project, edit);
        assert_eq!(project.output(), output, "{edit:?}");
    }
}

#[test]
fn damaged_records_and_code_are_made_again() {
    let project = shapes();
    compiled(&project, "");
    let files = files_under(&project.path(".modc"));
    let intact: Vec<_> = files.iter().map(|file| std::fs::read(file).unwrap()).collect();
    for round in 0..2 {
        for (index, file) in files.iter().enumerate() {
            let mut bytes = intact[index].clone();
            let middle = bytes.len() / 2;
            match (index + round) % 4 {
                0 => bytes[middle] ^= 1,
                1 => bytes.truncate(middle),
                2 => bytes.clone_from(&intact[(index + 5) % files.len()]),
                _ => {}
            }
            project.write(file, bytes);
        }
        assert!(!compiled(&project, "").is_empty());
        assert_eq!(project.output(), SHAPES_OUTPUT);
    }
}
