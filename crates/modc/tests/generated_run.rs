//! Compiled programs behave as the interpreter does, under every analysis and scope.

mod generated;

use modc_testgen::{Modc, Mode, Setting, Verdict, generate, generate_sml};

#[test]
fn compiled_programs_behave_as_interpreted() {
    let cache = tempfile::tempdir().unwrap();
    let modc = Modc::new(env!("CARGO_BIN_EXE_modc"), cache.path());
    generated::for_each_seed(88, |seed| {
        outcome(modc.judge(&generate(seed, Mode::of_seed(seed)), &Setting::of_seed(seed)).unwrap())
    });
}

/// Small programs reach the lower rungs of `auto`, and have opaque functions, only with lowered budgets.
#[test]
fn programs_that_overspend_behave_as_interpreted() {
    let cache = tempfile::tempdir().unwrap();
    let modc = Modc::new(env!("CARGO_BIN_EXE_modc"), cache.path());
    generated::for_each_seed(24, |seed| {
        let settings = [Setting { cfa: "auto:2", scope: "imports" }, Setting { cfa: "auto:2", scope: "program" }];
        outcome(modc.judge(&generate(1000 + seed, Mode::of_seed(seed)), &settings).unwrap())
    });
}

/// Each setting compiles the Basis Library again, so there are only three.
#[test]
fn compiled_standard_ml_behaves_as_interpreted() {
    let cache = tempfile::tempdir().unwrap();
    let modc = Modc::new(env!("CARGO_BIN_EXE_modc"), cache.path());
    generated::for_each_seed(30, |seed| {
        let setting = match seed % 5 {
            0 => Setting { cfa: "0cfa", scope: "merged" },
            1 | 2 => Setting { cfa: "auto:2", ..Setting::DEFAULT },
            _ => Setting::DEFAULT,
        };
        outcome(modc.judge(&generate_sml(seed), &[setting]).unwrap())
    });
}

#[test]
fn programs_for_the_other_processor_behave_as_interpreted() {
    let cache = tempfile::tempdir().unwrap();
    let processor = Some(if cfg!(target_arch = "aarch64") { "x86_64" } else { "aarch64" }.to_owned());
    let modc = Modc { processor, ..Modc::new(env!("CARGO_BIN_EXE_modc"), cache.path()) };
    generated::for_each_seed(8, |seed| {
        let program = if seed % 2 == 0 { generate(seed, Mode::of_seed(seed)) } else { generate_sml(seed) };
        outcome(modc.judge(&program, &[Setting::DEFAULT]).unwrap())
    });
}

fn outcome(verdict: Verdict) -> Result<bool, String> {
    match verdict {
        Verdict::Agrees => Ok(true),
        Verdict::TooLong => Ok(false),
        Verdict::Fails(fault) => Err(fault.to_string()),
    }
}

/// The generators rely on it for values that the analysis does not know.
#[test]
fn the_opaque_identity_gives_unknown() {
    for (program, main) in [(generate(1, Mode::Pure), "main.mod"), (generate_sml(1), "main.mlb")] {
        let folder = tempfile::tempdir().unwrap();
        program.write(folder.path()).unwrap();
        let mut modc = std::process::Command::new(env!("CARGO_BIN_EXE_modc"));
        modc.args(["emit", "summary", main, "--module", "Base"]).current_dir(folder.path());
        let summary =
            String::from_utf8(modc.env("MODC_CACHE_DIR", folder.path().join("cache")).output().unwrap().stdout);
        assert!(summary.as_ref().unwrap().contains("opaque/1 gives unknown"), "{summary:?}");
    }
}
