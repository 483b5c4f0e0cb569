//! Walks back from a call to where each of its targets, or `unknown`, began.

use modc_ir::{Op, Prim, Role, Var};
use rustc_hash::FxHashSet;

use super::index::Index;
use super::{CallCopy, Callee, Event, Explainer, Origin, Step, Unknown};
use crate::facts::{Escape, InstanceId, NodeId, ObjectId, Target};
use crate::values::Cause;

/// How many nodes are described at each end of a long chain.
const ENDS: usize = 24;

/// A node of one solution.
pub(super) type Point = (usize, NodeId);

impl Explainer<'_> {
    /// How a function gets from its definition to a call.
    pub fn path(&self, call: &CallCopy, callee: &Callee) -> Vec<Step> {
        let mut path = vec![Step::Defined(callee.function.clone())];
        path.extend(self.describe(self.trace((call.solution, callee.node), callee.object)));
        path
    }

    /// The nodes that an object passed through on its way to `point`, the last first.
    pub(super) fn trace(&self, mut point: Point, mut object: ObjectId) -> Vec<Point> {
        let (mut points, mut seen) = (Vec::new(), FxHashSet::default());
        while seen.insert((point, object)) {
            points.push(point);
            let (solution, node) = point;
            let facts = self.solutions[solution].facts;
            let value = &facts.values[node];
            let Some(position) = value.objects.iter().position(|held| *held == object) else { break };
            if value.sources[position] != node {
                point = (solution, value.sources[position]);
            } else if let Some(home) = self.home(point)
                && let Some(same) = self.solutions[home.0].objects.get(&facts.objects[object].key)
            {
                (point, object) = (home, *same);
            } else if let Some((callee, node)) = self.before_applying(point, object) {
                (point, object) = ((solution, node), callee);
            }
        }
        points
    }

    /// If the statement at `point` makes this partial application: what it applies, and the node that holds that.
    fn before_applying(&self, (solution, node): Point, partial: ObjectId) -> Option<(ObjectId, NodeId)> {
        self.solutions[solution].facts.steps(node).find_map(|call| {
            let (object, _) = call.targets.iter().find(|(_, target)| *target == Target::Partial(partial))?;
            Some((*object, call.callee))
        })
    }

    /// For a node that was filled from a summary, the same node in the solution that wrote the summary.
    fn home(&self, (solution, node): Point) -> Option<Point> {
        let index = &self.solutions[solution];
        if let Some(name) = index.globals.get(&node) {
            let owner = *self.owners.get(name.module()).filter(|owner| **owner != solution)?;
            return Some((owner, self.solutions[owner].facts.globals.get(name)?.node));
        }
        let (holder, field) = *index.fields.get(&node)?;
        let holder = &index.facts.objects[holder];
        let owner = *self.owners.get(holder.imported_from.as_ref()?)?;
        let original = *self.solutions[owner].objects.get(&holder.key)?;
        Some((owner, *self.solutions[owner].facts.objects[original].fields.get(field)?))
    }

    /// Why a call may reach unknown code; `None` if it cannot.
    pub fn unknown(&self, call: &CallCopy) -> Option<Unknown> {
        let facts = self.solutions[call.solution].facts;
        let mut callees = facts.steps(facts.instances[call.instance].node(call.site.var)).map(|step| step.callee);
        let mut point = (call.solution, callees.find(|node| facts.values[*node].scalars.is_unknown())?);
        let (mut points, mut seen) = (Vec::new(), FxHashSet::default());
        let origin = loop {
            if !seen.insert(point) {
                break Origin::Untracked;
            }
            points.push(point);
            match self.cause(point) {
                Ok(earlier) => point = earlier,
                Err(origin) => break *origin,
            }
        };
        Some(Unknown { origin, path: self.describe(points) })
    }

    /// The node from which `unknown` came to this one, or else why it began here.
    fn cause(&self, point @ (solution, node): Point) -> Result<Point, Box<Origin>> {
        let index = &self.solutions[solution];
        let facts = index.facts;
        // Whatever else made an escaped cell unknown, mending that would not help.
        let escaped_cell = index.fields.get(&node).map(|(holder, _)| *holder).filter(|holder| {
            let holder = &facts.objects[*holder];
            holder.kind.is_cell() && holder.escape == Escape::Fully
        });
        let cause = match escaped_cell {
            Some(cell) if facts.objects[cell].imported_from.is_some() => Some(Cause::Summary),
            Some(cell) => Some(Cause::EscapedCell(cell)),
            None => facts.values[node].cause,
        };
        Err(Box::new(match cause {
            Some(Cause::Copied(from) | Cause::PartOf(from)) => return Ok((solution, from)),
            Some(Cause::Summary) => return self.home(point).ok_or(Box::new(Origin::Untracked)),
            Some(Cause::Call(id)) => match index.opaque_target(id) {
                Some(function) => Origin::Opaque(function.clone(), self.why_opaque(function)),
                None => return Ok((solution, facts.calls[id].callee)),
            },
            Some(Cause::Hole) => {
                let root = facts.values.root(node);
                let same = index.globals.iter().filter(|(global, _)| facts.values.root(**global) == root);
                let foreign =
                    same.map(|(_, name)| *name).filter(|name| self.owners.get(name.module()) != Some(&solution));
                let name = index.globals.get(&node).copied().or_else(|| foreign.min());
                name.map_or(Origin::Untracked, |name| Origin::Hole(name.clone()))
            }
            Some(Cause::EscapedCell(cell)) => {
                let maker = index.makers.get(&cell).and_then(|node| index.variable(*node));
                Origin::Cell {
                    name: maker.and_then(|(instance, var)| facts.instances[instance].body.vars[var].name.clone()),
                    is_array: facts.objects[cell].kind.is_array(),
                    escape: self.escape(solution, cell),
                }
            }
            Some(Cause::Input(entry)) => {
                let instance = &facts.instances[entry];
                let function = instance.body.name.clone();
                let opaque = self.opacity(&function).filter(|_| facts.is_published(instance.function));
                Origin::Generic { escape: self.escape_of_function(solution, instance.function), opaque, function }
            }
            Some(Cause::Budget) => Origin::Budget,
            Some(Cause::Untracked) | None => Origin::Untracked,
        }))
    }

    /// Tells a chain of nodes, given the last first, in the order of the flow and in terms of the source.
    pub(super) fn describe(&self, mut points: Vec<Point>) -> Vec<Step> {
        points.reverse();
        if points.len() <= 3 * ENDS {
            return self.describe_all(&points);
        }
        let (first, last) = (&points[..ENDS], &points[points.len() - ENDS..]);
        [self.describe_all(first), vec![Step::Omitted], self.describe_all(last)].concat()
    }

    fn describe_all(&self, points: &[Point]) -> Vec<Step> {
        let mut path = Vec::new();
        // The last variable, whose use is told once it is known where the value turns up next.
        let mut holder: Option<(usize, InstanceId, Var)> = None;
        let mut crossings = Vec::new();
        for (position, &(solution, node)) in points.iter().enumerate() {
            let index = &self.solutions[solution];
            if let Some(&(before, _)) = points[..position].last().filter(|(before, _)| *before != solution) {
                let modules = &self.solutions[before].facts.modules;
                crossings.extend(modules.last().map(|module| Step::Summary(module.name.clone())));
            }
            let Some((instance, var)) = index.variable(node) else { continue };
            let event = index.arrival(instance, var);
            if let (Some((from, held_by, held)), Some(event)) = (holder, &event) {
                let function = &index.facts.instances[instance].body.name;
                path.extend(self.solutions[from].departure(held_by, held, event, function));
            }
            path.append(&mut crossings);
            let name = index.facts.instances[instance].body.vars[var].name.clone();
            let is_told = |event: &Event| match event {
                Event::Joined => name.is_some(),
                Event::Captured(_) => holder.is_none(),
                _ => true,
            };
            path.extend(event.filter(is_told).map(|event| Step::At(index.site(instance, var), event, name.clone())));
            holder = Some((solution, instance, var));
        }
        path.dedup();
        path
    }
}

impl<'a> Index<'a> {
    pub(super) fn opaque_target(&self, call: crate::facts::CallId) -> Option<&'a modc_ir::Name> {
        self.facts.calls[call].targets.iter().find_map(|(_, target)| match target {
            Target::Opaque(function) => Some(&self.facts.function(*function).name),
            _ => None,
        })
    }

    /// Those of every step of the application that defines a variable.
    fn targets(&self, instance: InstanceId, var: Var) -> impl Iterator<Item = &'a (ObjectId, Target)> + use<'a> {
        self.facts.steps(self.facts.instances[instance].node(var)).flat_map(|call| &call.targets)
    }

    /// How a variable gets its value; `None` if the source does not show it.
    fn arrival(&self, instance: InstanceId, var: Var) -> Option<Event> {
        let body = &self.facts.instances[instance].body;
        if body.params.contains(&var) {
            return Some(Event::Parameter);
        }
        let Some((_, op)) = self.statements(instance).find(|(defined, _)| *defined == var) else {
            let mut handlers = body.blocks.values().filter_map(|block| block.handler);
            let is_caught = handlers.any(|handler| body.blocks[handler].params.contains(&var));
            return Some(if is_caught { Event::Caught } else { Event::Joined });
        };
        Some(match op {
            Op::Global(name) => Event::Named(name.clone()),
            Op::Captured(_) => Event::Captured(body.name.clone()),
            Op::Apply(..) => {
                let mut targets = self.targets(instance, var).peekable();
                let is_partial = targets.peek().is_some() && targets.all(|it| matches!(it.1, Target::Partial(_)));
                if is_partial { Event::PartlyApplied } else { Event::Returned }
            }
            Op::Field(_, shape, _) => Event::Unpacked(container(shape)),
            Op::Select(_, field) => Event::Unpacked(format!("the field `{field}`")),
            Op::Prim(Prim::RefGet | Prim::ArrayGet, _) => Event::Loaded,
            Op::Prim(prim, _) if prim.makes_cell() => Event::Allocated,
            _ => return None,
        })
    }

    /// The statement that hands a variable's value on, if it next turns up in `function` by the event `next`.
    fn departure(&self, id: InstanceId, held: Var, next: &Event, function: &modc_ir::Name) -> Option<Step> {
        let enters = |var: Var| {
            self.targets(id, var).any(|(object, _)| {
                self.facts.underlying(*object).is_some_and(|(_, callee)| self.facts.function(callee).name == *function)
            })
        };
        let mut uses = self.statements(id).filter(|(_, op)| op.operands().any(|var| var == held));
        uses.find_map(|(var, op)| {
            let event = match (next, op) {
                (Event::Parameter, Op::Apply(_, args)) if args.contains(&held) && enters(var) => {
                    Event::Passed(function.clone())
                }
                (Event::Named(read), Op::SetGlobal(name, _)) if read == name => Event::Bound(name.clone()),
                (Event::Captured(_), Op::Closure(name, _)) if self.same_group(name, function) => {
                    Event::Captured(name.clone())
                }
                (Event::Unpacked(_), Op::Make(shape, _)) => Event::Packed(container(shape)),
                (Event::Unpacked(_), Op::List(_)) => Event::Packed("a list".to_owned()),
                (Event::Unpacked(_), Op::Replace(_, field, value)) if *value == held => {
                    Event::Packed(format!("the field `{field}`"))
                }
                (Event::Loaded, Op::Prim(prim, args))
                    if (prim.makes_cell() || prim.writes_cell()) && args.last() == Some(&held) =>
                {
                    Event::Stored
                }
                _ => return None,
            };
            Some(Step::At(self.site(id, var), event, None))
        })
    }

    fn same_group(&self, a: &modc_ir::Name, b: &modc_ir::Name) -> bool {
        let role = |name| -> Option<&Role> {
            Some(&self.facts.function(self.facts.code.function_named(name)?).body.as_ref()?.role)
        };
        a == b || role(a).is_some_and(|first| Some(first) == role(b))
    }
}

pub(super) fn container(shape: &modc_ir::Shape) -> String {
    match shape {
        modc_ir::Shape::Tuple(_) => "a tuple".to_owned(),
        modc_ir::Shape::Record(_) => "a record".to_owned(),
        _ if *shape == modc_ir::Builtin::Cons.into() => "a list".to_owned(),
        modc_ir::Shape::Constructor(constructor) => format!("`{}`", constructor.name()),
    }
}
