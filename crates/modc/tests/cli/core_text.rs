//! `.core` files as modules.

use std::fmt::Write;

use modc_ir::{Machine, Operation, Prim, Service};

use crate::support::{Project, modules, run};
use crate::{LAYERS, LAYERS_OUTPUT};

const TWICE: &str = r#"core 1
module Lib
source "lib.scm"
export $twice

function twice(%f, %x) @1:1 { @2:3 return %f(%f(%x)) }
"#;

#[test]
fn a_call_that_jumps_to_a_return_is_a_tail_call() {
    let code = "function spin(%n) {
          branch equal(%n, 0), done, more
        more:
          jump first($spin(sub(%n, 1)))
        done:
          jump first(\"done\")
        first(%x):
          jump second(%x)
        second(%y):
          return %y
        }";
    for trust in ["", "trusted"] {
        let project = Project::new(&[("main.core", &format!("core 1 module Main {trust} {code}"))]);
        let printed = project.modc("emit core main.core").succeeds();
        let (_, after) = printed.split_once("$spin").unwrap();
        assert!(
            after.lines().find(|line| line.contains("jump") || line.contains("return")).unwrap().contains("return")
        );
    }
}

#[test]
fn a_later_version_is_refused_once() {
    let project = Project::new(&[("main.core", "core 2\nmodule A new\nmodule B new\n")]);
    let ended = project.modc("check main.core");
    ended.ends(1, &["version 2 of Core as text", "main.core:1:6"]);
    assert_eq!(ended.stderr.matches("error").count(), 1);
}

#[test]
fn places_point_into_the_source() {
    let source = "(define (twice f x)\n  (f (f x)))\n";
    let main = "import Lib\ndo println (Lib.twice (fn n => n + 1) 0)\ndo Lib.twice 3 4\n";
    let project = Project::new(&[("lib.core", TWICE), ("lib.scm", source), ("main.mod", main)]);
    let ended = project.modc("run main.mod");
    ended.ends(1, &["expected a function", "lib.scm:2:3"]);
    assert_eq!(ended.stdout, b"2\n");
    assert!(project.modc("explain main.mod --at lib.scm:2").succeeds().contains("(f (f x))"));

    // The places outlive the source, and need not fit it.
    for source in [Some(""), None] {
        source
            .map_or_else(|| std::fs::remove_file(project.path("lib.scm")).unwrap(), |it| project.write("lib.scm", it));
        assert!(project.modc("analyze main.mod --format json").succeeds().contains("lib.scm:2:3"));
        for command in ["analyze main.mod", "analyze main.mod --format html", "explain main.mod --at lib.scm:2"] {
            project.modc(command).succeeds();
        }
    }
}

#[test]
fn an_edit_compiles_only_its_module_of_a_file() {
    let project = Project::copy_of(LAYERS);
    let text = project.modc("emit core main.mod").succeeds();
    project.write("all.core", &text);
    assert_eq!(project.modc("emit core all.core").succeeds(), text);
    project.report("build all.core");
    project.edit("all.core", "= 17\n", "= 18\n");
    assert_eq!(modules(&project.report("build all.core"), "compiled"), ["Base"]);
    assert_eq!(project.output(), crate::FIRST_ORDER_EDIT.2);
}

#[test]
fn steps_build_a_file_of_several_modules() {
    let project = Project::copy_of(LAYERS);
    project.write("all.core", project.modc("emit core main.mod").succeeds());
    project.modc("compile all.core").ends(1, &["has 3 modules", "--identity"]);
    project.write("Makefile", project.modc("deps all.core --format make").succeeds());
    run(project.command("make").arg(format!("MODC={}", env!("CARGO_BIN_EXE_modc")))).succeeds();
    assert_eq!(project.output(), LAYERS_OUTPUT);
}

#[test]
fn a_typed_module_is_kept_from_untyped_importers() {
    let project =
        Project::new(&[("lib.core", &TWICE.replace("Lib", "Lib trusted typed")), ("main.mod", "import Lib\n")]);
    project.modc("check main.mod").ends(1, &["trusts its callers", "main.mod:1:8"]);
}

/// Whatever its operands are, an operation that needs no trust gives what the interpreter does.
#[test]
fn no_safe_operation_trusts_its_operands() {
    use Service::*;
    let outside =
        [Print, PrintError, ReadLine, ReadAll, ReadFile, WriteFile, AppendFile, Clock, Exit, Abandon, ProgramName];
    let is_bare = |ty: Option<Machine>| ty.is_some_and(|ty| ty != Machine::F64);
    let is_wanted = |operation: Operation| match operation {
        Operation::Prim(Prim::Service(service)) if outside.contains(&service) => false,
        // Of immutable objects it may give either answer.
        Operation::Prim(Prim::Identical) => false,
        Operation::Prim(prim) => !is_bare(prim.machine_result()) && !(0..3).any(|it| is_bare(prim.machine_operand(it))),
        other => other != Operation::CallCc,
    };
    let mut text = String::from(
        r#"core 1
        module Main
        import List
        function values(%_) {
          %f = fn(%x) { return %x }
          return list(0, 3, -1, 1.5, true, "abc", (), list("a"), ref_new(1), array_make(2, 0.5), make tuple 2(1, 2.0), %f)
        }
        function each(%left, %f) {
          branch equal(%left, 0), call, more
        more:
          %next = fn(%value) { return $each(sub(%left, 1), %f(%value)) }
          $List::map(%next, $values(()))
          return ()
        call:
          try { jump done(%f(())) } catch failed
        failed(%raised, %place):
          jump done(%raised)
        done(%result):
          return print(concat(show(%result), "\n"))
        }
        "#,
    );
    let operations: Vec<_> = Operation::all().filter(|(_, it)| it.is_safe() && is_wanted(*it)).collect();
    assert!(operations.len() > 80);
    for (name, operation) in operations {
        // Further operands repeat the third.
        let (arity, operand) = (operation.arity().min(3), |index: usize| format!("%{}", index.min(2)));
        let params: String = (0..arity).map(|index| operand(index) + ", ").collect();
        let operands = (0..operation.arity()).map(operand).collect::<Vec<_>>().join(", ");
        let body = format!("%f = fn({params}%_) {{ return {name}({operands}) }}  return $each({arity}, %f)");
        writeln!(text, "initializer {{ print(\"{name}\\n\") {body} }}").unwrap();
    }
    let project = Project::new(&[("main.core", &text)]);
    let (compiled, interpreted) = (project.modc("run main.core --verify"), project.modc("run main.core --interpret"));
    let (compiled, interpreted) = (compiled.succeeds(), interpreted.succeeds());
    let first = compiled.lines().zip(interpreted.lines()).position(|(got, wanted)| got != wanted);
    let is_name = |line: &&str| Operation::named(line).is_some();
    assert_eq!(first.map(|at| compiled.lines().take(at + 1).filter(is_name).last()), None, "at line {first:?}");
    assert_eq!(compiled.len(), interpreted.len());
}
