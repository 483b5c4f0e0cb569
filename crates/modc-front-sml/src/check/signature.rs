//! Signatures and specifications.

use std::cell::LazyCell;
use std::sync::Arc;

use modc_source::report::{count, quote};
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::format_smolstr;

use super::lexical::{Bound, Mark};
use super::lookup::spell;
use super::tyvars::Unguarded;
use super::{Checker, TyconKind};
use crate::Namespace;
use crate::env::{Access, Env, EnvEntry, Map, Shape, Signature, TypeDef, Value, as_tycon};
use crate::syntax::ast::{Ident, Path, Sig, SigKind, Span, Spec, SpecKind, Ty, TypeDescription, WhereType};
use crate::types::{Equality, Realisation, Scheme, Tycon};

/// A signature that names another twice binds twice as many types.
const MOST_BOUND: usize = 1_000_000;

/// Stands for a signature that has been reported.
fn unknown() -> Arc<Signature> {
    Arc::new(Signature::new([], Env::partial()))
}

/// Whether each type of a signature, at every depth, is one that it binds. Only such types can be shared.
fn is_all_bound(signature: &Signature) -> bool {
    fn has_only(env: &Env, bound: &FxHashSet<u64>, seen: &mut FxHashSet<*const Shape>) -> bool {
        let is_bound =
            |tycon: Option<&Tycon>, arity| tycon.is_some_and(|it| it.arity == arity && bound.contains(&it.id));
        match &*env.shape {
            _ if !seen.insert(Arc::as_ptr(&env.shape)) => true,
            Shape::Instance(inner, types, _) => {
                is_all_bound(inner)
                    && types.iter().zip(&*inner.bound).all(|(ty, own)| is_bound(as_tycon(ty), own.arity))
            }
            _ => {
                env.members().types.values().all(|it| is_bound(it.as_tycon(), it.arity))
                    && env.members().structures.values().all(|inner| has_only(inner, bound, seen))
            }
        }
    }
    let bound = || signature.bound.iter().map(|tycon| tycon.id).collect();
    *signature.is_all_bound.get_or_init(|| has_only(&signature.env, &bound(), &mut FxHashSet::default()))
}

/// The specifications of one `sig`, so far. They are in scope from `start` on.
struct Specified {
    start: Mark,
    bound: Vec<Tycon>,
    shared: Shared,
}

impl Specified {
    fn note_bound(&mut self) {
        self.shared.ids.extend(self.bound[self.shared.ids.len()..].iter().map(|tycon| tycon.id));
    }
}

/// The sharing constraints of one `sig`. They are applied together at its end, since each would copy all of it.
#[derive(Default)]
struct Shared {
    /// Of the types that were bound at the last constraint.
    ids: FxHashSet<u64>,
    /// The type that each shared one has been merged into, which may have been merged in turn.
    merged: FxHashMap<u64, Tycon>,
    /// For each that stays, all those that it stands for.
    members: FxHashMap<u64, Vec<Tycon>>,
}

impl Shared {
    fn current(&mut self, tycon: &Tycon) -> Tycon {
        let mut chain: Vec<_> = std::iter::successors(Some(tycon), |it| self.merged.get(&it.id)).cloned().collect();
        let last = chain.pop().expect("a chain has its first type");
        self.merged.extend(chain.iter().map(|it| (it.id, last.clone())));
        last
    }

    fn unite<'t>(&mut self, class: impl Iterator<Item = &'t Tycon>) {
        let tycons: Vec<Tycon> = class.map(|tycon| self.current(tycon)).collect();
        // The one that stays admits equality if any does.
        let Some(kept) = tycons.iter().rev().max_by_key(|tycon| tycon.equality()).cloned() else { return };
        tycons.into_iter().for_each(|old| self.merge(old, &kept));
    }

    /// Later specifications still see the old types, so those gain equality at once.
    fn merge(&mut self, old: Tycon, kept: &Tycon) {
        if old == *kept || self.merged.insert(old.id, kept.clone()).is_some() {
            return;
        }
        let mut joining = self.members.remove(&old.id).unwrap_or_default();
        if old.equality() < kept.equality() {
            joining.iter().chain([&old]).for_each(|tycon| tycon.set_equality(kept.equality()));
        }
        joining.push(old);
        let members = self.members.entry(kept.id).or_default();
        if members.len() < joining.len() {
            std::mem::swap(members, &mut joining);
        }
        members.extend(joining);
    }

    /// Leaves one type of each class in `bound`, and puts it for the others in `env`.
    fn apply(mut self, bound: &mut Vec<Tycon>, env: Env) -> Env {
        if self.merged.is_empty() {
            return env;
        }
        let mut realisation = Realisation::default();
        bound.retain(|old| {
            let new = self.current(old);
            if new != *old {
                realisation.insert(old, new.as_function());
            }
            new == *old
        });
        env.realise(&mut realisation)
    }
}

impl Checker<'_, '_> {
    /// What a declaration binds. Another name for a signature is the same signature.
    pub(super) fn named_signature(&mut self, sig: &Sig) -> Arc<Signature> {
        let SigKind::Name(name) = &sig.kind else { return self.signature(sig) };
        match self.resolve_name(Namespace::Signature, name) {
            Some(EnvEntry::Signature(signature)) => signature,
            _ => unknown(),
        }
    }

    /// Its bound types may be those of a signature that it names, so whatever opens it must rename them.
    pub(super) fn signature(&mut self, sig: &Sig) -> Arc<Signature> {
        match &sig.kind {
            SigKind::Name(_) => {
                let named = self.named_signature(sig);
                Arc::new(Signature::new(named.bound.clone(), Env::of_signature(&named)))
            }
            SigKind::Sig(specs) => {
                let was_partial = self.scope.is_partial;
                let mut specified =
                    Specified { start: self.scope.mark(), bound: Vec::new(), shared: Shared::default() };
                self.unnoted(|this| specs.iter().for_each(|spec| this.specification(spec, &mut specified)));
                let (env, count) = self.scope.leave_structure(specified.start);
                self.scope.is_partial = was_partial;
                if specified.bound.len() > MOST_BOUND {
                    self.error(sig.span, format!("this signature has more than {MOST_BOUND} types"));
                    return unknown();
                }
                if !self.has_room_for(count, sig.span) {
                    return unknown();
                }
                let env = specified.shared.apply(&mut specified.bound, env);
                Arc::new(Signature::new(specified.bound, env))
            }
            SigKind::Where(signature, clauses) => {
                let signature = self.signature(signature);
                Arc::new(self.where_types(&signature, clauses))
            }
        }
    }

    /// Rule 64, for all the clauses in one copy of the signature.
    fn where_types(&mut self, signature: &Signature, clauses: &[WhereType]) -> Signature {
        let mut open: FxHashSet<u64> = signature.bound.iter().map(|tycon| tycon.id).collect();
        let (datatypes, mut realisation) = (LazyCell::new(|| signature.env.datatypes()), Realisation::default());
        for WhereType { tyvars, name: path, ty } in clauses {
            let given = TypeDef::plain(tyvars.len(), self.ty_over(tyvars, ty));
            let owner = path.structures.iter().try_fold(signature.env.clone(), |env, step| env.structure(step));
            let Some(specified) = owner.and_then(|env| env.ty(&path.name)) else {
                if !signature.env.is_partial() {
                    self.error(path.span, format!("the signature has no type {}", spell(path)));
                }
                continue;
            };
            let specified = TypeDef::plain(specified.arity, realisation.apply(&specified.body));
            let complaint = match specified.as_tycon().filter(|tycon| open.contains(&tycon.id)) {
                None => "is already defined, so `where type` cannot define it".into(),
                Some(tycon) if tycon.arity != given.arity => format!("takes {}", count(tycon.arity, "argument")),
                Some(tycon) if tycon.equality() != Equality::Never && !self.types.admits_equality(&given.body) => {
                    format!("must admit equality, which {} does not", self.printer().ty(&given.body))
                }
                Some(tycon) if given.as_tycon().is_none() && datatypes.contains(&tycon.id) => {
                    format!("is a datatype, which {} is not", self.printer().ty(&given.body))
                }
                Some(tycon) => {
                    open.remove(&tycon.id);
                    realisation.insert(tycon, given.body);
                    continue;
                }
            };
            self.error(path.span, format!("the type {} {complaint}", spell(path)));
        }
        let bound: Vec<_> = signature.bound.iter().filter(|tycon| open.contains(&tycon.id)).cloned().collect();
        Signature::new(bound, signature.env.realise(&mut realisation))
    }

    fn specification(&mut self, spec: &Spec, specified: &mut Specified) {
        let before = self.scope.mark();
        match &spec.kind {
            SpecKind::Val(values) => self.bind_all(values, |this, (name, ty)| {
                (name, EnvEntry::Value(Value::variable(this.scheme(ty), Access::Absent)))
            }),
            SpecKind::Type { descriptions, is_equality } => {
                let equality = if *is_equality { Equality::IfArguments } else { Equality::Never };
                descriptions.iter().for_each(|description| self.type_description(description, equality, specified));
            }
            SpecKind::Datatype(datatypes) => specified.bound.extend(self.datatypes(datatypes, true)),
            SpecKind::Replicate(name, path) => {
                let definition = self.replica(path);
                self.bind_datatype(name, definition);
            }
            SpecKind::Exception(exceptions) => self.bind_all(exceptions, |this, (name, argument)| {
                let identity = this.unique_name("specified exception", &name.name);
                (name, EnvEntry::Value(this.exception(name, argument.as_ref(), &identity, None)))
            }),
            SpecKind::Structure(structures) => {
                let envs: Vec<_> =
                    structures.iter().map(|(name, sig)| self.nested(sig, Some(name), specified)).collect();
                structures.iter().zip(envs).for_each(|((name, _), env)| self.declare(name, EnvEntry::Structure(env)));
            }
            SpecKind::Include(sig) => {
                let env = self.nested(sig, None, specified);
                self.scope.open(&env);
            }
            SpecKind::SharingTypes(paths) => {
                let found = paths.iter().filter_map(|path| match self.specified(Namespace::Type, path, specified)? {
                    EnvEntry::Type(definition) => Some((spell(path), definition)),
                    _ => None,
                });
                let class = found.collect();
                self.share(class, spec.span, specified);
                return;
            }
            SpecKind::SharingStructures(paths) => return self.share_structures(paths, spec.span, specified),
        }
        let added = self.scope.leave(before);
        let mut twice =
            added.iter().filter(|it| self.scope.is_bound_since(specified.start, it.entry.namespace(), &it.name));
        if let Some(Bound { name, .. }) = twice.next() {
            self.error(spec.span, format!("{} is specified twice in this signature", quote(name)));
        }
        self.scope.extend(added);
    }

    /// Quantifies all of a type's variables.
    pub(super) fn scheme(&mut self, ty: &Ty) -> Scheme {
        let mut tyvars = Unguarded::default();
        tyvars.ty(ty, &[]);
        let parameters = tyvars.0.iter().map(|tyvar| tyvar.name.starts_with("''"));
        Scheme::new(parameters, self.ty_over(&tyvars.0, ty))
    }

    /// Each definition sees those before it, as the derived form in appendix A of the Definition has it.
    fn type_description(&mut self, description: &TypeDescription, equality: Equality, specified: &mut Specified) {
        let TypeDescription { tyvars, name, definition } = description;
        let body = match definition {
            Some(ty) => self.ty_over(tyvars, ty),
            None => {
                let tycon = self.new_tycon(name.name.clone(), tyvars.len(), equality, TyconKind::Specified);
                specified.bound.push(tycon.clone());
                tycon.as_function()
            }
        };
        self.declare(name, EnvEntry::Type(TypeDef::plain(tyvars.len(), body)));
    }

    /// A signature that becomes part of another, which then binds its types.
    fn nested(&mut self, sig: &Sig, name: Option<&Ident>, specified: &mut Specified) -> Env {
        let (signature, mut realisation) = (self.signature(sig), Realisation::default());
        if !self.has_room_for(signature.bound.len(), sig.span) {
            return Env::partial();
        }
        for old in signature.bound.iter() {
            let path = name.map_or(old.name.clone(), |name| format_smolstr!("{}.{}", name.name, old.name));
            let new = self.new_tycon(path, old.arity, old.equality(), TyconKind::Specified);
            realisation.insert(old, new.as_function());
            specified.bound.push(new);
        }
        if realisation.is_empty() { signature.env.clone() } else { signature.env.realise(&mut realisation) }
    }

    /// What a sharing constraint names, which must be among the specifications before it.
    fn specified(&mut self, namespace: Namespace, path: &Path, specified: &Specified) -> Option<EnvEntry> {
        let first = path.structures.first().map_or((namespace, &path.name), |name| (Namespace::Structure, name));
        let entry = self.resolve_path(namespace, path)?;
        if !self.scope.is_bound_since(specified.start, first.0, first.1) {
            self.error(
                path.span,
                format!("{} is not specified in this signature, so it cannot be shared", spell(path)),
            )
            .help("use `where type` to equate a type with one from outside");
            return None;
        }
        Some(entry)
    }

    /// Shares each type that two or more of the structures have at the same path.
    fn share_structures(&mut self, paths: &[Path], span: Span, specified: &mut Specified) {
        let found = paths.iter().filter_map(|path| match self.specified(Namespace::Structure, path, specified)? {
            EnvEntry::Structure(env) => Some((format!("{}.", path.name), env)),
            _ => None,
        });
        let all: Vec<_> = found.collect();
        self.share_components(&all, span, specified);
    }

    /// Each structure comes with the start of its components' paths. It is false after an error.
    fn share_components(&mut self, all: &[(String, Env)], span: Span, specified: &mut Specified) -> bool {
        let [(_, first), _, ..] = all else { return true };
        specified.note_bound();
        // Instances of one signature have their types in the same order.
        let columns = all.iter().map(|(_, env)| {
            let (signature, _, types) = first.beside(env).filter(|(signature, ..)| is_all_bound(signature))?;
            let is_shareable =
                |it: &&Tycon, own: &Tycon| it.arity == own.arity && specified.shared.ids.contains(&it.id);
            let tycons =
                types.iter().zip(&*signature.bound).map(|(ty, own)| as_tycon(ty).filter(|it| is_shareable(it, own)));
            tycons.collect::<Option<Vec<_>>>()
        });
        if let Some(columns) = columns.collect::<Option<Vec<_>>>() {
            (0..columns[0].len()).for_each(|row| specified.shared.unite(columns.iter().map(|column| column[row])));
            return true;
        }
        let (mut types, mut structures) = (Map::<Vec<_>>::default(), Map::<Vec<_>>::default());
        for (prefix, env) in all {
            for (name, definition) in &env.members().types {
                types.entry(name.clone()).or_default().push((quote(&format!("{prefix}{name}")), definition.clone()));
            }
            for (name, inner) in &env.members().structures {
                structures.entry(name.clone()).or_default().push((format!("{prefix}{name}."), inner.clone()));
            }
        }
        self.has_room_for(types.len() + structures.len(), span)
            && types.into_values().all(|class| class.len() < 2 || self.share(class, span, specified))
            && structures.values().all(|inner| self.share_components(inner, span, specified))
    }

    /// Rule 78: makes the types of a class one. It is false after an error.
    fn share(&mut self, class: Vec<(String, TypeDef)>, span: Span, specified: &mut Specified) -> bool {
        specified.note_bound();
        let mut tycons = Vec::new();
        for (name, definition) in &class {
            let complaint = match definition.as_tycon().filter(|tycon| specified.shared.ids.contains(&tycon.id)) {
                None => "is defined, so it cannot be shared",
                Some(tycon) if tycon.arity != class[0].1.arity => "takes a different number of arguments",
                Some(tycon) => {
                    tycons.push(tycon);
                    continue;
                }
            };
            self.error(span, format!("the type {name} {complaint}"));
            return false;
        }
        specified.shared.unite(tycons.into_iter());
        true
    }
}
