//! The names that a declaration binds, as far as its text alone tells.

use super::ast::{Datatypes, Dec, DecKind, ExceptionBinding, Ident, Pat, PatKind, Path, Span};
use crate::Namespace;

type Visit<'v> = &'v mut dyn FnMut(Namespace, &Ident);

impl Dec {
    /// It takes every short name in a pattern for a variable, and leaves out what `open` brings.
    pub(crate) fn each_declared(&self, visit: Visit<'_>) {
        match &self.kind {
            DecKind::Val { plain, recursive, .. } => {
                plain.iter().chain(recursive).for_each(|rule| rule.pat.each_name(visit));
            }
            DecKind::Fun { functions, .. } => functions.iter().for_each(|it| visit(Namespace::Value, &it.name)),
            DecKind::Type(bindings) => bindings.iter().for_each(|it| visit(Namespace::Type, &it.name)),
            DecKind::Datatype(datatypes) => datatypes.each_declared(visit),
            DecKind::Replicate(name, _) => visit(Namespace::Type, name),
            DecKind::Abstype(datatypes, body) => {
                datatypes.bindings.iter().for_each(|it| visit(Namespace::Type, &it.name));
                body.iter().for_each(|dec| dec.each_declared(visit));
            }
            DecKind::Exception(bindings) => {
                for ExceptionBinding::New(name, _) | ExceptionBinding::Alias(name, _) in bindings {
                    visit(Namespace::Value, name);
                }
            }
            DecKind::Local(_, shown) => shown.iter().for_each(|dec| dec.each_declared(visit)),
            DecKind::Open(_) => {}
            DecKind::Structure(bindings) => bindings.iter().for_each(|(name, _)| visit(Namespace::Structure, name)),
            DecKind::Signature(bindings) => bindings.iter().for_each(|(name, _)| visit(Namespace::Signature, name)),
            DecKind::Functor(functors) => functors.iter().for_each(|it| visit(Namespace::Functor, &it.name)),
            DecKind::Overload(overload) => visit(Namespace::Value, &overload.name),
        }
    }

    /// Where it last binds a name.
    pub(crate) fn declared(&self, namespace: Namespace, name: &str) -> Option<Ident> {
        let mut found = None;
        self.each_declared(&mut |own, ident| {
            if own == namespace && ident.name == name {
                found = Some(ident.clone());
            }
        });
        found
    }
}

impl Datatypes {
    fn each_declared(&self, visit: Visit<'_>) {
        for binding in &self.bindings {
            visit(Namespace::Type, &binding.name);
            binding.constructors.iter().for_each(|(name, _)| visit(Namespace::Value, name));
        }
        self.withtype.iter().for_each(|it| visit(Namespace::Type, &it.name));
    }
}

impl Pat {
    fn each_name(&self, visit: Visit<'_>) {
        match &self.kind {
            PatKind::Name(path) if path.structures.is_empty() => visit(Namespace::Value, &path.last()),
            PatKind::Layered(name, _) => visit(Namespace::Value, name),
            _ => {}
        }
        self.parts().for_each(|part| part.each_name(visit));
    }

    /// The patterns directly inside it.
    pub(crate) fn parts(&self) -> impl Iterator<Item = &Pat> {
        let (items, fields): (&[Pat], &[(Ident, Pat)]) = match &self.kind {
            PatKind::Wildcard | PatKind::Literal(_) | PatKind::Name(_) => (&[], &[]),
            PatKind::Construct(_, inner) | PatKind::Typed(inner, _) | PatKind::Layered(_, inner) => {
                (std::slice::from_ref(inner), &[])
            }
            PatKind::Record { fields, .. } => (&[], fields),
            PatKind::Tuple(items) | PatKind::List(items) | PatKind::Vector(items) | PatKind::Or(items) => (items, &[]),
        };
        items.iter().chain(fields.iter().map(|(_, pat)| pat))
    }
}

impl Path {
    /// Its last name. A long identifier is one token, so each of its names has its place.
    pub(crate) fn last(&self) -> Ident {
        let start = self.span.end.saturating_sub(self.name.len() as u32).max(self.span.start);
        Ident { name: self.name.clone(), span: Span { start, end: self.span.end } }
    }

    /// The names before that.
    pub(crate) fn qualifiers(&self) -> impl Iterator<Item = Ident> {
        self.structures.iter().scan(self.span.start, |start, name| {
            let span = Span { start: *start, end: *start + name.len() as u32 };
            *start = span.end + 1;
            Some(Ident { name: name.clone(), span })
        })
    }
}
