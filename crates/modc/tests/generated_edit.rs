//! After any edits, an incremental build gives the same executable as a clean one.

mod generated;

use std::fs;
use std::path::Path;

use fastrand::Rng;
use modc_testgen::{Behaviour, Functors, Language, Layers, Modc, Mode, Setting, generate, generate_sml};

const EDITS: u64 = 4;
const PROGRAM: Setting = Setting { scope: "program", ..Setting::DEFAULT };

/// A project and its edited versions, and then the first again, of which the build directory may hold leftovers.
fn history<P: Clone>(first: P, seed: u64, edit: impl Fn(&mut P, u64)) -> Vec<P> {
    let mut versions = vec![first];
    for step in 0..EDITS {
        let mut next = versions[step as usize].clone();
        edit(&mut next, seed.wrapping_mul(EDITS).wrapping_add(step));
        versions.push(next);
    }
    versions.push(versions[0].clone());
    versions
}

fn check<P>(versions: &[P], main: &str, setting: Setting, write: impl Fn(&P, &Path)) -> Result<bool, String> {
    check_printing(versions, main, setting, write, |_| None)
}

/// Also runs each version whose `output` is known.
fn check_printing<P>(
    versions: &[P],
    main: &str,
    setting: Setting,
    write: impl Fn(&P, &Path),
    output: fn(&P) -> Option<&str>,
) -> Result<bool, String> {
    let cache = Path::new(env!("CARGO_TARGET_TMPDIR")).join("generated-edit");
    let modc = Modc::new(env!("CARGO_BIN_EXE_modc"), cache);
    let build = |version: &P, folder: &Path| {
        write(version, folder);
        modc.build(folder, main, setting, &[]).unwrap().map_or(Ok(()), |fault| Err(fault.to_string()))?;
        let wrong =
            output(version).and_then(|it| Behaviour::printing(it).difference(&modc.run(folder, false).unwrap()));
        wrong.map_or_else(|| Ok(fs::read(folder.join("a.out")).unwrap()), Err)
    };
    let kept = tempfile::tempdir().unwrap();
    let first = build(&versions[0], kept.path())?;
    for (step, version) in versions.iter().enumerate().skip(1) {
        let is_undone = step + 1 == versions.len();
        let clean = if is_undone { first.clone() } else { build(version, tempfile::tempdir().unwrap().path())? };
        if build(version, kept.path())? != clean {
            return Err(format!("{setting}: after {step} edits the incremental build differs"));
        }
    }
    Ok(true)
}

#[test]
fn random_programs_rebuild_to_the_same_bytes() {
    generated::for_each_seed(10, |seed| {
        let setting = match seed % 4 {
            0 | 2 => Setting::DEFAULT,
            1 => PROGRAM,
            _ => Rng::with_seed(seed).choice(Setting::all()).unwrap(),
        };
        let versions = history(generate(seed, Mode::of_seed(seed)), seed, |program, seed| program.edit(seed));
        check(&versions, "main.mod", setting, |program, folder| program.write(folder).unwrap())
    });
}

#[test]
fn random_standard_ml_rebuilds_to_the_same_bytes() {
    generated::for_each_seed(2, |seed| {
        let versions = history(generate_sml(seed), seed, |program, seed| program.edit(seed));
        let setting = if seed % 4 == 3 { PROGRAM } else { Setting::DEFAULT };
        check(&versions, "main.mlb", setting, |program, folder| program.write(folder).unwrap())
    });
}

/// Three seeds make every kind of edit.
#[test]
fn functors_rebuild_to_the_same_bytes_and_print_what_they_should() {
    generated::for_each_seed(3, |seed| {
        let mut versions = Functors::history(seed, 3);
        versions.push(versions[0].clone());
        let setting = if seed % 4 == 3 { PROGRAM } else { Setting::DEFAULT };
        let write = |project: &Functors, folder: &Path| project.write(folder).unwrap();
        check_printing(&versions, "main.mlb", setting, write, |project| Some(project.output()))
    });
}

/// The chain of modules is longer than an analysis sees.
fn check_layers(language: Language) {
    generated::for_each_seed(2, |seed| {
        let versions = history(Layers::new(seed, 1100), seed, Layers::edit);
        let setting = if seed % 2 == 0 { Setting::DEFAULT } else { PROGRAM };
        check(&versions, language.main_file(), setting, |layers, folder| layers.write(language, folder).unwrap())
    });
}

#[test]
fn layers_of_mod_rebuild_to_the_same_bytes() {
    check_layers(Language::Mod);
}

#[test]
fn layers_of_standard_ml_rebuild_to_the_same_bytes() {
    check_layers(Language::Sml);
}

#[test]
fn nested_layers_of_functors_rebuild_to_the_same_bytes() {
    generated::for_each_seed(1, |seed| {
        let versions = history(Layers::for_nesting(seed, 1300), seed, Layers::edit);
        let setting = if seed % 2 == 0 { Setting::DEFAULT } else { PROGRAM };
        check(&versions, "main.mlb", setting, |layers, folder| layers.write_nested(folder).unwrap())
    });
}
