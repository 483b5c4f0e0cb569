//! What the generator promises without a compiler at hand.

use modc_testgen::{Edit, Functors, Mode, Plan, Tally, Verdict, generate, generate_sml, shrink};

#[test]
fn a_seed_decides_the_program() {
    let text = |seed| generate(seed, Mode::Full).to_string();
    assert_eq!(text(1), text(1));
    assert_ne!(text(1), text(2));
    let text = |seed| generate_sml(seed).to_string();
    assert_eq!(text(1), text(1));
    assert_ne!(text(1), text(2));
}

#[test]
fn pure_programs_have_no_cells_arrays_or_exceptions() {
    for seed in 0..40 {
        let text = generate(seed, Mode::Pure).to_string();
        let mut words = text.split(|c: char| !c.is_alphanumeric());
        assert_eq!(words.find(|word| ["ref", "Array", "raise", "try"].contains(word)), None, "seed {seed}");
    }
}

#[test]
fn shrinking_keeps_the_failure_and_little_else() {
    let fails = |program: &modc_testgen::Program| program.to_string().contains(" - ");
    let program = (0..).map(|seed| generate(seed, Mode::Full)).find(fails).unwrap();
    let small = shrink(&program, 2000, fails);
    assert!(fails(&small));
    assert!(small.to_string().len() < 600, "{small}");
}

#[test]
fn a_seed_decides_the_functors_and_their_edits() {
    let texts = |seed| Vec::from_iter(Functors::history(seed, 2).iter().map(Functors::to_string));
    assert_eq!(texts(1), texts(1));
    assert_ne!(texts(1), texts(2));
}

#[test]
fn every_kind_of_edit_changes_the_functors_and_a_comment_leaves_their_output() {
    let first = Functors::new(0);
    for edit in Edit::ALL {
        let edited = first.edited(edit, 0);
        assert_ne!(edited.to_string(), first.to_string(), "{edit:?}");
        assert_eq!(edited.to_string().contains("(* A comment"), edit == Edit::Comment, "{edit:?}");
        assert!(edit != Edit::Comment || edited.output() == first.output());
    }
}

#[test]
fn shrinking_functors_keeps_the_failure_and_little_else() {
    let history = Functors::history(0, 2);
    let fails = |versions: &[Functors]| versions.iter().any(|version| version.to_string().contains("functor"));
    let [small] = &Functors::shrink(&history, 200, fails)[..] else { panic!("one version shows it") };
    assert_eq!(small.to_string().matches("functor").count(), 1, "{small}");
    assert!(small.to_string().len() * 3 < history[0].to_string().len(), "{small}");
}

#[test]
fn a_tally_reads_back_from_its_text() {
    let (plan, mut tally) = (Plan { batch: 3, ..Plan::default() }, Tally::default());
    (0..13).for_each(|seed| tally.record(&plan.trial(seed), &Verdict::Agrees));
    let counts = [".mod", "Standard ML", "mixed", "Core"].map(|language| tally.get("language", language));
    assert!(!counts.contains(&0), "{tally}");
    assert_eq!(tally.get("run", "agreed"), counts.iter().sum());
    assert_eq!(tally.to_string().parse(), Ok(tally));
    assert_eq!("run: agreed 1\nrun: agreed".parse::<Tally>(), Err("line 2 is not part of a tally".into()));
}
