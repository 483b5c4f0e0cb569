//! Compiled programs behave as the interpreter does, under every analysis and scope.

mod generated;

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use modc_testgen::{Dialect, Kind, Modc, Mode, Peer, Plan, Setting, Size, Tally, Verdict, generate, generate_sml};

const MODC: &str = env!("CARGO_BIN_EXE_modc");
const STANDARD_ML: [Dialect; 3] = [Dialect::PortableSml, Dialect::ExtendedSml, Dialect::ThreadedSml];

fn kept(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("generated-run").join(name)
}

fn modc() -> Modc {
    Modc::new(MODC, kept("cache"))
}

/// A long run's plan with smaller batches of larger programs, all built with `--verify`.
fn plan(dialects: &[Dialect], batch: usize, settings: &[Setting]) -> Plan {
    Plan {
        kinds: dialects.iter().copied().map(Kind::Programs).collect(),
        settings: settings.iter().map(|&setting| vec![setting]).collect(),
        sizes: vec![Size::Small, Size::Small, Size::Medium, Size::Medium, Size::Large],
        batch,
        percent_verified: 100,
        ..Plan::default()
    }
}

/// Runs the plan's trials, and keeps those that fail under the test's name.
fn check(name: &str, modc: &Modc, seeds: u64, plan: &Plan) -> Tally {
    let tally = Mutex::new(Tally::default());
    generated::for_each_seed(seeds, |seed| {
        let mut trial = plan.trial(seed);
        let verdict = trial.run(modc).unwrap();
        tally.lock().unwrap().record(&trial, &verdict);
        let Verdict::Fails(fault) = verdict else { return Ok(true) };
        let (folder, attempts) = (kept(&format!("{name}-{seed}")), generated::number("MODC_TEST_SHRINK", 10));
        let fault = trial.keep(modc, fault, attempts as usize, &folder).unwrap();
        Err(format!("{} {fault}", folder.display()))
    });
    let tally = tally.into_inner().unwrap();
    println!("{tally}");
    assert!(tally.get("run", "skipped") * 10 <= tally.get("run", "programs tried"));
    tally
}

#[test]
fn compiled_programs_behave_as_interpreted() {
    let settings = Setting::all();
    check("every-setting", &modc(), settings.len() as u64, &plan(&[Dialect::Mod], 5, &settings));
}

#[test]
fn programs_with_the_default_flags_behave_as_interpreted() {
    let dialects = [Dialect::Mod, Dialect::Mod, Dialect::Mod, Dialect::PureMod];
    check("default", &modc(), 8, &plan(&dialects, 20, &[Setting::DEFAULT]));
}

/// Generated programs exhaust the budgets of `auto`, and have opaque functions, only if those are lowered.
#[test]
fn programs_that_overspend_behave_as_interpreted() {
    let settings = ["imports", "program"].map(|scope| Setting { cfa: "auto:2", scope });
    check("overspent", &modc(), 8, &Plan { sizes: vec![Size::Large], ..plan(&[Dialect::Mod], 3, &settings) });
}

/// Each setting compiles the Basis Library again, so there are only four.
#[test]
fn compiled_standard_ml_behaves_as_interpreted() {
    let settings = [("auto", "imports"), ("auto:2", "imports"), ("0cfa", "merged"), ("auto", "program")];
    let settings = settings.map(|(cfa, scope)| Setting { cfa, scope });
    let tally = check("sml", &modc(), 12, &plan(&STANDARD_ML, 10, &settings));
    for feature in ["functors", "machine types", "continuations or threads"] {
        assert!(tally.get("with", feature) > 0, "no program has {feature}");
    }
}

/// Under the lower budget, the code at a border is too large to clone.
#[test]
fn mixed_programs_behave_as_interpreted() {
    let settings = ["auto", "auto:2"].map(|cfa| Setting { cfa, ..Setting::DEFAULT });
    let tally = check("mixed", &modc(), 2, &plan(&[Dialect::Mixed], 3, &settings));
    assert!(tally.get("language", "mixed") > 0);
}

#[test]
fn core_text_behaves_as_interpreted() {
    let settings = [Setting::DEFAULT, Setting { cfa: "auto", scope: "program" }];
    let tally = check("core", &modc(), 2, &plan(&[Dialect::Core], 10, &settings));
    assert!((1..tally.get("language", "Core")).contains(&tally.get("with", "trusted Core")), "{tally}");
}

/// Their generator works out what they print, and shares nothing with the front end.
#[test]
fn functors_print_what_they_should() {
    let settings = ["auto", "auto", "auto", "auto:2"].map(|cfa| Setting { cfa, ..Setting::DEFAULT });
    check("functors", &modc(), 8, &Plan { kinds: vec![Kind::Functors], ..plan(&[], 1, &settings) });
}

#[test]
fn programs_for_the_other_processor_behave_as_interpreted() {
    let processor = Some(if cfg!(target_arch = "aarch64") { "x86_64" } else { "aarch64" }.to_owned());
    let plan = plan(&[Dialect::Mod, Dialect::ThreadedSml], 6, &[Setting::DEFAULT]);
    check("other-processor", &Modc { processor, ..modc() }, 4, &plan);
}

/// A stand-in for a faulty tool, which changes the sources with `sed` whenever it is to build, and then calls `command`.
fn tampering(folder: &Path, edit: &str, command: &str) -> PathBuf {
    let script = format!(
        "#!/bin/sh\ncase \"$*\" in *--interpret*) ;; *) find . -name 'm1.*' -exec sed -i '{edit}' {{}} + ;; esac\n\
         exec {command} \"$@\"\n"
    );
    // A file that this process has open for writing cannot be run by a child that another test starts meanwhile.
    fs::write(folder.join("text"), script).unwrap();
    assert!(std::process::Command::new("cp").args(["text", "tool"]).current_dir(folder).status().unwrap().success());
    fs::set_permissions(folder.join("tool"), fs::Permissions::from_mode(0o755)).unwrap();
    folder.join("tool")
}

#[test]
fn a_miscompile_is_found_and_cut_down_to_one_program() {
    let folder = tempfile::tempdir().unwrap();
    let modc = Modc { binary: tampering(folder.path(), "$a do println 0", MODC), ..modc() };
    let mut trial = Plan { sizes: vec![Size::Small], ..plan(&[Dialect::Mod], 4, &[Setting::DEFAULT]) }.trial(1);
    let Verdict::Fails(fault) = trial.run(&modc).unwrap() else { panic!("the added line went unnoticed") };
    let out = folder.path().join("out");
    assert_eq!(trial.keep(&modc, fault, 2, &out).unwrap().kind, "wrong behaviour");
    assert!(out.join("original/p1").exists() && !out.join("p1").exists() && out.join("m1.mod").exists());
}

/// `modc mlton` stands in for MLton.
#[test]
fn a_peer_that_differs_is_noticed() {
    let folder = tempfile::tempdir().unwrap();
    let verdict = |edit| {
        let tool =
            tampering(folder.path(), edit, &format!("env MODC_CACHE_DIR={} {MODC} mlton", kept("cache").display()));
        let plan = plan(&[Dialect::PortableSml], 2, &[Setting::DEFAULT]);
        let plan = Plan { sizes: vec![Size::Small], peer: Some(Peer::Mlton(tool.display().to_string())), ..plan };
        plan.trial(1).run(&modc()).unwrap()
    };
    assert!(matches!(verdict(""), Verdict::Confirmed));
    assert!(matches!(verdict("$a val () = print \"0\""), Verdict::Fails(fault) if fault.kind == "the peer differs"));
}

/// The generators rely on it for values that the analysis does not know.
#[test]
fn the_opaque_identity_gives_unknown() {
    for (program, main) in [(generate(1, Mode::Pure), "main.mod"), (generate_sml(1), "main.mlb")] {
        let folder = tempfile::tempdir().unwrap();
        program.write(folder.path()).unwrap();
        let mut modc = std::process::Command::new(MODC);
        modc.args(["emit", "summary", main, "--module", "Base"]).current_dir(folder.path());
        let summary =
            String::from_utf8(modc.env("MODC_CACHE_DIR", folder.path().join("cache")).output().unwrap().stdout);
        assert!(summary.as_ref().unwrap().contains("opaque/1 gives unknown"), "{summary:?}");
    }
}
