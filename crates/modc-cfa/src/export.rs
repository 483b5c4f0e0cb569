//! Writes what the solver has marked as published into a summary.

use crate::facts::{Facts, NodeId, Object, ObjectKind, Scalars};
use crate::summary::{Exported, ExportedKind, Item, Summary};

pub(crate) fn summary(facts: &Facts) -> Summary {
    let module = facts.modules.last().map(|module| module.name.clone()).unwrap_or_default();
    let mut summary = Summary::new(module);
    for (name, global) in facts.globals.iter().filter(|(_, global)| global.published) {
        let item = match facts.code.function_named(name) {
            Some(function) => Item::Alias(name.clone(), facts.function(function).name.clone()),
            None => Item::Value(name.clone(), exported(facts, &summary, global.node)),
        };
        summary.insert(name.digest(), &item);
    }

    let mut entries = vec![None; facts.code.functions.len()];
    for entry in facts.entries.iter().map(|id| &facts.instances[*id]) {
        entries[entry.function.index()] = Some(&facts.values[entry.result]);
    }
    for (id, info) in facts.code.functions.iter().filter(|(id, _)| facts.is_published(*id)) {
        let item = match entries[id.index()] {
            Some(result) if !info.profile.cloned => {
                let result = if result.objects.is_empty() { result.scalars.widened() } else { Scalars::UNKNOWN };
                Item::Opaque { name: info.name.clone(), arity: info.arity as u8, result }
            }
            entry => Item::Body {
                code: facts.code.body(id).clone(),
                profile: info.profile.clone(),
                has_entry: entry.is_some(),
            },
        };
        summary.insert(info.name.digest(), &item);
    }

    for object in facts.objects.values().filter(|object| object.published && !is_atom(object)) {
        let kind = match &object.kind {
            ObjectKind::Closure(function) => ExportedKind::Closure(facts.function(*function).name.clone()),
            ObjectKind::Partial { .. } => ExportedKind::Partial,
            ObjectKind::Data(shape) => ExportedKind::Data(shape.clone()),
            ObjectKind::Ref => ExportedKind::Ref,
            ObjectKind::Array => ExportedKind::Array,
            ObjectKind::Vector => ExportedKind::Vector,
        };
        let fields = object.fields.iter().map(|field| exported(facts, &summary, *field)).collect();
        summary.insert(object.key, &Item::Object(kind, fields));
    }
    summary
}

fn is_atom(object: &Object) -> bool {
    matches!(object.kind, ObjectKind::Data(_)) && object.fields.is_empty()
}

/// A value in an order that does not depend on how the solver got there.
fn exported(facts: &Facts, summary: &Summary, node: NodeId) -> Exported {
    let value = &facts.values[node];
    let mut result = Exported { scalars: value.scalars, atoms: Vec::new(), objects: Vec::new() };
    for object in value.objects.iter().map(|id| &facts.objects[*id]) {
        match &object.kind {
            ObjectKind::Data(shape) if is_atom(object) => result.atoms.push(shape.clone()),
            _ => result.objects.push((object.imported_from.as_ref().unwrap_or(summary.module()).clone(), object.key)),
        }
    }
    result.atoms.sort();
    result.objects.sort();
    result
}
