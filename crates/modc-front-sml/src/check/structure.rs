//! Structure expressions.

use smol_str::{SmolStr, format_smolstr};

use super::Checker;
use crate::Namespace;
use crate::env::{Env, EnvEntry};
use crate::syntax::ast::{Ident, Span, Str, StrKind};
use crate::types::LONGEST_PATH;

/// `open` and `include` copy components, so a chain of them has the square of its length.
const MOST_COMPONENTS: usize = 3_000_000;

impl Checker<'_, '_> {
    /// Gives what `check` declares the paths of a structure's components.
    pub(super) fn inside<T>(&mut self, name: &str, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (self.prefix.clone(), self.code_prefix.clone());
        for prefix in [&mut self.prefix, &mut self.code_prefix].into_iter().filter(|it| it.len() <= LONGEST_PATH) {
            *prefix = format_smolstr!("{prefix}{name}.");
        }
        let result = check(self);
        (self.prefix, self.code_prefix) = outer;
        result
    }

    /// Counts components that were made or matched, and reports the place that passes the limit.
    pub(super) fn has_room_for(&mut self, components: usize, span: Span) -> bool {
        let had_room = self.components <= MOST_COMPONENTS;
        self.components += components;
        if had_room && self.components > MOST_COMPONENTS {
            let message = format!("the structures and signatures of this file have over {MOST_COMPONENTS} components");
            self.error(span, message);
        }
        self.components <= MOST_COMPONENTS
    }

    /// It `is_named` if the binding around it gives it its name, which an argument does not get.
    pub(super) fn structure(&mut self, structure: &Str, is_named: bool) -> Env {
        let (mark, was_partial) = (self.scope.mark(), self.scope.is_partial);
        let env = match &structure.kind {
            StrKind::Struct(decs) => {
                self.declarations(decs, &mut Vec::new());
                let (env, count) = self.scope.leave_structure(mark);
                if self.has_room_for(count, structure.span) { env } else { Env::partial() }
            }
            StrKind::Name(path) => self.resolve_structure(path),
            StrKind::Ascribe { structure: inner, signature, is_opaque } => {
                let (actual, span) = (self.structure(inner, is_named), signature.span);
                let signature = self.signature(signature);
                match self.has_room_for(signature.bound.len(), span) {
                    true => self.ascribe(&actual, &signature, *is_opaque, span),
                    false => Env::partial(),
                }
            }
            StrKind::Apply(name, argument) => self.application_of(name, argument, is_named),
            StrKind::Import(module, signature) => self.import_module(module, signature),
            StrKind::Export(name) => self.export_structure(name),
            StrKind::Let(decs, body) => {
                self.declarations(decs, &mut Vec::new());
                let env = self.structure(body, is_named);
                self.scope.forget(mark);
                env
            }
        };
        self.scope.is_partial = was_partial;
        env
    }

    /// In `structure S = F (G (fun f x = x))` the instances are `S` and `S-G`, and the function is `S-G-arg.f`.
    fn application_of(&mut self, name: &Ident, argument: &Str, is_named: bool) -> Env {
        let functor = self.resolve_name(Namespace::Functor, name);
        let outer = self.code_prefix.clone();
        let label: SmolStr = match outer.strip_suffix('.') {
            Some(path) if is_named => path.into(),
            Some(path) => format_smolstr!("{path}-{}", name.name),
            None => name.name.clone(),
        };
        if !matches!(argument.kind, StrKind::Apply(..)) && label.len() <= LONGEST_PATH {
            self.code_prefix = format_smolstr!("{label}-arg.");
        }
        let actual = self.structure(argument, false);
        self.code_prefix = outer;
        match functor {
            Some(EnvEntry::Functor(functor)) if self.has_room_for(1, name.span) => {
                self.apply_functor(&functor, &actual, label, [name.span, argument.span])
            }
            _ => Env::partial(),
        }
    }
}
