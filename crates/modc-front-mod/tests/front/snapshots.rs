//! Each `NAME.mod` under `tests/core` and `tests/diagnostics` has its expected text in `NAME.expected`.
//! `MODC_BLESS=1 cargo test -p modc-front-mod` rewrites those.

use std::fmt::Write;
use std::fs;
use std::ops::Range;
use std::path::Path;

use modc_front_mod::Lowered;
use modc_ir::{Op, Site};
use modc_plugin::unstable::into_core;

use crate::support::Program;

/// Every file may import this, as `Vault`.
const VAULT: &str =
    "export door, Key, Inner\nval secret = 1\nval door = 2\ndata Key = Brass\nmod Inner = { val x = 1 }";

fn check_folder(folder: &str, describe: fn(&str, &Lowered) -> String) {
    let files = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests").join(folder)).unwrap();
    let sources = files.map(|file| file.unwrap().path()).filter(|path| path.extension() == Some("mod".as_ref()));
    let (mut checked, mut failures) = (0, String::new());
    for path in sources {
        let (source, mut program) = (fs::read_to_string(&path).unwrap(), Program::default());
        program.add("Vault", VAULT);
        let (actual, expected) = (describe(&source, &program.add("Main", &source)), path.with_extension("expected"));
        if std::env::var_os("MODC_BLESS").is_some() {
            fs::write(expected, actual).unwrap();
        } else if fs::read_to_string(expected).ok().as_ref() != Some(&actual) {
            writeln!(failures, "{} now gives:\n{actual}", path.display()).unwrap();
        }
        checked += 1;
    }
    assert!(checked > 0 && failures.is_empty(), "{failures}set MODC_BLESS=1 to accept this");
}

#[test]
fn core() {
    check_folder("core", |source, lowered| {
        let (module, places) = into_core(lowered.code.clone().unwrap_or_else(|| panic!("{:?}", lowered.diagnostics)));
        let mut text = module.to_string();
        if source.contains("# show places") {
            for function in &module.functions {
                let start = places.function(&function.name).unwrap();
                write!(text, "\n{} at {}:{}", function.name, start.line, start.column).unwrap();
                for stmt in function.blocks.values().flat_map(|block| &block.stmts) {
                    let at = places.site(&Site { function: function.name.clone(), var: stmt.var }).unwrap();
                    if matches!(stmt.op, Op::Apply(..) | Op::Raise(_) | Op::Prim(..)) {
                        write!(text, "\n  {} at {}:{}", function.show_var(stmt.var), at.line, at.column).unwrap();
                    }
                }
            }
            text.push('\n');
        }
        text
    });
}

#[test]
fn diagnostics() {
    check_folder("diagnostics", |source, lowered| {
        let place = |span: &Range<usize>| {
            let before = &source[..span.start];
            let column = before.rsplit('\n').next().unwrap().chars().count() + 1;
            format!("{}:{column} {:?}", before.matches('\n').count() + 1, &source[span.clone()])
        };
        let mut text = String::new();
        for diagnostic in &lowered.diagnostics {
            writeln!(text, "{:?} at {}: {}", diagnostic.severity, place(&diagnostic.span), diagnostic.message).unwrap();
            diagnostic.related.iter().for_each(|(span, note)| writeln!(text, "  at {}: {note}", place(span)).unwrap());
            diagnostic.help.iter().for_each(|help| writeln!(text, "  help: {help}").unwrap());
        }
        text + if lowered.code.is_some() { "accepted\n" } else { "refused\n" }
    });
}
