//! A module without closures.

use std::fmt;
use std::sync::Arc;

use modc_low::{Callee, Exit, Op, Program};

use crate::summary::Header;
use crate::{Error, ErrorKind, Flows, Module};

/// A module's optimised code, in which functions are no longer values. It displays as text.
pub struct FirstOrder {
    pub(crate) module: Module,
    #[cfg_attr(not(feature = "codegen"), expect(dead_code, reason = "only objects are checked when linked"))]
    pub(crate) header: Arc<Header>,
    pub(crate) program: Program,
}

impl FirstOrder {
    pub(crate) fn new(flows: &Flows) -> Result<FirstOrder, Error> {
        let program = modc_defun::compile(&flows.solution, &modc_defun::Options::default(), &mut |_, _, _| {});
        let program = program.map_err(|error| Error::new(ErrorKind::Internal, error.message))?;
        Ok(FirstOrder { module: flows.module.clone(), header: flows.header().clone(), program })
    }

    /// How many calls still go through a code pointer. That includes the calls in an exported function's copy for
    /// unknown callers, which the linker drops if there are none.
    pub fn indirect_calls(&self) -> usize {
        let blocks = self.program.functions.values().flat_map(|function| function.blocks.values());
        let callees = blocks.flat_map(|block| {
            let calls = block.stmts.iter().filter_map(|it| if let Op::Call(to) = it.op { Some(to) } else { None });
            calls.chain(if let Exit::TailCall(to, _) = block.exit { Some(to) } else { None })
        });
        callees.filter(|callee| matches!(callee, Callee::Indirect)).count()
    }
}

impl fmt::Display for FirstOrder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.program.fmt(f)
    }
}

impl fmt::Debug for FirstOrder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FirstOrder").field("module", &self.module.name()).finish_non_exhaustive()
    }
}

impl Flows {
    /// Removes the closures and optimises.
    ///
    /// # Errors
    ///
    /// Only [`Internal`](ErrorKind::Internal).
    pub fn first_order(&self) -> Result<FirstOrder, Error> {
        FirstOrder::new(self)
    }
}
