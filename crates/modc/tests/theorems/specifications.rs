//! What the papers prove of their own definitions.

use modc_semantics::calculus::holes::{Semantics, State, Tick};
use modc_semantics::calculus::{Ctx, Flows, Ident, Program, Strategy, Term, concrete, equality, kcfa, mcfa, nabla};
use modc_semantics::trace::Step;
use modc_testgen::Source;

use crate::generated::for_each_seed;
use crate::solver::{Lowered, lower, trace};
use crate::terms::{self, Generator, Scope};
use crate::{FUEL, LIMIT};

/// 0CFA for even seeds. Odd ones let some variables share a timestamp.
fn tick(seed: u64) -> Tick {
    if seed.is_multiple_of(2) { Ident::clone } else { |x| x[x.len() - 1..].into() }
}

pub fn included(
    program: &Program,
    (small, inner): (&str, &Flows),
    (large, outer): (&str, &Flows),
) -> Result<(), String> {
    inner.exceeds(outer).map_or(Ok(()), |point| {
        let (has, allows, listing) = (inner.at(point), outer.at(point), terms::listing(&terms::sources(program)));
        Err(format!("at {point:?}, {small} has {has:?} but {large} only {allows:?}{listing}"))
    })
}

fn require(holds: bool, otherwise: impl FnOnce() -> String) -> Result<bool, String> {
    if holds { Ok(true) } else { Err(otherwise()) }
}

/// Lee's theorem 1.1.
#[test]
fn the_abstract_semantics_covers_the_concrete_one() {
    for_each_seed(300, |seed| {
        let (terms, term) = terms::linked_term(seed);
        let semantics = Semantics { terms: &terms, tick: tick(seed), limit: LIMIT };
        let Some(meaning) = semantics.meaning(term, &[State::new(Ctx::Empty)]) else { return Ok(false) };
        let run = concrete::run(&terms, term, tick(seed), FUEL);
        require(run.abstraction().is_subset(&meaning), || terms::text(&terms, term, &|_| String::new()))
    });
}

/// Lee's lemma 2.2 and theorem 2.1, for `m ⋊ e`.
#[test]
fn advance_and_separate_analysis() {
    for_each_seed(300, |seed| {
        let mut generator = Generator::new(seed, true);
        let (m, shown) = generator.module(&Scope::default(), 12);
        let e = generator.expression(&shown, 12);
        let whole = generator.terms.add(Term::Link(m, e));
        let semantics = Semantics { terms: &generator.terms, tick: tick(seed), limit: LIMIT };
        let (empty, hole) = ([State::new(Ctx::Empty)], State::new(Ctx::Hole));
        let meanings = || {
            let exports = semantics.meaning(m, &empty)?.exports(m);
            let injected: Vec<State> = exports.iter().map(|outer| hole.injected(outer)).collect();
            let linked = semantics.link(&exports, &semantics.meaning(e, std::slice::from_ref(&hole))?)?;
            Some((linked, semantics.meaning(e, &injected)?, semantics.meaning(whole, &empty)?))
        };
        let Some((linked, known, together)) = meanings() else { return Ok(false) };
        let text = terms::text(&generator.terms, whole, &|_| String::new());
        require(linked == known, || format!("Advance fails for {text}"))?;
        require(linked.results(e) == together.results(e), || format!("Separate Analysis fails for {text}"))
    });
}

/// The language's promise that the calculus's programs keep their meaning in `.mod`.
#[test]
fn the_interpreter_makes_the_calls_of_the_big_step_semantics() {
    for_each_seed(300, |seed| {
        let (terms, term) = terms::linked_term(seed);
        let run = concrete::run(&terms, term, Ident::clone, FUEL);
        let text = format!("do {}", terms::text(&terms, term, &|_| String::new()));
        let Lowered { modules, names } = lower(&[Source { module: "Main".to_owned(), text: text.clone() }]);
        let mut calls = Vec::new();
        trace(&modules, FUEL as u64, |event| {
            calls.extend(matches!(event.step, Step::Call(_)).then(|| names[event.function].clone()));
        });
        require(if run.ended() { calls == run.calls } else { calls.starts_with(&run.calls) }, || text)
    });
}

#[test]
fn every_specified_analysis_covers_a_run() {
    for_each_seed(200, |seed| {
        let (program, k) = (terms::program(seed), seed as usize % 3);
        let (merged, module) = program.merged();
        let run = concrete::run(&merged, module, Ident::clone, FUEL).flows();
        let answers = [
            ("equality CFA", Some(equality::unification(&program))),
            ("Palsberg's 0CFA", Some(equality::inclusion(&program))),
            ("kCFA", kcfa::whole(&program, Strategy::Last(k), LIMIT)),
            ("kCFA/m", kcfa::modular(&program, Strategy::Last(k), LIMIT)),
            ("module-variant kCFA", kcfa::module_variant(&program, Strategy::Last(k), LIMIT)),
            ("k*CFA", kcfa::whole(&program, Strategy::Repeats(k), LIMIT)),
            ("m-CFA", mcfa::whole(&program, k, LIMIT)),
            ("k-∇CFA", nabla::whole(&program, Strategy::Last(k), 10 * LIMIT)),
            ("k*-∇CFA", nabla::whole(&program, Strategy::Repeats(k), 10 * LIMIT)),
        ];
        for (name, answer) in &answers {
            answer.iter().try_for_each(|answer| included(&program, ("a run", &run), (name, answer)))?;
        }
        Ok(answers.iter().all(|(_, answer)| answer.is_some()))
    });
}

/// From the most precise to the least.
fn chain(seed: u64) -> Option<[(&'static str, Flows); 6]> {
    let (program, strategy) = (terms::program(seed), Strategy::Last(seed as usize % 3));
    Some([
        ("module-variant kCFA", kcfa::module_variant(&program, strategy, LIMIT)?),
        ("kCFA/m", kcfa::modular(&program, strategy, LIMIT)?),
        ("kCFA", kcfa::whole(&program, strategy, LIMIT)?),
        ("0CFA", kcfa::whole(&program, Strategy::Last(0), LIMIT)?),
        ("Palsberg's 0CFA", equality::inclusion(&program)),
        ("equality CFA", equality::unification(&program)),
    ])
}

/// Lee and Yi's theorems 1 and 2, and the lecture's claim for unification.
#[test]
fn module_variant_within_modular_within_whole_within_equality() {
    for_each_seed(300, |seed| {
        let (Some(chain), program) = (chain(seed), terms::program(seed)) else { return Ok(false) };
        chain.windows(2).try_for_each(|it| included(&program, (it[0].0, &it[0].1), (it[1].0, &it[1].1)))?;
        Ok(true)
    });
}

/// Otherwise the inclusions would hold for no better reason than that the programs are too simple.
/// The first is seldom strict, so `modc-semantics` has an example of it among its tests.
#[test]
fn the_generated_programs_tell_the_analyses_apart() {
    let chains: Vec<_> = (0..300).filter_map(chain).collect();
    for finer in 1..5 {
        assert!(chains.iter().any(|chain| chain[finer].1 != chain[finer + 1].1), "{}", chains[0][finer].0);
    }
}
