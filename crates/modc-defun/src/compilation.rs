//! What lowering makes and every pass works on.

use modc_low::{FunctionId, Operand, Program, Static, StaticId};
use rustc_hash::FxHashMap;

use crate::remarks::Remarks;
use crate::simplify;
use crate::statics::Statics;

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Check the IR after every pass.
    pub verify: bool,
    /// Make the program count the calls that it executes.
    pub count_calls: bool,
}

/// A program while it is optimised.
#[derive(Default)]
pub(crate) struct Compilation {
    pub program: Program,
    pub control: modc_ir::Control,
    pub static_index: FxHashMap<Static, StaticId>,
    /// Kept only if someone asked for them.
    pub remarks: Option<Remarks>,
}

impl Compilation {
    pub(crate) fn intern(&mut self, item: Static) -> Operand {
        let mut statics = Statics::Growing { table: &mut self.program.statics, index: &mut self.static_index };
        statics.intern(item).expect("the table can grow")
    }

    pub(crate) fn simplify(&mut self, function: FunctionId) {
        let mut statics = Statics::Growing { table: &mut self.program.statics, index: &mut self.static_index };
        simplify::simplify(&mut self.program.functions[function], &mut statics);
    }
}
