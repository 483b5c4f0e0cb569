//! From a [graph](super::node) back to what it stands for.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::node::{AccessLabel, Children, EntryLabel, Label, LocationLabel, TypeLabel};
use crate::Namespace;
use crate::env::{
    Access, Con, Converted, Datatype, Directory, Env, EnvEntry, ExportRef, Functor, Hole, Location, Members, Shape,
    Signature, Source, Step, TypeDef, Value, Variant,
};
use crate::types::{Args, Dependence, Head, Scheme, Tycon, Type};

/// Gives what another file exports.
pub(super) type Imported<'a> = &'a mut dyn FnMut(Namespace, &ExportRef) -> Option<EnvEntry>;

enum Decoded {
    Type(Type),
    Tycon(Tycon),
    Dependence(Dependence),
    Variants(Arc<[Variant]>),
    Datatype(Arc<Datatype>),
    Access(Access),
    Location(Location),
    Entry(Box<EnvEntry>),
}

/// Each node as what it stands for. Asking for another kind of thing gives `None`, as only a damaged graph does.
#[derive(Default)]
pub(crate) struct Graph(Vec<Decoded>);

impl Graph {
    /// Of one that refers to no other file's exports.
    pub fn new(nodes: &[u8]) -> Option<Graph> {
        Graph::with_exports(nodes, &FxHashMap::default(), &mut |_, _| None)
    }

    pub(super) fn with_exports(
        mut rest: &[u8],
        export_refs: &FxHashMap<u32, ExportRef>,
        imported: Imported<'_>,
    ) -> Option<Graph> {
        let mut graph = Graph::default();
        while !rest.is_empty() {
            let ((label, children), after): ((Label, Children), _) = postcard::take_from_bytes(rest).ok()?;
            let node = graph.decode(label, &children, export_refs, imported)?;
            graph.0.push(node);
            rest = after;
        }
        Some(graph)
    }

    fn get(&self, node: u32) -> Option<&Decoded> {
        self.0.get(node as usize)
    }

    pub fn ty(&self, node: u32) -> Option<&Type> {
        if let Decoded::Type(ty) = self.get(node)? { Some(ty) } else { None }
    }

    pub fn access(&self, node: u32) -> Option<&Access> {
        if let Decoded::Access(access) = self.get(node)? { Some(access) } else { None }
    }

    pub fn location(&self, node: u32) -> Option<&Location> {
        if let Decoded::Location(location) = self.get(node)? { Some(location) } else { None }
    }

    fn types<C: FromIterator<Type>>(&self, nodes: &[u32]) -> Option<C> {
        nodes.iter().map(|node| self.ty(*node).cloned()).collect()
    }

    fn tycon(&self, node: u32) -> Option<Tycon> {
        if let Decoded::Tycon(tycon) = self.get(node)? { Some(tycon.clone()) } else { None }
    }

    fn hole(&self, node: u32) -> Option<Arc<Hole>> {
        if let Location::Hole(hole) = self.location(node)? { Some(hole.clone()) } else { None }
    }

    pub(super) fn entry(&self, node: u32) -> Option<&EnvEntry> {
        if let Decoded::Entry(entry) = self.get(node)? { Some(entry) } else { None }
    }

    fn structure(&self, node: u32) -> Option<Env> {
        if let EnvEntry::Structure(env) = self.entry(node)? { Some(env.clone()) } else { None }
    }

    fn signature(&self, node: u32) -> Option<Arc<Signature>> {
        if let EnvEntry::Signature(signature) = self.entry(node)? { Some(signature.clone()) } else { None }
    }

    fn decode(
        &self,
        label: Label,
        children: &[u32],
        export_refs: &FxHashMap<u32, ExportRef>,
        imported: Imported<'_>,
    ) -> Option<Decoded> {
        Some(match label {
            Label::Type(label) => Decoded::Type(self.decode_type(label, children)?),
            Label::Tycon(label) => {
                Decoded::Tycon(label.into_tycon(match children.first().map(|node| self.get(*node)) {
                    Some(Some(Decoded::Dependence(dependence))) => Some(dependence.clone()),
                    _ => None,
                }))
            }
            Label::DataDependence { wraps } => {
                let (wraps, equal_if) = children.split_at_checked(usize::from(wraps))?;
                Decoded::Dependence(Dependence::Data {
                    wraps: self.types::<Vec<_>>(wraps)?.pop(),
                    equal_if: self.types(equal_if)?,
                })
            }
            Label::AbstractDependence { in_library } => {
                Decoded::Dependence(Dependence::Abstract { hides: self.ty(*children.first()?)?.clone(), in_library })
            }
            Label::Variants(variants) => Decoded::Variants(variants),
            Label::Datatype(identity, names) => {
                let mut types = self.types::<Vec<_>>(children)?.into_iter();
                let constructors = names.into_iter().map(|(name, has)| (name, has.then(|| types.next()).flatten()));
                Decoded::Datatype(Arc::new(Datatype { identity, constructors: constructors.collect() }))
            }
            Label::Access(label) => Decoded::Access(self.decode_access(label, children)?),
            Label::Location(label) => Decoded::Location(self.decode_location(label, children)?),
            Label::Entry(label) => Decoded::Entry(Box::new(self.decode_entry(
                label,
                children,
                export_refs.get(&(self.0.len() as u32)),
                imported,
            )?)),
        })
    }

    fn decode_type(&self, label: TypeLabel, children: &[u32]) -> Option<Type> {
        let (head, args) = match label {
            TypeLabel::Parameter(index) => (Head::Parameter(index), children),
            TypeLabel::Con => (Head::Con(self.tycon(*children.first()?)?), &children[1..]),
            TypeLabel::Tuple => (Head::Tuple, children),
            TypeLabel::Record(labels) if labels.len() == children.len() => (Head::Record(labels), children),
            TypeLabel::Function if children.len() == 2 => (Head::Function, children),
            TypeLabel::Alias(alias) if children.len() == 1 => (Head::Alias(alias), children),
            TypeLabel::Error => (Head::Error, children),
            TypeLabel::Record(_) | TypeLabel::Function | TypeLabel::Alias(_) => return None,
        };
        Some(Type::new(head, self.types::<Args>(args)?))
    }

    fn decode_access(&self, label: AccessLabel, children: &[u32]) -> Option<Access> {
        let first = children.first().copied();
        let late = |source| {
            let model = children.last().and_then(|node| self.access(*node)?.constructor());
            Access::late(source, model.cloned())
        };
        Some(match label {
            AccessLabel::Local(local) => Access::Local(local),
            AccessLabel::Global(name) => Access::Global(name),
            AccessLabel::Border(name) => Access::Border(name),
            AccessLabel::Function(name, passing, None) => Access::Function(name, passing),
            AccessLabel::Function(name, passing, Some(want)) => Access::CallsUnoffered(name, passing, Arc::new(want)),
            AccessLabel::Primitive(name) => Access::Primitive(name),
            AccessLabel::Import(import) => Access::Import(import),
            AccessLabel::Operator(operator) => Access::Operator(operator),
            AccessLabel::Overloaded(priority) => Access::Overloaded(
                priority,
                children.iter().map(|it| self.access(*it).cloned()).collect::<Option<_>>()?,
            ),
            AccessLabel::Constructor(con) => Access::Constructor(con),
            AccessLabel::Data(index) => {
                let Decoded::Variants(variants) = self.get(first?)? else { return None };
                Access::Constructor(Con::Data(variants.clone(), index))
            }
            AccessLabel::Converted(owner, conversion) => {
                Access::Converted(Arc::new(Converted { access: self.access(first?)?.clone(), owner, conversion }))
            }
            AccessLabel::Member(key, variant) => late(Source::Member(self.hole(first?)?, key, variant)),
            AccessLabel::LateData => {
                let Decoded::Datatype(datatype) = self.get(first?)? else { return None };
                late(Source::Data(datatype.clone()))
            }
            AccessLabel::LateException(name) => late(Source::Exception(name, self.ty(first?).cloned())),
            AccessLabel::LatePrimitive(name) => late(Source::Primitive(name, self.ty(first?)?.clone())),
            AccessLabel::Absent => Access::Absent,
        })
    }

    fn decode_location(&self, label: LocationLabel, children: &[u32]) -> Option<Location> {
        let names = match label {
            LocationLabel::Parameter => return Some(Location::hole(Step::Parameter)),
            LocationLabel::Result(name) => return Some(Location::hole(Step::Result(name))),
            LocationLabel::Inside(name) => {
                return Some(Location::hole(Step::Inside(self.hole(*children.first()?)?, name)));
            }
            LocationLabel::Directory(names) => names,
        };
        let mut directory = Directory::default();
        for (name, child) in names.into_iter().zip(children) {
            match self.access(*child) {
                Some(access) => _ = directory.values.insert(name, access.clone()),
                None => _ = directory.structures.insert(name, self.location(*child)?.clone()),
            }
        }
        Some(Location::Directory(Arc::new(directory)))
    }

    fn decode_entry(
        &self,
        label: EntryLabel,
        children: &[u32],
        export_ref: Option<&ExportRef>,
        imported: Imported<'_>,
    ) -> Option<EnvEntry> {
        let child = |index: usize| children.get(index).copied();
        Some(match label {
            EntryLabel::Value { parameters, status } => {
                let scheme = Scheme::new(parameters, self.ty(child(0)?)?.clone());
                EnvEntry::Value(Value { scheme, status, access: self.access(child(1)?)?.clone() })
            }
            EntryLabel::TypeDef { arity, constructors } => {
                let body = self.ty(child(0)?)?.clone();
                let value = |(name, node): (_, &u32)| match self.entry(*node)? {
                    EnvEntry::Value(value) => Some((name, value.clone())),
                    _ => None,
                };
                let constructors = constructors.into_iter().zip(&children[1..]).map(value).collect::<Option<_>>()?;
                EnvEntry::Type(TypeDef::new(arity, body, constructors))
            }
            EntryLabel::Table { names, is_partial } => {
                let mut members = Members { is_partial, ..Members::default() };
                for (name, node) in names.into_iter().zip(children) {
                    members.insert(name, self.entry(*node)?.clone(), None);
                }
                EnvEntry::Structure(members.into())
            }
            EntryLabel::Instance => {
                let signature = self.signature(child(0)?)?;
                EnvEntry::Structure(Shape::Instance(signature, self.types(&children[1..])?, OnceLock::new()).into())
            }
            EntryLabel::Located => {
                EnvEntry::Structure(self.structure(child(0)?)?.at(self.location(child(1)?)?.clone()))
            }
            EntryLabel::Signature => {
                let env = self.structure(child(0)?)?;
                let bound = children[1..].iter().map(|child| self.tycon(*child)).collect::<Option<Vec<_>>>()?;
                EnvEntry::Signature(Arc::new(Signature {
                    export_ref: export_ref.cloned(),
                    ..Signature::new(bound, env)
                }))
            }
            EntryLabel::Functor(name, default_types) => {
                let (parameter, result) = (self.signature(child(0)?)?, self.structure(child(1)?)?);
                EnvEntry::Functor(Arc::new(Functor {
                    name,
                    parameter,
                    result,
                    default_types,
                    closure: Vec::new(),
                    export_ref: None,
                }))
            }
            EntryLabel::Fixity(fixity) => EnvEntry::Fixity(fixity),
            EntryLabel::Imported(namespace, export_ref) => imported(namespace, &export_ref)?,
        })
    }
}
