//! Signature matching (section 5.6 of the Definition).
//!
//! The structure's types give a realisation of those that the signature binds. Each specification, so realised, is then
//! checked against the structure, and the result takes its types from the signature and its values from the structure.
//!
//! A structure that is already an instance of the signature has all its components, so only the types are compared.

use std::sync::Arc;

use modc_source::report::{count, enumerate, quote};
use rustc_hash::FxHashSet;
use smol_str::{SmolStr, format_smolstr};

use super::mismatch::{Mismatch, is_arbitrary};
use super::{Checker, TyconKind};
use crate::Namespace;
use crate::default_types::Side;
use crate::env::{Access, Directory, Env, Location, Signature, Status, TypeDef, Value, as_tycon};
use crate::error_context::{Component, Subject};
use crate::foreign::Hidden;
use crate::syntax::ast::{Span, Symbol};
use crate::types::{Clash, Dependence, Equality, Head, Realisation, Representation, Tycon, TyconInfo, Type};

struct Matching {
    span: Span,
    /// The bound types that have not been found yet.
    open: FxHashSet<u64>,
    actual: Realisation,
    /// The substructure at hand.
    structures: Vec<Symbol>,
    /// What the structure does not have, each with its noun. One error names them all.
    lacking: Vec<(&'static str, Component)>,
}

/// How many of those it names.
const MOST_LACKING: usize = 8;

impl Matching {
    fn component(&self, namespace: Namespace, name: &Symbol) -> Component {
        Component { structures: self.structures.clone(), namespace, name: name.clone() }
    }

    fn path(&self, name: &Symbol) -> String {
        quote(&self.structures.iter().chain([name]).map(Symbol::as_str).collect::<Vec<_>>().join("."))
    }
}

impl Checker<'_, '_> {
    pub(super) fn ascribe(&mut self, actual: &Env, signature: &Signature, is_opaque: bool, span: Span) -> Env {
        let (found, location) = self.match_signature(actual, signature, span);
        let mut shown = if is_opaque { self.abstraction(signature, &found, span) } else { found };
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
        let mut matching =
            Matching { span, open, actual: Realisation::default(), structures: Vec::new(), lacking: Vec::new() };
        self.find_types(&signature.env, actual, &mut matching);
        for missing in signature.bound.iter().filter(|tycon| matching.open.contains(&tycon.id)) {
            matching.actual.insert(missing, Type::error());
        }
        let location = self.thin(&signature.env, actual, &mut matching);
        if !matching.lacking.is_empty() {
            self.report_lacking(matching.lacking, span);
        }
        (matching.actual, location)
    }

    /// A new type for each that the signature binds.
    fn abstraction(&mut self, signature: &Signature, actual: &Realisation, span: Span) -> Realisation {
        let (mut realisation, in_library) = (Realisation::default(), self.imports.in_library);
        for old in signature.bound.iter() {
            let hides = actual.get(old).cloned().unwrap_or_else(Type::error);
            let is_by_identity =
                in_library && old.equality() == Equality::IfArguments && hides.always_admits_equality();
            let equality = if is_by_identity { Equality::Always } else { old.equality() };
            let kind = TyconKind::Rigid(self.types.representation(&hides));
            let new = self.new_tycon(self.path_to(&old.name), old.arity, equality, kind);
            Hidden::of(&hides).into_iter().for_each(|it| _ = new.hidden.set(it));
            Dependence::Abstract { hides, in_library }.pruned().into_iter().for_each(|it| _ = new.dependence.set(it));
            realisation.insert(old, new.as_function());
        }
        self.probe_origin(realisation.images(), span, || "made abstract by this signature".into());
        realisation
    }

    /// The message for a component that does not meet its specification, with a context that leads to the places of
    /// both.
    fn unmatched(&mut self, matching: &Matching, namespace: Namespace, name: &Symbol, complaint: &str) -> String {
        let noun = if namespace == Namespace::Type { "the type " } else { "" };
        let message = format!("{MISMATCH}: {noun}{} {complaint}", matching.path(name));
        self.note_context(matching.span, &message, Some(Subject::Unmatched(matching.component(namespace, name))));
        message
    }

    fn refuse_component(&mut self, matching: &Matching, namespace: Namespace, name: &Symbol, complaint: &str) {
        let message = self.unmatched(matching, namespace, name, complaint);
        self.error(matching.span, message);
    }

    /// The same where two types differ.
    fn refuse_types(&mut self, matching: &Matching, namespace: Namespace, name: &Symbol, mismatch: Mismatch) {
        let Mismatch { should, has, help, namesakes, .. } = mismatch;
        let complaint = match namespace {
            Namespace::Type => format!("should be {should}, but is {has}"),
            _ => format!("should have type {should}, but has type {has}"),
        };
        let message = self.unmatched(matching, namespace, name, &complaint);
        self.note_context(matching.span, &message, namesakes.map(Subject::namesakes));
        self.error(matching.span, message).maybe_help((!help.is_empty()).then(|| help.join("\n")));
    }

    fn report_lacking(&mut self, lacking: Vec<(&str, Component)>, span: Span) {
        let path = |it: &Component| quote(&[&it.structures[..], std::slice::from_ref(&it.name)].concat().join("."));
        let complaint = match &lacking[..] {
            [(noun, only)] => format!("it has no {noun} {}", path(only)),
            _ => {
                let all: Vec<_> = lacking.iter().map(|(noun, it)| format!("the {noun} {}", path(it))).collect();
                format!("it lacks {}", enumerate(&all, MOST_LACKING))
            }
        };
        let (message, named) = (format!("{MISMATCH}: {complaint}"), lacking.into_iter().take(MOST_LACKING));
        self.note_context(span, &message, Some(Subject::Lacking(named.map(|(_, it)| it).collect())));
        self.error(span, message);
    }

    fn find_types(&mut self, wanted: &Env, actual: &Env, matching: &mut Matching) {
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
                matching.structures.push(name.clone());
                self.find_types(inner, &actual, matching);
                matching.structures.pop();
            }
        }
        for (name, specified) in &wanted.types {
            let found = actual.ty(name).filter(|found| found.arity == specified.arity);
            let (Some(tycon), Some(found)) = (specified.as_tycon(), found) else { continue };
            if !matching.open.remove(&tycon.id) {
                continue;
            }
            if tycon.equality() != Equality::Never && !self.types.admits_equality(&found.body) {
                let shown = self.printer().ty(found.body.without_alias());
                self.refuse_component(
                    matching,
                    Namespace::Type,
                    name,
                    &format!("must admit equality, but it is {shown}"),
                );
            }
            matching.actual.insert(tycon, found.body.clone());
        }
    }

    fn thin(&mut self, wanted: &Env, actual: &Env, matching: &mut Matching) -> Location {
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
        let lack = |this: &mut Self, matching: &mut Matching, noun, namespace, name: &Symbol| {
            if !actual.is_partial() && !this.imports.excuse_missing() {
                matching.lacking.push((noun, matching.component(namespace, name)));
            }
        };
        // The constructors of a type that has been reported are no further errors.
        let mut excused = FxHashSet::default();
        for (name, specified) in &wanted.types {
            let found = actual.ty(name);
            if !found.as_ref().is_some_and(|found| self.match_type(specified, found, name, matching)) {
                excused.extend(specified.constructors.iter().map(|(name, _)| name));
            }
            if found.is_none() {
                lack(self, matching, "type", Namespace::Type, name);
            }
            // The signature cannot do without it.
            self.uses.mark(actual.definition(Namespace::Type, name));
        }
        for (name, inner) in &wanted.structures {
            let found = actual.structure(name).unwrap_or_else(|| {
                lack(self, matching, "structure", Namespace::Structure, name);
                Env::partial()
            });
            matching.structures.push(name.clone());
            result.structures.insert(name.clone(), self.thin(inner, &found, matching));
            matching.structures.pop();
        }
        result.values.reserve(wanted.values.len());
        for (name, specified) in wanted.values.iter().filter(|(name, _)| !excused.contains(name)) {
            let Some(found) = actual.value(name) else {
                lack(self, matching, noun(specified.status), Namespace::Value, name);
                continue;
            };
            let value = Value { scheme: specified.scheme.realise(&mut matching.actual), ..specified.clone() };
            let access = self.match_value(&value, &found, name, matching);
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

    /// It is false if it reports an error.
    fn match_type(&mut self, specified: &TypeDef, found: &TypeDef, name: &Symbol, matching: &mut Matching) -> bool {
        let wanted = matching.actual.apply(&specified.body);
        let complaint = if *found.body.head() == Head::Error {
            return true;
        } else if specified.arity != found.arity {
            format!("should take {}, but takes {}", count(specified.arity, "argument"), found.arity)
        } else if let Err(clash) = self.types.unify(&wanted, &found.body) {
            // As types of their own, the parameters get the same names on both sides.
            let parameters: Vec<Type> = (0..found.arity).map(|index| self.arbitrary(index, false)).collect();
            let both = [&wanted, &found.body].map(|ty| ty.without_alias().substitute(&parameters));
            let mismatch = self.mismatch(both.each_ref(), both.clone().map(Into::into).each_ref(), &clash);
            self.refuse_types(matching, Namespace::Type, name, mismatch);
            return false;
        } else if specified.constructors.is_empty() {
            return true;
        } else if found.constructors.is_empty() {
            "should be a datatype".into()
        } else {
            match [only_in(specified, found), only_in(found, specified)] {
                [None, None] => return true,
                [Some(missing), None] => format!("lacks {missing}"),
                [None, Some(extra)] => format!("should not have {extra}"),
                [Some(missing), Some(extra)] => format!("lacks {missing}, and should not have {extra}"),
            }
        };
        self.refuse_component(matching, Namespace::Type, name, &complaint);
        false
    }

    /// Gives the value's access, if it is of the right sort.
    fn match_value(&mut self, wanted: &Value, found: &Value, name: &Symbol, matching: &Matching) -> Option<Access> {
        if found.is_faulty() {
            return None;
        } else if wanted.status != Status::Variable && wanted.status != found.status {
            let complaint = format!("is not declared as the {} that is specified", noun(wanted.status));
            self.refuse_component(matching, Namespace::Value, name, &complaint);
            return None;
        }
        if let Access::Overloaded(..) = found.access {
            self.refuse_component(matching, Namespace::Value, name, "is overloaded, which a signature cannot specify");
            return None;
        }
        let parameters = wanted.scheme.parameters.iter().enumerate();
        let arbitrary: Vec<Type> = parameters.map(|(index, equality)| self.arbitrary(index, *equality)).collect();
        let instance = self.instantiate(&found.scheme, matching.span);
        let specified = wanted.scheme.ty.substitute(&arbitrary);
        let Err(clash) = self.types.unify(&specified, &instance) else { return Some(found.access.clone()) };
        // An operator is lowered by the type of its use, which must therefore be its own.
        if !matches!(found.access, Access::Operator(_))
            && let Some(conversion) = self.coercion(&specified, &instance)
        {
            return Some(conversion.around(&found.access, Side::Library));
        }
        let mut mismatch = self.mismatch([&specified, &instance], [&wanted.scheme, &found.scheme], &clash);
        let why = match &clash {
            Clash::DeclaredLater(tycon) if is_arbitrary(&tycon.as_function()) => {
                Some("it is not polymorphic: only a value, such as a function or a constructor, can be")
            }
            Clash::NoEquality(ty) if is_arbitrary(self.types.follow(ty)) => {
                Some("it compares values with `=`, so the specification needs an equality variable such as `''a`")
            }
            _ => mismatch.is_too_special.then_some("its type is less general than the specified one"),
        };
        why.into_iter().for_each(|why| mismatch.help = vec![why.to_owned()]);
        self.refuse_types(matching, Namespace::Value, name, mismatch);
        None
    }

    /// A type of which nothing is known, to stand for the variable of a specification that has this index.
    fn arbitrary(&mut self, index: usize, has_equality: bool) -> Type {
        let (born, equality) = (self.types.tick(), if has_equality { Equality::Always } else { Equality::Never });
        let name =
            format_smolstr!("{}{}", if has_equality { "''" } else { "'" }, char::from(b'a' + (index % 26) as u8));
        let info = TyconInfo { is_arbitrary: true, ..TyconInfo::rigid(u64::MAX - u64::from(born), name, 0, equality) };
        Tycon::new(TyconInfo { representation: Representation::Any.into(), born, ..info }).as_function()
    }
}

const MISMATCH: &str = "the structure does not match the signature";

/// Names the constructors that only the first has.
fn only_in(first: &TypeDef, second: &TypeDef) -> Option<String> {
    let others: FxHashSet<&Symbol> = second.constructors.iter().map(|(name, _)| name).collect();
    let names = first.constructors.iter().filter(|(name, _)| !others.contains(name));
    let names: Vec<String> = names.map(|(name, _)| quote(name)).collect();
    let plural = if names.len() > 1 { "s" } else { "" };
    (!names.is_empty()).then(|| format!("the constructor{plural} {}", enumerate(&names, MOST_LACKING)))
}

fn noun(status: Status) -> &'static str {
    match status {
        Status::Variable => "value",
        Status::Constructor => "constructor",
        Status::Exception => "exception",
    }
}
