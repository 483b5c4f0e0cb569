//! What a build would make of a program's calls, found without writing a file.

use std::time::Duration;

use modc_cfa::Solution;
use modc_defun::Remarks;
use modc_low::{CallCounts, initializer_symbol};
use rayon::prelude::*;

use crate::calls::{self, CallGraph};
use crate::pipeline::broken_ir;
use crate::{Driver, Error, Flags, Program, Result};

/// A program, analysed and optimised under one choice of flags.
pub struct Study {
    pub flags: Flags,
    pub solutions: Vec<Solution>,
    /// One for each solution.
    pub remarks: Vec<Remarks>,
    /// As a build's report has them.
    pub calls: CallCounts,
    /// Added up over modules.
    pub analysis_time: Duration,
    /// For each solution: its code, and which of the functions the executable keeps.
    code: Vec<(modc_low::Program, Vec<bool>)>,
}

impl Driver<'_> {
    /// Analyses and optimises a program whose main module's exports are hidden.
    pub fn study(&self, program: &Program) -> Result<Study> {
        let spent = || self.timings().iter().filter(|(step, _)| *step == "analysis").map(|it| it.1).sum::<Duration>();
        let before = spent();
        let solutions = self.analyze(program)?;
        let analysis_time = spent() - before;

        let options = modc_defun::Options { count_calls: false, ..self.optimiser_options() };
        let optimise =
            |solution| modc_defun::compile_with_remarks(solution, &options).map_err(|it| broken_ir("the program", it));
        let optimised = self.timed("optimisation", || solutions.par_iter().map(optimise).collect::<Result<Vec<_>>>());
        let (parts, mut remarks): (Vec<_>, Vec<_>) = optimised?.into_iter().unzip();

        let graphs: Vec<CallGraph> = parts.iter().map(CallGraph::of).collect();
        let roots: Vec<_> = program.modules.iter().map(|module| initializer_symbol(&module.core.name)).collect();
        let (calls, kept) = calls::reach(&graphs.iter().collect::<Vec<_>>(), None, roots.iter().map(|it| it.as_str()));
        for ((remarks, part), kept) in remarks.iter_mut().zip(&parts).zip(&kept) {
            remarks.keep(part.functions.values().zip(kept).filter(|(_, kept)| **kept).map(|(function, _)| function));
        }
        let code = parts.into_iter().zip(kept).collect();
        Ok(Study { flags: self.options.flags, solutions, remarks, calls, analysis_time, code })
    }
}

impl Study {
    /// The bytes of machine code that the program can reach, without the runtime's.
    pub fn code_size(&self) -> Result<u64> {
        let size = |(part, kept): &(modc_low::Program, Vec<bool>)| {
            let sizes = modc_codegen::function_sizes(part, self.flags.target)
                .map_err(|error| Error::Internal(error.to_string()))?;
            Ok(sizes.iter().filter(|(id, _)| kept[id.index()]).map(|(_, size)| *size as u64).sum::<u64>())
        };
        self.code.iter().map(size).sum()
    }
}
