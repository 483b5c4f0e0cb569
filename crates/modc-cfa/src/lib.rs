//! Modular control-flow analysis of Core.
#![allow(unused_variables, dead_code)]

use std::collections::BTreeMap;
use std::sync::Arc;

use modc_ir::{Module, Name, Site};
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

/// How precise an analysis is. Parses from, and displays as, a value of `--cfa`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Analysis {
    None,
    Zero,
    #[default]
    Auto,
}

impl std::str::FromStr for Analysis {
    type Err = String;

    fn from_str(text: &str) -> Result<Analysis, String> {
        match text {
            "none" => Ok(Analysis::None),
            "0cfa" => Ok(Analysis::Zero),
            "auto" => Ok(Analysis::Auto),
            _ => Err(format!("`{text}` is no analysis; choose none, 0cfa or auto")),
        }
    }
}

impl std::fmt::Display for Analysis {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Analysis::None => "none",
            Analysis::Zero => "0cfa",
            Analysis::Auto => "auto",
        })
    }
}

/// What a module tells its clients: items, each with a fingerprint of its own. It holds no source places.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Summary {
    module: SmolStr,
}

impl Summary {
    pub fn module(&self) -> &SmolStr {
        &self.module
    }

    /// The fingerprint of an item, if the summary has it.
    pub fn fingerprint(&self, item: u64) -> Option<u64> {
        unimplemented!()
    }

    /// Every item with its fingerprint, in order.
    pub fn fingerprints(&self) -> Vec<(u64, u64)> {
        unimplemented!()
    }
}

impl std::fmt::Display for Summary {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        unimplemented!()
    }
}

/// An item of another module's summary that an analysis read. The result stands while all of these do.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Use {
    pub module: SmolStr,
    pub item: u64,
    pub fingerprint: u64,
}

/// Supplies the summaries of a module's imports, direct and indirect, as the analysis asks for them.
pub trait Imports {
    fn summary(&self, module: &str) -> Option<Arc<Summary>>;
}

/// A summary is missing, damaged, or lacks a definition.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LinkError {
    pub module: SmolStr,
    pub message: String,
}

/// A module analysed as far as it can be without its imports.
pub struct Open {}

/// Analyses a module with its imports as holes.
pub fn analyze_with_holes(module: &Module, analysis: Analysis) -> Open {
    unimplemented!()
}

impl Open {
    /// Fills the holes from summaries and resumes the fixpoint: `--scope imports`.
    pub fn link(self, imports: &dyn Imports) -> Result<Solution, LinkError> {
        unimplemented!()
    }

    /// Fills the holes with `unknown`: `--scope module`.
    pub fn close(self) -> Solution {
        unimplemented!()
    }
}

/// Analyses a module with its imports known from the start. Gives the same facts as [`Open::link`].
pub fn analyze(module: &Module, analysis: Analysis, imports: &dyn Imports) -> Result<Solution, LinkError> {
    unimplemented!()
}

/// How an analysis of a whole program treats its modules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variance {
    /// Each module has its own copy of the functions that it calls: `--scope program`.
    PerModule,
    /// All modules are one text: `--scope merged`.
    Merged,
}

/// Analyses a closed program, whose modules are given in the order in which they start.
pub fn analyze_program(modules: &[&Module], analysis: Analysis, variance: Variance) -> Solution {
    unimplemented!()
}

pub struct Solution {}

/// What may reach a variable.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Flow {
    /// Sorted. A partial application counts as its function.
    pub functions: Vec<Name>,
    pub unknown: bool,
    /// The least and the greatest integer, where there is such a bound; `None` if no integer flows.
    pub int: Option<(Option<i64>, Option<i64>)>,
}

/// A call as written, in all the copies that one module makes of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CallFlow {
    pub site: Site,
    /// The module that analysed it.
    pub module: SmolStr,
    pub targets: Vec<Name>,
    pub unknown: bool,
}

impl Solution {
    /// The summary of the one module that was analysed.
    pub fn summary(&self) -> Summary {
        unimplemented!()
    }

    /// What was read from other summaries, sorted.
    pub fn uses(&self) -> Vec<Use> {
        unimplemented!()
    }

    /// Every top-level value and function of the analysed modules.
    pub fn bindings(&self) -> BTreeMap<Name, Flow> {
        unimplemented!()
    }

    pub fn calls(&self) -> Vec<CallFlow> {
        unimplemented!()
    }

    /// Says so if a budget ran out, and the answer is coarser than was asked for.
    pub fn warning(&self) -> Option<String> {
        unimplemented!()
    }

    /// Checks the solution against the rules.
    pub fn verify(&self) -> Result<(), String> {
        unimplemented!()
    }
}
