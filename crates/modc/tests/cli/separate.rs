//! `modc compile` and `modc link`.

use std::fs;
use std::os::unix::fs::symlink;

use crate::support::{Project, modules};
use crate::{CLONED_EDIT, FIRST_ORDER_EDIT, LAYERS, LAYERS_OUTPUT};

const LINK: &str = "link main.o base.o middle.o";

fn compiled(flags: &str) -> Project {
    let project = Project::copy_of(LAYERS);
    for module in ["base", "middle", "main"] {
        project.modc(&format!("compile {module}.mod -o {module}.o {flags}")).succeeds();
    }
    project
}

#[test]
fn compile_needs_no_sources_of_imports_and_link_only_objects() {
    for flags in ["", "--cfa none", "--cfa 0cfa --scope module"] {
        let project = Project::copy_of(LAYERS);
        fs::create_dir(project.path("out")).unwrap();
        for (module, name) in [("base", "x"), ("middle", "y"), ("main", "z")] {
            project.modc(&format!("compile {module}.mod -o out/{name}.o --verify {flags}")).succeeds();
            fs::remove_file(project.path(format!("{module}.mod"))).unwrap();
        }
        ["x", "y", "z"].iter().for_each(|name| fs::remove_file(project.path(format!("out/{name}.modsum"))).unwrap());
        for order in ["out/x.o out/y.o out/z.o", "out/z.o out/x.o out/y.o out/x.o"] {
            let report = project.report(&format!("link {order}"));
            assert_eq!(modules(&report, "cached"), ["Base", "Main", "Middle", "Std.List", "Std.Prelude"]);
            assert_eq!(project.output(), LAYERS_OUTPUT);
        }
    }
}

#[test]
fn compile_and_link_make_what_build_makes() {
    let project = compiled("");
    project.modc("compile main.mod --main").succeeds();
    let linked = project.report(&format!("{LINK} -o linked"));
    assert_eq!(project.report("build main.mod")["calls"], linked["calls"]);
    assert!(project.read("a.out") == project.read("linked"));
}

#[test]
fn outputs_are_reproducible_and_hold_no_absolute_paths() {
    let (first, second) = (compiled("-j 1"), compiled("-j 4"));
    let folder = first.path("").parent().unwrap().file_name().unwrap().to_str().unwrap().to_owned();
    for file in ["base.o", "base.modsum", "middle.o", "middle.modsum", "main.o", "main.modsum"] {
        assert!(first.read(file) == second.read(file), "{file} differs");
        assert!(!String::from_utf8_lossy(&first.read(file)).contains(&folder));
    }
}

#[test]
fn a_comment_leaves_the_summary_as_it_was() {
    let project = compiled("");
    let before = project.read("base.modsum");
    project.edit("base.mod", "export", "# Every line below moves.\nexport");
    project.modc("compile base.mod").succeeds();
    assert!(project.read("base.modsum") == before);
}

#[test]
fn summaries_are_found_in_folders_and_under_include() {
    let project = Project::new(&[
        ("src/base.mod", "val n = 1\n"),
        ("src/geo/point.mod", "import Base\nval n = Base.n + 10\n"),
        ("src/geo/word_count.mod", "import Point\nval n = Point.n + 100\n"),
        ("src/main.mod", "import Geo.WordCount\ndo println WordCount.n\n"),
        ("lib/deep/keep", ""),
        ("out/geo/keep", ""),
    ]);
    project.modc("compile src/base.mod -o lib/deep/b.o").succeeds();
    project.modc("compile src/geo/point.mod --root src -o out/geo/p.o").ends(1, &["point.mod:1:8", "Base"]);
    project.modc("compile src/geo/point.mod --root src -I lib -o out/geo/p.o").succeeds();
    project.modc("compile src/geo/word_count.mod --root src -I lib -o out/geo/w.o").succeeds();
    project.modc("compile src/main.mod -o out/main.o").ends(1, &["summary of Base", "p.modsum"]);
    project.modc("compile src/main.mod -I lib -o out/main.o").succeeds();
    let report = project.report("link out/main.o out/geo/w.o out/geo/p.o lib/deep/b.o");
    assert_eq!(modules(&report, "cached"), ["Base", "Geo.Point", "Geo.WordCount", "Main", "Std.Prelude"]);
    assert_eq!(project.output(), "111\n");
}

#[test]
fn a_file_hides_the_librarys_module_as_in_a_build() {
    let project = Project::new(&[
        ("std/list.mod", "fun length _ = \"mine\"\n"),
        ("main.mod", "import Std.List\ndo println (List.length [])\n"),
    ]);
    project.modc("compile std/list.mod --root . -o list.o").succeeds();
    project.modc("compile main.mod").succeeds();
    project.modc("link main.o list.o").succeeds();
    assert_eq!(project.output(), "mine\n");
}

#[test]
fn a_folder_that_an_import_names_may_be_a_link() {
    let project = Project::new(&[
        ("geo/point.mod", "val n = 1\n"),
        ("main.mod", "import Geo.Point\ndo println Point.n\n"),
        ("out/keep", ""),
        ("store/keep", ""),
    ]);
    symlink("../store", project.path("out/geo")).unwrap();
    project.modc("compile geo/point.mod --root . -o out/geo/point.o").succeeds();
    project.modc("compile main.mod -o out/main.o").succeeds();
}

#[test]
fn link_starts_modules_in_the_order_of_the_imports() {
    let project = Project::new(&[
        ("a.mod", "do print \"a\"\n"),
        ("b.mod", "do print \"b\"\n"),
        ("main.mod", "import B\nimport A\ndo print \"m\"\n"),
    ]);
    ["a", "b", "main"].iter().for_each(|module| drop(project.modc(&format!("compile {module}.mod")).succeeds()));
    project.modc("link a.o main.o b.o").succeeds();
    assert_eq!(project.output(), "bam");
}

#[test]
fn link_refuses_a_missing_or_extra_object() {
    let project = compiled("");
    project.modc("link main.o middle.o").ends(1, &["Base", "missing", "middle.o"]);
    project.modc("link main.o nowhere.o").ends(1, &["nowhere.o"]);
    project.write("other.mod", "do println 1\n");
    project.modc("compile other.mod").succeeds();
    project.modc(&format!("{LINK} other.o")).ends(1, &["one main module", "main.o", "other.o"]);
    project.edit("main.mod", "x + 1", "x + 2");
    project.modc("compile main.mod -o second.o").succeeds();
    project.modc(&format!("{LINK} second.o")).ends(1, &["main.o and second.o", "Main"]);
    assert!(!project.path("a.out").exists());
}

#[test]
fn a_stale_object_or_summary_is_refused_but_an_unaffected_one_is_not() {
    let project = compiled("");
    let (old, new, output) = FIRST_ORDER_EDIT;
    project.edit("base.mod", old, new);
    project.modc("compile base.mod").succeeds();
    project.modc(LINK).succeeds();
    assert_eq!(project.output(), output);

    project.edit("base.mod", CLONED_EDIT.0, CLONED_EDIT.1);
    project.modc("compile base.mod").succeeds();
    project.modc(LINK).ends(1, &["is stale", "base.o"]);
    project.modc("compile main.mod").ends(1, &["middle.modsum is stale", "Base"]);
    project.modc("compile middle.mod").succeeds();
    project.modc(LINK).ends(1, &["main.o is stale"]);
    assert_eq!(project.output(), output);
}

#[test]
fn mismatched_flags_are_refused() {
    let project = compiled("--cfa 0cfa");
    project.modc(&format!("{LINK} --cfa none")).ends(1, &["main.o", "--cfa 0cfa", "--cfa none"]);
    project.modc("compile main.mod --cfa none").ends(1, &["middle.modsum", "--cfa 0cfa", "--cfa none"]);
    project.modc("compile base.mod --cfa none").succeeds();
    project.modc(LINK).ends(1, &["base.o", "--cfa 0cfa", "--cfa none"]);
}

#[test]
fn a_main_module_cannot_be_imported() {
    let project = compiled("");
    project.modc("compile base.mod --main").succeeds();
    project.modc("compile middle.mod").ends(1, &["base.modsum", "--main"]);
    project.modc(LINK).ends(1, &["base.o", "--main"]);
}

#[test]
fn a_cycle_through_summaries_is_refused() {
    let project = compiled("");
    project.edit("base.mod", "export", "import Middle\nexport");
    project.modc("compile base.mod").ends(1, &["cycle", "middle.modsum"]);
}

#[test]
fn damaged_inputs_are_refused_by_name() {
    let project = compiled("");
    for (file, command) in
        [("middle.modsum", "compile main.mod"), ("base.modsum", "compile main.mod"), ("base.o", LINK)]
    {
        let intact = project.read(file);
        let flipped = |at: usize| {
            let mut bytes = intact.clone();
            bytes[at] ^= 4;
            bytes
        };
        let cut = intact[..intact.len() / 2].to_vec();
        let foreign = project.read(if file.ends_with(".o") { "base.modsum" } else { "base.o" });
        for bytes in
            [vec![], cut, foreign, flipped(0), flipped(9), flipped(intact.len() / 2), flipped(intact.len() - 1)]
        {
            project.write(file, bytes);
            project.modc(command).ends(1, &[file]);
        }
        project.write(file, intact);
    }
}
