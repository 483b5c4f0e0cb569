//! Pattern-match compilation.
//!
//! Patterns are flattened to checks on the parts of the subject (`checks`). A run of arms becomes a decision graph
//! (`decide`), in which no part is tested twice and equal subtrees are shared. Where that graph would be too large,
//! or a guard could fail to more than one place, the run is cut in pieces that fall through to each other, as in a
//! backtracking automaton. Either way each guard and each body exists once, and the code is linear in the patterns.

mod checks;
mod decide;
mod emit;

use smol_str::SmolStr;

use crate::{Builder, Constant, Label, Shape, Var};
use checks::Checks;
use emit::Emitter;

/// What a value may look like. Passes over patterns recurse, so a front end should bound their depth.
#[derive(Clone, Debug, PartialEq)]
pub enum Pattern {
    Any,
    /// Gives the value to the binding with this number. Each arm numbers its bindings from zero.
    Bind(usize, Box<Pattern>),
    Constant(Constant),
    /// Has a pattern for each field.
    Shape(Shape, Vec<Pattern>),
    /// Any record that has these fields.
    Fields(Vec<(SmolStr, Pattern)>),
    /// The first alternative that matches. All must have the same bindings.
    Or(Vec<Pattern>),
    /// A `Constant` or a `Shape`, with a typed front end's promise that the value is one of so many siblings, this
    /// one included. A switch that names them all needs no default, and a sole shape needs no test.
    OneOf(usize, Box<Pattern>),
}

#[derive(Clone, Debug)]
pub struct Arm {
    pub pattern: Pattern,
    /// Whether the arm may still decline a value that matches, by a jump to [`Entry::decline`].
    pub guarded: bool,
}

/// What is matched.
#[derive(Clone, Copy, Debug)]
pub enum Subject<'a> {
    Value(Var),
    /// The tuple of these values, which is built only for an arm that binds the whole of it.
    Tuple(&'a [Var]),
}

/// The blocks that a match leads to, for the front end to fill.
#[derive(Clone, Debug)]
pub struct Match {
    /// One for each arm.
    pub entries: Vec<Entry>,
    /// Reached if no arm takes the value.
    pub failure: Label,
    /// Whether some arm is sure to take it. On a huge match this may err toward `false`.
    pub exhaustive: bool,
}

/// Where one arm's code goes.
#[derive(Clone, Debug)]
pub struct Entry {
    pub label: Label,
    /// By their numbers.
    pub bindings: Vec<Var>,
    /// Where to go if the arm is guarded and its guard fails.
    pub decline: Label,
    /// Whether any value gets here. On a huge match this may err toward `true`.
    pub reachable: bool,
}

impl Builder {
    /// Ends the current block with code that finds the first arm to match the subject.
    ///
    /// ```
    /// use modc_ir::{Arm, Builder, Builtin, Pattern, Subject};
    ///
    /// // fun or_self x = case x of Some y => y | _ => x end
    /// let mut b = Builder::new("Main");
    /// let name = b.fresh_name("or_self");
    /// let x = b.begin_top_level(name, 1)[0];
    /// let some = Pattern::Shape(Builtin::Some.into(), vec![Pattern::Bind(0, Box::new(Pattern::Any))]);
    /// let arms = [some, Pattern::Any].map(|pattern| Arm { pattern, guarded: false });
    ///
    /// let (done, result) = b.join(1);
    /// let found = b.match_arms(Subject::Value(x), &arms);
    /// assert!(found.exhaustive);
    /// b.enter(found.entries[0].label);
    /// b.jump(done, &found.entries[0].bindings);
    /// b.enter(found.entries[1].label);
    /// b.jump(done, &[x]);
    /// b.enter(done);
    /// b.end(result[0]);
    /// ```
    pub fn match_arms(&mut self, subject: Subject<'_>, arms: &[Arm]) -> Match {
        let checks = Checks::new(subject, arms);
        let failure = self.label();
        let entries = checks.arms.iter().map(|arm| {
            let (label, bindings) = self.join(arm.bindings);
            Entry { label, bindings, decline: if arm.guarded { self.label() } else { failure }, reachable: false }
        });
        let mut entries: Vec<Entry> = entries.collect();
        let all: Vec<usize> = (0..arms.len()).collect();
        let exhaustive = !Emitter::new(self, &checks, &mut entries).run(&all, failure);
        Match { entries, failure, exhaustive }
    }
}
