//! What the plugin depends on, and what depends on it.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// A line for each crate that a package is built from, with its features.
fn tree(package: &str, more: &[&str]) -> String {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args([
        "tree",
        "--offline",
        "-p",
        package,
        "--edges",
        "normal,build",
        "--prefix",
        "none",
        "--format",
        "{lib} {f}",
    ]);
    let ended = cargo.args(more).output().unwrap();
    assert!(ended.status.success(), "{}", String::from_utf8_lossy(&ended.stderr));
    String::from_utf8(ended.stdout).unwrap()
}

fn sources_under(folder: &Path) -> String {
    let text = |path: PathBuf| if path.is_dir() { sources_under(&path) } else { fs::read_to_string(path).unwrap() };
    fs::read_dir(folder).unwrap().map(|entry| text(entry.unwrap().path())).collect()
}

#[test]
fn it_brings_in_no_front_end_and_cranelift_only_for_code() {
    let crates = |features| {
        let tree = tree("modc-plugin", &["--features", features]);
        ["modc_cfa", "cranelift", "modc_runtime", "modc_front", "modc_driver"].map(|name| tree.contains(name))
    };
    assert_eq!(crates("unstable"), [true, false, false, false, false]);
    assert_eq!(crates("codegen"), [true, true, true, false, false]);
    assert_eq!(crates("driver"), [true, true, true, false, true]);
}

#[test]
fn the_front_ends_reach_the_middle_end_only_through_its_stable_part() {
    for front in ["modc-front-mod", "modc-front-sml"] {
        // The plugin is listed without features, and what is not below it reaches no other crate of modc's.
        let [direct, beside] = [["--depth", "1"], ["--prune", "modc-plugin"]].map(|flags| tree(front, &flags));
        let lines = direct.lines().chain(beside.lines()).map(|line| line.trim_end_matches(['(', '*', ')', ' ']));
        let own: BTreeSet<_> =
            lines.filter(|line| line.starts_with("modc_") && !line.starts_with("modc_front")).collect();
        assert!(own.is_subset(&["modc_platform", "modc_plugin", "modc_source"].into()), "{front} has {own:?}");
        assert!(own.contains("modc_plugin"), "{front} has {own:?}");
        // In the workspace the command turns that feature on for all.
        let sources = sources_under(&repository().join("crates").join(front).join("src"));
        assert!(!sources.contains("::unstable") && !sources.contains("unstable::"), "{front}");
    }
}

/// The example is built and run by its own tests. So it shows that programs for the first release still work.
#[test]
fn the_example_is_as_it_was_written_for_the_first_release() {
    let files = ["lower.rs", "main.rs", "read.rs"]
        .map(|name| fs::read(repository().join("examples/tiny/src").join(name)).unwrap());
    assert_eq!(
        xxhash_rust::xxh3::xxh3_64(&files.concat()),
        17_257_057_868_015_312_942,
        "change the plugin, and leave the example as at 7091456"
    );
}
