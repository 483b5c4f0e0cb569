//! Functors. A declaration is checked once against its parameter's signature, and makes no code. Each application
//! checks the text again with the real argument, so it gets types and exceptions of its own, and plain code.

use std::rc::Rc;
use std::sync::Arc;

use super::lexical::Lexical;
use super::{Checker, Context};
use crate::env::{Entry, Env, Functor, Signature};
use crate::syntax::ast::{self, Span};
use crate::term::Expansion;

/// Functors that each apply the one before twice would otherwise never finish.
const MOST_EXPANDED_BYTES: usize = 32 << 20;

impl Checker<'_, '_> {
    pub(super) fn functor(&mut self, tree: &Arc<ast::Functor>) -> Arc<Functor> {
        let name = self.unique_name("functor", &tree.name.name);
        self.scope.begin_closure();
        self.context.makes_code = false;
        let signature = self.signature(&tree.signature);
        let argument = match &tree.parameter {
            Some(parameter) => self.inside(&parameter.name, |this| this.abstract_instance(&signature)),
            None => self.abstract_instance(&signature),
        };
        let result = self.functor_body(tree, argument);
        self.uses.mark_all(&result);
        self.context.makes_code = true;
        let (closure, dialect) = (self.scope.end_closure(), self.context.dialect);
        Arc::new(Functor { name, tree: tree.clone(), text: None, dialect, closure, home: None })
    }

    fn functor_body(&mut self, tree: &ast::Functor, argument: Arc<Env>) -> Arc<Env> {
        let (mark, pending, was_partial) = (self.scope.mark(), self.pending.len(), self.scope.is_partial);
        match &tree.parameter {
            Some(parameter) => self.declare(parameter, Entry::Structure(argument)),
            None => self.scope.open(&argument),
        }
        let result = self.structure(&tree.body);
        self.settle(pending);
        self.scope.forget(mark);
        self.scope.is_partial = was_partial;
        result
    }

    pub(super) fn apply_functor(&mut self, functor: &Functor, actual: &Env, at: Span, argument: Span) -> Arc<Env> {
        self.expanded += functor.tree.span.range().len();
        if self.expanded > MOST_EXPANDED_BYTES {
            let limit = MOST_EXPANDED_BYTES >> 20;
            self.error(at, format!("the functors that this file applies expand to more than {limit} MB of text"));
            return Env::partial();
        }
        let expansion = functor.text.is_some().then(|| {
            let at = self.context.expansion.as_ref().map_or(at, |outer| outer.at);
            Rc::new(Expansion { at, functor: functor.name.clone() })
        });
        let application = self.context.application.or(Some(at));
        let inner = Context { dialect: functor.dialect, application, expansion, makes_code: self.context.makes_code };
        let scope = std::mem::replace(&mut self.scope, Lexical::closed(&functor.closure));
        let outer = std::mem::replace(&mut self.context, inner.clone());
        let signature = self.signature(&functor.tree.signature);

        // An argument that does not match is the fault of the application.
        self.context = outer;
        let is_converted = functor.dialect.default_types != self.context.dialect.default_types;
        let converted = is_converted.then(|| self.argument_for_library(actual, &signature, argument));
        let actual = converted.as_ref().unwrap_or(actual);
        let (argument, mut stand_ins) = self.ascribe_argument(actual, &signature, argument);
        self.uses.mark_all(&argument);
        let (outer, first) = (std::mem::replace(&mut self.context, inner), self.types.size());
        let mut result = self.unnoted(|this| this.functor_body(&functor.tree, Arc::new(argument)));
        (self.scope, self.context) = (scope, outer);
        if !stand_ins.is_empty() {
            self.types.realise_solutions(first, &mut stand_ins);
            result = Arc::new(result.realise(&mut stand_ins));
        }
        if is_converted { self.imports.view(|view| view.structure(&result)) } else { result }
    }

    /// What one of the library's functors gets from a program with other default types.
    fn argument_for_library(&mut self, actual: &Env, signature: &Arc<Signature>, span: Span) -> Env {
        let seen = self.imports.view(|view| view.signature(signature));
        let matched = self.ascribe(actual, &seen, false, span);
        self.imports.view(|view| view.argument(&matched, &signature.env, &self.types))
    }
}
