//! Structure expressions.

use std::sync::Arc;

use smol_str::format_smolstr;

use super::Checker;
use crate::Namespace;
use crate::env::{Entry, Env};
use crate::syntax::ast::{Span, Str, StrKind};

/// Past this length paths stop growing, and ordinals tell them apart.
const LONGEST_PREFIX: usize = 200;
/// `open` and `include` copy components, so a chain of them has the square of its length.
const MOST_COMPONENTS: usize = 3_000_000;

impl Checker<'_, '_> {
    /// Gives what `check` declares the paths of a structure's components.
    pub(super) fn inside<T>(&mut self, name: &str, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.prefix.clone();
        if outer.len() <= LONGEST_PREFIX {
            self.prefix = format_smolstr!("{outer}{name}.");
        }
        let result = check(self);
        self.prefix = outer;
        result
    }

    /// Counts the components of a new structure or signature, and reports the one that passes the limit.
    pub(super) fn has_room_for(&mut self, env: &Env, span: Span) -> bool {
        let had_room = self.components <= MOST_COMPONENTS;
        self.components += env.component_count();
        if had_room && self.components > MOST_COMPONENTS {
            let message = format!("the structures and signatures of this file have over {MOST_COMPONENTS} components");
            self.error(span, message);
        }
        self.components <= MOST_COMPONENTS
    }

    pub(super) fn structure(&mut self, structure: &Str) -> Arc<Env> {
        let (mark, was_partial) = (self.scope.mark(), self.scope.is_partial);
        let env = match &structure.kind {
            StrKind::Struct(decs) => {
                self.declarations(decs, &mut Vec::new());
                let env = Arc::new(self.scope.leave_structure(mark));
                if self.has_room_for(&env, structure.span) { env } else { Env::partial() }
            }
            StrKind::Name(path) => self.resolve_structure(path),
            StrKind::Ascribe { structure: inner, signature, is_opaque } => {
                let (actual, span) = (self.structure(inner), signature.span);
                let signature = self.signature(signature);
                match self.has_room_for(&signature.env, span) {
                    true => self.ascribe(&actual, &signature, *is_opaque, span),
                    false => Env::partial(),
                }
            }
            StrKind::Apply(name, argument) => {
                let functor = self.resolve(Namespace::Functor, &name.name, name.span);
                let actual = self.structure(argument);
                match functor {
                    Some(Entry::Functor(functor)) => self.apply_functor(&functor, &actual, name.span, argument.span),
                    _ => Env::partial(),
                }
            }
            StrKind::Let(decs, body) => {
                self.declarations(decs, &mut Vec::new());
                let env = self.structure(body);
                self.scope.forget(mark);
                env
            }
        };
        self.scope.is_partial = was_partial;
        env
    }
}
