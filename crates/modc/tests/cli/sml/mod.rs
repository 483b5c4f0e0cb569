//! The commands on Standard ML and ML Basis files.

mod control;
mod ending;
mod functor_steps;
mod functors;
mod incremental;
mod libraries;
mod members;
mod messages;
mod mlb;
mod mlton;
mod scale;
mod steps;
mod views;

use std::path::Path;

use crate::support::Project;

/// `main.sml` uses a structure of `lib/`, and one that `apply.sml` makes with a functor from there.
const SHAPES: &str = "tests/projects/shapes";
const SHAPES_OUTPUT: &str = "start\n3\n718\n";
/// An edit inside `Hash.mix`, which no client copies.
const INNER_EDIT: [&str; 3] = ["lib/hash.sml", "n + 17", "n + 18"];
const FUNCTOR_EDIT: [&str; 3] = ["lib/twice.fun", "step (step x)", "step (step (step x))"];

const BASIS: &str = "$(SML_LIB)/basis/basis.mlb";

/// These tests share a user's cache, so that the Basis is compiled once.
fn with_shared_basis(mut project: Project) -> Project {
    project.cache = Path::new(env!("CARGO_TARGET_TMPDIR")).join("basis");
    project
}

fn project(files: &[(&str, &str)]) -> Project {
    with_shared_basis(Project::new(files))
}

fn shapes() -> Project {
    with_shared_basis(Project::copy_of(SHAPES))
}
