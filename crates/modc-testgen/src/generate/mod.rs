//! Type-directed generation: to make an expression, choose a form that gives the wanted type and fill in its parts.
//!
//! Programs end because a definition uses only earlier ones, recursion counts down or follows a structure, and taking
//! a function out of a cell burns fuel. An estimate of the work done keeps nested loops short. Each program draws on
//! its own random subset of the rules, so that rare combinations are common in some programs.
//!
//! `template` and `variable` serve all languages. Standard ML's own forms are in `sml`, Core's are in `core_text`, and the
//! rest is `.mod`.

mod core_text;
mod expr;
mod function;
mod module;
mod observe;
mod pattern;
mod sml;
mod template;
mod types;
mod value;
mod variable;

use fastrand::Rng;

use crate::code::{Code, Expr};
use crate::program::Program;
use crate::recipe::{Dialect, Recipe, Size};
use crate::rule::{KITS, Kit, RULES, Rule};
use crate::ty::{Head, Ty};
pub use core_text::core_program;
pub use sml::{generate_sml, mixed_program, sml_program};

/// The most times that one expression is expected to run for one call of its top-level function.
const MAX_REPEATS: u64 = 400;
/// The most work, in expressions evaluated, that one mention of a variable is expected to cause.
const MAX_WORK: u64 = 30_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Full,
    /// No cells, arrays or exceptions.
    Pure,
}

impl Mode {
    /// The mode that runs over many seeds use: every eighth program is pure.
    pub fn of_seed(seed: u64) -> Mode {
        if seed % 8 == 7 { Mode::Pure } else { Mode::Full }
    }
}

/// A large `.mod` program. The same seed and mode always give the same one.
pub fn generate(seed: u64, mode: Mode) -> Program {
    let dialect = if mode == Mode::Full { Dialect::Mod } else { Dialect::PureMod };
    mod_program(Rng::with_seed(seed), Recipe { dialect, size: Size::Large, ends_abruptly: seed % 5 == 4 })
}

pub fn mod_program(rng: Rng, recipe: Recipe) -> Program {
    Generator::for_mod(rng, recipe.dialect == Dialect::Mod).program(recipe)
}

impl Generator {
    fn for_mod(mut rng: Rng, effects: bool) -> Generator {
        let kits: Vec<&Kit> = KITS.iter().filter(|kit| (effects || !kit.effects) && rng.u8(..4) == 0).collect();
        let percent_kept = rng.u8(30..=100);
        let mut rules: Vec<&Rule> = RULES.iter().filter(|_| rng.u8(..100) < percent_kept).collect();
        rules.extend(kits.iter().flat_map(|kit| &kit.rules));
        rules.retain(|rule| effects || !rule.effects);
        let float_weight = rng.u32(1..30);
        let own = Mod { effects, any_weight: rng.u32(0..12) };
        Generator::new(rng, own, rules, kits, float_weight)
    }
}

/// What the shared parts of the generator ask of a language.
trait Syntax: Sized {
    fn expr(g: &mut Generator<Self>, ty: &Ty, size: usize) -> Expr;
    fn settled(g: &mut Generator<Self>, ty: &Ty, size: usize) -> Expr;
    fn ty(g: &mut Generator<Self>, depth: usize) -> Ty;
    /// Reads this part of a tuple, a record, a cell or an array.
    fn read(g: &mut Generator<Self>, whole: Code, ty: &Ty, part: usize) -> Code;
}

struct Mod {
    effects: bool,
    any_weight: u32,
}

struct Generator<L = Mod> {
    rng: Rng,
    /// What only this language needs.
    own: L,
    rules: Vec<&'static Rule>,
    kits: Vec<&'static Kit>,
    float_weight: u32,
    /// How many intermediate results are printed. Printing shows more faults, but gets in the way of optimisations.
    percent_printed: u8,
    /// How many literals are hidden from constant propagation.
    percent_opaque: u8,
    scope: Vec<Variable>,
    datas: Vec<Data>,
    names: u32,
    /// How often the expression being made is expected to run.
    repeats: u64,
    /// The expected work of the declaration being made, so far.
    work: u64,
}

#[derive(Clone)]
struct Variable {
    name: String,
    ty: Ty,
    /// The expected work of calling what it holds.
    work: u64,
}

#[derive(Clone)]
struct Data {
    ty: Ty,
    /// Qualified names with their fields. The first is not recursive.
    constructors: Vec<(String, Vec<Ty>)>,
}

impl Data {
    /// In `.mod`.
    fn declaration(&self, name: &str) -> String {
        let written: Vec<String> = (self.constructors.iter())
            .map(|(name, fields)| (0..fields.len()).fold(name.clone(), |text, i| format!("{text} field{i}")))
            .collect();
        format!("data {name} = {}", written.join(" | "))
    }
}

impl<L> Generator<L> {
    fn new(mut rng: Rng, own: L, rules: Vec<&'static Rule>, kits: Vec<&'static Kit>, float_weight: u32) -> Self {
        let (percent_printed, percent_opaque) = (rng.u8(..16), rng.u8(..40));
        let (scope, datas, names, repeats, work) = (Vec::new(), Vec::new(), 0, 1, 0);
        Generator {
            rng,
            own,
            rules,
            kits,
            float_weight,
            percent_printed,
            percent_opaque,
            scope,
            datas,
            names,
            repeats,
            work,
        }
    }

    fn chance(&mut self, percent: u8) -> bool {
        self.rng.u8(..100) < percent
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())].clone()
    }

    /// Picks by weight; `None` if all weights are zero.
    fn weighted<T: Clone>(&mut self, items: &[(u32, T)]) -> Option<T> {
        let total: u32 = items.iter().map(|(weight, _)| weight).sum();
        let mut left = self.rng.u32(..total.max(1));
        let mut chosen = items.iter().skip_while(|(weight, _)| left.checked_sub(*weight).map(|l| left = l).is_some());
        chosen.next().map(|(_, item)| item.clone())
    }

    /// The size of one of `parts` parts of an expression.
    fn share(&mut self, size: usize, parts: usize) -> usize {
        let fair = size.saturating_sub(1) / parts.max(1);
        self.rng.usize(fair / 2..=fair + fair / 2 + 1).min(size.saturating_sub(1))
    }

    fn fresh(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    fn bind(&mut self, name: &str, ty: &Ty) {
        let ty = if ty.head == Head::Count { Head::Int.into() } else { ty.clone() };
        self.scope.push(Variable { name: name.to_owned(), ty, work: 0 });
    }

    fn bind_fresh(&mut self, ty: &Ty) -> String {
        let name = self.fresh(if ty.head == Head::Fun { "f" } else { "x" });
        self.bind(&name, ty);
        name
    }

    /// Makes something that runs `repeats` times, and forgets the names that it binds.
    fn scoped<T>(&mut self, repeats: u64, make: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (self.scope.len(), self.repeats);
        self.repeats = self.repeats.saturating_mul(repeats);
        let made = make(self);
        self.scope.truncate(outer.0);
        self.repeats = outer.1;
        made
    }

    fn may_repeat(&self, times: u64) -> bool {
        times == 1 || self.repeats.saturating_mul(times) <= MAX_REPEATS
    }

    fn spend(&mut self, work: u64) {
        self.work = self.work.saturating_add(work.saturating_mul(self.repeats));
    }

    /// Runs `define`, and charges its work to every later use of the functions that it binds.
    fn charging<T>(&mut self, define: impl FnOnce(&mut Self) -> T) -> T {
        let (first, before) = (self.scope.len(), self.work);
        let made = define(self);
        let work = (self.work - before) / self.repeats;
        self.scope[first..].iter_mut().filter(|v| v.ty.holds_code()).for_each(|v| v.work = work);
        made
    }
}
