//! What the runtime and C do with what they are given. Neither is unknown code, so a closed program has no `unknown`.
//!
//! The runtime calls a *hook* with a boolean or with an uncaught exception. C may store any number in an array that
//! it is *lent*. Such objects are [shown](Escape::Shown), but what they hold does not escape.

use modc_abi::service::Type;
use modc_ir::{Prim, Var};

use super::rule::Rule;
use super::state::Solver;
use crate::facts::{Escape, Instance, InstanceId, NodeId, ObjectId, Scalars};
use crate::values::{Cause, Leak};

impl Solver<'_> {
    pub(super) fn add_runtime_rules(&mut self, instance: InstanceId, prim: Prim, args: &[Var]) {
        let is_hook = matches!(prim, Prim::Service(service) if service.params().contains(&Type::Function));
        for arg in prim.kept(args) {
            self.add_rule(self.facts.instances[instance].node(arg), if is_hook { Rule::Hook } else { Rule::Lend });
        }
    }

    /// Makes what a node holds an exception that ends the program.
    pub(super) fn leave_uncaught(&mut self, raises: NodeId) {
        self.include(raises, self.sinks.uncaught);
    }

    pub(super) fn hook(&mut self, id: ObjectId, node: NodeId) {
        let Some((closure, function)) = self.facts.underlying(id) else { return };
        if self.has_clients || closure != id || self.facts.function(function).arity != 1 {
            self.unseen_hook();
            return self.state.pass_object(node, self.sinks.escaped, id);
        }
        self.show(id);
        let entry = self.entry(function);
        let instance = &self.facts.instances[entry];
        let (Instance { frame, raises, .. }, param) = (instance, instance.node(instance.body.params[0]));
        let (frame, raises) = (*frame, *raises);
        self.enter_frame(frame, id);
        self.add_scalars(param, Scalars::BOOL);
        self.state.add_faults(self.sinks.uncaught);
        self.include(self.sinks.uncaught, param);
        self.leave_uncaught(raises);
    }

    /// A hook whose calls are not followed is unknown code: it gets the uncaught exceptions, and may raise any. In a
    /// module that has clients all hooks are such, which `start` allows for.
    pub(super) fn unseen_hook(&mut self) {
        if !self.has_clients {
            self.let_escape(self.sinks.uncaught, Leak::Kept);
            self.state.add_unknown(self.sinks.uncaught, Cause::Untracked);
        }
    }

    pub(super) fn lend(&mut self, id: ObjectId) {
        if self.facts.objects[id].kind.is_array() && self.sinks.lent.insert(id) {
            self.show(id);
            let contents = self.field(id, 0);
            self.add_rule(contents, Rule::Widen);
        }
    }

    pub(super) fn show(&mut self, id: ObjectId) {
        let escape = &mut self.facts.objects[id].escape;
        *escape = Escape::Shown.max(*escape);
    }
}
