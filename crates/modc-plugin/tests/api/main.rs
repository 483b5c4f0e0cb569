//! The API as another front end meets it. The `modc` command turns on the features when the workspace is tested.

mod border;
#[cfg(feature = "driver")]
mod driver;
mod mistakes;
#[cfg(feature = "codegen")]
mod running;

use modc_plugin::{Analysis, Builder, Constant, Error, ErrorKind, Flows, Module, Name, Operation, Summary};

/// `Lib.call f = f number`, at `line`.
fn library(number: i64, line: u32) -> Module {
    let mut b = Builder::new("Lib");
    b.at(line, 1);
    let f = b.begin_function("call", 1)[0];
    let number = b.constant(Constant::Int(number));
    let result = b.apply(f, &[number]);
    b.end_definition(result);
    b.export("call");
    b.finish().unwrap()
}

/// `name.call f = import.call f`, and a call of that with the identity.
fn client(name: &str, import: &str) -> Module {
    let mut b = Builder::new(name);
    let f = b.begin_function("call", 1)[0];
    let imported = b.global(&Name::new(import, "call"));
    let result = b.apply(imported, &[f]);
    b.end_definition(result);
    b.export("call");
    b.begin_effect();
    let call = b.global(&Name::new(name, "call"));
    let x = b.begin_lambda(1)[0];
    let identity = b.end_lambda(x);
    b.at(7, 3);
    let result = b.apply(call, &[identity]);
    b.end_definition(result);
    b.finish().unwrap()
}

fn flows(module: &Module, imports: &[&Summary]) -> Result<Flows, Error> {
    module.analyze(Analysis::default()).link(imports.iter().copied())
}

#[track_caller]
fn refused<T: std::fmt::Debug>(result: Result<T, Error>, kind: ErrorKind, text: &str) {
    let error = result.unwrap_err();
    assert!(error.kind() == kind && error.to_string().contains(text), "{error:?}");
}

#[test]
fn a_summary_holds_no_places_and_survives_saving() {
    let bytes = |number, line| flows(&library(number, line), &[]).unwrap().summary().to_bytes();
    assert_eq!(bytes(1, 1), bytes(1, 9));
    assert_ne!(bytes(1, 1), bytes(2, 1));
    let read = Summary::from_bytes(&bytes(1, 1)).unwrap();
    assert_eq!((read.module(), read.to_bytes()), ("Lib", bytes(1, 1)));
}

#[test]
fn every_flipped_bit_and_every_cut_is_refused() {
    let bytes = flows(&library(1, 1), &[]).unwrap().summary().to_bytes();
    for bit in 0..bytes.len() * 8 {
        let mut flipped = bytes.clone();
        flipped[bit / 8] ^= 1 << (bit % 8);
        refused(Summary::from_bytes(&flipped), ErrorKind::Damaged, "summary");
        refused(Summary::from_bytes(&bytes[..bit / 8]), ErrorKind::Damaged, "summary");
    }
}

#[test]
fn summaries_that_do_not_fit_are_refused() {
    let [old, new] = [1, 2].map(|number| flows(&library(number, 1), &[]).unwrap().summary());
    let middle = flows(&client("Middle", "Lib"), &[&old]).unwrap().summary();
    let main = client("Main", "Middle");
    flows(&main, &[&middle, &old, &old]).unwrap();
    refused(flows(&main, &[&middle]), ErrorKind::Missing, "the summary of Lib is missing");
    refused(flows(&main, &[&middle, &new]), ErrorKind::Stale, "Middle was compiled against another version of Lib");
    refused(flows(&main, &[&middle, &old, &new]), ErrorKind::Invalid, "two different summaries of Lib");
    refused(main.analyze("0cfa".parse().unwrap()).link([&middle, &old]), ErrorKind::Stale, "`auto`, not `0cfa`");
    refused(flows(&client("Lib", "Middle"), &[&middle]), ErrorKind::Invalid, "import each other");
    // A stale summary that is not needed does no harm.
    flows(&client("Other", "Lib"), &[&middle, &new]).unwrap();
}

#[test]
fn calls_have_their_places_and_targets() {
    let library = flows(&library(1, 1), &[]).unwrap();
    assert!(library.calls().iter().any(|call| call.is_unknown()));
    let main = flows(&client("Main", "Lib"), &[&library.summary()]).unwrap();
    let calls = main.calls();
    let own = calls.iter().find(|call| call.position() == Some((7, 3))).unwrap();
    assert_eq!((own.targets(), own.is_unknown()), (&[Name::new("Main", "call")][..], false));
    let copied = calls.iter().find(|call| *call.caller() == Name::new("Lib", "call")).unwrap();
    assert_eq!((copied.position(), copied.targets()[0].module()), (None, "Main"));
    assert!(main.warnings().is_empty());

    let code = main.first_order().unwrap();
    assert!(code.to_string().contains("Main.call"));
    #[cfg(feature = "unstable")]
    modc_plugin::unstable::ir::verify(modc_plugin::unstable::program(&code)).unwrap();
}

#[test]
fn a_module_goes_to_text_and_back() {
    let (library, main) = (library(1, 4), client("Main", "Lib"));
    let read = Module::from_text(&main.to_text(), &[&library]).unwrap().remove(0);
    assert_eq!((read.to_string(), read.to_text()), (main.to_string(), main.to_text()));
    let calls = flows(&read, &[&flows(&library, &[]).unwrap().summary()]).unwrap().calls();
    assert!(calls.iter().any(|call| call.position() == Some((7, 3))));
    refused(Module::from_text(&main.to_text(), &[]), ErrorKind::Missing, "the module Lib was not given");

    let two = "core 1 module A data T = Leaf export T module B import A value v { return make A::Leaf }";
    assert_eq!(Module::from_text(two, &[]).unwrap().iter().map(Module::name).collect::<Vec<_>>(), ["A", "B"]);
    let error = Module::from_text("core 1\nmodule A value v { return %x }", &[]).unwrap_err();
    assert_eq!((error.kind(), error.position()), (ErrorKind::Invalid, Some((2, 27))));
}

#[test]
fn the_reference_has_every_safe_operation_and_no_wrong_one() {
    const TYPES: [&str; 7] = ["i8", "i16", "i32", "i64", "address", "f32", "f64"];
    let listed = |text: &str| {
        let cells = text.lines().filter_map(|line| line.strip_prefix("| ")?.split(" | ").next());
        let mut all = Vec::new();
        for (name, operands) in cells.flat_map(|cell| cell.split('`').filter_map(|call| call.split_once('('))) {
            let names = TYPES.iter().flat_map(|t| TYPES.map(|u| name.replace('T', t).replace('U', u)));
            let found: Vec<_> = names.filter_map(|name| Operation::named(&name)).collect();
            let arity = if operands == ")" { 0 } else { operands.split(',').count() };
            assert!(!found.is_empty() && found.iter().all(|it| it.arity() == arity), "{name}({operands}");
            all.extend(found);
        }
        all
    };
    let (for_all, for_trusted) = include_str!("../../src/operations.md").split_once("## For trusted").unwrap();
    let (for_all, _) = (listed(for_all), listed(for_trusted));
    let misplaced: Vec<_> =
        Operation::all().filter(|it| it.is_safe() != for_all.contains(it)).map(Operation::name).collect();
    assert!(misplaced.is_empty(), "docs/operations.md lacks or misplaces {misplaced:?}");
}

#[test]
fn work_can_move_between_threads() {
    let module = library(1, 1);
    let open = std::thread::scope(|scope| scope.spawn(|| module.analyze(Analysis::default())).join().unwrap());
    let flows = std::thread::spawn(|| open.link([])).join().unwrap().unwrap();
    let summary = flows.summary();
    let code = std::thread::spawn(move || flows.first_order()).join().unwrap().unwrap();
    std::thread::scope(|scope| drop(scope.spawn(|| assert_eq!((summary.module(), code.indirect_calls()), ("Lib", 1)))));
}
