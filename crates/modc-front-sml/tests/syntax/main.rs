//! Tests of the lexer and the parser.
//!
//! Each `errors/NAME.sml` has its messages in `NAME.expected`, which `MODC_BLESS=1` rewrites.

use std::fmt::Write;
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

use fastrand::Rng;
use modc_front_sml::Dialect;
use modc_front_sml::syntax::ast::{Fixity, Program};
use modc_front_sml::syntax::parse;
use modc_source::Diagnostic;

fn parse_in(source: &str, dialect: Dialect) -> (Program, Vec<Diagnostic>) {
    parse(source, dialect, &mut |name| match name {
        "*" => Some(Fixity::Left(7)),
        "+" | "-" => Some(Fixity::Left(6)),
        "::" => Some(Fixity::Right(5)),
        "=" => Some(Fixity::Left(4)),
        _ => None,
    })
}

fn messages(source: &str) -> Vec<String> {
    parse_in(source, Dialect::default()).1.into_iter().map(|diagnostic| diagnostic.message).collect()
}

fn samples() -> Vec<(PathBuf, String)> {
    let files = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/syntax/errors")).unwrap();
    let mut paths: Vec<_> = files.map(|file| file.unwrap().path()).collect();
    paths.retain(|path| path.extension() == Some("sml".as_ref()));
    paths.sort();
    assert!(!paths.is_empty());
    paths.into_iter().map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

#[test]
fn errors() {
    let mut failures = String::new();
    for (path, source) in samples() {
        let place = |span: &Range<usize>| {
            let before = &source[..span.start];
            let column = before.rsplit('\n').next().unwrap().chars().count() + 1;
            format!("{}:{column} {:?}", before.matches('\n').count() + 1, &source[span.clone()])
        };
        let mut text = String::new();
        for diagnostic in parse_in(&source, Dialect::default()).1 {
            writeln!(text, "{}: {}", place(&diagnostic.span), diagnostic.message).unwrap();
            diagnostic.related.iter().for_each(|(span, note)| writeln!(text, "  at {}: {note}", place(span)).unwrap());
            diagnostic.help.iter().for_each(|help| writeln!(text, "  help: {help}").unwrap());
        }
        let expected = path.with_extension("expected");
        if std::env::var_os("MODC_BLESS").is_some() {
            fs::write(expected, text).unwrap();
        } else if fs::read_to_string(expected).ok().as_ref() != Some(&text) {
            writeln!(failures, "{} now gives:\n{text}", path.display()).unwrap();
        }
    }
    assert!(failures.is_empty(), "{failures}set MODC_BLESS=1 to accept this");
}

#[test]
fn mutated_sources_give_errors_within_the_file() {
    let (samples, mut random) = (samples(), Rng::with_seed(1));
    let all: Vec<Vec<char>> = samples.iter().map(|(_, source)| source.chars().collect()).collect();
    for round in 0..5000 {
        let mut source = String::new();
        for _ in 0..random.usize(1..12) {
            let (sample, length) = (random.choice(&all).unwrap(), random.choice([1, 2, 5, 20, 200]).unwrap());
            source.extend(sample[random.usize(..sample.len())..].iter().take(length));
        }
        let is_on = round % 2 == 0;
        let dialect = Dialect { line_comments: is_on, primitives: is_on, ..Dialect::default() };
        for diagnostic in parse_in(&source, dialect).1 {
            let spans = diagnostic.related.into_iter().map(|(span, _)| span).chain([diagnostic.span]);
            spans.for_each(|span| assert!(source.get(span).is_some(), "{source}"));
        }
    }
}

/// On a stack as large as those of the compiler's threads.
fn with_large_stack(test: fn()) {
    std::thread::Builder::new().stack_size(256 << 20).spawn(test).unwrap().join().unwrap();
}

/// Each is the text before, the part that opens a level, the innermost text, and the part that closes a level.
const NESTINGS: [[&str; 4]; 16] = [
    ["val x = ", "1 :: ", "[]", ""],
    ["val x = ", "f 1 * 2 + ", "1", ""],
    ["val x = ", "a andalso ", "b", ""],
    ["val x = ", "f ", "1", ""],
    ["val x = ", "(", "1", ")"],
    ["val x = ", "if a then b else ", "c", ""],
    ["val x = ", "let val x = ", "1", " in x end"],
    ["", "local in ", "", " end"],
    ["val ", "_ :: ", "_ = x", ""],
    ["val ", "x as ", "_ = x", ""],
    ["type t = ", "", "int", " list"],
    ["type t = ", "int -> ", "int", ""],
    ["type t = ", "(", "int", ")"],
    ["structure A = ", "F (", "B", ")"],
    ["structure A = ", "", "B", " : S"],
    ["signature S = ", "sig include ", "T", " end"],
];

#[test]
fn nesting_is_limited() {
    with_large_stack(|| {
        for (index, [before, open, inner, close]) in NESTINGS.into_iter().enumerate() {
            let nest = |depth: usize| format!("{before}{}{inner}{}", open.repeat(depth), close.repeat(depth));
            assert_eq!(messages(&nest(if index < 6 { 20_000 } else { 5_000 })), [""; 0], "{open}{close}");
            assert_eq!(messages(&nest(30_000)), ["this is nested too deeply"], "{open}{close}");
        }
        let chain = " + 1".repeat(10_000);
        assert_eq!(messages(&format!("val x = ((1{chain}){chain}){chain}")), ["this is nested too deeply"]);
    });
}

#[test]
fn width_is_not_limited() {
    let functions: String = (0..5_000).map(|n| format!(" and f{n} x = x")).collect();
    let (items, steps) = ("f 1, ".repeat(50_000), "f 1; ".repeat(50_000));
    assert_eq!(messages(&format!("val x = [{items}1] val y = ({steps}1) fun f x = x{functions}")), [""; 0]);
}

#[test]
fn messages_are_few_and_short() {
    for source in [format!("type {}.t", "A".repeat(100_000)), "val = ".repeat(10_000), "§ ".repeat(10_000)] {
        let messages = messages(&source);
        assert!((1..=100).contains(&messages.len()) && messages.iter().all(|message| message.len() < 200));
    }
}
