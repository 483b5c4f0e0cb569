//! Signature matching (section 5.6 of the Definition).
//!
//! The structure's types give a realisation of those that the signature binds. Each specification, so realised, is then
//! checked against the structure, and the result takes its types from the signature and its values from the structure.
//!
//! A structure that is already an instance of the signature has all its components, so only the types are compared.

use std::sync::Arc;

use modc_ir::report::{count, quote};
use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use super::{Checker, TyconKind, explain};
use crate::Namespace;
use crate::default_types::Side;
use crate::env::{Access, Directory, Env, Location, Signature, Status, TypeDef, Value, as_tycon};
use crate::foreign::Hidden;
use crate::syntax::ast::Span;
use crate::types::{Equality, Head, Realisation, Recipe, Representation, Tycon, TyconInfo, Type};

struct Matching {
    span: Span,
    /// The bound types that have not been found yet.
    open: FxHashSet<u64>,
    actual: Realisation,
}

impl Checker<'_, '_> {
    pub(super) fn ascribe(&mut self, actual: &Env, signature: &Signature, is_opaque: bool, span: Span) -> Env {
        let (found, location) = self.match_signature(actual, signature, span);
        let mut shown = if is_opaque { self.abstraction(signature, &found) } else { found };
        signature.env.realise(&mut shown).at(location)
    }

    /// Gives the structure's types for those that the signature binds, and where the values are that it specifies.
    pub(super) fn match_signature(
        &mut self,
        actual: &Env,
        signature: &Signature,
        span: Span,
    ) -> (Realisation, Location) {
        let open = signature.bound.iter().map(|tycon| tycon.id).collect();
        let mut matching = Matching { span, open, actual: Realisation::default() };
        self.find_types(&signature.env, actual, "", &mut matching);
        for missing in signature.bound.iter().filter(|tycon| matching.open.contains(&tycon.id)) {
            matching.actual.insert(missing, Type::error());
        }
        let location = self.thin(&signature.env, actual, "", &mut matching);
        (matching.actual, location)
    }

    /// A new type for each that the signature binds.
    fn abstraction(&mut self, signature: &Signature, actual: &Realisation) -> Realisation {
        let (mut realisation, in_library) = (Realisation::default(), self.imports.in_library);
        for old in signature.bound.iter() {
            let hides = actual.get(old).cloned().unwrap_or_else(Type::error);
            let is_by_identity =
                in_library && old.equality() == Equality::IfArguments && hides.always_admits_equality();
            let equality = if is_by_identity { Equality::Always } else { old.equality() };
            let kind = TyconKind::Rigid(self.types.representation(&hides));
            let new = self.new_tycon(self.path_to(&old.name), old.arity, equality, kind);
            Hidden::of(&hides).into_iter().for_each(|it| _ = new.hidden.set(it));
            Recipe::Abstract { hides, in_library }.pruned().into_iter().for_each(|it| _ = new.recipe.set(it));
            realisation.insert(old, new.as_function());
        }
        realisation
    }

    fn mismatch(&mut self, span: Span, complaint: String) -> modc_ir::report::Reported<'_> {
        self.error(span, format!("the structure does not match the signature: {complaint}"))
    }

    fn find_types(&mut self, wanted: &Env, actual: &Env, prefix: &str, matching: &mut Matching) {
        if matching.open.is_empty() {
            return;
        }
        if let Some((signature, specified, found)) = wanted.beside(actual) {
            let pairs = specified.iter().zip(found).zip(signature.bound.iter());
            let pairs = pairs.filter_map(|((specified, found), own)| {
                Some((as_tycon(specified).filter(|it| it.arity == own.arity && matching.open.contains(&it.id))?, found))
            });
            let pairs: Vec<_> = pairs.collect();
            // Otherwise the long way finds the type's path for the message.
            if pairs.iter().all(|(tycon, ty)| tycon.equality() == Equality::Never || self.types.admits_equality(ty)) {
                let pairs = pairs.into_iter().filter(|(tycon, _)| matching.open.remove(&tycon.id));
                return pairs.for_each(|(tycon, ty)| matching.actual.insert(tycon, ty.clone()));
            }
        }
        let wanted = wanted.members();
        if !self.has_room_for(wanted.structures.len(), matching.span) {
            return;
        }
        // An abbreviation of a type in a substructure comes after that substructure.
        for (name, inner) in &wanted.structures {
            if let Some(actual) = actual.structure(name) {
                self.find_types(inner, &actual, &format!("{prefix}{name}."), matching);
            }
        }
        for (name, specified) in &wanted.types {
            let found = actual.ty(name).filter(|found| found.arity == specified.arity);
            let (Some(tycon), Some(found)) = (specified.as_tycon(), found) else { continue };
            if !matching.open.remove(&tycon.id) {
                continue;
            }
            if tycon.equality() != Equality::Never && !self.types.admits_equality(&found.body) {
                let (path, shown) = (quote(&format!("{prefix}{name}")), self.printer().ty(found.body.without_alias()));
                self.mismatch(matching.span, format!("the type {path} must admit equality, but it is {shown}"));
            }
            matching.actual.insert(tycon, found.body.clone());
        }
    }

    fn thin(&mut self, wanted: &Env, actual: &Env, prefix: &str, matching: &mut Matching) -> Location {
        if let Some((_, specified, found)) = wanted.beside(actual)
            && specified
                .iter()
                .zip(found)
                .all(|(it, found)| self.types.unify(&matching.actual.apply(it), found).is_ok())
        {
            return actual.whereabouts();
        }
        let (wanted, mut result) = (wanted.members(), Directory::default());
        if !self.has_room_for(wanted.count(), matching.span) {
            return Location::Directory(Arc::new(result));
        }
        let path = |name: &str| quote(&format!("{prefix}{name}"));
        let lack = |this: &mut Self, span: Span, noun: &str, name: &str| {
            if !actual.is_partial() && !this.imports.excuse_missing() {
                this.mismatch(span, format!("it has no {noun} {}", path(name)));
            }
        };
        for (name, specified) in &wanted.types {
            match actual.ty(name) {
                Some(found) => self.match_type(specified, &found, || path(name), matching),
                None => lack(self, matching.span, "type", name),
            }
            // The signature cannot do without it.
            self.uses.mark(actual.definition(Namespace::Type, name));
        }
        for (name, inner) in &wanted.structures {
            let found = actual.structure(name).unwrap_or_else(|| {
                lack(self, matching.span, "structure", name);
                Env::partial()
            });
            result.structures.insert(name.clone(), self.thin(inner, &found, &format!("{prefix}{name}."), matching));
        }
        result.values.reserve(wanted.values.len());
        for (name, specified) in &wanted.values {
            let Some(found) = actual.value(name) else {
                lack(self, matching.span, noun(specified.status), name);
                continue;
            };
            let value = Value { scheme: specified.scheme.realise(&mut matching.actual), ..specified.clone() };
            let access = self.match_value(&value, &found, || path(name), matching.span);
            result.values.extend(access.map(|access| (name.clone(), access)));
        }
        if actual.has_definitions() {
            let structures = wanted.structures.keys().map(|name| (Namespace::Structure, name));
            let keys = structures.chain(wanted.values.keys().map(|name| (Namespace::Value, name)));
            let noted = |(space, name): (_, &SmolStr)| Some(((space, name.clone()), actual.definition(space, name)?));
            result.definitions.extend(keys.filter_map(noted));
        }
        Location::Directory(Arc::new(result))
    }

    fn match_type(&mut self, specified: &TypeDef, found: &TypeDef, path: impl Fn() -> String, matching: &mut Matching) {
        let wanted = matching.actual.apply(&specified.body);
        let names =
            |definition: &TypeDef| definition.constructors.iter().map(|it| it.0.clone()).collect::<FxHashSet<_>>();
        let complaint = if *found.body.head() == Head::Error {
            return;
        } else if specified.arity != found.arity {
            format!("should take {}, but takes {}", count(specified.arity, "argument"), found.arity)
        } else if self.types.unify(&wanted, &found.body).is_err() {
            // As variables, the parameters get the same names on both sides.
            let parameters: Vec<Type> = (0..found.arity).map(|_| self.types.fresh()).collect();
            let mut printer = self.printer();
            let [should, is] = [&wanted, &found.body].map(|ty| printer.ty(&ty.without_alias().substitute(&parameters)));
            format!("should be {should}, but is {is}")
        } else if specified.constructors.is_empty() {
            return;
        } else if found.constructors.is_empty() {
            "should be a datatype".into()
        } else {
            let (wanted, has) = (names(specified), names(found));
            match wanted.symmetric_difference(&has).min() {
                Some(name) if has.contains(name) => format!("has a constructor {} that is not specified", quote(name)),
                Some(name) => format!("has no constructor {}", quote(name)),
                None => return,
            }
        };
        self.mismatch(matching.span, format!("the type {} {complaint}", path()));
    }

    /// Gives the value's access, if it is of the right sort.
    fn match_value(&mut self, wanted: &Value, found: &Value, path: impl Fn() -> String, span: Span) -> Option<Access> {
        if wanted.status != Status::Variable && wanted.status != found.status {
            self.mismatch(span, format!("{} is not declared as the {} that is specified", path(), noun(wanted.status)));
            return None;
        }
        if let Access::Overloaded(..) = found.access {
            self.mismatch(span, format!("{} is overloaded, which a signature cannot specify", path()));
            return None;
        }
        let arbitrary: Vec<Type> = wanted.scheme.parameters.iter().map(|equality| self.arbitrary(*equality)).collect();
        let instance = self.instantiate(&found.scheme, span);
        let specified = wanted.scheme.ty.substitute(&arbitrary);
        if let Err(clash) = self.types.unify(&specified, &instance) {
            // An operator is lowered by the type of its use, which must therefore be its own.
            if !matches!(found.access, Access::Operator(_))
                && let Some(conversion) = self.coercion(&specified, &instance)
            {
                return Some(conversion.around(&found.access, Side::Library));
            }
            let mut printer = self.printer();
            let (should, has) = (printer.scheme(&wanted.scheme), printer.scheme(&found.scheme));
            let help = match explain(&mut printer, &clash) {
                Some(help) if help.contains(ARBITRARY) => {
                    Some("its type is less general than the specified one".into())
                }
                help => help,
            };
            self.mismatch(span, format!("{} should have type {should}, but has type {has}", path())).maybe_help(help);
            return None;
        }
        Some(found.access.clone())
    }

    /// A type of which nothing is known, to stand for a variable of a specification.
    fn arbitrary(&mut self, has_equality: bool) -> Type {
        let (born, equality) = (self.types.tick(), if has_equality { Equality::Always } else { Equality::Never });
        let info = TyconInfo::rigid(u64::MAX - u64::from(born), SmolStr::new_static(ARBITRARY), 0, equality);
        Tycon::new(TyconInfo { representation: Representation::Any.into(), born, ..info }).as_function()
    }
}

const ARBITRARY: &str = "<any type>";

fn noun(status: Status) -> &'static str {
    match status {
        Status::Variable => "value",
        Status::Constructor => "constructor",
        Status::Exception => "exception",
    }
}
