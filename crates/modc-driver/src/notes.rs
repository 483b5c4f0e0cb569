//! What a build notes about its calls, beside the objects. Only `explain` and `analyze` read it.

use std::sync::{Arc, OnceLock};

use modc_cfa::explain::Ledger;
use modc_defun::Remarks;
use modc_ir::SourceMap;
use modc_low::Program;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::Result;
use crate::calls::CallGraph;
use crate::digest::Digest;
use crate::store::Store;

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

pub(crate) struct Compiled {
    pub notes: Notes,
    /// If no build has measured the code: the code, and its sizes on first use.
    pub unmeasured: Option<(modc_low::Program, OnceLock<Vec<u64>>)>,
}
