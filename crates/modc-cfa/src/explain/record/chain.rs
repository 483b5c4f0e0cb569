//! Walks back from a node to where an object, or `unknown`, began, and tells the way in terms of the source.

use std::hash::BuildHasher;

use modc_ir::{Builtin, Name, Op, Prim, Role, Shape, Var};
use rustc_hash::FxBuildHasher;
use smol_str::SmolStr;

use super::recorder::{Point, Reached, Recorder, Root, name_of};
use crate::definers::Definer;
use crate::explain::ledger::{Binding, Chain, Container, Event, Link, NameId};
use crate::facts::{CallTarget, InstanceId, NodeId, ObjectId, ObjectKind};
use crate::values::Cause;

/// How many targets of a call are looked at to tell what it does with a value.
const TARGETS: usize = 64;

/// A top-level value or a field, as both its own module and the clients name it.
#[derive(Clone, Copy, Hash)]
enum Port {
    Global(u64),
    Field(u64, usize),
}

impl<'a> Recorder<'a> {
    /// How an object, or else `unknown`, gets to a node.
    pub(super) fn chain(&mut self, node: NodeId, object: Option<ObjectId>) -> Chain {
        self.reach((node, object)).chain
    }

    fn reach(&mut self, mut point: Point) -> Reached {
        let mut pending = smallvec::SmallVec::<[Point; 8]>::new();
        let mut reached = loop {
            self.chains.steps += 1;
            // The empty entry ends a walk that comes round to it again.
            match self.chains.reached.entry(point) {
                std::collections::hash_map::Entry::Occupied(known) => break *known.get(),
                std::collections::hash_map::Entry::Vacant(new) => new.insert(Reached::default()),
            };
            pending.push(point);
            let earlier = match point {
                (node, Some(object)) => self.before_object(node, object),
                (node, None) => self.before_unknown(node).map(|node| (node, None)).map_err(Some),
            };
            match earlier {
                Ok(earlier) => point = earlier,
                Err(start) => break Reached { chain: start.map(|link| self.ledger.links.push(link)), holder: None },
            }
        };
        for point in pending.into_iter().rev() {
            reached = self.arrive(reached, point.0);
            self.chains.reached.insert(point, reached);
        }
        reached
    }

    /// Where an object was before, or else the link with which its chain begins.
    fn before_object(&mut self, node: NodeId, object: ObjectId) -> Result<Point, Option<Link>> {
        let source = self.index.source(node, object).ok_or(None)?;
        if source != node {
            return Ok((source, Some(object)));
        } else if let Some(port) = self.port(node, Some(object)) {
            return Err(Some(port));
        }
        // A partial application goes back to what it applies.
        let ObjectKind::Partial { callee, .. } = self.facts.objects[object].kind else { return Err(None) };
        let mut steps = self.facts.steps(node).map(|step| step.callee);
        let applied = |at: NodeId| {
            let mut inner = std::iter::successors(Some(callee), |it| match self.facts.objects[*it].kind {
                ObjectKind::Partial { callee, .. } => Some(callee),
                _ => None,
            });
            Some((at, Some(inner.find(|it| self.index.source(at, *it).is_some())?)))
        };
        steps.find_map(applied).ok_or(None)
    }

    /// The node from which `unknown` came to this one, or else the link that says why it began here.
    fn before_unknown(&mut self, node: NodeId) -> Result<NodeId, Link> {
        let facts = self.facts;
        // Whatever else made an escaped cell unknown, mending that would not help.
        let holder = self.index.fields.get(&node).map(|(holder, _)| *holder);
        let cause = match holder.filter(|holder| facts.objects[*holder].kind.is_cell()) {
            Some(cell) if facts.objects[cell].imported_from.is_some() => Some(Cause::Summary),
            Some(cell) => Some(Cause::EscapedCell(cell)),
            None => facts.values[node].cause,
        };
        let root = match cause {
            Some(Cause::Copied(from) | Cause::PartOf(from)) => return Ok(from),
            Some(Cause::Summary) => match self.port(node, None) {
                Some(port) => return Err(port),
                None => Root::Untracked,
            },
            Some(Cause::Call(id)) => match self.index.opaque_target(id) {
                Some(function) => Root::Opaque(function),
                None => return Ok(facts.calls[id].callee),
            },
            Some(Cause::Hole) => Root::Hole(node),
            Some(Cause::EscapedCell(cell)) => Root::Cell(cell),
            Some(Cause::Input(entry)) => Root::Input(entry),
            Some(Cause::TooFar) => Root::TooFar,
            Some(Cause::Untracked) | None => Root::Untracked,
        };
        Err(Link::Origin(self.origin(root)))
    }

    /// If a node was filled from a summary: that module, and where it has the value.
    fn imported(&self, node: NodeId) -> Option<(&'a SmolStr, Port)> {
        if let Some(name) = self.index.globals.get(&node) {
            return self.is_foreign(name).then(|| (name.module(), Port::Global(name.digest())));
        }
        let (holder, field) = *self.index.fields.get(&node)?;
        let holder = &self.facts.objects[holder];
        Some((holder.imported_from.as_ref()?, Port::Field(holder.key, field)))
    }

    pub(super) fn is_foreign(&self, name: &Name) -> bool {
        matches!(&self.ledger.modules[..], [only] if only != name.module())
    }

    fn port(&mut self, node: NodeId, object: Option<ObjectId>) -> Option<Link> {
        let (module, port) = self.imported(node)?;
        Some(Link::Port(self.word(module), self.key(port, object)))
    }

    fn key(&self, port: Port, object: Option<ObjectId>) -> u64 {
        FxBuildHasher.hash_one((port, object.map(|object| self.facts.objects[object].key)))
    }

    /// Records how functions and `unknown` get to each value in the summary.
    pub(super) fn ports(&mut self) {
        let facts = self.facts;
        let mut globals: Vec<_> = facts.globals.iter().filter(|(_, global)| global.published).collect();
        globals.sort_by_key(|(_, global)| global.node);
        for (name, global) in globals {
            let read = Event::Named(self.name(name));
            self.publish(global.node, Port::Global(name.digest()), read);
        }
        for object in facts.objects.values().filter(|object| object.published) {
            let read = match &object.kind {
                ObjectKind::Closure(function) => Event::Captured(name_of(*function)),
                ObjectKind::Data(shape) => Event::Unpacked(self.container(shape)),
                ObjectKind::Partial { .. } => Event::PartlyApplied,
                _ => Event::Loaded,
            };
            for (field, node) in object.fields.iter().enumerate() {
                self.publish(*node, Port::Field(object.key, field), read);
            }
        }
        self.ledger.ports.sort_unstable();
    }

    /// `read` is how a client comes by what the node holds.
    fn publish(&mut self, node: NodeId, port: Port, read: Event) {
        let (facts, value) = (self.facts, &self.facts.values[node]);
        let functions = value.objects.iter().filter(|object| facts.missing(**object).is_some());
        for object in value.scalars.is_unknown().then_some(None).into_iter().chain(functions.copied().map(Some)) {
            let reached = self.reach((node, object));
            let function = if let Event::Captured(function) = read { Some(function) } else { None };
            let chain = self.depart(reached, read, function);
            self.ledger.ports.push((self.key(port, object), chain));
        }
    }

    /// Adds a step, unless it is the last one already.
    pub(super) fn after(&mut self, chain: Chain, mark: Binding) -> Chain {
        match chain.map(|link| &self.ledger.links[link]) {
            Some(Link::After(_, last)) if *last == mark => chain,
            _ => Some(self.ledger.links.push(Link::After(chain, mark))),
        }
    }

    /// Takes a value on to a node.
    fn arrive(&mut self, before: Reached, node: NodeId) -> Reached {
        let Some((instance, var)) = self.index.variable(node).filter(|(id, _)| !self.facts.is_dispatcher(*id)) else {
            return before;
        };
        let holder = Some((instance, var));
        let Some(event) = self.arrival(instance, var) else { return Reached { holder, ..before } };
        let instance = &self.facts.instances[instance];
        let (function, name) = (name_of(instance.function), instance.body.vars[var].name.as_ref());
        let chain = self.depart(before, event, Some(function));
        let is_imported = || matches!(chain.map(|link| &self.ledger.links[link]), Some(Link::Port(..)));
        let is_told = match event {
            Event::Joined => name.is_some(),
            Event::Captured(_) => before.holder.is_none() && !is_imported(),
            _ => true,
        };
        if !is_told {
            return Reached { chain, holder };
        }
        let mark = Binding { function, var, event, name: name.map(|name| self.word(name)) };
        Reached { chain: self.after(chain, mark), holder }
    }

    /// How a variable gets its value; `None` if the source does not show it.
    fn arrival(&mut self, instance: InstanceId, var: Var) -> Option<Event> {
        let op = match self.index.definer(instance, var) {
            Definer::Parameter(_) => return Some(Event::Parameter),
            Definer::Handler => return Some(Event::Caught),
            Definer::Join(..) => return Some(Event::Joined),
            Definer::Statement { op, .. } => op,
        };
        Some(match op {
            Op::Global(name) => Event::Named(self.name(name)),
            Op::Captured(_) => Event::Captured(name_of(self.facts.instances[instance].function)),
            Op::Apply(..) => {
                let mut targets = self.index.targets(instance, var).take(TARGETS).peekable();
                let is_partial = targets.peek().is_some() && targets.all(|it| matches!(it.1, CallTarget::Partial(_)));
                if is_partial { Event::PartlyApplied } else { Event::Returned }
            }
            Op::Field(_, shape, _) => Event::Unpacked(self.container(shape)),
            Op::Select(_, field) => Event::Unpacked(Container::Field(self.word(field))),
            Op::Prim(Prim::RefGet | Prim::ArrayGet, _) => Event::Loaded,
            Op::Prim(prim, _) if prim.makes_cell() => Event::Allocated,
            _ => return None,
        })
    }

    /// Adds the statement that hands the last variable's value on, if it next turns up in `function` by `next`.
    fn depart(&mut self, Reached { chain, holder }: Reached, next: Event, function: Option<NameId>) -> Chain {
        use Event::{Captured, Loaded, Named, Parameter, Unpacked};
        let (Some((id, held)), Parameter | Named(_) | Captured(_) | Unpacked(_) | Loaded) = (holder, next) else {
            return chain;
        };
        let (facts, index) = (self.facts, self.index);
        let enters = |var: Var| {
            let is_it = |object| facts.underlying(object).map(|(_, callee)| name_of(callee)) == function;
            index.targets(id, var).enumerate().any(|(rank, (object, _))| rank == TARGETS || is_it(*object))
        };
        for (var, op) in index.uses(id, held) {
            let event = match (next, op, function) {
                (Parameter, Op::Apply(_, args), Some(function)) if args.contains(&held) && enters(var) => {
                    Event::Passed(function)
                }
                (Named(read), Op::SetGlobal(name, _), _) if self.ledger.names[read] == *name => Event::Bound(read),
                (Captured(_), Op::Closure(name, _), Some(function)) if self.same_group(name, function) => {
                    Captured(self.name(name))
                }
                (Unpacked(_), Op::Make(shape, _), _) => Event::Packed(self.container(shape)),
                (Unpacked(_), Op::SetField(.., value), _) if *value == held => Event::Stored,
                (Unpacked(_), Op::List(_), _) => Event::Packed(Container::List),
                (Unpacked(_), Op::Replace(_, field, value), _) if *value == held => {
                    Event::Packed(Container::Field(self.word(field)))
                }
                (Loaded, Op::Prim(prim, args), _)
                    if (prim.makes_cell() || prim.writes_cell()) && args.last() == Some(&held) =>
                {
                    Event::Stored
                }
                _ => continue,
            };
            return self
                .after(chain, Binding { function: name_of(facts.instances[id].function), var, event, name: None });
        }
        chain
    }

    fn same_group(&self, a: &Name, b: NameId) -> bool {
        let role = |name| -> Option<&Role> {
            Some(&self.facts.function(self.facts.code.function_named(name)?).body.as_ref()?.role)
        };
        let b = &self.ledger.names[b];
        a == b || role(a).is_some_and(|first| Some(first) == role(b))
    }

    pub(super) fn container(&mut self, shape: &Shape) -> Container {
        match shape {
            Shape::Tuple(_) => Container::Tuple,
            Shape::Record(_) => Container::Record,
            _ if *shape == Builtin::Cons.into() => Container::List,
            Shape::Constructor(constructor) => Container::Constructor(self.word(constructor.name())),
        }
    }
}
