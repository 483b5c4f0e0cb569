//! Type expressions and abbreviations.

use modc_source::report::{count, quote};

use super::Checker;
use super::lookup::spell;
use crate::env::{EnvEntry, TypeDef};
use crate::syntax::ast::{Ident, Ty, TyKind, TypeBinding};
use crate::types::{AliasKind, Args, Head, Type};

impl Checker<'_, '_> {
    pub(super) fn ty(&mut self, ty: &Ty) -> Type {
        match &ty.kind {
            TyKind::Var(name) => match self.tyvars.iter().rfind(|(known, _)| known == name) {
                Some((_, ty)) => ty.clone(),
                None => {
                    self.error(ty.span, format!("the type variable {} is not bound here", quote(name)));
                    Type::error()
                }
            },
            TyKind::Record(fields) => {
                Type::record(fields.iter().map(|(label, ty)| (label.name.clone(), self.ty(ty))).collect())
            }
            TyKind::Tuple(fields) => Type::tuple(fields.iter().map(|field| self.ty(field))),
            TyKind::Function(from, to) => Type::function(self.ty(from), self.ty(to)),
            TyKind::Apply(args, path) => {
                let args: Args = args.iter().map(|arg| self.ty(arg)).collect();
                match self.resolve_type(path) {
                    Some(definition) if definition.arity == args.len() => definition.body.substitute(&args),
                    Some(definition) if *definition.body.head() != Head::Error => {
                        let (name, takes) = (spell(path), count(definition.arity, "argument"));
                        self.error(ty.span, format!("the type {name} takes {takes}, but is given {}", args.len()));
                        Type::error()
                    }
                    _ => Type::error(),
                }
            }
        }
    }

    /// A type in which these variables are the parameters.
    pub(super) fn ty_over(&mut self, parameters: &[Ident], ty: &Ty) -> Type {
        let outer = self.tyvars.len();
        self.tyvars.extend(parameters.iter().enumerate().map(|(index, it)| (it.name.clone(), Type::parameter(index))));
        let ty = self.ty(ty);
        self.tyvars.truncate(outer);
        ty
    }

    /// Messages call a compound type by the name that this gives it.
    pub(super) fn abbreviation(&mut self, parameters: &[Ident], name: &Ident, ty: &Ty) -> TypeDef {
        let body = self.ty_over(parameters, ty);
        if !parameters.is_empty() || body.args().is_empty() || matches!(body.head(), Head::Alias(_)) {
            return TypeDef::plain(parameters.len(), body);
        }
        let kind = if self.in_functor() { AliasKind::InFunctor } else { AliasKind::Plain };
        TypeDef::plain(0, Type::alias(self.path_to(&name.name), kind, body))
    }

    /// None of them sees the others.
    pub(super) fn abbreviations(&mut self, bindings: &[TypeBinding]) {
        self.bind_all(bindings, |this, it| (&it.name, EnvEntry::Type(this.abbreviation(&it.tyvars, &it.name, &it.ty))));
    }
}
