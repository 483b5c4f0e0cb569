//! The names that the files of a project declare and ask for.

use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Name {
    /// Which of the language's namespaces it is in.
    pub space: u8,
    pub text: SmolStr,
}

#[derive(Clone, Debug, Hash, Serialize, Deserialize)]
pub struct Export {
    pub name: Name,
    pub is_constructor: bool,
    /// Changes if anything does that a client can learn through this name.
    pub digest: u128,
}

/// How a name is looked up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Lookup {
    Any,
    /// Finds nothing if the name is not a constructor.
    Constructor,
    /// In the library, whatever the file sees.
    Library,
    /// Among the names of an [`Outline::fallback`](super::Outline::fallback).
    Fallback,
    /// In the earlier files of the project, whatever the file sees. It tries each, so it is for rare questions.
    Anywhere,
}
