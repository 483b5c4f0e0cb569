//! Finds the [`Form`] in which the values of a type cross the border.

use std::hash::{Hash, Hasher};

use modc_plugin::Constructor;
use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use xxhash_rust::xxh3::Xxh3;

use super::{Case, Form, FormId, Twin, shared};
use crate::env::{Access, Con, Value, Variant};
use crate::types::{Base, Class, Equality, Head, Representation, Tycon, TyconInfo, Type};

/// A datatype may mention itself at ever larger types. Past this many of those it crosses as a handle.
const MOST_INSTANCES: usize = 200;

/// What typed code takes the untyped values for that stand in for its type variables.
pub fn untyped() -> Type {
    let info = TyconInfo::rigid(shared("value").digest(), "untyped".into(), 0, Equality::Always);
    Tycon::new(TyconInfo { representation: Representation::Other.into(), ..info }).as_function()
}

/// A datatype whose constructors are known.
pub struct Data {
    /// Of the structure that has it.
    pub path: Vec<SmolStr>,
    pub constructors: Vec<(Variant, Option<Type>)>,
}

/// The layout of a constructor or an exception and the type of its argument, unless a functor's argument decides those.
pub fn variant_of(value: &Value) -> Option<(Variant, Option<Type>)> {
    let Access::Constructor(con @ (Con::Data(..) | Con::Exception(_, None))) = &value.access else { return None };
    let argument = con.argument().and_then(|_| value.scheme.ty.without_alias().args().first().cloned());
    Some((con.variant()?.clone(), argument))
}

#[derive(Default)]
pub struct Describer {
    pub is_import: bool,
    /// By the id of each type.
    pub data: FxHashMap<u64, Data>,
    /// The types that an imported module implements, each with whether it admits equality.
    pub abstract_types: FxHashMap<u64, bool>,
    /// For each type variable of the value that is being described, whether it must admit equality.
    parameters: Vec<bool>,
    pub forms: Vec<Form>,
    by_digest: FxHashMap<u64, FormId>,
    /// By address. Each has whether it holds a type variable, and the node, so that its address is not used again.
    digests: FxHashMap<usize, (u64, bool, Type)>,
    instances: FxHashMap<u64, usize>,
    /// A type that hides the values of a type variable, which could then come back at another type.
    pub unchecked: Option<SmolStr>,
}

impl Describer {
    pub fn value(&mut self, parameters: &[bool], ty: &Type) -> FormId {
        if self.parameters != parameters {
            self.parameters = parameters.to_vec();
            self.by_digest.clear();
            self.instances.clear();
        }
        self.form(ty)
    }

    /// Two types of an offered structure have the same if they are equal once all variables are taken for untyped values.
    fn digest(&mut self, ty: &Type, names_variables: bool) -> (u64, bool) {
        let (ty, mut hasher) = (ty.without_alias(), Xxh3::new());
        let key = ty.address() + usize::from(names_variables);
        if let Some(&(digest, is_generic, _)) = self.digests.get(&key) {
            return (digest, is_generic);
        }
        let mut is_generic = matches!(ty.head(), Head::Parameter(_));
        std::mem::discriminant(ty.head()).hash(&mut hasher);
        match ty.head() {
            Head::Con(tycon) => tycon.id.hash(&mut hasher),
            Head::Record(labels) => labels.hash(&mut hasher),
            Head::Parameter(index) if names_variables => index.hash(&mut hasher),
            _ => {}
        }
        for arg in ty.args() {
            let (digest, holds_variable) = self.digest(arg, names_variables);
            digest.hash(&mut hasher);
            is_generic |= holds_variable;
        }
        self.digests.insert(key, (hasher.finish(), is_generic, ty.clone()));
        (hasher.finish(), is_generic)
    }

    fn form(&mut self, ty: &Type) -> FormId {
        let (ty, id) = (ty.without_alias(), self.forms.len());
        let digest = self.digest(ty, true).0;
        if let Some(&known) = self.by_digest.get(&digest) {
            return known;
        }
        self.by_digest.insert(digest, id);
        // A datatype may lead back to this place.
        self.forms.push(Form::Tuple(Vec::new()));
        self.forms[id] = match (ty.head(), Base::of(ty), ty.args()) {
            (Head::Parameter(index), ..) if self.is_import => Form::Sealed(*index),
            (Head::Parameter(index), ..) => {
                Form::Untyped { is_compared: self.parameters.get(*index as usize) == Some(&true) }
            }
            (Head::Function, _, [from, to]) => Form::Function(self.form(from), self.form(to)),
            (Head::Tuple, _, fields) => Form::Tuple(fields.iter().map(|field| self.form(field)).collect()),
            (Head::Record(labels), _, fields) => {
                Form::Record(labels.iter().cloned().zip(fields.iter().map(|field| self.form(field))).collect())
            }
            (_, Some(Base::List), [item]) => Form::List(self.form(item)),
            (_, Some(Base::Option), [item]) => Form::Option(self.form(item)),
            (_, Some(base), _) if Class::NUMBERS.contains(base) => Form::Scalar(base),
            (_, Some(base @ (Base::Char | Base::String | Base::Bool)), _) => Form::Scalar(base),
            _ => self.declared(ty),
        };
        id
    }

    fn declared(&mut self, ty: &Type) -> Form {
        let (id, name) = ty.tycon().map_or((0, "?".into()), |tycon| (tycon.id, tycon.name.clone()));
        let instances = self.instances.entry(id).or_default();
        *instances += 1;
        if let Some(Data { path, constructors }) = self.data.get(&id).filter(|_| *instances <= MOST_INSTANCES) {
            let (path, constructors) = (path.clone(), constructors.clone());
            let case = |((variant, argument), index): ((Variant, Option<Type>), u32)| {
                let untyped = self.twin(&path, (id, index), &variant, argument.as_ref());
                Case { typed: variant, argument: argument.map(|it| self.form(&it.substitute(ty.args()))), untyped }
            };
            return Form::Data(constructors.into_iter().zip(0..).map(case).collect());
        }
        let (digest, is_generic) = self.digest(ty, false);
        if self.is_import && is_generic {
            self.unchecked.get_or_insert(name.clone());
        }
        match self.abstract_types.get(&id) {
            Some(&is_compared) => Form::Untyped { is_compared },
            None if Base::of(ty) == Some(Base::Exn) => Form::Handle(exception_handle()),
            None => Form::Handle(Constructor::new(&shared(&format!("handle {digest:x}")), 0, &format!("<{name}>"), 1)),
        }
    }

    /// `place` is a number for the constructor's type, and its index there.
    pub fn twin(&self, path: &[SmolStr], place: (u64, u32), variant: &Variant, argument: Option<&Type>) -> Twin {
        if self.is_import {
            return Twin::Imported([path, std::slice::from_ref(&variant.name)].concat());
        }
        let fields = match argument.map(Type::without_alias) {
            Some(tuple) if *tuple.head() == Head::Tuple && tuple.args().len() > 1 => tuple.args().len(),
            other => usize::from(other.is_some()),
        };
        Twin::Declared(Constructor::new(&shared(&format!("data {:x}", place.0)), place.1, &variant.name, fields as u32))
    }
}

pub fn exception_handle() -> Constructor {
    Constructor::new(&shared("handle exn"), 0, "<exn>", 1)
}
