//! The language of ML Basis files.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::symlink;

use super::{BASIS, project};
use crate::support::{modules, run};

#[test]
fn declarations_decide_what_each_file_sees() {
    let main = r#"(* A (* nested *) comment. *)
        $(SML_LIB)/basis/basis.mlb;
        basis One = bas one.sml end
        and Two = let "odd \110ame.sml" in bas structure S = T end end
        open One show.sml
        local open Two in show.sml end
        lib/swap.mlb ./lib/../lib/swap.mlb both.sml
        hide.sml $(SML_LIB)/basis/pervasive.mlb last.sml"#;
    let project = project(&[
        ("main.mlb", main),
        ("one.sml", "structure S = struct val name = \"one\" end"),
        ("odd name.sml", "structure T = struct val name = \"two\" end"),
        ("show.sml", "val () = print (S.name ^ \" \")"),
        ("lib/swap.mlb", &format!("local {BASIS} ab.sml in structure A = B and B = A end")),
        (
            "lib/ab.sml",
            "structure A = struct val n = \"a\" end structure B = struct val n = \"b\" end val _ = print \"once \"",
        ),
        ("both.sml", "val () = print (A.n ^ B.n)"),
        ("hide.sml", "fun print _ = () type int = string val op + = op ^"),
        ("last.sml", "val () = print (if (1 + 1 : int) = 2 then \" end\" else \"\")"),
    ]);
    let report = project.report("build main.mlb");
    let own: Vec<_> = modules(&report, "compiled").into_iter().filter(|name| !name.starts_with("Std.")).collect();
    assert_eq!(own, ["Both", "Hide", "Last", "Lib.Ab", "OddName", "One", "Show", "Show_2"]);
    assert_eq!(project.output(), "one two once ba end");
    assert_eq!(project.modc("run --interpret main.mlb").succeeds(), project.output());
    let all = report["modules"].to_string();
    assert!(!all.contains("Basis.Real") && !all.contains("Basis.IntInf"), "{all}");
}

#[test]
fn a_structure_is_not_taken_for_a_file_of_its_name() {
    let project = project(&[
        ("main.mlb", &format!("{BASIS} a.sml a/b.sml main.sml")),
        ("a.sml", "structure B = struct val cell = ref \"structure \" fun get () = !cell end"),
        ("a/b.sml", "val cell = ref \"file\" fun get () = !cell"),
        ("main.sml", "val () = print (B.get () ^ get ())"),
    ]);
    assert_eq!(project.modc("run main.mlb").succeeds(), "structure file");
}

#[test]
fn faults_have_their_place() {
    let project = project(&[
        ("a.sml", "structure Alpha = struct end"),
        ("uses.sml", "structure B = Alpha"),
        ("prints.sml", "val () = print \"\""),
        ("inner.mlb", "uses.sml"),
        ("loop.mlb", "\nmain.mlb"),
    ]);
    let cases = [
        ("a.sml missing.sml", "main.mlb:1:7", "cannot read missing.sml"),
        ("no/such.mlb", "main.mlb:1:1", "cannot read no/such.mlb"),
        ("loop.mlb", "loop.mlb:2:1", "main.mlb -> loop.mlb -> main.mlb"),
        ("a.sml structure B = Alpah", "main.mlb:1:21", "did you mean `Alpha`?"),
        ("a.sml open Alpha", "main.mlb:1:12", "no basis `Alpha`"),
        ("local a.sml in end uses.sml", "uses.sml:1:15", "Alpha"),
        ("a.sml inner.mlb", "uses.sml:1:15", "Alpha"),
        ("prints.sml", "prints.sml:1:10", "list `$(SML_LIB)/basis/basis.mlb`"),
        ("A.sml", "main.mlb:1:1", "did you mean `a.sml`?"),
        ("my file.sml", "main.mlb:1:1", "in double quotes"),
        ("lib\\a.sml", "main.mlb:1:4", "separated by `/`"),
        ("a+b.sml", "main.mlb:1:2", "in double quotes"),
        ("a.sml, uses.sml", "main.mlb:1:6", "between files"),
        ("*.sml", "main.mlb:1:1", "no wildcards"),
        ("// the sources", "main.mlb:1:1", "`(* ... *)`"),
        ("local a.sml", "main.mlb:1:12", "expected `in`"),
        ("a.sml structure A = Alpha and A", "main.mlb:1:31", "bound twice"),
        ("a.sml (* open", "main.mlb:1:7", "never ends"),
        ("\"a\\q.sml\"", "main.mlb:1:3", "unknown escape"),
        ("“a.sml”", "main.mlb:1:1", "straight quotes"),
        ("val x = 1", "main.mlb:1:1", "lists source files"),
        ("sources.cm", "main.mlb:1:1", "does not read SML/NJ's"),
        ("$(LIB)/a.sml", "main.mlb:1:1", "--mlb-path-var 'LIB DIR'"),
        ("$LIB/a.sml", "main.mlb:1:1", "`$(NAME)`"),
        ("$(SML_LIB)/no-lib/lib.mlb", "main.mlb:1:1", "$(SML_LIB)/no-lib is neither with modc nor"),
        (&"local ".repeat(100_000), "main.mlb:1:", "nested more than"),
    ];
    for (text, place, message) in cases {
        project.write("main.mlb", text);
        project.modc("check main.mlb").ends(1, &[place, message]);
    }
}

#[test]
fn type_errors_of_several_files_come_in_one_run() {
    let project = project(&[
        ("main.mlb", "a.sml b.sml c.sml"),
        ("a.sml", "val n = 1\nval wrong : int = \"one\""),
        ("b.sml", "val fine = wrong"),
        ("c.sml", "\n\nval s : string = n"),
    ]);
    let ended = project.modc("build main.mlb");
    ended.ends(1, &["a.sml:2:", "c.sml:3:"]);
    assert!(!ended.stderr.contains("b.sml") && !project.path("a.out").exists(), "{}", ended.stderr);
}

#[test]
fn what_a_syntax_error_hides_is_not_missed_in_later_files() {
    let project = project(&[
        ("main.mlb", &format!("{BASIS} a.sml b.sml")),
        ("a.sml", "structure A = struct fun f x = (x + 1 fun g y = y end\nfun h x = if x then 1"),
        ("b.sml", "val x = A.f 1 + A.g 2 + h true\nval y = 1 + \"two\""),
    ]);
    let said = project.modc("check main.mlb").stderr;
    assert!(said.contains("a.sml:1:") && said.contains("b.sml:2:") && !said.contains("b.sml:1:"), "{said}");
}

#[test]
fn path_variables_come_from_flags_and_maps() {
    let project = project(&[
        ("app/main.mlb", &format!("{BASIS} $(SML_LIB)/util/util.mlb $(NAME).sml")),
        ("app/x-linux.sml", "val s : string = greeting ^ \"!\""),
        ("vendor dir/util/util.mlb", "util.sml"),
        ("vendor dir/util/util.sml", "val greeting = \"hi\""),
        ("map", "SML_LIB $(UP)/vendor dir\r\n\r\nNAME wrong\r\n"),
        ("bad-map", "A a\nB\n"),
    ]);
    let check = |flags: &[&str]| run(project.modc_command("check app/main.mlb --mlb-path-map map").args(flags));
    check(&["--mlb-path-var", "UP ..", "--mlb-path-var", "NAME=x-$(TARGET_OS)"]).succeeds();
    check(&["--mlb-path-var", "UP $(SML_LIB)"]).ends(1, &["main.mlb:1:1", "SML_LIB -> UP -> SML_LIB"]);
    check(&["--mlb-path-map", "bad-map"]).ends(1, &["bad-map:2"]);
    check(&["--mlb-path-var", "UP"]).ends(2, &["NAME VALUE"]);
}

#[test]
fn the_last_definition_on_the_command_line_wins() {
    let project = project(&[("main.mlb", "$(NAME).sml"), ("map", "NAME mapped")]);
    let lines = [
        ("check main.mlb --mlb-path-var NAME=given --mlb-path-map map", "mapped.sml"),
        ("check main.mlb --mlb-path-map map --mlb-path-var NAME=given", "given.sml"),
        ("check main.mlb --mlb-path-var NAME=$(DEFAULT_REAL)-$(TARGET)-$(OBJPTR_REP)", "real64-self-rep64.sml"),
    ];
    for (line, file) in lines {
        project.modc(line).ends(1, &[&format!("cannot read {file}")]);
    }
}

#[test]
fn a_path_counts_from_the_link_through_which_its_file_was_reached() {
    let project = project(&[
        ("app/main.mlb", "link/lib.mlb ../store/lib/lib.mlb one/lib.mlb link/far.mlb"),
        ("store/lib/lib.mlb", &format!("{BASIS} ../say.sml")),
        ("store/lib/far.mlb", &format!("{BASIS} ../far.sml")),
        ("store/far.sml", "val () = print \"far\""),
        ("store/say.sml", "val () = print \"store \""),
        ("app/say.sml", "val () = print \"app \""),
        ("app/one/loop.mlb", "here/loop.mlb"),
    ]);
    symlink("../store/lib", project.path("app/link")).unwrap();
    symlink("../../store/lib/lib.mlb", project.path("app/one/lib.mlb")).unwrap();
    symlink(".", project.path("app/one/here")).unwrap();
    assert_eq!(project.modc("run --interpret app/main.mlb").succeeds(), "app store app far");
    assert_eq!(project.modc("run --interpret app/link/lib.mlb").succeeds(), "app ");
    project.modc("check app/one/loop.mlb").ends(1, &["form a cycle"]);
}

#[test]
fn annotations_cover_the_sources_that_they_enclose() {
    let project = project(&[("or.sml", "fun f (1 | 2) = 0 | f n = n"), ("inner.mlb", "or.sml")]);
    let check = |text: &str, flags: &[&str]| {
        project.write("main.mlb", text);
        run(project.modc_command("check main.mlb").args(flags))
    };
    assert_eq!(check(r#"ann "allowOrPats true" "warnUnused true" "mlkit: x" in or.sml end"#, &[]).stderr, "");
    check(r#"ann "allowSuccessorML true" in ann "allowOrPats false" in or.sml end end"#, &[]).ends(1, &["or.sml:1:"]);
    check(r#"ann "allowOrPats true" in inner.mlb end"#, &[]).ends(1, &["or.sml:1:"]);
    let unknown = check(r#"ann "allowOrPat true" in inner.mlb end"#, &["--default-ann", "allowSuccessorML true"]);
    unknown.ends(0, &["warning", "main.mlb:1:5", "did you mean `allowOrPats`?"]);
    run(project.modc_command("check or.sml --default-ann").arg("allowOrPats true")).succeeds();
    project.modc("check or.sml --default-ann allowOrPats").ends(2, &["`true` or `false`"]);
}

#[test]
fn whether_a_name_is_unused_follows_edits_to_later_files() {
    let project = project(&[
        ("main.mlb", r#"ann "warnUnused true" in local a.sml in b.sml end end"#),
        ("a.sml", "val one = 1 val two = 2"),
        ("b.sml", "val chosen = one"),
    ]);
    for _ in ["compiled", "cached"] {
        project.modc("build main.mlb").ends(0, &["`two` is unused", "a.sml:1:17"]);
    }
    project.edit("b.sml", "one", "two");
    let said = project.modc("build main.mlb").stderr;
    assert!(said.contains("`one` is unused") && !said.contains("`two`") && !said.contains("`chosen`"), "{said}");
}

#[test]
fn line_directives_reach_messages_for_tools() {
    let project = project(&[("main.sml", "(*#line 70.3 \"in/a.grm\"*)val n : int = ()")]);
    project.modc("check main.sml --message-format json").ends(1, &[r#""at":"in/a.grm:70:17""#]);
}

#[test]
fn a_long_chain_of_files_is_ordinary_input() {
    const FILES: usize = 2000;
    let project = project(&[("0.mlb", "0.sml"), ("0.sml", "val x0 = 0")]);
    for (n, before) in (1..FILES).zip(0usize..) {
        project.write(format!("{n}.mlb"), format!("{before}.mlb {}.mlb {n}.sml", before.saturating_sub(1)));
        project.write(format!("{n}.sml"), format!("val x{n} : int = x{before}"));
    }
    project.modc(&format!("check {}.mlb", FILES - 1)).succeeds();
}

#[test]
fn no_output_overwrites_a_source() {
    let project = project(&[("main.mlb", "a.sig"), ("a.sig", "")]);
    for output in ["main.mlb", "a.sig", "new.sml", "new.fun", "new.mod"] {
        project.modc(&format!("build main.mlb -o {output}")).ends(1, &["would overwrite a source"]);
    }
    project.write("map", "LIB lib");
    for command in ["build main.mlb -o map", "build main.mlb --report map", "compile a.sig -o map"] {
        project.modc(&format!("{command} --mlb-path-map map")).ends(1, &["would overwrite an input"]);
    }
    assert_eq!(project.read("main.mlb"), b"a.sig");
}

#[test]
fn files_work_as_they_are_saved_and_named() {
    let project = project(&[("main.txt", "val x = ~1")]);
    let utf16 = |text: &str| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    project.write("APP.MLB", utf16(&format!("{BASIS}\r\n\"$(LIB)/é a.SML\"\x0c\tmain.ml")));
    project.write("map", utf16("LIB déjà vu\r\n"));
    project.write("déjà vu/é a.SML", b"(* caf\xe9 *)\r\nval drink = \"th\\\r\n\t\\\xe9\"");
    project.write("main.ml", "\u{feff}#!/usr/bin/env modc\n\x0cval () = print drink");
    assert_eq!(project.modc("run APP.MLB --mlb-path-map map --interpret").succeeds(), "thé");
    project.write("quotes.sml", b"val x = \x93a\x94");
    project.modc("check quotes.sml").ends(1, &["curly quote"]);
    project.modc("check main.txt").ends(1, &["main.txt was read as the `.mod` language"]);
}

#[test]
fn names_that_are_not_utf8_are_found() {
    let project = project(&[]);
    let name = OsStr::from_bytes;
    project.write("main.mlb", [BASIS.as_bytes(), b" d\xe9j\xe0/caf\xe9.mlb \"\\128 th\\233.sml\""].concat());
    project.write(name(b"d\xe9j\xe0/caf\xe9.mlb"), "crème.sml");
    project.write(name(b"d\xe9j\xe0/cr\xe8me.sml"), "val drink = \"tea\"");
    project.write(name(b"\x80 th\xe9.sml"), "val () = print drink");
    assert_eq!(project.modc("run main.mlb").succeeds(), "tea");
}

#[test]
fn a_comment_of_another_language_is_named() {
    let project = project(&[]);
    for comment in ["// the total", "// if it isn't in (use", "/* why */", "-- of all", "# of items", "///// x"] {
        for before in ["", "val x = 1 ", "structure S = struct\n  ", "fun f x =\n  "] {
            project.write("main.sml", format!("{before}{comment}\nval y = 2\n"));
            let said = project.modc("check main.sml").stderr;
            assert!(said.contains("a comment is `(* ... *)`"), "{before}{comment}: {said}");
        }
    }
    project.write("main.sml", "infix // fun a // b = a val x = 1 // (2");
    let said = project.modc("check main.sml").stderr;
    assert!(said.contains("expected `)`") && !said.contains("a comment is"), "{said}");
}

#[test]
fn the_basis_can_be_read_from_a_folder() {
    let project = crate::support::Project::new(&[
        ("basis/say.sml", "fun say (s : string) : unit = Raw.write s\nval unused = 1\n"),
        ("basis/internal/raw.sml", "structure Raw = struct val write = _prim \"print\" : string -> unit end\n"),
        ("basis/broken.sml", "val broken : int = \"\"\n"),
        ("main.sml", "val () = say \"hi\""),
        ("nosy.sml", "val () = Raw.write \"hi\""),
    ]);
    let modc = |line| run(project.modc_command(line).env("MODC_BASIS_DIR", "basis"));
    assert_eq!(modc("run main.sml").succeeds(), "hi");
    project.edit("basis/say.sml", "Raw.write s", "(Raw.write s; Raw.write s)");
    assert_eq!(modc("run main.sml").succeeds(), "hihi");
    modc("check nosy.sml").ends(1, &["nosy.sml:1:10"]);
    modc("check basis/internal/raw.sml").succeeds();
    modc("check basis").ends(1, &["basis/broken.sml:1:"]);
    project.edit("basis/internal/raw.sml", " end", " val n = unused end");
    modc("check main.sml").ends(101, &["say.sml -> internal/raw.sml -> say.sml"]);
}
