//! Under `Exn.keepHistory` a program keeps a list of the calls that are under way, for `MLton.Exn.history`.
//!
//! A call that is no tail call adds a frame and takes it off again, and a function writes its name in the innermost
//! frame. So a tail call replaces its caller, and still takes no space. A handler goes back to its own frames.

use modc_plugin::{Constant, Var};
use modc_source::Position;

use super::{History, Lowerer};
use crate::env::Access;
use crate::syntax::ast::Span;
use crate::term::{Rules, Term, TermKind};

impl History {
    fn find_tail_calls(&mut self, rules: &Rules) {
        let mut work: Vec<&Term> = rules.bodies.iter().collect();
        while let Some(term) = work.pop() {
            match &term.kind {
                TermKind::Apply(..) => _ = self.tail_calls.insert(term),
                TermKind::Sequence(steps) => work.extend(steps.last()),
                TermKind::Let(_, body) => work.push(body),
                TermKind::If(parts) => work.extend(&parts[1..]),
                TermKind::Case(_, rules) | TermKind::Handle(_, rules) => work.extend(&rules.bodies),
                _ => {}
            }
        }
    }
}

impl Lowerer<'_, '_> {
    /// Around the body of a function.
    pub(super) fn in_frame(
        &mut self,
        name: &str,
        rules: &Rules,
        span: Span,
        body: impl FnOnce(&mut Self) -> Var,
    ) -> Var {
        if !self.terms.keeps_history {
            return body(self);
        }
        let (frame, outer) = (self.frame(name, span), self.history.path.len());
        self.tell("enter", vec![frame], span);
        self.history.find_tail_calls(rules);
        self.history.path.extend([name, "."]);
        let result = body(self);
        self.history.path.truncate(outer);
        result
    }

    /// Lowers `call`, which applies `head`.
    pub(super) fn apply_in_frame(&mut self, call: &Term, head: &Term, args: &[Term]) -> Var {
        use Access::{Constructor, Operator, Primitive};
        let needs_frame = self.terms.keeps_history
            && !self.history.tail_calls.contains(&(call as *const Term))
            && !matches!(head.kind, TermKind::Use(Constructor(_) | Operator(_) | Primitive(_), ..));
        let saved = needs_frame.then(|| self.ask("push", call.span));
        let result = self.apply(head, args, call.span);
        self.resume_frames(saved, call.span);
        result
    }

    pub(super) fn save_frames(&mut self, span: Span) -> Option<Var> {
        self.terms.keeps_history.then(|| self.ask("current", span))
    }

    pub(super) fn resume_frames(&mut self, saved: Option<Var>, span: Span) {
        saved.into_iter().for_each(|saved| _ = self.tell("resume", vec![saved], span));
    }

    /// Before the value of `raised` is raised. One that a variable holds keeps the history that it has.
    pub(super) fn note_raise(&mut self, raised: &Term, value: Var) {
        if self.terms.keeps_history {
            let is_again = matches!(raised.kind, TermKind::Use(Access::Local(_), ..));
            let place = self.frame("<raise>", raised.span);
            self.tell(if is_again { "noteAgain" } else { "note" }, vec![value, place], raised.span);
        }
    }

    fn frame(&mut self, name: &str, span: Span) -> Var {
        let Position { line, column } = self.terms.lines.position(span.start as usize);
        let file = self.terms.file.name().rsplit('/').next().unwrap_or_default();
        let text = format!("{}{name} {file} {line}.{column}", self.history.path);
        self.b.constant(Constant::String(text.into()))
    }

    fn ask(&mut self, name: &str, span: Span) -> Var {
        let unit = self.b.unit();
        self.tell(name, vec![unit], span)
    }

    fn tell(&mut self, name: &str, args: Vec<Var>, span: Span) -> Var {
        self.call_library("ExceptionHistory", name, args, span)
    }
}
