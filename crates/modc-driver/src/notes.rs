//! What a build notes about its calls, beside the objects. Only `explain` and `analyze` read it.

use std::sync::Arc;

use modc_cfa::Solution;
use modc_cfa::explain::Ledger;
use modc_defun::Remarks;
use modc_ir::SourceMap;
use modc_low::Program;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::cache::Store;
use crate::calls::CallGraph;
use crate::digest::Digest;
use crate::pipeline::broken_ir;
use crate::{Driver, Result};

/// Of one module, or of a program that is analysed as a whole. It names other modules' code as summaries do, without
/// places, so it holds for as long as its objects do.
#[derive(Serialize, Deserialize)]
pub struct Notes {
    pub ledger: Ledger,
    pub remarks: Remarks,
    pub graph: CallGraph,
    /// One for each module.
    pub places: Vec<Arc<SourceMap>>,
    /// Whether the analysis ran out of its budget.
    pub coarsened: bool,
    /// The bytes of machine code of each function, once that is generated.
    pub sizes: Vec<u64>,
}

impl Driver<'_> {
    /// Optimises what a solution covers, and takes notes. `places` has those of each of its modules.
    pub(crate) fn optimise_with_notes(
        &self,
        subject: &str,
        solution: &Solution,
        places: Vec<Arc<SourceMap>>,
    ) -> Result<(Program, Notes)> {
        let optimise = || {
            let options = self.optimiser_options();
            modc_defun::compile_with_remarks(solution, &options, &mut |pass, time, _| self.add_time(pass, time))
        };
        let (optimised, ledger) = rayon::join(optimise, || self.timed("notes", || Ledger::of(solution)));
        let (program, remarks) = optimised.map_err(|error| broken_ir(subject, error))?;
        let (graph, coarsened) = (self.timed("notes", || CallGraph::of(&program)), solution.warning().is_some());
        Ok((program, Notes { ledger, remarks, graph, places, coarsened, sizes: Vec::new() }))
    }
}

impl Notes {
    /// Takes the sizes from the objects that were made of the program.
    pub fn measure(&mut self, program: &Program, objects: &[&[u8]]) {
        let sizes = objects.iter().filter_map(|object| modc_codegen::read_function_sizes(object));
        let sizes: FxHashMap<&[u8], u64> = sizes.flatten().collect();
        let size = |function: &modc_low::Function| sizes.get(function.symbol.name.as_bytes()).copied().unwrap_or(0);
        self.sizes = program.functions.values().map(size).collect();
    }

    /// `name` is that of the entry, and `key` covers all that went into it.
    pub fn save(&self, store: &Store, name: &str, key: Digest) -> Result<()> {
        store.remember(&format!("{name}-notes"), key, self)
    }

    pub fn load(store: &Store, name: &str, key: Digest) -> Option<Notes> {
        store.recall(&format!("{name}-notes"), key)
    }
}
