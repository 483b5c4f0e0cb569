//! From types, accesses and environments to their [graph](super::node).

use std::sync::Arc;

use modc_plugin::Name;
use rustc_hash::FxHashMap;
use smallvec::smallvec;
use xxhash_rust::xxh3::xxh3_128;

use super::node::{AccessLabel, Children, EntryLabel, Label, LocationLabel, TyconLabel, TypeLabel};
use crate::env::{
    Access, Con, Env, EnvEntry, ExportRef, Hole, Late, Location, Shape, Signature, Source, Step, UnofferedCall, Value,
};
use crate::namespace::Namespace;
use crate::types::{Dependence, Head, Inference, Tycon, Type};

pub(crate) struct Encoder<'a> {
    types: &'a Inference,
    wants: &'a FxHashMap<Name, UnofferedCall>,
    nodes: Vec<u8>,
    digests: Vec<u128>,
    by_digest: FxHashMap<u128, u32>,
    /// What is shared is walked once. All of it outlives the encoder, or is in `made`.
    by_address: FxHashMap<usize, u32>,
    holes: FxHashMap<u64, u32>,
    /// Keeps the types that are made here alive, so that their addresses are not used again.
    made: Vec<Type>,
}

impl<'a> Encoder<'a> {
    pub fn new(types: &'a Inference, wants: &'a FxHashMap<Name, UnofferedCall>) -> Encoder<'a> {
        let (nodes, digests, by_digest, by_address, holes, made) = Default::default();
        Encoder { types, wants, nodes, digests, by_digest, by_address, holes, made }
    }

    pub fn digest(&self, node: u32) -> u128 {
        self.digests[node as usize]
    }

    pub fn finish(self) -> Vec<u8> {
        self.nodes
    }

    fn node(&mut self, label: Label, children: Children) -> u32 {
        let start = self.nodes.len();
        let mut nodes = postcard::to_extend(&label, std::mem::take(&mut self.nodes)).expect("a label is plain data");
        let end = nodes.len();
        children.iter().for_each(|child| nodes.extend(self.digests[*child as usize].to_le_bytes()));
        let (digest, fresh) = (xxh3_128(&nodes[start..]), self.digests.len() as u32);
        let node = *self.by_digest.entry(digest).or_insert(fresh);
        nodes.truncate(if node == fresh { end } else { start });
        if node == fresh {
            nodes = postcard::to_extend(&children, nodes).expect("numbers are plain data");
            self.digests.push(digest);
        }
        self.nodes = nodes;
        node
    }

    fn shared(&mut self, address: usize, encode: impl FnOnce(&mut Self) -> u32) -> u32 {
        if let Some(node) = self.by_address.get(&address) {
            return *node;
        }
        let node = encode(self);
        self.by_address.insert(address, node);
        node
    }
}

/// Environments.
impl Encoder<'_> {
    pub fn entry(&mut self, entry: &EnvEntry) -> u32 {
        let (label, children) = match entry {
            EnvEntry::Value(value) => return self.value(value),
            EnvEntry::Structure(env) => return self.structure(env),
            EnvEntry::Signature(signature) => return self.signature(signature),
            EnvEntry::Type(definition) => {
                let mut children: Children = smallvec![self.ty(&definition.body)];
                children.extend(definition.located().map(|(_, value)| self.value(&value)));
                let constructors = definition.constructors.iter().map(|(name, _)| name.clone()).collect();
                (EntryLabel::TypeDef { arity: definition.arity, constructors }, children)
            }
            EnvEntry::Functor(functor) if let Some(export_ref) = &functor.export_ref => {
                return self.imported(Namespace::Functor, export_ref);
            }
            EnvEntry::Functor(functor) => {
                let children = smallvec![self.signature(&functor.parameter), self.shape(&functor.result.shape)];
                (EntryLabel::Functor(functor.name.clone(), functor.default_types), children)
            }
            EnvEntry::Fixity(fixity) => (EntryLabel::Fixity(*fixity), Children::new()),
        };
        self.node(Label::Entry(label), children)
    }

    fn imported(&mut self, namespace: Namespace, export_ref: &ExportRef) -> u32 {
        self.node(Label::Entry(EntryLabel::Imported(namespace, export_ref.clone())), Children::new())
    }

    fn signature(&mut self, signature: &Arc<Signature>) -> u32 {
        self.shared(Arc::as_ptr(signature).addr(), |this| {
            if let Some(export_ref) = &signature.export_ref {
                return this.imported(Namespace::Signature, export_ref);
            }
            let mut children: Children = smallvec![this.structure(&signature.env)];
            children.extend(signature.bound.iter().map(|tycon| this.tycon(tycon)));
            this.node(Label::Entry(EntryLabel::Signature), children)
        })
    }

    fn structure(&mut self, env: &Env) -> u32 {
        let shape = self.shape(&env.shape);
        let Some(location) = &env.location else { return shape };
        let children = smallvec![shape, self.location(location)];
        self.node(Label::Entry(EntryLabel::Located), children)
    }

    fn shape(&mut self, shape: &Arc<Shape>) -> u32 {
        match &**shape {
            Shape::Watched(watch) => self.structure(watch.whole()),
            Shape::Exported(export_ref, _) => self.imported(Namespace::Structure, export_ref),
            Shape::Instance(signature, types, _) => self.shared(Arc::as_ptr(shape).addr(), |this| {
                let mut children: Children = smallvec![this.signature(signature)];
                children.extend(types.iter().map(|ty| this.ty(ty)));
                this.node(Label::Entry(EntryLabel::Instance), children)
            }),
            Shape::Table(_) | Shape::Layers(..) => self.shared(Arc::as_ptr(shape).addr(), |this| {
                let env = Env { shape: shape.clone(), location: None };
                let (names, children) = env.entries().map(|(name, entry)| (name.clone(), this.entry(&entry))).unzip();
                this.node(Label::Entry(EntryLabel::Table { names, is_partial: env.is_partial() }), children)
            }),
        }
    }

    fn value(&mut self, Value { scheme, status, access }: &Value) -> u32 {
        let scheme = scheme.written_out(self.types);
        self.made.push(scheme.ty.clone());
        let children = smallvec![self.ty(&scheme.ty), self.access(access)];
        self.node(Label::Entry(EntryLabel::Value { parameters: scheme.parameters.to_vec(), status: *status }), children)
    }
}

/// Where values are.
impl Encoder<'_> {
    pub fn location(&mut self, location: &Location) -> u32 {
        let directory = match location {
            Location::Hole(hole) => return self.hole(hole),
            Location::Directory(directory) => directory,
        };
        self.shared(Arc::as_ptr(directory).addr(), |this| {
            let names = directory.values.keys().chain(directory.structures.keys()).cloned().collect();
            let mut children: Children = directory.values.values().map(|access| this.access(access)).collect();
            children.extend(directory.structures.values().map(|inner| this.location(inner)));
            this.node(Label::Location(LocationLabel::Directory(names)), children)
        })
    }

    fn hole(&mut self, hole: &Hole) -> u32 {
        if let Some(node) = self.holes.get(&hole.digest) {
            return *node;
        }
        let (label, children) = match &hole.step {
            Step::Parameter => (LocationLabel::Parameter, Children::new()),
            Step::Result(name) => (LocationLabel::Result(name.clone()), Children::new()),
            Step::Inside(outer, name) => (LocationLabel::Inside(name.clone()), smallvec![self.hole(outer)]),
        };
        let node = self.node(Label::Location(label), children);
        *self.holes.entry(hole.digest).or_insert(node)
    }

    pub fn access(&mut self, access: &Access) -> u32 {
        let mut children = Children::new();
        let label = match access {
            Access::Local(local) => AccessLabel::Local(*local),
            Access::Global(name) => AccessLabel::Global(name.clone()),
            Access::Border(name) => AccessLabel::Border(name.clone()),
            Access::Function(name, passing) => {
                AccessLabel::Function(name.clone(), passing.clone(), self.wants.get(name).cloned())
            }
            Access::CallsUnoffered(name, passing, want) => {
                AccessLabel::Function(name.clone(), passing.clone(), Some(UnofferedCall::clone(want)))
            }
            Access::Primitive(name) => AccessLabel::Primitive(name.clone()),
            Access::Import(import) => AccessLabel::Import(import.clone()),
            Access::Operator(operator) => AccessLabel::Operator(*operator),
            Access::Overloaded(priority, variants) => {
                children.extend(variants.iter().map(|variant| self.access(variant)));
                AccessLabel::Overloaded(*priority)
            }
            Access::Constructor(con) => return self.constructor(con),
            Access::Converted(converted) => {
                children.push(self.access(&converted.access));
                AccessLabel::Converted(converted.owner, converted.conversion.clone())
            }
            Access::Late(late) => return self.late(late),
            Access::Absent => AccessLabel::Absent,
        };
        self.node(Label::Access(label), children)
    }

    fn constructor(&mut self, con: &Con) -> u32 {
        let Con::Data(variants, index) = con else {
            return self.node(Label::Access(AccessLabel::Constructor(con.clone())), Children::new());
        };
        let all =
            self.shared(Arc::as_ptr(variants).addr(), |it| it.node(Label::Variants(variants.clone()), smallvec![]));
        self.node(Label::Access(AccessLabel::Data(*index)), smallvec![all])
    }

    fn late(&mut self, Late { source, model }: &Late) -> u32 {
        let (label, child) = match source {
            Source::Member(hole, key, variant) => (AccessLabel::Member(key.clone(), *variant), Some(self.hole(hole))),
            Source::Data(datatype) => {
                let node = self.shared(Arc::as_ptr(datatype).addr(), |this| {
                    let names = datatype.constructors.iter().map(|(name, ty)| (name.clone(), ty.is_some())).collect();
                    let children =
                        datatype.constructors.iter().filter_map(|(_, ty)| Some(this.ty(ty.as_ref()?))).collect();
                    this.node(Label::Datatype(datatype.identity.clone(), names), children)
                });
                (AccessLabel::LateData, Some(node))
            }
            Source::Exception(name, ty) => {
                (AccessLabel::LateException(name.clone()), ty.as_ref().map(|it| self.ty(it)))
            }
            Source::Primitive(name, ty) => (AccessLabel::LatePrimitive(name.clone()), Some(self.ty(ty))),
        };
        let model = model.as_ref().map(|con| self.constructor(con));
        self.node(Label::Access(label), child.into_iter().chain(model).collect())
    }
}

/// Types.
impl Encoder<'_> {
    pub fn ty(&mut self, ty: &Type) -> u32 {
        let ty = self.types.follow(ty);
        self.shared(ty.address(), |this| {
            let mut children: Children = ty.tycon().map(|tycon| this.tycon(tycon)).into_iter().collect();
            children.extend(ty.args().iter().map(|arg| this.ty(arg)));
            let label = match ty.head() {
                Head::Parameter(index) => TypeLabel::Parameter(*index),
                Head::Con(_) => TypeLabel::Con,
                Head::Tuple => TypeLabel::Tuple,
                Head::Record(labels) => TypeLabel::Record(labels.clone()),
                Head::Function => TypeLabel::Function,
                Head::Alias(alias) => TypeLabel::Alias(alias.clone()),
                Head::Variable(_) | Head::Error => TypeLabel::Error,
            };
            this.node(Label::Type(label), children)
        })
    }

    fn tycon(&mut self, tycon: &Tycon) -> u32 {
        self.shared(tycon.address(), |this| {
            let children = tycon.dependence.get().map(|it| this.dependence(it));
            this.node(Label::Tycon(TyconLabel::of(tycon)), children.into_iter().collect())
        })
    }

    fn dependence(&mut self, dependence: &Dependence) -> u32 {
        let (label, children) = match dependence {
            Dependence::Data { wraps, equal_if } => (
                Label::DataDependence { wraps: wraps.is_some() },
                wraps.iter().chain(equal_if).map(|ty| self.ty(ty)).collect(),
            ),
            Dependence::Abstract { hides, in_library } => {
                (Label::AbstractDependence { in_library: *in_library }, smallvec![self.ty(hides)])
            }
        };
        self.node(label, children)
    }
}
