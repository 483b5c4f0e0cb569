//! A dry run: what a build makes of a program's calls. It is read from the build's notes where they still hold, and
//! worked out in memory where not. No file is written.

mod gather;
mod memo;

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use modc_cfa::explain::Ledger;
use modc_defun::{Fates, Remarks};
use modc_ir::SourceMap;
use modc_low::{CallCounts, initializer_symbol};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use crate::graph::Graph;
use crate::notes::Compiled;
use crate::{Error, Flags, Result, SourceFile, calls};
pub use gather::LoadedProgram;
pub(crate) use memo::Memo;

/// A program, analysed and optimised under one choice of flags.
pub struct DryRun {
    pub flags: Flags,
    /// In the order in which they start.
    pub modules: Vec<DryRunModule>,
    /// One for each module, or one for all, as the scope has it.
    pub parts: Vec<CompiledPart>,
    /// As a build's report has them.
    pub calls: CallCounts,
    /// Of what was analysed for this dry run, added up over modules.
    pub analysis_time: Duration,
    by_identity: FxHashMap<SmolStr, usize>,
}

pub struct DryRunModule {
    pub identity: SmolStr,
    pub source: Arc<SourceFile>,
    pub places: Arc<SourceMap>,
    pub library: bool,
}

/// What was compiled in one piece.
pub struct CompiledPart {
    compiled: Arc<Compiled>,
    /// Which of the functions the executable keeps.
    kept: Vec<bool>,
    fates: OnceLock<Fates>,
}

impl CompiledPart {
    pub fn ledger(&self) -> &Ledger {
        &self.compiled.notes.ledger
    }

    pub fn remarks(&self) -> &Remarks {
        &self.compiled.notes.remarks
    }

    pub fn fates(&self) -> &Fates {
        self.fates.get_or_init(|| Fates::new(self.remarks(), &self.kept))
    }

    /// Whether it comes from a build.
    pub fn is_built(&self) -> bool {
        self.compiled.unmeasured.is_none()
    }

    /// Whether its analysis ran out of a budget.
    pub fn is_coarsened(&self) -> bool {
        self.compiled.notes.coarsened
    }
}

impl DryRun {
    fn new(flags: Flags, graph: &Graph, compiled: Vec<Arc<Compiled>>, analysis_time: Duration) -> DryRun {
        let places = compiled.iter().flat_map(|part| part.notes.places.iter().cloned());
        let modules = graph.nodes.iter().zip(places).map(|(node, places)| DryRunModule {
            identity: node.identity.clone(),
            source: node.source.clone(),
            places,
            library: node.library,
        });
        let modules: Vec<_> = modules.collect();
        let graphs: Vec<_> = compiled.iter().map(|part| &part.notes.graph).collect();
        let roots: Vec<_> = modules.iter().map(|module| initializer_symbol(&module.identity)).collect();
        let (calls, kept) = calls::reach(&graphs, None, roots.iter().map(|root| root.as_str()));
        let part = |(compiled, kept)| CompiledPart { compiled, kept, fates: OnceLock::new() };
        let parts = compiled.into_iter().zip(kept).map(part).collect();
        let by_identity = graph.identities().into_iter().zip(0..).collect();
        DryRun { flags, modules, parts, calls, analysis_time, by_identity }
    }

    /// The index of a module.
    pub fn find(&self, identity: &str) -> Option<usize> {
        self.by_identity.get(identity).copied()
    }

    /// The bytes of machine code that the program can reach, without the runtime's.
    pub fn code_size(&self) -> Result<u64> {
        self.code_size_of(&(0..self.parts.len()).collect::<Vec<_>>())
    }

    /// The same of the parts with these indices.
    pub fn code_size_of(&self, parts: &[usize]) -> Result<u64> {
        let size = |CompiledPart { compiled, kept, .. }: &CompiledPart| {
            let sizes = match &compiled.unmeasured {
                None => &compiled.notes.sizes,
                Some((code, sizes)) => match sizes.get() {
                    Some(sizes) => sizes,
                    None => self.measure(code).map(|measured| sizes.get_or_init(|| measured))?,
                },
            };
            Ok(sizes.iter().zip(kept).filter(|(_, kept)| **kept).map(|(size, _)| size).sum::<u64>())
        };
        parts.par_iter().map(|part| size(&self.parts[*part])).sum()
    }

    fn measure(&self, code: &modc_low::Program) -> Result<Vec<u64>> {
        let mut sizes = vec![0; code.functions.len()];
        let measured = modc_codegen::function_sizes(code, self.flags.target);
        for (function, size) in measured.map_err(|error| Error::Internal(error.to_string()))? {
            sizes[function.index()] = size as u64;
        }
        Ok(sizes)
    }
}
