//! Declarations of every level. Inside an expression their code goes to `out`, and elsewhere to the file's items.

use super::Checker;
use super::lexical::Bound;
use crate::ResolveScope;
use crate::env::{EnvEntry, TypeDef};
use crate::syntax::ast::{Datatypes, Dec, DecKind, Ident};
use crate::term::Binding;

impl Checker<'_, '_> {
    pub(super) fn declarations(&mut self, decs: &[Dec], out: &mut Vec<Binding>) {
        let (first, scope, unbound) = (self.pending.len(), self.dialect.resolve_scope, self.unbound.len());
        for dec in decs {
            // Overloading and flexible records are settled by a run of declarations (appendix E).
            let ends_run = match dec.kind {
                DecKind::Structure(_) => scope <= ResolveScope::Strdec,
                DecKind::Signature(_) | DecKind::Functor(_) => scope <= ResolveScope::Topdec,
                _ => false,
            };
            if ends_run {
                self.settle(first);
            }
            self.declaration(dec, out);
            if scope == ResolveScope::Dec || ends_run && self.prefix.is_empty() {
                self.settle(first);
            }
        }
        if self.unbound.len() > unbound {
            self.explain_unbound(unbound, decs.iter());
        }
    }

    fn declaration(&mut self, dec: &Dec, out: &mut Vec<Binding>) {
        match &dec.kind {
            DecKind::Val { tyvars, plain, recursive } => self.val(tyvars, plain, recursive, out),
            DecKind::Fun { tyvars, functions } => self.fun(tyvars, functions, out),
            DecKind::Type(bindings) => self.abbreviations(bindings),
            DecKind::Datatype(datatypes) => _ = self.datatypes(datatypes, false),
            DecKind::Overload(overload) => self.overload(overload),
            DecKind::Replicate(name, path) => {
                let definition = self.replica(path);
                self.bind_datatype(name, definition);
            }
            DecKind::Abstype(datatypes, body) => self.abstype(datatypes, body, out),
            DecKind::Exception(bindings) => self.exceptions(bindings, out),
            DecKind::Local(hidden, shown) => {
                let (start, was_partial) = (self.scope.mark(), self.scope.is_partial);
                self.declarations(hidden, out);
                let middle = self.scope.mark();
                self.declarations(shown, out);
                let opens =
                    |dec: &Dec| matches!(dec.kind, DecKind::Open(_) | DecKind::Local(..) | DecKind::Replicate(..));
                self.scope.is_partial = was_partial || self.scope.is_partial && shown.iter().any(opens);
                let shown = self.scope.leave(middle);
                self.scope.forget(start);
                self.scope.extend(shown);
            }
            DecKind::Open(paths) => {
                let envs: Vec<_> = paths.iter().map(|path| self.resolve_structure(path)).collect();
                envs.iter().for_each(|env| self.scope.open(env));
            }
            DecKind::Structure(bindings) => {
                self.bind_all(bindings, |this, (name, it)| {
                    (name, EnvEntry::Structure(this.inside(&name.name, |this| this.structure(it, true))))
                });
            }
            DecKind::Signature(bindings) => {
                self.bind_all(bindings, |this, (name, it)| (name, EnvEntry::Signature(this.named_signature(it))));
            }
            DecKind::Functor(bindings) => {
                self.bind_all(bindings, |this, it| (&it.name, EnvEntry::Functor(this.functor(it))))
            }
        }
    }

    /// Bindings that `and` joins do not see each other.
    pub(super) fn bind_all<'b, T>(
        &mut self,
        bindings: &'b [T],
        check: impl Fn(&mut Self, &'b T) -> (&'b Ident, EnvEntry),
    ) {
        let entries: Vec<_> = bindings.iter().map(|binding| check(self, binding)).collect();
        entries.into_iter().for_each(|(name, entry)| self.declare(name, entry));
    }

    /// Afterwards the types have no constructors. As in MLton, and unlike in the Definition, they keep their equality.
    fn abstype(&mut self, datatypes: &Datatypes, body: &[Dec], out: &mut Vec<Binding>) {
        let start = self.scope.mark();
        self.datatypes(datatypes, false);
        let middle = self.scope.mark();
        self.declarations(body, out);
        let shown = self.scope.leave(middle);
        for Bound { name, entry, .. } in self.scope.leave(start) {
            if let EnvEntry::Type(definition) = entry {
                self.scope.bind(name, EnvEntry::Type(TypeDef::plain(definition.arity, definition.body)));
            }
        }
        self.scope.extend(shown);
    }
}
