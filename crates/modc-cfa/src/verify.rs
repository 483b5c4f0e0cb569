//! Checks a solution against the flow rules, by one plain pass over the finished facts.
//!
//! It shares nothing with the solver but the arithmetic on scalars, so a rule that the solver forgot to fire, or
//! fired on too little, shows here as a value that is missing from a node.

use modc_ir::{Block, Exit, Op, Prim, Promise, Shape, Stmt, Var};
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use crate::facts::{
    Call, CallTarget, Escape, Facts, FunctionInfo, Instance, InstanceId, NodeId, Object, ObjectId, ObjectKind, Scalars,
    Sort, Value,
};
use crate::scalars;

type Check = Result<(), &'static str>;

fn require(holds: bool, rule: &'static str) -> Check {
    if holds { Ok(()) } else { Err(rule) }
}

pub(crate) fn verify(facts: &Facts) -> Result<(), String> {
    let entries: FxHashMap<_, _> =
        facts.entries.iter().map(|id| &facts.instances[*id]).map(|it| (it.function, it)).collect();
    for instance in facts.instances.values() {
        for (id, block) in instance.body.blocks.iter().filter(|(id, _)| instance.reaches(*id)) {
            let checker = Checker { facts, instance, block };
            let checked = block.stmts.iter().try_for_each(|stmt| checker.statement(stmt)).and_then(|()| checker.exit());
            checked.map_err(|rule| format!("in block {} of {}: {rule}", id.index(), instance.body.name))?;
        }
    }
    for object in facts.objects.values() {
        let Some(merged) = object.merged_into.map(|id| &facts.objects[id]) else { continue };
        let is_covered = object.fields.iter().zip(&merged.fields).all(|(own, common)| covers(facts, *own, *common));
        let is_written =
            (0..object.kind.mutable_fields()).all(|at| covers(facts, merged.fields[at], object.fields[at]));
        if !(object.kind == merged.kind && is_covered && is_written) {
            return Err(format!("a merged {:?} does not stand for its members", merged.kind));
        }
    }
    for object in
        facts.objects.values().filter(|object| object.escape > Escape::Shown && object.imported_from.is_none())
    {
        let is_cell = object.kind.is_cell();
        let open = !is_cell || object.escape == Escape::ReadOnly || is_open(facts, object);
        let entry = if let ObjectKind::Closure(function) = object.kind { entries.get(&function) } else { None };
        let is_kept = entry.is_some_and(|entry| {
            let captures = &facts.frames[entry.frame].captures;
            (!object.published || object.is_sealed)
                && object.fields.iter().zip(captures).all(|(field, it)| covers(facts, *field, *it))
        });
        let deep = is_kept || object.fields.iter().all(|field| has_escaped(facts, *field, Escape::ReadOnly));
        let callable = match object.kind {
            ObjectKind::Closure(function) => facts.function(function).has_imported_entry || entry.is_some(),
            _ => true,
        };
        if !(open && deep && callable) {
            return Err(format!("an escaped {:?} is not ready for unknown code", object.kind));
        }
    }
    Ok(())
}

/// Whether a cell's contents cover all that unknown code may store there.
fn is_open(facts: &Facts, cell: &Object) -> bool {
    let contents = &facts.values[cell.fields[0]];
    let is_closed = |value: &Value| value.scalars.as_machines() == Some(value.scalars);
    let objects = || contents.objects.iter().map(|id| &facts.objects[*id]);
    let stands_in = |external: &Object, tuple: &Object| {
        let mut fields = external.fields.iter().zip(&tuple.fields).map(|(a, b)| (&facts.values[*a], &facts.values[*b]));
        external.is_external
            && external.kind == tuple.kind
            && fields.all(|(wide, own)| {
                wide.scalars.is_unknown()
                    || is_closed(wide) && wide.scalars.includes(own.scalars) && own.objects.is_empty()
            })
    };
    let is_packed = is_closed(contents) && objects().all(|tuple| objects().any(|external| stands_in(external, tuple)));
    let mut written = cell.fields[..cell.kind.mutable_fields()].iter();
    written.all(|field| facts.values[*field].scalars.is_unknown()) || cell.is_typed && cell.kind.is_array() && is_packed
}

fn has_escaped(facts: &Facts, node: NodeId, how: Escape) -> bool {
    facts.values[node].objects.iter().all(|object| facts.objects[*object].escape >= how)
}

fn includes(facts: &Facts, node: NodeId, scalars: Scalars) -> bool {
    let value = &facts.values[node];
    let is_packed = matches!(value.promised, Some(Promise::Packed { .. }));
    value.scalars.includes(value.admits(scalars)) && (!is_packed || !scalars.is_unknown() || has_stand_in(facts, value))
}

/// Unknown stands for every object that has escaped, and a merged object for its members.
fn holds(facts: &Facts, node: NodeId, object: ObjectId) -> bool {
    let value = &facts.values[node];
    let is_held = |id: ObjectId| {
        let object = &facts.objects[id];
        object.escape == Escape::Fully && (value.scalars.is_unknown() || has_stand_in(facts, value))
            || value.objects.candidates(Sort::of_object(&object.kind)).contains(&id)
    };
    !value.admits_objects() || std::iter::successors(Some(object), |id| facts.objects[*id].merged_into).any(is_held)
}

/// Whether it has what stands for unknown where a packed array is promised.
fn has_stand_in(facts: &Facts, value: &Value) -> bool {
    let mut arrays = value.objects.candidates(Sort::Array).iter().map(|id| &facts.objects[*id]);
    value.promised.is_some() && arrays.any(|array| array.is_external || array.is_merged)
}

fn covers(facts: &Facts, from: NodeId, to: NodeId) -> bool {
    let (source, class) = (&facts.values[from], facts.values[to].objects.class());
    let is_same_class = source.objects.class().zip(class).is_some_and(|(a, b)| a.node == b.node);
    includes(facts, to, source.scalars)
        && (is_same_class || source.objects.iter().all(|object| holds(facts, to, *object)))
}

struct Checker<'a> {
    facts: &'a Facts,
    instance: &'a Instance,
    block: &'a Block,
}

impl Checker<'_> {
    fn node(&self, var: Var) -> NodeId {
        self.instance.node(var)
    }

    fn scalars(&self, node: NodeId) -> Scalars {
        self.facts.values[node].scalars
    }

    fn includes(&self, node: NodeId, scalars: Scalars) -> bool {
        includes(self.facts, node, scalars)
    }

    fn holds(&self, node: NodeId, object: ObjectId) -> bool {
        holds(self.facts, node, object)
    }

    fn flows(&self, from: NodeId, to: NodeId, rule: &'static str) -> Check {
        require(covers(self.facts, from, to), rule)
    }

    /// A hook that has not escaped is called with a boolean or an uncaught exception. A lent array may hold any number.
    fn shown(&self, node: NodeId, is_hook: bool) -> Check {
        let sort = if is_hook { Sort::Function } else { Sort::Array };
        let objects = self.facts.values[node].objects.candidates(sort).iter().map(|id| &self.facts.objects[*id]);
        objects.filter(|object| Sort::of_object(&object.kind) == sort).try_for_each(|object| match object.kind {
            _ if object.escape == Escape::Fully => Ok(()),
            _ if object.escape == Escape::Never => Err("what the runtime is given is shown"),
            ObjectKind::Closure(function) => {
                let mut entries = self.facts.entries.iter().map(|entry| &self.facts.instances[*entry]);
                let entry = entries.find(|entry| entry.function == function).ok_or("a hook has an entry")?;
                let (param, captures) = (entry.node(entry.body.params[0]), &self.facts.frames[entry.frame].captures);
                require(self.includes(param, Scalars::BOOL), "a hook may be given a boolean")?;
                let mut inputs = object.fields.iter().zip(captures).chain(self.facts.uncaught.iter().zip([&param]));
                inputs.try_for_each(|(from, to)| self.flows(*from, *to, "a hook is given its inputs"))
            }
            _ => {
                let contents = self.scalars(object.fields[0]);
                require(
                    contents.machines().all(|ty| contents.includes(Scalars::of_machine(ty))),
                    "C may store any number",
                )
            }
        })
    }

    fn escapes(&self, node: NodeId) -> Check {
        require(has_escaped(self.facts, node, Escape::Fully), "what unknown code is given escapes")
    }

    fn raises(&self) -> NodeId {
        let blocks = &self.instance.body.blocks;
        self.block.handler.map_or(self.instance.raises, |handler| self.node(blocks[handler].params[0]))
    }

    /// Checks the field that `pick` chooses in each object at `holder`.
    fn fields(
        &self,
        holder: Var,
        pick: impl Fn(&ObjectKind) -> Option<usize>,
        check: impl Fn(NodeId) -> Check,
    ) -> Check {
        let mut objects = self.facts.values[self.node(holder)].objects.iter().map(|id| &self.facts.objects[*id]);
        objects.try_for_each(|object| pick(&object.kind).map_or(Ok(()), |index| check(object.fields[index])))
    }

    fn read(&self, holder: Var, result: NodeId, pick: impl Fn(&ObjectKind) -> Option<usize>) -> Check {
        let unknown = self.scalars(self.node(holder)).is_unknown();
        require(!unknown || self.includes(result, Scalars::UNKNOWN), "a part of unknown is unknown")?;
        self.fields(holder, pick, |field| self.flows(field, result, "a field flows to its reader"))
    }

    fn write(&self, holder: Var, value: Var, pick: impl Fn(&ObjectKind) -> Option<usize>) -> Check {
        if self.scalars(self.node(holder)).is_unknown() {
            self.escapes(self.node(value))?;
        }
        self.fields(holder, pick, |contents| self.flows(self.node(value), contents, "a write flows to its cell"))
    }

    fn statement(&self, stmt: &Stmt) -> Check {
        let result = self.node(stmt.var);
        let made = self.facts.made(result);
        require(made.iter().all(|object| self.holds(result, *object)), "an allocation is its statement's value")?;
        let cell = |prim: Prim| {
            let wants_array = matches!(prim, Prim::ArrayGet | Prim::ArraySet);
            move |kind: &ObjectKind| if wants_array { kind.is_array() } else { *kind == ObjectKind::Ref }.then_some(0)
        };
        match &stmt.op {
            Op::Constant(constant) => require(self.includes(result, Scalars::of_constant(constant)), "Const"),
            Op::Global(name) if made.is_empty() => self.flows(self.facts.globals[name].node, result, "Var"),
            Op::SetGlobal(name, value) => self.flows(self.node(*value), self.facts.globals[name].node, "Dec"),
            Op::Captured(index) => {
                self.flows(self.facts.frames[self.instance.frame].captures[*index as usize], result, "Var")
            }
            Op::Closure(_, parts) | Op::Make(_, parts) if !parts.is_empty() => {
                let mut fields = parts.iter().zip(&self.facts.objects[made[0]].fields);
                fields.try_for_each(|(part, field)| self.flows(self.node(*part), *field, "a part flows to its field"))
            }
            Op::Field(holder, shape, index) => self.read(*holder, result, field_of(shape, *index)),
            Op::SetField(holder, shape, index, value) => self.write(*holder, *value, field_of(shape, *index)),
            Op::Select(holder, name) => self.read(*holder, result, |kind| shape_of(kind)?.find_field(name)),
            Op::Replace(holder, name, value) => self.replace(*holder, name, self.node(*value), result),
            Op::Prim(prim @ (Prim::RefGet | Prim::ArrayGet), args) => self.read(args[0], result, cell(*prim)),
            Op::Prim(prim @ (Prim::RefSet | Prim::ArraySet), args) => {
                self.write(args[0], args[args.len() - 1], cell(*prim))
            }
            Op::Prim(prim, args) => {
                prim.kept(args).try_for_each(|arg| self.shown(self.node(arg), matches!(prim, Prim::Service(_))))?;
                let operand =
                    |index: usize| args.get(index).map_or(Scalars::EMPTY, |arg| self.scalars(self.node(*arg)));
                let gives = match prim {
                    Prim::Expect(kind) | Prim::Trust(kind) => operand(0).restrict(*kind),
                    _ => scalars::evaluate(*prim, operand(0), operand(1)),
                };
                require(self.includes(result, gives), "a primitive's result")
            }
            Op::Raise(value) | Op::Reraise(value, _) => self.flows(self.node(*value), self.raises(), "Raise"),
            Op::Apply(..) => self.facts.steps(result).try_for_each(|call| self.call(call, result)),
            _ => Ok(()),
        }
    }

    fn replace(&self, holder: Var, name: &SmolStr, value: NodeId, result: NodeId) -> Check {
        let records = &self.facts.values[self.node(holder)];
        if records.scalars.is_unknown() {
            self.escapes(value)?;
            require(self.includes(result, Scalars::UNKNOWN), "a copy of unknown is unknown")?;
        }
        records.objects.iter().map(|id| &self.facts.objects[*id]).try_for_each(|source| {
            let Some(replaced) = shape_of(&source.kind).and_then(|shape| shape.find_field(name)) else { return Ok(()) };
            let mut copies = self.facts.made(result).iter().map(|id| &self.facts.objects[*id]);
            let copy = copies.find(|copy| copy.kind == source.kind).ok_or("each shape is copied")?;
            source.fields.iter().zip(&copy.fields).enumerate().try_for_each(|(index, (old, new))| {
                self.flows(if index == replaced { value } else { *old }, *new, "a field flows to its copy")
            })
        })
    }

    fn call(&self, call: &Call, result: NodeId) -> Check {
        let callee = &self.facts.values[call.callee];
        if callee.scalars.is_unknown() {
            call.args.iter().try_for_each(|arg| self.escapes(*arg))?;
            require(
                self.includes(result, Scalars::UNKNOWN) && self.scalars(self.raises()).is_unknown(),
                "App of unknown",
            )?;
        }
        if let Some(dispatcher) = call.dispatcher {
            return self.dispatch(call, dispatcher, result);
        }
        let functions = callee.objects.iter().filter(|object| self.facts.missing(**object).is_some());
        require(functions.count() == call.targets.len(), "every function at a call is a target")?;
        for (object, target) in &call.targets {
            let taken = self.facts.missing(*object).ok_or("a target is a function")?.min(call.args.len());
            let next = self.facts.call(result, call.offset + taken).map_or(result, |next| next.callee);
            match *target {
                CallTarget::Partial(partial) => {
                    require(self.holds(next, partial), "a partial application is its value")?
                }
                CallTarget::Opaque(function) => {
                    self.opaque(self.facts.function(function), &call.args[..taken], next)?
                }
                CallTarget::Enter(callee) => {
                    let callee = &self.facts.instances[callee];
                    for (arg, param) in call.args[..taken].iter().rev().zip(callee.body.params.iter().rev()) {
                        self.flows(*arg, callee.node(*param), "App: an argument flows to its parameter")?;
                    }
                    let (closure, _) = self.facts.underlying(*object).ok_or("a target is a function")?;
                    let captures = &self.facts.frames[callee.frame].captures;
                    for (field, capture) in self.facts.objects[closure].fields.iter().zip(captures) {
                        self.flows(*field, *capture, "App: a capture flows to the body")?;
                    }
                    self.flows(callee.result, next, "App: the result flows to the call")?;
                    self.flows(callee.raises, self.raises(), "App: what is raised flows to the handler")?;
                }
            }
        }
        Ok(())
    }

    /// `args` are the last of the callee's arguments.
    fn opaque(&self, callee: &FunctionInfo, args: &[NodeId], result: NodeId) -> Check {
        let behaviour = callee.behaviour.as_ref().ok_or("an opaque function has a behaviour")?;
        let gives = &behaviour.sets[0];
        for (index, arg) in (callee.arity - args.len()..).zip(args) {
            let how = if behaviour.only_reads(index) { Escape::Shown } else { Escape::Fully };
            require(has_escaped(self.facts, *arg, how), "what an opaque function is given is shown or escapes")?;
            if gives.params >> index & 1 != 0 {
                self.flows(*arg, result, "an argument that an opaque function returns flows to the call")?;
            }
        }
        require(self.includes(result, gives.value.scalars), "an opaque function's result flows to the call")
    }

    fn dispatch(&self, call: &Call, id: InstanceId, result: NodeId) -> Check {
        let (dispatcher, inner) = (&self.facts.instances[id], self.facts.dispatched(id));
        let (callee, given) = (&self.facts.values[call.callee], &self.facts.values[inner.callee]);
        let known: FxHashSet<&ObjectId> = given.objects.iter().collect();
        let members =
            if dispatcher.body.is_typed { callee.objects.candidates(Sort::Function) } else { &callee.objects };
        let has_scalars =
            given.scalars.includes(callee.scalars) || dispatcher.body.is_typed && !callee.scalars.is_unknown();
        require(has_scalars && members.iter().all(|it| known.contains(it)), "a dispatcher has all of its class")?;
        let mut args = call.args.iter().zip(&inner.args);
        args.try_for_each(|(arg, param)| self.flows(*arg, *param, "App: an argument flows to the dispatcher"))?;
        let next = self.facts.call(result, call.offset + inner.args.len()).map_or(result, |next| next.callee);
        self.flows(dispatcher.result, next, "App: the dispatcher's result flows to the call")?;
        self.flows(dispatcher.raises, self.raises(), "App: what the dispatcher raises flows to the handler")
    }

    fn exit(&self) -> Check {
        let reached = |block| require(self.instance.reaches(block), "a block that control can reach is analysed");
        match &self.block.exit {
            Exit::Return(value) => self.flows(self.node(*value), self.instance.result, "Return"),
            Exit::Jump(target, args) => {
                let mut pairs = args.iter().zip(&self.instance.body.blocks[*target].params);
                pairs.try_for_each(|(arg, param)| self.flows(self.node(*arg), self.node(*param), "Jump"))?;
                reached(*target)
            }
            Exit::Switch { value, .. } if self.scalars(self.node(*value)).is_unknown() => {
                self.block.exit.successors().try_for_each(reached)
            }
            Exit::Switch { value, cases, default } => {
                self.facts.values[self.node(*value)].objects.iter().try_for_each(|object| {
                    let case = cases.iter().find(|(test, _)| self.facts.objects[*object].kind.passes(test));
                    case.map(|(_, target)| *target).or(*default).map_or(Ok(()), reached)
                })
            }
            Exit::Try { .. } | Exit::Unreachable => self.block.exit.successors().try_for_each(reached),
        }
    }
}

fn field_of(shape: &Shape, index: u32) -> impl Fn(&ObjectKind) -> Option<usize> {
    move |kind| (shape_of(kind) == Some(shape)).then_some(index as usize)
}

fn shape_of(kind: &ObjectKind) -> Option<&Shape> {
    if let ObjectKind::Data(shape) = kind { Some(shape) } else { None }
}
