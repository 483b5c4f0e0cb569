//! Fits the [`readers`] to libFuzzer.

use std::fs;
use std::path::Path;

pub mod readers;

/// Makes a program the target for one of the [`readers`].
#[macro_export]
macro_rules! target {
    ($reader:ident) => {
        use $crate::readers::{with_large_stack, $reader};

        libfuzzer_sys::fuzz_target!(init: $crate::sow(env!("CARGO_BIN_NAME"), $reader::seeds), |bytes: &[u8]| {
            with_large_stack(|| _ = $reader::accepts(bytes))
        });
    };
}

/// Puts seeds in the folder where `cargo fuzz` keeps a target's corpus. libFuzzer reads that afterwards.
pub fn sow(target: &str, seeds: fn(&Path) -> Vec<Vec<u8>>) {
    let here = Path::new(env!("CARGO_MANIFEST_DIR"));
    let corpus = here.join("corpus").join(target);
    fs::create_dir_all(&corpus).unwrap();
    for (index, seed) in readers::with_large_stack(|| seeds(here.parent().unwrap())).iter().enumerate() {
        fs::write(corpus.join(format!("seed-{index}")), seed).unwrap();
    }
}
