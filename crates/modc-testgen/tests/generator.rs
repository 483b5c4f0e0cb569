//! What the generator promises without a compiler at hand.

use modc_testgen::{Mode, generate, generate_sml, shrink};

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
