//! Compiled programs behave as the interpreter does, under every analysis and scope.

mod generated;

use modc_testgen::{Modc, Mode, Setting, Verdict, generate, generate_sml};

#[test]
fn compiled_programs_behave_as_interpreted() {
    let cache = tempfile::tempdir().unwrap();
    let modc = Modc { binary: env!("CARGO_BIN_EXE_modc").into(), cache: cache.path().into() };
    generated::for_each_seed(88, |seed| {
        outcome(modc.judge(&generate(seed, Mode::of_seed(seed)), &Setting::of_seed(seed)).unwrap())
    });
}

/// Each setting compiles the Basis Library again, so there are only two.
#[test]
fn compiled_standard_ml_behaves_as_interpreted() {
    let cache = tempfile::tempdir().unwrap();
    let modc = Modc { binary: env!("CARGO_BIN_EXE_modc").into(), cache: cache.path().into() };
    generated::for_each_seed(24, |seed| {
        let setting = if seed % 4 == 3 { Setting { cfa: "0cfa", scope: "merged" } } else { Setting::DEFAULT };
        outcome(modc.judge(&generate_sml(seed), &[setting]).unwrap())
    });
}

fn outcome(verdict: Verdict) -> Result<bool, String> {
    match verdict {
        Verdict::Agrees => Ok(true),
        Verdict::TooLong => Ok(false),
        Verdict::Fails(fault) => Err(fault.to_string()),
    }
}
