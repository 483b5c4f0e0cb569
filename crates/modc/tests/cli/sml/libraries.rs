//! What the paths under `$(SML_LIB)` bring.

use serde_json::Value;

use super::{BASIS, project};
use crate::support::{Project, modules, run};

fn listing(files: &str) -> String {
    files.split_whitespace().map(|file| format!("$(SML_LIB)/basis/{file}.mlb ")).collect()
}

#[test]
fn a_fragment_hides_only_its_own_names() {
    let own = "structure List = struct val own = () end type int = unit val print = () exception Fail \
               val op + = () val op <> = () datatype t = LESS nonfix o";
    // Each of these is well typed only with the name from `own`.
    let uses = [
        ("structure", "val () = List.own"),
        ("type", "val _ : int = ()"),
        ("constructor", "val _ : t = LESS"),
        ("exception", "val _ : exn = Fail"),
        ("value", "val () = print"),
        ("overload", "val () = op +"),
        ("equality", "val () = op <>"),
        ("fixity", "val o = ()"),
    ];
    let hidden = [
        ("pervasive", "type constructor exception value overload equality fixity"),
        ("pervasive-types", "type constructor"),
        ("pervasive-exns", "exception"),
        ("pervasive-vals", "value equality"),
        ("overloads", "overload"),
        ("equal", "equality"),
        ("infixes", "fixity"),
        ("basis-none", "type equality"),
        ("mlton unsafe sml-nj c-types libs/basis-extra/basis-extra", ""),
        ("default", "structure type constructor exception value overload equality fixity"),
    ];
    let project = project(&[("own.sml", own)]);
    uses.iter().for_each(|(kind, text)| project.write(format!("{kind}.sml"), text));
    for (fragments, expected) in hidden {
        let files = uses.map(|(kind, _)| format!("local {kind}.sml in end")).join(" ");
        project.write("main.mlb", format!("own.sml {} {files}", listing(fragments)));
        let said = project.modc("check main.mlb").stderr;
        let failed: Vec<_> = uses.iter().map(|it| it.0).filter(|kind| said.contains(&format!("{kind}.sml:"))).collect();
        assert_eq!(failed.join(" "), expected, "{fragments}: {said}");
    }
}

#[test]
fn a_name_that_a_fragment_lacks_is_found_with_a_warning() {
    let project = project(&[
        ("main.mlb", &format!("{} main.sml structure L = List", listing("pervasive-vals"))),
        ("main.sml", "val n = hd [] handle Empty => 1 + 2\nval () = print (Int.toString n)"),
        ("valid.mlb", &format!("{} valid.sml", listing("pervasive-vals"))),
        ("valid.sml", "val Empty = \"valid\" val () = o (print, concat) [Empty]"),
        ("ended.mlb", &format!("local {} in end main.sml", listing("pervasive"))),
    ]);
    for _ in ["compiled", "cached"] {
        let ended = project.modc("run main.mlb");
        ended.ends(0, &["warning", "main.sml:1:22", "main.sml:1:33", "main.sml:2:17", "`Int`", "main.mlb:1:"]);
        assert_eq!(ended.stdout, b"3");
    }
    let ended = project.modc("run --interpret valid.mlb");
    assert_eq!((&ended.stdout[..], ended.stderr.as_str()), (&b"valid"[..], ""));
    project.modc("check ended.mlb").ends(1, &["there is no"]);
}

#[test]
fn a_file_that_is_wrong_for_1997_gets_todays_structures() {
    let main = "val () = Vector.appi (fn (_, text) => print text) (vector [\"new\"])";
    let project = project(&[("main.mlb", &(listing("basis-1997") + "main.sml")), ("main.sml", main)]);
    project.modc("check main.mlb").ends(0, &["warning", "main.sml:1:10"]);
}

#[test]
fn an_extension_is_bound_by_its_own_file() {
    let project = Project::new(&[
        ("basis/plain.sml", "val plain = 0\n"),
        ("basis/mlton/a.sml", "val mlton = 0\n"),
        ("basis/unsafe/b.sml", "val unsafe = 0\n"),
        ("basis/sml-nj/c.sml", "val nj = 0\n"),
        ("basis/c-types/d.sml", "val types = 0\n"),
        ("main.sml", "val _ = (plain, mlton, unsafe, nj, types)"),
        ("own/basis/mlton.mlb", "../own.sml"),
        ("own/own.sml", "val plain = 0"),
    ]);
    let bound = |line: &str| {
        let said = run(project.modc_command(line).env("MODC_BASIS_DIR", "basis")).stderr;
        let names = ["plain", "mlton", "unsafe", "nj", "types"].into_iter();
        names.filter(|name| !said.contains(&format!("no value `{name}`"))).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(bound("check main.sml"), "plain mlton unsafe nj");
    for (files, expected) in [("basis", "plain"), ("unsafe c-types", "unsafe types"), ("sml-nj mlton", "mlton nj")] {
        project.write("main.mlb", listing(files) + "main.sml");
        assert_eq!(bound("check main.mlb"), expected);
    }
    assert_eq!(bound("check main.mlb --mlb-path-var SML_LIB=own"), "plain nj");
    project.write("own/basis/libs/basis-extra/basis-extra.mlb", "");
    assert_eq!(bound("check main.mlb --mlb-path-var SML_LIB=own"), "mlton nj");
    project.write("main.mlb", listing("libs/basis-extra/basis-extra") + "main.sml");
    assert_eq!(bound("check main.mlb --mlb-path-var SML_LIB=own"), "mlton unsafe nj");
}

#[test]
fn the_insides_of_mltons_basis_are_refused_where_they_are_listed() {
    let project = project(&[("main.mlb", &listing("build/sources")), ("own/basis/build/sources.mlb", "")]);
    let refusal = ["main.mlb:1:1", "modc's Basis Library has no file `build/sources.mlb`"];
    project.modc("check main.mlb").ends(1, &refusal);
    project.modc("check main.mlb --mlb-path-var SML_LIB=own").succeeds();
    project.write("own/basis/libs/basis-extra/basis-extra.mlb", "");
    project.modc("check main.mlb --mlb-path-var SML_LIB=own").ends(1, &refusal);
}

#[test]
fn an_installed_library_is_compiled_once_for_all_projects() {
    let main = "$(SML_LIB)/basis/basis.mlb $(SML_LIB)/greet-lib/greet.mlb main.sml";
    let project = project(&[
        ("opt/bin/mlton", ""),
        ("opt/lib/mlton/sml/greet-lib/greet.mlb", &format!("{BASIS} name.sml greet.sml")),
        ("opt/lib/mlton/sml/greet-lib/greet.sml", "fun greet () = print name"),
        ("one/main.mlb", main),
        ("one/main.sml", "val () = greet ()"),
        ("deep/two/main.mlb", main),
        ("deep/two/main.sml", "val () = (greet (); greet ())"),
    ]);
    // The user's cache outlives the test, so the library is a new one in each run.
    let name = project.path("").display().to_string();
    project.write("opt/lib/mlton/sml/greet-lib/name.sml", format!("val name = {name:?}"));
    project.modc("check one/main.mlb").ends(1, &["main.mlb:1:28", "$(SML_LIB)/greet-lib is neither", "install MLton"]);

    let compiled = |file: &str, variable: &str, value: String| {
        let report = run(project.modc_command(&format!("build {file} --report -")).env(variable, value)).succeeds();
        let report: Value = serde_json::from_str(&report).unwrap();
        modules(&report, "compiled").into_iter().filter(|name| !name.starts_with("Std.")).collect::<Vec<_>>()
    };
    let path = format!("{}:{}", project.path("opt/bin").display(), std::env::var("PATH").unwrap());
    assert_eq!(
        compiled("one/main.mlb", "PATH", path.clone()),
        ["Main", "SmlLib.GreetLib.Greet", "SmlLib.GreetLib.Name"]
    );
    assert_eq!(compiled("deep/two/main.mlb", "SML_LIB", "opt/lib/mlton/sml".into()), ["Main"]);
    assert_eq!(project.output(), name.repeat(2));
    project.edit("opt/lib/mlton/sml/greet-lib/name.sml", "val name = ", "val name = \"new\" val _ = ");
    compiled("one/main.mlb", "PATH", path);
    assert_eq!(project.output(), "new");
}

#[test]
fn steps_name_a_librarys_modules_by_their_paths() {
    let project = project(&[
        ("libs/greet-lib/greet.sml", "val greeting = \"hello\""),
        ("app/main.mlb", &format!("{BASIS} $(SML_LIB)/greet-lib/greet.sml main.sml")),
        ("app/main.sml", "val () = print greeting"),
    ]);
    let flags = "--project app/main.mlb --root app --mlb-path-var SML_LIB=../libs";
    project
        .modc(&format!("compile libs/greet-lib/greet.sml -o greet.o --identity Libs.GreetLib.Greet {flags}"))
        .succeeds();
    let makefile = project.modc("deps app/main.mlb --mlb-path-var SML_LIB=../libs").succeeds();
    assert!(makefile.contains("--import Libs.GreetLib.Greet"), "{makefile}");
    project.write("Makefile", makefile);
    run(&mut project.command("make")).succeeds();
    assert_eq!(project.output(), "hello");
}

#[test]
fn a_library_is_found_where_mltons_source_unpacks_it() {
    let project = project(&[("main.mlb", "$(SML_LIB)/mllpt-lib/lib.mlb"), ("lib/mllpt-lib/ml-lpt.tgz", "")]);
    project.modc("check main.mlb --mlb-path-var SML_LIB=lib").ends(1, &["is neither in lib nor", "run `make`"]);
    project.write("lib/mllpt-lib/ml-lpt/lib/lib.mlb", "lib.sml");
    project.write("lib/mllpt-lib/ml-lpt/lib/lib.sml", "");
    project.modc("check main.mlb --mlb-path-var SML_LIB=lib").succeeds();
}

#[test]
fn a_functor_of_the_library_uses_its_argument_under_any_default_type() {
    let main = "local structure Sizes = struct type 'a t = int val fReal32 = 4 val fReal64 = 8 val spare = 0 end \
                structure Float = C_Float_ChooseRealN (Sizes) in val size = Float.f end";
    let description = listing("basis c-types") + "ann \"warnUnused true\" in main.sml end";
    let project = project(&[("main.mlb", &description), ("main.sml", main)]);
    for command in ["check main.mlb", "mlton -stop tc main.mlb"] {
        let ended = project.modc(command);
        ended.ends(0, &["`spare` is unused"]);
        assert!(!ended.stderr.contains("`fReal"), "{}", ended.stderr);
    }
}
