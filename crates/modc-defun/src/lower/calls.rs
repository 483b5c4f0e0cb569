//! Turns an application into a test of tags and direct calls, with an indirect call for what is unknown.
//!
//! `f a b`, where `f` is `add` of two parameters or `scale` of one, becomes
//!
//! ```text
//! match f { add => add(a, b), scale => { g = scale(f, a); match g { ... } } }
//! ```

use modc_abi::fault::Fault;
use modc_abi::value::{Class, MAX_ARITY};
use modc_cfa::facts::{Call, CallTarget, InstanceId, NodeId, ObjectId, ObjectKind};
use modc_ir as core;
use modc_low::{BlockId, CallKind, Callee, Cond, Exit, FunctionId, Key, MAX_SEARCHED, Op, Operand, Operands, Ty, Vars};
use rustc_hash::FxHashMap;

use super::application::{Application, CalleeSource, PendingFunction};
use super::body::Body;
use super::lowering::function_of;
use crate::edit::{Edit, ZERO};
use crate::layout::FieldSlot;
use crate::support::apply_symbol;

impl<'a> Body<'a, '_> {
    /// Gives `None` for a tail call.
    pub fn apply(&mut self, var: core::Var, callee: core::Var, args: &[core::Var], is_tail: bool) -> Option<Operand> {
        let node = self.node(var);
        let args: Operands = args.iter().map(|arg| self.get(*arg)).collect();
        let (source, mut held) = match self.pending.get(&callee).cloned() {
            None => (CalleeSource::Value(self.get(callee)), Operands::new()),
            Some(PendingFunction::Sibling(object)) => (CalleeSource::Sibling(object), Operands::new()),
            Some(PendingFunction::Partial(source, held)) => (*source, held),
        };
        let first = self.facts.call(node, 0).expect("every application was analysed");
        if self.can_wait(var, first) {
            held.extend(args);
            self.pending.insert(var, PendingFunction::Partial(Box::new(source), held));
            return Some(ZERO);
        }

        let mut application = Application::new(var, args, is_tail);
        if !self.is_dispatcher() {
            self.count(self.kind_of(node));
        }
        // In tail position too, this function goes on after every step but the last.
        if (!is_tail || self.facts.steps(node).count() > 1) && self.shared.capturing.application(node) {
            self.out.value(Ty::Scalar, Op::Service(core::Service::MayCapture), []);
        }
        self.step(&mut application, first, &source, &held);
        for taken in 1..application.args.len() {
            if let (Some((block, callee)), Some(call)) = (application.steps[taken], self.facts.call(node, taken)) {
                self.out.block = block;
                self.step(&mut application, call, &CalleeSource::Value(callee), &[]);
            }
        }
        let (block, result) = application.steps.pop().flatten()?;
        self.out.block = block;
        Some(result)
    }

    /// Whether an application does nothing but collect arguments for one later call.
    fn can_wait(&self, var: core::Var, call: &Call) -> bool {
        let callee = &self.facts.values[call.callee];
        self.uses[var.index()] == (1, false)
            && self.flow(var).objects.class().is_none()
            && call.dispatcher.is_none()
            && callee.scalars.is_empty()
            && self.flow(var).scalars.is_empty()
            && callee.objects.len() == call.targets.len()
            && self.flow(var).objects.len() == call.targets.len()
            && call.targets.iter().all(|(_, target)| matches!(target, CallTarget::Partial(_)))
    }

    /// The worst that any step of an application has to do.
    fn kind_of(&self, node: NodeId) -> CallKind {
        let steps = || self.facts.steps(node);
        if steps().any(|call| self.facts.targets(call).len() > MAX_SEARCHED && self.facts.dispatches(call)) {
            CallKind::Table
        } else if steps().any(|call| self.facts.dispatches(call)) {
            CallKind::Dispatched
        } else if steps().any(|call| self.facts.values[call.callee].scalars.is_unknown()) {
            let has_targets = steps().any(|call| !self.facts.targets(call).is_empty());
            if has_targets { CallKind::Dispatched } else { CallKind::Indirect }
        } else {
            CallKind::Direct
        }
    }

    /// Indirect calls are counted where they are made: a site with known targets as well seldom gets that far.
    fn count(&mut self, kind: CallKind) {
        match kind {
            CallKind::Direct => self.out.function.calls.direct += 1,
            CallKind::Dispatched => self.out.function.calls.dispatched += 1,
            CallKind::Table => self.out.function.calls.table += 1,
            CallKind::Indirect => return,
        }
        self.count_executed(kind);
    }

    fn count_executed(&mut self, kind: CallKind) {
        if self.shared.options.count_calls {
            self.out.effect(Op::Count(kind), []);
        }
    }

    /// Applies a function to the arguments from the call's offset on. The function is `source` applied to `held`.
    fn step(&mut self, application: &mut Application, call: &'a Call, source: &CalleeSource, held: &[Operand]) {
        match (source, held, call.dispatcher) {
            (CalleeSource::Value(callee), [], Some(dispatcher)) => {
                self.call_class(application, call, *callee, dispatcher)
            }
            (CalleeSource::Value(callee), [], None) if self.dispatch(application, call, *callee) => {}
            _ => self.choose(application, call, source, held),
        }
    }

    /// Leaves the choice to the dispatcher that the analysis made for a class.
    fn call_class(&mut self, application: &mut Application, call: &Call, callee: Operand, id: InstanceId) {
        let (dispatcher, done) = (&self.facts.instances[id], call.offset + self.facts.dispatched(id).args.len());
        let place = (!dispatcher.body.is_typed).then(|| self.place());
        let args = [callee].into_iter().chain(application.args[call.offset..done].iter().copied()).chain(place);
        let args = args.collect();
        self.call_direct(application, done, function_of(id), args, Some(dispatcher.result));
    }

    /// Raises the fault for a callee that is no function. A dispatcher blames the call that it was made for.
    fn refuse_callee(&mut self) {
        if self.is_dispatcher() && !self.instance.body.is_typed {
            let place = self.get(*self.instance.body.params.last().expect("it takes a place"));
            let function = &mut self.out.function;
            let caught: Vars = [Ty::Value, Ty::Scalar].into_iter().map(|ty| function.new_var(ty)).collect();
            let landing = function.add_block(None, caught.clone(), Exit::Raise([caught[0].into(), place]));
            let body = function.add_block(Some(landing), Vars::new(), Exit::Unreachable);
            self.out.end(Exit::Try { body, landing });
            self.out.block = body;
        }
        self.out.fail(Fault::NotFunction);
    }

    /// Makes a step in place.
    pub(super) fn choose(
        &mut self,
        application: &mut Application,
        call: &'a Call,
        source: &CalleeSource,
        held: &[Operand],
    ) {
        let flow = &self.facts.values[call.callee];
        let mut args: Operands = held.into();
        args.extend_from_slice(&application.args[call.offset..]);
        let value = match source {
            CalleeSource::Value(value) => self.out.word(*value),
            CalleeSource::Sibling(_) => self.closure,
        };

        // Closures that lead to the same instance share a branch, since they are laid out alike.
        let mut branches: Vec<(BlockId, ObjectId, CallTarget)> = Vec::new();
        let mut shared = FxHashMap::<CallTarget, BlockId>::default();
        let mut cases = Vec::new();
        for (object, target) in &call.targets {
            let base = (0..held.len()).fold(*object, |object, _| self.applied(object).expect("it holds an argument"));
            let mut new_branch = || {
                let block = self.out.new_block();
                branches.push((block, base, *target));
                block
            };
            let is_closure = matches!(self.facts.objects[base].kind, ObjectKind::Closure(_));
            let block = if is_closure { *shared.entry(*target).or_insert_with(new_branch) } else { new_branch() };
            cases.push((self.layout.key(base), block));
        }
        if flow.scalars.is_empty() && flow.objects.len() == cases.len() {
            self.out.end(match branches[..] {
                [] => Exit::Unreachable,
                [(only, ..)] => Exit::Jump(only, Operands::new()),
                _ => Exit::Match { value, cases, default: None },
            });
        } else {
            let other = if cases.is_empty() { self.out.new_block() } else { self.out.cold_block() };
            self.branch_by_flow(value, flow, cases, Some(other));
            self.out.block = other;
            if flow.scalars.is_unknown() { self.call_unknown(application, value, &args) } else { self.refuse_callee() }
        }
        for (block, base, target) in branches {
            self.out.block = block;
            let taken = self.facts.missing(base).expect("a target is a function").min(args.len());
            let done = call.offset + taken - held.len();
            if let CallTarget::Partial(last) = target {
                let value =
                    if let CalleeSource::Sibling(object) = source { self.copy_running_closure(*object) } else { value };
                let partial = self.make_partial(last, value, &args);
                self.go_on(application, done, partial);
            } else {
                self.call_known(application, done, (base, value), &args[..taken], target);
            }
        }
    }

    /// The function that a partial application holds.
    fn applied(&self, object: ObjectId) -> Option<ObjectId> {
        if let ObjectKind::Partial { callee, .. } = self.facts.objects[object].kind { Some(callee) } else { None }
    }

    fn make_partial(&mut self, object: ObjectId, base: Operand, args: &[Operand]) -> Operand {
        let Some((last, earlier)) = args.split_last() else { return base };
        let callee = self.make_partial(self.applied(object).expect("it holds an argument"), base, earlier);
        self.make(object, &[callee, *last])
    }

    fn call_known(
        &mut self,
        application: &mut Application,
        done: usize,
        (mut object, mut closure): (ObjectId, Operand),
        given: &[Operand],
        target: CallTarget,
    ) {
        let mut args: Operands = given.into();
        while let Some(callee) = self.applied(object) {
            let (nodes, slots) = (&self.facts.objects[object].fields, &self.layout.fields(object).slots);
            args.insert(0, self.load(nodes[1], closure, slots[1]));
            // The field's own node may be unread, if the object is imported, so it cannot give the type.
            closure = match slots[0] {
                FieldSlot::Word(index) => self.out.value(Ty::Value, Op::Load(index), [closure]),
                _ => ZERO,
            };
            object = callee;
        }
        let (function, gives) = match target {
            CallTarget::Enter(instance) => {
                let callee = &self.facts.instances[instance];
                if self.layout.needs_closure(callee.frame) {
                    args.insert(0, closure);
                }
                (function_of(instance), Some(callee.result))
            }
            CallTarget::Opaque(function) => {
                args.insert(0, if self.facts.objects[object].fields.is_empty() { ZERO } else { closure });
                (self.shared.direct_entry(function), None)
            }
            CallTarget::Partial(_) => unreachable!("the arguments are enough"),
        };
        self.call_direct(application, done, function, args, gives);
    }

    /// `gives` is the node of the function's result, unless it is opaque.
    fn call_direct(
        &mut self,
        application: &mut Application,
        done: usize,
        function: FunctionId,
        mut args: Operands,
        gives: Option<NodeId>,
    ) {
        for (index, arg) in args.iter_mut().enumerate() {
            let callee = &self.shared.compilation.program.functions[function];
            *arg = self.out.coerce(*arg, callee.vars[callee.params[index]].ty);
        }
        let ty = gives
            .map_or_else(|| self.shared.compilation.program.functions[function].results[0], |it| self.layout.ty(it));
        if application.is_tail && done == application.args.len() {
            return self.out.tail_call(Callee::Direct(function), args, ty);
        }
        let result = self.out.value(ty, Op::Call(Callee::Direct(function)), args);
        self.out.hint(result, gives.and_then(|node| self.layout.header(node)));
        if !gives.is_some_and(|node| self.facts.values[node].is_empty()) {
            let result = gives.and_then(|node| self.shared.constant(node)).unwrap_or(result);
            self.go_on(application, done, result);
        }
    }

    /// Calls the closure's own code if it takes just these arguments, and otherwise a helper that sorts it out.
    fn call_unknown(&mut self, application: &mut Application, mut callee: Operand, args: &[Operand]) {
        let chunks = args.chunks(MAX_ARITY);
        let last = chunks.len() - 1;
        for (index, chunk) in chunks.enumerate() {
            let (join, code) = self.out.new_join(Ty::Scalar);
            let (exact, inexact) = self.out.branch_on(callee, Key::Arity(chunk.len() as u8));
            self.out.block = exact;
            let own = self.out.value(Ty::Scalar, Op::Load(0), [callee]);
            self.out.jump(join, own);
            self.out.block = inexact;
            self.out.function.blocks[inexact].cold = true;
            if self.is_dispatcher() {
                let (yes, no) = self.out.branch_on(callee, Key::Class(Class::Closure));
                self.out.block = no;
                self.refuse_callee();
                self.out.block = yes;
            } else {
                self.out.effect(Op::Guard(Cond::Is(Key::Class(Class::Closure)), Fault::NotFunction), [callee]);
            }
            let helper = self.shared.helper(apply_symbol(chunk.len()), chunk.len());
            self.out.jump(join, Operand::Code(helper));

            self.out.block = join;
            self.count_executed(CallKind::Indirect);
            let operands = [code, callee].into_iter().chain(chunk.iter().map(|arg| self.out.word(*arg))).collect();
            if application.is_tail && index == last {
                return self.out.tail_call(Callee::Indirect, operands, Ty::Value);
            }
            callee = self.out.value(Ty::Value, Op::Call(Callee::Indirect), operands);
        }
        self.go_on(application, application.args.len(), callee);
    }

    /// Passes on the value that the application has after `taken` arguments.
    pub(super) fn go_on(&mut self, application: &mut Application, taken: usize, value: Operand) {
        let result = self.node(application.var);
        if taken == application.args.len() && application.is_tail {
            return self.out.give_back(value);
        }
        let node = self.facts.call(result, taken).map_or(result, |call| call.callee);
        if self.facts.values[node].is_empty() {
            return;
        }
        let ty = self.layout.ty(node);
        let (block, param) = *application.steps[taken].get_or_insert_with(|| self.out.new_join(ty));
        self.out.hint(param, self.layout.header(node));
        let value = self.out.coerce(value, ty);
        self.out.jump(block, value);
    }
}
