//! One solution's tables, turned round: from a node or an object to the part of the program that it stands for.

use modc_ir::{Name, Op, Site, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::facts::{Facts, InstanceId, NodeId, ObjectId, Target};

pub(super) struct Index<'a> {
    pub facts: &'a Facts,
    /// In the order of their nodes.
    instances: Vec<InstanceId>,
    pub globals: FxHashMap<NodeId, &'a Name>,
    /// The fields that are no variables.
    pub fields: FxHashMap<NodeId, (ObjectId, usize)>,
    pub objects: FxHashMap<u64, ObjectId>,
    /// The first statement that makes each object.
    pub makers: FxHashMap<ObjectId, NodeId>,
    callers: FxHashMap<InstanceId, Vec<(InstanceId, Var)>>,
    entries: FxHashSet<InstanceId>,
}

impl<'a> Index<'a> {
    pub fn new(facts: &'a Facts) -> Index<'a> {
        let mut index = Index {
            facts,
            instances: facts.instances.ids().collect(),
            globals: facts.globals.iter().map(|(name, global)| (global.node, name)).collect(),
            fields: FxHashMap::default(),
            objects: facts.objects.iter().map(|(id, object)| (object.key, id)).collect(),
            makers: FxHashMap::default(),
            callers: FxHashMap::default(),
            entries: facts.entries.iter().copied().collect(),
        };
        for (id, object) in facts.objects.iter() {
            for (position, node) in object.fields.iter().enumerate() {
                if index.variable(*node).is_none() {
                    index.fields.entry(*node).or_insert((id, position));
                }
            }
        }
        for (node, objects) in &facts.made {
            for object in objects {
                let first = index.makers.entry(*object).or_insert(*node);
                *first = (*first).min(*node);
            }
        }
        // A recursive call stays within one component and one context.
        let group = |id: InstanceId| {
            (facts.function(facts.instances[id].function).profile.component, facts.instances[id].context.key)
        };
        for call in facts.calls.values() {
            for (_, target) in &call.targets {
                if let Target::Enter(callee) = *target
                    && group(callee) != group(call.caller)
                {
                    index.callers.entry(callee).or_default().push((call.caller, call.var));
                }
            }
        }
        for callers in index.callers.values_mut() {
            callers.sort();
            callers.dedup();
        }
        index
    }

    /// The variable that a node stands for, if any.
    pub fn variable(&self, node: NodeId) -> Option<(InstanceId, Var)> {
        let after = self.instances.partition_point(|id| self.facts.instances[*id].first_node <= node.index());
        let id = self.instances[after.checked_sub(1)?];
        let instance = &self.facts.instances[id];
        let offset = node.index() - instance.first_node;
        (offset < instance.body.vars.len()).then(|| (id, Var::new(offset)))
    }

    pub fn site(&self, instance: InstanceId, var: Var) -> Site {
        Site { function: self.facts.instances[instance].body.name.clone(), var }
    }

    /// The statements of the blocks that an instance reaches.
    pub fn statements(&self, id: InstanceId) -> impl Iterator<Item = (Var, &'a Op)> + use<'a> {
        self.facts.instances[id].statements().map(|stmt| (stmt.var, &stmt.op))
    }

    /// The calls of an instance, other than recursive ones.
    pub fn callers(&self, instance: InstanceId) -> &[(InstanceId, Var)] {
        self.callers.get(&instance).map_or(&[], Vec::as_slice)
    }

    pub fn is_entry(&self, instance: InstanceId) -> bool {
        self.entries.contains(&instance)
    }
}
