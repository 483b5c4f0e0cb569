//! Finds the type variables that occur unguarded in a value declaration (section 4.6 of the Definition): those
//! outside any smaller value declaration.

use crate::syntax::ast::{
    Datatypes, Dec, DecKind, ExceptionBinding, Exp, ExpKind, Ident, Pat, PatKind, Rule, Ty, TyKind, TypeBinding,
};

/// In the order of their first occurrences.
#[derive(Default)]
pub(super) struct Unguarded(pub Vec<Ident>);

impl Unguarded {
    pub fn ty(&mut self, ty: &Ty, bound: &[Ident]) {
        match &ty.kind {
            TyKind::Var(name) if bound.iter().chain(&self.0).any(|known| known.name == *name) => {}
            TyKind::Var(name) => self.0.push(Ident { name: name.clone(), span: ty.span }),
            TyKind::Record(fields) => fields.iter().for_each(|(_, field)| self.ty(field, bound)),
            TyKind::Tuple(parts) | TyKind::Apply(parts, _) => parts.iter().for_each(|part| self.ty(part, bound)),
            TyKind::Function(from, to) => [from, to].into_iter().for_each(|part| self.ty(part, bound)),
        }
    }

    pub fn pat(&mut self, pat: &Pat) {
        match &pat.kind {
            PatKind::Wildcard | PatKind::Literal(_) | PatKind::Name(_) => {}
            PatKind::Construct(_, inner) | PatKind::Layered(_, inner) => self.pat(inner),
            PatKind::Record { fields, .. } => fields.iter().for_each(|(_, field)| self.pat(field)),
            PatKind::Tuple(parts) | PatKind::List(parts) | PatKind::Vector(parts) | PatKind::Or(parts) => {
                parts.iter().for_each(|it| self.pat(it))
            }
            PatKind::Typed(inner, ty) => {
                self.pat(inner);
                self.ty(ty, &[]);
            }
        }
    }

    pub fn rules(&mut self, rules: &[Rule]) {
        for rule in rules {
            self.pat(&rule.pat);
            self.exp(&rule.body);
        }
    }

    pub fn exp(&mut self, exp: &Exp) {
        match &exp.kind {
            ExpKind::Literal(_) | ExpKind::Name(_) | ExpKind::Selector(_) => {}
            ExpKind::Record(fields) => fields.iter().for_each(|(_, field)| self.exp(field)),
            ExpKind::Tuple(parts) | ExpKind::List(parts) | ExpKind::Vector(parts) | ExpKind::Sequence(parts) => {
                parts.iter().for_each(|part| self.exp(part));
            }
            ExpKind::Let(decs, body) => {
                self.decs(decs);
                self.exp(body);
            }
            ExpKind::Apply(a, b) | ExpKind::AndAlso(a, b) | ExpKind::OrElse(a, b) | ExpKind::While(a, b) => {
                [a, b].into_iter().for_each(|part| self.exp(part));
            }
            ExpKind::If(a, b, c) => [a, b, c].into_iter().for_each(|part| self.exp(part)),
            ExpKind::Typed(inner, ty) => {
                self.exp(inner);
                self.ty(ty, &[]);
            }
            ExpKind::Handle(subject, rules) | ExpKind::Case(subject, rules) => {
                self.exp(subject);
                self.rules(rules);
            }
            ExpKind::Raise(inner) => self.exp(inner),
            ExpKind::Fn(rules) => self.rules(rules),
            ExpKind::Primitive(_, ty) => self.ty(ty, &[]),
            ExpKind::Import(import) => self.ty(&import.ty, &[]),
        }
    }

    fn decs(&mut self, decs: &[Dec]) {
        for dec in decs {
            match &dec.kind {
                DecKind::Type(bindings) => self.abbreviations(bindings),
                DecKind::Datatype(datatypes) => self.datatypes(datatypes),
                DecKind::Abstype(datatypes, body) => {
                    self.datatypes(datatypes);
                    self.decs(body);
                }
                DecKind::Exception(bindings) => {
                    for binding in bindings {
                        if let ExceptionBinding::New(_, Some(ty)) = binding {
                            self.ty(ty, &[]);
                        }
                    }
                }
                DecKind::Local(hidden, shown) => [hidden, shown].into_iter().for_each(|decs| self.decs(decs)),
                _ => {}
            }
        }
    }

    fn abbreviations(&mut self, bindings: &[TypeBinding]) {
        bindings.iter().for_each(|binding| self.ty(&binding.ty, &binding.tyvars));
    }

    fn datatypes(&mut self, datatypes: &Datatypes) {
        for binding in &datatypes.bindings {
            binding.constructors.iter().flat_map(|(_, ty)| ty).for_each(|ty| self.ty(ty, &binding.tyvars));
        }
        self.abbreviations(&datatypes.withtype);
    }
}
