//! The rules that statements and exits give, other than those for calls.

use std::ops::Range;

use modc_ir::{BlockId, Builtin, Constant, Exit, Kind, Op, Prim, Shape, Stmt, Test};
use smallvec::{SmallVec, smallvec};

use super::rule::Rule;
use super::state::{STEPS_PER_STATEMENT, Solver, SolverState};
use crate::context::mix;
use crate::facts::{InstanceId, Ints, NodeId, ObjectId, ObjectKind, Scalars};
use crate::objects::Sort;
use crate::scalars::{self, LENGTHS};
use crate::values::{Cause, Leak};

impl SolverState {
    pub(super) fn reach(&mut self, instance: InstanceId, block: BlockId) {
        if !std::mem::replace(&mut self.facts.instances[instance].reached[block.index()], true) {
            self.fresh_blocks.push_back((instance, block));
        }
    }

    pub(super) fn atom(&mut self, shape: &Shape) -> ObjectId {
        let modc_ir::Encoding::Immediate(word) = shape.encoding() else { unreachable!("an atom has no fields") };
        self.object(mix(word as u64, 0), ObjectKind::Data(shape.clone()), |_| SmallVec::new())
    }

    /// The object that a statement allocates. `variant` tells apart several from one statement.
    pub(super) fn allocate(
        &mut self,
        (instance, stmt): (InstanceId, &Stmt),
        variant: u64,
        kind: ObjectKind,
        fields: SmallVec<[NodeId; 4]>,
    ) -> ObjectId {
        let key = self.site_key(instance, stmt, variant);
        let object = self.object(key, kind, |_| fields);
        self.give_object((instance, stmt), object);
        object
    }

    /// Notes that a statement makes this object.
    pub(super) fn give_object(&mut self, (instance, stmt): (InstanceId, &Stmt), object: ObjectId) {
        self.facts.objects[object].is_typed = self.facts.instances[instance].body.is_typed;
        let result = self.facts.instances[instance].node(stmt.var);
        self.facts.made.entry(result).or_default().push(object);
        self.add_object(result, object);
    }

    fn site_key(&self, instance: InstanceId, stmt: &Stmt, variant: u64) -> u64 {
        mix(mix(self.facts.instances[instance].key, stmt.var.index() as u64), variant)
    }

    /// A handler may receive any fault, since primitives raise them without a rule saying so.
    pub(super) fn add_faults(&mut self, node: NodeId) {
        for builtin in [Builtin::Overflow, Builtin::DivideByZero, Builtin::OutOfBounds] {
            let atom = self.atom(&builtin.into());
            self.add_object(node, atom);
        }
        for builtin in [Builtin::TypeError, Builtin::Failure] {
            let message = |state: &mut SolverState| {
                let message = state.new_node();
                state.add_scalars(message, Scalars::STRING);
                smallvec![message]
            };
            let fault = self.object(
                mix(builtin.identity(), self.policy.shared(false).key),
                ObjectKind::Data(builtin.into()),
                message,
            );
            self.add_object(self.sinks.escaped, fault);
            self.add_object(node, fault);
        }
    }
}

impl Solver<'_> {
    pub(super) fn add_block_rules(&mut self, instance: InstanceId, id: BlockId) {
        let body = self.facts.instances[instance].body.clone();
        let block = &body.blocks[id];
        let (first, result) = (self.facts.instances[instance].first_node, self.facts.instances[instance].result);
        let node = |var: modc_ir::Var| NodeId::new(first + var.index());
        let raises = block.handler.map_or(self.facts.instances[instance].raises, |id| node(body.blocks[id].params[0]));
        self.steps_left += (STEPS_PER_STATEMENT * block.stmts.len() as u64) as i64 * i64::from(!self.policy.stopped);
        for (index, stmt) in block.stmts.iter().enumerate() {
            self.add_statement_rules(instance, (id, index as u32), stmt, raises);
        }
        match &block.exit {
            Exit::Return(value) => self.flow(node(*value), result),
            Exit::Jump(target, args) => {
                self.reach(instance, *target);
                for (arg, param) in args.iter().zip(&body.blocks[*target].params) {
                    self.flow(node(*arg), node(*param));
                }
            }
            Exit::Switch { value, .. } => self.add_rule(node(*value), Rule::Switch(instance, id)),
            Exit::Try { body: covered, handler } => {
                self.reach(instance, *covered);
                self.reach(instance, *handler);
                let params = &body.blocks[*handler].params;
                self.add_faults(node(params[0]));
                self.add_scalars(node(params[1]), Scalars::of_ints(Ints::NATURAL));
            }
            Exit::Unreachable => {}
        }
    }

    pub(super) fn add_statement_rules(
        &mut self,
        instance: InstanceId,
        at: (BlockId, u32),
        stmt: &Stmt,
        raises: NodeId,
    ) {
        let first = self.facts.instances[instance].first_node;
        let node = |var: &modc_ir::Var| NodeId::new(first + var.index());
        let (site, result) = ((instance, stmt), node(&stmt.var));
        match &stmt.op {
            op if self.must_wait(instance, op) => self.waiting.push((instance, at, raises)),
            Op::Constant(constant) => self.add_scalars(result, Scalars::of_constant(constant)),
            Op::Global(name) => self.global(instance, stmt.var, name),
            Op::SetGlobal(name, value) => {
                let global = self.global_node(name);
                self.flow(node(value), global);
                self.add_scalars(result, Scalars::UNIT);
            }
            Op::Closure(name, captures) => self.closure(instance, stmt.var, name, captures),
            Op::Sibling(name) => self.sibling(instance, stmt.var, name),
            Op::Captured(index) => {
                let frame = self.facts.instances[instance].frame;
                self.bind(self.facts.frames[frame].captures[*index as usize], result);
            }
            Op::Apply(callee, args) => {
                self.apply(instance, stmt.var, node(callee), args.iter().map(node).collect(), raises)
            }
            Op::Make(shape, _) if *shape == Shape::UNIT => self.add_scalars(result, Scalars::UNIT),
            Op::Make(shape, fields) if fields.is_empty() => {
                let atom = self.atom(shape);
                self.add_object(result, atom);
            }
            Op::Make(shape, initial) if shape.is_mutable() => {
                let fields: SmallVec<[NodeId; 4]> = initial.iter().map(|_| self.new_cut()).collect();
                self.allocate(site, 0, ObjectKind::Data(shape.clone()), fields.clone());
                initial.iter().zip(fields).for_each(|(value, field)| self.flow(node(value), field));
            }
            Op::Make(shape, fields) => {
                self.allocate(site, 0, ObjectKind::Data(shape.clone()), fields.iter().map(node).collect());
            }
            Op::List(items) => {
                let (head, tail) = (self.new_node(), self.new_node());
                let cell = self.allocate(site, 0, ObjectKind::Data(Builtin::Cons.into()), smallvec![head, tail]);
                items.iter().for_each(|item| self.flow(node(item), head));
                let nil = self.atom(&Builtin::Nil.into());
                self.add_object(tail, nil);
                if items.len() > 1 {
                    self.add_object(tail, cell);
                }
            }
            Op::Field(value, ..) | Op::Select(value, _) | Op::Replace(value, ..) => {
                self.add_rule(node(value), Rule::Inspect(instance, at.0, at.1));
            }
            Op::SetField(holder, ..) => {
                self.add_scalars(result, Scalars::UNIT);
                self.add_rule(node(holder), Rule::Inspect(instance, at.0, at.1));
            }
            Op::Raise(value) | Op::Reraise(value, _) => self.include(node(value), raises),
            Op::Prim(prim, args) if prim.makes_cell() => {
                let contents = self.new_cut();
                if *prim == Prim::RefNew {
                    self.allocate(site, 0, ObjectKind::Ref, smallvec![contents]);
                } else {
                    let length = self.new_node();
                    let is_vector = matches!(prim, Prim::VectorEmpty | Prim::VectorMake);
                    let kind = if is_vector { ObjectKind::Vector } else { ObjectKind::Array };
                    self.allocate(site, 0, kind, smallvec![contents, length]);
                    match args.first() {
                        Some(given) => self.add_rule(node(given), Rule::Length(length)),
                        None => self.add_scalars(length, Scalars::of_ints(Ints::exactly(0))),
                    }
                }
                if let Some(initial) = args.last() {
                    self.flow(node(initial), contents);
                }
            }
            Op::Prim(
                prim @ (Prim::Expect(_)
                | Prim::Trust(_)
                | Prim::RefGet
                | Prim::RefSet
                | Prim::ArrayLength
                | Prim::ArrayGet
                | Prim::ArraySet),
                args,
            ) => {
                self.add_scalars(result, scalars::evaluate(*prim, Scalars::EMPTY, Scalars::EMPTY));
                self.add_rule(node(&args[0]), Rule::Inspect(instance, at.0, at.1));
            }
            Op::Prim(prim, args) => {
                self.add_scalars(result, scalars::evaluate(*prim, Scalars::EMPTY, Scalars::EMPTY));
                self.add_runtime_rules(instance, *prim, args);
                if let Prim::Assume(_) = prim {
                    self.add_rule(node(&args[0]), Rule::Inspect(instance, at.0, at.1));
                }
                args.iter().take(2).for_each(|arg| self.add_rule(node(arg), Rule::Compute(instance, at.0, at.1)));
            }
        }
    }

    /// Applies a rule to the scalars of `node`, and to its objects in the range `new`.
    pub(super) fn fire(&mut self, rule: Rule, node: NodeId, new: Range<usize>) {
        let scalars = self.facts.values[node].scalars;
        let at = |solver: &Solver<'_>, index: usize| solver.facts.values[node].objects[index];
        match rule {
            Rule::Copy(to) | Rule::CopyData(to) => {
                self.add_scalars_for(to, scalars, Cause::Copied(node));
                for index in new {
                    let object = at(self, index);
                    if matches!(rule, Rule::CopyData(_)) && self.facts.missing(object).is_some() {
                        self.lose_track(node, to, object);
                    } else {
                        self.pass_object(node, to, object);
                    }
                }
            }
            Rule::Length(to) => self.add_scalars(to, Scalars::of_ints(scalars.ints.meet(LENGTHS))),
            Rule::Inspect(instance, block, index) => {
                let body = self.facts.instances[instance].body.clone();
                let stmt = &body.blocks[block].stmts[index as usize];
                self.inspect_scalars(instance, stmt, node);
                new.for_each(|index| self.inspect_object(instance, stmt, node, at(self, index)));
            }
            Rule::Compute(instance, block, index) => self.compute(instance, block, index as usize),
            Rule::Switch(instance, block) => self.switch(instance, block, node, new),
            Rule::Call(call) => {
                if scalars.is_unknown() {
                    self.call_unknown(call);
                }
                new.for_each(|index| self.call_object(call, at(self, index)));
                if let Some(class) = self.store.class_at(self.facts.values.root(node)) {
                    self.call_class(call, class);
                }
            }
            Rule::Overwrite(array) => {
                self.overwrite(array, scalars, node);
                new.for_each(|index| self.overwrite_object(array, at(self, index)));
            }
            Rule::OverwriteField(array, to) => {
                self.overwrite(array, if new.is_empty() { scalars } else { Scalars::UNKNOWN }, to)
            }
            Rule::Hook => {
                if scalars.is_unknown() {
                    self.unseen_hook();
                }
                new.for_each(|index| self.hook(at(self, index), node));
            }
            Rule::Lend => new.for_each(|index| self.lend(at(self, index))),
            Rule::Widen => scalars.machines().for_each(|ty| self.add_scalars(node, Scalars::of_machine(ty))),
            Rule::Project(projection) => {
                if scalars.is_unknown() {
                    self.project_unknown(projection, node);
                }
                new.for_each(|index| self.project(projection, at(self, index)));
            }
            Rule::Show => new.for_each(|index| self.show_deeply(at(self, index), node)),
            Rule::Escape(how) => new.for_each(|index| self.escape(at(self, index), how)),
            Rule::Publish => new.for_each(|index| self.publish_object(at(self, index))),
        }
    }

    fn compute(&mut self, instance: InstanceId, block: BlockId, index: usize) {
        let instance = &self.facts.instances[instance];
        let stmt = &instance.body.blocks[block].stmts[index];
        let Op::Prim(prim, args) = &stmt.op else { unreachable!("only primitives compute") };
        let operand = |index: usize| {
            args.get(index).map_or(Scalars::EMPTY, |arg| {
                let node = instance.node(*arg);
                let sees_objects = matches!(prim, Prim::Equal | Prim::Alike | Prim::Identical)
                    || matches!(prim, Prim::Assume(_)) && index == 1;
                if sees_objects && self.has_objects(node) { Scalars::UNKNOWN } else { self.facts.values[node].scalars }
            })
        };
        let (result, scalars) = (instance.node(stmt.var), scalars::evaluate(*prim, operand(0), operand(1)));
        self.add_scalars(result, scalars);
    }

    fn inspect_scalars(&mut self, instance: InstanceId, stmt: &Stmt, holder: NodeId) {
        let (result, scalars) = (self.facts.instances[instance].node(stmt.var), self.facts.values[holder].scalars);
        let stored = match &stmt.op {
            Op::Prim(Prim::Expect(kind) | Prim::Trust(kind), _) => {
                return self.add_scalars_for(result, scalars.restrict(*kind), Cause::Copied(holder));
            }
            _ if !scalars.is_unknown() => return,
            Op::Prim(Prim::Assume(_), _) => return self.add_unknown(result, Cause::Copied(holder)),
            Op::Prim(Prim::ArrayLength, _) => return self.add_scalars(result, Scalars::of_ints(LENGTHS)),
            Op::Prim(Prim::RefSet | Prim::ArraySet, args) => args[args.len() - 1],
            Op::SetField(.., value) => *value,
            Op::Replace(_, _, value) => {
                self.add_unknown(result, Cause::PartOf(holder));
                *value
            }
            _ => return self.add_unknown(result, Cause::PartOf(holder)),
        };
        self.let_escape(self.facts.instances[instance].node(stored), Leak::StoredIn(holder));
    }

    fn inspect_object(&mut self, instance: InstanceId, stmt: &Stmt, holder: NodeId, object: ObjectId) {
        self.steps_left -= 1;
        let first = self.facts.instances[instance].first_node;
        let node = |var: &modc_ir::Var| NodeId::new(first + var.index());
        let result = node(&stmt.var);
        let read = match (&stmt.op, &self.facts.objects[object].kind) {
            (Op::Field(_, shape, index), ObjectKind::Data(actual)) if shape == actual => Some(*index as usize),
            (Op::Select(_, name), ObjectKind::Data(shape)) => shape.find_field(name),
            (Op::Prim(Prim::RefGet, _), ObjectKind::Ref)
            | (Op::Prim(Prim::ArrayGet, _), ObjectKind::Array | ObjectKind::Vector) => Some(0),
            (Op::Prim(Prim::ArrayLength, _), ObjectKind::Array | ObjectKind::Vector) => Some(1),
            (Op::Prim(Prim::Assume(_), _), _)
            | (Op::Prim(Prim::Expect(Kind::Ref) | Prim::Trust(Kind::Ref), _), ObjectKind::Ref)
            | (
                Op::Prim(Prim::Expect(Kind::Array) | Prim::Trust(Kind::Array), _),
                ObjectKind::Array | ObjectKind::Vector,
            ) => {
                return self.pass_object(holder, result, object);
            }
            (Op::Prim(Prim::RefSet, args), ObjectKind::Ref)
            | (Op::Prim(Prim::ArraySet, args), ObjectKind::Array | ObjectKind::Vector) => {
                let contents = self.field(object, 0);
                return self.flow(node(&args[args.len() - 1]), contents);
            }
            (Op::SetField(_, shape, index, value), ObjectKind::Data(actual)) if shape == actual => {
                let field = self.field(object, *index as usize);
                return self.flow(node(value), field);
            }
            (Op::Replace(_, name, value), ObjectKind::Data(shape)) => {
                if let Some(index) = shape.find_field(name) {
                    self.replace((instance, stmt), object, index, node(value));
                }
                None
            }
            _ => None,
        };
        if let Some(index) = read {
            let field = self.field(object, index);
            self.flow(field, result);
        }
    }

    /// A class is taken to have an object for each case.
    pub(super) fn switch_on_class(&mut self, instance: InstanceId, block: BlockId) {
        let body = self.facts.instances[instance].body.clone();
        let Exit::Switch { cases, default, .. } = &body.blocks[block].exit else { unreachable!("not a switch") };
        let targets = cases.iter().filter(|(test, _)| Sort::passing(test).is_some()).map(|(_, target)| target);
        targets.chain(default).for_each(|target| self.reach(instance, *target));
    }

    fn switch(&mut self, instance: InstanceId, block: BlockId, node: NodeId, new: Range<usize>) {
        let body = self.facts.instances[instance].body.clone();
        let Exit::Switch { cases, default, .. } = &body.blocks[block].exit else { unreachable!("not a switch") };
        let scalars = self.facts.values[node].scalars;
        let mut covered = Scalars::EMPTY;
        for (test, target) in cases {
            let (matches, covers) = test_scalars(test, scalars);
            covered = covered.join(covers);
            if matches {
                self.reach(instance, *target);
            }
        }
        let mut misses = !covered.includes(scalars);
        for index in new {
            let kind = &self.facts.objects[self.facts.values[node].objects[index]].kind;
            match cases.iter().find(|(test, _)| kind.passes(test)) {
                Some((_, target)) => self.reach(instance, *target),
                None => misses = true,
            }
        }
        if let Some(default) = default.filter(|_| misses) {
            self.reach(instance, default);
        }
    }
}

/// Whether any of the scalars may pass a test, and those that are sure to.
fn test_scalars(test: &Test, scalars: Scalars) -> (bool, Scalars) {
    let sure = match test {
        Test::Constant(Constant::Int(n)) => {
            return (
                scalars.ints.contains(*n),
                if scalars.ints == Ints::exactly(*n) { scalars.restrict(Kind::Int) } else { Scalars::EMPTY },
            );
        }
        Test::Constant(Constant::Machine(ty, _)) => return (scalars.may_be(Kind::Machine(*ty)), Scalars::EMPTY),
        Test::Constant(Constant::String(_)) => return (scalars.may_be(Kind::String), Scalars::EMPTY),
        Test::Kind(kind) => return (scalars.may_be(*kind), Scalars::of_kind(*kind)),
        Test::Constant(truth @ Constant::Bool(_)) => Scalars::of_constant(truth),
        Test::Shape(shape) if *shape == Shape::UNIT => Scalars::UNIT,
        Test::Shape(_) | Test::HasField(_) => return (scalars.is_unknown(), Scalars::EMPTY),
    };
    (scalars.includes(sure), sure)
}

impl ObjectKind {
    pub fn passes(&self, test: &Test) -> bool {
        match (test, self) {
            (Test::Shape(wanted), ObjectKind::Data(shape)) => wanted == shape,
            (Test::HasField(name), ObjectKind::Data(shape)) => shape.find_field(name).is_some(),
            (Test::Kind(Kind::Ref), ObjectKind::Ref)
            | (Test::Kind(Kind::Function), ObjectKind::Closure(_) | ObjectKind::Partial { .. })
            | (Test::Kind(Kind::Array), ObjectKind::Array | ObjectKind::Vector) => true,
            _ => false,
        }
    }
}
