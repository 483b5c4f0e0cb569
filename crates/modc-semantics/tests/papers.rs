//! The specifications give the answers that the papers print for their examples.

use modc_semantics::calculus::holes::{Semantics, State};
use modc_semantics::calculus::{Ctx, Flows, Ident, Label, Point, Program, SourceModule, Strategy, Term, Terms};
use modc_semantics::calculus::{concrete, equality, kcfa, mcfa, nabla};

const LIMIT: usize = 10_000;

/// Reads prefix notation: `@ e e` applies, `\x e` is a lambda, and any other word is a variable.
fn read<'a>(words: &mut impl Iterator<Item = &'a str>, terms: &mut Terms) -> Label {
    let term = match words.next().unwrap() {
        "@" => Term::App(read(words, terms), read(words, terms)),
        word if let Some(x) = word.strip_prefix('\\') => Term::Fn(x.into(), read(words, terms)),
        x => Term::Var(x.into()),
    };
    terms.add(term)
}

/// Each module is declarations `x = e`, all of them exported, with `;` between them.
fn program(modules: &[&str]) -> Program {
    let mut program = Program::default();
    for module in modules {
        let mut unit = SourceModule::default();
        for (x, e) in module.split(';').map(|declaration| declaration.split_once('=').unwrap()) {
            unit.declarations.push((x.trim().into(), read(&mut e.split_whitespace(), &mut program.terms)));
            unit.signature.push(x.trim().into());
        }
        program.units.push(unit);
    }
    program
}

fn at(flows: Option<Flows>, x: &str) -> String {
    let lambdas = flows.unwrap().at(&Point::Var(x.into()));
    lambdas.map_or("⊤".to_owned(), |lambdas| Vec::from_iter(lambdas).join(" "))
}

#[test]
fn modules_make_kcfa_more_precise() {
    let example_2 = program(&[r"f = \x x; g = @ f \y y", r"h = @ f \w w"]);
    let example_4 = program(&[r"f = \x @ \z z x; g = @ f \y y", r"h = @ f \w w"]);
    for (program, k) in [(example_2, 0), (example_4, 1)] {
        assert_eq!(at(kcfa::whole(&program, Strategy::Last(k), LIMIT), "h"), "w y");
        assert_eq!(at(kcfa::modular(&program, Strategy::Last(k), LIMIT), "h"), "w");
        assert_eq!(at(kcfa::module_variant(&program, Strategy::Last(k), LIMIT), "h"), "w");
        assert_eq!(at(kcfa::whole(&program, Strategy::Last(k + 1), LIMIT), "h"), "w");
    }
}

#[test]
fn an_exported_free_variable_is_shared_unless_it_has_a_module_index() {
    let program = program(&[r"k = \x \u x; g = @ k \a a", r"h = @ @ k \b b k"]);
    assert_eq!(at(kcfa::modular(&program, Strategy::Last(0), LIMIT), "h"), "a b");
    assert_eq!(at(kcfa::module_variant(&program, Strategy::Last(0), LIMIT), "h"), "b");
}

#[test]
fn contexts_stop_the_snowball_of_self_application() {
    let program = program(&[r"r = @ @ \x @ x x \y y \z z"]);
    assert_eq!(at(kcfa::whole(&program, Strategy::Last(0), LIMIT), "r"), "y z");
    for strategy in [Strategy::Last(1), Strategy::Repeats(1)] {
        assert_eq!(at(kcfa::whole(&program, strategy, LIMIT), "r"), "z");
        assert_eq!(at(nabla::whole(&program, strategy, LIMIT), "r"), "z");
    }
}

#[test]
fn k_star_sees_past_any_depth_of_wrappers() {
    let program = program(&[r"i = \p p; j = \q @ i q; k = \r @ j r; first = @ k \a a; second = @ k \b b"]);
    assert_eq!(at(kcfa::whole(&program, Strategy::Last(2), LIMIT), "second"), "a b");
    assert_eq!(at(mcfa::whole(&program, 2, LIMIT), "second"), "a b");
    assert_eq!(at(mcfa::whole(&program, 3, LIMIT), "second"), "b");
    assert_eq!(at(kcfa::whole(&program, Strategy::Repeats(1), LIMIT), "second"), "b");
}

#[test]
fn m_cfa_copies_free_variables_from_the_closures_context() {
    let program = program(&[r"k = \x \u x; first = @ @ k \a a k; second = @ @ k \b b k"]);
    assert_eq!(at(mcfa::whole(&program, 1, LIMIT), "second"), "b");
}

#[test]
fn unification_lets_values_flow_backwards() {
    let program = program(&[r"id = \x x; one = \a a; two = \b b; first = @ id one; second = @ id two"]);
    assert_eq!(at(Some(equality::inclusion(&program)), "one"), "a");
    assert_eq!(at(Some(equality::unification(&program)), "one"), "a b");
}

#[test]
fn widening_cuts_off_a_growing_closure_and_the_lost_ones_escape() {
    let program = program(&[r"grow = \s \f @ @ s s \x @ f x; never = @ @ grow grow \a a"]);
    let flows = nabla::whole(&program, Strategy::Last(1), LIMIT);
    assert_eq!(at(flows.clone(), "never"), "");
    assert_eq!(at(flows, "a"), "⊤");
}

#[test]
fn omega_has_no_value_and_few_abstract_states() {
    let (terms, module) = program(&[r"never = @ \f @ f f \g @ g g"]).merged();
    assert!(!concrete::run(&terms, module, Ident::clone, LIMIT).ended());
    let semantics = Semantics { terms: &terms, tick: Ident::clone, limit: 50 };
    assert!(semantics.meaning(module, &[State::new(Ctx::Empty)]).unwrap().results(module).is_empty());
}

#[test]
fn work_waits_at_a_hole_until_linking() {
    let (mut terms, module) = program(&[r"id = \x x"]).merged();
    let client = read(&mut r"@ id \a a".split_whitespace(), &mut terms);
    let semantics = Semantics { terms: &terms, tick: Ident::clone, limit: LIMIT };
    let open = semantics.meaning(client, &[State::new(Ctx::Hole)]).unwrap();
    assert!(open.results(client).is_empty());
    let exports = semantics.meaning(module, &[State::new(Ctx::Empty)]).unwrap().exports(module);
    let linked = semantics.link(&exports, &open).unwrap().flows(&terms);
    assert_eq!(linked.at(&Point::Expr(client)), Some(["a".into()].into()));
}
