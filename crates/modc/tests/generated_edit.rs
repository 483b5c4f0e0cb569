//! After any edits, an incremental build behaves as a clean one.

mod generated;

use std::path::Path;

use modc_testgen::{Behaviour, Modc, Mode, Program, Setting, generate};

const EDITS: u64 = 4;

/// A program and its edited versions, and then the first again, of which the build directory may hold leftovers.
fn history(seed: u64) -> Vec<Program> {
    let mut versions = vec![generate(seed, Mode::of_seed(seed))];
    for step in 0..EDITS {
        let mut next = versions[step as usize].clone();
        next.edit(seed.wrapping_mul(EDITS).wrapping_add(step));
        versions.push(next);
    }
    versions.push(versions[0].clone());
    versions
}

fn build_and_run(modc: &Modc, program: &Program, folder: &Path, setting: Setting) -> Result<Behaviour, String> {
    program.write(folder).unwrap();
    modc.build(folder, "build", setting).unwrap().map_err(|fault| fault.to_string())?;
    Ok(modc.run(folder, false).unwrap())
}

#[test]
fn incremental_builds_behave_as_clean_ones() {
    let cache = tempfile::tempdir().unwrap();
    let modc = Modc { binary: env!("CARGO_BIN_EXE_modc").into(), cache: cache.path().into() };
    generated::for_each_seed(10, |seed| {
        let setting = match seed % 4 {
            0 | 2 => Setting::DEFAULT,
            1 => Setting { scope: "program", ..Setting::DEFAULT },
            _ => Setting::of_seed(seed)[1],
        };
        let kept = tempfile::tempdir().unwrap();
        for (step, program) in history(seed).iter().enumerate() {
            let fresh = tempfile::tempdir().unwrap();
            program.write(fresh.path()).unwrap();
            if modc.interpret(fresh.path()).unwrap().map_err(|fault| fault.to_string())?.is_none() {
                return Ok(step > 1);
            }
            let clean = build_and_run(&modc, program, fresh.path(), setting)?;
            let incremental = build_and_run(&modc, program, kept.path(), setting)?;
            if let Some(difference) = clean.difference(&incremental) {
                return Err(format!("{setting}: after {step} edits the incremental build differs\n{difference}"));
            }
        }
        Ok(true)
    });
}
