//! The worklist solver: inclusion constraints over one global store, with difference propagation.
//!
//! A body gives rules only once something calls it, and a block only once a branch can reach it. Each rule hangs
//! on a node, and sees each object that arrives there once. What varies between analyses is in [`policy`], and what
//! happens before the imports are known is in [`holes`].

mod calls;
mod class_table;
mod classes;
mod escape;
mod holes;
mod horizon;
mod import;
mod opaque;
mod packed;
mod policy;
mod propagate;
mod replace;
mod rule;
mod rules;
mod runtime;
mod saved;
mod state;
mod store;

use std::collections::VecDeque;

use modc_ir::{Module, Name, Op, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::code::KnownCode;
use crate::facts::{Facts, FunctionId, Global, InstanceId, NodeId};
use crate::report::Statistics;
use crate::summary::{LinkError, Use};
use crate::values::{Cause, Leak};
use crate::{Analysis, Variance, copying, guards};
use class_table::Classes;
use horizon::Horizon;
use policy::Policy;
use state::{BASE_STEPS, RecordCopies, Sinks, Solver, SummaryReader};
pub(crate) use state::{SolverState, World};
use store::Store;

impl SolverState {
    pub fn new(mut modules: Vec<Module>, analysis: Analysis, variance: Variance, has_clients: bool) -> SolverState {
        if analysis.has_intervals() {
            let functions = modules.iter_mut().flat_map(|module| &mut module.functions);
            functions.for_each(|function| *function = guards::refine(function).into());
        }
        let code = KnownCode::new(&modules);
        let size: u32 = code.own_functions().into_iter().map(|id| copying::size(code.body(id))).sum();
        // The budgets grow in steps, so that a new function seldom changes what becomes of the others.
        let size = size & (u32::MAX << (size.max(8).ilog2() - 3));
        let own_modules = modules.iter().enumerate().map(|(index, module)| (module.name.clone(), index)).collect();
        let mut facts = Facts { modules, code, ..Facts::default() };
        let mut store = Store::default();
        let sinks = Sinks::new(&mut store, &mut facts);
        SolverState {
            policy: Policy::new(analysis, variance, &facts.modules, size),
            facts,
            store,
            classes: Classes::default(),
            projections: Vec::new(),
            sinks,
            copies: RecordCopies::default(),
            reader: SummaryReader::default(),
            horizon: Horizon::new(analysis, size),
            fresh_blocks: VecDeque::new(),
            waiting: Vec::new(),
            instances: FxHashMap::default(),
            frames: FxHashMap::default(),
            objects: FxHashMap::default(),
            entered: FxHashSet::default(),
            called: FxHashSet::default(),
            addresses: FxHashMap::default(),
            pools: FxHashMap::default(),
            statistics: Statistics::default(),
            own_modules,
            started: false,
            steps_left: BASE_STEPS as i64,
            has_clients,
        }
    }

    /// Fills the holes and runs to the fixpoint.
    pub fn finish(&mut self, world: World<'_>) -> Result<(), LinkError> {
        self.facts.code.holes.clear();
        let mut solver = Solver { state: self, world };
        if !solver.plan_copies() && solver.started {
            solver.start_over();
        }
        solver.statistics.edges_before_linking = solver.statistics.edges;
        solver.start();
        solver.resume();
        if solver.has_clients {
            solver.publish_exports();
        }
        solver.solve();
        if solver.has_clients && solver.policy.analysis.splits() {
            solver.describe_opaque();
        }
        self.settle_classes();
        self.reader.error.take().map_or(Ok(()), Err)
    }

    pub fn analysis(&self) -> Analysis {
        self.policy.analysis
    }

    pub fn uses(&self) -> Vec<Use> {
        self.reader.uses.iter().cloned().collect()
    }

    pub fn statistics(&self) -> Statistics {
        Statistics { states: self.facts.values.len() as u64, ..self.statistics }
    }

    pub fn warning(&self) -> Option<String> {
        // The library's tables of constants are unified by design, and no user could do anything about that.
        let is_library = self.facts.modules.iter().all(|module| module.is_library);
        let loss = match (self.classes.is_empty() || is_library, self.policy.stopped) {
            (true, false) => return None,
            (true, true) => "the remaining calls share one context",
            (false, _) => "its largest sets are unified",
        };
        Some(format!(
            "`--cfa {}` ran out of its budget, so {loss}; the answer is sound but coarser",
            self.policy.analysis
        ))
    }

    /// The node of a top-level value.
    fn global_node(&mut self, name: &Name) -> NodeId {
        if let Some(global) = self.facts.globals.get(name) {
            return global.node;
        }
        let node = self.new_node();
        self.facts.globals.insert(name.clone(), Global { node, published: false });
        node
    }
}

impl Solver<'_> {
    /// Decides what to copy of all that does not wait, and plans the splitting. Says whether the work so far keeps to
    /// that plan.
    fn plan_copies(&mut self) -> bool {
        for id in self.facts.code.waiting() {
            for op in self.facts.code.body(id).clone().ops() {
                match op {
                    Op::Global(name) if self.is_hole(name) => _ = self.facts.code.holes.insert(name.clone()),
                    Op::Global(name) => self.load_definition(name, 0),
                    _ => {}
                }
            }
        }
        self.load_named();
        if self.policy.analysis.splits() {
            self.facts.code.resolve_aliases();
        }
        let analysis = self.policy.analysis;
        copying::decide_own(&mut self.facts.code, analysis);
        let SolverState { policy, facts, .. } = &mut *self.state;
        policy.plan(facts)
    }

    fn start(&mut self) {
        if std::mem::replace(&mut self.started, true) {
            return;
        }
        for index in 0..self.facts.modules.len() {
            let module = &self.facts.modules[index];
            let context = self.policy.initializer(index);
            let named = module.initializers().filter_map(|function| self.facts.code.function_named(&function.name));
            let functions: Vec<FunctionId> = named.collect();
            let instances: Vec<_> = functions.into_iter().map(|function| self.instance(function, context)).collect();
            for &instance in &instances {
                self.leave_uncaught(self.facts.instances[instance].raises);
                // A typed language lets a program handle what no initializer catches.
                if self.has_clients && self.facts.instances[instance].body.is_typed {
                    self.let_escape(self.facts.instances[instance].raises, Leak::Kept);
                }
            }
            self.facts.initializers.push(instances);
        }
    }

    fn solve(&mut self) {
        loop {
            if let Some((instance, block)) = self.fresh_blocks.pop_front() {
                self.add_block_rules(instance, block);
            } else if !self.propagate_one() {
                return;
            }
            // Splitting has a budget of its own, and the tighter bound lasts only until more code pays the debt.
            self.policy.stopped |= self.steps_left < 0 && !self.policy.analysis.splits();
        }
    }

    /// Rule Var, for a top-level name.
    fn global(&mut self, instance: InstanceId, var: Var, name: &Name) {
        let result = self.facts.instances[instance].node(var);
        if !self.own_modules.contains_key(name.module()) {
            match self.world {
                World::Holes(_) | World::Summaries(_) => self.load_definition(name, 0),
                World::Unknown => {
                    let node = self.global_node(name);
                    self.add_unknown(node, Cause::Hole);
                }
            }
        }
        match self.facts.code.function_named(name) {
            Some(function) => self.name_function(instance, var, function),
            None => {
                let node = self.global_node(name);
                self.flow(node, result);
            }
        }
    }
}
