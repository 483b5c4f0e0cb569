//! Control flow by labels.

use modc_ir::{Kind, Op, Prim, Subject};
use rustc_hash::FxHashSet;

use super::flow::{BlockId, Step, Way};
use super::handle::{Arm, Handler, Label, Match};
use super::{Builder, Trust, Var};
use crate::{Builtin, Pattern, Test};

/// Labels. Code goes to the end of the current block, until an exit ends that: a jump, a branch, a switch, a match or a
/// raise. What follows an exit is dropped, up to the next [`enter`](Builder::enter).
impl Builder {
    /// A new block, inside the same `try` as the current one.
    ///
    /// Each is entered once, after all jumps to it. So no jump leads back, and a loop is a
    /// [function](Builder::declare_group).
    ///
    /// ```
    /// use modc_plugin::Builder;
    ///
    /// // either a b x y = if a || b then x else y
    /// let mut b = Builder::new("Main");
    /// let params = b.begin_function("either", 4);
    /// let (second, yes, no, (done, result)) = (b.label(), b.label(), b.label(), b.join(1));
    /// b.branch(params[0], yes, second);
    /// b.enter(second);
    /// b.branch(params[1], yes, no);
    /// for (label, value) in [(yes, params[2]), (no, params[3])] {
    ///     b.enter(label);
    ///     b.jump(done, &[value]);
    /// }
    /// b.enter(done);
    /// b.end_definition(result[0]);
    /// b.finish()?;
    /// # Ok::<(), modc_plugin::Error>(())
    /// ```
    pub fn label(&mut self) -> Label {
        self.join(0).0
    }

    /// Like [`label`](Builder::label), for a block with parameters. It also gives those.
    pub fn join(&mut self, params: usize) -> (Label, Vec<Var>) {
        let made = self.step(|b| {
            b.in_code()?;
            let ((core, vars), block) = (b.core.join(params), b.flow.add(Way::Jump(params)));
            Ok((b.own_label(core, block), b.own_all(block, vars)))
        });
        made.unwrap_or_else(|| (Label::VOID, vec![Var::VOID; params]))
    }

    /// Makes a block the current one, after the one before it has had its exit.
    pub fn enter(&mut self, label: Label) {
        self.step(|b| {
            let core = b.known_label(label)?;
            b.flow.enter(label.block).map(|()| b.core.enter(core))
        });
    }

    /// Goes to a block, with a value for each of its parameters.
    pub fn jump(&mut self, target: Label, args: &[Var]) {
        self.step(|b| {
            let (args, target) = (b.read_all(args)?, b.edge(target, args.len())?);
            b.core.jump(target, &args);
            b.flow.exit();
            Ok(())
        });
    }

    /// Goes to one of two blocks. A condition that is not a boolean raises `TypeError`, unless the module is trusted.
    pub fn branch(&mut self, condition: Var, yes: Label, no: Label) {
        self.step(|b| {
            let (mut condition, yes, no) = (b.read(condition)?, b.edge(yes, 0)?, b.edge(no, 0)?);
            if b.trust == Trust::Checked {
                condition = b.core.emit(Op::Prim(Prim::Expect(Kind::Bool), vec![condition]));
            }
            b.core.branch(condition, yes, no);
            b.flow.exit();
            Ok(())
        });
    }

    /// Goes to the block of the [`Test`] that a value passes, or else to the default. No test may come twice.
    ///
    /// Without a default, a value that passes none raises `MatchFailure`. A trusted module vouches that there is none.
    pub fn switch(&mut self, value: Var, cases: &[(Test, Label)], default: Option<Label>) {
        let failure = (default.is_none() && self.trust == Trust::Checked).then(|| self.label());
        self.step(|b| {
            let (value, mut seen, mut targets) = (b.read(value)?, FxHashSet::default(), Vec::new());
            for (test, label) in cases {
                let core = test.to_core(b.trust >= Trust::Trusted)?;
                if cases.len() > 1 && test.stands_alone() {
                    return Err("a test of a kind or a field is not the only case of its switch".to_owned());
                } else if cases.len() > 1 && !seen.insert(core.clone()) {
                    return Err(format!("a switch tests for {core} twice"));
                }
                targets.push((core, b.edge(*label, 0)?));
            }
            match default.or(failure).map(|label| b.edge(label, 0)).transpose()? {
                Some(only) if targets.is_empty() => b.core.jump(only, &[]),
                None if targets.is_empty() => b.core.unreachable(),
                default => b.core.switch(value, targets, default),
            }
            b.flow.exit();
            Ok(())
        });
        if let Some(failure) = failure {
            self.enter(failure);
            self.raise_match_failure();
        }
    }

    /// Goes to the arm of the first pattern that fits, by a decision graph that tests no part of the value twice.
    ///
    /// One subject is matched as it is. Any other number is matched as their tuple, which is built only for an arm that
    /// binds the whole of it.
    pub fn match_patterns(&mut self, subjects: &[Var], patterns: &[Pattern]) -> Match {
        let found = self.step(|b| {
            let (subjects, is_trusted) = (b.read_all(subjects)?, b.trust >= Trust::Trusted);
            let arms = patterns.iter().map(|pattern| pattern.to_arm(b.max_pattern_depth, is_trusted));
            let arms = arms.collect::<Step<Vec<_>>>()?;
            let subject = if let [only] = subjects[..] { Subject::Value(only) } else { Subject::Tuple(&subjects) };
            let found = b.core.match_arms(subject, &arms);
            let arms = found.entries.into_iter().zip(&arms).map(|(entry, arm)| b.arm(entry, arm.guarded)).collect();
            let failure = b.flow.add_successor(!found.exhaustive);
            b.flow.exit();
            Ok(Match { arms, failure: b.own_label(found.failure, failure), is_exhaustive: found.exhaustive })
        });
        found.unwrap_or_else(|| {
            let arm = |pattern: &Pattern| {
                let (bindings, decline) =
                    (vec![Var::VOID; pattern.bindings()], pattern.is_guarded().then_some(Label::VOID));
                Arm { label: Label::VOID, bindings, decline, is_reachable: true }
            };
            Match { arms: patterns.iter().map(arm).collect(), failure: Label::VOID, is_exhaustive: false }
        })
    }

    /// Matches the subjects against one pattern, as [`match_patterns`](Builder::match_patterns) does, and gives what
    /// that binds. `otherwise` writes the code for a value that does not fit, which must end with an exit.
    ///
    /// ```
    /// use modc_plugin::{Builder, Pattern};
    ///
    /// // first pair = let (x, _) = pair in x
    /// let mut b = Builder::new("Main");
    /// let pair = b.begin_function("first", 1)[0];
    /// let pattern = Pattern::tuple([Pattern::any().bind(), Pattern::any()]);
    /// let x = b.destructure(&[pair], &pattern, |b| _ = b.raise(pair))[0];
    /// b.end_definition(x);
    /// b.finish()?;
    /// # Ok::<(), modc_plugin::Error>(())
    /// ```
    pub fn destructure(
        &mut self,
        subjects: &[Var],
        pattern: &Pattern,
        otherwise: impl FnOnce(&mut Builder),
    ) -> Vec<Var> {
        // Most functions only name their parameters, which takes no code.
        if let Some(bound) = pattern.only_names(subjects) {
            self.step(|b| subjects.iter().try_for_each(|&subject| b.read(subject).map(drop)));
            return bound;
        }
        let mut found = self.match_patterns(subjects, std::slice::from_ref(pattern));
        self.enter(found.failure);
        otherwise(self);
        let arm = found.arms.swap_remove(0);
        self.enter(arm.label);
        arm.bindings
    }

    /// Goes on in the body of a `try`, which lasts until a jump to a label that was made before this call. No call in
    /// it is a tail call.
    pub fn enter_try(&mut self) -> Handler {
        let handler = self.step(|b| {
            b.in_code()?;
            let (core, block) = (b.core.begin_try(), b.flow.begin_try());
            let [value, place] = [core.value, core.place].map(|core| Var { core, block, builder: b.id });
            Ok(Handler { label: b.own_label(core.label, block), value, place })
        });
        handler.unwrap_or(Handler { label: Label::VOID, value: Var::VOID, place: Var::VOID })
    }

    /// Raises again what a handler received. Unlike [`raise`](Builder::raise), it keeps the place where that was first
    /// raised.
    pub fn reraise_from(&mut self, handler: Handler) -> Var {
        self.emit_exit(|b| Ok(Op::Reraise(b.read(handler.value)?, b.read(handler.place)?)))
    }

    /// Ends a block that the front end of a trusted module knows is never reached.
    pub fn unreachable(&mut self) {
        self.step(|b| {
            b.needs(Trust::Trusted, "`unreachable`").and(b.in_code())?;
            b.core.unreachable();
            b.flow.exit();
            Ok(())
        });
    }

    pub(super) fn raise_match_failure(&mut self) {
        let failure = self.construct(&Builtin::MatchFailure.into(), &[]);
        self.raise(failure);
    }

    fn arm(&mut self, entry: modc_ir::ArmEntry, is_guarded: bool) -> Arm {
        let block = self.flow.add_successor(entry.reachable);
        let decline =
            is_guarded.then(|| self.flow.add(Way::Decline(block))).map(|it| self.own_label(entry.decline, it));
        let (label, bindings) = (self.own_label(entry.label, block), self.own_all(block, entry.bindings));
        Arm { label, bindings, decline, is_reachable: entry.reachable }
    }

    /// Checks and notes that the current block leads to a label.
    fn edge(&mut self, target: Label, values: usize) -> Step<modc_ir::Label> {
        let core = self.known_label(target)?;
        self.flow.jump(target.block, values).map(|()| core)
    }

    fn own_label(&self, core: modc_ir::Label, block: BlockId) -> Label {
        Label { core: Some(core), block, builder: self.id }
    }

    fn known_label(&self, label: Label) -> Step<modc_ir::Label> {
        self.in_code()?;
        label.core.filter(|_| label.builder == self.id).ok_or_else(|| "a label is used outside its module".to_owned())
    }
}
