//! The statement for which a policy is asked to choose a context.

use modc_ir::Var;

use crate::facts::{FunctionInfo, Instance};

/// A statement of an instance.
#[derive(Clone, Copy)]
pub(crate) struct Statement<'a> {
    pub instance: &'a Instance,
    pub function: &'a FunctionInfo,
    pub var: Var,
}
