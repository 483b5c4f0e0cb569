//! The name of a statement.

use std::hash::Hash;

use serde::{Deserialize, Serialize};

use crate::Var;
use crate::name::Name;

/// A statement: the function that holds it and the variable that it defines.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Site {
    pub function: Name,
    pub var: Var,
}

impl Site {
    /// The number by which the optimiser and the interpreter name this site. It is positive and fits an integer.
    pub fn place(&self) -> i64 {
        Site::place_in(&self.function, self.var)
    }

    /// [`Site::place`], without building the site.
    pub fn place_in(function: &Name, var: Var) -> i64 {
        (function.digest() >> 3) as i64 + var.index() as i64 + 1
    }
}
