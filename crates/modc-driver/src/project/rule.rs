//! The rules of an outline, each of which makes an environment of earlier ones.

use std::ops::Range;

use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use super::Name;

/// A file that describes a project, or a part of one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Description(pub(super) usize);

/// Some bytes of a description.
pub type DescriptionSpan = (Description, Range<usize>);

/// An environment: the index of the rule that makes it. The default is empty.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Env(pub(super) usize);

#[derive(Clone, Debug, Hash, Serialize, Deserialize)]
pub(super) enum Rule {
    Empty,
    /// The part of the library with this index.
    Library(usize),
    Fallback(Env),
    /// What the entry with this index declares, given what it sees.
    Entry(usize, Env),
    Join(Env, Env),
    Rename(Box<Rename>),
    /// Has no names, and makes those of an environment count as used.
    Keep(Env),
}

#[derive(Clone, Debug, Hash, Serialize, Deserialize)]
pub(super) struct Rename {
    pub env: Env,
    pub new: Name,
    pub old: Name,
    /// What kind of thing it is, in the language's words.
    pub noun: SmolStr,
    pub place: DescriptionSpan,
}
