//! Well-typed Standard ML projects.
//!
//! Types are left to inference wherever it cannot go wrong. They are written on what the language would default or
//! refuse: overloaded operators and literals, selectors, flexible records and a structure's `val`s.

mod border;
mod declaration;
mod expr;
mod module;
mod pattern;
mod signature;
mod types;
mod value;

use std::sync::LazyLock;

use fastrand::Rng;

use super::{Data, Generator, Syntax};
use crate::code::{Code, Expr, code};
use crate::program::Program;
use crate::recipe::{Dialect, Recipe, Size};
use crate::rule::{Kit, Rule, parse_file};
use crate::sml::written;
use crate::ty::{Head, PORTABLE_SCALARS, SCALARS, Ty};
pub use border::mixed_program;

macro_rules! file {
    ($($part:literal),+) => { include_str!(concat!("../../../sml/", $($part),+)) };
}

const POINTER: &str = file!("pointer.sml");
const RESUME: &str = file!("resume.sml");

static RULES: LazyLock<Vec<Rule>> = LazyLock::new(|| {
    let values = [file!("scalars.rules"), file!("machine.rules"), file!("loops.rules"), file!("structures.rules")];
    values.into_iter().chain([file!("control.rules"), file!("declarations.rules")]).flat_map(parse_file).collect()
});

static POINTER_RULES: LazyLock<Vec<Rule>> = LazyLock::new(|| parse_file(file!("pointer.rules")));

static RESUME_RULES: LazyLock<Vec<Rule>> = LazyLock::new(|| parse_file(file!("resume.rules")));

/// Declarations that may stand only at the top of a file.
static MODULE_RULES: LazyLock<Vec<Rule>> = LazyLock::new(|| parse_file(file!("modules.rules")));

static KITS: LazyLock<[Kit; 3]> = LazyLock::new(|| {
    let kit = |name, source, rules| Kit { name, source, effects: true, rules: parse_file(rules) };
    [
        kit("Stream", file!("stream.sml"), file!("stream.rules")),
        kit("State", file!("state.sml"), file!("state.rules")),
        kit("Tree", file!("tree.sml"), file!("tree.rules")),
    ]
});

struct Sml {
    /// Whether it keeps to what Poly/ML has.
    is_portable: bool,
    /// Whether it has continuations and threads.
    resumes: bool,
    /// Whether its values cross to `.mod`, which cannot write every label.
    is_mixed: bool,
    /// Few, so that values of one type meet and the program uses little of the library.
    scalars: Vec<&'static str>,
    /// The datatypes, abstract types and type variables in scope.
    named: Vec<Ty>,
    functors: Vec<signature::Functor>,
    percent_annotated: u8,
}

/// A large project. The same seed always gives the same one.
pub fn generate_sml(seed: u64) -> Program {
    let mut rng = Rng::with_seed(seed);
    let dialect = [Dialect::PortableSml, Dialect::ExtendedSml, Dialect::ThreadedSml][rng.usize(..3)];
    sml_program(rng, Recipe { dialect, size: Size::Large, ends_abruptly: seed % 10 == 9 })
}

pub fn sml_program(rng: Rng, recipe: Recipe) -> Program {
    Generator::for_sml(rng, recipe.dialect).program(recipe)
}

impl Generator<Sml> {
    fn for_sml(mut rng: Rng, dialect: Dialect) -> Self {
        let (is_portable, resumes) = (dialect == Dialect::PortableSml, dialect == Dialect::ThreadedSml);
        let offered = if is_portable { &SCALARS[..PORTABLE_SCALARS] } else { &SCALARS };
        let mut scalars = rng.choose_multiple(offered.iter().copied(), 3);
        // Some rules need a word of any size.
        scalars.push(if rng.bool() { "Word64" } else { "Word" });
        if !is_portable && !scalars.contains(&"Pointer") && rng.bool() {
            scalars.push("Pointer");
        }
        // Of the ready-made structures, a mixed program has only `Base`.
        let is_mixed = dialect == Dialect::Mixed;
        scalars.retain(|&scalar| !is_mixed || scalar != "Pointer");
        let kits: Vec<&Kit> = KITS.iter().filter(|_| !is_mixed && rng.u8(..4) == 0).collect();
        let percent_kept = rng.u8(40..=100);
        let mut rules: Vec<&Rule> = RULES.iter().filter(|_| rng.u8(..100) < percent_kept).collect();
        rules.extend(kits.iter().flat_map(|kit| &kit.rules));
        rules.extend(POINTER_RULES.iter().filter(|_| scalars.contains(&"Pointer")));
        rules.extend(RESUME_RULES.iter().filter(|_| resumes));
        let (float_weight, percent_annotated) = (rng.u32(2..30), rng.u8(..60));
        let own =
            Sml { is_portable, resumes, is_mixed, scalars, named: Vec::new(), functors: Vec::new(), percent_annotated };
        let exceptions = ["Div", "Overflow", "Match", "Bind", "Subscript"].map(|name| (name.to_owned(), Vec::new()));
        let constructors = exceptions.into_iter().chain([("Fail".into(), vec![Head::Str.into()])]).collect();
        let datas = vec![Data { ty: Head::Exn.into(), constructors }];
        Generator { datas, ..Generator::new(rng, own, rules, kits, float_weight) }
    }
}

impl Syntax for Sml {
    fn expr(g: &mut Generator<Sml>, ty: &Ty, size: usize) -> Expr {
        g.expr(ty, size)
    }

    fn settled(g: &mut Generator<Sml>, ty: &Ty, size: usize) -> Expr {
        g.settled(ty, size)
    }

    fn ty(g: &mut Generator<Sml>, depth: usize) -> Ty {
        g.ty(depth)
    }

    fn read(_: &mut Generator<Sml>, whole: Code, ty: &Ty, part: usize) -> Code {
        let burn = if ty.args[part].holds_code() { "Base.burning " } else { "" };
        match &ty.head {
            Head::Ref => code!["(!(", burn, whole, "))"],
            Head::Array => code!["(Array.sub (", burn, whole, ", 0))"],
            Head::Record(names) => code!["(#", &names[part], " ", annotated(whole, ty), ")"],
            _ => code![format!("(#{} ", part + 1), annotated(whole, ty), ")"],
        }
    }
}

/// An expression or a pattern with its type.
fn annotated(code: impl Into<Code>, ty: &Ty) -> Code {
    code!["(", code, " : ", written(ty), ")"]
}
