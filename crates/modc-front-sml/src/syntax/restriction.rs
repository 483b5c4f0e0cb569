//! The syntactic restrictions (sections 2.9 and 3.5 of the Definition) that several parts of the grammar share.

use modc_source::report::quote;
use rustc_hash::FxHashMap;

use super::ast::{Exp, ExpKind, Ident, Pat, PatKind, Rule, Span};
use super::parser::{Parsed, Parser};
use crate::lexer::token::Kind;

impl Parser<'_> {
    /// Reports each name that comes again.
    pub fn distinct<'n>(&mut self, what: &str, names: impl IntoIterator<Item = &'n Ident>) {
        let names = names.into_iter();
        if names.size_hint().1.is_some_and(|most| most < 2) {
            return;
        }
        let mut seen = FxHashMap::default();
        for Ident { name, span } in names {
            let first = *seen.entry(name).or_insert(*span);
            if first != *span {
                let message = format!("the {what} {} appears twice", quote(name));
                self.report(*span, message, None).related(first.range(), "it first appears here");
            }
        }
    }

    pub fn check_bindable(&mut self, name: &str, span: Span) {
        if matches!(name, "true" | "false" | "nil" | "::" | "ref" | "=") && !self.dialect.may_bind_special_ids() {
            self.report(span, format!("`{name}` cannot be given a new meaning"), None);
        }
    }

    /// The name that a constructor or a specification binds. As in MLton, an infix one needs no `op`.
    pub fn bound_name(&mut self, what: &str) -> Parsed<Ident> {
        self.eat(Kind::Op);
        if !self.kind().is_value() {
            return Err(self.expected(what));
        }
        let name = self.take_ident();
        self.check_bindable(&name.name, name.span);
        Ok(name)
    }

    /// Checks a binding that follows `val rec`.
    pub fn check_recursive(&mut self, Rule { pat, body }: &Rule) {
        let (mut pat, mut body): (&Pat, &Exp) = (pat, body);
        while let PatKind::Typed(inner, _) | PatKind::Layered(_, inner) = &pat.kind {
            pat = inner;
        }
        if let PatKind::Name(path) = &pat.kind
            && path.name != "="
        {
            self.check_bindable(&path.name, path.span);
        }
        while let ExpKind::Typed(inner, _) = &body.kind {
            body = inner;
        }
        if !matches!(body.kind, ExpKind::Fn(_)) {
            let help = "only functions can be recursive";
            self.report(body.span, "the right side of `val rec` must be a `fn`".to_owned(), Some(help));
        }
    }
}
