//! The walk over structures, signatures and functors.

use modc_source::index::Kind;

use super::members::Key;
use super::walker::Walker;
use super::{IndexedName, Members};
use crate::Namespace;
use crate::syntax::ast::{Functor, Sig, SigKind, Span, Spec, SpecKind, Str, StrKind, TyKind, TypeDescription};

impl Walker<'_> {
    pub fn structure(&mut self, structure: &Str) -> Members {
        match &structure.kind {
            StrKind::Struct(decs) => self.bound_by(decs).into_iter().collect(),
            StrKind::Name(path) => self.resolve_path(Namespace::Structure, path).members,
            StrKind::Ascribe { structure, signature, .. } => {
                let (actual, wanted) = (self.structure(structure), self.signature(signature));
                self.matching(signature.span, [actual.clone(), wanted.clone()]);
                actual.through(wanted)
            }
            StrKind::Apply(name, argument) => {
                let (functor, actual) = (self.resolve(Namespace::Functor, name), self.structure(argument));
                self.matching(argument.span, [actual, functor.parameter]);
                functor.members
            }
            StrKind::Import(_, signature) => self.signature(signature),
            StrKind::Export(_) => Members::default(),
            StrKind::Let(decs, body) => self.scoped(|this| {
                this.declarations(decs);
                this.structure(body)
            }),
        }
    }

    fn matching(&mut self, span: Span, both: [Members; 2]) {
        if self.is_deep {
            self.pair(&both[0], &both[1]);
        }
        self.walked.matchings.push((span, both));
    }

    /// Notes which definition meets each specification, at every depth.
    fn pair(&mut self, actual: &Members, wanted: &Members) {
        let entries = wanted.entries();
        if !self.has_room_for(entries.len()) {
            return;
        }
        for ((namespace, name), specified) in entries {
            // What only passes on a functor's parameter defines nothing, at any depth.
            let Some(IndexedName { definition: Some(definition), members, .. }) = actual.find(namespace, &name) else {
                continue;
            };
            self.walked.index.matches.extend(specified.specification.map(|specification| [specification, definition]));
            if namespace == Namespace::Structure {
                self.pair(&members, &specified.members);
            }
        }
    }

    pub fn functor(&mut self, functor: &Functor) -> (Key, IndexedName) {
        let item = self.symbol(&functor.name, Kind::Functor, functor.body.span, |this| {
            let parameter = this.signature(&functor.signature);
            let members = this.scoped(|this| {
                match &functor.parameter {
                    Some(name) => {
                        let item = IndexedName { members: parameter.clone(), ..IndexedName::default() };
                        let bound = this.define(Namespace::Structure, name, item);
                        this.bind([bound]);
                    }
                    None => this.open(&parameter),
                }
                this.structure(&functor.body)
            });
            IndexedName { members, parameter, ..IndexedName::default() }
        });
        self.define(Namespace::Functor, &functor.name, item)
    }

    pub fn signature(&mut self, signature: &Sig) -> Members {
        match &signature.kind {
            SigKind::Name(name) => self.resolve(Namespace::Signature, name).members,
            SigKind::Sig(specs) => {
                let (mark, was_in_signature) = (self.mark(), std::mem::replace(&mut self.in_signature, true));
                specs.iter().for_each(|spec| self.specification(spec));
                self.in_signature = was_in_signature;
                self.leave(mark).into_iter().collect()
            }
            SigKind::Where(inner, clauses) => {
                let members = self.signature(inner);
                for clause in clauses {
                    self.resolve_within(Some(members.clone()), Namespace::Type, &clause.name);
                    self.ty(&clause.ty);
                }
                members
            }
        }
    }

    fn specification(&mut self, spec: &Spec) {
        match &spec.kind {
            SpecKind::Val(values) => self.bind_all(values, |this, (name, ty)| {
                let is_function = matches!(ty.kind, TyKind::Function(..));
                this.symbol(name, if is_function { Kind::Function } else { Kind::Variable }, ty.span, |it| it.ty(ty));
                this.define(Namespace::Value, name, IndexedName::default())
            }),
            SpecKind::Type { descriptions, .. } => {
                for TypeDescription { name, definition, .. } in descriptions {
                    let extent = definition.as_ref().map_or(name.span, |ty| ty.span);
                    self.symbol(name, Kind::Type, extent, |this| definition.iter().for_each(|ty| this.ty(ty)));
                    let bound = self.define(Namespace::Type, name, IndexedName::default());
                    self.bind([bound]);
                }
            }
            SpecKind::Datatype(datatypes) => self.datatypes(datatypes),
            SpecKind::Replicate(name, path) => self.replicate(name, path),
            SpecKind::Exception(exceptions) => {
                self.bind_all(exceptions, |this, (name, ty)| this.constructor(name, ty.as_ref(), Kind::Exception));
            }
            SpecKind::Structure(structures) => self.bind_all(structures, |this, (name, signature)| {
                let members = this.symbol(name, Kind::Module, signature.span, |this| this.signature(signature));
                this.define(Namespace::Structure, name, IndexedName { members, ..IndexedName::default() })
            }),
            SpecKind::Include(signature) => {
                let members = self.signature(signature);
                self.open(&members);
            }
            SpecKind::SharingTypes(paths) => paths.iter().for_each(|it| _ = self.resolve_path(Namespace::Type, it)),
            SpecKind::SharingStructures(paths) => {
                paths.iter().for_each(|path| _ = self.resolve_path(Namespace::Structure, path));
            }
        }
    }
}
