//! What only a typed front end asks of the builder. The .mod front end's tests cover the rest.

use modc_ir::{Arm, Builder, Builtin, Constant, Kind, Pattern, Promise, Shape, Subject, verify};

/// The text of a function that gives the index of the arm that matches, and whether one always does.
fn matcher(patterns: Vec<Pattern>) -> (String, bool) {
    let mut b = Builder::new("M");
    let name = b.fresh_name("f");
    let subject = b.begin_top_level(name, 1)[0];
    let arms: Vec<Arm> = patterns.into_iter().map(|pattern| Arm { pattern, guarded: false }).collect();
    let (done, result) = b.join(1);
    let found = b.match_arms(Subject::Value(subject), &arms);
    for (index, entry) in (0..).zip(&found.entries) {
        b.enter(entry.label);
        let index = b.constant(Constant::Int(index));
        b.jump(done, &[index]);
    }
    b.enter(done);
    b.end(result[0]);
    let (module, _) = b.finish().unwrap();
    assert_eq!(verify(&module), Ok(()));
    (module.functions[0].to_string(), found.exhaustive)
}

fn truth(value: bool) -> Pattern {
    Pattern::OneOf(2, Box::new(Pattern::Constant(Constant::Bool(value))))
}

fn pair(a: Pattern, b: Pattern) -> Pattern {
    Pattern::OneOf(1, Box::new(Pattern::Shape(Shape::Tuple(2), vec![a, b])))
}

#[test]
fn declared_siblings_need_no_default_and_a_sole_shape_no_test() {
    let (text, exhaustive) = matcher(vec![pair(Pattern::Any, truth(true)), pair(Pattern::Any, truth(false))]);
    let expected = "function M.f(%0)
  b0:
    %1 = field 1 of tuple/2 %0
    switch %1: true -> b1, false -> b2
  b1:
    %2 = 0
    return %2
  b2:
    %3 = 1
    return %3
";
    assert_eq!((text.as_str(), exhaustive), (expected, true));
}

#[test]
fn a_missing_sibling_keeps_the_default() {
    let (text, exhaustive) = matcher(vec![pair(truth(true), Pattern::Any), pair(truth(false), truth(true))]);
    assert_eq!((text.matches("else").count(), exhaustive), (1, false));
}

#[test]
fn alternatives_that_cover_the_siblings_are_exhaustive() {
    let option = |builtin: Builtin, fields| Pattern::OneOf(2, Box::new(Pattern::Shape(builtin.into(), fields)));
    let either = Pattern::Or(vec![option(Builtin::None, vec![]), option(Builtin::Some, vec![Pattern::Any])]);
    assert!(matcher(vec![either]).1);
}

#[test]
fn fresh_names_differ() {
    let mut b = Builder::new("M");
    let paths = ["x", "x#2", "x", "x"].map(|label| b.fresh_name(label).path().to_string());
    assert_eq!(paths, ["x", "x#2", "x#3", "x#4"]);
}

#[test]
fn only_a_typed_argument_takes_the_promise_of_its_parameter() {
    let promise = Promise::Kind(Kind::Int);
    let promise_of_argument = |mut b: Builder| {
        let name = b.fresh_name("f");
        let argument = b.begin_top_level(name, 1)[0];
        let (next, params) = b.join(1);
        b.promise(params[0], promise);
        b.jump(next, &[argument]);
        b.enter(next);
        b.end(params[0]);
        let (module, _) = b.finish().unwrap();
        let function = &module.functions[0];
        function.vars[function.params[0]].promise
    };
    assert_eq!(promise_of_argument(Builder::new("M").typed()), Some(promise));
    assert_eq!(promise_of_argument(Builder::new("M")), None);
}
