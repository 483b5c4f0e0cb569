//! Environments: what each name means, both its type and how code gets at it.
//!
//! Structures and functors have no form at run time. A value in one is a global of the module that declared it, or
//! that applied the functor.

use std::sync::Arc;

use indexmap::IndexMap;
use modc_ir::{Constructor, Name};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use crate::default_types::Converted;
use crate::foreign::Import;
use crate::operator::Operator;
use crate::syntax::ast::{self, Fixity, Symbol};
use crate::term::Local;
use crate::types::{Head, Realisation, Scheme, Tycon, Type};
use crate::unoffered::Want;
use crate::{Dialect, Namespace};

pub(crate) type Map<T> = IndexMap<Symbol, T, FxBuildHasher>;

/// What a name is bound to.
#[derive(Clone)]
pub(crate) enum Entry {
    Value(Value),
    Type(TypeDef),
    Structure(Arc<Env>),
    Signature(Arc<Signature>),
    Functor(Arc<Functor>),
    Fixity(Fixity),
}

impl Entry {
    pub fn namespace(&self) -> Namespace {
        match self {
            Entry::Value(_) => Namespace::Value,
            Entry::Type(_) => Namespace::Type,
            Entry::Structure(_) => Namespace::Structure,
            Entry::Signature(_) => Namespace::Signature,
            Entry::Functor(_) => Namespace::Functor,
            Entry::Fixity(_) => Namespace::Fixity,
        }
    }
}

/// The export that something was read from. An interface that passes it on holds just this.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Home {
    pub module: SmolStr,
    pub name: SmolStr,
    pub digest: u128,
}

/// Where this file declares a name, for `warnUnused`: the offset of the name.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Definition(pub u32);

/// The components of a structure, in the order of their declarations.
#[derive(Clone, Default)]
pub(crate) struct Env {
    pub values: Map<Value>,
    pub types: Map<TypeDef>,
    pub structures: Map<Arc<Env>>,
    /// After an error it may lack components, which is then no further error.
    pub is_partial: bool,
    pub home: Option<Home>,
    /// Of those components whose uses are noted.
    pub definitions: FxHashMap<(Namespace, Symbol), Definition>,
}

impl Env {
    pub fn partial() -> Arc<Env> {
        Arc::new(Env { is_partial: true, ..Env::default() })
    }

    pub fn insert(&mut self, name: Symbol, entry: Entry) {
        match entry {
            Entry::Value(value) => _ = self.values.insert(name, value),
            Entry::Type(definition) => _ = self.types.insert(name, definition),
            Entry::Structure(env) => _ = self.structures.insert(name, env),
            Entry::Signature(_) | Entry::Functor(_) | Entry::Fixity(_) => {}
        }
    }

    pub fn find(&self, namespace: Namespace, name: &str) -> Option<Entry> {
        match namespace {
            Namespace::Value => self.values.get(name).cloned().map(Entry::Value),
            Namespace::Type => self.types.get(name).cloned().map(Entry::Type),
            Namespace::Structure => self.structures.get(name).cloned().map(Entry::Structure),
            _ => None,
        }
    }

    pub fn definition(&self, namespace: Namespace, name: &Symbol) -> Option<Definition> {
        if self.definitions.is_empty() { None } else { self.definitions.get(&(namespace, name.clone())).copied() }
    }

    pub fn find_path(&self, structures: &[Symbol], namespace: Namespace, name: &str) -> Option<Entry> {
        structures.iter().try_fold(self, |env, step| env.structures.get(step).map(Arc::as_ref))?.find(namespace, name)
    }

    /// How many components it has, without those of its substructures.
    pub fn component_count(&self) -> usize {
        self.values.len() + self.types.len() + self.structures.len()
    }

    /// Takes the number of its components, at every depth, from `room`, and fails as soon as that runs out.
    pub fn fit(&self, room: usize) -> Option<usize> {
        let room = room.checked_sub(self.component_count())?;
        self.structures.values().try_fold(room, |room, inner| inner.fit(room))
    }

    /// The ids of the types that it gives constructors, at every depth.
    pub fn datatypes(&self) -> FxHashSet<u64> {
        let (mut found, mut work) = (FxHashSet::default(), vec![self]);
        while let Some(env) = work.pop() {
            let datatypes = env.types.values().filter(|it| !it.constructors.is_empty());
            found.extend(datatypes.filter_map(TypeDef::as_tycon).map(|tycon| tycon.id));
            work.extend(env.structures.values().map(Arc::as_ref));
        }
        found
    }

    pub fn entries(&self) -> impl Iterator<Item = (&Symbol, Entry)> {
        let types = self.types.iter().map(|(name, it)| (name, Entry::Type(it.clone())));
        let structures = self.structures.iter().map(|(name, it)| (name, Entry::Structure(it.clone())));
        types.chain(structures).chain(self.values.iter().map(|(name, it)| (name, Entry::Value(it.clone()))))
    }

    pub fn realise(&self, realisation: &mut Realisation) -> Env {
        Env {
            values: self.values.iter().map(|(name, it)| (name.clone(), it.realise(realisation))).collect(),
            types: self.types.iter().map(|(name, it)| (name.clone(), it.realise(realisation))).collect(),
            structures: self
                .structures
                .iter()
                .map(|(name, it)| (name.clone(), it.realise(realisation).into()))
                .collect(),
            is_partial: self.is_partial,
            home: None,
            definitions: self.definitions.clone(),
        }
    }
}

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

    pub fn realise(&self, realisation: &mut Realisation) -> Value {
        Value { scheme: self.scheme.realise(realisation), status: self.status, access: self.access.clone() }
    }

    /// What it is in a pattern, unless it is a variable.
    pub fn constructor(&self) -> Option<&Con> {
        match self.access.unconverted() {
            Access::Constructor(con) if self.status != Status::Variable => Some(con),
            _ => None,
        }
    }
}

impl Access {
    /// The conversions around it, outermost first.
    pub fn conversions(&self) -> impl Iterator<Item = &Arc<Converted>> {
        fn outermost(access: &Access) -> Option<&Arc<Converted>> {
            if let Access::Converted(converted) = access { Some(converted) } else { None }
        }
        std::iter::successors(outermost(self), |converted| outermost(&converted.access))
    }

    pub fn unconverted(&self) -> &Access {
        self.conversions().last().map_or(self, |converted| &converted.access)
    }
}

/// How code gets at a value.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Access {
    Local(Local),
    Global(Name),
    /// A top-level function, with how it takes each of its curried arguments.
    Function(Name, Arc<[Passing]>),
    /// Such a function of another file, which calls a member that modc does not offer.
    Wanting(Name, Arc<[Passing]>, Arc<Want>),
    Primitive(SmolStr),
    Import(Import),
    Operator(Operator),
    /// What `_overload` declares, with its priority and variants. Its scheme is over a tuple of the declared type and
    /// the types of the variants.
    Overloaded(Option<u8>, Arc<[Access]>),
    Constructor(Con),
    /// The library's value in a program with other default types, or the reverse.
    Converted(Arc<Converted>),
    /// It is only specified, or belongs to a functor that has not been applied.
    Absent,
}

/// How a function or a constructor takes an argument.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Passing {
    Whole,
    /// As the fields of a record of this width, which is never built.
    Fields(u32),
}

impl Passing {
    pub fn width(self) -> usize {
        if let Passing::Fields(width) = self { width as usize } else { 1 }
    }
}

#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Con {
    Bool(bool),
    Ref,
    /// One of a datatype's constructors, by its index.
    Data(Arc<[Variant]>, u32),
    /// An exception that is declared inside an expression is new each time. Its last field is then a fresh cell, which
    /// this variable holds.
    Exception(Variant, Option<Local>),
}

#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Variant {
    pub name: Symbol,
    /// `None` if the argument itself stands for the value, as for the only constructor of a type.
    pub constructor: Option<Constructor>,
    pub argument: Option<Passing>,
}

impl Con {
    pub fn variant(&self) -> Option<&Variant> {
        match self {
            Con::Bool(_) | Con::Ref => None,
            Con::Data(variants, index) => variants.get(*index as usize),
            Con::Exception(variant, _) => Some(variant),
        }
    }

    pub fn name(&self) -> &str {
        match self {
            Con::Bool(true) => "true",
            Con::Bool(false) => "false",
            _ => self.variant().map_or("ref", |variant| &variant.name),
        }
    }

    pub fn argument(&self) -> Option<Passing> {
        if *self == Con::Ref { Some(Passing::Whole) } else { self.variant()?.argument }
    }

    /// How many constructors its type has, unless there is no end to them.
    pub fn siblings(&self) -> Option<usize> {
        match self {
            Con::Bool(_) => Some(2),
            Con::Ref => Some(1),
            Con::Data(variants, _) => Some(variants.len()),
            Con::Exception(..) => None,
        }
    }
}

/// What the Definition calls a type structure.
#[derive(Clone)]
pub(crate) struct TypeDef {
    pub arity: usize,
    /// Over that many parameters.
    pub body: Type,
    pub constructors: Arc<[(Symbol, Value)]>,
}

impl TypeDef {
    pub fn plain(arity: usize, body: Type) -> TypeDef {
        TypeDef { arity, body, constructors: Arc::default() }
    }

    /// The type constructor that it is just another name for.
    pub fn as_tycon(&self) -> Option<&Tycon> {
        let body = self.body.without_alias();
        let is_own = |(arg, index): (&Type, u32)| *arg.head() == Head::Parameter(index);
        body.tycon().filter(|tycon| tycon.arity == self.arity && body.args().iter().zip(0..).all(is_own))
    }

    pub fn realise(&self, realisation: &mut Realisation) -> TypeDef {
        let constructors = self.constructors.iter().map(|(name, value)| (name.clone(), value.realise(realisation)));
        TypeDef { constructors: constructors.collect(), arity: self.arity, body: realisation.apply(&self.body) }
    }
}

#[derive(Clone)]
pub(crate) struct Signature {
    /// The types that a structure may choose.
    pub bound: Vec<Tycon>,
    pub env: Arc<Env>,
    pub home: Option<Home>,
}

/// A functor is its text. Each application checks and lowers that again, with the argument in place.
#[derive(Clone)]
pub(crate) struct Functor {
    /// Its module, and a path that no other functor there has.
    pub name: Name,
    pub tree: Arc<ast::Functor>,
    /// The text that `tree` was parsed from, if it came from another file.
    pub text: Option<Arc<str>>,
    pub dialect: Dialect,
    /// What the names that it uses meant where it was declared.
    pub closure: Vec<(Symbol, Entry)>,
    pub home: Option<Home>,
}
