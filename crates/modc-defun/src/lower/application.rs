//! The state of an application while it is lowered.

use modc_cfa::facts::ObjectId;
use modc_ir as core;
use modc_low::{BlockId, Operand, Operands};

/// A function value that is not made, because all that is done with it is to call it.
#[derive(Clone)]
pub(super) enum PendingFunction {
    /// A member of the running group.
    Sibling(ObjectId),
    /// A callee and too few arguments for it. This is `f a` in `f a (g b)`.
    Partial(Box<CalleeSource>, Operands),
}

/// Where the function of a call comes from.
#[derive(Clone)]
pub(super) enum CalleeSource {
    Value(Operand),
    Sibling(ObjectId),
}

/// One application, while it is lowered.
pub(super) struct Application {
    pub var: core::Var,
    pub args: Operands,
    pub is_tail: bool,
    /// By the number of arguments taken: the block that goes on from there, and the value so far.
    pub steps: Vec<Option<(BlockId, Operand)>>,
}

impl Application {
    pub fn new(var: core::Var, args: Operands, is_tail: bool) -> Application {
        Application { var, steps: vec![None; args.len() + 1], args, is_tail }
    }
}
