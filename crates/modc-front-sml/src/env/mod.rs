//! Environments: what each name means, both its type and how code gets at it.
//!
//! Structures and functors have no form at run time. A value in one is a global of the module that has its code.
//! Checking needs only the types, so a value that comes from a functor's argument or result has a [late](Late) access,
//! which each [instance](crate::instance) resolves.

mod access;
mod constructor;
mod location;
mod structure;
mod watch;

use std::sync::{Arc, OnceLock};

use indexmap::IndexMap;
use modc_plugin::Name;
use rustc_hash::{FxBuildHasher, FxHashMap};
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use crate::syntax::ast::{Fixity, Symbol};
use crate::types::{Head, Scheme, Tycon, Type};
use crate::{DefaultTypes, Namespace};
pub(crate) use access::{Access, Converted, Late, Source, UnofferedCall};
pub(crate) use constructor::{Con, Datatype, Passing, Variant};
pub(crate) use location::{Directory, Hole, Location, Step};
pub(crate) use structure::{Env, Members, Retype, Shape};
pub(crate) use watch::{Reads, Watch};

pub(crate) type Map<T> = IndexMap<Symbol, T, FxBuildHasher>;

/// What a name is bound to.
#[derive(Clone)]
pub(crate) enum EnvEntry {
    Value(Value),
    Type(TypeDef),
    Structure(Env),
    Signature(Arc<Signature>),
    Functor(Arc<Functor>),
    Fixity(Fixity),
}

impl EnvEntry {
    pub fn namespace(&self) -> Namespace {
        match self {
            EnvEntry::Value(_) => Namespace::Value,
            EnvEntry::Type(_) => Namespace::Type,
            EnvEntry::Structure(_) => Namespace::Structure,
            EnvEntry::Signature(_) => Namespace::Signature,
            EnvEntry::Functor(_) => Namespace::Functor,
            EnvEntry::Fixity(_) => Namespace::Fixity,
        }
    }
}

/// The export that something was read from. An interface that passes it on holds just this.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct ExportRef {
    pub module: SmolStr,
    pub is_library: bool,
    pub name: SmolStr,
    pub digest: u128,
}

/// Where this file declares a name, for `warnUnused`: the offset of the name.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Definition(pub u32);

/// Of those components of a structure whose uses are noted.
pub(crate) type Definitions = FxHashMap<(Namespace, Symbol), Definition>;

#[derive(Clone)]
pub(crate) struct Value {
    pub scheme: Scheme,
    pub status: Status,
    pub access: Access,
}

/// A signature can make a variable of a constructor, and leave its [`Access`] alone.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Status {
    Variable,
    Constructor,
    Exception,
}

impl Value {
    pub fn variable(scheme: Scheme, access: Access) -> Value {
        Value { scheme, status: Status::Variable, access }
    }

    /// Whether it only stands in for one that has been reported.
    pub fn is_faulty(&self) -> bool {
        self.access.is_absent() && *self.scheme.ty.head() == Head::Error
    }

    /// What it is in a pattern, unless it is a variable.
    pub fn constructor(&self) -> Option<&Con> {
        self.access.constructor().filter(|_| self.status != Status::Variable)
    }
}

/// What the Definition calls a type structure.
#[derive(Clone)]
pub(crate) struct TypeDef {
    pub arity: usize,
    /// Over that many parameters.
    pub body: Type,
    /// Their accesses count only through [`TypeDef::located`].
    pub constructors: Arc<[(Symbol, Value)]>,
    /// The structure that has the constructors, with its name for the type. Few uses of a type need them.
    location: Option<(Location, Symbol)>,
}

impl TypeDef {
    pub fn new(arity: usize, body: Type, constructors: Arc<[(Symbol, Value)]>) -> TypeDef {
        TypeDef { arity, body, constructors, location: None }
    }

    pub fn plain(arity: usize, body: Type) -> TypeDef {
        TypeDef::new(arity, body, Arc::default())
    }

    /// The type constructor that it is just another name for.
    pub fn as_tycon(&self) -> Option<&Tycon> {
        as_tycon(&self.body).filter(|tycon| tycon.arity == self.arity)
    }

    /// The constructors, each with its access.
    pub fn located(&self) -> impl Iterator<Item = (Symbol, Value)> {
        self.constructors.iter().map(|(name, value)| {
            let located = self.location.as_ref().map(|(at, ty)| at.access(&Directory::key(ty, name), value));
            (name.clone(), Value { access: located.unwrap_or_else(|| value.access.clone()), ..value.clone() })
        })
    }
}

/// The type constructor that a type function only applies to its parameters.
pub(crate) fn as_tycon(function: &Type) -> Option<&Tycon> {
    let body = function.without_alias();
    let is_own = |(arg, index): (&Type, u32)| *arg.head() == Head::Parameter(index);
    body.tycon().filter(|_| body.args().iter().zip(0..).all(is_own))
}

pub(crate) struct Signature {
    /// The types that a structure may choose.
    pub bound: Arc<[Tycon]>,
    pub env: Env,
    pub export_ref: Option<ExportRef>,
    /// Whether each of its types, at every depth, is one of those.
    pub is_all_bound: OnceLock<bool>,
}

impl Signature {
    pub fn new(bound: impl Into<Arc<[Tycon]>>, env: Env) -> Signature {
        Signature { bound: bound.into(), env, export_ref: None, is_all_bound: OnceLock::new() }
    }
}

/// What the Definition calls a functor signature. The body is in its file's [application
/// table](crate::interface::ApplicationTable) and [terms](crate::Terms), so an edit there leaves this as it is.
#[derive(Clone)]
pub(crate) struct Functor {
    /// Its file, and a path that no other functor there has.
    pub name: Name,
    pub parameter: Arc<Signature>,
    /// Over the types that `parameter` binds, and those that the body [makes](crate::types::TyconInfo::owner_functor).
    pub result: Env,
    pub default_types: DefaultTypes,
    /// What it uses of its own file's declarations. Only that file knows this.
    pub closure: Vec<EnvEntry>,
    pub export_ref: Option<ExportRef>,
}
