//! How programs end in the interpreter, and data that is deeper than the native stack.

use modc_ir::Position;
use modc_plugin::unstable::into_core;
use modc_semantics::Outcome;

use crate::support::{Program, output};

fn run(source: &str, fuel: Option<u64>) -> (Outcome, String) {
    let mut program = Program::default();
    program.add("Main", source);
    program.run(b"", fuel)
}

#[test]
fn an_uncaught_value_keeps_its_first_place() {
    for (source, shown, column) in [
        ("fun f x = raise Some x do try f 1 catch None => 0 end", "Some 1", 11),
        ("fun f x = 1 / x do f 0", "DivideByZero", 13),
        ("fun f x = x fun g _ = f 1 2 do g ()", "TypeError \"expected a function\"", 23),
        ("do try raise 1 catch n => raise n + 1 end", "2", 27),
    ] {
        let mut program = Program::default();
        let (_, places) = into_core(program.add("Main", source).code.unwrap());
        let (Outcome::Uncaught { shown: actual, site: Some(site), .. }, _) = program.run(b"", None) else {
            panic!("{source}")
        };
        assert_eq!((actual.as_str(), places.site(&site)), (shown, Some(Position { line: 1, column })), "{source}");
    }
}

#[test]
fn fuel_ends_an_endless_program() {
    assert_eq!(run("fun f x = f x do (print 1; f 0)", Some(1000)), (Outcome::OutOfFuel, "1".to_owned()));
}

#[test]
fn exit_is_not_caught() {
    assert_eq!(run("import Sys do try Sys.exit 259 catch _ => print 1 end", None), (Outcome::Exited(3), String::new()));
}

#[test]
fn deep_data_is_compared_shown_and_freed() {
    let source = "import String
        fun nest wrap n v = if n == 0 then v else nest wrap (n - 1) (wrap v)
        val deep = nest (fn v => (v, 0)) 300_000 0
        do print (deep == nest (fn v => (v, 0)) 300_000 0, String.length (show deep))
        do (nest ref 300_000 0; nest (fn v => fn _ => v) 300_000 0; nest max 300_000 0)";
    assert_eq!(output(source), "(true, 1500001)");
}
