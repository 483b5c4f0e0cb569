//! What an edit changes, and what it must not.

use modc_front_mod::{FileContext, LIBRARY, PRELUDE, lower, parse};
use modc_semantics::Outcome;

use crate::support::Program;

const SOURCE: &str = "import List
export area, Shape, L, unit
data Shape = Square side | Dot
mod L = List
val unit = Square 1
fun twice n = n * 2
fun area s = case s of Square n => n * n | Dot => 0 end";

fn interface(source: &str) -> Vec<u8> {
    let lowered = Program::default().add("Shapes", source);
    assert!(lowered.code.is_some(), "{:?}", lowered.diagnostics);
    postcard::to_stdvec(&lowered.interface).unwrap()
}

#[test]
fn bodies_comments_and_hidden_names_leave_the_interface_alone() {
    for (old, new) in [("n * n", "twice n"), ("Square 1", "fn x => x"), ("data", "# note\n\ndata"), ("twice", "double")]
    {
        assert_eq!(interface(&SOURCE.replace(old, new)), interface(SOURCE), "{new}");
    }
}

#[test]
fn visible_names_and_fields_change_the_interface() {
    for (old, new) in [("L, unit", "L, unit, twice"), ("| Dot\n", "| Dot | Line\n"), ("L = List", "L = {}")] {
        assert_ne!(interface(&SOURCE.replace(old, new)), interface(SOURCE), "{new}");
    }
}

#[test]
fn moving_text_changes_no_core() {
    let core =
        |source: &str| modc_plugin::unstable::into_core(Program::default().add("Shapes", source).code.unwrap()).0;
    assert_eq!(core(&SOURCE.replace('\n', "  # note\r\n\r\n\t")), core(SOURCE));
}

#[test]
fn a_module_that_is_passed_on_needs_no_import() {
    let mut program = Program::default();
    program.add("Shapes", SOURCE);
    program.add("Main", "import Shapes\ndo print (Shapes.L.map Shapes.area [Shapes.unit, Shapes.Dot])");
    assert_eq!(program.run(b"", None), (Outcome::Exited(0), "[1, 0]".to_owned()));
}

#[test]
fn many_names_for_one_module_keep_the_interface_small() {
    let doubling = (1..40).map(|n| format!("mod M{n} = {{ mod A = M{0} mod B = M{0} }}\n", n - 1));
    assert!(interface(&format!("mod M0 = {{ val x = 1 }}\n{}", doubling.collect::<String>())).len() < 2000);
}

#[test]
fn a_failed_import_silences_what_follows_from_it() {
    let source = "import Gone\ndo Gone.f (with Gone in g Gone.Inner.K)\nfun f (Gone.K x) = x";
    let unit = FileContext { identity: "Main", imports: &[None], prelude: None, library: false };
    let lowered = lower(&parse(source), source, &unit);
    assert!(lowered.code.is_none());
    assert_eq!(lowered.diagnostics, []);
}

#[test]
fn the_library_compiles_without_warnings() {
    for (name, _) in LIBRARY.iter().filter(|(name, _)| *name != PRELUDE) {
        assert!(Program::default().add("Main", &format!("import {name}")).code.is_some());
    }
}
