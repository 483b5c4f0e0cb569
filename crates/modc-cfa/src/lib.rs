//! Modular control-flow analysis of Core.
//!
//! A module is analysed with its imports as holes ([`analyze_with_holes`]), and that work can be saved. Linking
//! fills the holes from the imports' [`Summary`]s and resumes the same fixpoint ([`Open::link`]). The [`Solution`]
//! gives the module's own summary, and drives defunctionalization. [`analyze_program`] sees every module at once.
//!
//! This crate is internal to modc and may change in any release. The stable interface is `modc-plugin`.

mod analysis;
mod behaviour;
mod code;
mod context;
mod copying;
mod definers;
#[doc(hidden)]
pub mod effects;
#[doc(hidden)]
pub mod explain;
mod export;
mod exported;
#[doc(hidden)]
pub mod facts;
mod guards;
mod ints;
mod objects;
mod report;
mod results;
mod scalars;
mod solver;
mod summary;
mod values;
mod verify;

use std::collections::BTreeMap;
use std::sync::Arc;

use modc_ir::{Module, Name, Site};

pub use analysis::{Analysis, Variance};
pub use report::{CallFlow, Flow, Statistics};
use solver::{SolverState, World};
pub use summary::{Imports, LinkError, Summary, Use};

/// A module analysed as far as it can be without its imports.
pub struct Open(SolverState);

/// Analyses a module with its imports as holes.
pub fn analyze_with_holes(module: &Module, analysis: Analysis) -> Open {
    struct Nothing;
    impl Imports for Nothing {
        fn summary(&self, _: &str) -> Option<Arc<Summary>> {
            None
        }
    }
    analyze_with_library(module, analysis, &Nothing)
}

/// Likewise, but the modules of the library that have a summary are no holes. Linking must give them the same.
pub fn analyze_with_library(module: &Module, analysis: Analysis, library: &dyn Imports) -> Open {
    let mut open = Open::unsolved(module, analysis);
    open.0.run_with_holes(library);
    open
}

/// Analyses a module with its imports known from the start. Gives the same facts as [`Open::link`].
pub fn analyze(module: &Module, analysis: Analysis, imports: &dyn Imports) -> Result<Solution, LinkError> {
    Open::unsolved(module, analysis).link(imports)
}

/// Analyses a closed program, whose modules are given in the order in which they start.
pub fn analyze_program(modules: &[&Module], analysis: Analysis, variance: Variance) -> Solution {
    let state = SolverState::new(modules.iter().copied().cloned().collect(), analysis, variance, false);
    Solution::without_summaries(state)
}

impl Open {
    fn unsolved(module: &Module, analysis: Analysis) -> Open {
        Open(SolverState::new(vec![module.clone()], analysis, Variance::PerModule, true))
    }

    /// Whether the module names anything that is not known yet.
    pub fn has_holes(&self) -> bool {
        !self.0.facts.code.holes.is_empty()
    }

    /// The work so far as bytes, unless there was none to do or it failed.
    pub fn save(&self) -> Option<Vec<u8>> {
        self.0.save()
    }

    /// Takes up what [`Open::save`] gave for this same module, unless the library has changed in what it read.
    pub fn restore(bytes: &[u8], module: &Module, library: &dyn Imports) -> Option<Open> {
        SolverState::restore(bytes, module, library).map(Open)
    }

    /// Fills the holes from summaries and resumes the fixpoint: `--scope imports`.
    pub fn link(mut self, imports: &dyn Imports) -> Result<Solution, LinkError> {
        self.0.finish(World::Summaries(imports))?;
        Ok(Solution::new(self.0))
    }

    /// Fills the holes with `unknown`: `--scope module`.
    pub fn close(self) -> Solution {
        Solution::without_summaries(self.0)
    }
}

/// What an analysis found.
pub struct Solution {
    facts: facts::Facts,
    analysis: Analysis,
    uses: Vec<Use>,
    statistics: Statistics,
    warning: Option<String>,
}

impl Solution {
    fn new(state: SolverState) -> Solution {
        Solution {
            analysis: state.analysis(),
            uses: state.uses(),
            statistics: state.statistics(),
            warning: state.warning(),
            facts: state.facts,
        }
    }

    fn without_summaries(mut state: SolverState) -> Solution {
        state.finish(World::Unknown).expect("only reading a summary can fail");
        Solution::new(state)
    }

    #[doc(hidden)]
    pub fn facts(&self) -> &facts::Facts {
        &self.facts
    }

    /// The summary of the one module that was analysed.
    pub fn summary(&self) -> Summary {
        export::summary(&self.facts, self.analysis)
    }

    /// What was read from other summaries, sorted.
    pub fn uses(&self) -> Vec<Use> {
        self.uses.clone()
    }

    /// Every top-level value and function of the analysed modules.
    pub fn bindings(&self) -> BTreeMap<Name, Flow> {
        report::bindings(&self.facts)
    }

    /// Every call that the analysis reached, sorted by module and site.
    pub fn calls(&self) -> Vec<CallFlow> {
        report::calls(&self.facts)
    }

    /// Says so if a budget ran out, and the answer is coarser than was asked for.
    pub fn warning(&self) -> Option<String> {
        self.warning.clone()
    }

    /// Every parameter and statement of the functions that were analysed, with all contexts joined.
    pub fn variables(&self) -> BTreeMap<Site, Flow> {
        report::variables(&self.facts)
    }

    /// What each analysed function returns, with all contexts joined.
    pub fn results(&self) -> BTreeMap<Name, Flow> {
        report::results(&self.facts)
    }

    pub fn statistics(&self) -> Statistics {
        self.statistics
    }

    /// Checks the solution against the rules.
    pub fn verify(&self) -> Result<(), String> {
        verify::verify(&self.facts)
    }
}
