//! What a builder gives out to stand for the parts of the code.

use super::flow::{BlockId, NOWHERE};

/// A value in the code that is being built.
///
/// It can be used wherever every path has made it, in nested functions too. So one from a branch, an arm or a handler
/// lasts until that ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Var {
    pub(super) core: modc_ir::Var,
    pub(super) block: BlockId,
    pub(super) builder: u32,
}

impl Var {
    pub(super) const VOID: Var = Var { core: modc_ir::Var::new(0), block: NOWHERE, builder: NO_BUILDER };
}

/// The id in what is given out after a mistake.
pub(super) const NO_BUILDER: u32 = 0;

/// A block of the function that was open when it was made. See [`Builder::label`](crate::Builder::label).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label {
    /// There is none after a mistake.
    pub(super) core: Option<modc_ir::Label>,
    pub(super) block: BlockId,
    pub(super) builder: u32,
}

impl Label {
    pub(super) const VOID: Label = Label { core: None, block: NOWHERE, builder: NO_BUILDER };
}

/// Where control goes when the body of a [`try`](crate::Builder::enter_try) raises.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Handler {
    /// The block to enter for the handler's code.
    pub label: Label,
    /// What was raised.
    pub value: Var,
    pub(super) place: Var,
}

/// The blocks that [`Builder::match_patterns`](crate::Builder::match_patterns) leads to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Match {
    /// One for each pattern.
    pub arms: Vec<Arm>,
    /// Reached if no arm takes the value. It need not be entered if the match is exhaustive.
    pub failure: Label,
    /// Whether some arm is sure to take the value. For a huge match this may err toward `false`.
    pub is_exhaustive: bool,
}

/// Where the code for one pattern of a [`Match`] goes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Arm {
    /// The block to enter for it. That may be left out if it is not reachable.
    pub label: Label,
    /// What the pattern binds, by number.
    pub bindings: Vec<Var>,
    /// If the pattern is [guarded](crate::Pattern::guarded): where the arm jumps to pass the value on to the later
    /// ones.
    pub decline: Option<Label>,
    /// Whether any value gets past the earlier arms to this one. For a huge match this may err toward `true`.
    pub is_reachable: bool,
}
