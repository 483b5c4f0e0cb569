//! The environment of a structure: a [`Shape`] for its types, and a [`Location`] for its values.
//!
//! A named signature is never copied. `structure A : S` is a reference to `S` with a type for each that `S` binds, so
//! renaming, sharing and matching cost as much as those types do, whatever the number of components below.

use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Definition, Definitions, Directory, EnvEntry, ExportRef, Location, Map, Signature, TypeDef, Value, Watch};
use crate::Namespace;
use crate::syntax::ast::Symbol;
use crate::types::{Realisation, Scheme, Type};

#[derive(Clone)]
pub(crate) struct Env {
    pub shape: Arc<Shape>,
    /// Without one, each value is where its own access says.
    pub location: Option<Location>,
}

pub(crate) enum Shape {
    Table(Table),
    /// With a type function for each type that the signature binds. The signature's own shape is a table.
    Instance(Arc<Signature>, Arc<[Type]>, OnceLock<Members>),
    /// A `struct` that opens watched structures. A later layer hides an earlier one.
    Layers(Vec<Env>, OnceLock<Table>),
    /// Another file's.
    Exported(ExportRef, Env),
    Watched(Arc<Watch>),
}

pub(crate) struct Table {
    members: Members,
    is_open: bool,
    directory: OnceLock<Arc<Directory>>,
}

/// The components of a structure, in the order of their declarations.
#[derive(Clone, Default)]
pub(crate) struct Members {
    pub values: Map<Value>,
    pub types: Map<TypeDef>,
    pub structures: Map<Env>,
    /// After an error it may lack components, which is then no further error.
    pub is_partial: bool,
    pub definitions: Definitions,
}

impl Members {
    pub fn insert(&mut self, name: Symbol, entry: EnvEntry, definition: Option<Definition>) {
        match definition {
            Some(definition) => self.definitions.insert((entry.namespace(), name.clone()), definition),
            None if self.definitions.is_empty() => None,
            None => self.definitions.remove(&(entry.namespace(), name.clone())),
        };
        match entry {
            EnvEntry::Value(value) => _ = self.values.insert(name, value),
            EnvEntry::Type(definition) => _ = self.types.insert(name, definition),
            EnvEntry::Structure(env) => _ = self.structures.insert(name, env),
            EnvEntry::Signature(_) | EnvEntry::Functor(_) | EnvEntry::Fixity(_) => {}
        }
    }

    fn find(&self, namespace: Namespace, name: &str) -> Option<EnvEntry> {
        match namespace {
            Namespace::Value => self.values.get(name).cloned().map(EnvEntry::Value),
            Namespace::Type => self.types.get(name).cloned().map(EnvEntry::Type),
            Namespace::Structure => self.structures.get(name).cloned().map(EnvEntry::Structure),
            _ => None,
        }
    }

    /// How many there are, without those of the substructures.
    pub fn count(&self) -> usize {
        self.values.len() + self.types.len() + self.structures.len()
    }

    pub fn entries(&self) -> impl Iterator<Item = (&Symbol, EnvEntry)> {
        let types = self.types.iter().map(|(name, it)| (name, EnvEntry::Type(it.clone())));
        let structures = self.structures.iter().map(|(name, it)| (name, EnvEntry::Structure(it.clone())));
        types.chain(structures).chain(self.values.iter().map(|(name, it)| (name, EnvEntry::Value(it.clone()))))
    }
}

impl Table {
    fn new(members: Members) -> Table {
        let constructors = members.types.values().flat_map(|it| it.constructors.iter().map(|(_, value)| value));
        let is_open = members.values.values().chain(constructors).any(|value| value.scheme.is_open())
            || members.types.values().any(|definition| definition.body.is_open())
            || members.structures.values().any(Env::is_open);
        Table { members, is_open, directory: OnceLock::new() }
    }

    fn directory(&self) -> Directory {
        let Members { values, types, structures, definitions, .. } = &self.members;
        let mut values: Map<_> = values.iter().map(|(name, value)| (name.clone(), value.access.clone())).collect();
        for (ty, definition) in types {
            values.extend(definition.located().map(|(name, value)| (Directory::key(ty, &name), value.access)));
        }
        let structures = structures.iter().map(|(name, env)| (name.clone(), env.whereabouts())).collect();
        Directory { values, structures, definitions: definitions.clone() }
    }
}

impl From<Shape> for Env {
    fn from(shape: Shape) -> Env {
        Env { shape: Arc::new(shape), location: None }
    }
}

impl From<Members> for Env {
    fn from(members: Members) -> Env {
        Shape::Table(Table::new(members)).into()
    }
}

impl Env {
    pub fn partial() -> Env {
        Members { is_partial: true, ..Members::default() }.into()
    }

    pub fn watched(watch: &Arc<Watch>) -> Env {
        Shape::Watched(watch.clone()).into()
    }

    /// The components of a named signature, over the types that it binds.
    pub fn of_signature(signature: &Arc<Signature>) -> Env {
        if let Shape::Instance(..) = *signature.env.shape {
            return signature.env.clone();
        }
        let own = signature.bound.iter().map(|tycon| tycon.as_function()).collect();
        Shape::Instance(signature.clone(), own, OnceLock::new()).into()
    }

    /// The same types, with the values of another structure.
    pub fn at(self, location: Location) -> Env {
        Env { location: Some(location), ..self }
    }

    pub fn export_ref(&self) -> Option<&ExportRef> {
        if let (Shape::Exported(export_ref, _), None) = (&*self.shape, &self.location) {
            Some(export_ref)
        } else {
            None
        }
    }

    pub fn is_watched(&self) -> bool {
        matches!(*self.shape, Shape::Watched(_) | Shape::Layers(..))
    }

    /// How many layers a search may go through.
    pub fn layer_count(&self) -> usize {
        let Shape::Layers(layers, _) = &*self.shape else { return 1 };
        layers.iter().map(Env::layer_count).sum()
    }

    pub fn is_partial(&self) -> bool {
        match &*self.shape {
            Shape::Table(table) => table.members.is_partial,
            Shape::Instance(signature, ..) => signature.env.is_partial(),
            Shape::Layers(layers, _) => layers.iter().any(Env::is_partial),
            Shape::Exported(_, inner) => inner.is_partial(),
            Shape::Watched(watch) => watch.inner.is_partial(),
        }
    }

    /// Whether it may hold a type that a realisation or inference replaces. What another file exports does not.
    fn is_open(&self) -> bool {
        match &*self.shape {
            Shape::Table(table) => table.is_open,
            Shape::Instance(_, types, _) => types.iter().any(Type::is_open),
            Shape::Layers(layers, _) => layers.iter().any(Env::is_open),
            Shape::Exported(..) | Shape::Watched(_) => false,
        }
    }

    pub fn find(&self, namespace: Namespace, name: &Symbol) -> Option<EnvEntry> {
        let entry = match &*self.shape {
            Shape::Exported(_, inner) => inner.find(namespace, name),
            Shape::Watched(watch) => watch.find(namespace, name),
            Shape::Layers(layers, _) => layers.iter().rev().find_map(|layer| layer.find(namespace, name)),
            Shape::Table(_) | Shape::Instance(..) => self.members().find(namespace, name),
        }?;
        Some(if let Some(location) = &self.location { location.locate(name, entry) } else { entry })
    }

    pub fn value(&self, name: &str) -> Option<Value> {
        if let EnvEntry::Value(value) = self.find(Namespace::Value, &name.into())? { Some(value) } else { None }
    }

    pub fn ty(&self, name: &Symbol) -> Option<TypeDef> {
        if let EnvEntry::Type(definition) = self.find(Namespace::Type, name)? { Some(definition) } else { None }
    }

    pub fn structure(&self, name: &Symbol) -> Option<Env> {
        if let EnvEntry::Structure(env) = self.find(Namespace::Structure, name)? { Some(env) } else { None }
    }

    /// The shape inside any wrappers, and the location that counts.
    fn uncover(&self) -> (&Shape, Option<&Location>) {
        let (shape, location) = match &*self.shape {
            Shape::Exported(_, inner) => inner.uncover(),
            Shape::Watched(watch) => watch.whole().uncover(),
            own => (own, None),
        };
        (shape, self.location.as_ref().or(location))
    }

    fn table(&self) -> Option<&Table> {
        let flatten = |layers: &[Env]| {
            let mut members = Members { is_partial: self.is_partial(), ..Members::default() };
            for (layer, (name, entry)) in layers.iter().flat_map(|it| std::iter::repeat(it).zip(it.entries())) {
                let definition = layer.definition(entry.namespace(), name);
                members.insert(name.clone(), entry, definition);
            }
            Table::new(members)
        };
        match self.uncover().0 {
            Shape::Table(table) => Some(table),
            Shape::Layers(layers, table) => Some(table.get_or_init(|| flatten(layers))),
            _ => None,
        }
    }

    /// The components, with the right types but not at their location.
    pub fn members(&self) -> &Members {
        let Shape::Instance(signature, types, members) = self.uncover().0 else {
            return &self.table().expect("only an instance has no table").members;
        };
        members.get_or_init(|| {
            let mut realisation = Realisation::default();
            signature.bound.iter().zip(types.iter()).for_each(|(tycon, ty)| realisation.insert(tycon, ty.clone()));
            Copier::new(&mut realisation).members(signature.env.members())
        })
    }

    pub fn entries(&self) -> impl Iterator<Item = (&Symbol, EnvEntry)> {
        let location = self.uncover().1;
        self.members().entries().map(move |(name, entry)| match location {
            Some(location) => (name, location.locate(name, entry)),
            None => (name, entry),
        })
    }

    /// Where all of its values are.
    pub fn whereabouts(&self) -> Location {
        self.uncover().1.cloned().unwrap_or_else(|| {
            let directory = |table: &Table| table.directory.get_or_init(|| Arc::new(table.directory())).clone();
            Location::Directory(self.table().map(directory).unwrap_or_default())
        })
    }

    /// If both are instances of one signature: that, and the types of each.
    pub fn beside<'e>(&'e self, other: &'e Env) -> Option<(&'e Arc<Signature>, &'e [Type], &'e [Type])> {
        let Shape::Instance(signature, own, _) = &*self.shape else { return None };
        match &*other.shape {
            Shape::Instance(same, theirs, _) if Arc::ptr_eq(signature, same) => Some((signature, own, theirs)),
            Shape::Exported(_, inner) => self.beside(inner),
            Shape::Watched(watch) => self.beside(&watch.inner).inspect(|_| _ = watch.whole()),
            _ => None,
        }
    }

    /// Whether this file notes the uses of any of its components.
    pub fn has_definitions(&self) -> bool {
        match (&*self.shape, &self.location) {
            (_, Some(Location::Directory(directory))) => !directory.definitions.is_empty(),
            (Shape::Table(table), None) => !table.members.definitions.is_empty(),
            (Shape::Layers(layers, _), None) => layers.iter().any(Env::has_definitions),
            _ => false,
        }
    }

    pub fn definition(&self, namespace: Namespace, name: &Symbol) -> Option<Definition> {
        let definitions = match (&*self.shape, &self.location) {
            _ if !self.has_definitions() => return None,
            (_, Some(Location::Directory(directory))) => &directory.definitions,
            (Shape::Layers(layers, _), _) => {
                return layers.iter().rfind(|it| it.find(namespace, name).is_some())?.definition(namespace, name);
            }
            _ => &self.members().definitions,
        };
        definitions.get(&(namespace, name.clone())).copied()
    }

    /// The ids of the types that it gives constructors, at every depth.
    pub fn datatypes(&self) -> FxHashSet<u64> {
        let (mut found, mut seen, mut work) = (FxHashSet::default(), FxHashSet::default(), vec![self]);
        while let Some(env) = work.pop() {
            let is_new = match &*env.shape {
                Shape::Instance(signature, types, _) => {
                    let ids = types.iter().map(|ty| ty.tycon().map_or(0, |tycon| tycon.id));
                    seen.insert((Arc::as_ptr(signature).addr(), ids.collect()))
                }
                _ => seen.insert((Arc::as_ptr(&env.shape).addr(), Vec::new())),
            };
            if is_new {
                let datatypes = env.members().types.values().filter(|it| !it.constructors.is_empty());
                found.extend(datatypes.filter_map(TypeDef::as_tycon).map(|tycon| tycon.id));
                work.extend(env.members().structures.values());
            }
        }
        found
    }

    pub fn realise(&self, realisation: &mut Realisation) -> Env {
        self.retype(realisation).0
    }

    /// Also says how many components that copied.
    pub fn retype(&self, retype: &mut dyn Retype) -> (Env, usize) {
        let mut copier = Copier::new(retype);
        (copier.env(self), copier.copied)
    }
}

/// A change to the types of an environment.
pub(crate) trait Retype {
    fn ty(&mut self, ty: &Type) -> Type;

    fn scheme(&mut self, scheme: &Scheme) -> Scheme;
}

impl Retype for Realisation {
    fn ty(&mut self, ty: &Type) -> Type {
        self.apply(ty)
    }

    fn scheme(&mut self, scheme: &Scheme) -> Scheme {
        scheme.realise(self)
    }
}

/// Copies each open shape once.
struct Copier<'a> {
    retype: &'a mut dyn Retype,
    shapes: FxHashMap<*const Shape, Arc<Shape>>,
    copied: usize,
}

impl Copier<'_> {
    fn new(retype: &mut dyn Retype) -> Copier<'_> {
        Copier { retype, shapes: FxHashMap::default(), copied: 0 }
    }

    fn env(&mut self, env: &Env) -> Env {
        let shape = match (&*env.shape, self.shapes.get(&Arc::as_ptr(&env.shape))) {
            (_, Some(known)) => return Env { shape: known.clone(), location: env.location.clone() },
            _ if !env.is_open() => return env.clone(),
            (Shape::Instance(signature, types, _), _) => {
                self.copied += 1;
                Shape::Instance(signature.clone(), types.iter().map(|ty| self.retype.ty(ty)).collect(), OnceLock::new())
            }
            _ => Shape::Table(Table::new(self.members(env.members()))),
        };
        let shape = self.shapes.entry(Arc::as_ptr(&env.shape)).or_insert(Arc::new(shape)).clone();
        Env { shape, location: env.location.clone() }
    }

    fn members(&mut self, members: &Members) -> Members {
        self.copied += members.count();
        Members {
            values: members.values.iter().map(|(name, it)| (name.clone(), self.value(it))).collect(),
            types: members.types.iter().map(|(name, it)| (name.clone(), self.definition(it))).collect(),
            structures: members.structures.iter().map(|(name, it)| (name.clone(), self.env(it))).collect(),
            is_partial: members.is_partial,
            definitions: members.definitions.clone(),
        }
    }

    fn value(&mut self, value: &Value) -> Value {
        Value { scheme: self.retype.scheme(&value.scheme), status: value.status, access: value.access.clone() }
    }

    fn definition(&mut self, definition: &TypeDef) -> TypeDef {
        let constructors = definition.constructors.iter().map(|(name, it)| (name.clone(), self.value(it))).collect();
        TypeDef { constructors, body: self.retype.ty(&definition.body), ..definition.clone() }
    }
}
