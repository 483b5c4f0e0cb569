//! Opaque functions: the rule for calling one by its [`Behaviour`], and what this module's own ones do.

use rustc_hash::FxHashSet;

use super::rule::{Projection, Rule};
use super::state::Solver;
use crate::behaviour::Behaviour;
use crate::context::mix;
use crate::facts::{CallId, FunctionId, InstanceId, NodeId, ObjectId, ObjectKind};
use crate::results::Describer;
use crate::values::{Cause, Leak};

/// How many nodes a parameter is followed through before it is taken to be let go.
const MAX_FOLLOWED: usize = 2_000;

impl Solver<'_> {
    /// Rule App, with the callee's behaviour in place of its body.
    pub(super) fn call_opaque(
        &mut self,
        id: CallId,
        callee: ObjectId,
        function: FunctionId,
        args: &[NodeId],
        result: NodeId,
    ) {
        let info = self.facts.function(function);
        let (behaviour, module) = (info.behaviour.clone().expect("it is opaque"), info.name.module().clone());
        for (index, arg) in args.iter().enumerate() {
            if behaviour.only_reads(index) {
                self.include(*arg, self.sinks.shown);
            } else {
                self.let_escape(*arg, Leak::Argument(id));
            }
        }
        let call = &self.state.facts.calls[id];
        let site = mix(mix(self.facts.instances[call.caller].key, call.var.index() as u64), call.offset as u64);
        let site = mix(site, self.facts.objects[callee].key);
        self.state.add_unknown(call.raises, Cause::Call(id));

        // The call's own node may have other callees' results too, so it can stand only for a set that nothing names.
        let is_alone =
            behaviour.sets.len() == 1 && behaviour.sets[0].made.is_empty() && behaviour.sets[0].parts.is_empty();
        let nodes: Vec<NodeId> =
            behaviour.sets.iter().map(|_| if is_alone { result } else { self.new_node() }).collect();
        self.include(nodes[0], result);
        let mut count = 0;
        for (set, &node) in behaviour.sets.iter().zip(&nodes) {
            self.add_scalars_for(node, set.value.scalars, Cause::Call(id));
            self.fill(node, &set.value, &module, 0);
            let given = args.iter().enumerate().filter(|(index, _)| set.params >> index & 1 != 0);
            given.for_each(|(_, arg)| self.include(*arg, node));
            for (shape, fields) in &set.made {
                count += 1;
                let fields = fields.iter().map(|field| nodes[usize::from(*field)]).collect();
                let data = self.external(mix(site, count), ObjectKind::Data(shape.clone()), |_| fields);
                self.facts.objects[data].is_typed = behaviour.is_typed;
                self.add_object(node, data);
            }
            for (holder, shape, index) in &set.parts {
                self.projections.push(Projection { shape: shape.clone(), index: *index as usize, to: node });
                self.add_rule(nodes[usize::from(*holder)], Rule::Project(self.projections.len() as u32 - 1));
            }
        }
        if behaviour.sets.iter().any(|set| !set.value.objects.is_empty()) {
            self.load_named();
        }
    }

    pub(super) fn project_unknown(&mut self, projection: u32, holder: NodeId) {
        self.state.add_unknown(self.projections[projection as usize].to, Cause::PartOf(holder));
    }

    pub(super) fn project(&mut self, projection: u32, object: ObjectId) {
        let Projection { ref shape, index, to } = self.projections[projection as usize];
        if matches!(&self.facts.objects[object].kind, ObjectKind::Data(own) if own == shape) {
            let field = self.field(object, index);
            self.include(field, to);
        }
    }

    fn opaque_entries(&self) -> Vec<InstanceId> {
        let is_opaque = |id: FunctionId| self.facts.is_published(id) && !self.facts.function(id).copy_info.cloned;
        self.facts.entries.iter().copied().filter(|id| is_opaque(self.facts.instances[*id].function)).collect()
    }

    /// Describes the module's opaque functions. The closures that they return are published, which may take more work.
    pub(super) fn describe_opaque(&mut self) {
        let mut published = FxHashSet::default();
        let mut described = loop {
            let has_class = |node: NodeId| self.store.class_at(node).is_some();
            let mut describer = Describer::new(&self.facts, &has_class);
            let described: Vec<_> = self.opaque_entries().into_iter().map(|it| (it, describer.describe(it))).collect();
            let nodes = described.iter().flat_map(|(entry, it)| it.nodes.iter().map(|(_, node)| (*entry, *node)));
            let new: Vec<(InstanceId, NodeId)> = nodes.filter(|(_, node)| published.insert(*node)).collect();
            if new.is_empty() {
                break described;
            }
            for (entry, node) in new {
                self.let_escape(node, Leak::Output(entry));
                self.include(node, self.sinks.published);
            }
            self.solve();
        };
        let mut safe = FxHashSet::default();
        for (entry, described) in &mut described {
            let Behaviour { only_reads, .. } = &mut described.behaviour;
            let instance = &self.facts.instances[*entry];
            for (index, node) in instance.body.params.iter().map(|param| instance.node(*param)).enumerate() {
                let is_read = self.facts.values[node].admits_objects() && self.is_only_read(node, &mut safe);
                *only_reads |= u16::from(is_read) << index;
            }
        }
        self.facts.described = described.into_iter().collect();
    }

    /// Whether no part of an unknown value at a node is ever written or let go. `safe` has the nodes known to be so.
    fn is_only_read(&self, start: NodeId, safe: &mut FxHashSet<NodeId>) -> bool {
        let (mut work, mut seen) = (vec![start], FxHashSet::default());
        while let Some(node) = work.pop() {
            if safe.contains(&node) || !self.facts.values[node].admits_objects() || !seen.insert(node) {
                continue;
            } else if seen.len() > MAX_FOLLOWED {
                return false;
            }
            for rule in self.store.rules(node) {
                match *rule {
                    Rule::Copy(to) | Rule::CopyData(to) => work.push(to),
                    Rule::Project(projection) => work.push(self.projections[projection as usize].to),
                    Rule::Inspect(instance, block, index) => {
                        let instance = &self.facts.instances[instance];
                        let stmt = &instance.body.blocks[block].stmts[index as usize];
                        if stmt.op.writes() {
                            return false;
                        }
                        work.push(instance.node(stmt.var));
                    }
                    Rule::Escape(_) | Rule::Publish | Rule::Hook | Rule::Lend => return false,
                    // A closure escapes even from what is only read, so calling it does no harm.
                    Rule::Call(_) | Rule::Show | Rule::Compute(..) | Rule::Switch(..) | Rule::Length(_) => {}
                    Rule::Overwrite(_) | Rule::OverwriteField(..) | Rule::Widen => {}
                }
            }
        }
        safe.extend(seen);
        true
    }
}
