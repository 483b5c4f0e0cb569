//! What was decided about copying one function, and the part of it that a summary holds.

use modc_ir::{Function, Var};
use serde::{Deserialize, Serialize};

use super::levels::Splits;
use super::usage::{PARAMS, Usage};
use crate::Analysis;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct CopyInfo {
    pub usage: Usage,
    /// Names the functions that reach each other by name.
    pub component: u64,
    /// Of the component, with the functions nested in it.
    pub size: u32,
    /// `size`, and the `cloned_total` of each cloned function of its own module or of the library that it names.
    pub cloned_total: u32,
    /// How much of `size` counts towards [`super::SPARSEST_BOXES`].
    pub(super) boxes: u32,
    pub cloned: bool,
    pub splits: Splits,
    /// The calls of functions that are bound by an enclosing `let`, sorted.
    pub local_calls: Vec<Var>,
}

/// What a summary holds of a [`CopyInfo`].
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct PublishedInfo {
    pub(super) usage: Usage,
    pub(super) component: u64,
    pub(super) cloned: bool,
    pub(super) local_calls: Vec<Var>,
}

impl From<PublishedInfo> for CopyInfo {
    fn from(PublishedInfo { usage, component, cloned, local_calls }: PublishedInfo) -> CopyInfo {
        CopyInfo { usage, component, cloned, local_calls, ..CopyInfo::default() }
    }
}

impl CopyInfo {
    pub fn published(&self, function: &Function, analysis: Analysis) -> PublishedInfo {
        let is_left_to_clients = analysis.splits() && !function.is_library;
        let usage = if is_left_to_clients { Usage::default() } else { self.usage };
        PublishedInfo { usage, component: self.component, cloned: self.cloned, local_calls: self.local_calls.clone() }
    }

    /// Whether it is split where the budget allows.
    pub fn is_split(&self) -> bool {
        self.splits.at(0).is_some()
    }

    pub fn calls_parameters(&self) -> bool {
        self.usage.calls & PARAMS != 0
    }
}
