//! What must hold of each reader of input, whatever bytes it gets. The fuzzer and `cargo test` share this.
//!
//! Each module has `seeds`, which makes valid inputs from the repository's tests, and `accepts`, which says whether an
//! input was read without errors and panics if a property fails.

pub mod core_text;
pub mod dot_mod;
pub mod editor;
pub mod mlb;
pub mod sml;
pub mod summary;

use std::fs;
use std::path::Path;

use modc_ir::{Diagnostic, Severity};
use modc_plugin::Module;

/// Runs `work` on a stack like those of the compiler's threads.
pub fn with_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let thread = std::thread::Builder::new().stack_size(modc_front_mod::STACK_SIZE);
    std::thread::scope(|scope| thread.spawn_scoped(scope, work).unwrap().join().unwrap())
}

/// The contents of the files under a folder that have this extension, in the order of their paths.
fn files(folder: &Path, extension: &str) -> Vec<Vec<u8>> {
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let contents = |path: &Path| match path.is_dir() {
        true => files(path, extension),
        false => path.extension().filter(|it| *it == extension).map(|_| fs::read(path).unwrap()).into_iter().collect(),
    };
    paths.iter().flat_map(|path| contents(path)).collect()
}

/// Rendering cuts the source at each span.
fn check_spans(source: &str, diagnostic: &Diagnostic) {
    let mut spans = diagnostic.related.iter().map(|(span, _)| span).chain([&diagnostic.span]);
    assert!(spans.all(|span| source.get(span.clone()).is_some()), "{diagnostic:?} is outside the text");
}

/// A front end gives either valid Core, or errors with their places.
fn check_lowered(source: &str, code: Option<&Module>, diagnostics: &[Diagnostic]) {
    diagnostics.iter().for_each(|diagnostic| check_spans(source, diagnostic));
    let has_errors = diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error);
    assert_ne!(code.is_some(), has_errors, "{diagnostics:?}");
    code.into_iter().for_each(|module| module.verify().unwrap());
}
