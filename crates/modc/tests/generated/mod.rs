//! What the tests on generated programs share. See docs/testing.md.

pub mod core;

use std::env;
use std::ops::Range;
use std::sync::Mutex;
use std::thread;

/// Checks the seeds on all cores. `check` tells whether it could judge the seed's program, or else what is wrong.
pub fn for_each_seed(default_count: u64, check: impl Fn(u64) -> Result<bool, String> + Sync) {
    let start = number("MODC_TEST_START", 0);
    let seeds: Range<u64> = start..start + number("MODC_TEST_SEEDS", default_count);
    let (left, outcomes) = (Mutex::new(seeds), Mutex::new(Vec::new()));
    let next = || left.lock().unwrap().next();
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
            let worker = thread::Builder::new().stack_size(256 << 20).spawn_scoped(scope, || {
                while let Some(seed) = next() {
                    // Shown only if the test fails, where it names the seed of a panic.
                    println!("seed {seed}");
                    let outcome = check(seed).map_err(|fault| format!("seed {seed}: {fault}"));
                    outcomes.lock().unwrap().push(outcome);
                }
            });
            worker.unwrap();
        }
    });
    let outcomes = outcomes.into_inner().unwrap();
    let faults: Vec<&str> = outcomes.iter().filter_map(|outcome| outcome.as_ref().err()).map(String::as_str).collect();
    assert!(faults.is_empty(), "{} of {} programs failed\n\n{}", faults.len(), outcomes.len(), faults.join("\n\n"));
    let skipped = outcomes.iter().filter(|outcome| **outcome == Ok(false)).count();
    assert!(skipped * 10 <= outcomes.len(), "{skipped} of {} programs ran too long to be judged", outcomes.len());
}

pub fn number(variable: &str, default: u64) -> u64 {
    env::var(variable).map_or(default, |text| text.parse().unwrap_or_else(|_| panic!("{variable} is not a number")))
}
