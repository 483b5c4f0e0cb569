//! The initial basis: the names that mean something before any file, even of the Basis Library, has been read.

use std::sync::Arc;

use modc_plugin::{Builtin, Constructor, Name};

use crate::Namespace;
use crate::env::{Access, Con, EnvEntry, Passing, Status, TypeDef, Value, Variant};
use crate::library::{Attributes, Declaration, Kind};
use crate::operator::Operator;
use crate::syntax::ast::Symbol;
use crate::types::{Base, Scheme, Type};

const UNIT: &str = "unit";

/// Each with its type, and whether even `basis-none.mlb` has it.
const CONSTRUCTORS: [(&str, Base, bool); 12] = [
    ("true", Base::Bool, true),
    ("false", Base::Bool, true),
    ("nil", Base::List, true),
    ("::", Base::List, true),
    ("NONE", Base::Option, false),
    ("SOME", Base::Option, false),
    ("ref", Base::Ref, true),
    ("Match", Base::Exn, true),
    ("Bind", Base::Exn, true),
    ("Overflow", Base::Exn, true),
    ("Div", Base::Exn, false),
    ("Subscript", Base::Exn, false),
];

/// What [`find`] gives to every file. Naming the Basis Library again brings back any that were hidden.
pub(crate) fn declarations() -> impl Iterator<Item = Declaration<'static>> {
    let types = Base::public().map(|base| (Kind::Type, base.name(), base != Base::Option));
    let constructors = CONSTRUCTORS.map(|(name, base, is_bare)| {
        (if base == Base::Exn { Kind::Exception } else { Kind::Constructor }, name, is_bare)
    });
    let operators = Operator::all().map(|operator| match operator {
        Operator::Equal | Operator::NotEqual => (Kind::Equality, operator.name(), true),
        _ => (Kind::Overloaded, operator.name(), false),
    });
    let all = [(Kind::Type, UNIT, true)].into_iter().chain(types).chain(constructors).chain(operators);
    all.map(|(kind, name, is_bare)| Declaration {
        kind,
        name,
        attributes: Attributes { is_bare, ..Attributes::default() },
    })
}

pub(crate) fn find(namespace: Namespace, name: &str, in_library: bool) -> Option<EnvEntry> {
    match namespace {
        Namespace::Type if name == UNIT => Some(EnvEntry::Type(TypeDef::plain(0, Type::tuple([])))),
        Namespace::Type if in_library && let Some(ty) = Base::sized(name) => {
            Some(EnvEntry::Type(TypeDef::plain(0, ty)))
        }
        Namespace::Type => Base::named(name, in_library)
            .map(|base| EnvEntry::Type(TypeDef::new(base.arity(), base.ty(), constructors(base).into()))),
        Namespace::Value => value(name).map(EnvEntry::Value),
        _ => None,
    }
}

fn value(name: &str) -> Option<Value> {
    let base = match CONSTRUCTORS.into_iter().find(|(known, ..)| *known == name) {
        Some((_, Base::Exn, _)) => {
            let variant = Variant { name: name.into(), constructor: Some(exception(name)), argument: None };
            let access = Access::Constructor(Con::Exception(variant, None));
            return Some(Value { scheme: Base::Exn.ty().into(), status: Status::Exception, access });
        }
        Some((_, base, _)) => base,
        // Each use of an operator makes its own type.
        None => return Some(Value::variable(Type::error().into(), Access::Operator(Operator::named(name)?))),
    };
    constructors(base).into_iter().find(|(known, _)| known == name).map(|(_, value)| value)
}

/// One of the built-in exceptions. Primitive operations raise three of them.
pub(crate) fn exception(name: &str) -> Constructor {
    match name {
        "Overflow" => Builtin::Overflow.into(),
        "Div" => Builtin::DivideByZero.into(),
        "Subscript" => Builtin::OutOfBounds.into(),
        _ => Constructor::new(&Name::new(Name::LIBRARY, name), 0, name, 0),
    }
}

/// `nil` and `::`.
pub(crate) fn list_constructors() -> [Con; 2] {
    two_variants(("nil", Builtin::Nil), ("::", Builtin::Cons), Passing::Fields(2))
}

fn two_variants(empty: (&str, Builtin), full: (&str, Builtin), passing: Passing) -> [Con; 2] {
    let variant = |(name, builtin): (&str, Builtin), argument| Variant {
        name: name.into(),
        constructor: Some(builtin.into()),
        argument,
    };
    let variants: Arc<[Variant]> = [variant(empty, None), variant(full, Some(passing))].into();
    [Con::Data(variants.clone(), 0), Con::Data(variants, 1)]
}

fn constructors(base: Base) -> Vec<(Symbol, Value)> {
    let (item, whole) = (Type::parameter(0), base.ty());
    let (cons, argument) = match base {
        Base::Bool => (vec![Con::Bool(false), Con::Bool(true)], item),
        Base::Ref => (vec![Con::Ref], item),
        Base::List => (list_constructors().into(), Type::tuple([item, whole.clone()])),
        Base::Option => (two_variants(("NONE", Builtin::None), ("SOME", Builtin::Some), Passing::Whole).into(), item),
        _ => return Vec::new(),
    };
    let declare = |con: Con| {
        let ty = if con.argument().is_some() { Type::function(argument.clone(), whole.clone()) } else { whole.clone() };
        let scheme = Scheme::new((0..base.arity()).map(|_| false), ty);
        (con.name().into(), Value { scheme, status: Status::Constructor, access: Access::Constructor(con) })
    };
    cons.into_iter().map(declare).collect()
}
