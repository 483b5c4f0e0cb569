//! Signatures and specifications.

use std::cell::LazyCell;
use std::sync::Arc;

use modc_ir::report::{count, quote};
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::format_smolstr;

use super::lexical::{Bound, Mark};
use super::lookup::spell;
use super::tyvars::Unguarded;
use super::{Checker, TyconKind};
use crate::Namespace;
use crate::env::{Access, Entry, Env, Signature, TypeDef, Value};
use crate::syntax::ast::{Ident, Path, Sig, SigKind, Span, Spec, SpecKind, Symbol, Ty, TypeDescription, WhereType};
use crate::types::{Equality, Realisation, Scheme, Tycon};

/// A signature that names another twice is twice as large. The largest in MLton's source has 164,222 components.
const LARGEST_SIGNATURE: usize = 1_000_000;

/// Stands for a signature that has been reported.
fn unknown() -> Arc<Signature> {
    Arc::new(Signature { bound: Vec::new(), env: Env::partial(), home: None })
}

/// The specifications of one `sig`, so far. They are in scope from `start` on.
struct Specified {
    start: Mark,
    bound: Vec<Tycon>,
    shared: Shared,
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
    /// Its bound types may be those of a signature that it names, so whatever opens it must rename them.
    pub(super) fn signature(&mut self, sig: &Sig) -> Arc<Signature> {
        match &sig.kind {
            SigKind::Name(name) => match self.resolve(Namespace::Signature, &name.name, name.span) {
                Some(Entry::Signature(signature)) => signature,
                _ => unknown(),
            },
            SigKind::Sig(specs) => {
                let was_partial = self.scope.is_partial;
                let mut specified =
                    Specified { start: self.scope.mark(), bound: Vec::new(), shared: Shared::default() };
                self.unnoted(|this| specs.iter().for_each(|spec| this.specification(spec, &mut specified)));
                let env = self.scope.leave_structure(specified.start);
                self.scope.is_partial = was_partial;
                if env.fit(LARGEST_SIGNATURE).is_none() {
                    self.error(sig.span, format!("this signature has more than {LARGEST_SIGNATURE} components"));
                    return unknown();
                }
                if !self.has_room_for(&env, sig.span) {
                    return unknown();
                }
                let env = Arc::new(specified.shared.apply(&mut specified.bound, env));
                Arc::new(Signature { bound: specified.bound, env, home: None })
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
            let Some(Entry::Type(specified)) = signature.env.find_path(&path.structures, Namespace::Type, &path.name)
            else {
                if !signature.env.is_partial {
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
        let bound = signature.bound.iter().filter(|tycon| open.contains(&tycon.id)).cloned().collect();
        Signature { bound, env: Arc::new(signature.env.realise(&mut realisation)), home: None }
    }

    fn specification(&mut self, spec: &Spec, specified: &mut Specified) {
        let before = self.scope.mark();
        match &spec.kind {
            SpecKind::Val(values) => self.bind_all(values, |this, (name, ty)| {
                (name, Entry::Value(Value::variable(this.scheme(ty), Access::Absent)))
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
                (name, Entry::Value(this.exception(name, argument.as_ref(), &identity, None)))
            }),
            SpecKind::Structure(structures) => {
                let envs: Vec<_> =
                    structures.iter().map(|(name, sig)| self.nested(sig, Some(name), specified)).collect();
                structures.iter().zip(envs).for_each(|((name, _), env)| self.declare(name, Entry::Structure(env)));
            }
            SpecKind::Include(sig) => {
                let env = self.nested(sig, None, specified);
                self.scope.open(&env);
            }
            SpecKind::SharingTypes(paths) => {
                let found = paths.iter().filter_map(|path| match self.specified(Namespace::Type, path, specified)? {
                    Entry::Type(definition) => Some((spell(path), definition)),
                    _ => None,
                });
                let class = found.collect();
                return self.share(vec![class], spec.span, specified);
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
                let tycon = self.new_tycon(name.name.clone(), tyvars.len(), equality, TyconKind::Flexible);
                specified.bound.push(tycon.clone());
                tycon.as_function()
            }
        };
        self.scope.bind(name.name.clone(), Entry::Type(TypeDef::plain(tyvars.len(), body)));
    }

    /// A signature that becomes part of another, which then binds its types.
    fn nested(&mut self, sig: &Sig, name: Option<&Ident>, specified: &mut Specified) -> Arc<Env> {
        let (signature, mut realisation) = (self.signature(sig), Realisation::default());
        for old in &signature.bound {
            let path = name.map_or(old.name.clone(), |name| format_smolstr!("{}.{}", name.name, old.name));
            let new = self.new_tycon(path, old.arity, old.equality(), TyconKind::Flexible);
            realisation.insert(old, new.as_function());
            specified.bound.push(new);
        }
        if realisation.is_empty() { signature.env.clone() } else { Arc::new(signature.env.realise(&mut realisation)) }
    }

    /// What a sharing constraint names, which must be among the specifications before it.
    fn specified(&mut self, namespace: Namespace, path: &Path, specified: &Specified) -> Option<Entry> {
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
        let mut classes = crate::env::Map::<Vec<(String, TypeDef)>>::default();
        for path in paths {
            let Some(Entry::Structure(env)) = self.specified(Namespace::Structure, path, specified) else { continue };
            let mut work: Vec<(Symbol, &Env)> = vec![(Symbol::default(), &env)];
            while let Some((prefix, env)) = work.pop() {
                for (name, definition) in &env.types {
                    let shown = quote(&format!("{}.{prefix}{name}", path.name));
                    classes.entry(format_smolstr!("{prefix}{name}")).or_default().push((shown, definition.clone()));
                }
                work.extend(env.structures.iter().map(|(name, inner)| (format_smolstr!("{prefix}{name}."), &**inner)));
            }
        }
        self.share(classes.into_values().filter(|class| class.len() > 1).collect(), span, specified);
    }

    /// Rule 78: makes the types of each class one.
    fn share(&mut self, classes: Vec<Vec<(String, TypeDef)>>, span: Span, specified: &mut Specified) {
        let Specified { bound, shared, .. } = specified;
        shared.ids.extend(bound[shared.ids.len()..].iter().map(|tycon| tycon.id));
        for class in classes {
            let mut tycons: Vec<Tycon> = Vec::new();
            for (name, definition) in &class {
                let tycon = definition.as_tycon().filter(|tycon| shared.ids.contains(&tycon.id));
                let complaint = match tycon.map(|tycon| shared.current(tycon)) {
                    None => "is defined, so it cannot be shared",
                    Some(tycon) if tycon.arity != class[0].1.arity => "takes a different number of arguments",
                    Some(tycon) => {
                        tycons.push(tycon);
                        continue;
                    }
                };
                self.error(span, format!("the type {name} {complaint}"));
                return;
            }
            // The one that stays admits equality if any does.
            let Some(kept) = tycons.iter().rev().max_by_key(|tycon| tycon.equality()).cloned() else { continue };
            tycons.into_iter().for_each(|old| shared.merge(old, &kept));
        }
    }
}
