//! Pattern-match compilation.
//!
//! Patterns are flattened to checks on the parts of the subject (`checks`). A run of arms becomes a decision graph
//! (`decide`), in which no part is tested twice and equal subtrees are shared. Where that graph would be too large,
//! or a guard could fail to more than one place, the run is cut in pieces that fall through to each other, as in a
//! backtracking automaton. Either way each guard and each body exists once, and the code is linear in the patterns.

mod checks;
mod decide;
mod emit;
mod pattern;

use crate::Builder;
use checks::Checks;
use emit::Emitter;
pub use pattern::{Arm, ArmEntry, Match, Pattern, Subject};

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
            ArmEntry { label, bindings, decline: if arm.guarded { self.label() } else { failure }, reachable: false }
        });
        let mut entries: Vec<ArmEntry> = entries.collect();
        let all: Vec<usize> = (0..arms.len()).collect();
        let exhaustive = !Emitter::new(self, &checks, &mut entries).run(&all, failure);
        Match { entries, failure, exhaustive }
    }
}
