//! Walks forward from an object to where it leaves the analysis's sight.

use modc_ir::{Name, Op, Role};
use rustc_hash::FxHashSet;

use super::path::container;
use super::{Escape, Event, Exit, Explainer, Step};
use crate::facts::{Facts, FunctionId, NodeId, ObjectId, ObjectKind};
use crate::profile;
use crate::values::Leak;

/// How many objects, each inside the next, are described.
const HOLDERS: usize = 8;

impl Explainer<'_> {
    /// Why a function has a generic copy.
    pub(super) fn escape_of_function(&self, solution: usize, function: FunctionId) -> Escape {
        let facts = self.solutions[solution].facts;
        let is_it = |object: ObjectId| facts.objects[object].kind == ObjectKind::Closure(function);
        if let Some((name, _)) = facts.exported_functions.iter().find(|(_, closure)| is_it(*closure)) {
            return Escape { path: Vec::new(), exit: Exit::Exported(name.clone()) };
        }
        let name = &facts.function(function).name;
        match facts.escaped.and_then(|sink| facts.values[sink].objects.iter().find(|object| is_it(**object))) {
            Some(closure) => {
                let escape = self.escape(solution, *closure);
                Escape { path: [vec![Step::Defined(name.clone())], escape.path].concat(), ..escape }
            }
            None => Escape { path: Vec::new(), exit: publication(facts, name) },
        }
    }

    pub(super) fn escape(&self, solution: usize, mut object: ObjectId) -> Escape {
        let index = &self.solutions[solution];
        let facts = index.facts;
        let (mut path, mut seen) = (Vec::new(), FxHashSet::default());
        let exit = loop {
            let Some(node) = leaking_node(facts, object).filter(|_| seen.insert(object)) else { break Exit::Lost };
            let mut steps = self.describe(self.trace((solution, node), object));
            let leak = facts.leaks.get(&node);
            if let Some(Leak::Field(holder)) = leak
                && let Some((instance, var)) = index.makers.get(holder).and_then(|node| index.variable(*node))
            {
                let event = match &facts.objects[*holder].kind {
                    ObjectKind::Closure(function) => Event::Captured(facts.function(*function).name.clone()),
                    ObjectKind::Data(shape) => Event::Packed(container(shape)),
                    _ => Event::Stored,
                };
                steps.push(Step::At(index.site(instance, var), event, None));
            }
            match seen.len().cmp(&HOLDERS) {
                std::cmp::Ordering::Less => path.extend(steps),
                std::cmp::Ordering::Equal => path.push(Step::Omitted),
                std::cmp::Ordering::Greater => {}
            }
            break match leak {
                Some(Leak::Field(holder)) if facts.objects[*holder].imported_from.is_some() => Exit::Stored,
                Some(Leak::Field(holder)) => {
                    object = *holder;
                    continue;
                }
                Some(Leak::Exported) => index.globals.get(&node).map_or(Exit::Lost, |name| publication(facts, name)),
                Some(Leak::Argument(id)) => {
                    let call = &facts.calls[*id];
                    Exit::Argument(index.site(call.caller, call.var), index.opaque_target(*id).cloned())
                }
                Some(Leak::StoredIn(_)) => Exit::Stored,
                Some(Leak::Output(entry)) => Exit::Output(facts.instances[*entry].body.name.clone()),
                Some(Leak::Kept) | None => Exit::Lost,
            };
        };
        Escape { path, exit }
    }
}

/// The node from which an object first escaped.
fn leaking_node(facts: &Facts, object: ObjectId) -> Option<NodeId> {
    let sink = &facts.values[facts.escaped?];
    Some(sink.sources[sink.objects.iter().position(|escaped| *escaped == object)?])
}

/// Why a top-level name is in the summary. Of the functions that bring it there, those that write come first.
fn publication(facts: &Facts, name: &Name) -> Exit {
    if facts.modules.iter().any(|module| module.exports.contains(name)) {
        return Exit::Exported(name.clone());
    }
    let published = facts.code.functions.iter().filter(|(id, info)| facts.is_published(*id) && info.profile.cloned);
    let bodies = published.filter_map(|(_, info)| info.body.as_ref());
    let users: Vec<_> =
        bodies.filter(|body| profile::ops(body).any(|op| matches!(op, Op::Global(used) if used == name))).collect();
    let writes = |op: &Op| matches!(op, Op::Prim(prim, _) if prim.writes_cell());
    let any_writes = users.iter().any(|body| profile::ops(body).any(writes));
    let mut chosen: Vec<_> = users.into_iter().filter(|body| !any_writes || profile::ops(body).any(writes)).collect();
    chosen.sort_by_key(|body| body.role != Role::TopLevel);
    if chosen.is_empty() { Exit::Lost } else { Exit::Through(chosen.iter().map(|body| body.name.clone()).collect()) }
}
