//! What an object from `compile` records about a file of a project, so that `link` can check it.

use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use super::Export;
use super::questions::Questions;
use super::rule::Rule;

/// What the header of a project's module has in place of digests of whole interfaces. Only `compile` fills it, since a
/// build has asked every question again before it looks at any object.
#[derive(Clone, Debug, Default, Hash, Serialize, Deserialize)]
pub struct Linkage {
    /// A hash of each thing that it offers to the front end, with that thing's digest, sorted.
    pub declared: Vec<(u64, u64)>,
    /// The same of each that it uses, after the module.
    pub used: Vec<(SmolStr, u64, u64)>,
    pub(super) resolution: Option<Resolution>,
}

/// What an object from `compile` says about its names.
#[derive(Clone, Debug, Hash, Serialize, Deserialize)]
pub struct Resolution {
    pub(super) questions: Questions,
    pub(super) exports: Vec<Export>,
    pub(super) settings: Vec<u8>,
    /// Only in the main module.
    pub(super) roster: Option<Roster>,
}

/// An outline without its paths.
#[derive(Clone, Debug, Hash, Serialize, Deserialize)]
pub(super) struct Roster {
    pub rules: Vec<Rule>,
    /// The identity and settings of each entry.
    pub members: Vec<(SmolStr, Vec<u8>)>,
}
