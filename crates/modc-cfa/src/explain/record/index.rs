//! A solution's tables, turned round: from a node or an object to the part of the program that it stands for.

use std::cell::{OnceCell, RefCell};

use modc_ir::{Name, Op, Site, Var};
use rustc_hash::FxHashMap;

use crate::definers::{Definer, definers};
use crate::facts::{CallId, CallTarget, Escape, Facts, FunctionId, InstanceId, NodeId, ObjectId};

/// A set of more objects than this is searched through a table.
const LARGE: usize = 256;
/// How many uses of a variable are looked at.
const USES: usize = 64;

pub(super) struct Index<'a> {
    facts: &'a Facts,
    /// By instance, and so in order.
    first_nodes: Vec<usize>,
    pub globals: FxHashMap<NodeId, &'a Name>,
    /// The fields of imported objects, and of cells that have escaped, unless they are variables.
    pub fields: FxHashMap<NodeId, (ObjectId, usize)>,
    /// By object, the first statement that makes it. This and the rest are made on first use.
    allocation_sites: OnceCell<Vec<Option<NodeId>>>,
    /// By function.
    bodies: Vec<OnceCell<Body<'a>>>,
    sources: RefCell<FxHashMap<NodeId, FxHashMap<ObjectId, NodeId>>>,
}

struct Body<'a> {
    /// By variable.
    definers: Vec<Definer<'a>>,
    /// Each operand with the variable of its statement, sorted by operand.
    uses: OnceCell<Vec<(Var, Var)>>,
}

impl<'a> Index<'a> {
    pub fn new(facts: &'a Facts) -> Index<'a> {
        let mut index = Index {
            facts,
            first_nodes: facts.instances.values().map(|instance| instance.first_node).collect(),
            globals: facts.globals.iter().map(|(name, global)| (global.node, name)).collect(),
            fields: FxHashMap::default(),
            allocation_sites: OnceCell::new(),
            bodies: facts.code.functions.values().map(|_| OnceCell::new()).collect(),
            sources: RefCell::default(),
        };
        for (id, object) in facts.objects.iter() {
            if object.imported_from.is_some() || object.kind.is_cell() && object.escape == Escape::Fully {
                for (position, node) in object.fields.iter().enumerate() {
                    if index.variable(*node).is_none() {
                        index.fields.entry(*node).or_insert((id, position));
                    }
                }
            }
        }
        index
    }

    /// The variable that a node stands for, if any.
    pub fn variable(&self, node: NodeId) -> Option<(InstanceId, Var)> {
        let id = InstanceId::new(self.first_nodes.partition_point(|first| *first <= node.index()).checked_sub(1)?);
        let offset = node.index() - self.first_nodes[id.index()];
        (offset < self.facts.instances[id].body.vars.len()).then(|| (id, Var::new(offset)))
    }

    pub fn site(&self, instance: InstanceId, var: Var) -> Site {
        Site { function: self.facts.instances[instance].body.name.clone(), var }
    }

    /// The node from which an object first came to this one, if it is there.
    pub fn source(&self, node: NodeId, object: ObjectId) -> Option<NodeId> {
        let value = &self.facts.values[node];
        if let Some(class) = value.objects.class() {
            return Some(class.node);
        }
        if let Some(position) = value.objects.iter().take(LARGE).position(|held| *held == object) {
            return value.sources.get(position).copied();
        }
        let rest = || value.objects.iter().copied().zip(value.sources.iter().copied()).skip(LARGE).collect();
        self.sources.borrow_mut().entry(self.facts.values.root(node)).or_insert_with(rest).get(&object).copied()
    }

    /// The variable of the first statement that makes an object.
    pub fn allocation_site(&self, object: ObjectId) -> Option<(InstanceId, Var)> {
        let allocation_sites = self.allocation_sites.get_or_init(|| {
            let mut allocation_sites: Vec<Option<NodeId>> = vec![None; self.facts.objects.len()];
            for (node, objects) in &self.facts.made {
                objects.iter().for_each(|it| {
                    allocation_sites[it.index()] = allocation_sites[it.index()].into_iter().chain([*node]).min()
                });
            }
            allocation_sites
        });
        self.variable(allocation_sites[object.index()]?)
    }

    fn body(&self, instance: InstanceId) -> &Body<'a> {
        let instance = &self.facts.instances[instance];
        self.bodies[instance.function.index()]
            .get_or_init(|| Body { definers: definers(&instance.body), uses: OnceCell::new() })
    }

    pub fn definer(&self, instance: InstanceId, var: Var) -> Definer<'a> {
        self.body(instance).definers[var.index()]
    }

    pub fn is_tail_call(&self, instance: InstanceId, var: Var) -> bool {
        matches!(self.definer(instance, var), Definer::Statement { is_tail_call: true, .. })
    }

    /// The first statements that use a variable, in the blocks that an instance reaches.
    pub fn uses(&self, id: InstanceId, used: Var) -> impl Iterator<Item = (Var, &'a Op)> {
        let instance = &self.facts.instances[id];
        let uses = self.body(id).uses.get_or_init(|| {
            let statements = instance.body.blocks.values().flat_map(|block| &block.stmts);
            let mut uses: Vec<_> = statements.flat_map(|it| it.op.operands().map(|used| (used, it.var))).collect();
            uses.sort_unstable();
            uses
        });
        let run = uses[uses.partition_point(|it| it.0 < used)..].iter().take_while(move |it| it.0 == used);
        run.take(USES).filter_map(move |&(_, var)| match self.definer(id, var) {
            Definer::Statement { op, block, .. } if instance.reaches(block) => Some((var, op)),
            _ => None,
        })
    }

    pub fn opaque_target(&self, call: CallId) -> Option<FunctionId> {
        self.facts.calls[call].targets.iter().find_map(|(_, target)| match target {
            CallTarget::Opaque(function) => Some(*function),
            _ => None,
        })
    }

    /// Those of every step of the application that defines a variable.
    pub fn targets(
        &self,
        instance: InstanceId,
        var: Var,
    ) -> impl Iterator<Item = &'a (ObjectId, CallTarget)> + use<'a> {
        self.facts.steps(self.facts.instances[instance].node(var)).flat_map(|call| &call.targets)
    }
}
