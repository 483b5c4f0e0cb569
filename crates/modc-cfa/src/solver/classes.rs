//! The last fallback: unification of the sets that outgrow their bound.
//!
//! A node with too many objects gives them to a *class*, and from then on holds the whole class, as does each node
//! that it flows to. Two classes are unified if they meet at a node or have a member in common. A member stays exact
//! at the nodes that hold few objects, so only the part of the program that overspends loses precision.
//!
//! The work for a class is done once, and not for each pair of a statement and a member:
//!
//! - its data and cells of one shape are merged into one object, whose fields hold all that theirs do;
//! - its calls with one number of arguments go through one *dispatcher*, a function that only applies its first
//!   parameter to the rest.
//!
//! ```text
//! r = f x          =>          r = dispatch f x          where  dispatch f x = f x
//! ```

use std::sync::Arc;

use modc_abi::value::MAX_ARITY;
use modc_ir::{Block, Exit, Function, Name, Op, Role, Stmt, Var, VarInfo};
use rustc_hash::FxHashMap;

use super::class_table::{ClassId, ClassState, Dispatch};
use super::rule::Rule;
use super::state::{Solver, SolverState};
use crate::context::mix;
use crate::facts::{Call, CallId, InstanceId, Ints, NodeId, ObjectId, Scalars};
use crate::objects::{Class, Objects, Sort};
use crate::values::Cause;

/// A dispatcher also takes the function, and the place of the call.
const MAX_DISPATCHED: usize = MAX_ARITY - 2;

impl SolverState {
    pub(super) fn has_class_escaped(&self, class: ClassId) -> bool {
        self.classes.table[self.classes.find(class)].outlets.contains(&self.sinks.escaped)
    }

    fn sort_node(&mut self, class: ClassId, sort: Sort) -> NodeId {
        if let Some(node) = self.classes.table[class].sorts.get(&sort) {
            return *node;
        }
        let node = self.new_unbounded();
        self.classes.table[class].sorts.insert(sort, node);
        node
    }

    /// Gives each node its class in the form that [`Facts`](crate::facts::Facts) has, and each call either targets or
    /// a dispatcher.
    pub(super) fn settle_classes(&mut self) {
        let mut settled = FxHashMap::<ClassId, Arc<Class>>::default();
        for node in (0..self.facts.values.len()).map(NodeId::new) {
            let Some(class) = self.store.class_at(node).map(|class| self.classes.find(class)) else { continue };
            if !self.is_class_behind_unknown(node, class) {
                let class = settled.entry(class).or_insert_with(|| Arc::new(self.settled(class)));
                self.facts.values[node].objects = Objects::Class(class.clone());
            }
        }
        for call in self.facts.calls.values_mut() {
            let held = &self.facts.values[call.callee].objects;
            if held.class().is_some() {
                call.targets = Vec::new();
            } else if self.store.has_overflowed(self.facts.values.root(call.callee)) {
                call.targets.retain(|(object, _)| held.contains(object));
                call.dispatcher = None;
            }
        }
    }

    fn settled(&self, class: ClassId) -> Class {
        let ClassState { all, ref sorts, .. } = self.classes.table[class];
        let mut class = Class { node: all, members: Vec::new(), sorts: FxHashMap::default() };
        let mut sorts: Vec<_> = sorts.iter().collect();
        sorts.sort_unstable_by_key(|(_, node)| **node);
        for (sort, node) in sorts {
            let start = class.members.len();
            class.members.extend(&self.facts.values[*node].objects);
            class.sorts.insert(*sort, start..class.members.len());
        }
        class
    }
}

impl Solver<'_> {
    /// Puts an object of a node in a class, or in a new one, and gives the class that has it.
    pub(super) fn join(&mut self, class: Option<ClassId>, object: ObjectId, node: NodeId) -> ClassId {
        let class = match (class, self.classes.class_of(object)) {
            (Some(class), Some(joined)) => return self.unify_classes(class, joined),
            (None, Some(joined)) => return self.classes.find(joined),
            (Some(class), None) => self.classes.find(class),
            (None, None) => {
                let (key, all) =
                    (mix(self.policy.shared(false).key, self.classes.table.len() as u64), self.new_unbounded());
                let (sorts, watchers, outlets, dispatchers) = Default::default();
                self.classes.table.push(ClassState { parent: None, key, all, sorts, watchers, outlets, dispatchers })
            }
        };
        if !self.facts.objects[object].is_atom() {
            self.classes.by_object.insert(object, class);
        }
        self.admit(class, object, node);
        class
    }

    pub(super) fn unify_classes(&mut self, a: ClassId, b: ClassId) -> ClassId {
        let (a, b) = (self.classes.find(a), self.classes.find(b));
        if a == b {
            return a;
        }
        let size = |class: &ClassState| self.facts.values[class.all].objects.len() + class.watchers.len();
        let (root, other) = if size(&self.classes.table[a]) >= size(&self.classes.table[b]) { (a, b) } else { (b, a) };
        let absorbed = &mut self.classes.table[other];
        absorbed.parent = Some(root);
        let (all, watchers) = (absorbed.all, std::mem::take(&mut absorbed.watchers));
        for index in 0..self.facts.values[all].objects.len() {
            self.admit(root, self.facts.values[all].objects[index], all);
        }
        watchers.into_iter().for_each(|(rule, node)| self.fire_class(rule, node, root));
        root
    }

    /// Adds an object to the lists of a class, or merges it with the one of its shape there.
    fn admit(&mut self, class: ClassId, object: ObjectId, from: NodeId) {
        let new = &self.facts.objects[object];
        let (sort, is_atom) = (Sort::of_object(&new.kind), new.is_atom());
        let group = self.sort_node(class, sort);
        let mut member = object;
        if sort != Sort::Function && !is_atom {
            let objects = &self.facts.objects;
            let is_alike = |id: &ObjectId| {
                objects[*id].kind == objects[object].kind && objects[*id].is_typed == objects[object].is_typed
            };
            member = match self.facts.values[group].objects.iter().copied().find(is_alike) {
                Some(merged) => return self.merge_object(object, merged),
                None if objects[object].is_merged => object,
                None => self.new_merged(class, object),
            };
        }
        [group, self.classes.table[class].all].into_iter().for_each(|list| self.pass_object(from, list, member));
    }

    fn new_merged(&mut self, class: ClassId, first: ObjectId) -> ObjectId {
        let model = &self.facts.objects[first];
        let (key, kind) = (mix(self.policy.shared(false).key, !model.key), model.kind.clone());
        let (count, is_typed) = (model.fields.len(), model.is_typed);
        let merged = self.object(key, kind, |state| (0..count).map(|_| state.new_cut()).collect());
        (self.facts.objects[merged].is_typed, self.facts.objects[merged].is_merged) = (is_typed, true);
        self.classes.by_object.insert(merged, class);
        self.merge_object(first, merged);
        merged
    }

    fn merge_object(&mut self, object: ObjectId, merged: ObjectId) {
        self.facts.objects[object].merged_into = Some(merged);
        for index in 0..self.facts.objects[merged].fields.len() {
            let (own, common) = (self.field(object, index), self.facts.objects[merged].fields[index]);
            self.include(own, common);
            // What is written by way of the class may be written to this cell.
            if index < self.facts.objects[merged].kind.mutable_fields() {
                self.include(common, own);
            }
        }
    }

    /// Applies a rule to the class that its node holds.
    pub(super) fn fire_class(&mut self, rule: Rule, node: NodeId, class: ClassId) {
        let class = self.classes.find(class);
        let sort = match rule {
            Rule::Copy(to) if !self.store.is_unbounded(to) => return self.pass_class(to, class),
            Rule::Copy(to) if !self.classes.table[class].outlets.insert(to) => return,
            Rule::Length(_) | Rule::Widen => return,
            Rule::Compute(..) => return self.fire(rule, node, 0..0),
            Rule::Switch(instance, block) => return self.switch_on_class(instance, block),
            Rule::Overwrite(array) => return self.add_unknown(node, Cause::EscapedCell(array)),
            Rule::OverwriteField(array, to) => return self.overwrite(array, Scalars::UNKNOWN, to),
            Rule::Call(call) => {
                // The node may have given this class up since it came.
                let Some(class) = self.store.class_at(self.facts.values.root(node)) else { return };
                let class = self.classes.find(class);
                self.classes.table[class].watchers.push((rule, node));
                return self.call_class(call, class);
            }
            Rule::Inspect(instance, block, index) => {
                let op = &self.facts.instances[instance].body.blocks[block].stmts[index as usize].op;
                match Sort::inspected_by(op) {
                    None if !matches!(op, Op::Prim(modc_ir::Prim::Assume(_), _)) => return,
                    sort => sort,
                }
            }
            Rule::Project(projection) => Some(Sort::of_shape(&self.projections[projection as usize].shape)),
            Rule::Lend => Some(Sort::Array),
            Rule::Hook => Some(Sort::Function),
            Rule::Copy(_) | Rule::CopyData(_) | Rule::Escape(_) | Rule::Show | Rule::Publish => None,
        };
        self.classes.table[class].watchers.push((rule, node));
        let all = self.classes.table[class].all;
        let members = sort.map_or(all, |sort| self.sort_node(class, sort));
        self.add_rule(members, rule);
    }

    /// Rule App, for all the members of a class at once.
    pub(super) fn call_class(&mut self, id: CallId, class: ClassId) {
        let Call { caller, callee, raises, ref args, .. } = self.facts.calls[id];
        if self.is_class_behind_unknown(callee, class) {
            return;
        }
        let (args, scalars) = (args.clone(), self.facts.values[callee].scalars);
        let is_typed = self.facts.instances[caller].body.is_typed;
        let dispatch = Dispatch { args: args.len().min(MAX_DISPATCHED), is_open: scalars.is_unknown(), is_typed };
        let dispatcher = self.dispatcher(self.classes.find(class), dispatch);
        let instance = &self.facts.instances[dispatcher];
        let params: Vec<NodeId> = instance.body.params.iter().map(|param| instance.node(*param)).collect();
        let (returned, raised) = (instance.result, instance.raises);
        if !is_typed || dispatch.is_open {
            self.add_scalars_for(params[0], scalars, Cause::Copied(callee));
        }
        if self.facts.calls[id].dispatcher.replace(dispatcher) != Some(dispatcher) {
            args[..dispatch.args].iter().zip(&params[1..]).for_each(|(arg, param)| self.flow(*arg, *param));
            let result = self.after(id, dispatch.args);
            self.flow(returned, result);
            self.include(raised, raises);
        }
    }

    fn dispatcher(&mut self, class: ClassId, dispatch: Dispatch) -> InstanceId {
        if let Some(instance) = self.classes.table[class].dispatchers.get(&dispatch) {
            return *instance;
        }
        let Dispatch { args, is_open, is_typed } = dispatch;
        let key = mix(self.classes.table[class].key, u64::from(is_open) << 1 | u64::from(is_typed));
        let module = self.facts.modules.last().map(|module| module.name.clone()).unwrap_or_default();
        let name = Name::new(module, format!("$apply{args}_{key:x}"));
        let function = self.facts.code.add_dispatcher(dispatcher_body(name, dispatch));
        let instance = self.state.instance(function, self.policy.shared(false));
        self.classes.table[class].dispatchers.insert(dispatch, instance);

        let node = |index: usize| self.facts.instances[instance].node(Var::new(index));
        let (callee, place) = (node(0), node(1 + args));
        self.store.unbound(callee);
        let members = if is_typed { self.sort_node(class, Sort::Function) } else { self.classes.table[class].all };
        self.include(members, callee);
        if !is_typed {
            self.add_scalars(place, Scalars::of_ints(Ints::NATURAL));
        }
        instance
    }
}

/// It takes the function and the arguments, and then from untyped callers the place to blame for what is no function.
fn dispatcher_body(name: Name, Dispatch { args, is_typed, .. }: Dispatch) -> Function {
    let count = 1 + args + usize::from(!is_typed);
    let (params, result): (Vec<Var>, Var) = ((0..count).map(Var::new).collect(), Var::new(count));
    let stmts = vec![Stmt { var: result, op: Op::Apply(params[0], params[1..=args].to_vec()) }];
    let block = Block { params: Vec::new(), stmts, exit: Exit::Return(result), handler: None };
    let (vars, blocks) = ((0..=count).map(|_| VarInfo::default()).collect(), [block].into_iter().collect());
    Function {
        name,
        role: Role::TopLevel,
        captures: 0,
        params,
        type_digest: None,
        is_typed,
        is_stand_in: false,
        is_anonymous: false,
        is_library: false,
        vars,
        blocks,
    }
}
