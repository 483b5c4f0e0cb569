//! Conditions, matches and handlers.

use modc_ir::{Arm, Builtin, Entry, Handler, Kind, Label, Op, Prim, Subject};

use super::{Builder, Construct, Step, Var, misplaced};
use crate::Pattern;

pub(super) enum Control {
    Then(Join, Label),
    Else(Join),
    /// Between arms.
    Match(Arms),
    Arm(Arms),
    Try(Join, Handler),
    Catch(Join, Handler),
}

/// Where the branches of a construct meet, and its result there.
#[derive(Clone, Copy)]
pub(super) struct Join(Label, modc_ir::Var);

pub(super) struct Arms {
    join: Join,
    rest: std::vec::IntoIter<Entry>,
}

/// Conditions.
impl Builder {
    /// Begins the branch for `true`. What is no boolean raises `TypeError`.
    pub fn begin_if(&mut self, condition: Var) {
        self.step(|b| {
            let condition = b.read(condition)?;
            let condition = b.core.emit(Op::Prim(Prim::Expect(Kind::Bool), vec![condition]));
            let (join, yes, no) = (b.join(), b.core.label(), b.core.label());
            b.core.branch(condition, yes, no);
            b.core.enter(yes);
            b.push(Construct::Control(Control::Then(join, no)));
            Ok(())
        });
    }

    /// Ends the branch for `true` with its result, and begins that for `false`.
    pub fn begin_else(&mut self, result: Var) {
        self.step(|b| {
            let (result, Some(Control::Then(join, no))) = b.leave(result)? else { return misplaced("begin_else") };
            b.core.jump(join.0, &[result]);
            b.core.enter(no);
            b.push(Construct::Control(Control::Else(join)));
            Ok(())
        });
    }

    /// Ends the branch for `false` with its result, and gives that of the branch which ran.
    pub fn end_if(&mut self, result: Var) -> Var {
        self.var(|b| match b.leave(result)? {
            (result, Some(Control::Else(join))) => Ok(b.meet(join, result)),
            _ => misplaced("end_if"),
        })
    }
}

/// Matches.
impl Builder {
    /// Begins a choice of the first pattern that fits the subject. If none does, it raises `MatchFailure`.
    ///
    /// Each pattern then gets its arm, in order, from [`begin_arm`](Builder::begin_arm) to
    /// [`end_arm`](Builder::end_arm).
    ///
    /// ```
    /// use modc_plugin::{Builder, Builtin, Pattern};
    ///
    /// // head_or default list = case list of x :: _ => x | _ => default
    /// let mut b = Builder::new("Main");
    /// let params = b.begin_function("head_or", 2);
    /// let cons = Pattern::constructor(&Builtin::Cons.into(), [Pattern::any().bind(), Pattern::any()]);
    /// b.begin_match(params[1], &[cons, Pattern::any()]);
    /// let x = b.begin_arm()[0];
    /// b.end_arm(x);
    /// b.begin_arm();
    /// b.end_arm(params[0]);
    /// let result = b.end_match();
    /// b.end_definition(result);
    /// b.finish()?;
    /// # Ok::<(), modc_plugin::Error>(())
    /// ```
    pub fn begin_match(&mut self, subject: Var, patterns: &[Pattern]) {
        self.bindings.extend(patterns.iter().rev().map(|pattern| pattern.bindings));
        self.step(|b| {
            let subject = b.read(subject)?;
            let arms = patterns.iter().map(|pattern| Ok(Arm { pattern: pattern.to_core()?, guarded: false }));
            let (arms, join) = (arms.collect::<Step<Vec<_>>>()?, b.join());
            let found = b.core.match_arms(Subject::Value(subject), &arms);
            b.core.enter(found.failure);
            let failure = b.core.emit(Op::Make(Builtin::MatchFailure.into(), Vec::new()));
            b.core.emit(Op::Raise(failure));
            b.push(Construct::Control(Control::Match(Arms { join, rest: found.entries.into_iter() })));
            Ok(())
        });
    }

    /// Begins the arm of the next pattern, and gives what that [binds](Pattern::bind).
    pub fn begin_arm(&mut self) -> Vec<Var> {
        let count = self.bindings.pop().unwrap_or(0);
        self.vars(count, |b| {
            let Some(Construct::Control(Control::Match(mut arms))) = b.pop() else { return misplaced("begin_arm") };
            let entry = arms.rest.next().ok_or("a match has more arms than patterns")?;
            b.core.enter(entry.label);
            b.push(Construct::Control(Control::Arm(arms)));
            Ok(entry.bindings)
        })
    }

    /// Ends an arm with its result.
    pub fn end_arm(&mut self, result: Var) {
        self.step(|b| {
            let (result, Some(Control::Arm(arms))) = b.leave(result)? else { return misplaced("end_arm") };
            b.core.jump(arms.join.0, &[result]);
            b.push(Construct::Control(Control::Match(arms)));
            Ok(())
        });
    }

    /// Ends a match after its last arm, and gives the result of the arm which ran.
    pub fn end_match(&mut self) -> Var {
        self.var(|b| match b.pop() {
            Some(Construct::Control(Control::Match(Arms { join, rest }))) if rest.len() == 0 => {
                b.core.enter(join.0);
                Ok(join.1)
            }
            Some(Construct::Control(Control::Match(_))) => Err("a match has fewer arms than patterns".to_owned()),
            _ => misplaced("end_match"),
        })
    }
}

/// Handlers.
impl Builder {
    /// Begins code whose exceptions go to a handler. No call in it is a tail call.
    pub fn begin_try(&mut self) {
        self.step(|b| {
            b.in_code()?;
            let (join, handler) = (b.join(), b.core.begin_try());
            b.push(Construct::Control(Control::Try(join, handler)));
            Ok(())
        });
    }

    /// Ends that code with its result, begins the handler, and gives the value that was raised.
    pub fn begin_catch(&mut self, result: Var) -> Var {
        self.var(|b| {
            let (result, Some(Control::Try(join, handler))) = b.leave(result)? else { return misplaced("begin_catch") };
            b.core.jump(join.0, &[result]);
            b.core.enter(handler.label);
            b.push(Construct::Control(Control::Catch(join, handler)));
            Ok(handler.value)
        })
    }

    /// Like [`raise`](Builder::raise), for what the innermost open handler received, from its first place.
    pub fn reraise(&mut self) -> Var {
        self.var(|b| {
            b.in_code()?;
            let op = b.open.iter().rev().find_map(|(construct, _)| match construct {
                Construct::Control(Control::Catch(_, handler)) => Some(Op::Reraise(handler.value, handler.place)),
                _ => None,
            });
            Ok(b.core.emit(op.ok_or("`reraise` is outside any handler")?))
        })
    }

    /// Ends the handler with its result, and gives the result of the whole.
    pub fn end_try(&mut self, result: Var) -> Var {
        self.var(|b| match b.leave(result)? {
            (result, Some(Control::Catch(join, _))) => Ok(b.meet(join, result)),
            _ => misplaced("end_try"),
        })
    }
}

impl Builder {
    fn join(&mut self) -> Join {
        let (label, params) = self.core.join(1);
        Join(label, params[0])
    }

    /// Closes the innermost construct, which ends with `result`.
    fn leave(&mut self, result: Var) -> Step<(modc_ir::Var, Option<Control>)> {
        let result = self.read(result)?;
        Ok((result, if let Some(Construct::Control(control)) = self.pop() { Some(control) } else { None }))
    }

    /// Ends the last branch, and goes on after the construct.
    fn meet(&mut self, join: Join, result: modc_ir::Var) -> modc_ir::Var {
        self.core.jump(join.0, &[result]);
        self.core.enter(join.0);
        join.1
    }
}
