//! Text as people save it, and text that is damaged.

use modc_front_mod::{FileContext, LIBRARY, lower, parse};
use modc_ir::{Position, Severity};
use modc_plugin::unstable::into_core;

use crate::support::{Program, output};

#[test]
fn files_work_as_people_save_them() {
    assert_eq!(output("\u{feff}#!/usr/bin/env modc\r\nval x =\t\"a\r\nb\" # caf\u{fffd}\r\ndo print x"), "a\nb");
    assert_eq!(output(""), "");
    assert_eq!(output("# only a comment"), "");
}

#[test]
fn columns_count_characters() {
    let (module, places) =
        into_core(Program::default().add("Main", "\u{feff}val s = \"é€\"\tfun f x = x").code.unwrap());
    assert_eq!(places.function(&module.functions[1].name), Some(Position { line: 1, column: 18 }));
}

const SAMPLE: &str = r#"import List as L
export f, T, M
data T = A | B x y
mod M = { val (p, q) = (1, 'a') fun g { r, s = [t] } = r :: t }
fun f a (B b _ as c) = case (a, b) of (1, x) | (x, 2.5) if x > -1 => "a\x41" | t => (let y = !c in y; c := t) end
do try with M in L.map g [{ r = p, s = [q] }] |> show catch B 0xff e => raise { e with z = fn n => n % 2 } end"#;

/// Separated by spaces.
const PIECES: &str =
    "( ) [ ] { } , ; | = => :: . - ! \" ' \\ \n # é “ _ x B 1 0x fn fun let in with case end val mod import and";

fn damaged(source: &str, random: &mut fastrand::Rng) -> String {
    let mut text = source.to_owned();
    for _ in 0..random.usize(1..4) {
        let start = text.floor_char_boundary(random.usize(..=text.len()));
        let length = *random.choice(&[0, 0, 1, 2, 5, 30, 10_000]).unwrap();
        let (piece, pad) =
            (random.choice(PIECES.split(' ').collect::<Vec<_>>()).unwrap(), if random.bool() { " " } else { "" });
        let replacement = if random.bool() { format!("{pad}{piece}{pad}") } else { String::new() };
        text.replace_range(start..text.floor_char_boundary(start + length), &replacement);
    }
    text
}

#[test]
fn damaged_text_gives_errors_in_place_or_valid_code() {
    let mut program = Program::default();
    assert!(program.add("Main", SAMPLE).code.is_some());
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..5000 {
        let source = damaged(SAMPLE, &mut random);
        let lowered = program.add("Main", &source);
        let has_errors = lowered.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error);
        let imports_list = parse(&source).imports().iter().all(|import| import.path == ["List"]);
        assert!(lowered.code.is_some() != has_errors || !imports_list, "{source}");
        assert!(lowered.diagnostics.iter().all(|diagnostic| source.get(diagnostic.span.clone()).is_some()), "{source}");
    }
}

#[test]
fn a_damaged_library_gives_errors_or_valid_code() {
    let prelude = FileContext { identity: "Std.Prelude", imports: &[], prelude: None, library: true };
    let interface = lower(&parse(LIBRARY[0].1), LIBRARY[0].1, &prelude).interface;
    let mut random = fastrand::Rng::with_seed(2);
    for (_, source) in LIBRARY.iter().cycle().take(1000) {
        let source = damaged(source, &mut random);
        let lowered =
            lower(&parse(&source), &source, &FileContext { identity: "Std.M", prelude: Some(&interface), ..prelude });
        assert_eq!(
            lowered.code.map_or(Ok(()), |module| module.verify().map_err(|error| error.to_string())),
            Ok(()),
            "{source}"
        );
    }
}
