//! Conditions, matches and handlers that nest. They are made of labels.

use super::construct::{Arms, Construct, Control, Join};
use super::flow::Step;
use super::{Builder, Var, misplaced};
use crate::Pattern;

/// Conditions.
impl Builder {
    /// Begins the branch for `true`. A condition that is not a boolean raises `TypeError`, unless the module is
    /// trusted.
    pub fn begin_if(&mut self, condition: Var) {
        let (join, yes, no) = (self.meeting(), self.label(), self.label());
        self.branch(condition, yes, no);
        self.enter(yes);
        self.push(Control::Then(join, no));
    }

    /// Ends the branch for `true` with its result, and begins that for `false`.
    pub fn begin_else(&mut self, result: Var) {
        self.step(|b| {
            let Some(Control::Then(join, no)) = b.leave(result)? else { return misplaced("begin_else") };
            b.push(Control::Else(join));
            b.jump(join.0, &[result]);
            b.enter(no);
            Ok(())
        });
    }

    /// Ends the branch for `false` with its result, and gives that of the branch which ran.
    pub fn end_if(&mut self, result: Var) -> Var {
        self.var(|b| match b.leave(result)? {
            Some(Control::Else(join)) => Ok(b.meet(join, result)),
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
        self.bindings.extend(patterns.iter().rev().map(Pattern::bindings));
        let (join, found) = (self.meeting(), self.match_patterns(&[subject], patterns));
        self.enter(found.failure);
        self.raise_match_failure();
        self.push(Control::Match(Arms { join, rest: found.arms.into_iter() }));
    }

    /// Begins the arm of the next pattern, and gives what that [binds](Pattern::bind).
    pub fn begin_arm(&mut self) -> Vec<Var> {
        let count = self.bindings.pop().unwrap_or(0);
        self.vars(count, |b| {
            let Some(Control::Match(mut arms)) = b.pop() else { return misplaced("begin_arm") };
            let arm = arms.rest.next().ok_or("a match has more arms than patterns")?;
            b.push(Control::Arm(arms, arm.decline));
            b.enter(arm.label);
            Ok(arm.bindings)
        })
    }

    /// Goes on with the open arm if the condition holds, and otherwise with the later patterns. The arm's own pattern
    /// must be [guarded](Pattern::guarded).
    ///
    /// ```
    /// use modc_plugin::{Builder, Pattern};
    ///
    /// // larger a b = case a of n if n > b => n | _ => b
    /// let mut b = Builder::new("Main");
    /// let params = b.begin_function("larger", 2);
    /// b.begin_match(params[0], &[Pattern::any().bind().guarded(), Pattern::any()]);
    /// let n = b.begin_arm()[0];
    /// let is_larger = b.operate("greater", &[n, params[1]]);
    /// b.guard(is_larger);
    /// b.end_arm(n);
    /// b.begin_arm();
    /// b.end_arm(params[1]);
    /// let result = b.end_match();
    /// b.end_definition(result);
    /// b.finish()?;
    /// # Ok::<(), modc_plugin::Error>(())
    /// ```
    pub fn guard(&mut self, condition: Var) {
        self.step(|b| {
            let Some(&Construct::Control(Control::Arm(_, decline))) = b.open.last() else { return misplaced("guard") };
            let (holds, decline) = (b.label(), decline.ok_or("an arm has a guard, but its pattern is not guarded")?);
            b.branch(condition, holds, decline);
            b.enter(holds);
            Ok(())
        });
    }

    /// Ends an arm with its result.
    pub fn end_arm(&mut self, result: Var) {
        self.step(|b| {
            let Some(Control::Arm(arms, _)) = b.leave(result)? else { return misplaced("end_arm") };
            b.jump(arms.join.0, &[result]);
            b.push(Control::Match(arms));
            Ok(())
        });
    }

    /// Ends a match after its last arm, and gives the result of the arm which ran.
    pub fn end_match(&mut self) -> Var {
        self.var(|b| match b.pop() {
            Some(Control::Match(Arms { join, rest })) if rest.len() == 0 => {
                b.enter(join.0);
                Ok(join.1)
            }
            Some(Control::Match(_)) => Err("a match has fewer arms than patterns".to_owned()),
            _ => misplaced("end_match"),
        })
    }
}

/// Handlers.
impl Builder {
    /// Begins code whose exceptions go to a handler. No call in it is a tail call.
    pub fn begin_try(&mut self) {
        let (join, handler) = (self.meeting(), self.enter_try());
        self.push(Control::Try(join, handler));
    }

    /// Ends that code with its result, begins the handler, and gives the value that was raised.
    pub fn begin_catch(&mut self, result: Var) -> Var {
        self.var(|b| {
            let Some(Control::Try(join, handler)) = b.leave(result)? else { return misplaced("begin_catch") };
            b.push(Control::Catch(join, handler));
            b.jump(join.0, &[result]);
            b.enter(handler.label);
            Ok(handler.value)
        })
    }

    /// Raises again what the innermost open handler received. Unlike [`raise`](Builder::raise), it keeps the place
    /// where that was first raised.
    pub fn reraise(&mut self) -> Var {
        self.var(|b| {
            b.in_code()?;
            let handler = b.open.iter().rev().find_map(|construct| match construct {
                Construct::Control(Control::Catch(_, handler)) => Some(*handler),
                _ => None,
            });
            Ok(b.reraise_from(handler.ok_or("`reraise` is outside any handler")?))
        })
    }

    /// Ends the handler with its result, and gives the result of the whole.
    pub fn end_try(&mut self, result: Var) -> Var {
        self.var(|b| match b.leave(result)? {
            Some(Control::Catch(join, _)) => Ok(b.meet(join, result)),
            _ => misplaced("end_try"),
        })
    }
}

impl Builder {
    fn meeting(&mut self) -> Join {
        let (label, params) = self.join(1);
        Join(label, params[0])
    }

    fn push(&mut self, control: Control) {
        self.open.push(Construct::Control(control));
    }

    fn pop(&mut self) -> Option<Control> {
        if let Construct::Control(control) = self.open.pop()? { Some(control) } else { None }
    }

    /// Closes the innermost construct, which ends with `result`.
    fn leave(&mut self, result: Var) -> Step<Option<Control>> {
        self.read(result).map(|_| self.pop())
    }

    /// Ends the last branch, and goes on after the construct.
    fn meet(&mut self, join: Join, result: Var) -> Var {
        self.jump(join.0, &[result]);
        self.enter(join.0);
        join.1
    }
}
