//! The rules for functions: Lam and App of Lee and Yi's 0CFA, extended to currying and recursive groups.

use modc_ir::{BlockId, Name, Role, Var};
use smallvec::{SmallVec, smallvec};

use super::policy::Statement;
use super::rule::Rule;
use super::state::{STEPS_PER_TARGET, Solver, SolverState};
use crate::context::{ClosureContext, Context, mix};
use crate::facts::{
    Call, CallId, CallTarget, CaptureFrame, FrameId, FunctionId, Instance, InstanceId, NodeId, ObjectId, ObjectKind,
};
use crate::values::{Cause, Leak};
use crate::{Analysis, copying};

impl SolverState {
    /// The instance of a function in a context. A new one is analysed from its entry on.
    pub(super) fn instance(&mut self, function: FunctionId, context: Context) -> InstanceId {
        if let Some(instance) = self.instances.get(&(function, context.key)) {
            return *instance;
        }
        let body = self.facts.code.body(function).clone();
        let group = if let Role::Nested { group } = &body.role { group } else { &body.name };
        let frame = self.frame(group, body.captures, context);
        let (result, raises) = (self.new_cut(), self.new_cut());
        let first_node = self.facts.values.len();
        for info in body.vars.values() {
            let node = self.new_node();
            // The papers' analyses are of untyped programs, and some of them merge nodes.
            self.facts.values[node].promised = info.promise.filter(|_| self.policy.analysis.splits());
        }
        body.params.iter().for_each(|param| self.store.cut_at(NodeId::new(first_node + param.index())));
        self.policy.spend(function, copying::size(&body));
        let owner = match (context.owner, &self.facts.modules[..]) {
            (_, [only]) => only.name.clone(),
            (Some(owner), modules) => modules[owner].name.clone(),
            (None, _) => body.name.module().clone(),
        };
        let (key, reached) = (mix(body.name.digest(), context.key), vec![false; body.blocks.len()]);
        let instance = Instance { function, body, key, owner, frame, result, raises, context, first_node, reached };
        let id = self.facts.instances.push(instance);
        self.instances.insert((function, context.key), id);
        self.reach(id, BlockId::new(0));
        if let Some(address) = self.policy.address(context) {
            let first = *self.addresses.entry((function, address)).or_insert(id);
            let (first, new) = (&self.facts.instances[first], &self.facts.instances[id]);
            self.store.unify(first.result, new.result);
            new.body.params.iter().for_each(|param| self.store.unify(first.node(*param), new.node(*param)));
        }
        id
    }

    fn frame(&mut self, group: &Name, captures: u32, context: Context) -> FrameId {
        if let Some(frame) = self.frames.get(&(group.digest(), context.key)) {
            return *frame;
        }
        let captures = (0..captures).map(|_| self.new_cut()).collect();
        let frame = self.facts.frames.push(CaptureFrame { captures, ..CaptureFrame::default() });
        self.frames.insert((group.digest(), context.key), frame);
        frame
    }
}

impl Solver<'_> {
    /// The closure of a function that is made in this context. If only one instance can make it, its fields are that
    /// instance's own variables.
    pub(super) fn closure_object(
        &mut self,
        function: FunctionId,
        made_in: ClosureContext,
        captures: &[NodeId],
    ) -> ObjectId {
        let key =
            mix(mix(made_in.context.key, u64::from(made_in.is_running)), self.facts.function(function).name.digest());
        let is_shared = self.policy.shares_closures();
        let closure = self.object(key, ObjectKind::Closure(function), |state| {
            captures.iter().map(|capture| if is_shared { state.new_node() } else { *capture }).collect()
        });
        for (index, capture) in captures.iter().enumerate() {
            self.include(*capture, self.facts.objects[closure].fields[index]);
        }
        self.policy.settle(closure, made_in);
        closure
    }

    /// Makes a new closure the value of a statement.
    fn give_closure(&mut self, instance: InstanceId, var: Var, closure: ObjectId) {
        let result = self.facts.instances[instance].node(var);
        self.facts.made.insert(result, smallvec![closure]);
        self.give_function(instance, result, closure);
    }

    fn give_function(&mut self, instance: InstanceId, result: NodeId, function: ObjectId) {
        match self.policy.analysis {
            Analysis::None => self.lose_track(result, result, function),
            Analysis::Arity | Analysis::Type => {
                let code = self.facts.underlying(function).and_then(|(_, id)| self.facts.function(id).body.as_ref());
                let ty = code.and_then(|code| code.type_digest).filter(|_| self.policy.analysis == Analysis::Type);
                let variant = self.policy.variant(self.facts.instances[instance].context);
                let key = (variant, self.facts.missing(function).unwrap_or(0), ty);
                let pool = self.pools.get(&key).copied().unwrap_or_else(|| self.new_node());
                self.pools.insert(key, pool);
                self.add_object(result, function);
                self.pass_object(result, pool, function);
                self.include(pool, result);
            }
            _ => self.add_object(result, function),
        }
    }

    /// A variable is captured, which even the syntactic analysis can follow.
    pub(super) fn bind(&mut self, from: NodeId, to: NodeId) {
        if self.policy.analysis == Analysis::Syntactic { self.include(from, to) } else { self.flow(from, to) }
    }

    pub(super) fn name_function(&mut self, instance: InstanceId, var: Var, function: FunctionId) {
        let SolverState { facts, policy, own_modules, .. } = &mut *self.state;
        let from = &facts.instances[instance];
        let owner = from.context.owner.unwrap_or_else(|| own_modules.get(&from.owner).copied().unwrap_or(0));
        let (at, result) = (Statement { instance: from, function: facts.function(from.function), var }, from.node(var));
        let made_in = policy.name_function(at, owner, function, facts.function(function));
        let closure = self.closure_object(function, made_in, &[]);
        self.give_closure(instance, var, closure);
        if self.policy.analysis == Analysis::Equality {
            let name = self.facts.function(function).name.clone();
            let global = self.global_node(&name);
            self.flow(global, result);
        }
    }

    /// Rule Lam.
    pub(super) fn closure(&mut self, instance: InstanceId, var: Var, name: &Name, captures: &[Var]) {
        let Some(function) = self.load_nested(name, captures.len()) else { return };
        let SolverState { facts, policy, .. } = &mut *self.state;
        let from = &facts.instances[instance];
        let nodes: SmallVec<[NodeId; 4]> = captures.iter().map(|var| from.node(*var)).collect();
        let made_in = policy.make_closure(from, captures);
        let closure = self.closure_object(function, made_in, &nodes);
        self.give_closure(instance, var, closure);
    }

    /// A member of the running group is a closure over the frame's own captures.
    pub(super) fn sibling(&mut self, instance: InstanceId, var: Var, name: &Name) {
        let (frame, made_in) =
            (self.facts.instances[instance].frame, self.policy.make_sibling(&self.facts.instances[instance]));
        let captures = self.facts.frames[frame].captures.clone();
        let Some(function) = self.load_nested(name, captures.len()) else { return };
        let closure = self.closure_object(function, made_in, &captures);
        self.enter_frame(frame, closure);
        self.give_closure(instance, var, closure);
    }

    pub(super) fn enter_frame(&mut self, frame: FrameId, closure: ObjectId) {
        if self.entered.insert((frame, closure)) {
            self.facts.frames[frame].closures.push(closure);
            for index in 0..self.facts.frames[frame].captures.len() {
                let field = self.field(closure, index);
                self.bind(field, self.facts.frames[frame].captures[index]);
            }
        }
    }

    pub(super) fn apply(
        &mut self,
        caller: InstanceId,
        var: Var,
        callee: NodeId,
        args: SmallVec<[NodeId; 4]>,
        raises: NodeId,
    ) {
        self.add_call(Call { caller, var, offset: 0, callee, args, targets: Vec::new(), dispatcher: None, raises });
    }

    fn add_call(&mut self, call: Call) {
        let (callee, site) = (call.callee, (self.facts.instances[call.caller].node(call.var), call.offset));
        let id = self.facts.calls.push(call);
        self.facts.calls_by_site.insert(site, id);
        self.add_rule(callee, Rule::Call(id));
    }

    /// The node that receives the result of applying a call's callee to `taken` of its arguments.
    pub(super) fn after(&mut self, id: CallId, taken: usize) -> NodeId {
        let Call { caller, var, offset, raises, ref args, .. } = self.facts.calls[id];
        let result = self.facts.instances[caller].node(var);
        if taken == args.len() {
            return result;
        }
        if let Some(next) = self.facts.call(result, offset + taken) {
            return next.callee;
        }
        let args = args[taken..].into();
        let (callee, offset) = (self.new_node(), offset + taken);
        self.add_call(Call { caller, var, offset, callee, args, targets: Vec::new(), dispatcher: None, raises });
        callee
    }

    /// Unknown code takes all the arguments, and may give or raise anything.
    pub(super) fn call_unknown(&mut self, id: CallId) {
        let Call { raises, ref args, .. } = self.facts.calls[id];
        let args = args.clone();
        let result = self.after(id, args.len());
        args.into_iter().for_each(|arg| self.let_escape(arg, Leak::Argument(id)));
        self.add_unknown(result, Cause::Call(id));
        self.add_unknown(raises, Cause::Call(id));
    }

    /// Rule App.
    pub(super) fn call_object(&mut self, id: CallId, object: ObjectId) {
        let (Some(missing), Some((closure, function))) = (self.facts.missing(object), self.facts.underlying(object))
        else {
            return;
        };
        if !self.called.insert((id, object)) {
            return;
        }
        self.steps_left -= STEPS_PER_TARGET;
        let Call { caller, var, offset, raises, ref args, .. } = self.facts.calls[id];
        if args.len() < missing {
            return self.apply_partially(id, (object, function), missing);
        }
        let given: SmallVec<[NodeId; 4]> = args[..missing].into();
        let mut args = self.held_arguments(object);
        args.extend(given);
        let result = self.after(id, missing);
        let target = if self.facts.function(function).body.is_none() {
            self.call_opaque(id, object, function, &args, result);
            CallTarget::Opaque(function)
        } else {
            let SolverState { facts, policy, .. } = &mut *self.state;
            let from = &facts.instances[caller];
            let context = policy.call(
                Statement { instance: from, function: facts.function(from.function), var },
                offset,
                closure,
                function,
                facts.function(function),
            );
            let callee = self.instance(function, context);
            let Instance { frame, result: returned, raises: raised, .. } = self.facts.instances[callee];
            self.enter_frame(frame, closure);
            for (index, arg) in args.into_iter().enumerate() {
                let instance = &self.facts.instances[callee];
                self.flow(arg, instance.node(instance.body.params[index]));
            }
            self.flow(returned, result);
            self.include(raised, raises);
            CallTarget::Enter(callee)
        };
        self.facts.calls[id].targets.push((object, target));
    }

    fn held_arguments(&mut self, mut object: ObjectId) -> SmallVec<[NodeId; 4]> {
        let mut held = SmallVec::<[NodeId; 4]>::new();
        while let ObjectKind::Partial { callee, .. } = self.facts.objects[object].kind {
            held.push(self.field(object, 1));
            object = callee;
        }
        held.reverse();
        held
    }

    /// Too few arguments make a chain of objects, each holding the one before and one argument.
    fn apply_partially(&mut self, id: CallId, (object, function): (ObjectId, FunctionId), missing: usize) {
        let Call { caller, var, offset, ref args, .. } = self.facts.calls[id];
        let args = args.clone();
        let from = &self.facts.instances[caller];
        let (site, variant) = (mix(from.key, var.index() as u64), self.policy.variant(from.context));
        let mut callee = object;
        for (index, arg) in args.iter().enumerate() {
            let is_closure = matches!(self.facts.objects[callee].kind, ObjectKind::Closure(_));
            let is_split = self.state.policy.splits_partials(self.state.facts.function(function), is_closure);
            let site = if is_split { mix(site, (offset + index) as u64) } else { variant };
            let key = mix(site, self.facts.objects[callee].key);
            let kind = ObjectKind::Partial { callee, missing: missing - index - 1 };
            callee = self.object(key, kind, |state| {
                let holder = state.new_node();
                state.add_object(holder, callee);
                smallvec![holder, state.new_node()]
            });
            self.flow(*arg, self.facts.objects[callee].fields[1]);
        }
        let result = self.after(id, args.len());
        self.give_function(caller, result, callee);
        self.facts.calls[id].targets.push((object, CallTarget::Partial(callee)));
    }
}
