//! Where the values of a structure are, apart from their types.
//!
//! Two structures with equal types still have different values. Keeping the two apart lets a functor's parameter share
//! the types of its signature, however large, and name each value by its path.

use std::sync::Arc;

use modc_plugin::{Constructor, Name};
use smol_str::{SmolStr, format_smolstr};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::{Access, Con, Definitions, EnvEntry, Map, Passing, Source, TypeDef, Value, Variant};
use crate::syntax::ast::Symbol;

/// It has exactly the values that the structure's signature shows.
#[derive(Clone)]
pub(crate) enum Location {
    Hole(Arc<Hole>),
    Directory(Arc<Directory>),
}

/// A structure that only an instance knows.
pub(crate) struct Hole {
    pub step: Step,
    /// Tells it from the other holes of a body.
    pub digest: u64,
}

pub(crate) enum Step {
    /// Of the functor that is being declared.
    Parameter,
    /// Of the application with this name, whose module is the body that has it.
    Result(Name),
    Inside(Arc<Hole>, Symbol),
}

#[derive(Default)]
pub(crate) struct Directory {
    pub values: Map<Access>,
    pub structures: Map<Location>,
    pub definitions: Definitions,
}

impl Hole {
    pub fn new(step: Step) -> Arc<Hole> {
        let digest = match &step {
            Step::Parameter => 0,
            Step::Result(name) => name.digest(),
            Step::Inside(outer, name) => xxh3_64_with_seed(name.as_bytes(), outer.digest),
        };
        Arc::new(Hole { step, digest })
    }

    fn member(self: &Arc<Hole>, key: &Symbol, value: &Value) -> Access {
        let late = |variant, model| Access::late(Source::Member(self.clone(), key.clone(), variant), model);
        match (&value.access, value.constructor()) {
            (Access::Overloaded(priority, variants), _) => {
                // An operator is lowered by the type of its use, so the checker must see it.
                let variant = |(access, index): (&Access, u32)| match access {
                    Access::Operator(_) => access.clone(),
                    _ => late(Some(index), None),
                };
                Access::Overloaded(*priority, variants.iter().zip(0..).map(variant).collect())
            }
            // Two structures of one signature need not have the same exceptions, so a match may name those of both.
            (_, Some(Con::Exception(variant, _))) => {
                let identity = Name::new(&format_smolstr!("{:x}", self.digest), key);
                let fields = variant.argument.map_or(0, Passing::width) as u32;
                let constructor = Some(Constructor::new(&identity, 0, &variant.name, fields));
                late(None, Some(Con::Exception(Variant { constructor, ..variant.clone() }, None)))
            }
            (_, model) => late(None, model.cloned()),
        }
    }
}

impl Directory {
    /// A later value may hide a constructor's name, so the constructor is also found under its type.
    pub fn key(ty: &str, constructor: &str) -> SmolStr {
        format_smolstr!("{ty} {constructor}")
    }

    /// A signature hides no constructor, so the directory that it makes has only the plain names.
    pub fn value(&self, key: &str) -> Option<&Access> {
        self.values.get(key).or_else(|| self.values.get(key.split_once(' ')?.1))
    }
}

impl Location {
    pub fn hole(step: Step) -> Location {
        Location::Hole(Hole::new(step))
    }

    /// After an error a directory may lack the value, which then keeps its own access.
    pub(super) fn access(&self, key: &Symbol, value: &Value) -> Access {
        match self {
            Location::Hole(hole) => hole.member(key, value),
            Location::Directory(directory) => directory.value(key).unwrap_or(&value.access).clone(),
        }
    }

    /// Puts a component of a structure here.
    pub(super) fn locate(&self, name: &Symbol, entry: EnvEntry) -> EnvEntry {
        match (entry, self) {
            (EnvEntry::Value(value), _) => EnvEntry::Value(Value { access: self.access(name, &value), ..value }),
            (EnvEntry::Type(definition), _) if !definition.constructors.is_empty() => {
                EnvEntry::Type(TypeDef { location: Some((self.clone(), name.clone())), ..definition })
            }
            (EnvEntry::Structure(env), Location::Hole(hole)) => {
                EnvEntry::Structure(env.at(Location::hole(Step::Inside(hole.clone(), name.clone()))))
            }
            (EnvEntry::Structure(env), Location::Directory(it)) if let Some(inner) = it.structures.get(name) => {
                EnvEntry::Structure(env.at(inner.clone()))
            }
            (other, _) => other,
        }
    }
}
