//! Quick, seeded runs of the targets of `cargo fuzz`.

#[path = "../../../../fuzz/readers/mod.rs"]
mod readers;

use std::panic::catch_unwind;
use std::path::Path;

use fastrand::Rng;

use crate::support::repository;

/// How many inputs a test tries, and their source. `MODC_TEST_TIMES` multiplies them, and `MODC_TEST_START` is the seed.
pub struct Rounds {
    pub count: usize,
    pub random: Rng,
}

impl Rounds {
    pub fn at_least(count: usize) -> Rounds {
        let number = |variable| std::env::var(variable).map_or(1, |text| text.parse::<usize>().expect("a number"));
        Rounds { count: count * number("MODC_TEST_TIMES"), random: Rng::with_seed(number("MODC_TEST_START") as u64) }
    }
}

/// One of the seeds, with a few parts changed, dropped, or taken from another.
pub fn mutated(seeds: &[Vec<u8>], random: &mut Rng) -> Vec<u8> {
    let mut bytes = random.choice(seeds).unwrap().clone();
    for _ in 0..random.usize(1..4) {
        let length = random.choice([1, 1, 2, 4, 10, 50]).unwrap();
        let (start, other) = (random.usize(..=bytes.len()), random.choice(seeds).unwrap());
        let new = match random.u8(..4) {
            0 => vec![],
            1 => vec![random.u8(..)],
            _ => other.iter().skip(random.usize(..=other.len())).take(length).copied().collect(),
        };
        bytes.splice(start..bytes.len().min(start + length), new);
    }
    bytes
}

fn survives(rounds: usize, seeds: fn(&Path) -> Vec<Vec<u8>>, accepts: fn(&[u8]) -> bool) {
    readers::with_large_stack(|| {
        let (mut seeds, Rounds { count: rounds, mut random }) = (seeds(&repository()), Rounds::at_least(rounds));
        seeds.retain(|seed| seed.len() < 3000);
        let inputs = (0..rounds).map(|_| mutated(&seeds, &mut random));
        let accepted = inputs
            .filter(|bytes| catch_unwind(|| accepts(bytes)).unwrap_or_else(|_| panic!("on {}", bytes.escape_ascii())))
            .count();
        assert!((rounds / 100..rounds).contains(&accepted), "{accepted} of {rounds} inputs were accepted");
    });
}

#[test]
fn damaged_mod_sources() {
    survives(2000, readers::dot_mod::seeds, readers::dot_mod::accepts);
}

#[test]
fn damaged_standard_ml() {
    survives(2000, readers::sml::seeds, readers::sml::accepts);
}

#[test]
fn damaged_ml_basis_files() {
    survives(20_000, readers::mlb::seeds, readers::mlb::accepts);
}

#[test]
fn damaged_core_text() {
    survives(10_000, readers::core_text::seeds, readers::core_text::accepts);
}

#[test]
fn damaged_sources_in_an_editor() {
    survives(1500, readers::editor::seeds, readers::editor::accepts);
}

#[test]
fn damaged_summaries() {
    survives(10_000, readers::summary::seeds, readers::summary::accepts);
}
