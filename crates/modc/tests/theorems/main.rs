//! The papers' theorems, on generated programs. See docs/testing.md.

#[path = "../generated/mod.rs"]
mod generated;

mod precision;
mod solver;
mod soundness;
mod specifications;
mod terms;

/// Past this many judgements or edges, a specification gives up on a program.
const LIMIT: usize = 3000;

/// The number of configurations after which a concrete run is cut short.
const FUEL: usize = 300;
