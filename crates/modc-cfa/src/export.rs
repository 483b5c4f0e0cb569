//! Writes what the solver has marked as published into a summary.

use modc_ir::Role;

use crate::Analysis;
use crate::behaviour::Behaviour;
use crate::effects::Capturing;
use crate::exported::Exported;
use crate::facts::{Facts, InstanceId, NodeId, ObjectKind, Scalars};
use crate::summary::{ExportedKind, Summary, SummaryItem, body_key};

/// A larger class is unknown to clients, who would gain nothing by choosing among so many.
const MAX_EXPORTED: usize = 256;

pub(crate) fn summary(facts: &Facts, analysis: Analysis) -> Summary {
    let (module, is_library) = facts.modules.last().map(|it| (it.name.clone(), it.is_library)).unwrap_or_default();
    let mut summary = Summary::new(module, is_library);
    for (name, global) in facts.globals.iter().filter(|(_, global)| global.published) {
        let item = match facts.code.function_named(name) {
            Some(function) => SummaryItem::Alias(name.clone(), facts.function(function).name.clone()),
            None => SummaryItem::Value(name.clone(), exported(facts, &summary, global.node)),
        };
        summary.insert(name.digest(), &item);
    }

    let (mut entries, capturing) = (vec![None; facts.code.functions.len()], Capturing::new(facts));
    for entry in &facts.entries {
        entries[facts.instances[*entry].function.index()] = Some(*entry);
    }
    for (id, info) in facts.code.functions.iter().filter(|(id, _)| facts.is_published(*id)) {
        let (entry, is_cloned, body) = (entries[id.index()], info.copy_info.cloned, facts.code.body(id));
        // A client that makes a closure of a nested function has read the body around it, however far away that is.
        let callable = entry.filter(|_| !is_cloned || body.role == Role::TopLevel);
        if let Some(entry) = callable {
            let behaviour = Behaviour { may_capture: capturing.instance(entry), ..behaviour(facts, &summary, entry) };
            let unboxed = facts.unboxed_signature(entry);
            let item =
                SummaryItem::Entry { name: info.name.clone(), arity: info.arity as u8, behaviour, unboxed, is_cloned };
            summary.insert(info.name.digest(), &item);
        }
        if is_cloned || callable.is_none() {
            let copy_info = info.copy_info.published(body, analysis);
            let item = SummaryItem::Body { code: body.clone(), copy_info, has_entry: entry.is_some() };
            summary.insert(if callable.is_some() { body_key(&info.name) } else { info.name.digest() }, &item);
        }
    }

    for object in facts.objects.values().filter(|object| object.published && !object.is_atom()) {
        let kind = match &object.kind {
            ObjectKind::Closure(function) => ExportedKind::Closure(facts.function(*function).name.clone()),
            ObjectKind::Partial { .. } => ExportedKind::Partial,
            ObjectKind::Data(shape) => ExportedKind::Data(shape.clone()),
            ObjectKind::Ref => ExportedKind::Ref,
            ObjectKind::Array => ExportedKind::Array,
            ObjectKind::Vector => ExportedKind::Vector,
        };
        let hidden = || Exported { scalars: Scalars::UNKNOWN, ..Exported::default() };
        let field = |field: &NodeId| if object.is_sealed { hidden() } else { exported(facts, &summary, *field) };
        let fields = object.fields.iter().map(field).collect();
        summary.insert(object.key, &SummaryItem::Object { kind, fields, is_typed: object.is_typed });
    }
    summary
}

fn behaviour(facts: &Facts, summary: &Summary, entry: InstanceId) -> Behaviour {
    let Some(described) = facts.described.get(&entry) else { return Behaviour::giving(facts.plain_result(entry)) };
    let mut behaviour = described.behaviour.clone();
    for (set, node) in &described.nodes {
        let value = exported(facts, summary, *node);
        behaviour.sets[*set].value.join(Exported { scalars: value.scalars.widened(), ..value });
    }
    behaviour
}

/// A value in an order that does not depend on how the solver got there.
fn exported(facts: &Facts, summary: &Summary, node: NodeId) -> Exported {
    let value = &facts.values[node];
    let mut result = Exported { scalars: value.scalars, atoms: Vec::new(), objects: Vec::new() };
    if value.objects.class().is_some() && value.objects.len() > MAX_EXPORTED {
        return Exported { scalars: Scalars::UNKNOWN, ..result };
    }
    for object in value.objects.iter().map(|id| &facts.objects[*id]) {
        match &object.kind {
            ObjectKind::Data(shape) if object.is_atom() => result.atoms.push(shape.clone()),
            _ => {
                let module = object.imported_from.as_ref().unwrap_or(summary.module());
                result.objects.push((module.clone(), object.key, object.distance));
            }
        }
    }
    result.atoms.sort();
    result.objects.sort();
    result
}
