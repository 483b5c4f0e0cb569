//! The work that needs no import.
//!
//! A top-level name of another module is a *hole* until summaries are linked. A statement that names one waits, so its
//! node stays empty and all that depends on it waits too. Linking adds those statements and resumes the same fixpoint.
//! The library need not be holes, since no edit of a program changes it.
//!
//! Under `auto` the context of a function depends on its `CopyInfo`, so a statement also waits if it names or makes a
//! function whose `CopyInfo` depends on a hole. The plan for splitting is made from what is decided by then, and made
//! again at linking. If it then differs in anything that was used, the analysis starts over. So linking gives the
//! contexts that knowing the imports gives.

use modc_ir::{Name, Op};

use super::state::{Solver, SolverState, World};
use crate::facts::{FunctionId, InstanceId};
use crate::summary::Imports;

impl SolverState {
    /// Runs the initializers and the generic copies of the exports as far as they go.
    pub fn run_with_holes(&mut self, library: &dyn Imports) {
        let mut solver = Solver { state: self, world: World::Holes(library) };
        solver.plan_copies();
        // Widening depends on the order of the work.
        if solver.policy.analysis.has_intervals() {
            return;
        }
        solver.start();
        let exports = solver.facts.modules.iter().flat_map(|module| &module.exports);
        let functions: Vec<FunctionId> = exports.filter_map(|name| solver.facts.code.function_named(name)).collect();
        functions.into_iter().for_each(|function| _ = solver.export_function(function));
        solver.solve();
    }
}

impl Solver<'_> {
    pub(super) fn is_hole(&self, name: &Name) -> bool {
        let (World::Holes(library), module) = (self.world, name.module()) else { return false };
        !(self.own_modules.contains_key(module) || library.summary(module).is_some_and(|it| it.is_library()))
    }

    pub(super) fn must_wait(&self, instance: InstanceId, op: &Op) -> bool {
        let (World::Holes(_), Some(name)) = (self.world, op.named()) else { return false };
        let Some(named) = self.facts.code.function_named(name).map(|id| self.facts.function(id)) else {
            return self.facts.code.holes.contains(name);
        };
        // Recursion among top-level functions stays in its context, whatever their `CopyInfo` is.
        let running = self.facts.function(self.facts.instances[instance].function);
        let is_recursion = !named.is_nested() && named.copy_info.component == running.copy_info.component;
        named.waits && self.policy.analysis.splits() && !is_recursion
    }

    pub(super) fn resume(&mut self) {
        for (instance, (block, index), raises) in std::mem::take(&mut self.waiting) {
            let body = self.facts.instances[instance].body.clone();
            self.add_statement_rules(instance, (block, index), &body.blocks[block].stmts[index as usize], raises);
        }
    }

    pub(super) fn start_over(&mut self) {
        let modules = std::mem::take(&mut self.facts.modules);
        *self.state = SolverState::new(modules, self.policy.analysis, self.policy.variance, self.has_clients);
        self.plan_copies();
    }
}
