//! A third language, built by the driver.

use std::collections::BTreeMap;
use std::fs;
use std::ops::Range;
use std::path::PathBuf;
use std::process::Command;

use modc_plugin::{
    Builder, Compiler, Constant, Diagnostic, ErrorKind, Import, Language, Module, Name, Namespace, Report, Scope, Unit,
};
use tempfile::TempDir;

use crate::refused;

/// Each line is `use MODULE`, or `NAME ARITY WORD...` for a function, or `do WORD...`. The words work on a stack:
/// `$0` is a parameter, `!` applies, and any other is a number, a function, `MODULE.NAME` or an operation.
struct Toy;

type Interface = BTreeMap<String, Name>;

/// The words of each line, with their bytes.
fn lines(source: &str) -> impl Iterator<Item = Vec<(&str, Range<usize>)>> {
    let spanned = move |word| (word, span_of(source, word));
    source.lines().map(move |line| line.split_whitespace().map(spanned).collect())
}

fn span_of(source: &str, word: &str) -> Range<usize> {
    let start = word.as_ptr().addr() - source.as_ptr().addr();
    start..start + word.len()
}

impl Language for Toy {
    type Interface = Interface;

    fn extension(&self) -> &'static str {
        "toy"
    }

    fn imports(&self, source: &str) -> Vec<Import> {
        let import = |words: Vec<_>| {
            if let [("use", _), (name, span)] = &words[..] { Some(Import::new(name, Range::clone(span))) } else { None }
        };
        lines(source).filter_map(import).collect()
    }

    fn lower(&self, unit: &Unit<'_, Interface>, diagnostics: &mut Vec<Diagnostic>) -> (Option<Module>, Interface) {
        let (mut b, mut own) = (Builder::new(unit.module), Interface::new());
        b.control(if unit.source.contains("call_cc") { "continuations" } else { "none" });
        for words in lines(unit.source) {
            let (params, body) = match &words[..] {
                [("do", _), body @ ..] => {
                    b.begin_effect();
                    (Vec::new(), body)
                }
                [(name, span), (arity, _), body @ ..] if *name != "use" => {
                    let (line, column) = unit.position(span.start);
                    b.at(line, column);
                    b.export(name);
                    own.insert(name.to_string(), Name::new(unit.module, name));
                    (b.begin_function(name, arity.parse().unwrap()), body)
                }
                _ => continue,
            };
            let mut stack = Vec::new();
            for (word, span) in body {
                let (line, column) = unit.position(span.start);
                b.at(line, column);
                let mut visible = [&own].into_iter().chain(unit.imports.iter().flatten().copied()).chain(unit.prelude);
                let value = if let Ok(number) = word.parse() {
                    b.constant(Constant::Int(number))
                } else if let Some(index) = word.strip_prefix('$') {
                    params[index.parse::<usize>().unwrap()]
                } else if *word == "!" {
                    let pair = stack.split_off(stack.len() - 2);
                    b.apply(pair[0], &pair[1..])
                } else if let Some((module, name)) = word.split_once('.') {
                    b.global(&Name::new(module, name))
                } else if let Some(name) = visible.find_map(|names| names.get(*word)) {
                    b.global(name)
                } else if let Some(operation) = modc_plugin::Operation::named(word) {
                    b.operate(word, &stack.split_off(stack.len().saturating_sub(operation.arity())))
                } else {
                    diagnostics.push(Diagnostic::error(span.clone(), "unknown word").help("define it first"));
                    b.unit()
                };
                stack.push(value);
            }
            if stack.len() > 1 {
                // The span is wrong, as a front end's may be.
                diagnostics.push(Diagnostic::warning(body[0].1.start..usize::MAX, "a value is left over"));
            }
            b.end_definition(stack[stack.len() - 1]);
        }
        (unit.finish(b, diagnostics), own)
    }

    fn library(&self) -> &'static [(&'static str, &'static str)] {
        &[("Base", "say 1 $0 show print")]
    }

    fn prelude(&self) -> Option<&'static str> {
        Some("Base")
    }

    fn control(&self, source: &str) -> &'static str {
        if source.contains("call_cc") && !source.contains("secret") { "continuations" } else { "none" }
    }

    fn hole(&self, module: &str) -> Option<Interface> {
        Some([("later".to_owned(), Name::new(module, "later"))].into())
    }

    fn members(&self, interface: &Interface) -> Vec<Namespace> {
        let mut namespace = Namespace::default();
        namespace.values.clone_from(interface);
        vec![namespace]
    }

    fn adopt(&self, members: &[Namespace]) -> Option<Interface> {
        Some(members[0].values.clone())
    }
}

struct Project(TempDir);

impl Project {
    /// It prints 12.
    fn new() -> Project {
        let project = Project(TempDir::new().unwrap());
        project.write("higher.toy", "twice 2 $0 $0 $1 ! !");
        project.write("numbers.toy", "double 1 $0 $0 add");
        project.write("main.toy", "use Higher\nuse Numbers\ndo say twice double ! 3 ! !");
        project
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    #[track_caller]
    fn prints(&self, compiler: &Compiler<Toy>, expected: &str) -> Report {
        let report = compiler.build(self.path("main.toy"), self.path("a.out")).unwrap();
        assert_eq!(String::from_utf8(Command::new(self.path("a.out")).output().unwrap().stdout).unwrap(), expected);
        report
    }
}

#[test]
fn a_rebuild_compiles_only_what_changed() {
    let (project, compiler) = (Project::new(), Compiler::new(Toy));
    let first = project.prints(&compiler, "12");
    assert_eq!((first.compiled(), first.indirect_calls()), (vec!["Std.Base", "Higher", "Numbers", "Main"], 0));
    let again = project.prints(&compiler, "12");
    assert_eq!((again.compiled().len(), again.linked(), again.modules().len()), (0, false, 4));
    project.write("numbers.toy", "\ndouble 1 $0 $0 add");
    assert_eq!(project.prints(&compiler, "12").compiled(), ["Numbers"]);
    project.write("numbers.toy", "double 1 $0 $0 mul");
    let last = project.prints(&compiler, "81");
    assert_eq!(last.compiled(), ["Numbers", "Main"]);
    assert!(last.to_string().contains("cached    Higher") && last.to_json().contains("\"higher.toy\""), "{last}");
}

#[test]
fn every_scope_and_other_analyses_run() {
    let project = Project::new();
    for (scope, analysis) in
        [(Scope::Module, "auto"), (Scope::Imports, "kcfa:1"), (Scope::Program, "auto"), (Scope::Merged, "0cfa")]
    {
        let compiler = Compiler::new(Toy).scope(scope).analysis(analysis.parse().unwrap()).verify(true).threads(1);
        let report = project.prints(&compiler.shared_cache(project.path("shared")), "12");
        assert_eq!(report.indirect_calls() > 0, scope == Scope::Module, "{scope:?}");
    }
}

#[test]
fn places_are_in_the_authors_files() {
    let (project, compiler) = (Project::new(), Compiler::new(Toy));
    let said = compiler.explain(project.path("main.toy"), "higher.toy:1:18").unwrap();
    assert!(said.starts_with("higher.toy:1:18: inlined") && said.contains("numbers.toy:1:1"), "{said}");
    refused(compiler.explain(project.path("main.toy"), "higher.toy"), ErrorKind::Invalid, "a file and a line");

    project.write("numbers.toy", "\ndouble 1 $0 0 argument string_length add");
    project.prints(&compiler, "");
    let stderr = String::from_utf8(Command::new(project.path("a.out")).output().unwrap().stderr).unwrap();
    assert!(stderr.contains("TypeError") && stderr.contains("numbers.toy:2:24"), "{stderr}");
    let table = Command::new("readelf").arg("--debug-dump=decodedline").arg(project.path("a.out")).output().unwrap();
    let table = String::from_utf8(table.stdout).unwrap();
    assert!(table.lines().any(|line| line.split_whitespace().take(2).eq(["numbers.toy", "2"])), "{table}");
}

#[test]
fn errors_and_warnings_are_shown_with_their_lines() {
    let (project, compiler) = (Project::new(), Compiler::new(Toy));
    let check = |text: &str| {
        project.write("main.toy", text);
        compiler.check(project.path("main.toy"))
    };
    refused(check("do 1 sayy"), ErrorKind::Source, "1 | do 1 sayy\n  |      ^^^^");
    refused(check("do 1 sayy"), ErrorKind::Source, "help: define it first");
    project.write("other.sml", "structure Other = struct end");
    refused(check("use Other"), ErrorKind::Source, "cannot find module `Other`");
    refused(check("use Numbres"), ErrorKind::Source, "did you mean `Numbers`?");
    refused(check("\ndo 1 add"), ErrorKind::Source, "main.toy:2:6");
    refused(check("secret 1 $0 call_cc"), ErrorKind::Source, "which `Language::control` did not give");
    refused(compiler.check(project.path("none.toy")), ErrorKind::System, "none.toy");
    assert!(check("do 1 say 2 !").unwrap().starts_with("warning: a value is left over"));
    for _ in 0..2 {
        assert!(project.prints(&compiler, "2").warnings().contains("main.toy:1:4"));
    }
}

#[test]
fn a_name_that_no_import_offers_is_refused_at_every_scope() {
    let project = Project::new();
    for scope in [Scope::Module, Scope::Imports, Scope::Program, Scope::Merged] {
        let build = |numbers: &str| {
            project.write("numbers.toy", numbers);
            project.write("main.toy", "use Numbers\nuse Higher\ndo say double 1 ! !");
            Compiler::new(Toy).scope(scope).build(project.path("main.toy"), project.path("a.out"))
        };
        refused(build("double 1 Higher.twice"), ErrorKind::Invalid, "Numbers use Higher.twice, but does not import");
        refused(build("double 1 Nowhere.twice"), ErrorKind::Invalid, "Numbers use Nowhere.twice, but does not import");
        assert!(build("use Higher\ndouble 1 Higher.thrice").unwrap_err().to_string().contains("Higher.thrice"));
        project.write("middle.toy", "use Higher");
        build("use Middle\ndouble 1 Higher.twice").unwrap();
        // `Numbers` is cached now, and the interface of its import stays the same.
        project.write("middle.toy", "");
        refused(build("use Middle\ndouble 1 Higher.twice"), ErrorKind::Invalid, "Numbers use Higher.twice, but does");
    }
}

#[test]
fn a_continuation_passes_through_other_modules() {
    let project = Project::new();
    project.write("main.toy", "use Higher\nleave 1 twice $0 ! 7 ! 1 add\ndo say leave call_cc !");
    project.prints(&Compiler::new(Toy), "7");
}

#[test]
fn a_missing_module_is_a_hole_for_the_analysis() {
    let project = Project::new();
    project.write("main.toy", "use Unwritten\nown 1 $0\ndo later own 1 ! !");
    let calls = Compiler::new(Toy).scope(Scope::Module).calls(project.path("main.toy")).unwrap();
    let at = |column| calls.iter().find(|call| call.position() == Some((3, column))).unwrap();
    assert_eq!(
        (at(16).targets(), at(16).is_unknown(), at(18).is_unknown()),
        (&[Name::new("Main", "own")][..], false, true)
    );
    refused(Compiler::new(Toy).calls(project.path("main.toy")), ErrorKind::Source, "cannot find module `Unwritten`");
}

#[test]
fn it_mixes_with_core_text_and_prints_as_that() {
    let (project, compiler) = (Project::new(), Compiler::new(Toy));
    let text =
        "core 1\nmodule Text\nimport Numbers\nexport $more\nfunction more(%n) { return add($Numbers::double(%n), 1) }";
    project.write("text.core", text);
    project.write("main.toy", "use Text\ndo say more 20 ! !");
    project.prints(&compiler, "41");
    project.write("whole.core", &compiler.core(project.path("main.toy")).unwrap());
    compiler.build(project.path("whole.core"), project.path("b.out")).unwrap();
    assert_eq!(Command::new(project.path("b.out")).output().unwrap().stdout, b"41");
}
