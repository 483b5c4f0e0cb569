//! Says where an unknown value began, and walks forward from an object to where it leaves the analysis's sight.

use modc_ir::{Id, Name, Op, Role};
use rustc_hash::FxHashMap;

use super::recorder::{Recorder, Root, name_of};
use crate::explain::ledger::{Binding, EscapeRoute, Event, Hop, Then, UnknownOrigin};
use crate::facts::{Facts, FunctionId, ObjectId, ObjectKind};
use crate::values::Leak;

/// How many of the functions that bring a private name into the summary are named.
const USERS: usize = 3;

impl Recorder<'_> {
    pub(super) fn origin(&mut self, root: Root) -> Id<UnknownOrigin> {
        if let Some(known) = self.escapes.origins.get(&root) {
            return *known;
        }
        let (facts, index) = (self.facts, self.index);
        let origin = match root {
            Root::Hole(node) => {
                let same = index.globals.iter().filter(|(it, _)| facts.values.root(**it) == facts.values.root(node));
                let foreign = same.map(|(_, name)| *name).filter(|name| self.is_foreign(name));
                let name = index.globals.get(&node).copied().or_else(|| foreign.min());
                name.map_or(UnknownOrigin::Untracked, |name| UnknownOrigin::Hole(name.clone()))
            }
            Root::Cell(cell) => UnknownOrigin::Cell {
                name: index.allocation_site(cell).and_then(|(id, var)| facts.instances[id].body.vars[var].name.clone()),
                made: index.allocation_site(cell).map(|(id, var)| index.site(id, var)),
                is_array: facts.objects[cell].kind.is_array(),
                escape: self.escape(cell),
            },
            Root::Input(entry) => {
                let id = facts.instances[entry].function;
                let definition = self.ledger.definitions.get(id.index()).filter(|_| facts.is_published(id));
                let (function, opaque) = (facts.function(id).name.clone(), definition.and_then(|it| it.opacity));
                UnknownOrigin::Generic { function, opaque, escape: self.escape_of_function(id) }
            }
            Root::Opaque(function) => UnknownOrigin::Opaque(facts.function(function).name.clone()),
            Root::TooFar => UnknownOrigin::TooFar,
            Root::Untracked => UnknownOrigin::Untracked,
        };
        let id = self.ledger.origins.push(origin);
        self.escapes.origins.insert(root, id);
        id
    }

    /// Why a function has a generic copy.
    fn escape_of_function(&mut self, function: FunctionId) -> Id<Hop> {
        let exit = match self.escapes.functions.get_or_init(|| escaping_functions(self.facts)).get(&function) {
            Some(Ok(name)) => EscapeRoute::Exported(name.clone()),
            Some(Err(closure)) => return self.escape(*closure),
            None => self.publication(&self.facts.function(function).name),
        };
        self.ledger.hops.push(Hop { chain: None, then: Then::Leaves(exit) })
    }

    fn escape(&mut self, object: ObjectId) -> Id<Hop> {
        let (first, mut pending) = self.hop_of(object);
        while let Some((hop, object)) = pending.take() {
            let (facts, index) = (self.facts, self.index);
            let Some(node) = facts.escaped.and_then(|sink| index.source(sink, object)) else { break };
            let mut chain = self.chain(node, Some(object));
            let exit = match facts.leaks.get(&node) {
                Some(&Leak::Field(holder)) => {
                    if let Some((instance, var)) = index.allocation_site(holder) {
                        let event = match &facts.objects[holder].kind {
                            ObjectKind::Closure(function) => Event::Captured(name_of(*function)),
                            ObjectKind::Data(shape) => Event::Packed(self.container(shape)),
                            _ => Event::Stored,
                        };
                        let function = name_of(facts.instances[instance].function);
                        chain = self.after(chain, Binding { function, var, event, name: None });
                    }
                    if facts.objects[holder].imported_from.is_none() {
                        let next;
                        (next, pending) = self.hop_of(holder);
                        self.ledger.hops[hop] = Hop { chain, then: Then::Held(next) };
                        continue;
                    }
                    EscapeRoute::Stored
                }
                Some(Leak::Exported) => {
                    index.globals.get(&node).map_or(EscapeRoute::Lost, |name| self.publication(name))
                }
                Some(&Leak::Argument(id)) => {
                    let callee = index.opaque_target(id).map(|function| facts.function(function).name.clone());
                    EscapeRoute::Argument(index.site(facts.calls[id].caller, facts.calls[id].var), callee)
                }
                Some(Leak::StoredIn(_)) => EscapeRoute::Stored,
                Some(Leak::Output(entry)) => EscapeRoute::Output(facts.instances[*entry].body.name.clone()),
                Some(Leak::Kept) | None => EscapeRoute::Lost,
            };
            self.ledger.hops[hop] = Hop { chain, then: Then::Leaves(exit) };
        }
        first
    }

    /// An object's hop, and the two again if that is new and has yet to be filled in.
    fn hop_of(&mut self, object: ObjectId) -> (Id<Hop>, Option<(Id<Hop>, ObjectId)>) {
        if let Some(known) = self.escapes.hops.get(&object) {
            return (*known, None);
        }
        let hop = self.ledger.hops.push(Hop { chain: None, then: Then::Leaves(EscapeRoute::Lost) });
        self.escapes.hops.insert(object, hop);
        (hop, Some((hop, object)))
    }

    /// Why a top-level name is in the summary.
    fn publication(&self, name: &Name) -> EscapeRoute {
        self.escapes
            .publications
            .get_or_init(|| publications(self.facts))
            .get(name)
            .cloned()
            .unwrap_or(EscapeRoute::Lost)
    }
}

fn escaping_functions(facts: &Facts) -> FxHashMap<FunctionId, Result<Name, ObjectId>> {
    let exported = facts.exported_functions.iter().map(|(name, closure)| (*closure, Ok(name.clone())));
    let escaped = facts.escaped.iter().flat_map(|sink| &facts.values[*sink].objects).map(|it| (*it, Err(*it)));
    let mut functions = FxHashMap::default();
    for (object, how) in exported.chain(escaped) {
        if let ObjectKind::Closure(function) = facts.objects[object].kind {
            functions.entry(function).or_insert(how);
        }
    }
    functions
}

/// Of the functions that bring a private name into the summary, those that write are named if there are any.
fn publications(facts: &Facts) -> FxHashMap<Name, EscapeRoute> {
    let published = facts.code.functions.iter().filter(|(id, info)| facts.is_published(*id) && info.copy_info.cloned);
    let mut users = FxHashMap::<&Name, Vec<_>>::default();
    for body in published.filter_map(|(_, info)| info.body.as_ref()) {
        let writes = body.ops().any(Op::writes);
        for op in body.ops() {
            if let Op::Global(name) = op {
                users.entry(name).or_default().push((!writes, body.role != Role::TopLevel, &body.name));
            }
        }
    }
    let through = users.into_iter().map(|(name, mut users)| {
        users.dedup();
        users.sort_by_key(|(only_reads, is_nested, _)| (*only_reads, *is_nested));
        let chosen = users.iter().take(USERS).filter(|user| user.0 == users[0].0);
        (name.clone(), EscapeRoute::Through(chosen.map(|user| user.2.clone()).collect()))
    });
    let exports = facts.modules.iter().flat_map(|module| &module.exports);
    through.chain(exports.map(|name| (name.clone(), EscapeRoute::Exported(name.clone())))).collect()
}
