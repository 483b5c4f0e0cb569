//! Shrinking: drop modules, then declarations, then replace expressions by smaller ones, until nothing helps.
//!
//! A candidate need not compile. The test rejects those that do not, as it does any that fail in another way.

use std::cmp::Reverse;
use std::ops::Range;

use crate::code::{Code, Expr};
use crate::program::Program;
use crate::recipe::Language;
use crate::{core_text, sml};

/// The smallest program found for which `still_fails` holds, asking it at most `attempts` times.
pub fn shrink(program: &Program, attempts: usize, still_fails: impl FnMut(&Program) -> bool) -> Program {
    let mut shrinker = Shrinker { best: program.clone(), attempts, still_fails };
    loop {
        let before = shrinker.best.text_length();
        shrinker.best.prune();
        // From the end, since only later code can depend on what is dropped.
        for module in (0..shrinker.best.modules.len()).rev() {
            shrinker.attempt(|program| program.modules[module].runs = false);
            shrinker.drop_declarations(module);
        }
        for module in (0..shrinker.best.modules.len()).rev() {
            for decl in (0..shrinker.best.modules[module].decls.len()).rev() {
                shrinker.attempt(|program| drop(program.modules[module].decls.remove(decl)));
                shrinker.simplify(module, decl);
            }
        }
        if shrinker.best.text_length() == before {
            return shrinker.best;
        }
    }
}

/// Offers ever shorter runs of a list to `drops`, from its end. That says whether it has taken the run out.
pub(crate) fn drop_runs(mut count: usize, mut drops: impl FnMut(Range<usize>) -> bool) {
    let mut length = count;
    while length > 0 {
        let mut end = count;
        while end > 0 {
            let start = end.saturating_sub(length);
            if drops(start..end) {
                count -= end - start;
            }
            end = start;
        }
        length = if length == 1 { 0 } else { length.min(count).div_ceil(2) };
    }
}

struct Shrinker<F> {
    best: Program,
    attempts: usize,
    still_fails: F,
}

impl<F: FnMut(&Program) -> bool> Shrinker<F> {
    fn attempt(&mut self, change: impl FnOnce(&mut Program)) -> bool {
        if self.attempts == 0 {
            return false;
        }
        let mut candidate = self.best.clone();
        change(&mut candidate);
        if candidate.text_length() >= self.best.text_length() {
            return false;
        }
        self.attempts -= 1;
        let fails = (self.still_fails)(&candidate);
        if fails {
            self.best = candidate;
        }
        fails
    }

    fn drop_declarations(&mut self, module: usize) {
        let count = self.best.modules[module].decls.len();
        drop_runs(count, |run| self.attempt(|program| drop(program.modules[module].decls.drain(run))));
    }

    fn simplify(&mut self, module: usize, decl: usize) {
        let (mut index, language) = (0, self.best.language_of(&self.best.modules[module].name));
        loop {
            let Some(code) = self.best.modules[module].decls.get(decl) else { return };
            let Some(candidates) = code.descendants().get(index).map(|expr| replacements(expr, language)) else {
                return;
            };
            let mut replace =
                |new: Code| self.attempt(|program| program.modules[module].decls[decl].replace(index, new));
            if !candidates.into_iter().any(&mut replace) {
                index += 1;
            }
        }
    }
}

/// A constant, the largest parts of the same type, and, since `.mod` is untyped, its direct parts of any type.
fn replacements(expr: &Expr, language: Language) -> Vec<Code> {
    let mut alike: Vec<&Expr> = expr.code.descendants().into_iter().filter(|part| part.ty == expr.ty).collect();
    alike.sort_by_key(|part| Reverse(part.code.descendants().len()));
    let (constants, others) = match language {
        Language::Mod => (vec![expr.ty.simplest().into(), "0".into()], 3),
        Language::Sml => (vec![sml::simplest(&expr.ty).into()], 0),
        Language::Core => (vec![core_text::simplest(&expr.ty)], 0),
    };
    let others = expr.code.children().filter(|part| part.ty != expr.ty).take(others);
    let parts = alike.into_iter().take(4).chain(others).map(|part| part.code.clone());
    constants.into_iter().chain(parts).collect()
}
