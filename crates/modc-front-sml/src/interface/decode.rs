//! From an interface back to declarations.

use std::sync::Arc;

use super::{Export, Interface, Label, Node};
use crate::env::{Access, Con, Entry, Env, Functor, Home, Signature, TypeDef, Value, Variant};
use crate::syntax::parse_functor;
use crate::types::{Args, Head, Scheme, Tycon, TyconInfo, Type};

pub(crate) type Others<'a> = &'a mut dyn FnMut(&str) -> Option<Arc<Interface>>;

#[derive(Clone)]
enum Decoded {
    Type(Type),
    Tycon(Tycon),
    Variants(Arc<[Variant]>),
    Entry(Entry),
}

impl Decoded {
    fn ty(&self) -> Option<Type> {
        if let Decoded::Type(ty) = self { Some(ty.clone()) } else { None }
    }

    fn tycon(&self) -> Option<Tycon> {
        if let Decoded::Tycon(tycon) = self { Some(tycon.clone()) } else { None }
    }

    fn entry(&self) -> Option<Entry> {
        if let Decoded::Entry(entry) = self { Some(entry.clone()) } else { None }
    }
}

/// An entry for each export; `None` if the interface is damaged, or one that it refers to is missing.
pub(super) fn entries(interface: &Interface, others: Others<'_>) -> Option<Vec<Entry>> {
    let (mut decoded, mut rest) = (Vec::<Decoded>::new(), &interface.nodes[..]);
    while !rest.is_empty() {
        let (Node { label, children }, after) = postcard::take_from_bytes(rest).ok()?;
        let children = children.iter().map(|child| decoded.get(*child as usize)).collect::<Option<Vec<_>>>()?;
        let node = node(label, &children, others)?;
        decoded.push(node);
        rest = after;
    }
    interface
        .exports
        .iter()
        .map(|export| Some(at_home(decoded.get(export.node as usize)?.entry()?, interface, export)))
        .collect()
}

/// Notes which export an entry is, unless it is just another file's.
fn at_home(entry: Entry, interface: &Interface, export: &Export) -> Entry {
    let home = Some(Home { module: interface.module.clone(), name: export.name.clone(), digest: export.digest });
    match entry {
        Entry::Structure(env) if env.home.is_none() => Entry::Structure(Arc::new(Env { home, ..Env::clone(&env) })),
        Entry::Signature(it) if it.home.is_none() => {
            Entry::Signature(Arc::new(Signature { home, ..Signature::clone(&it) }))
        }
        Entry::Functor(it) if it.home.is_none() => Entry::Functor(Arc::new(Functor { home, ..Functor::clone(&it) })),
        other => other,
    }
}

fn node(label: Label, children: &[&Decoded], others: Others<'_>) -> Option<Decoded> {
    let ty = |head: Head, args: &[&Decoded]| {
        Some(Decoded::Type(Type::new(head, args.iter().map(|arg| arg.ty()).collect::<Option<Args>>()?)))
    };
    let named = |names: Vec<_>, entries: &[&Decoded]| {
        names.into_iter().zip(entries).map(|(name, entry)| Some((name, entry.entry()?))).collect::<Option<Vec<_>>>()
    };
    Some(Decoded::Entry(match label {
        Label::Parameter(index) => return ty(Head::Parameter(index), &[]),
        Label::Con => return ty(Head::Con(children.first()?.tycon()?), &children[1..]),
        Label::Tuple => return ty(Head::Tuple, children),
        Label::Record(labels) if labels.len() == children.len() => return ty(Head::Record(labels), children),
        Label::Function if children.len() == 2 => return ty(Head::Function, children),
        Label::Alias(name) if children.len() == 1 => return ty(Head::Alias(name), children),
        Label::Error => return ty(Head::Error, &[]),
        Label::Record(_) | Label::Function | Label::Alias(_) => return None,
        Label::Tycon { id, name, arity, representation, hidden, is_flexible, equality } => {
            let hidden = hidden.map(Into::into).unwrap_or_default();
            let (representation, equality) = (representation.into(), equality.into());
            let info = TyconInfo { id, name, arity, representation, hidden, is_flexible, born: 0, equality };
            return Some(Decoded::Tycon(Tycon::new(info)));
        }
        Label::Variants(variants) => return Some(Decoded::Variants(variants)),
        Label::Value { parameters, status, mut access } => {
            if let Access::Constructor(Con::Data(variants, _)) = &mut access {
                let Decoded::Variants(all) = children.get(1)? else { return None };
                *variants = all.clone();
            }
            Entry::Value(Value { scheme: Scheme::new(parameters, children.first()?.ty()?), status, access })
        }
        Label::TypeDef { arity, constructors } => {
            let (body, constructors) = (children.first()?.ty()?, named(constructors, &children[1..])?);
            let value = |(name, entry)| if let Entry::Value(value) = entry { Some((name, value)) } else { None };
            Entry::Type(TypeDef {
                arity,
                body,
                constructors: constructors.into_iter().map(value).collect::<Option<_>>()?,
            })
        }
        Label::Structure { names, is_partial } => {
            let mut env = Env { is_partial, ..Env::default() };
            named(names, children)?.into_iter().for_each(|(name, entry)| env.insert(name, entry));
            Entry::Structure(Arc::new(env))
        }
        Label::Signature => {
            let Entry::Structure(env) = children.first()?.entry()? else { return None };
            let bound = children[1..].iter().map(|child| child.tycon()).collect::<Option<_>>()?;
            Entry::Signature(Arc::new(Signature { bound, env, home: None }))
        }
        Label::Functor { name, text, dialect, fixities, names } => {
            let (tree, closure) = (Arc::new(parse_functor(&text, dialect, &fixities)?), named(names, children)?);
            Entry::Functor(Arc::new(Functor { name, tree, text: Some(text), dialect, closure, home: None }))
        }
        Label::Fixity(fixity) => Entry::Fixity(fixity),
        Label::Imported(namespace, home) => others(&home.module)?.entry(namespace, &home.name, others)?.clone(),
    }))
}
