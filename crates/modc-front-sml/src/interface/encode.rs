//! From a file's declarations to its interface.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use modc_ir::{Lines, Name};
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_128;

use super::{Export, Interface, Label, Namespace, Node, Places};
use crate::Unit;
use crate::env::{Access, Con, Entry, Env, Functor, Home, Status, Value};
use crate::syntax::ast::Symbol;
use crate::syntax::normalize;
use crate::types::{Head, Inference, Tycon, Type};
use crate::unoffered::Want;

pub(crate) struct Encoder<'a> {
    unit: &'a Unit<'a>,
    lines: &'a Lines<'a>,
    types: &'a Inference,
    wants: &'a FxHashMap<Name, Want>,
    nodes: Vec<u8>,
    digests: Vec<u128>,
    by_digest: FxHashMap<u128, u32>,
    /// What is shared is walked once.
    by_address: FxHashMap<usize, u32>,
    /// Keeps the types that are made here alive, so that their addresses are not used again.
    made: Vec<Type>,
    places: FxHashMap<Name, Places>,
    /// The file's own top-level values and functions that clients can reach.
    reached: Vec<Name>,
}

impl<'a> Encoder<'a> {
    pub fn new(
        unit: &'a Unit<'a>,
        lines: &'a Lines<'a>,
        types: &'a Inference,
        wants: &'a FxHashMap<Name, Want>,
    ) -> Encoder<'a> {
        let (nodes, digests, by_digest, by_address, made, places, reached) = Default::default();
        Encoder { unit, lines, types, wants, nodes, digests, by_digest, by_address, made, places, reached }
    }

    /// Also gives the names that the file's module must export.
    pub fn interface(mut self, declarations: &[(Symbol, Entry)], is_faulty: bool) -> (Interface, Vec<Name>) {
        let latest: BTreeMap<_, _> =
            declarations.iter().map(|(name, entry)| ((entry.namespace(), name), entry)).collect();
        let export = |((namespace, name), entry): ((Namespace, &Symbol), &Entry)| {
            let node = self.entry(entry);
            let is_constructor = matches!(entry, Entry::Value(value) if value.status != Status::Variable);
            let digest = self.digests[node as usize] ^ u128::from(is_faulty);
            Export { namespace, name: name.clone(), is_constructor, digest, node }
        };
        let (exports, module) = (latest.into_iter().map(export).collect(), self.unit.identity.into());
        let Encoder { nodes, places, reached, .. } = self;
        let (entries, usage) = (OnceLock::new(), Default::default());
        (Interface { module, is_faulty, is_partial: false, exports, nodes, entries, places, usage }, reached)
    }

    fn node(&mut self, label: Label, children: Vec<u32>) -> u32 {
        let mut content = postcard::to_stdvec(&label).expect("a label is plain data");
        children.iter().for_each(|child| content.extend(self.digests[*child as usize].to_le_bytes()));
        let digest = xxh3_128(&content);
        *self.by_digest.entry(digest).or_insert_with(|| {
            self.nodes.extend(postcard::to_stdvec(&Node { label, children }).expect("a node is plain data"));
            self.digests.push(digest);
            self.digests.len() as u32 - 1
        })
    }

    fn shared(&mut self, address: usize, encode: impl FnOnce(&mut Self) -> u32) -> u32 {
        if let Some(node) = self.by_address.get(&address) {
            return *node;
        }
        let node = encode(self);
        self.by_address.insert(address, node);
        node
    }

    fn entry(&mut self, entry: &Entry) -> u32 {
        let imported = |home: &Home| Label::Imported(entry.namespace(), home.clone());
        match entry {
            Entry::Value(value) => self.value(value),
            Entry::Type(definition) => {
                let mut children = vec![self.ty(&definition.body)];
                children.extend(definition.constructors.iter().map(|(_, value)| self.value(value)));
                let constructors = definition.constructors.iter().map(|(name, _)| name.clone()).collect();
                self.node(Label::TypeDef { arity: definition.arity, constructors }, children)
            }
            Entry::Structure(env) if let Some(home) = &env.home => self.node(imported(home), Vec::new()),
            Entry::Signature(signature) if let Some(home) = &signature.home => self.node(imported(home), Vec::new()),
            Entry::Functor(functor) if let Some(home) = &functor.home => self.node(imported(home), Vec::new()),
            Entry::Structure(env) => self.structure(env),
            Entry::Signature(signature) => {
                let mut children = vec![self.structure(&signature.env)];
                children.extend(signature.bound.iter().map(|tycon| self.tycon(tycon)));
                self.node(Label::Signature, children)
            }
            Entry::Functor(functor) => self.shared(Arc::as_ptr(functor) as usize, |this| this.functor(functor)),
            Entry::Fixity(fixity) => self.node(Label::Fixity(*fixity), Vec::new()),
        }
    }

    fn structure(&mut self, env: &Arc<Env>) -> u32 {
        self.shared(Arc::as_ptr(env) as usize, |this| {
            let (names, children) = env.entries().map(|(name, entry)| (name.clone(), this.entry(&entry))).unzip();
            this.node(Label::Structure { names, is_partial: env.is_partial }, children)
        })
    }

    fn functor(&mut self, Functor { name, tree, text, dialect, closure, .. }: &Functor) -> u32 {
        let text = text.clone().unwrap_or_else(|| {
            let normal = normalize(self.unit.source, tree.span.range(), *dialect);
            let places = normal.offsets.iter().map(|(own, source)| (*own, self.lines.position(*source as usize)));
            self.places.insert(name.clone(), places.collect());
            normal.text.into()
        });
        let (names, children) = closure.iter().map(|(name, entry)| (name.clone(), self.entry(entry))).unzip();
        let label =
            Label::Functor { name: name.clone(), text, dialect: *dialect, fixities: tree.fixities.clone(), names };
        self.node(label, children)
    }

    fn value(&mut self, Value { scheme, status, access }: &Value) -> u32 {
        let scheme = scheme.written_out(self.types);
        self.made.push(scheme.ty.clone());
        let (mut children, mut access) = (vec![self.ty(&scheme.ty)], access.clone());
        self.reach(&access);
        if let Access::Constructor(Con::Data(variants, _)) = &mut access {
            let variants = std::mem::take(variants);
            let address = Arc::as_ptr(&variants).addr();
            children.push(self.shared(address, |this| this.node(Label::Variants(variants), Vec::new())));
        }
        if let Access::Function(name, passing) = &access
            && let Some(want) = self.wants.get(name)
        {
            access = Access::Wanting(name.clone(), passing.clone(), Arc::new(want.clone()));
        }
        self.node(Label::Value { parameters: scheme.parameters.to_vec(), status: *status, access }, children)
    }

    fn reach(&mut self, access: &Access) {
        match access.unconverted() {
            Access::Global(name) | Access::Function(name, _) if name.module() == self.unit.identity => {
                self.reached.push(name.clone());
            }
            Access::Overloaded(_, variants) => variants.iter().for_each(|variant| self.reach(variant)),
            _ => {}
        }
    }

    fn ty(&mut self, ty: &Type) -> u32 {
        let ty = self.types.follow(ty);
        self.shared(ty.address(), |this| {
            let mut children: Vec<u32> = ty.tycon().map(|tycon| this.tycon(tycon)).into_iter().collect();
            children.extend(ty.args().iter().map(|arg| this.ty(arg)));
            let label = match ty.head() {
                Head::Parameter(index) => Label::Parameter(*index),
                Head::Con(_) => Label::Con,
                Head::Tuple => Label::Tuple,
                Head::Record(labels) => Label::Record(labels.clone()),
                Head::Function => Label::Function,
                Head::Alias(name) => Label::Alias(name.clone()),
                Head::Variable(_) | Head::Error => Label::Error,
            };
            this.node(label, children)
        })
    }

    fn tycon(&mut self, tycon: &Tycon) -> u32 {
        let (id, name, arity, representation) = (tycon.id, tycon.name.clone(), tycon.arity, tycon.representation());
        let (is_flexible, equality) = (tycon.is_flexible, tycon.equality() as u8);
        let hidden = tycon.hidden.get().cloned();
        self.node(Label::Tycon { id, name, arity, representation, hidden, is_flexible, equality }, Vec::new())
    }
}
