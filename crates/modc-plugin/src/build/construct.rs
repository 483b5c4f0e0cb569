//! What has been begun and not yet ended.

use super::flow::BlockId;
use super::{Arm, Handler, Label, Var};
use crate::Name;

pub(super) enum Control {
    Then(Join, Label),
    Else(Join),
    /// Between arms.
    Match(Arms),
    /// With where its guard fails to.
    Arm(Arms, Option<Label>),
    Try(Join, Handler),
    Catch(Join, Handler),
}

/// Where the branches of a construct meet, and its result there.
#[derive(Clone, Copy)]
pub(super) struct Join(pub Label, pub Var);

pub(super) struct Arms {
    pub join: Join,
    pub rest: std::vec::IntoIter<Arm>,
}

#[derive(Default)]
pub(super) struct Initializer {
    /// The value that its result becomes.
    pub result: Option<Name>,
    /// The values that it has set, each with the block that does so.
    pub set: Vec<(Name, BlockId)>,
}

pub(super) enum Construct {
    Function,
    Initializer(Initializer),
    Lambda(Var),
    /// The members that are still to be defined, in reverse.
    Group(Vec<Var>),
    Callback(modc_ir::Callback),
    Control(Control),
}
