//! The kinds of name that Standard ML keeps apart.

use std::hash::Hash;

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Namespace {
    /// Variables, constructors and exceptions.
    Value,
    Type,
    Structure,
    Signature,
    Functor,
    /// What `infix`, `infixr` and `nonfix` say of an identifier.
    Fixity,
}
