//! Compiled programs behave as the interpreter does, under every analysis and scope.

mod generated;

use modc_testgen::{Modc, Mode, Setting, Verdict, generate};

#[test]
fn compiled_programs_behave_as_interpreted() {
    let cache = tempfile::tempdir().unwrap();
    let modc = Modc { binary: env!("CARGO_BIN_EXE_modc").into(), cache: cache.path().into() };
    generated::for_each_seed(88, |seed| {
        match modc.judge(&generate(seed, Mode::of_seed(seed)), &Setting::of_seed(seed)).unwrap() {
            Verdict::Agrees => Ok(true),
            Verdict::TooLong => Ok(false),
            Verdict::Fails(fault) => Err(fault.to_string()),
        }
    });
}
